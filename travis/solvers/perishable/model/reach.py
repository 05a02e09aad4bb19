"""Who can be served at all, when, and with whom: the preprocessing of thesis section 4.2.1.

The thesis reasons with direct travel times, which needs the triangle inequality. Shortest paths
need nothing.
"""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.solvers.perishable.data import Data

SLACK = 1e-7
"""What a comparison forgives, so that rounding never rules out a plan."""

_MOST_FOR_PATHS = 250


class Reach(NamedTuple):
    """In the units of `Data`.

    No delivery to i starts outside [earliest[i], latest[i]], under any model.
    """

    shortest: np.ndarray  # no way from i to j takes less travel
    earliest: np.ndarray
    latest: np.ndarray
    servable: np.ndarray


def reach_of(instance: Instance, data: Data) -> Reach:
    shortest = _shortest(instance, data.travel)
    outward = shortest[0]
    homeward = shortest[:, 0]
    connected = np.isfinite(outward + homeward)
    earliest = np.maximum(data.opens, np.maximum(data.opens[0], data.production) + outward)
    latest = data.closes[0] - data.service - np.where(connected, homeward, 0)
    if not data.soft_windows:
        latest = np.minimum(latest, data.closes)
    servable = connected & (earliest <= latest + SLACK) & (outward <= data.lifespan + SLACK)
    servable &= data.load <= data.capacity.max() + SLACK
    servable[0] = False
    return Reach(shortest, earliest, latest, servable)


def mutexes(data: Data, reach: Reach) -> np.ndarray:
    """(4.2) as a matrix: servable customers of whom one vehicle can serve neither after the other."""
    too_late = (reach.earliest + data.service)[:, None] + reach.shortest > reach.latest + SLACK
    pairs = too_late & too_late.T & reach.servable & reach.servable[:, None]
    np.fill_diagonal(pairs, False)
    return pairs


def _shortest(instance: Instance, travel: np.ndarray) -> np.ndarray:
    if instance.geometry.is_metric:
        return travel
    if instance.n > _MOST_FOR_PATHS:
        return np.zeros_like(travel)
    shortest = travel.copy()
    for via in range(len(shortest)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    return shortest
