"""A customer's cheapest insertion into each route of a period.

A busy period is searched only beside the customer's neighbours, as in the granular search of Toth
and Vigo (2003).
"""

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    SiteNumber,
    detour,
    first_route,
)

_BUSY_VISITS = 70  # a period with more is busy
_FEW_ROUTES = 24  # up to this fleet, the start of every route is tried even in a busy period
_NEIGHBOURS_TRIED = 16  # of those that are visited in the period


class Position(Struct):
    """The cheapest place found in one route."""

    route: int  # its node
    previous: int  # the stop before the place
    detour: float  # the added travel cost


@inner_kernel
def find_positions(
    data: ProblemData,
    solution: LinkedSolution,
    neighbours: np.ndarray,
    positions: Structs[Position],
    i: int,
    t: int,
) -> int:
    """List customer i's positions in period t, one in an empty route included. Returns how many."""
    first = first_route(data.periods, solution.fleet, t)
    busy = solution.nodes[t].visits > _BUSY_VISITS
    only_empty = busy and solution.fleet > _FEW_ROUTES
    has_empty = False
    count = 0
    for route in range(first, first + solution.fleet):
        first_stop = solution.nodes[route].first_stop
        if (only_empty and first_stop) or (has_empty and not first_stop):
            continue
        has_empty |= first_stop == 0
        _at_start(data.travel_cost, positions[count], i, route, first_stop)
        if not busy:
            _along_route(data, solution, positions[count], i, t, first_stop)
        count += 1
        if only_empty:
            break
    if busy:
        count = _beside_neighbours(data, solution, neighbours, positions, count, i, t)
    if count == 0:  # every vehicle is out, and no neighbour is visited: any route will do
        route = first + i % solution.fleet
        _at_start(data.travel_cost, positions[0], i, route, solution.nodes[route].first_stop)
        count = 1
    return count


@inner_kernel
def _at_start(
    travel_cost: np.ndarray, position: Position, i: int, route: int, first_stop: int
) -> None:
    position.route = route
    position.previous = 0
    position.detour = detour(travel_cost, as_int(0), i, first_stop)


@inner_kernel(inline="source")
def _along_route(
    data: ProblemData, solution: LinkedSolution, position: Position, i: int, t: int, stop: int
) -> None:
    """Try the place after each stop, from this one on."""
    links = solution.links[t]
    least = position.detour
    previous = position.previous
    while stop:
        following = links[stop].next
        added = detour(data.travel_cost, stop, i, following)
        if added < least:
            least = added
            previous = stop
        stop = following
    position.detour = least
    position.previous = previous


@inner_kernel(inline="source")
def _beside_neighbours(
    data: ProblemData,
    solution: LinkedSolution,
    neighbours: np.ndarray,
    positions: Structs[Position],
    count: int,
    i: int,
    t: int,
) -> int:
    """Try the places before and after i's neighbours. Returns the new number of positions."""
    links = solution.links[t]
    first = first_route(data.periods, solution.fleet, t)
    tried = 0
    for rank in range(1, neighbours.shape[1]):
        j = SiteNumber(neighbours[i, rank])
        route = solution.route_of[j, t]
        if not route:
            continue
        at = route - first  # where a small fleet's route is usually listed
        if at >= count or positions[at].route != route:
            at = 0
            while at < count and positions[at].route != route:
                at += 1
        position = positions[at]
        if at == count:
            position.route = route
            position.detour = np.inf
            count += 1
        for previous, following in ((links[j].previous, j), (j, links[j].next)):
            added = detour(data.travel_cost, previous, i, following)
            if added < position.detour:
                position.detour = added
                position.previous = previous
        tried += 1
        if tried == _NEIGHBOURS_TRIED:
            break
    return count
