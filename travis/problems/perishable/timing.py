"""The earliest and the latest start schedule (ESS, LSS) of a plan, and the start window F between them.

Once routes and production order are chosen, every rule is a difference constraint between two times. The ESS is the
least solution of that system and the LSS the greatest. A longest path passes each departure once, so one pass per tour
settles either. With one tour they are ESS(L) and ESS(δ) of Viergutz and Knust's Theorem 5.

A plan that breaks a rule is still timed, as well as it can be, so that the checker can say by how much.
"""

from functools import cached_property
from itertools import pairwise

from travis.core.numbers import INF, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job, Plan, Schedule, Stop, Trip

Times = dict[int, Number]


class Timing:
    """The timings of one plan. Every served customer must be in exactly one tour and in the production order."""

    def __init__(self, instance: Instance, model: str, plan: Plan) -> None:
        self.instance, self.model, self.plan = instance, model, plan
        self.legs = [self._legs_of(tour.customers) for tour in plan.tours]

    @cached_property
    def earliest(self) -> Schedule:
        release: Times = dict.fromkeys(self.plan.production, 0)
        ends, departures, deliveries = self._forward(release)
        if self.model != "fixed" and any(deliveries[i] - ends[i] > self.instance.lifespan for i in ends):
            ages, caps = self._reachable_ages(), self._caps(deliveries)
            for _ in range(len(self.plan.tours) + 1):
                release = {i: max(ends[i], min(deliveries[i] - ages[i], caps[i])) for i in ends}
                if release == ends:
                    break
                ends, departures, deliveries = self._forward(release)
        if len(departures) == 1 and self.model != "fixed":
            ends = self._block_before(departures[0])
        return self._schedule(ends, departures)

    @cached_property
    def latest(self) -> Schedule:
        """As late as possible without adding lateness; from its departure on, a vehicle does not dawdle."""
        early = self.earliest
        ends = {job.customer: job.end for job in early.production}
        deliveries = {stop.customer: stop.time for trip in early.trips for stop in trip.stops}
        ages = {i: max(self.instance.lifespan, deliveries[i] - ends[i]) for i in ends}
        due = {i: max(self.instance.sites[i].closes, deliveries[i]) for i in ends}
        closing = self._closing(deliveries)
        if self.model == "fixed":
            _, departures = self._backward({i: min(due[i], ends[i] + ages[i]) for i in ends}, closing)
            return self._schedule(ends, departures)
        for _ in range(len(self.plan.tours) + 2):
            ends, departures = self._backward(due, closing)
            if all(due[i] <= ends[i] + ages[i] for i in ends):
                break
            due = {i: min(due[i], ends[i] + ages[i]) for i in ends}
        return self._schedule(ends, departures)

    @property
    def start_window(self) -> tuple[Number, Number] | None:
        """F: when production may start. None for the empty plan."""
        if not self.plan.tours:
            return None
        return self.earliest.production[0].start, self.latest.production[0].start

    def _legs_of(self, customers: tuple[int, ...]) -> list[Number]:
        """Service plus travel before each stop, and then before the return. A missing road is the checker's to name."""
        sites, legs = self.instance.sites, []
        for i, j in pairwise((0, *customers, 0)):
            travel = self.instance.travel(i, j)
            legs.append((sites[i].service if i else 0) + (0 if travel == INF else travel))
        return legs

    def _drive(self, index: int, departure: Number) -> list[Number]:
        sites, clock, times = self.instance.sites, departure, []
        for customer, leg in zip(self.plan.tours[index].customers, self.legs[index], strict=False):
            clock += leg
            if clock < (opens := sites[customer].opens):
                clock = opens
            times.append(clock)
        return times

    def _batches(self) -> list[tuple[tuple[int, ...], range]]:
        """Runs of orders, each with the tours that leave before the line may go on."""
        if self.model == "svmtp":
            return [(tour.customers, range(index, index + 1)) for index, tour in enumerate(self.plan.tours)]
        return [(self.plan.production, range(len(self.plan.tours)))]

    def _forward(self, release: Times) -> tuple[Times, list[Number], Times]:
        """The earliest completions, departures and deliveries when no order is complete before its release."""
        durations, opens = self.instance.production_times, self.instance.sites[0].opens
        ends: Times = {}
        deliveries: Times = {}
        back: Times = {}
        departures: list[Number] = []
        clock: Number = 0
        for orders, tours in self._batches():
            for i in orders:
                clock += durations[i]
                ends[i] = clock = clock if clock > release[i] else release[i]
            for index in tours:
                vehicle, customers = self.plan.tours[index]
                clock = max(back.get(vehicle, opens), max(map(ends.__getitem__, customers)))
                times = self._drive(index, clock)
                deliveries.update(zip(customers, times, strict=True))
                departures.append(clock)
                back[vehicle] = times[-1] + self.legs[index][-1]
        return ends, departures, deliveries

    def _backward(self, due: Times, closing: list[Number]) -> tuple[Times, list[Number]]:
        """The latest completions and departures when no delivery is after `due` and no return after `closing`."""
        durations = self.instance.production_times
        ends: Times = {}
        leaves: Times = {}
        next_departure: Times = {}
        departures: list[Number] = [INF] * len(self.plan.tours)
        clock: Number = INF
        for orders, tours in reversed(self._batches()):
            for index in reversed(tours):
                vehicle, customers = self.plan.tours[index]
                legs = self.legs[index]
                time = min(next_departure.get(vehicle, INF), closing[index]) - legs[-1]
                for position in range(len(customers) - 1, -1, -1):
                    limit = due[customers[position]]
                    time = (time if time < limit else limit) - legs[position]
                departures[index] = next_departure[vehicle] = min(time, clock)
                leaves.update(dict.fromkeys(customers, departures[index]))
            for i in reversed(orders):
                ends[i] = clock = clock if clock < leaves[i] else leaves[i]
                clock -= durations[i]
        return ends, departures

    def _closing(self, deliveries: Times) -> list[Number]:
        """When each tour must be back: at closing time, or no later than it already is."""
        tours = zip(self.plan.tours, self.legs, strict=True)
        return [max(self.instance.closing_time, deliveries[tour.customers[-1]] + legs[-1]) for tour, legs in tours]

    def _caps(self, deliveries: Times) -> Times:
        """How late each order may be completed before keeping it fresh would break a hard window."""
        soft = self.instance.weights.tardiness is not None
        due = {i: INF if soft else max(self.instance.sites[i].closes, time) for i, time in deliveries.items()}
        return self._backward(due, self._closing(deliveries))[0]

    def _reachable_ages(self) -> Times:
        """The lifespan, or for an order that no shift can keep fresh, the least age at which it can arrive."""
        durations, made = self.instance.production_times, 0
        work: Times = {}
        for i in self.plan.served if self.model == "svmtp" else self.plan.production:
            work[i] = made = made + durations[i]
        ages: Times = {}
        for tour, legs in zip(self.plan.tours, self.legs, strict=True):
            elapsed = max(work[i] for i in tour.customers)
            for i, leg in zip(tour.customers, legs, strict=False):
                elapsed += leg
                ages[i] = max(self.instance.lifespan, elapsed - work[i])
        return ages

    def _block_before(self, departure: Number) -> Times:
        """Production without gaps that ends as the tour leaves."""
        ends: Times = {}
        for i in reversed(self._batches()[0][0]):
            ends[i] = departure
            departure -= self.instance.production_times[i]
        return ends

    def _schedule(self, ends: Times, departures: list[Number]) -> Schedule:
        durations = self.instance.production_times
        jobs = tuple(Job(i, ends[i] - durations[i], ends[i]) for orders, _ in self._batches() for i in orders)
        trips = tuple(
            Trip(tour.vehicle, departure, tuple(map(Stop, tour.customers, self._drive(index, departure))))
            for index, (tour, departure) in enumerate(zip(self.plan.tours, departures, strict=True))
        )
        return Schedule(jobs, trips)
