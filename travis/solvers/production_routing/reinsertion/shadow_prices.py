"""Restoring complementary slackness, so that shortest paths can take over from there.

An arc whose reduced cost is negative must be full, and one whose reduced cost is positive must be
empty. A move breaks that on some arcs. Filling or emptying those leaves surpluses and shortages,
which `min_cost_flow` then balances.
"""

import numpy as np

from travis.solvers.jit.compiler import as_bool, inner_kernel, kernel
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    Node,
    deliver_earlier,
    first_route,
    production_limit,
)
from travis.solvers.production_routing.reinsertion.residual_network import customer_margin


@kernel(allocates=False)
def align_all(data: ProblemData, solution: LinkedSolution) -> None:
    """Make every arc agree with the prices."""
    align_plant(data, solution)
    for i in range(1, data.n + 1):
        align_customer(data, solution, i)


@inner_kernel
def align_customer(data: ProblemData, solution: LinkedSolution, i: int) -> None:
    """Move a customer's quantities to the visits at which the prices make them cheapest."""
    nodes = solution.nodes
    early = -1
    for late in range(data.periods + 1):
        late_node = solution.route_of[i, late] if late < data.periods else data.periods
        if not late_node:
            continue
        if early >= 0:
            rise = nodes[late_node].price - nodes[solution.route_of[i, early]].price
            gain = rise - data.holding[i] * (late - early)
            if abs(gain) > solution.tolerance:
                more = as_bool(gain > 0)
                room = customer_margin(data, solution.delivered, i, early, late, more).room
                if room:
                    deliver_earlier(data, solution, i, early, late, room if more else -room)
        early = late


@inner_kernel
def align_plant(data: ProblemData, solution: LinkedSolution) -> None:
    """Align production, the plant's stock and the loads, after setups or the penalty have changed.

    Any quantity can be had at the penalty, so no price may rise by more than that along an arc.
    """
    nodes = solution.nodes
    outside = nodes[data.periods]
    penalty = solution.objective.penalty
    tolerance = solution.tolerance
    for t in range(data.periods):
        cheapest = outside.price + data.unit_cost
        if t > 0:
            cheapest = min(cheapest, nodes[t - 1].price + data.holding[0])
        nodes[t].price = min(nodes[t].price, cheapest + penalty)
    for t in range(data.periods):
        plant = nodes[t]
        limit = production_limit(plant, data.production_capacity)
        plant.flow += _align(outside, plant, plant.flow, limit, data.unit_cost, penalty, tolerance)
        plant.stock += _align(
            plant, nodes[t + 1], plant.stock, data.storage[0], data.holding[0], penalty, tolerance
        )
        first = first_route(data.periods, solution.fleet, t)
        for route in range(first, first + solution.fleet):
            vehicle = nodes[route]
            if vehicle.first_stop:
                vehicle.price = min(vehicle.price, plant.price + penalty)
                vehicle.flow += _align(
                    plant, vehicle, vehicle.flow, data.capacity, 0.0, penalty, tolerance
                )


@inner_kernel
def _align(
    tail: Node, head: Node, flow: float, limit: float, cost: float, penalty: float, tolerance: float
) -> float:
    """The change of an arc's flow that its prices ask for. It is booked at both ends."""
    gain = head.price - tail.price - cost
    least = limit if gain > tolerance else 0.0
    if gain >= penalty - tolerance:
        most = np.inf
    elif gain >= -tolerance:
        most = limit
    else:
        most = 0.0
    change = min(max(flow, least), most) - flow
    tail.surplus -= change
    head.surplus += change
    return change


@kernel(allocates=False)
def normalise_prices(data: ProblemData, solution: LinkedSolution) -> None:
    """Put the outside world's price at 0, and an idle plant's at the cost of its first unit.

    The flow leaves an idle plant's price open, and a low one would tempt insertions falsely.
    """
    nodes = solution.nodes
    outside = nodes[data.periods].price
    for v in range(len(nodes)):
        nodes[v].price -= outside
    for t in range(data.periods):
        plant = nodes[t]
        opening_stock = nodes[t - 1].stock if t else data.initial_stock
        if plant.flow == 0 and opening_stock == 0:
            plant.price = data.unit_cost
            if production_limit(plant, data.production_capacity) == 0:
                plant.price += solution.objective.penalty
            if t > 0:
                plant.price = min(plant.price, nodes[t - 1].price + data.holding[0])
