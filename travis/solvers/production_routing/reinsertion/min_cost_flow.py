"""The best quantities and production for given routes and setups: a minimum-cost flow.

The method is successive shortest paths on reduced costs (Ahuja, Magnanti and Orlin, 1993, section
9.7). The shadow prices are kept from one iteration to the next, so a small change of the routes
needs few paths, and each path raises a lower bound on the outcome.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    Node,
    period_of,
)
from travis.solvers.production_routing.reinsertion.residual_network import (
    PLANT,
    Arc,
    list_arcs,
    send,
)

NO_PATH_LIMIT = -1
_NO_NODE = -1


class TreeNode(Struct):
    """How the shortest path so far reaches a node."""

    distance: float  # in reduced costs
    parent: int  # the node before it
    via: int  # as for the arc from there
    room: float  # on that arc
    place: int  # in the queue
    reached: bool  # whether the present search has got here; if not, the rest is stale


class ShortestPaths(NamedTuple):
    """The working space of Dijkstra's algorithm.

    Most reduced costs are 0, so a heap would not pay. The queue holds the scanned nodes, then those
    that are just as near, then the rest of the frontier, as in Jonker and Volgenant (1987).
    """

    arcs: Structs[Arc]  # of one node
    tree: Structs[TreeNode]  # for each node
    queue: np.ndarray  # the nodes that have been reached


def empty_paths(data: ProblemData, solution: LinkedSolution) -> ShortestPaths:
    most_arcs = 2 * (data.n + 1) + data.periods + 4
    nodes = len(solution.nodes)
    return ShortestPaths(Arc.array(most_arcs), TreeNode.array(nodes), np.zeros(nodes, np.int64))


@kernel(allocates=False)
def balance_flow(
    data: ProblemData,
    solution: LinkedSolution,
    paths: ShortestPaths,
    allowance: float,
    path_limit: int,
) -> bool:
    """Send every surplus to a shortage at least cost, and say whether that is done.

    It gives up once the lower bound has risen by more than `allowance`, or after `path_limit`
    paths. Searches set out from the routes: one from the plant would first spread over every route
    that has room.
    """
    nodes = solution.nodes
    tree = paths.tree
    _adjust_loads(data, solution)
    for start in range(len(nodes) - 1, -1, -1):
        while nodes[start].surplus != 0:
            sign = 1.0 if nodes[start].surplus > 0 else -1.0
            end = _shortest_path(data, solution, paths, start, sign)
            quantity = _bottleneck(nodes, tree, start, end)
            allowance -= quantity * tree[end].distance
            if allowance < 0:
                return False
            v = end
            while v != start:
                send(data, solution, tree[v].parent, v, tree[v].via, sign * quantity)
                v = tree[v].parent
            path_limit -= 1
            if path_limit == 0:
                return False
    return True


@inner_kernel(inline="source")
def _adjust_loads(data: ProblemData, solution: LinkedSolution) -> None:
    """Load what the visits ask for, where capacity has no shadow price. That needs no search."""
    nodes = solution.nodes
    for route in range(data.periods + 1, len(nodes)):
        vehicle = nodes[route]
        if vehicle.surplus != 0:
            t = period_of(data.periods, solution.fleet, route)
            if vehicle.price <= nodes[t].price + solution.tolerance:
                more = min(-vehicle.surplus, data.capacity - vehicle.flow)
                send(data, solution, t, route, as_int(PLANT), more)


@inner_kernel(inline="source")
def _bottleneck(nodes: Structs[Node], tree: Structs[TreeNode], start: int, end: int) -> float:
    """The most that can go along the path."""
    quantity = min(abs(nodes[start].surplus), abs(nodes[end].surplus))
    v = end
    while v != start:
        quantity = min(quantity, tree[v].room)
        v = tree[v].parent
    return quantity


@inner_kernel
def _shortest_path(
    data: ProblemData, solution: LinkedSolution, paths: ShortestPaths, start: int, sign: float
) -> int:
    """Search on from a surplus (`sign` 1) to the nearest shortage, or back from a shortage (−1).

    Returns the node found, and moves the prices so that the path's reduced costs become 0.
    """
    arcs, tree, queue = paths
    nodes = solution.nodes
    queue[0] = start
    tree[start].distance = 0.0
    tree[start].reached = True
    scanned = 0
    nearest = as_int(1)  # queue[scanned:nearest] are at the distance `radius`
    reached = as_int(1)
    radius = 0.0
    end = _NO_NODE
    while end == _NO_NODE:
        if scanned == nearest:
            radius, nearest, end = _widen(solution, paths, nearest, reached, sign)
            continue
        u = queue[scanned]
        scanned += 1
        for number in range(list_arcs(data, solution, arcs, u, sign > 0)):
            arc = arcs[number]
            v = arc.other
            reduced_cost = arc.cost + sign * (nodes[u].price - nodes[v].price)
            distance = radius + max(0.0, reduced_cost)  # below 0 only by rounding
            label = tree[v]
            if not label.reached:
                label.reached = True
                label.place = reached
                queue[reached] = v
                reached += 1
            elif distance >= label.distance - solution.tolerance:
                continue
            label.distance = distance
            label.parent = u
            label.via = arc.via
            label.room = arc.room
            if distance <= radius + solution.tolerance:
                if sign * nodes[v].surplus < 0:
                    end = v
                    break
                _swap_places(tree, queue, label.place, nearest)
                nearest += 1
    for place in range(scanned):
        nodes[queue[place]].price += sign * (tree[queue[place]].distance - radius)
    for place in range(reached):
        tree[queue[place]].reached = False
    return end


@inner_kernel(inline="source")
def _widen(
    solution: LinkedSolution, paths: ShortestPaths, scanned: int, reached: int, sign: float
) -> tuple[float, int, int]:
    """Bring the frontier's nearest nodes to its front.

    Returns their distance, where they end in the queue, and one that ends the search, if any does.
    """
    _, tree, queue = paths
    radius = np.inf
    for place in range(scanned, reached):
        radius = min(radius, tree[queue[place]].distance)
    nearest = scanned
    end = _NO_NODE
    for place in range(scanned, reached):
        v = queue[place]
        if tree[v].distance <= radius + solution.tolerance:
            if sign * solution.nodes[v].surplus < 0:
                end = v
            _swap_places(tree, queue, place, nearest)
            nearest += 1
    return radius, nearest, end


@inner_kernel
def _swap_places(tree: Structs[TreeNode], queue: np.ndarray, one: int, other: int) -> None:
    queue[one], queue[other] = queue[other], queue[one]
    tree[queue[one]].place = one
    tree[queue[other]].place = other
