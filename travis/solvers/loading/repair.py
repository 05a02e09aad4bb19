"""Making overloaded routes fit: steps 1 to 4 of the improvement method of Tang, Zhang and Pan."""

from typing import NamedTuple

import numpy as np

from travis.solvers.routing.network import Network, flatten
from travis.solvers.routing.split import split


class _Legs(NamedTuple):
    """The legs of flat routes, as parallel arrays."""

    length: np.ndarray
    driven: np.ndarray  # the distance from the depot to its start
    aboard: np.ndarray  # the load on it
    route_load: np.ndarray  # the load with which its route set out


def repair(network: Network, flat: np.ndarray) -> tuple[np.ndarray, tuple[int, ...]]:
    """Flat routes that fit, and the customers that had to move.

    An overloaded route sheds its dearest customers. Each goes where it costs least and fits; the
    rest are split into new routes.
    """
    flat, removed = _shed_overloads(network, flat)
    unplaced = []
    for customer in removed:
        prices = insertion_prices(network, flat, customer)
        cheapest = int(prices.argmin())
        if prices[cheapest] < np.inf:
            flat = np.insert(flat, cheapest + 1, customer)
        else:
            unplaced.append(customer)
    if unplaced:
        flat = np.concatenate((flat, flatten(split(network, unplaced))[1:]))
    return flat, tuple(removed)


def insertion_prices(network: Network, flat: np.ndarray, customer: int) -> np.ndarray:
    """What the customer would add on each leg; infinite where the vehicle has no room."""
    legs = _legs(network, flat)
    there = network.distance[flat[:-1], customer]
    quantity = network.quantity[customer]
    detour = there + network.distance[customer, flat[1:]] - legs.length
    haul = detour * legs.aboard + quantity * (legs.driven + there)
    prices = network.distance_cost * detour + network.load_cost * haul
    return np.where(legs.route_load + quantity <= network.capacity, prices, np.inf)


def removal_gains(network: Network, route: np.ndarray) -> np.ndarray:
    """What each customer adds to a route that begins and ends with the depot."""
    legs = _legs(network, route)
    detour = legs.length[:-1] + legs.length[1:] - network.distance[route[:-2], route[2:]]
    haul = detour * legs.aboard[1:] + network.quantity[route[1:-1]] * legs.driven[1:]
    return network.distance_cost * detour + network.load_cost * haul


def _shed_overloads(network: Network, flat: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """The routes without the dearest customers of each overloaded one, and those customers."""
    removed = []
    loads = np.diff(np.cumsum(network.quantity[flat])[flat == 0])
    for r in np.flatnonzero(loads > network.capacity).tolist():
        begin, end = np.flatnonzero(flat == 0)[r : r + 2]
        route = flat[begin : end + 1]
        while network.quantity[route].sum() > network.capacity:
            dearest = 1 + int(removal_gains(network, route).argmax())
            removed.append(int(route[dearest]))
            route = np.delete(route, dearest)
        flat = np.concatenate((flat[:begin], route, flat[end + 1 :]))
    return flat, removed


def _legs(network: Network, flat: np.ndarray) -> _Legs:
    length = network.distance[flat[:-1], flat[1:]]
    delivered = np.cumsum(network.quantity[flat])
    driven = np.cumsum(length) - length
    depots = np.flatnonzero(flat == 0)
    route = np.cumsum(flat[:-1] == 0) - 1
    begin = depots[route]
    end = depots[route + 1]
    return _Legs(
        length=length,
        driven=driven - driven[begin],
        aboard=delivered[end] - delivered[:-1],
        route_load=delivered[end] - delivered[begin],
    )
