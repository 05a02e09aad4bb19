"""The residual network: the ways in which the flow can change, and what a unit costs on each.

Its arcs are never stored; a node's are listed when a search gets there. They run

    from the outside world to the plant    production
    from the plant to the next period's    stock; after the last period, to the outside world
    from the plant to a route              loading
    from a route to a later one            a customer that both visit: the one delivers more, and
                                           the other less; after its last visit, to the outside

and back, as far as there is flow to take back.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    deliver_earlier,
    first_route,
    period_of,
    production_limit,
)

# What an arc runs through, if not a customer.
PLANT = 0  # its stock, or the loading of a route
_PRODUCTION = -1


class Arc(Struct):
    """A residual arc of the node that is being scanned."""

    other: int  # the node at its other end
    via: int  # a customer, PLANT or _PRODUCTION
    cost: float  # of a unit
    room: float  # for how many units that cost holds


class _Margin(NamedTuple):
    """What it costs to change a flow in one direction."""

    cost: float  # of a unit
    room: float  # for how many units that cost holds


@inner_kernel
def list_arcs(
    data: ProblemData, solution: LinkedSolution, arcs: Structs[Arc], u: int, outwards: bool
) -> int:
    """List the residual arcs out of node u, or into it. Returns how many."""
    if u > data.periods:
        return _route_arcs(data, solution, arcs, u, outwards)
    if u < data.periods:
        return _plant_arcs(data, solution, arcs, u, outwards)
    return _outside_arcs(data, solution, arcs, outwards)


@inner_kernel(inline="source")
def _route_arcs(
    data: ProblemData, solution: LinkedSolution, arcs: Structs[Arc], route: int, outwards: bool
) -> int:
    """The route's loading, and each customer's next and previous visit."""
    periods = data.periods
    route_of = solution.route_of
    vehicle = solution.nodes[route]
    t = period_of(periods, solution.fleet, route)
    loading = _soft(vehicle.flow, data.capacity, 0.0, solution.objective.penalty, not outwards)
    count = _append(arcs, as_int(0), t, as_int(PLANT), loading)
    links = solution.links[t]
    i = as_int(vehicle.first_stop)
    while i:
        late = t + 1
        while late < periods and not route_of[i, late]:
            late += 1
        other = as_int(route_of[i, late]) if late < periods else periods
        margin = customer_margin(data, solution.delivered, i, t, late, outwards)
        count = _append(arcs, count, other, i, margin)
        early = t - 1
        while early >= 0 and not route_of[i, early]:
            early -= 1
        if early >= 0:
            margin = customer_margin(data, solution.delivered, i, early, t, not outwards)
            count = _append(arcs, count, as_int(route_of[i, early]), i, margin)
        i = as_int(links[i].next)
    return count


@inner_kernel(inline="source")
def _plant_arcs(
    data: ProblemData, solution: LinkedSolution, arcs: Structs[Arc], t: int, outwards: bool
) -> int:
    """The period's production, its opening and closing stock, and the loading of its routes."""
    nodes = solution.nodes
    penalty = solution.objective.penalty
    plant = as_int(PLANT)
    limit = production_limit(nodes[t], data.production_capacity)
    production = _soft(nodes[t].flow, limit, data.unit_cost, penalty, not outwards)
    count = _append(arcs, as_int(0), data.periods, as_int(_PRODUCTION), production)
    if t > 0:
        opening = _soft(nodes[t - 1].stock, data.storage[0], data.holding[0], penalty, not outwards)
        count = _append(arcs, count, t - 1, plant, opening)
    closing = _soft(nodes[t].stock, data.storage[0], data.holding[0], penalty, outwards)
    count = _append(arcs, count, t + 1, plant, closing)
    first = first_route(data.periods, solution.fleet, t)
    for route in range(first, first + solution.fleet):
        if nodes[route].first_stop:
            loading = _soft(nodes[route].flow, data.capacity, 0.0, penalty, outwards)
            count = _append(arcs, count, route, plant, loading)
    return count


