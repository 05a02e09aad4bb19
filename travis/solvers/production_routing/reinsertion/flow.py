"""The cheapest quantities and production for given routes and setups: a min-cost flow, by successive shortest paths.

A customer is no node, but an arc between the routes of two visits in a row: the one delivers more, the other less.
Vehicles, the line and the plant's store may be overfilled at the penalty. The prices are kept from one iteration to
the next, so a small change of the routes needs few paths, and each path raises a lower bound on the outcome.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.kernel import lean_kernel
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
)

_TO, _COST, _ROOM, _VIA = range(4)
_FROM, _LENGTH, _SEEN = 0, 1, 4
_PRODUCTION = -1


class Paths(NamedTuple):
    """Scratch space. An arc runs VIA a customer, via production, or (0) via the plant's stock or a loading dock.

    arcs    (A, 4) the arcs that leave one node
    tree    (V, 5) for each node the arc that reaches it, with the LENGTH of the path, and the search that has SEEN it
    queue   (V,) first the nodes that are done, then the frontier
    """

    arcs: np.ndarray
    tree: np.ndarray
    queue: np.ndarray

    @classmethod
    def empty(cls, state: State) -> "Paths":
        _, sites, periods = state.route.shape
        count = state.nodes.shape[1]
        return cls(np.zeros((2 * sites + periods + 4, 4)), np.zeros((count, 5)), np.zeros(count, np.int64))


@lean_kernel
def _add(arcs: np.ndarray, count: int, to: int, cost: float, room: float, via: int) -> int:
    arcs[count, _TO], arcs[count, _COST], arcs[count, _ROOM], arcs[count, _VIA] = to, cost, room, via
    return count + (room > 0)


@lean_kernel
def _more(flow: float, limit: float, cost: float, penalty: float) -> tuple[float, float]:
    """What one more unit on an arc costs, and for how many units that holds."""
    return (cost, limit - flow) if flow < limit else (cost + penalty, np.inf)


@lean_kernel
def _less(flow: float, limit: float, cost: float, penalty: float) -> tuple[float, float]:
    return (-cost - penalty, flow - limit) if flow > limit else (-cost, flow)


@lean_kernel
def _leaving(data: Data, state: State, arcs: np.ndarray, u: int) -> int:
    """List the residual arcs of a node, and return their number."""
    nodes, route, got, need = state.nodes, state.route, state.got, data.need
    sites, periods = need.shape
    fleet, penalty, count, dock = state.tally[0]["fleet"], state.tally[0]["penalty"], np.int64(0), np.int64(0)
    if u > periods:
        t, k = divmod(u - periods - 1, fleet)
        cost, room = _less(nodes[NOW, u, FLOW], data.capacity, 0.0, penalty)
        count = _add(arcs, count, t, cost, room, dock)
        i = np.int64(state.links[NOW, t, k, HEAD])
        while i:
            room = data.storage[i] + need[i, t] - got[NOW, i, t + 1]
            if room > 0:
                late = t + 1
                while late < periods and not route[NOW, i, late]:
                    late += 1
                to = np.int64(periods)
                if late < periods:
                    to, room = np.int64(route[NOW, i, late]), min(room, got[NOW, i, late + 1] - got[NOW, i, late])
                count = _add(arcs, count, to, data.holding[i] * (late - t), room, i)
            room = min(got[NOW, i, t] - need[i, t - 1], got[NOW, i, t])
            if room > 0:
                early = t - 1
                while not route[NOW, i, early]:
                    early -= 1
                room = min(room, got[NOW, i, early + 1] - got[NOW, i, early])
                count = _add(arcs, count, np.int64(route[NOW, i, early]), data.holding[i] * (early - t), room, i)
            i = np.int64(state.links[NOW, t, i, NEXT])
        return count
    if u:
        cost, room = _less(nodes[NOW, u - 1, STOCK], data.storage[0], data.holding[0], penalty)
        count = _add(arcs, count, u - 1, cost, room, dock)
    if u == periods:
        for t in range(periods):
            cost, room = _more(nodes[NOW, t, FLOW], nodes[NOW, t, OPEN] * data.production, data.unit_cost, penalty)
            count = _add(arcs, count, t, cost, room, dock + _PRODUCTION)
        for i in range(1, sites):
            room = min(got[NOW, i, u] - need[i, u - 1], got[NOW, i, u])
            if room > 0:
                early = u - 1
                while not route[NOW, i, early]:
                    early -= 1
                room = min(room, got[NOW, i, early + 1] - got[NOW, i, early])
                count = _add(arcs, count, np.int64(route[NOW, i, early]), data.holding[i] * (early - u), room, i)
        return count
    cost, room = _less(nodes[NOW, u, FLOW], nodes[NOW, u, OPEN] * data.production, data.unit_cost, penalty)
    count = _add(arcs, count, periods, cost, room, dock + _PRODUCTION)
    cost, room = _more(nodes[NOW, u, STOCK], data.storage[0], data.holding[0], penalty)
    count = _add(arcs, count, u + 1, cost, room, dock)
    for k in range(fleet):
        if state.links[NOW, u, k, HEAD]:
            v = periods + 1 + u * fleet + k
            cost, room = _more(nodes[NOW, v, FLOW], data.capacity, 0.0, penalty)
            count = _add(arcs, count, v, cost, room, dock)
    return count


@lean_kernel
def _nearest_shortage(data: Data, state: State, paths: Paths, start: int) -> int:
    """Dijkstra's search on reduced costs. It lowers prices so that the path to the node it returns costs nothing."""
    arcs, tree, queue = paths
    nodes, tally = state.nodes, state.tally[0]
    tally["stamp"] += 1
    stamp, epsilon, done, found, end = tally["stamp"], tally["epsilon"], 0, 1, -1
    queue[0], tree[start, _LENGTH], tree[start, _SEEN], level = start, 0.0, stamp, 0.0
    while end < 0:
        nearest = done
        for at in range(done, found):
            if tree[queue[at], _LENGTH] < tree[queue[nearest], _LENGTH]:
                nearest = at
            if tree[queue[nearest], _LENGTH] <= level + epsilon:
                break
        u = queue[nearest]
        queue[nearest], queue[done], level = queue[done], u, tree[u, _LENGTH]
        done += 1
        if nodes[NOW, u, SURPLUS] < 0:
            end = u
            break
        for a in range(_leaving(data, state, arcs, u)):
            v = int(arcs[a, _TO])
            length = level + max(0.0, arcs[a, _COST] + nodes[NOW, u, PRICE] - nodes[NOW, v, PRICE])
            if tree[v, _SEEN] != stamp:
                tree[v, _SEEN], queue[found] = stamp, v
                found += 1
            elif length >= tree[v, _LENGTH] - epsilon:
                continue
            tree[v, _FROM], tree[v, _LENGTH], tree[v, _ROOM], tree[v, _VIA] = u, length, arcs[a, _ROOM], arcs[a, _VIA]
            if length <= level + epsilon and nodes[NOW, v, SURPLUS] < 0:
                end = v
                break
    for at in range(done):
        nodes[NOW, queue[at], PRICE] += tree[queue[at], _LENGTH] - level
    return end


