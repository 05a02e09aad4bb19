"""The cheapest quantities and production for given routes and setups: a min-cost flow, by
successive shortest paths.

A customer is no node, but an arc between the routes of two visits in a row: the one delivers more,
the other less. Vehicles, the line and the plant's store may be overfilled at the penalty. The
prices are kept from one iteration to the next, so a small change of the routes needs few paths, and
each path raises a lower bound on the outcome.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.state import (
    FLOW,
    HEAD,
    NEXT,
    NOW,
    OPEN,
    PRICE,
    STOCK,
    SURPLUS,
    State,
    advance,
    index,
)

_TO, _COST, _ROOM, _VIA = range(4)
_FROM = 0
_LENGTH = 1
_SEEN = 4
_AT = 5
_PRODUCTION = -1


class Paths(NamedTuple):
    """Scratch space. An arc runs VIA a customer, via production, or (0) via the plant's stock or a
    loading dock.

    arcs    (A, 4) the arcs of one node
    tree    (V, 6) the arc that reaches each node, the LENGTH of its path, the search that has SEEN it, and where it
            is AT in the queue
    queue   (V,) the nodes that are done, then those that are just as near, then the rest of the frontier
    """

    arcs: np.ndarray
    tree: np.ndarray
    queue: np.ndarray

    @classmethod
    def empty(cls, state: State) -> "Paths":
        _, sites, periods = state.route.shape
        count = state.nodes.shape[1]
        return cls(
            np.zeros((2 * sites + periods + 4, 4)), np.zeros((count, 6)), np.zeros(count, np.int64)
        )


@kernel(allocates=False)
def _add(arcs: np.ndarray, count: int, to: int, terms: tuple[float, float], via: int) -> int:
    arcs[count, _TO], arcs[count, _COST], arcs[count, _ROOM], arcs[count, _VIA] = (
        to,
        terms[0],
        terms[1],
        via,
    )
    return count + (terms[1] > 0)


@kernel(allocates=False)
def _limited(
    flow: float, limit: float, cost: float, penalty: float, more: bool
) -> tuple[float, float]:
    """What one unit more (or less) costs on an arc with a soft limit, and for how many units that
    holds.
    """
    if more:
        return (cost, limit - flow) if flow < limit else (cost + penalty, np.inf)
    return (-cost - penalty, flow - limit) if flow > limit else (-cost, flow)


@kernel(allocates=False)
def _shifted(
    data: Data, got: np.ndarray, i: int, early: int, late: int, more: bool
) -> tuple[float, float]:
    """The same for a unit more (or less) at a customer's early visit, instead of at the next one."""
    cost = data.holding[i] * (late - early)
    delivered = got[NOW, i, late]
    if not more:
        return -cost, delivered - max(data.need[i, late - 1], got[NOW, i, early])
    room = data.storage[i] + data.need[i, early] - delivered
    return cost, min(room, got[NOW, i, late + 1] - delivered) if late < data.need.shape[1] else room


@kernel(allocates=False)
def _list_arcs(data: Data, state: State, arcs: np.ndarray, u: int, out: bool) -> int:
    """List the residual arcs out of a node, or into it, and return their number."""
    nodes = state.nodes
    route = state.route
    got = state.got
    sites, periods = data.need.shape
    fleet = state.tally[0]["fleet"]
    penalty = state.tally[0]["penalty"]
    count = index(0)
    dock = index(0)
    if u > periods:
        t, k = divmod(u - periods - 1, fleet)
        count = _add(
            arcs,
            count,
            t,
            _limited(nodes[NOW, u, FLOW], data.capacity, 0.0, penalty, not out),
            dock,
        )
        i = index(state.links[NOW, t, k, HEAD])
        while i:
            early = t - 1
            late = t + 1
            while late < periods and not route[NOW, i, late]:
                late += 1
            other = index(route[NOW, i, late]) if late < periods else periods
            count = _add(arcs, count, other, _shifted(data, got, i, t, late, out), i)
            while early >= 0 and not route[NOW, i, early]:
                early -= 1
            if early >= 0:
                count = _add(
                    arcs,
                    count,
                    index(route[NOW, i, early]),
                    _shifted(data, got, i, early, t, not out),
                    i,
                )
            i = index(state.links[NOW, t, i, NEXT])
        return count
    for t in range(periods) if u == periods else range(u, u + 1):
        limit = nodes[NOW, t, OPEN] * data.production
        terms = _limited(nodes[NOW, t, FLOW], limit, data.unit_cost, penalty, out == (u == periods))
        count = _add(arcs, count, t if u == periods else periods, terms, dock + _PRODUCTION)
    for t in range(max(u - 1, 0), min(u + 1, periods)):
        terms = _limited(
            nodes[NOW, t, STOCK], data.storage[0], data.holding[0], penalty, out == (t == u)
        )
        count = _add(arcs, count, t + (t == u), terms, dock)
    if u < periods:
        for k in range(fleet):
            if state.links[NOW, u, k, HEAD]:
                v = periods + 1 + u * fleet + k
                count = _add(
                    arcs,
                    count,
                    v,
                    _limited(nodes[NOW, v, FLOW], data.capacity, 0.0, penalty, out),
                    dock,
                )
        return count
    for i in range(1, sites):
        if got[NOW, i, u] > (max(data.need[i, u - 1], 0.0) if out else 0.0):
            early = u - 1
            while not route[NOW, i, early]:
                early -= 1
            count = _add(
                arcs,
                count,
                index(route[NOW, i, early]),
                _shifted(data, got, i, early, u, not out),
                i,
            )
    return count


