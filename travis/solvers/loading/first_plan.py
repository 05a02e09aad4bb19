"""A plan that needs no distance matrix, so that a large instance has decent routes at once.

The customers are ordered along a Hilbert curve, after Platzman and Bartholdi's spacefilling-curve
heuristic, and that tour is split at the least cost.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from travis.core.numbers import Number
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan, Route
from travis.solvers.loading.data import longest, points, service_times

_CURVE_BITS = 20  # the curve runs through a grid of 2²⁰ × 2²⁰ cells
_NO_ROAD = 1e18  # a finite length, since ∞ × 0 has no value
_MOST_STOPS = 1000
"""No longer route is tried, which keeps the split linear in the number of customers."""


class _TourSums(NamedTuple):
    """What prices any stretch of a tour as a route, by position in the tour."""

    along: np.ndarray  # the distance from the tour's first customer
    offset: np.ndarray  # a route that begins at b reaches position k after offset[b] + along[k]
    home: np.ndarray  # the distance to the depot
    no_road: np.ndarray  # whether the leg that leads here is missing
    load: np.ndarray  # the demand before this position; one entry more
    haul: np.ndarray  # Σ demand × along, likewise


def curve_plan(instance: Instance) -> Plan:
    """Routes within the capacity for one or more customers.

    They may need a missing road, and a customer's own route may be too long.
    """
    places = _landmark_distances(instance) if instance.matrix else points(instance)
    tour = (1 + np.argsort(_hilbert_ranks(places[1:]), kind="stable")).tolist()
    return Plan(_routes(tour, _cheapest_cuts(instance, tour)))


def _landmark_distances(instance: Instance) -> np.ndarray:
    """Positions for sites that may have none: their distances from two sites on the map's edge."""

    def row(site: int) -> np.ndarray:
        lengths = np.array(instance.matrix[site], float)
        return np.where(np.isfinite(lengths), lengths, 0.0)

    first = row(int(row(0).argmax()))
    opposite = row(int(first.argmax()))
    beside = row(int(np.minimum(first, opposite).argmax()))
    return np.column_stack((first, beside))


def _hilbert_ranks(places: np.ndarray) -> np.ndarray:
    """How far along the curve each place lies.

    Each level picks a quadrant, and turns it upright.
    """
    last_cell = 2**_CURVE_BITS - 1
    side = np.ptp(places, axis=0).max() or 1.0
    x, y = ((places - places.min(axis=0)) / side * last_cell).astype(np.int64).T
    ranks = np.zeros(len(places), np.int64)
    for level in reversed(range(_CURVE_BITS)):
        right = x >> level & 1
        upper = y >> level & 1
        ranks = 4 * ranks + (3 * right ^ upper)
        mirrored = (right > upper) * last_cell
        x, y = np.where(upper, (x, y), (y ^ mirrored, x ^ mirrored))
    return ranks


def _tour_sums(instance: Instance, tour: list[int], loads: list[Number]) -> _TourSums:
    out = np.array([instance.distance(0, i) for i in tour], float)
    home = np.array([instance.distance(i, 0) for i in tour], float)
    legs = np.array([0, *(instance.distance(i, j) for i, j in pairwise(tour))], float)
    no_road = np.isinf(legs)
    along = np.where(no_road, 0.0, legs).cumsum()
    load = np.array(loads, float)
    return _TourSums(
        along=along,
        offset=np.minimum(out, _NO_ROAD) - along,
        home=np.minimum(home, _NO_ROAD),
        no_road=no_road,
        load=load,
        haul=np.append(0.0, (np.diff(load) * along).cumsum()),
    )


def _cheapest_cuts(instance: Instance, tour: list[int]) -> list[int]:
    """For each k, where the last route begins in the cheapest split of the first k customers.

    It is the shortest path of `routing.split`, from the tour's own legs alone.
    """
    exact_loads = list(accumulate((instance.sites[i].demand for i in tour), initial=0))
    along, offset, home, no_road, loads, hauled = _tour_sums(instance, tour, exact_loads)
    per_length = float(instance.costs.distance)
    per_haul = float(instance.costs.load)
    limit = longest(instance)
    served = np.append(0.0, service_times(instance)[tour].cumsum())
    cheapest = np.zeros(len(tour) + 1)
    cuts = [0] * (len(tour) + 1)
    earliest = 0
    for end in range(1, len(tour) + 1):
        earliest = end - 1 if no_road[end - 1] else max(earliest, end - _MOST_STOPS)
        while exact_loads[end] - exact_loads[earliest] > instance.capacity:
            earliest += 1
        begins = slice(earliest, end)
        length = offset[begins] + along[end - 1] + home[end - 1]
        haul = offset[begins] * (loads[end] - loads[begins]) + hauled[end] - hauled[begins]
        totals = cheapest[begins] + per_length * length + per_haul * haul
        if limit < np.inf:
            too_long = length + served[end] - served[begins] > limit
            totals[:-1][too_long[:-1]] = np.inf
        best = int(totals.argmin())
        cheapest[end] = totals[best] + float(instance.costs.vehicle)
        cuts[end] = earliest + best
    return cuts


def _routes(tour: list[int], cuts: list[int]) -> tuple[Route, ...]:
    routes = []
    end = len(tour)
    while end:
        routes.append(tuple(tour[cuts[end] : end]))
        end = cuts[end]
    return tuple(reversed(routes))
