"""What the limit on a route's duration rules out, whatever the plan."""

from typing import NamedTuple

import numpy as np

from travis.core.numbers import INF, TOLERANCE, pretty
from travis.problems.loading.instance import Instance
from travis.solvers.kit.distances import distance_matrix
from travis.solvers.loading.data import service_times

_ROUNDING = 1e-12  # of a sum of floats, as a share of it


class Reach(NamedTuple):
    """The least times by site. Without the triangle inequality, they may lead past others."""

    arrival: np.ndarray  # from the depot until the site is reached
    rest: np.ndarray  # from then until the vehicle is back, with the site's own service
    limit: float  # no route that passes the checker takes longer

    @classmethod
    def of(cls, instance: Instance) -> "Reach":
        service = service_times(instance)
        legs = distance_matrix(instance.geometry) + service[:, None]
        limit = float(instance.route_duration + TOLERANCE) * (1 + _ROUNDING)
        return cls(_shortest_paths(legs), _shortest_paths(legs.T), limit)


def out_of_reach(instance: Instance) -> str:
    """A proof in words that the limit allows no plan, if a single customer shows it."""
    limit = instance.route_duration
    if limit == INF or all(
        instance.distance(0, i) + instance.sites[i].service + instance.distance(i, 0) <= limit
        for i in instance.customers
    ):
        return ""
    reach = Reach.of(instance)
    trips = reach.arrival + reach.rest
    farthest = int(trips.argmax())
    if trips[farthest] <= reach.limit:
        return ""
    if trips[farthest] == np.inf:
        return f"no roads lead to customer {farthest} and back"
    return (
        f"a route to customer {farthest} takes at least {pretty(float(trips[farthest]))}, but the"
        f" limit is {pretty(limit)}"
    )


def _shortest_paths(legs: np.ndarray) -> np.ndarray:
    """From site 0, by Dijkstra's method on a full matrix."""
    least = np.full(len(legs), np.inf)
    least[0] = 0.0
    settled = np.zeros(len(legs), bool)
    for _ in legs:
        site = int(np.where(settled, np.inf, least).argmin())
        settled[site] = True
        np.minimum(least, least[site] + legs[site], out=least)
    return least