@kernel(allocates=False)
def _promote(paths: Paths, at: int, ready: int) -> int:
    """Move a node of the frontier to the end of those that are as near as can be."""
    queue = paths.queue
    tree = paths.tree
    queue[at], queue[ready] = queue[ready], queue[at]
    tree[queue[at], _AT] = at
    tree[queue[ready], _AT] = ready
    return ready + 1


@kernel(allocates=False)
def _nearest_partner(data: Data, state: State, paths: Paths, start: int, sign: float) -> int:
    """Dijkstra's search on reduced costs: onwards from a surplus (`sign` 1), or back from a
    shortage (−1).

    It moves the prices so that the path to the node that it returns costs nothing.
    """
    arcs, tree, queue = paths
    nodes = state.nodes
    tally = state.tally[0]
    tally["stamp"] += 1
    stamp = tally["stamp"]
    epsilon = tally["epsilon"]
    done = 0
    ready = index(1)
    found = index(1)
    end = -1
    queue[0] = start
    tree[start, _LENGTH] = 0.0
    tree[start, _SEEN] = stamp
    level = 0.0
    while end < 0:
        if done == ready:
            level = np.inf
            for at in range(ready, found):
                level = min(level, tree[queue[at], _LENGTH])
            for at in range(ready, found):
                if tree[queue[at], _LENGTH] <= level + epsilon:
                    end = queue[at] if sign * nodes[NOW, queue[at], SURPLUS] < 0 else end
                    ready = _promote(paths, at, ready)
            continue
        u = queue[done]
        done += 1
        for a in range(_list_arcs(data, state, arcs, u, sign > 0)):
            v = int(arcs[a, _TO])
            length = level + max(
                0.0, arcs[a, _COST] + sign * (nodes[NOW, u, PRICE] - nodes[NOW, v, PRICE])
            )
            if tree[v, _SEEN] != stamp:
                tree[v, _SEEN] = stamp
                tree[v, _AT] = found
                queue[found] = v
                found += 1
            elif length >= tree[v, _LENGTH] - epsilon:
                continue
            tree[v, _FROM], tree[v, _LENGTH], tree[v, _ROOM], tree[v, _VIA] = (
                u,
                length,
                arcs[a, _ROOM],
                arcs[a, _VIA],
            )
            if length <= level + epsilon:
                if sign * nodes[NOW, v, SURPLUS] < 0:
                    end = v
                    break
                ready = _promote(paths, index(tree[v, _AT]), ready)
    for at in range(done):
        nodes[NOW, queue[at], PRICE] += sign * (tree[queue[at], _LENGTH] - level)
    return end


@kernel(allocates=False)
def _push(data: Data, state: State, u: int, v: int, via: int, quantity: float) -> None:
    """Send a quantity from u to v; a negative one goes the other way."""
    nodes = state.nodes
    fleet = state.tally[0]["fleet"]
    periods = data.need.shape[1]
    if via > 0:
        a = (u - periods - 1) // fleet if u > periods else periods
        b = (v - periods - 1) // fleet if v > periods else periods
        advance(data, state, via, min(a, b), max(a, b), quantity if a < b else -quantity)
        return
    if via == _PRODUCTION:
        nodes[NOW, min(u, v), FLOW] += quantity if v < u else -quantity
    elif max(u, v) > periods:
        nodes[NOW, max(u, v), FLOW] += quantity if u < v else -quantity
    else:
        nodes[NOW, min(u, v), STOCK] += quantity if u < v else -quantity
    nodes[NOW, u, SURPLUS] -= quantity
    nodes[NOW, v, SURPLUS] += quantity


@kernel(allocates=False)
def settle(data: Data, state: State, paths: Paths, allowance: float, most: int) -> bool:
    """Balance the flow. Give up once that has cost more than `allowance`, or taken `most` paths.

    Searches set out from the routes: one from the plant would first spread over every route that
    has room.
    """
    nodes = state.nodes
    tree = paths.tree
    tally = state.tally[0]
    periods = data.need.shape[1]
    for v in range(periods + 1, nodes.shape[1]):
        if nodes[NOW, v, SURPLUS] != 0:
            t = (v - periods - 1) // tally["fleet"]
            if nodes[NOW, v, PRICE] <= nodes[NOW, t, PRICE] + tally["epsilon"]:
                more = min(-nodes[NOW, v, SURPLUS], data.capacity - nodes[NOW, v, FLOW])
                _push(data, state, t, v, index(0), more)
    for start in range(nodes.shape[1] - 1, -1, -1):
        while nodes[NOW, start, SURPLUS] != 0:
            sign = 1.0 if nodes[NOW, start, SURPLUS] > 0 else -1.0
            v = end = _nearest_partner(data, state, paths, start, sign)
            quantity = min(abs(nodes[NOW, start, SURPLUS]), abs(nodes[NOW, end, SURPLUS]))
            while v != start:
                quantity = min(quantity, tree[v, _ROOM])
                v = int(tree[v, _FROM])
            allowance -= quantity * tree[end, _LENGTH]
            if allowance < 0:
                return False
            while end != start:
                _push(
                    data, state, int(tree[end, _FROM]), end, int(tree[end, _VIA]), sign * quantity
                )
                end = int(tree[end, _FROM])
            most -= 1
            if most == 0:
                return False
    return True
