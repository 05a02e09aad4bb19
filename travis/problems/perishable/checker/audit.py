"""The checker's pass over a schedule, with its rules for the model, the vehicles and the road."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from travis.core.numbers import INF, TOLERANCE, Number
from travis.core.words import counted
from travis.problems.base import Report, Violation
from travis.problems.perishable.checker.objective import Totals, worth
from travis.problems.perishable.checker.past import past_violations
from travis.problems.perishable.checker.production import batch_violations, production_violations
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Past, Schedule, Trip, in_sequence
from travis.problems.speech import PLAIN, Speech


def each_order_once(
    produced: Iterable[int], delivered: Iterable[int], speech: Speech = PLAIN
) -> Iterator[Violation]:
    made = Counter(produced)
    brought = Counter(delivered)
    # Counters compare by a loop in Python, and a drag checks every frame.
    if made.items() == brought.items() and made.total() == len(made):
        return
    for i in sorted(made | brought):
        order = speech.goods(i)
        if brought[i] > 1:
            text = f"{speech.customer(i)} is served {brought[i]} times"
            yield Violation("orders", text, brought[i] - 1, i)
        if made[i] > 1:
            yield Violation("orders", f"{order} is produced {made[i]} times", made[i] - 1, i)
        if not made[i]:
            yield Violation("orders", f"{order} is delivered but never produced", 1, i)
        if not brought[i]:
            yield Violation("orders", f"{order} is produced but never delivered", 1, i)


class Audit:
    """One pass over a schedule, with one method per family of rules."""

    def __init__(
        self, instance: Instance, model: str, schedule: Schedule, past: Past | None = None
    ) -> None:
        self.instance = instance
        self.model = model
        self.speech = Speech.for_messages(instance)
        self.drivers = [trip.vehicle for trip in schedule.trips]
        self.jobs = in_sequence(schedule.production)
        self.job = {job.customer: job for job in self.jobs}
        self.schedule = schedule
        self.past = past
        self.trips = sorted(
            enumerate(schedule.trips, 1), key=lambda numbered: numbered[1].departure
        )
        self.delivered = [stop.customer for _, trip in self.trips for stop in trip.stops]
        made = (job.customer for job in self.jobs)
        self.violations = list(each_order_once(made, self.delivered, self.speech))
        self.travel: dict[int, Number] = {}
        self.tours_driven: dict[int, int] = {}
        self.lateness: Number = 0
        self.back: dict[int, Number] = {}

    def report(self) -> Report:
        instance = self.instance
        on_lines = self.jobs
        if self.past is not None:
            on_lines = in_sequence((*self.jobs, *self.past.wasted(self.job)))
            self.violations += past_violations(instance, self.past, self.schedule)
        self.violations += production_violations(instance, on_lines)
        self._sequence()
        for number, trip in self.trips:
            self._vehicle(number, trip)
            self._loading(number, trip)
            self._drive(number, trip)
        served = set(self.delivered)
        for i in instance.required:
            if i not in served:
                self._over(1, "required", "{customer} is required, but not served", i)
        last_return = max(self.back.values(), default=0)
        objective, parts = worth(instance, Totals(served, self.travel, self.lateness, last_return))
        return Report(objective, tuple(self.violations), parts)

    def _over(
        self,
        size: Number,
        rule: str,
        text: str,
        customer: int | None = None,
        tour: int | None = None,
        **words: str,
    ) -> None:
        """Record a violation if `size` is above 0.

        `text` may use {size} for a time, {customer}, {order}, {tour}, {number} for the tour's bare
        number, {vehicle}, {plant} and the `words`. It holds no name itself: one may have braces.
        """
        if size <= TOLERANCE:
            return
        speech = self.speech
        if customer:
            words.update(customer=speech.customer(customer), order=speech.goods(customer))
        if tour:
            vehicle = self.drivers[tour - 1]
            words.update(tour=speech.tour(tour, vehicle), vehicle=speech.vehicle(vehicle))
        message = text.format(size=speech.lapse(size), number=tour, plant=speech.plant(), **words)
        self.violations.append(Violation(rule, message, size, customer, tour))

    def _sequence(self) -> None:
        model = self.model
        speech = self.speech
        if traits(model).single_tour:
            more = len(self.trips) - 1
            self._over(more, "model", f"this model has one tour; the plan has {more:,} more")
        if traits(model).fixed_order:
            for i, j in pairwise(self.delivered):
                if i > j:
                    text = "{customer} comes after {other}, against the fixed order"
                    self._over(1, "model", text, j, other=speech.customer(i))
        if not traits(model).free_production:
            made = [self.job[i] for i in self.delivered if i in self.job]
            for before, job in pairwise(made):
                if before.end > job.start:
                    text = "{order} is delivered after {other}, but starts {size} before its end"
                    other = speech.goods(before.customer)
                    self._over(before.end - job.start, "model", text, job.customer, other=other)
        if traits(model).starts_at_zero and self.jobs:
            idle = self.jobs[-1].end - sum(job.end - job.start for job in self.jobs)
            self._over(
                idle, "model", "production must run from time 0 without gaps, but idles for {size}"
            )
        if traits(model).tour_by_tour:
            for (_, earlier), (number, trip) in pairwise(self.trips):
                if first := self.job.get(trip.stops[0].customer):
                    text = "{order} starts {size} before the previous tour has left"
                    self._over(
                        earlier.departure - first.start, "model", text, first.customer, number
                    )

    def _vehicle(self, number: int, trip: Trip) -> None:
        instance = self.instance
        vehicle = trip.vehicle
        fleet = len(instance.capacities) if traits(self.model).whole_fleet else 1
        if not 1 <= vehicle <= fleet:
            self._over(
                1,
                "vehicle",
                f"tour {number} uses vehicle {vehicle}, but {fleet} may be used",
                tour=number,
            )
        elif not traits(self.model).single_tour:
            load = sum(instance.sites[stop.customer].demand for stop in trip.stops)
            if (
                excess := load - instance.capacities[vehicle - 1]
            ) > 0:  # unlike times, loads are never rounded
                speech = self.speech
                text = f"tour {number} overloads {speech.vehicle(vehicle)} by {speech.load(excess)}"
                self.violations.append(Violation("capacity", text, excess, tour=number))
        self.tours_driven[vehicle] = driven = self.tours_driven.get(vehicle, 0) + 1
        limit = instance.vehicle(vehicle).tours
        if limit is not None and driven > limit:
            text = "tour {number} is beyond the {limit} of {vehicle}"
            self._over(1, "tour-limit", text, tour=number, limit=counted(limit, "tour"))

    def _loading(self, number: int, trip: Trip) -> None:
        """The vehicle is back and on its shift, and the plant is open, before loading starts."""
        vehicle = self.instance.vehicle(trip.vehicle)
        begins = trip.departure - vehicle.loading
        early = "starts loading {size}" if vehicle.loading else "leaves {size}"
        if (back := self.back.get(trip.vehicle)) is not None and back > begins:
            text = f"tour {number} {early} before {{vehicle}} is back"
            self._over(back - begins, "vehicle", text, tour=number)
        if vehicle.opens > begins and vehicle.opens:
            text = f"tour {number} {early} before the shift of {{vehicle}} starts"
            self._over(vehicle.opens - begins, "shift", text, tour=number)
        if (opens := self.instance.sites[0].opens) > begins:
            text = f"{{tour}} {early} before {{plant}} opens"
            self._over(opens - begins, "plant", text, 0, number)

    def _batch_end(self, number: int, trip: Trip) -> Number | None:
        """When all the tour's orders start to age, if they do so together."""
        if not self.instance.ages_by_batch:
            return None
        batch = in_sequence(self.job[i] for i, _ in trip.stops if i in self.job)
        self.violations += batch_violations(batch, number, self.speech)
        return max((job.end for job in batch), default=None)

    def _drive(self, number: int, trip: Trip) -> None:
        instance = self.instance
        vehicle = instance.vehicle(trip.vehicle)
        loading_begins = trip.departure - vehicle.loading
        batch_end = self._batch_end(number, trip)
        here = 0
        clock = trip.departure
        travel = self.travel.get(trip.vehicle, 0)
        for i, time in trip.stops:
            site = instance.sites[i]
            leg = self._leg(here, i, number)
            travel += leg
            clock += leg
            if time < clock:
                text = "{customer} is served {size} before the vehicle can be there"
                if leg != INF and (leg - (clock - time)) * instance.terms.travel_factor >= leg:
                    text = "{customer} is served {size} too soon to keep the margin on travel"
                self._over(clock - time, "travel", text, i, number)
            if not site.opens <= time <= site.closes:
                self._window(number, i, time)
            if job := self.job.get(i):
                if job.end > loading_begins:
                    verb = "is loaded" if vehicle.loading else "leaves"
                    text = f"{{order}} {verb} {{size}} before it is complete"
                    self._over(job.end - loading_begins, "line", text, i, number)
                age = time - (job.end if batch_end is None else batch_end)
                lifespan = instance.lifespan_of(i) if instance.products else instance.lifespan
                if age > lifespan:
                    text = "{order} arrives {size} after it expires"
                    if instance.terms.shelf_margin:
                        text = "{order} arrives {size} too late to keep the margin on shelf life"
                    self._over(age - lifespan, "lifespan", text, i, number)
            here = i
            clock = time + site.service
        leg = self._leg(here, 0, number)
        self.travel[trip.vehicle] = travel + leg
        self._return(number, trip.vehicle, clock + leg)

    def _window(self, number: int, i: int, time: Number) -> None:
        site = self.instance.sites[i]
        if time < site.opens:
            text = "{customer} is served {size} before its window opens"
            self._over(site.opens - time, "window", text, i, number)
            return
        self.lateness += site.priority * (time - site.closes)
        if not self.instance.soft_windows:
            text = "{customer} is served {size} after its window closes"
            self._over(time - site.closes, "window", text, i, number)

    def _return(self, number: int, vehicle: int, time: Number) -> None:
        self.back[vehicle] = time
        if time > (closes := self.instance.closing_time):
            text = "{tour} is back {size} after {plant} closes"
            self._over(time - closes, "plant", text, 0, number)
        if time > (closes := self.instance.vehicle(vehicle).closes):
            text = "tour {number} is back {size} after the shift of {vehicle} ends"
            self._over(time - closes, "shift", text, tour=number)

    def _leg(self, i: int, j: int, tour: int) -> Number:
        time = self.instance.geometry.distance(i, j)
        if not isinstance(time, int) and time == INF:
            start, end = (self.speech.site(site) for site in (i, j))
            text = "there is no road from {start} to {end}"
            self._over(1, "road", text, j, tour, start=start, end=end)
            return 0
        return time
