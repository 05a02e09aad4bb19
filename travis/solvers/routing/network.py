"""What routing needs to know, what a route costs, and the flat form of routes in kernels."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel

Route = tuple[int, ...]
Routes = tuple[Route, ...]


class Network(NamedTuple):
    """Sites, vehicles and costs. Site 0 is the depot.

    A leg of length d with load y costs d × (distance_cost + load_cost × y). Distances may be
    asymmetric and break the triangle inequality. Loads are compared as they are, so scale decimals
    to whole numbers. A route's duration is its length and its service times; only the search by
    strings heeds `longest`.
    """

    distance: np.ndarray  # (n + 1, n + 1), zero on the diagonal
    quantity: np.ndarray  # (n + 1,), 0 for the depot
    capacity: float
    vehicles: int  # the most routes allowed
    distance_cost: float
    load_cost: float
    vehicle_cost: float  # per route
    service: np.ndarray  # (n + 1,), 0 for the depot
    longest: float  # the limit on a route's duration; infinite if there is none

    @classmethod
    def of(
        cls,
        distance: np.ndarray,
        quantity: Sequence[float] | np.ndarray,
        capacity: float,
        vehicles: int | None = None,
        costs: tuple[float, float, float] = (1, 0, 0),
    ) -> "Network":
        """Build one with the types that the kernels are compiled for.

        A float64 matrix is shared, not copied.
        """
        amounts = np.array(quantity, dtype=np.float64)
        amounts[0] = 0
        distance_cost, load_cost, vehicle_cost = map(float, costs)
        return cls(
            distance=np.require(distance, np.float64, ("C", "W")),
            quantity=amounts,
            capacity=float(capacity),
            vehicles=len(amounts) if vehicles is None else int(vehicles),
            distance_cost=distance_cost,
            load_cost=load_cost,
            vehicle_cost=vehicle_cost,
            service=np.zeros_like(amounts),
            longest=math.inf,
        )

    def by_distance(self) -> "Network":
        """The same network, in which a route costs its length."""
        return self._replace(distance_cost=1.0, load_cost=0.0, vehicle_cost=0.0)


@inner_kernel(inline="source")
def priced(network: Network, length: float, haul: float) -> float:
    """The cost of driving, without the vehicle's. `haul` is load × distance, summed over legs."""
    return network.distance_cost * length + network.load_cost * haul


def route_cost(network: Network, route: Sequence[int]) -> float:
    """What a route costs with its vehicle. An empty one is free."""
    if not len(route):
        return 0.0
    length = 0.0
    haul = 0.0
    for i, j in pairwise((0, *route, 0)):
        length += network.distance.item(i, j)
        haul += length * network.quantity.item(j)
    return priced(network, length, haul) + network.vehicle_cost


def cost(network: Network, routes: Iterable[Sequence[int]]) -> float:
    return sum((route_cost(network, route) for route in routes), 0.0)


def fits(network: Network, routes: Sequence[Sequence[int]]) -> bool:
    """Whether no route is overloaded and there are vehicles enough."""
    loads = [sum(network.quantity.item(i) for i in route) for route in routes if len(route)]
    return len(loads) <= network.vehicles and max(loads, default=0) <= network.capacity


def flatten(routes: Iterable[Sequence[int]], spare: int = 0) -> np.ndarray:
    """One array that starts at the depot and returns to it after each route: 0 3 10 0 8 0.

    It ends with `spare` empty routes.
    """
    sites = [0]
    for route in filter(len, routes):
        sites.extend(route)
        sites.append(0)
    sites += [0] * spare
    return np.array(sites, dtype=np.int64)


def unflatten(flat: np.ndarray) -> Routes:
    """The inverse of `flatten`. Empty routes are dropped, so an array may be padded with zeros."""
    sites = flat.tolist()
    depots = np.flatnonzero(flat == 0)
    filled = np.flatnonzero(np.diff(depots) > 1)
    spans = zip(depots[filled].tolist(), depots[filled + 1].tolist(), strict=True)
    return tuple(tuple(sites[start + 1 : end]) for start, end in spans)
