"""Making overloaded routes fit, as in steps 1 to 4 of the improvement method of Tang, Zhang and
Pan.
"""

import numpy as np

from travis.solvers.routing.network import Network, flatten
from travis.solvers.routing.split import split


def repair(network: Network, flat: np.ndarray) -> tuple[np.ndarray, tuple[int, ...]]:
    """Flat routes that fit, and the customers that had to move.

    An overloaded route sheds its dearest customers. Each goes where it costs least and fits; the
    rest are split into new routes.
    """
    removed: list[int] = []
    over = np.flatnonzero(_loads(network, flat) > network.capacity)
    for r in over.tolist():
        begin, end = np.flatnonzero(flat == 0)[r : r + 2]
        route = flat[begin : end + 1]
        while network.quantity[route].sum() > network.capacity:
            k = 1 + int(removal_gains(network, route).argmax())
            removed.append(int(route[k]))
            route = np.delete(route, k)
        flat = np.concatenate((flat[:begin], route, flat[end + 1 :]))
    unplaced = []
    for customer in removed:
        prices = insertion_prices(network, flat, customer)
        if prices[k := int(prices.argmin())] < np.inf:
            flat = np.insert(flat, k + 1, customer)
        else:
            unplaced.append(customer)
    if unplaced:
        flat = np.concatenate((flat, flatten(split(network, unplaced))[1:]))
    return flat, tuple(removed)


def insertion_prices(network: Network, flat: np.ndarray, customer: int) -> np.ndarray:
    """What the customer would add on each leg; infinite where the vehicle has no room."""
    leg, reach, aboard, load = _profile(network, flat)
    there = network.distance[flat[:-1], customer]
    quantity = network.quantity[customer]
    detour = there + network.distance[customer, flat[1:]] - leg
    prices = network.distance_cost * detour + network.load_cost * (
        detour * aboard + quantity * (reach + there)
    )
    return np.where(load + quantity <= network.capacity, prices, np.inf)


def removal_gains(network: Network, route: np.ndarray) -> np.ndarray:
    """What each customer adds to a route that begins and ends with the depot."""
    leg, reach, aboard, _ = _profile(network, route)
    detour = leg[:-1] + leg[1:] - network.distance[route[:-2], route[2:]]
    hauled = detour * aboard[1:] + network.quantity[route[1:-1]] * reach[1:]
    gains: np.ndarray = network.distance_cost * detour + network.load_cost * hauled
    return gains


def _loads(network: Network, flat: np.ndarray) -> np.ndarray:
    return np.diff(np.cumsum(network.quantity[flat])[flat == 0])


def _profile(
    network: Network, flat: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each leg: its length, the distance before it, the load on it, and its route's whole load."""
    leg = network.distance[flat[:-1], flat[1:]]
    delivered = np.cumsum(network.quantity[flat])
    driven = np.cumsum(leg) - leg
    depots = np.flatnonzero(flat == 0)
    route = np.cumsum(flat[:-1] == 0) - 1
    begin = depots[route]
    end = depots[route + 1]
    return (
        leg,
        driven - driven[begin],
        delivered[end] - delivered[:-1],
        delivered[end] - delivered[begin],
    )
