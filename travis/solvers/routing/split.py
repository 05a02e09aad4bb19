"""Cutting a giant tour into routes. No customer may need more than a vehicle holds."""

from collections.abc import Sequence

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.routing.network import Network, Route, Routes, priced


def fill(network: Network, tour: Sequence[int] | np.ndarray) -> Routes:
    """Start a new route whenever the next customer does not fit.

    No split of the tour has fewer routes.
    """
    routes: list[list[int]] = []
    load = 0.0
    for customer in map(int, tour):
        quantity = network.quantity.item(customer)
        load += quantity
        if not routes or load > network.capacity:
            routes.append([])
            load = quantity
        routes[-1].append(customer)
    return tuple(map(tuple, routes))


def split(network: Network, tour: Sequence[int] | np.ndarray) -> Routes:
    """The cheapest routes that keep the tour's order: a shortest path, after Beasley and Prins.

    If no split stays within the network's vehicles, the result has more routes, as few as can be:
    ask `fits`.
    """
    order = np.array(tour, dtype=np.int64)
    cheapest = _nobody_served(order)
    cuts = np.zeros(len(order) + 1, dtype=np.int64)
    extend(network, order, cheapest, cheapest, cuts)
    routes = _follow(order, [cuts] * len(order))
    if len(routes) <= network.vehicles:
        return routes
    return _split_within(network, order, max(network.vehicles, len(fill(network, order))))


def _split_within(network: Network, order: np.ndarray, most_routes: int) -> Routes:
    """Bellman's rounds: after the k-th, the cheapest splits into at most k routes are known."""
    cheapest = _nobody_served(order)
    cuts = np.zeros(len(order) + 1, dtype=np.int64)
    layers = []
    for _ in range(most_routes):
        extend(network, order, cheapest.copy(), cheapest, cuts)
        layers.append(cuts.copy())
    return _follow(order, layers)


def _nobody_served(order: np.ndarray) -> np.ndarray:
    """The cost of serving the first k customers with no route at all."""
    cheapest = np.full(len(order) + 1, np.inf)
    cheapest[0] = 0
    return cheapest


def _follow(order: np.ndarray, layers: list[np.ndarray]) -> Routes:
    """The routes, read backwards from the cuts: the last route from the last layer, and so on."""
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
    """Add one route to the splits in `before`, and keep in `after` what is cheaper.

    With one array for both, it adds any number of routes.

    before, after  (m + 1,) the cost of serving the first k customers of the tour
    cuts           (m + 1,) where the last route of that split begins
    """
    distance = network.distance
    quantity = network.quantity
    for begin in range(len(tour)):
        here = 0
        load = 0.0
        length = 0.0
        haul = 0.0
        for end in range(begin, len(tour)):
            customer = tour[end]
            load += quantity[customer]
            if load > network.capacity and end > begin:
                break
            length += distance[here, customer]
            haul += length * quantity[customer]
            here = customer
            driving = priced(network, length + distance[here, 0], haul)
            total = before[begin] + driving + network.vehicle_cost
            if total < after[end + 1]:
                after[end + 1] = total
                cuts[end + 1] = begin
