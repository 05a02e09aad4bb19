"""What the programme knows beforehand: who can be served, when, by what, and over which legs."""

import math
from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

import numpy as np

from travis.core.numbers import INF, TOLERANCE, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Vehicle
from travis.solvers.mip.lp import require_size
from travis.solvers.perishable.mip.network import Arc
from travis.solvers.perishable.mip.time_axis import require_precision, unit_for

_SLACK = float(TOLERANCE)


class Kind(NamedTuple):
    """Vehicles that are alike, and so need no variables of their own."""

    numbers: tuple[int, ...]
    capacity: Number
    vehicle: Vehicle


class Order(NamedTuple):
    """A customer who may be servable. Times are on the graph's axis."""

    lines: list[int]  # that can complete its order
    kinds: list[Kind]  # that can carry it
    first_completion: float
    earliest: float  # its delivery, in some optimal plan
    latest: float


class Graph:
    """Times count from `origin` in steps of `unit`, since HiGHS fails on huge numbers."""

    def __init__(self, instance: Instance) -> None:
        require_size(instance.n**2)
        self.instance = instance
        self.kinds = _kinds(instance)
        sites = range(instance.n + 1)
        travel = np.array([[float(instance.travel(i, j)) for j in sites] for i in sites])
        self.origin, end = _span(instance, travel)
        self.unit = unit_for(float(end - self.origin))
        self.horizon = self.moment(end)
        production = np.array(instance.production_times, float)
        require_precision(
            np.append(travel[np.isfinite(travel)], production), self.horizon * self.unit
        )

        self.travel = travel / self.unit
        self.shortest = self.travel.copy()
        for via in sites:
            np.minimum(
                self.shortest, self.shortest[:, [via]] + self.shortest[via], out=self.shortest
            )
        orders = {i: self._order(i) for i in instance.customers}
        self.orders = {i: order for i, order in orders.items() if order is not None}

    def moment(self, time: Number) -> float:
        return float(time - self.origin) / self.unit

    def start(self, *times: Number) -> float:
        """The last of some times before which something may not begin."""
        return self.moment(max(self.origin, *times))

    def duration(self, time: Number) -> float:
        return float(time) / self.unit

    def takes(self, i: int, j: int) -> float:
        """From the start of one delivery, or the departure, to the arrival at the next."""
        service = self.instance.sites[i].service if i else 0
        return float(self.travel[i, j]) + self.duration(service)

    def hours(self, kind: Kind) -> tuple[float, float]:
        """When such a vehicle may first be loaded, and must be back."""
        opens = self.start(self.instance.sites[0].opens, kind.vehicle.opens)
        return opens, self.moment(min(self.instance.closing_time, kind.vehicle.closes))

    def arcs(self, kind: Kind) -> list[Arc]:
        """The legs that such a vehicle may drive."""
        sites = self.instance.sites
        own = [i for i, order in self.orders.items() if kind in order.kinds]
        ends = [arc for i in own for arc in ((0, i), (i, 0)) if math.isfinite(self.travel[arc])]
        return ends + [
            (i, j)
            for i, j in permutations(own, 2)
            if sites[i].demand + sites[j].demand <= kind.capacity
            and self._in_time(i, self.takes(i, j), j)
            and self._fresh(j, kind, self.shortest[0, i] + self.takes(i, j))
        ]

    def turns(self, kind: Kind) -> list[Arc]:
        """(i, j): such a vehicle may end a tour at i and begin its next at j."""
        own = [i for i, order in self.orders.items() if kind in order.kinds]
        loading = self.duration(kind.vehicle.loading)
        return [
            (i, j)
            for i, j in permutations(own if kind.vehicle.tours != 1 else (), 2)
            if self._in_time(i, self.takes(i, 0) + loading + self.takes(0, j), j)
        ]

    def _in_time(self, i: int, gap: float, j: int) -> bool:
        return self.orders[i].earliest + gap <= self.orders[j].latest + _SLACK

    def _fresh(self, i: int, kind: Kind, way: float) -> bool:
        keeps = self.instance.lifespan_of(i) - kind.vehicle.loading
        return math.isfinite(way) and way <= self.duration(keeps) + _SLACK

    def _order(self, i: int) -> Order | None:
        instance = self.instance
        site = instance.sites[i]
        completions = self._completions(i)
        made = min(completions.values(), default=math.inf)
        way = float(self.shortest[0, i])
        home = self.duration(site.service) + float(self.shortest[i, 0])
        closes = (
            self.horizon if instance.soft_windows else min(self.horizon, self.moment(site.closes))
        )
        windows = {}
        for kind in self.kinds:
            opens, back = self.hours(kind)
            arrival = max(made, opens) + self.duration(kind.vehicle.loading) + way
            earliest = max(arrival, self.moment(site.opens))
            latest = min(closes, back - home) if math.isfinite(home) else -math.inf
            fits = site.demand <= kind.capacity and self._fresh(i, kind, way)
            if fits and earliest <= latest + _SLACK:
                windows[kind] = earliest, max(earliest, latest)
        if not windows:
            return None
        earliest = min(first for first, _ in windows.values())
        latest = max(last for _, last in windows.values())
        return Order(list(completions), list(windows), made, earliest, latest)

    def _completions(self, i: int) -> dict[int, float]:
        """The order's earliest completion on each line that can make it in time."""
        instance = self.instance
        completions = {}
        for number in range(1, instance.line_count + 1):
            line = instance.line(number)
            start = self.start(line.opens, instance.sites[i].release)
            end = start + self.duration(instance.making_time(i, number))
            if math.isfinite(end) and end <= self.moment(line.closes) + _SLACK:
                completions[number] = end
        return completions


def _kinds(instance: Instance) -> list[Kind]:
    alike = defaultdict(list)
    for number, capacity in enumerate(instance.capacities, 1):
        if (vehicle := instance.vehicle(number)).tours != 0:
            alike[capacity, vehicle._replace(name="")].append(number)
    return [Kind(tuple(numbers), *key) for key, numbers in alike.items()]


def _span(instance: Instance, travel: np.ndarray) -> tuple[int, int]:
    """Two times between which some optimal plan makes and delivers all its orders.

    Nothing is lost if no line starts earlier than it must to have everything ready for the first
    delivery. The earliest timing is a longest path, which passes each event once.
    """
    customers = instance.sites[1:]
    lines = [instance.line(number) for number in range(1, instance.line_count + 1)]
    loading = max((vehicle.loading for vehicle in instance.vehicles), default=0)
    changeover = max(line.changeover for line in lines)
    slowest = (max(set(times) - {INF}) for times in zip(*instance.making_times, strict=True))
    work = sum(slowest) + instance.n * changeover
    roads = np.where(np.isfinite(travel), travel, 0)

    first_window = min((site.opens for site in customers), default=0)
    first_loading = first_window - math.ceil(roads.max()) - loading
    origin = max(0, math.floor(min(first_loading, *(line.closes for line in lines)) - work))

    starts = [max(site.opens, site.release) for site in instance.sites]
    starts += [line.opens for line in lines]
    starts += [vehicle.opens for vehicle in instance.vehicles]
    driving = math.ceil((roads.max(axis=0) + roads[:, 0]).sum())
    stays = sum(site.service + loading for site in customers)
    end = max(starts) + work + driving + stays
    if not instance.soft_windows:
        end = min(end, max((site.closes for site in customers), default=0))
    return origin, math.ceil(end)
