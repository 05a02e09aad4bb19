"""Local search by the classic neighbourhoods.

A move rebuilds one or two routes from pieces of the old ones, so running sums price it at once.
"""

import enum
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.routing.network import Network, Route, Routes, flatten, priced

Piece = tuple[int, int]
"""Positions a to b − 1 of the flat routes as (a, b), backwards as (b, a), and none as (a, a)."""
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


# Kernels take a kind as a plain number, which is far quicker to pass.
_RELOCATE = int(Kind.RELOCATE)
_SWAP = int(Kind.SWAP)
_TAILS = int(Kind.TAILS)
_REVERSE = int(Kind.REVERSE)
_EXCHANGE = int(Kind.EXCHANGE)
_SHIFT_PAIR = int(Kind.SHIFT_PAIR)

_NEGLIGIBLE = 1e-10  # a change of this share of the cost is a rounding error
_PAIRS_AT_ONCE = 50_000  # of positions, which take some milliseconds to scan


class Move(NamedTuple):
    """A move between two positions of the flat routes."""

    kind: Kind
    i: int
    j: int
    change: float  # what it adds to the cost
    customers: tuple[int, ...]  # who stands at i and j


class _Sums(Struct):
    """Running sums over the flat routes, up to and including a position."""

    load: float
    forward: float  # the distance as listed
    backward: float  # the distance with every leg driven the other way
    forward_haul: float  # Σ quantity × forward
    backward_haul: float  # Σ quantity × backward


