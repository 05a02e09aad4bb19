"""An instance as these heuristics read it: one record per site, and no infinities."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from travis.solvers.kernel import records
from travis.solvers.perishable.data import Data

NEVER = 1e20
"""Later than any time in an instance."""

NO_ROAD = 1e30
"""The travel time of a missing road: too long even for a plant that never closes."""

EPS = 1e-8
"""What a comparison forgives, for unrounded distances. The checker forgives more."""

SLICE = 2_000_000
"""Work between two steps, in stops visited: some 20 ms."""

# numba compiles a kernel again for each constant that it is called with, unless the constant is
# cast.
as_int = cast(Callable[[int], int], np.int64)
as_bool = cast(Callable[[bool], bool], np.bool_)


class Sites(NamedTuple):
    """`site[i]` has value, load, production, opens, closes and service, in the units of `Data`."""

    site: np.ndarray
    travel: np.ndarray
    lifespan: float
    travel_weight: float
    fleet_cost: float  # of vehicle 1
    time_scale: float


def sites_of(data: Data) -> Sites:
    """Takes over the travel matrix of `data`."""
    names = ("value", "load", "production", "opens", "closes", "service")
    site = records(len(data.value), **dict.fromkeys(names, np.float64))
    for name in names:
        site[name] = np.minimum(getattr(data, name), NEVER)
    travel = np.minimum(data.travel, NO_ROAD, out=data.travel)
    lifespan = min(data.lifespan, NEVER)
    return Sites(
        site, travel, lifespan, data.travel_weight, float(data.fleet_cost[0]), data.time_scale
    )


def ranked(keys: np.ndarray) -> np.ndarray:
    """The customers by non-decreasing key, and by number among equals. `keys[0]` is the plant's."""
    return np.argsort(keys[1:], kind="stable") + 1


def width_over_squared_demand(sites: Sites) -> np.ndarray:
    """(b − a) / p²: small for the customers that are worth most and hardest to place later."""
    site = sites.site
    squares = site["value"] ** 2
    return np.divide(
        site["closes"] - site["opens"], squares, out=np.full(len(site), np.inf), where=squares > 0
    )
