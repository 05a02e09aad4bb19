"""The earliest and the latest start schedule (ESS, LSS) of a plan, and the start window F between
them.

Once routes and production order are chosen, every rule is a difference constraint between two
times. The ESS is the least solution of that system and the LSS the greatest. A longest path passes
each departure once, so one pass per tour settles either. With one tour they are ESS(L) and ESS(δ)
of Viergutz and Knust's Theorem 5.

A plan that breaks a rule is still timed, as well as it can be, so that the checker can say by how
much.

This runs for every frame of a drag, so its loops compare in place: a call of `min` or `max` would
double their time.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, islice, repeat
from operator import add, le, sub
from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Job, Plan, Schedule, Stop, Trip

PerOrder = list[Number]
"""In the order of production."""
PerTour = list[Number]


class _Times(NamedTuple):
    ends: PerOrder
    departures: PerTour


class _Round(NamedTuple):
    """A tour is back `length` after it leaves, but never before `floor`.

    `last` is the rank of its last order.
    """

    vehicle: int
    last: int
    length: Number
    floor: Number


class Timing:
    """The timings of one plan. Every served customer must be in exactly one tour and in the
    production order.

    An order is delivered its offset after its tour leaves, but never before its floor, which the
    windows' starts set. `legs` holds, per tour, service plus travel before each stop and before the
    return.
    """

    def __init__(self, instance: Instance, model: str, plan: Plan) -> None:
        self.instance = instance
        self.model = model
        self.plan = plan
        # A plan that makes its orders out of turn is timed in its own order, for the checker to
        # name.
        self._tour_by_tour = traits(model).tour_by_tour and _made_as_delivered(instance, plan)
        self._orders = orders = plan.served if self._tour_by_tour else plan.production
        self._rank = dict(zip(orders, range(len(orders)), strict=True))
        self._durations = list(map(instance.production_times.__getitem__, orders))
        self._tour = [0] * len(orders)
        self._offsets: PerOrder = [0] * len(orders)
        self._floors: PerOrder = [0] * len(orders)
        self.legs: list[list[Number]] = []
        self._rounds = [self._walk(*tour) for tour in plan.tours]

    @cached_property
    def earliest(self) -> Schedule:
        return self._schedule(self._earliest)

    @cached_property
    def latest(self) -> Schedule:
        """As late as possible without adding lateness; from its departure on, a vehicle does not
        dawdle.
        """
        return self._schedule(self._latest)

    @property
    def start_window(self) -> tuple[Number, Number] | None:
        """F: when production may start. None for the empty plan."""
        if not self.plan.tours:
            return None
        return self._earliest.ends[0] - self._durations[0], self._latest.ends[0] - self._durations[
            0
        ]

    def _walk(self, vehicle: int, customers: tuple[int, ...]) -> _Round:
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
                if (rank := self._rank[i]) > last:
                    last = rank
                self._tour[rank] = index
                self._offsets[rank] = offset
                self._floors[rank] = floor
        self.legs.append(legs)
        return _Round(vehicle, last, offset, floor)

    @cached_property
    def _earliest(self) -> _Times:
        times = self._forward([0] * len(self._orders))
        if traits(self.model).starts_at_zero:
            return times
        deliveries = self._deliveries(times.departures)
        if max(map(sub, deliveries, times.ends), default=0) > self.instance.lifespan:
            ages = self._reachable_ages()
            caps = self._caps(times.departures, deliveries)
            for _ in range(len(self._rounds) + 1):
                release = _lesser(map(sub, deliveries, ages), caps)
                if all(map(le, release, times.ends)):
                    break
                times = self._forward(_greater(release, times.ends))
                deliveries = self._deliveries(times.departures)
        return self._in_one_block(times.departures[0]) if len(self._rounds) == 1 else times

    @cached_property
    def _latest(self) -> _Times:
        ends, departures = self._earliest
        deliveries = self._deliveries(departures)
        closing = self._closing(departures)
        ages = _greater(map(sub, deliveries, ends), repeat(self.instance.lifespan))
        due = _greater(self._closes(), deliveries)
        if traits(self.model).starts_at_zero:
            return _Times(
                ends, self._backward(_lesser(map(add, ends, ages), due), closing).departures
            )
        for _ in range(len(self._rounds) + 2):
            times = self._backward(due, closing)
            expiries = list(map(add, times.ends, ages))
            if all(map(le, due, expiries)):
                break
            due = _lesser(due, expiries)
        return times

    def _batches(self) -> list[tuple[slice, slice]]:
        """Runs of orders, each with the tours that leave before the line may go on."""
        if not self._tour_by_tour:
            return [(slice(0, len(self._orders)), slice(0, len(self._rounds)))]
        tours = enumerate(zip(self.plan.tours, self._rounds, strict=True))
        return [
            (slice(r.last + 1 - len(tour.customers), r.last + 1), slice(k, k + 1))
            for k, (tour, r) in tours
        ]

    def _forward(self, release: PerOrder) -> _Times:
        """The earliest times at which no order is complete before its release."""
        opens = self.instance.sites[0].opens
        ends: PerOrder = []
        departures: PerTour = []
        back: dict[int, Number] = {}
        clock: Number = 0
        for orders, tours in self._batches():
            for duration, released in zip(self._durations[orders], release[orders], strict=True):
                clock += duration
                ends.append(clock := clock if clock > released else released)
            for vehicle, last, length, floor in self._rounds[tours]:
                free = back.get(vehicle, opens)
                departures.append(clock := free if free > ends[last] else ends[last])
                back[vehicle] = floor if floor > clock + length else clock + length
        return _Times(ends, departures)

    def _backward(self, due: PerOrder, closing: PerTour) -> _Times:
        """The latest times at which no delivery is after `due` and no return after `closing`."""
        departures = [time - tour.length for time, tour in zip(closing, self._rounds, strict=True)]
        for index, limit in zip(self._tour, map(sub, due, self._offsets), strict=True):
            if limit < departures[index]:
                departures[index] = limit
        ends: PerOrder = []
        leaves_again: dict[int, Number] = {}
        clock: Number = INF
        for orders, tours in reversed(self._batches()):
            for index in reversed(range(tours.start, tours.stop)):
                (vehicle, _, length, _) = self._rounds[index]
                time = departures[index]
                if vehicle in leaves_again and leaves_again[vehicle] - length < time:
                    time = leaves_again[vehicle] - length
                departures[index] = leaves_again[vehicle] = clock if ends and clock < time else time
            for index, duration in zip(
                self._tour[orders][::-1], self._durations[orders][::-1], strict=True
            ):
                ends.append(clock := clock if clock < departures[index] else departures[index])
                clock -= duration
        return _Times(ends[::-1], departures)

    def _deliveries(self, departures: PerTour) -> PerOrder:
        return _greater(
            map(add, map(departures.__getitem__, self._tour), self._offsets), self._floors
        )

    def _closes(self) -> PerOrder:
        sites = self.instance.sites
        return [sites[i].closes for i in self._orders]

    def _closing(self, departures: PerTour) -> PerTour:
        """When each tour must be back: at closing time, or no later than it already is."""
        if (closing := self.instance.closing_time) == INF:
            return [INF] * len(departures)
        return [
            max(closing, time + r.length, r.floor)
            for time, r in zip(departures, self._rounds, strict=True)
        ]

    def _caps(self, departures: PerTour, deliveries: PerOrder) -> PerOrder:
        """How late each order may be completed before keeping it fresh would
        break a hard window.
        """
        soft = self.instance.weights.tardiness is not None
        due: PerOrder = [INF] * len(deliveries) if soft else _greater(self._closes(), deliveries)
        return self._backward(due, self._closing(departures)).ends

    def _reachable_ages(self) -> PerOrder:
        """The lifespan, or for an order that no shift can keep fresh, the least age at which it can
        arrive.
        """
        work = list(accumulate(self._durations))
        loaded = [work[tour.last] for tour in self._rounds]
        arrivals = map(add, map(loaded.__getitem__, self._tour), self._offsets)
        return _greater(map(sub, arrivals, work), repeat(self.instance.lifespan))

    def _in_one_block(self, departure: Number) -> _Times:
        """Production without gaps that ends as the only tour leaves."""
        start = departure - sum(self._durations)
        return _Times([start + work for work in accumulate(self._durations)], [departure])

    def _schedule(self, times: _Times) -> Schedule:
        starts = map(sub, times.ends, self._durations)
        deliveries = self._deliveries(times.departures)
        served = self.plan.served
        stops = map(Stop, served, map(deliveries.__getitem__, map(self._rank.__getitem__, served)))
        trips = [
            Trip(vehicle, departure, tuple(islice(stops, len(customers))))
            for (vehicle, customers), departure in zip(
                self.plan.tours, times.departures, strict=True
            )
        ]
        return Schedule(tuple(map(Job, self._orders, starts, times.ends)), tuple(trips))


def _made_as_delivered(instance: Instance, plan: Plan) -> bool:
    """Whether the two orders differ at most among orders that take no time."""

    def work_done(orders: tuple[int, ...]) -> dict[int, Number]:
        return dict(
            zip(orders, accumulate(instance.production_times[i] for i in orders), strict=True)
        )

    return plan.production == plan.served or work_done(plan.production) == work_done(plan.served)


def _lesser(these: Iterable[Number], those: Iterable[Number]) -> list[Number]:
    return [this if this < that else that for this, that in zip(these, those, strict=False)]


def _greater(these: Iterable[Number], those: Iterable[Number]) -> list[Number]:
    return [this if this > that else that for this, that in zip(these, those, strict=False)]
