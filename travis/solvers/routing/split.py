"""Cutting a giant tour into routes. No customer may need more than a vehicle holds."""

from collections.abc import Sequence

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.routing.network import Network, Route, Routes


def fill(network: Network, tour: Sequence[int] | np.ndarray) -> Routes:
    """Start a new route whenever the next customer does not fit.

    No split of the tour has fewer routes.
    """
    routes: list[list[int]] = []
    load = 0.0
    for customer in map(int, tour):
        load += (quantity := network.quantity.item(customer))
        if not routes or load > network.capacity:
            routes.append([])
            load = quantity
        routes[-1].append(customer)
    return tuple(map(tuple, routes))


def split(network: Network, tour: Sequence[int] | np.ndarray) -> Routes:
    """The cheapest routes that keep the tour's order (Beasley; Prins), as a shortest path over the
    cuts.

    If no split stays within the network's vehicles, the result has more routes, as few as can be:
    ask `fits`.
    """
    order = np.array(tour, dtype=np.int64)
    cheapest = np.full(len(order) + 1, np.inf)
    cheapest[0] = 0
    cuts = np.zeros(len(order) + 1, dtype=np.int64)
    extend(network, order, cheapest, cheapest, cuts)
    routes = _follow(order, [cuts] * len(order))
    if len(routes) <= network.vehicles:
        return routes
    cheapest[1:] = np.inf
    layers: list[np.ndarray] = []
    for _ in range(max(network.vehicles, len(fill(network, order)))):
        layers.append(cuts := layers[-1].copy() if layers else np.zeros_like(cuts))
        extend(network, order, cheapest.copy(), cheapest, cuts)
    return _follow(order, layers)


def _follow(order: np.ndarray, layers: list[np.ndarray]) -> Routes:
    routes: list[Route] = []
    end = len(order)
    customers = order.tolist()
    while end:
        begin = int(layers.pop()[end])
        routes.append(tuple(customers[begin:end]))
        end = begin
    return tuple(reversed(routes))


@kernel
def extend(
    network: Network, tour: np.ndarray, before: np.ndarray, after: np.ndarray, cuts: np.ndarray
) -> None:
    """Add one route to the splits in `before`, and keep in `after` what is cheaper. One array for
    both adds any number.

    before, after  (m + 1,) the cost of serving the first k customers of the tour
    cuts           (m + 1,) where the last route of that split begins
    """
    distance = network.distance
    quantity = network.quantity
    for begin in range(len(tour)):
        here = 0
        load = 0.0
        length = 0.0
        carried = 0.0
        for end in range(begin, len(tour)):
            customer = tour[end]
            load += quantity[customer]
            if load > network.capacity and end > begin:
                break
            length += distance[here, customer]
            carried += length * quantity[customer]
            here = customer
            driving = (
                network.distance_cost * (length + distance[here, 0]) + network.load_cost * carried
            )
            total = before[begin] + driving + network.vehicle_cost
            if total < after[end + 1]:
                after[end + 1] = total
                cuts[end + 1] = begin