@inner_kernel(inline="source")
def _outside_arcs(
    data: ProblemData, solution: LinkedSolution, arcs: Structs[Arc], outwards: bool
) -> int:
    """Every period's production, and what is left at the plant and the customers in the end."""
    nodes = solution.nodes
    penalty = solution.objective.penalty
    last = data.periods - 1
    count = as_int(0)
    for t in range(data.periods):
        limit = production_limit(nodes[t], data.production_capacity)
        production = _soft(nodes[t].flow, limit, data.unit_cost, penalty, outwards)
        count = _append(arcs, count, t, as_int(_PRODUCTION), production)
    left = _soft(nodes[last].stock, data.storage[0], data.holding[0], penalty, not outwards)
    count = _append(arcs, count, last, as_int(PLANT), left)
    for i in range(1, data.n + 1):
        # Only what is left over can be taken back, and only a customer with a visit can get more.
        least = max(data.cumulative_demand[i, last], 0.0) if outwards else 0.0
        if solution.delivered[i, data.periods] > least:
            t = last
            while not solution.route_of[i, t]:
                t -= 1
            left = customer_margin(data, solution.delivered, i, t, data.periods, not outwards)
            count = _append(arcs, count, as_int(solution.route_of[i, t]), i, left)
    return count


@inner_kernel
def _append(arcs: Structs[Arc], count: int, other: int, via: int, margin: _Margin) -> int:
    """List an arc, unless it has no room. Returns the new number of arcs."""
    arc = arcs[count]
    arc.other = other
    arc.via = via
    arc.cost = margin.cost
    arc.room = margin.room
    return count + (margin.room > 0)


@inner_kernel
def _soft(flow: float, limit: float, cost: float, penalty: float, more: bool) -> _Margin:
    """More flow, or less, on an arc whose limit may be exceeded at the penalty."""
    if more:
        return _Margin(cost, limit - flow) if flow < limit else _Margin(cost + penalty, np.inf)
    return _Margin(-cost - penalty, flow - limit) if flow > limit else _Margin(-cost, flow)


@inner_kernel
def customer_margin(
    data: ProblemData, delivered: np.ndarray, i: int, early: int, late: int, more: bool
) -> _Margin:
    """More, or less, at a customer's early visit, instead of at its next one."""
    holding = data.holding[i] * (late - early)
    so_far = delivered[i, late]
    if not more:  # until the stock would run out, or the early visit brings nothing
        least = max(data.cumulative_demand[i, late - 1], delivered[i, early])
        return _Margin(-holding, so_far - least)
    room = data.storage[i] + data.cumulative_demand[i, early] - so_far
    if late < data.periods:  # until the late visit brings nothing
        room = min(room, delivered[i, late + 1] - so_far)
    return _Margin(holding, room)


@inner_kernel
def send(
    data: ProblemData, solution: LinkedSolution, u: int, v: int, via: int, quantity: float
) -> None:
    """Send a quantity along the arc from u to v. A negative one goes the other way."""
    nodes = solution.nodes
    periods = data.periods
    if via > 0:
        t_u = period_of(periods, solution.fleet, u) if u > periods else periods
        t_v = period_of(periods, solution.fleet, v) if v > periods else periods
        earlier = quantity if t_u < t_v else -quantity
        deliver_earlier(data, solution, via, min(t_u, t_v), max(t_u, t_v), earlier)
        return
    # Stock and loads flow towards the higher node, and production towards the lower.
    upwards = quantity if u < v else -quantity
    if via == _PRODUCTION:
        nodes[min(u, v)].flow -= upwards
    elif max(u, v) > periods:
        nodes[max(u, v)].flow += upwards
    else:
        nodes[min(u, v)].stock += upwards
    nodes[u].surplus -= quantity
    nodes[v].surplus += quantity
