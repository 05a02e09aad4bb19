"""Proofs that some orders need so many vehicles, whichever of the day's kinds are used.

Windows are hard here. Each argument gives every vehicle the best of all kinds, and takes the
quickest way between two sites, so that it holds without the triangle inequality.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from travis.core.numbers import INF
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resource_edits import fleet_of
from travis.problems.speech import Speech

Floats = NDArray[np.float64]

MOST_CUSTOMERS = 500
"""The quickest ways take n³ steps. With more customers, only the load is counted."""
_MOST_SEEDS = 50
_MOST_ENDS = 24
_SLACK = 1e-4
"""More than the checker forgives on a leg, so that rounding proves nothing."""


class FleetBound(NamedTuple):
    vehicles: int
    reason: str = ""


def quickest_ways(instance: Instance) -> Floats | None:
    """From each site to each, by Floyd and Warshall's method. None if there are too many."""
    if instance.n > MOST_CUSTOMERS:
        return None
    sites = range(instance.n + 1)
    ways = np.array([[float(instance.travel(i, j)) for j in sites] for i in sites])
    for k in sites:
        np.minimum(ways, ways[:, k, None] + ways[k], out=ways)
    return ways


def fleet_bound(instance: Instance, orders: Sequence[int], ways: Floats | None) -> FleetBound:
    """The best of the arguments, for serving all these orders."""
    if not orders:
        return FleetBound(0)
    bounds = [FleetBound(1), _by_load(instance, orders)]
    if ways is not None:
        stops = _Stops(instance, orders, ways)
        bounds += [stops.clashing(), stops.busiest()]
    return max(bounds, key=lambda bound: bound.vehicles)


def _by_load(instance: Instance, orders: Sequence[int]) -> FleetBound:
    """No vehicle carries more than its capacity on each of its tours."""
    pairs = zip(instance.capacities, fleet_of(instance), strict=True)
    tours = ((capacity, INF if own.tours is None else own.tours) for capacity, own in pairs)
    most = max((capacity * count for capacity, count in tours if capacity and count), default=0)
    if most in (0, INF):
        return FleetBound(0)
    load = sum(instance.sites[i].demand for i in orders)
    speech = Speech.of(instance)
    reason = f"the orders are {speech.load(load)}, and no vehicle carries over {speech.load(most)}"
    return FleetBound(math.ceil(Decimal(load) / most), reason)


class _Stops:
    """The orders as arrays. `ways` is between them; `outward` includes the loading."""

    def __init__(self, instance: Instance, orders: Sequence[int], ways: Floats) -> None:
        sites = [instance.sites[i] for i in orders]
        fleet = fleet_of(instance)
        at = np.array(orders)
        self.speech = Speech.of(instance)
        self.capacity = float(max(instance.capacities))
        self.demand = np.array([float(site.demand) for site in sites])
        self.service = np.array([float(site.service) for site in sites])
        self.closes = np.array([float(site.closes) for site in sites])
        self.ways = ways[np.ix_(at, at)]
        self.homeward = ways[at, 0]
        self.outward = ways[0, at] + float(min(own.loading for own in fleet))
        first = float(max(instance.sites[0].opens, min(own.opens for own in fleet)))
        self.opens = np.maximum([float(site.opens) for site in sites], first + self.outward)
        np.fill_diagonal(self.ways, np.inf)

    def clashing(self) -> FleetBound:
        """Orders of which no two can follow each other on one vehicle: a clique, found greedily."""
        too_heavy = self.demand[:, None] + self.demand > self.capacity + _SLACK
        ways = np.where(too_heavy, self.homeward[:, None] + self.outward, self.ways)
        follows = (self.opens + self.service)[:, None] + ways <= self.closes + _SLACK
        clash = ~(follows | follows.T)
        np.fill_diagonal(clash, False)
        degrees = clash.sum(axis=1)
        size = max(_clique(clash, degrees, seed) for seed in np.argsort(-degrees)[:_MOST_SEEDS])
        return FleetBound(size, f"of {size:,} orders, no two can be served by one vehicle")

    def busiest(self) -> FleetBound:
        """The period whose stops need most vehicles."""
        onward = self.ways.min(axis=1)
        best = FleetBound(0)
        for start in _some(self.opens):
            for end in _some(self.closes):
                inside = (self.opens >= start) & (self.closes <= end)
                count = int(inside.sum())
                if count <= max(1, best.vehicles) or end < start:
                    continue
                if (vehicles := self._needed(inside, onward, end - start)) > best.vehicles:
                    period = self.speech.span(start, end)
                    reason = f"fewer lack the time for the {count:,} stops within {period}"
                    best = FleetBound(vehicles, reason)
        return best

    def _needed(self, inside: NDArray[np.bool_], onward: Floats, length: float) -> int:
        """Each stop but a vehicle's last takes its service and the way to its nearest neighbour.

        Each tour beyond a vehicle's first adds a detour by the plant. All that must fit the period.
        """
        steps = np.sort((self.service + onward)[inside])
        if not np.isfinite(steps).all():
            return 0
        by_plant = (self.homeward - onward)[inside].min() + self.outward[inside].min()
        detour = max(0.0, by_plant) if np.isfinite(by_plant) else 0.0
        tours = math.ceil(self.demand[inside].sum() / (self.capacity or np.inf) - _SLACK)
        vehicles = np.arange(1, len(steps) + 1)
        work = np.concatenate(([0.0], steps.cumsum()[:-1]))[::-1]
        work += detour * np.maximum(0, tours - vehicles)
        return int(
            vehicles[work <= vehicles * length + len(steps) * _SLACK].min(initial=len(steps))
        )


def _clique(adjacent: NDArray[np.bool_], degrees: NDArray[np.int64], seed: int) -> int:
    size = 1
    candidates = adjacent[seed]
    while candidates.any():
        candidates = candidates & adjacent[np.where(candidates, degrees, -1).argmax()]
        size += 1
    return size


def _some(times: Floats) -> list[float]:
    """The different finite ones, thinned out evenly."""
    distinct = np.unique(times[np.isfinite(times)])
    picks = np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_ENDS)).round().astype(int)
    return [float(time) for time in distinct[picks]]
