"""What routing needs to know, what a route costs, and the flat form in which kernels hold routes."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

Route = tuple[int, ...]
Routes = tuple[Route, ...]


class Network(NamedTuple):
    """Site 0 is the depot. A leg of length d with load y costs d × (distance_cost + load_cost × y).

    distance  (n + 1, n + 1), zero on the diagonal; it may be asymmetric and break the triangle inequality
    quantity  (n + 1,), 0 for the depot; loads are compared as they are, so scale decimals to whole numbers
    vehicles  the most routes allowed
    """

    distance: np.ndarray
    quantity: np.ndarray
    capacity: float
    vehicles: int
    distance_cost: float
    load_cost: float
    vehicle_cost: float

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
        fleet = len(amounts) if vehicles is None else int(vehicles)
        matrix = np.require(distance, np.float64, ("C", "W"))
        return cls(
            matrix,
            amounts,
            float(capacity),
            fleet,
            float(costs[0]),
            float(costs[1]),
            float(costs[2]),
        )


def route_cost(network: Network, route: Sequence[int]) -> float:
    """An empty route is free."""
    length = carried = 0.0
    for i, j in pairwise((0, *route, 0)):
        length += network.distance.item(i, j)
        carried += length * network.quantity.item(j)
    return (
        network.distance_cost * length + network.load_cost * carried + network.vehicle_cost
        if len(route)
        else 0.0
    )


def cost(network: Network, routes: Iterable[Sequence[int]]) -> float:
    return sum((route_cost(network, route) for route in routes), 0.0)


def fits(network: Network, routes: Sequence[Sequence[int]]) -> bool:
    """Whether no route is overloaded and there are vehicles enough."""
    loads = [sum(network.quantity.item(i) for i in route) for route in routes if len(route)]
    return len(loads) <= network.vehicles and max(loads, default=0) <= network.capacity


def flatten(routes: Iterable[Sequence[int]]) -> np.ndarray:
    """One array that starts at the depot and returns to it after each route: 0 3 10 0 8 0."""
    return np.array(
        [0, *(i for route in routes if len(route) for i in (*route, 0))], dtype=np.int64
    )


def unflatten(flat: np.ndarray) -> Routes:
    """The inverse of `flatten`. Empty routes are dropped, so an array may be padded with zeros."""
    sites = flat.tolist()
    depots = np.flatnonzero(flat == 0)
    gaps = np.flatnonzero(np.diff(depots) > 1)
    return tuple(
        tuple(sites[a + 1 : b])
        for a, b in zip(depots[gaps].tolist(), depots[gaps + 1].tolist(), strict=True)
    )
