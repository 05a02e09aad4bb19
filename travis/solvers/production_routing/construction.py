"""Simple ways to route given deliveries, and the plan that delivers everything just in time."""

from collections.abc import Iterable, Sequence

import numpy as np

from travis.problems.production_routing.instance import Instance
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.solution import Solution, routing_problem
from travis.solvers.routing.network import Network, Routes, fits
from travis.solvers.routing.split import fill
from travis.solvers.routing.tours import sweep_tour


def coordinates(instance: Instance) -> np.ndarray:
    """(n + 1, 2) for a sweep."""
    return np.array(instance.geometry.points, dtype=np.float64)


def nonempty(routes: Iterable[Iterable[int]]) -> Routes:
    return tuple(route for route in map(tuple, routes) if route)


def inserted(routes: Routes, customer: int, number: int, place: int) -> Routes:
    """The routes with the customer at this place of the route with this number."""
    route = routes[number]
    return (*routes[:number], (*route[:place], customer, *route[place:]), *routes[number + 1 :])


def cheapest_insertion(network: Network, routes: Routes, customer: int) -> Routes | None:
    """The routes with the customer at the cheapest place that has room for it, if there is one."""
    if len(routes) < network.vehicles:
        routes = (*routes, ())
    distance = network.distance[customer]
    room = network.capacity - network.quantity[customer]
    candidates = []
    for number, route in enumerate(routes):
        path = np.array((0, *route, 0))
        if network.quantity[path].sum() <= room:
            before = path[:-1]
            after = path[1:]
            detours = distance[before] + distance[after] - network.distance[before, after]
            place = int(detours.argmin())
            candidates.append((detours.item(place), number, place))
    if not candidates:
        return None
    _, number, place = min(candidates)
    return nonempty(inserted(routes, customer, number, place))


def sweep_routes(
    data: ProblemData, points: np.ndarray, quantity: np.ndarray
) -> list[Routes | None]:
    """Each period's deliveries packed in the order of a sweep; None where they do not fit."""
    return [
        _pack(routing_problem(data, sizes), sweep_tour(points, np.flatnonzero(sizes)))
        for sizes in quantity.T
    ]


def just_in_time(data: ProblemData, instance: Instance) -> Solution | None:
    """Everything is made and delivered in the period in which it is needed, if that is possible."""
    quantity = data.net_demand
    swept = sweep_routes(data, coordinates(instance), quantity)
    routes = [driven for driven in swept if driven is not None]
    if len(routes) < data.periods:
        return None
    solution = Solution.of(data, range(data.first_production, data.periods), quantity, routes)
    return solution if solution.production else None


def _pack(network: Network, tour: Sequence[int]) -> Routes | None:
    """Routes within the fleet: the tour cut as it comes, or packed by first fit decreasing."""
    routes = fill(network, tour)
    if fits(network, routes):
        return routes
    loads = np.zeros(network.vehicles)
    vehicle_of = {}
    for customer in sorted(tour, key=lambda i: -network.quantity[i]):
        vehicle = int(np.argmax(loads + network.quantity[customer] <= network.capacity))
        loads[vehicle] += network.quantity[customer]
        vehicle_of[customer] = vehicle
    routes = nonempty([i for i in tour if vehicle_of[i] == k] for k in range(network.vehicles))
    return routes if fits(network, routes) else None
