"""The one checker for all six models. It reads a schedule's times and trusts none of them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from travis.core.errors import InputError
from travis.core.numbers import INF, TOLERANCE, Number, pretty
from travis.problems.base import Report, Violation
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Schedule, Trip
from travis.problems.perishable.timing import Timing


def check(instance: Instance, model: str, plan: Plan) -> Report:
    """Check the plan at the times it carries, or else at its earliest times."""
    require_known(instance, (*plan.served, *plan.production))
    if plan.schedule is not None:
        return check_schedule(instance, model, plan.schedule)
    if mismatches := tuple(_each_order_once(plan.production, plan.served)):
        return Report(0, mismatches)
    return check_schedule(instance, model, Timing(instance, model, plan).earliest)


def can_be_timed(instance: Instance, plan: Plan) -> bool:
    """Whether the plan makes and delivers the same customers of this instance, each once."""
    served = set(plan.served)
    once = len(served) == len(plan.served) == len(plan.production) and served == set(
        plan.production
    )
    return once and (not served or 1 <= min(served) <= max(served) <= instance.n)


def require_known(instance: Instance, customers: Iterable[int]) -> None:
    for customer in customers:
        if not 1 <= customer < len(instance.sites):
            raise InputError(
                f"the plan serves customer {customer}, but the instance has {instance.n} customers:"
                " it is a solution for another instance"
            )


def check_schedule(instance: Instance, model: str, schedule: Schedule) -> Report:
    """Tours are numbered as the schedule lists them."""
    return _Audit(instance, model, schedule).report()


def _each_order_once(produced: Iterable[int], delivered: Iterable[int]) -> Iterator[Violation]:
    made = Counter(produced)
    brought = Counter(delivered)
    # Counters compare by a loop in Python, and a drag checks every frame.
    if made.items() == brought.items() and made.total() == len(made):
        return
    for i in sorted(made | brought):
        if brought[i] > 1:
            yield Violation(
                "orders", f"customer {i} is served {brought[i]} times", brought[i] - 1, i
            )
        if made[i] > 1:
            yield Violation("orders", f"order {i} is produced {made[i]} times", made[i] - 1, i)
        if not made[i]:
            yield Violation("orders", f"order {i} is delivered but never produced", 1, i)
        if not brought[i]:
            yield Violation("orders", f"order {i} is produced but never delivered", 1, i)


class _Audit:
    """One pass over a schedule, with one method per family of rules."""

    def __init__(self, instance: Instance, model: str, schedule: Schedule) -> None:
        self.instance = instance
        self.model = model
        self.jobs = sorted(schedule.production, key=lambda job: (job.start, job.end))
        self.job = {job.customer: job for job in self.jobs}
        self.trips = sorted(
            enumerate(schedule.trips, 1), key=lambda numbered: numbered[1].departure
        )
        self.delivered = [stop.customer for _, trip in self.trips for stop in trip.stops]
        self.violations = list(
            _each_order_once((job.customer for job in self.jobs), self.delivered)
        )
        self.travel: Number = 0
        self.lateness: Number = 0
        self.back: dict[int, Number] = {}

    def report(self) -> Report:
        self._line()
        self._sequence()
        for number, trip in self.trips:
            self._vehicle(number, trip)
            self._drive(number, trip)
        instance = self.instance
        weights = self.instance.weights
        demand = sum(instance.sites[i].demand for i in set(self.delivered))
        used = (instance.capacities[v - 1] for v in self.back if 1 <= v <= len(instance.capacities))
        costs: dict[str, Number] = {}
        if weights.travel:
            costs["travel"] = weights.travel * self.travel
        if weights.fleet:
            costs["fleet"] = weights.fleet * sum(used)
        if weights.tardiness is not None:
            costs["tardiness"] = weights.tardiness * self.lateness
        return Report(
            demand - sum(costs.values()), tuple(self.violations), {"delivered": demand, **costs}
        )

    def _over(
        self,
        size: Number,
        rule: str,
        text: str,
        customer: int | None = None,
        tour: int | None = None,
    ) -> None:
        """Record a violation if `size` is above 0. `text` may use {size}, {i} and {tour}."""
        if size > TOLERANCE:
            message = text.format(size=pretty(size), i=customer, tour=tour)
            self.violations.append(Violation(rule, message, size, customer, tour))

    def _line(self) -> None:
        durations = self.instance.production_times
        free: Number = -INF
        for i, start, end in self.jobs:
            if start < 0:
                self.violations.append(
                    Violation("line", f"order {i} starts {pretty(-start)} before time 0", -start, i)
                )
            if end - start != durations[i]:
                text = (
                    f"order {{i}} takes {durations[i]} to make; its time on the line is off by"
                    " {size}"
                )
                self._over(
                    max(end - start - durations[i], durations[i] - end + start), "line", text, i
                )
            if start < free:
                self._over(
                    free - start, "line", "order {i} starts {size} before the line is free", i
                )
            free = max(free, end)

    def _sequence(self) -> None:
        model = self.model
        if traits(model).single_tour:
            self._over(
                len(self.trips) - 1, "model", "this model has one tour; the plan has {size} more"
            )
        if traits(model).fixed_order:
            for i, j in pairwise(self.delivered):
                if i > j:
                    self._over(
                        1,
                        "model",
                        f"customer {j} comes after customer {i}, against the fixed order",
                        j,
                    )
        if not traits(model).free_production:
            made = [self.job[i] for i in self.delivered if i in self.job]
            for before, job in pairwise(made):
                if before.end > job.start:
                    text = (
                        f"order {{i}} is delivered after order {before.customer}, but starts"
                        " {size} before its end"
                    )
                    self._over(before.end - job.start, "model", text, job.customer)
        if traits(model).starts_at_zero and self.jobs:
            idle = self.jobs[-1].end - sum(job.end - job.start for job in self.jobs)
            self._over(
                idle, "model", "production must run from time 0 without gaps, but idles for {size}"
            )
        if traits(model).tour_by_tour:
            for (_, earlier), (number, trip) in pairwise(self.trips):
                if first := self.job.get(trip.stops[0].customer):
                    text = "order {i} starts {size} before the previous tour has left"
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
                text = f"tour {number} overloads vehicle {vehicle} by {pretty(excess)}"
                self.violations.append(Violation("capacity", text, excess, tour=number))
        if vehicle in self.back:
            text = f"tour {number} leaves {{size}} before vehicle {vehicle} is back"
            self._over(self.back[vehicle] - trip.departure, "vehicle", text, tour=number)
        early = instance.sites[0].opens - trip.departure
        self._over(early, "plant", "tour {tour} leaves {size} before the plant opens", 0, number)

    def _drive(self, number: int, trip: Trip) -> None:
        instance = self.instance
        over = self._over
        here = 0
        clock = trip.departure
        for i, time in trip.stops:
            site = instance.sites[i]
            job = self.job.get(i)
            clock += self._leg(here, i, number)
            if time < clock:
                over(
                    clock - time,
                    "travel",
                    "customer {i} is served {size} before the vehicle can be there",
                    i,
                    number,
                )
            if time < site.opens:
                over(
                    site.opens - time,
                    "window",
                    "customer {i} is served {size} before its window opens",
                    i,
                    number,
                )
            if time > site.closes:
                self.lateness += site.priority * (time - site.closes)
                if instance.weights.tardiness is None:
                    over(
                        time - site.closes,
                        "window",
                        "customer {i} is served {size} after its window closes",
                        i,
                        number,
                    )
            if job and job.end > trip.departure:
                over(
                    job.end - trip.departure,
                    "line",
                    "order {i} leaves {size} before it is complete",
                    i,
                    number,
                )
            if job and (stale := time - job.end - instance.lifespan) > 0:
                over(stale, "lifespan", "order {i} arrives {size} after it expires", i, number)
            here = i
            clock = time + site.service
        self.back[trip.vehicle] = clock = clock + self._leg(here, 0, number)
        over(
            clock - instance.closing_time,
            "plant",
            "tour {tour} is back {size} after the plant closes",
            0,
            number,
        )

    def _leg(self, i: int, j: int, tour: int) -> Number:
        time = self.instance.geometry.distance(i, j)
        if not isinstance(time, int) and time == INF:
            self._over(
                1,
                "road",
                f"there is no road from {i or 'the plant'} to {j or 'the plant'}",
                j,
                tour,
            )
            return 0
        self.travel += time
        return time