@lean_kernel
def settle(data: Data, state: State, paths: Paths, allowance: float, most: int) -> bool:
    """Balance the flow. Give up once that has cost more than `allowance`, or taken `most` paths."""
    nodes, tree, tally, periods = state.nodes, paths.tree, state.tally[0], data.need.shape[1]
    fleet = tally["fleet"]
    for v in range(periods + 1, nodes.shape[1]):
        if nodes[NOW, v, SURPLUS] != 0:
            t = (v - periods - 1) // fleet
            if nodes[NOW, v, PRICE] <= nodes[NOW, t, PRICE] + tally["epsilon"]:
                more = min(-nodes[NOW, v, SURPLUS], data.capacity - nodes[NOW, v, FLOW])
                nodes[NOW, v, FLOW] += more
                nodes[NOW, v, SURPLUS] += more
                nodes[NOW, t, SURPLUS] -= more
    for start in range(nodes.shape[1] - 1, -1, -1):
        while nodes[NOW, start, SURPLUS] > 0:
            v = end = _nearest_shortage(data, state, paths, start)
            quantity = min(nodes[NOW, start, SURPLUS], -nodes[NOW, end, SURPLUS])
            while v != start:
                quantity, v = min(quantity, tree[v, _ROOM]), int(tree[v, _FROM])
            allowance -= quantity * tree[end, _LENGTH]
            if allowance < 0:
                return False
            v = end
            while v != start:
                u, via = int(tree[v, _FROM]), int(tree[v, _VIA])
                if via > 0:
                    a = (u - periods - 1) // fleet if u > periods else periods
                    b = (v - periods - 1) // fleet if v > periods else periods
                    advance(data, state, via, min(a, b), max(a, b), quantity if a < b else -quantity)
                else:
                    if via == _PRODUCTION:
                        nodes[NOW, min(u, v), FLOW] += quantity if v < u else -quantity
                    elif max(u, v) > periods:
                        nodes[NOW, max(u, v), FLOW] += quantity if u < v else -quantity
                    else:
                        nodes[NOW, min(u, v), STOCK] += quantity if u < v else -quantity
                    nodes[NOW, u, SURPLUS] -= quantity
                    nodes[NOW, v, SURPLUS] += quantity
                v = u
            most -= 1
            if most == 0:
                return False
    return True