def best_move(
    network: Network,
    routes: Sequence[Sequence[int]],
    kind: Kind,
    check: Callable[[], None] = lambda: None,
) -> Move | None:
    """The cheapest move of the kind, gain or not, that respects capacity and fleet.

    A negligible change counts as 0. The scan calls `check` before each batch of routes, so that
    an exception from it can end a long one.
    """
    driven = list(filter(len, routes))
    flat = flatten(driven, spare=int(len(driven) < network.vehicles))
    (depots,) = (flat == 0).nonzero()
    sums = _Sums.array(len(flat))
    costs = np.zeros(len(depots) - 1)
    batch = max(1, _PAIRS_AT_ONCE * len(costs) // len(flat) ** 2)
    best = (np.inf, 0, 0)
    for first in range(0, len(costs), batch):
        check()
        found = _scan(network, flat, depots, sums, costs, int(kind), first, first + batch)
        if found[0] < best[0]:
            best = found
    change, i, j = best
    if not i:
        return None
    if abs(change) <= _NEGLIGIBLE * sum(costs.tolist()):
        change = 0.0
    return Move(kind, i, j, change, tuple(int(flat[k]) for k in (i, j) if flat[k]))


def apply_move(routes: Sequence[Sequence[int]], move: Move) -> Routes:
    """The routes after a move that `best_move` found for them. They keep their order."""
    flat = flatten(routes, spare=1)
    depots = np.flatnonzero(flat == 0)
    sites = flat.tolist()
    one = int(np.searchsorted(depots, move.i)) - 1
    other = int(np.searchsorted(depots, move.j)) - 1
    spans = [(int(a) + 1, int(b)) for a, b in pairwise(depots)]
    result = [tuple(sites[a:b]) for a, b in spans]
    _, first, second = _pieces(int(move.kind), move.i, move.j, spans[one], spans[other])
    result[other] = _assembled(sites, second)
    result[one] = _assembled(sites, first)  # last, since within one route `second` is empty
    return tuple(route for route in result if route)


def _assembled(sites: list[int], pieces: Pieces) -> Route:
    return tuple(site for a, b in pieces for site in (sites[a:b] if a < b else sites[b:a][::-1]))


@kernel(allocates=False)
def _pieces(kind: int, i: int, j: int, one: Piece, other: Piece) -> tuple[bool, Pieces, Pieces]:
    """Whether the move exists, and what becomes of the routes that span `one` and `other`."""
    a, b = one
    c, d = other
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


@inner_kernel
def _price(
    network: Network, flat: np.ndarray, sums: Structs[_Sums], pieces: Pieces
) -> tuple[float, float]:
    """The cost and the load of the route that the pieces make."""
    here = 0
    length = 0.0
    load = 0.0
    haul = 0.0
    for a, b in pieces:
        if a == b:
            continue
        first, last = (a, b - 1) if a < b else (a - 1, b)
        own_length, own_load, own_haul = _measure(sums, a, b)
        length += network.distance[here, flat[first]]
        haul += own_load * length + own_haul
        length += own_length
        load += own_load
        here = flat[last]
    if here == 0:
        return 0.0, load
    return priced(network, length + network.distance[here, 0], haul) + network.vehicle_cost, load


@inner_kernel(inline="always")
def _measure(sums: Structs[_Sums], a: int, b: int) -> tuple[float, float, float]:
    """The length, the load and the haul of a piece, from its first customer on.

    Each quantity rides as far as its running distance differs from that of the first customer.
    """
    before = sums[min(a, b) - 1]
    low = sums[min(a, b)]
    high = sums[max(a, b) - 1]
    load = high.load - before.load
    if a < b:
        haul = high.forward_haul - before.forward_haul - load * low.forward
        return high.forward - low.forward, load, abs(haul)
    haul = high.backward_haul - before.backward_haul - load * high.backward
    return high.backward - low.backward, load, abs(haul)


@inner_kernel(inline="source")
def _accumulate(network: Network, flat: np.ndarray, sums: Structs[_Sums]) -> None:
    for k in range(1, len(flat)):
        quantity = network.quantity[flat[k]]
        before = sums[k - 1]
        now = sums[k]
        now.load = before.load + quantity
        now.forward = before.forward + network.distance[flat[k - 1], flat[k]]
        now.backward = before.backward + network.distance[flat[k], flat[k - 1]]
        now.forward_haul = before.forward_haul + quantity * now.forward
        now.backward_haul = before.backward_haul + quantity * now.backward


@inner_kernel(inline="source")
def _cost_after(
    network: Network, flat: np.ndarray, sums: Structs[_Sums], first: Pieces, second: Pieces
) -> float:
    """What the two new routes cost; infinite if one is overloaded."""
    second_cost, load = _price(network, flat, sums, second)
    if load > network.capacity:
        return np.inf
    first_cost, load = _price(network, flat, sums, first)
    return np.inf if load > network.capacity else second_cost + first_cost


@kernel(allocates=False)
def _scan(
    network: Network,
    flat: np.ndarray,
    depots: np.ndarray,
    sums: Structs[_Sums],
    costs: np.ndarray,
    kind: int,
    begin: int,
    end: int,
) -> tuple[float, int, int]:
    """The change and the positions, or zeros, of the best move out of the routes `begin` to `end`.

    `end` is not included. It fills `sums` and `costs`.
    """
    _accumulate(network, flat, sums)
    for r in range(len(costs)):
        no = (r, r)
        costs[r] = _price(network, flat, sums, ((depots[r] + 1, depots[r + 1]), no, no, no, no))[0]
    between_routes = kind <= _TAILS
    best_i = 0
    best_j = 0
    best = np.inf
    for r in range(begin, min(end, len(costs))):
        for s in range(len(costs)):
            if (r != s) != between_routes:
                continue
            one = (depots[r] + 1, depots[r + 1])
            other = (depots[s] + 1, depots[s + 1])
            before = costs[r] + costs[s] if between_routes else costs[r]
            for i in range(one[0], one[1] + 1):
                for j in range(other[0], other[1] + 1):
                    exists, first, second = _pieces(kind, i, j, one, other)
                    if not exists:
                        continue
                    change = _cost_after(network, flat, sums, first, second) - before
                    if change < best:
                        best_i = i
                        best_j = j
                        best = change
    return best, best_i, best_j
