"""Who can be served at all, when, and with whom: the preprocessing of thesis section 4.2.1.

The thesis reasons with direct travel times, which needs the triangle inequality. Shortest paths
need nothing. Every comparison forgives `EPS`, so that rounding never rules out a plan.
"""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.solvers.perishable.model.problem_data import EPS, ProblemData

_MOST_FOR_PATHS = 250  # customers; shortest paths take cubic time


class Reach(NamedTuple):
    """Limits that hold under every model, by site and in the units of `ProblemData`."""

    shortest: np.ndarray  # no way from i to j takes less travel
    earliest: np.ndarray  # no delivery starts sooner
    latest: np.ndarray  # nor later
    servable: np.ndarray  # false for the plant, and for whom no plan serves


def reach_of(instance: Instance, data: ProblemData) -> Reach:
    sites = data.sites
    plant = sites[0]
    shortest = _shortest_paths(instance, data.travel)
    outward = shortest[0]
    homeward = shortest[:, 0]
    connected = np.isfinite(outward + homeward)

    first_departure = np.maximum(plant.opens, sites["production"])
    earliest = np.maximum(sites["opens"], first_departure + outward)
    home_in_time = plant.closes - sites["service"] - np.where(connected, homeward, 0)
    latest = np.minimum(home_in_time, sites["closes"])

    in_time = earliest <= latest + EPS
    fresh = outward <= data.lifespan + EPS
    fits = sites["load"] <= data.vehicles["capacity"].max() + EPS
    servable = connected & in_time & fresh & fits
    servable[0] = False
    return Reach(shortest, earliest, latest, servable)


def mutexes(data: ProblemData, reach: Reach) -> np.ndarray:
    """(4.2) as a matrix: servable pairs of whom one vehicle can serve neither after the other."""
    leaves = reach.earliest + data.sites["service"]
    too_late = leaves[:, None] + reach.shortest > reach.latest + EPS
    pairs = too_late & too_late.T & reach.servable & reach.servable[:, None]
    np.fill_diagonal(pairs, False)
    return pairs


def _shortest_paths(instance: Instance, travel: np.ndarray) -> np.ndarray:
    """By Floyd and Warshall. Where that would take too long, 0 is the lower limit."""
    if instance.geometry.is_metric:
        return travel
    if instance.n > _MOST_FOR_PATHS:
        return np.zeros_like(travel)
    shortest = travel.copy()
    for via in range(len(shortest)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    return shortest
