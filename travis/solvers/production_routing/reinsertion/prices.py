"""Keeping the flow's dual prices and its quantities in agreement, so that shortest paths can take
over from there.
"""

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.state import (
    FLOW,
    HEAD,
    NOW,
    OPEN,
    PRICE,
    STOCK,
    SURPLUS,
    State,
    advance,
    index,
)


@kernel(allocates=False)
def align_customer(data: Data, state: State, i: int) -> None:
    """Move a customer's quantities to the visits at which the prices make them cheapest."""
    nodes = state.nodes
    route = state.route
    got = state.got
    need = data.need
    periods = data.need.shape[1]
    early = -1
    epsilon = state.tally[0]["epsilon"]
    for late in range(periods + 1):
        node = route[NOW, i, late] if late < periods else periods
        if not node:
            continue
        if early >= 0:
            gain = (
                nodes[NOW, node, PRICE]
                - nodes[NOW, route[NOW, i, early], PRICE]
                - data.holding[i] * (late - early)
            )
            more = 0.0
            if gain > epsilon:
                more = data.storage[i] + need[i, early] - got[NOW, i, late]
                more = (
                    min(more, got[NOW, i, late + 1] - got[NOW, i, late]) if late < periods else more
                )
            elif gain < -epsilon:
                more = max(need[i, late - 1], got[NOW, i, early]) - got[NOW, i, late]
            if more:
                advance(data, state, i, early, late, more)
        early = late


@kernel(allocates=False)
def _align_arc(
    state: State, u: int, v: int, owner: int, column: int, limit: float, cost: float
) -> None:
    nodes = state.nodes
    penalty = state.tally[0]["penalty"]
    epsilon = state.tally[0]["epsilon"]
    gain = nodes[NOW, v, PRICE] - nodes[NOW, u, PRICE] - cost
    flow = nodes[NOW, owner, column]
    least = limit * (gain > epsilon)
    most = np.inf if gain >= penalty - epsilon else limit * (gain >= -epsilon)
    more = min(max(flow, least), most) - flow
    nodes[NOW, owner, column] += more
    nodes[NOW, u, SURPLUS] -= more
    nodes[NOW, v, SURPLUS] += more


@kernel(allocates=False)
def align_plant(data: Data, state: State) -> None:
    """Make prices and flows agree again after the setups or the penalty have changed.

    Customers are left out.
    """
    nodes = state.nodes
    tally = state.tally[0]
    periods = data.need.shape[1]
    flow = index(FLOW)
    stock = index(STOCK)
    for t in range(periods):
        ceiling = nodes[NOW, periods, PRICE] + data.unit_cost
        ceiling = min(ceiling, nodes[NOW, t - 1, PRICE] + data.holding[0]) if t else ceiling
        nodes[NOW, t, PRICE] = min(nodes[NOW, t, PRICE], ceiling + tally["penalty"])
    for t in range(periods):
        _align_arc(
            state, periods, t, t, flow, nodes[NOW, t, OPEN] * data.production, data.unit_cost
        )
        _align_arc(state, t, t + 1, t, stock, data.storage[0], data.holding[0])
        for k in range(tally["fleet"]):
            if state.links[NOW, t, k, HEAD]:
                v = periods + 1 + t * tally["fleet"] + k
                nodes[NOW, v, PRICE] = min(
                    nodes[NOW, v, PRICE], nodes[NOW, t, PRICE] + tally["penalty"]
                )
                _align_arc(state, t, v, v, flow, data.capacity, 0.0)


@kernel(allocates=False)
def tidy_prices(data: Data, state: State) -> None:
    """Put the outside world at 0.

    An idle plant gets the price of its first unit, so that it tempts nobody falsely.
    """
    nodes = state.nodes
    periods = data.need.shape[1]
    outside = nodes[NOW, periods, PRICE]
    for v in range(nodes.shape[1]):
        nodes[NOW, v, PRICE] -= outside
    for t in range(periods):
        if nodes[NOW, t, FLOW] == 0 and (nodes[NOW, t - 1, STOCK] if t else data.initial) == 0:
            price = data.unit_cost + state.tally[0]["penalty"] * (
                nodes[NOW, t, OPEN] * data.production == 0
            )
            nodes[NOW, t, PRICE] = (
                min(price, nodes[NOW, t - 1, PRICE] + data.holding[0]) if t else price
            )
