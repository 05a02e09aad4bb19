"""A plan reduced to the numbers that its timings depend on. Each rule on times enters here.

This runs for every frame of a drag, so its loops compare in place: a call of `min` or `max` would
double their time.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, islice, pairwise, repeat
from operator import add, sub
from typing import NamedTuple, TypeVar

from travis.core.numbers import INF, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.past.frontier import Frontier
from travis.problems.perishable.plan import Job, Past, Plan, Schedule, Stop, Trip

R = TypeVar("R", Job, Stop)

PerOrder = list[Number]
"""By rank: in the order of production, one line after the other."""
PerTour = list[Number]

NEW_LINE = -INF
"""The step to the first order of a line, which waits for no other order."""


class Times(NamedTuple):
    ends: PerOrder
    departures: PerTour


class Round(NamedTuple):
    """A tour is back `length` after it leaves, but never before `floor`."""

    vehicle: int
    lasts: tuple[int, ...]  # the rank of its last order on each line
    length: Number
    floor: Number
    loading: Number
    opens: Number  # its loading starts no earlier
    closes: Number  # it is back no later


class Outline:
    """The orders by rank, and the tours.

    An order ends at least its `step` after the one before it, and not before it is `ready`. It is
    delivered its `offset` after its tour leaves, but never before its `floor`, which the windows'
    starts set. The tours of a plan's past are not among its tours here.
    """

    def __init__(self, instance: Instance, model: str, plan: Plan) -> None:
        self.instance = instance
        self.traits = traits(model)
        self.plan = plan
        # A plan that makes its orders out of turn is timed in its own order, for the checker to
        # name.
        self.tour_by_tour = self.traits.tour_by_tour and _made_as_delivered(instance, plan)
        # Where production follows the deliveries, the lines take turns and act as one.
        self._side_by_side = bool(plan.lines) and self.traits.free_production
        orders = plan.served if self.tour_by_tour else plan.production
        self.orders = tuple(sorted(orders, key=plan.line_of)) if self._side_by_side else orders
        self.rank = dict(zip(self.orders, range(len(orders)), strict=True))

        self.durations: PerOrder = list(map(instance.production_times.__getitem__, self.orders))
        self.steps = self.durations
        self.ready = self.durations
        self.line_closes: PerOrder | None = None
        own_lines = instance.lines or plan.lines
        self._plain_line = not (own_lines or instance.has_release_times or plan.past)
        self._frontier = plan.past and Frontier(instance, plan.past)
        if not self._plain_line:
            self._follow_lines()
        if plan.past:
            self._keep_begun(plan.past)

        self.tour = [0] * len(orders)
        self.offsets: PerOrder = [0] * len(orders)
        self.floors: PerOrder = [0] * len(orders)
        self.legs: list[list[Number]] = []
        self.rounds = [self._walk(*tour) for tour in plan.tours]

    def _follow_lines(self) -> None:
        """Note each order's time on its line. A wrong line is the checker's to name."""
        instance = self.instance
        self.durations = []
        self.steps = []
        self.ready = []
        self.line_closes = []
        before: dict[int, tuple[int, Number]] = {}  # a line's last product, and the work until then
        work: Number = 0
        for i in self.orders:
            site = instance.sites[i]
            number = self.plan.line_of(i)
            line = instance.line(number)
            duration = instance.making_time(i, number)
            if duration == INF:
                duration = instance.production_times[i]
            step = duration
            if number in before:
                product, then = before[number]
                if product != site.product:
                    step += max(0, line.changeover - (work - then))
            work += step
            starts_line = self._side_by_side and number not in before
            before[number] = site.product, work
            self.durations.append(duration)
            self.steps.append(NEW_LINE if starts_line else step)
            free = self._frontier.line(number, site.product) if self._frontier else 0
            self.ready.append(max(line.opens, site.release, free) + duration)
            self.line_closes.append(line.closes)

    def _keep_begun(self, past: Past) -> None:
        """An order that has begun ends when it does, neither sooner nor later."""
        assert self.line_closes is not None
        for rank, i in enumerate(self.orders):
            if job := past.job_of.get(i):
                self.durations[rank] = job.end - job.start
                self.ready[rank] = job.end
                self.line_closes[rank] = job.end
                if self.steps[rank] != NEW_LINE:
                    self.steps[rank] = job.end - (self.ready[rank - 1] if rank else job.start)

    def _walk(self, vehicle: int, customers: tuple[int, ...]) -> Round:
        """Note a tour's legs, offsets and floors. A missing road is the checker's to name."""
        sites = self.instance.sites
        travel = self.instance.geometry.distance
        index = len(self.legs)
        legs: list[Number] = []
        here = last = 0
        offset: Number = 0
        floor: Number = 0
        for i in (*customers, 0):
            leg = travel(here, i)
            if type(leg) is not int and leg == INF:
                leg = 0
            legs.append(leg := leg + sites[here].service if here else leg)
            here = i
            offset = offset + leg
            floor = floor + leg
            if i:
                if floor < (opens := sites[i].opens):
                    floor = opens
                if (rank := self.rank[i]) > last:
                    last = rank
                self.tour[rank] = index
                self.offsets[rank] = offset
                self.floors[rank] = floor
        self.legs.append(legs)
        lasts = self._last_on_each_line(customers) if self._side_by_side else (last,)
        opens = sites[0].opens
        if self._frontier:
            opens = max(opens, self._frontier.vehicle(vehicle))
        closes = self.instance.closing_time
        if not self.instance.vehicles:
            return Round(vehicle, lasts, offset, floor, 0, opens, closes)
        own = self.instance.vehicle(vehicle)
        hours = max(opens, own.opens), min(closes, own.closes)
        return Round(vehicle, lasts, offset, floor, own.loading, *hours)

    def _last_on_each_line(self, customers: tuple[int, ...]) -> tuple[int, ...]:
        ranks = sorted(map(self.rank.__getitem__, customers))
        return tuple({self.plan.line_of(self.orders[rank]): rank for rank in ranks}.values())

    @property
    def in_one_block(self) -> bool:
        """Whether production has no gaps and ends as the only tour leaves, as in Theorem 5."""
        if len(self.rounds) != 1 or self.traits.starts_at_zero:
            return False
        vehicle = self.instance.vehicle(self.rounds[0].vehicle)
        return self._plain_line and not vehicle.loading and not vehicle.opens

    @cached_property
    def sections(self) -> list[tuple[slice, slice]]:
        """Runs of orders, each with the tours that leave before the line may go on."""
        if not self.tour_by_tour:
            return [(slice(0, len(self.orders)), slice(0, len(self.rounds)))]
        ends = [tour.lasts[0] + 1 for tour in self.rounds]
        spans = zip([0, *ends], ends, strict=False)
        return [(slice(*span), slice(k, k + 1)) for k, span in enumerate(spans)]

    @cached_property
    def own_lasts(self) -> list[int]:
        """For each order, the rank of the last that its line makes for its tour."""
        if not self._side_by_side:
            return list(map([tour.lasts[0] for tour in self.rounds].__getitem__, self.tour))
        keys = list(zip(self.tour, map(self.plan.line_of, self.orders), strict=True))
        lasts = {key: rank for rank, key in enumerate(keys)}
        return list(map(lasts.__getitem__, keys))

    @cached_property
    def work_after(self) -> PerOrder:
        """For each order, the least time until its line has made the rest of its tour."""
        steps = self.steps
        if self._side_by_side:
            steps = [0 if step == NEW_LINE else step for step in steps]
        work = list(accumulate(steps))
        return list(map(sub, map(work.__getitem__, self.own_lasts), work))

    @cached_property
    def joined(self) -> list[int]:
        """The ranks that follow the one before without a pause, because a batch spans both."""
        if not self.instance.ages_by_batch:
            return []
        reach = accumulate(self.own_lasts, max)
        return [rank + 1 for rank, last in enumerate(reach) if last > rank]

    @cached_property
    def lifespans(self) -> PerOrder:
        """How long after its own end each order may be delivered."""
        instance = self.instance
        lifespans = [instance.lifespan] * len(self.orders)
        if instance.products:
            lifespans = list(map(instance.lifespan_of, self.orders))
        return list(map(add, lifespans, self.work_after)) if instance.ages_by_batch else lifespans

    @property
    def closes(self) -> PerOrder:
        sites = self.instance.sites
        return [sites[i].closes for i in self.orders]

    def deliveries(self, departures: PerTour) -> PerOrder:
        arrivals = map(add, map(departures.__getitem__, self.tour), self.offsets)
        return greater(arrivals, self.floors)

    def returns(self, departures: PerTour) -> PerTour:
        tours = zip(departures, self.rounds, strict=True)
        return [max(time + tour.length, tour.floor) for time, tour in tours]

    def start(self, times: Times) -> Number:
        """When production starts."""
        return min(map(sub, times.ends, self.durations))

    def schedule(self, times: Times) -> Schedule:
        deliveries = self.deliveries(times.departures)
        served = self.plan.served
        arrivals = map(deliveries.__getitem__, map(self.rank.__getitem__, served))
        stops = _records(Stop, zip(served, arrivals, strict=True))
        trips = [
            Trip(vehicle, departure, tuple(islice(stops, len(customers))))
            for (vehicle, customers), departure in zip(
                self.plan.tours, times.departures, strict=True
            )
        ]
        return Schedule(self._jobs(times.ends), tuple(trips))

    def _jobs(self, ends: PerOrder) -> tuple[Job, ...]:
        rows = zip(self.orders, map(sub, ends, self.durations), ends, strict=True)
        if not self.plan.lines:
            return tuple(_records(Job, rows))
        jobs = {i: Job(i, start, end, line=self.plan.line_of(i)) for i, start, end in rows}
        listed = self.plan.production if self._side_by_side else self.orders
        return tuple(map(jobs.__getitem__, listed))


def legs_of(instance: Instance, customers: tuple[int, ...]) -> list[Number]:
    """A tour's entry in `Outline.legs`, for one that is not timed."""
    legs = []
    for here, there in pairwise((0, *customers, 0)):
        leg = instance.travel(here, there)
        legs.append((0 if leg == INF else leg) + (instance.sites[here].service if here else 0))
    return legs


def _records(kind: type[R], rows: Iterable[tuple[Number, ...]]) -> Iterator[R]:
    """The rows as named tuples, without a call in Python for each."""
    return map(tuple.__new__, repeat(kind), rows)


def _made_as_delivered(instance: Instance, plan: Plan) -> bool:
    """Whether the two orders differ at most among orders that take no time."""

    def work_done(orders: tuple[int, ...]) -> dict[int, Number]:
        times = (instance.production_times[i] for i in orders)
        return dict(zip(orders, accumulate(times), strict=True))

    return plan.production == plan.served or work_done(plan.production) == work_done(plan.served)


def lesser(these: Iterable[Number], those: Iterable[Number]) -> list[Number]:
    return [this if this < that else that for this, that in zip(these, those, strict=False)]


def greater(these: Iterable[Number], those: Iterable[Number]) -> list[Number]:
    return [this if this > that else that for this, that in zip(these, those, strict=False)]
