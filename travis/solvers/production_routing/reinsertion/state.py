"""The plan under search. It is held three times: as it is now, as it was before this iteration, and
at its best.

Goods flow through a network. Nodes 0 to T − 1 are the plant in each period, node T is the outside
world, which supplies production and takes what is left at the end, and then come K routes for each
period.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.production_routing.data import Data

index = cast(Callable[[Any], int], np.int64)
"""Wraps a constant or a narrow integer, for which numba would compile a kernel once more."""

NOW, SAVED, BEST = range(3)
NEXT, PREVIOUS, HEAD = range(3)
PRICE, SURPLUS, FLOW, STOCK, OPEN, VISITS = range(6)
SINCE_SAVED = 1
SINCE_BEST = 2
CHANGED = 3
TALLY = np.dtype(
    [
        (name, np.float64)
        for name in ("travel", "holding", "penalty", "fair_penalty", "unit", "epsilon")
    ]
    + [(name, np.float64) for name in ("cost", "excess", "value", "best", "change")]
    + [(name, np.int64) for name in ("fleet", "iteration", "feasible", "bests", "verdict", "stamp")]
    + [(name, np.int64) for name in ("removed", "first", "last", "closed", "opened")]
)
"""`holding` is the customers' part.

`value` is `cost` plus penalties. From `removed` on: the last move.
"""


class State(NamedTuple):
    """The first axis of the first four arrays is NOW, SAVED or BEST.

    links    (3, T, n + 1, 3) a customer's NEXT and PREVIOUS stop (0 is the plant), and the HEAD of the k-th route
    route    (3, n + 1, T) the node of the route that visits, or 0
    got      (3, n + 1, T + 1) the deliveries before each period
    nodes    (3, V, 6) the dual PRICE, the SURPLUS of inflow, and the FLOW produced or loaded; for the plant also its
             closing STOCK, whether it is OPEN for production, and the number of VISITS
    changed  (n + 1 + T,) for each customer, then each period: whether it differs from SAVED and from BEST
    """

    links: np.ndarray
    route: np.ndarray
    got: np.ndarray
    nodes: np.ndarray
    changed: np.ndarray
    tally: np.ndarray

    @classmethod
    def empty(cls, data: Data, fleet: int) -> "State":
        sites, periods = data.need.shape
        state = cls(
            np.zeros((3, periods, sites, 3), np.uint16),
            np.zeros((3, sites, periods), np.int32),
            np.zeros((3, sites, periods + 1)),
            np.zeros((3, periods + 1 + periods * fleet, 6)),
            np.zeros(sites + periods, np.uint8),
            np.zeros(1, TALLY),
        )
        state.nodes[NOW, 0, SURPLUS], state.nodes[NOW, periods, SURPLUS] = (
            data.initial,
            -data.initial,
        )
        tally = state.tally[0]
        tally["fleet"], tally["best"], tally["holding"] = (
            fleet,
            np.inf,
            -data.holding @ data.need.sum(axis=1),
        )
        return state


@kernel(allocates=False)
def copy(state: State, source: int, target: int, since: int) -> None:
    """Bring one version up to date with another."""
    links = state.links
    route = state.route
    got = state.got
    nodes = state.nodes
    changed = state.changed
    sites = route.shape[1]
    periods = route.shape[2]
    for i in range(sites):
        if changed[i] & since:
            changed[i] ^= since
            for t in range(periods):
                route[target, i, t], got[target, i, t + 1] = (
                    route[source, i, t],
                    got[source, i, t + 1],
                )
    for t in range(periods):
        if changed[sites + t] & since:
            changed[sites + t] ^= since
            for i in range(sites):
                for column in range(3):
                    links[target, t, i, column] = links[source, t, i, column]
    for v in range(nodes.shape[1]):
        for column in range(6):
            nodes[target, v, column] = nodes[source, v, column]


@kernel(allocates=False)
def link(data: Data, state: State, i: int, t: int, node: int, after: int) -> None:
    """Visit customer i on the route, behind the stop `after`. It gets nothing yet."""
    links = state.links
    nodes = state.nodes
    tally = state.tally[0]
    sites, periods = data.need.shape
    k = node - periods - 1 - t * tally["fleet"]
    if links[NOW, t, k, HEAD] == 0:
        nodes[NOW, node, PRICE] = nodes[NOW, t, PRICE]
    if after:
        before = links[NOW, t, after, NEXT]
        links[NOW, t, after, NEXT] = i
    else:
        before = links[NOW, t, k, HEAD]
        links[NOW, t, k, HEAD] = i
    links[NOW, t, i, PREVIOUS] = after
    links[NOW, t, i, NEXT] = before
    links[NOW, t, before, PREVIOUS] = i
    tally["travel"] += data.cost[i, after] + data.cost[i, before] - data.cost[after, before]
    state.route[NOW, i, t] = node
    nodes[NOW, t, VISITS] += 1
    state.changed[i] = state.changed[sites + t] = CHANGED


@kernel(allocates=False)
def unlink(data: Data, state: State, i: int, t: int) -> None:
    """Drop a visit whose quantity has been taken back."""
    links = state.links
    nodes = state.nodes
    tally = state.tally[0]
    node = state.route[NOW, i, t]
    sites, periods = data.need.shape
    after = links[NOW, t, i, PREVIOUS]
    before = links[NOW, t, i, NEXT]
    links[NOW, t, before, PREVIOUS] = after
    if after:
        links[NOW, t, after, NEXT] = before
    else:
        links[NOW, t, node - periods - 1 - t * tally["fleet"], HEAD] = before
    if after == 0 and before == 0:
        nodes[NOW, t, SURPLUS] += nodes[NOW, node, FLOW]
        nodes[NOW, node, FLOW] = nodes[NOW, node, SURPLUS] = 0
    tally["travel"] -= data.cost[i, after] + data.cost[i, before] - data.cost[after, before]
    state.route[NOW, i, t] = 0
    nodes[NOW, t, VISITS] -= 1
    state.changed[i] = state.changed[sites + t] = CHANGED


@kernel(allocates=False)
def book(data: Data, state: State, i: int, t: int, quantity: float) -> None:
    """Account for more in a visit, or less, without writing it into `got`."""
    periods = data.need.shape[1]
    state.nodes[NOW, state.route[NOW, i, t], SURPLUS] -= quantity
    state.nodes[NOW, periods, SURPLUS] += quantity
    state.tally[0]["holding"] += data.holding[i] * quantity * (periods - t)


@kernel(allocates=False)
def advance(data: Data, state: State, i: int, early: int, late: int, quantity: float) -> None:
    """Deliver a quantity at the early visit instead of the late one.

    A `late` of T stands for never.
    """
    periods = data.need.shape[1]
    for t in range(early, late):
        state.got[NOW, i, t + 1] += quantity
    state.nodes[NOW, state.route[NOW, i, early], SURPLUS] -= quantity
    state.nodes[NOW, state.route[NOW, i, late] if late < periods else periods, SURPLUS] += quantity
    state.tally[0]["holding"] += data.holding[i] * quantity * (late - early)
    state.changed[i] = CHANGED


@kernel(allocates=False)
def appraise(data: Data, state: State) -> float:
    """Fill in cost, excess and value.

    Return the value with each surplus priced: no balanced flow is worth less.
    """
    nodes = state.nodes
    tally = state.tally[0]
    periods = data.need.shape[1]
    cost = tally["travel"] + tally["holding"]
    idle = 0.0
    excess = 0.0
    worth = 0.0
    for t in range(periods):
        made = nodes[NOW, t, FLOW]
        stock = nodes[NOW, t, STOCK]
        is_open = nodes[NOW, t, OPEN]
        cost += data.unit_cost * made + data.holding[0] * stock + data.setup_cost * (made > 0)
        idle += data.setup_cost * is_open * (made == 0)
        excess += max(0.0, made - is_open * data.production) + max(0.0, stock - data.storage[0])
    for v in range(nodes.shape[1]):
        worth += nodes[NOW, v, PRICE] * nodes[NOW, v, SURPLUS]
        if v > periods:
            excess += max(0.0, nodes[NOW, v, FLOW] - data.capacity)
    tally["cost"], tally["excess"], tally["value"] = (
        cost,
        excess,
        cost + idle + tally["penalty"] * excess,
    )
    return float(tally["value"] - worth)
