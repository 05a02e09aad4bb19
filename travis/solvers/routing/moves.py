"""Local search. A move rebuilds one or two routes from pieces of the old ones, so running sums
price it at once.
"""

import enum
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.routing.network import Network, Routes, flatten

Piece = tuple[int, int]
"""(a, b) stands for positions a to b − 1 of the flat routes; (b, a) for the same, backwards; (a, a)
for nothing.
"""
Pieces = tuple[Piece, Piece, Piece, Piece, Piece]


class Kind(enum.IntEnum):
    """The neighbourhoods. The first three work between two routes, the others within one."""

    RELOCATE = 0  # 1-0 exchange, 1-insertion: a customer moves to another route, or to a new one
    SWAP = 1  # 1-1 interchange
    TAILS = 2  # 2-opt*: two routes exchange their ends
    REVERSE = 3  # 2-opt: a stretch is driven backwards
    EXCHANGE = 4  # two customers change places
    SHIFT = 5  # 1-insertion
    SHIFT_PAIR = 6  # 2-insertion: two neighbours move together


_RELOCATE, _SWAP, _TAILS, _REVERSE, _EXCHANGE, _SHIFT, _SHIFT_PAIR = range(7)
_FORWARD, _BACKWARD, _LOAD, _FORWARD_HAUL, _BACKWARD_HAUL = range(5)


class Move(NamedTuple):
    """`i` and `j` are positions in the flat routes, `customers` who stands there, `change` what it
    adds to the cost.
    """

    kind: Kind
    i: int
    j: int
    change: float
    customers: tuple[int, ...]


def best_move(network: Network, routes: Sequence[Sequence[int]], kind: Kind) -> Move | None:
    """The cheapest move of the kind, gain or not, that respects capacity and fleet.

    A negligible change counts as 0.
    """
    flat = flatten(routes)
    if np.count_nonzero(flat == 0) <= network.vehicles:
        flat = np.append(flat, 0)
    i, j, change = _scan(network, flat, int(kind))
    return Move(kind, i, j, change, tuple(int(flat[k]) for k in (i, j) if flat[k])) if i else None


def apply_move(routes: Sequence[Sequence[int]], move: Move) -> Routes:
    """The routes after a move that `best_move` found for them. They keep their order."""
    flat = np.append(flatten(routes), 0)
    depots = np.flatnonzero(flat == 0)
    sites = flat.tolist()
    one, other = (int(np.searchsorted(depots, k)) - 1 for k in (move.i, move.j))
    spans = [(int(a) + 1, int(b)) for a, b in pairwise(depots)]
    result = [tuple(sites[a:b]) for a, b in spans]
    _, first, second = _pieces(int(move.kind), move.i, move.j, spans[one], spans[other])
    for r, pieces in ((other, second), (one, first)):
        result[r] = tuple(
            site for a, b in pieces for site in (sites[a:b] if a < b else sites[b:a][::-1])
        )
    return tuple(route for route in result if route)


@kernel
def _pieces(kind: int, i: int, j: int, one: Piece, other: Piece) -> tuple[bool, Pieces, Pieces]:
    """Whether the move exists, and what becomes of the route that spans `one` and of the one that
    spans `other`.
    """
    (a, b) = one
    (c, d) = other
    no = (i, i)
    nothing = (no, no, no, no, no)
    if kind == _RELOCATE:
        return i < b, ((a, i), (i + 1, b), no, no, no), ((c, j), (i, i + 1), (j, d), no, no)
    if kind == _SWAP:
        return (
            i < b < j < d,
            ((a, i), (j, j + 1), (i + 1, b), no, no),
            ((c, j), (i, i + 1), (j + 1, d), no, no),
        )
    if kind == _TAILS:
        same = (i == a and j == c) or (i == b and j == d)
        return i < j and not same, ((a, i), (j, d), no, no, no), ((c, j), (i, b), no, no, no)
    if kind == _REVERSE:
        return i < j < b, ((a, i), (j + 1, i), (j + 1, b), no, no), nothing
    if kind == _EXCHANGE:
        return i < j < b, ((a, i), (j, j + 1), (i + 1, j), (i, i + 1), (j + 1, b)), nothing
    end = i + (2 if kind == _SHIFT_PAIR else 1)
    if j < i:
        return end <= b, ((a, j), (i, end), (j, i), (end, b), no), nothing
    return end < j, ((a, i), (end, j), (i, end), (j, b), no), nothing


@kernel
def _price(
    network: Network, flat: np.ndarray, sums: np.ndarray, pieces: Pieces
) -> tuple[float, float]:
    """The cost and the load of the route that the pieces make."""
    here = 0
    length = 0.0
    load = 0.0
    carried = 0.0
    for a, b in pieces:
        if a != b:
            low = min(a, b)
            high = max(a, b) - 1
            amount = sums[high, _LOAD] - sums[low - 1, _LOAD]
            first, last, way = (low, high, _FORWARD) if a < b else (high, low, _BACKWARD)
            length += network.distance[here, flat[first]]
            haul = (
                sums[high, _FORWARD_HAUL + way]
                - sums[low - 1, _FORWARD_HAUL + way]
                - amount * sums[first, way]
            )
            carried += amount * length + abs(haul)
            length += sums[high, way] - sums[low, way]
            load += amount
            here = flat[last]
    driving = (
        network.distance_cost * (length + network.distance[here, 0]) + network.load_cost * carried
    )
    return (driving + network.vehicle_cost if here else 0.0), load


@kernel
def _scan(network: Network, flat: np.ndarray, kind: int) -> tuple[int, int, float]:
    sums = np.zeros((len(flat), 5))
    depots = np.zeros(len(flat), np.int64)
    routes = 0
    for k in range(1, len(flat)):
        quantity = network.quantity[flat[k]]
        sums[k, _FORWARD] = sums[k - 1, _FORWARD] + network.distance[flat[k - 1], flat[k]]
        sums[k, _BACKWARD] = sums[k - 1, _BACKWARD] + network.distance[flat[k], flat[k - 1]]
        sums[k, _LOAD] = sums[k - 1, _LOAD] + quantity
        sums[k, _FORWARD_HAUL] = sums[k - 1, _FORWARD_HAUL] + quantity * sums[k, _FORWARD]
        sums[k, _BACKWARD_HAUL] = sums[k - 1, _BACKWARD_HAUL] + quantity * sums[k, _BACKWARD]
        if flat[k] == 0:
            routes += 1
            depots[routes] = k
    costs = np.zeros(routes)
    total = 0.0
    for r in range(routes):
        no = (r, r)
        costs[r] = _price(network, flat, sums, ((depots[r] + 1, depots[r + 1]), no, no, no, no))[0]
        total += costs[r]
    best_i = 0
    best_j = 0
    best = np.inf
    for r in range(routes):
        for s in range(routes):
            if (r != s) != (kind <= _TAILS):
                continue
            one = (depots[r] + 1, depots[r + 1])
            other = (depots[s] + 1, depots[s + 1])
            before = costs[r] + (costs[s] if r != s else 0.0)
            for i in range(one[0], one[1] + 1):
                for j in range(other[0], other[1] + 1):
                    exists, first, second = _pieces(kind, i, j, one, other)
                    if exists:
                        cost, load = _price(network, flat, sums, second)
                        if load <= network.capacity:
                            more, load = _price(network, flat, sums, first)
                            if load <= network.capacity and cost + more - before < best:
                                best_i = i
                                best_j = j
                                best = cost + more - before
    return best_i, best_j, best if abs(best) > 1e-10 * total else 0.0