@lean_kernel
def align_customer(data: Data, state: State, i: int) -> None:
    """Move a customer's quantities to the visits at which the prices make them cheapest."""
    nodes, route, got, need, periods = state.nodes, state.route, state.got, data.need, data.need.shape[1]
    early, epsilon = -1, state.tally[0]["epsilon"]
    for late in range(periods + 1):
        node = route[NOW, i, late] if late < periods else periods
        if not node:
            continue
        if early >= 0:
            gain = nodes[NOW, node, PRICE] - nodes[NOW, route[NOW, i, early], PRICE] - data.holding[i] * (late - early)
            more = 0.0
            if gain > epsilon:
                more = data.storage[i] + need[i, early] - got[NOW, i, late]
                more = min(more, got[NOW, i, late + 1] - got[NOW, i, late]) if late < periods else more
            elif gain < -epsilon:
                more = max(need[i, late - 1], got[NOW, i, early]) - got[NOW, i, late]
            if more:
                advance(data, state, i, early, late, more)
        early = late


@lean_kernel
def _align_arc(state: State, u: int, v: int, owner: int, column: int, limit: float, cost: float) -> None:
    nodes, penalty, epsilon = state.nodes, state.tally[0]["penalty"], state.tally[0]["epsilon"]
    gain, flow = nodes[NOW, v, PRICE] - nodes[NOW, u, PRICE] - cost, nodes[NOW, owner, column]
    least, most = limit * (gain > epsilon), np.inf if gain >= penalty - epsilon else limit * (gain >= -epsilon)
    more = min(max(flow, least), most) - flow
    nodes[NOW, owner, column] += more
    nodes[NOW, u, SURPLUS] -= more
    nodes[NOW, v, SURPLUS] += more


@lean_kernel
def align_plant(data: Data, state: State) -> None:
    """Make prices and flows agree again after the setups or the penalty have changed. Customers are left out."""
    nodes, tally, periods = state.nodes, state.tally[0], data.need.shape[1]
    flow, stock = np.int64(FLOW), np.int64(STOCK)
    for t in range(periods):
        ceiling = nodes[NOW, periods, PRICE] + data.unit_cost
        ceiling = min(ceiling, nodes[NOW, t - 1, PRICE] + data.holding[0]) if t else ceiling
        nodes[NOW, t, PRICE] = min(nodes[NOW, t, PRICE], ceiling + tally["penalty"])
    for t in range(periods):
        _align_arc(state, periods, t, t, flow, nodes[NOW, t, OPEN] * data.production, data.unit_cost)
        _align_arc(state, t, t + 1, t, stock, data.storage[0], data.holding[0])
        for k in range(tally["fleet"]):
            if state.links[NOW, t, k, HEAD]:
                v = periods + 1 + t * tally["fleet"] + k
                nodes[NOW, v, PRICE] = min(nodes[NOW, v, PRICE], nodes[NOW, t, PRICE] + tally["penalty"])
                _align_arc(state, t, v, v, flow, data.capacity, 0.0)


@lean_kernel
def tidy_prices(data: Data, state: State) -> None:
    """Put the outside world at 0. An idle plant gets the price of its first unit, so that it tempts nobody falsely."""
    nodes, periods = state.nodes, data.need.shape[1]
    outside = nodes[NOW, periods, PRICE]
    for v in range(nodes.shape[1]):
        nodes[NOW, v, PRICE] -= outside
    for t in range(periods):
        if nodes[NOW, t, FLOW] == 0 and (nodes[NOW, t - 1, STOCK] if t else data.initial) == 0:
            price = data.unit_cost + state.tally[0]["penalty"] * (nodes[NOW, t, OPEN] * data.production == 0)
            nodes[NOW, t, PRICE] = min(price, nodes[NOW, t - 1, PRICE] + data.holding[0]) if t else price
