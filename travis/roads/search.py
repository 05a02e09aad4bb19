"""Fastest paths between places, by Dijkstra's algorithm on the edge-based graph."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from travis.roads.edges import Edges, spans
from travis.roads.snapping import Snap
from travis.roads.turns import Arcs
from travis.roads.watch import Watch

_NODES_AT_ONCE = 30_000  # scipy holds the GIL, so each call has to be short
_LEAST_WEIGHT = 1e-6  # a sparse matrix has no arcs that weigh nothing


class Graph(NamedTuple):
    """The turns, and two more nodes for each place: one to leave it, and one to arrive."""

    arcs: Arcs
    directions: int  # how many nodes come before those of the places
    places: int
    # For the arcs that follow the turns: the direction that each drives, from and to which share.
    pieces: np.ndarray

    @property
    def size(self) -> int:
        return self.directions + 2 * self.places

    @property
    def origins(self) -> np.ndarray:
        return self.directions + np.arange(self.places)

    @property
    def destinations(self) -> np.ndarray:
        return self.origins + self.places


def graph_with(edges: Edges, turns: Arcs, snaps: Sequence[Snap]) -> Graph:
    directions = np.concatenate([snap.directions for snap in snaps])
    shares = np.concatenate([snap.shares for snap in snaps])
    count = len(edges.seconds)
    origins = count + np.repeat(np.arange(len(snaps)), [len(snap.shares) for snap in snaps])
    destinations = origins + len(snaps)

    def driving(which: np.ndarray, share: np.ndarray) -> np.ndarray:
        driven = directions[which]
        return share * (edges.weights[driven], edges.seconds[driven], edges.metres[driven // 2])

    # Leaving is a turn less the part that lies behind the place.
    leaver, turn = _matches(directions, turns.tails)
    whole = np.array([turns.weights[turn], turns.seconds[turn], turns.metres[turn]])
    leaving = whole - driving(leaver, shares[leaver])
    arriving = driving(np.arange(len(shares)), shares)
    # From a place to one further along the same direction, there is no turn.
    order = np.argsort(directions, kind="stable")
    first, second = _matches(directions, directions[order])
    second = order[second]
    is_ahead = shares[second] >= shares[first]
    first = first[is_ahead]
    second = second[is_ahead]
    straight = driving(first, shares[second] - shares[first])

    tails = np.concatenate((origins[leaver], directions, origins[first]))
    heads = np.concatenate((turns.heads[turn], destinations, destinations[second]))
    costs = np.maximum(np.hstack((leaving, arriving, straight)), 0)
    pieces = np.hstack(
        (
            (directions[leaver], shares[leaver], np.ones(len(leaver))),
            (directions, np.zeros(len(shares)), shares),
            (directions[first], shares[first], shares[second]),
        )
    )
    # Of parallel arcs, which a sparse matrix would add up, the lightest stays.
    by_weight = np.argsort(costs[0], kind="stable")
    pairs = tails * (count + 2 * len(snaps)) + heads
    kept = by_weight[np.unique(pairs[by_weight], return_index=True)[1]]
    added = (tails[kept].astype(np.int32), heads[kept].astype(np.int32), *costs[:, kept])
    arcs = Arcs(*map(np.concatenate, zip(turns, added, strict=True)))
    return Graph(arcs, count, len(snaps), pieces.T[kept])


def trips(graph: Graph, chosen: Sequence[int], watch: Watch) -> tuple[np.ndarray, np.ndarray]:
    """The seconds and the metres from and to the chosen places; NaN between the others."""
    arcs = graph.arcs
    table = np.full((graph.places, graph.places), complex(np.nan, np.nan))
    searches = [(arcs, graph.origins, graph.destinations, table)]
    if len(chosen) < graph.places:
        backward = arcs._replace(tails=arcs.heads, heads=arcs.tails)
        searches.append((backward, graph.destinations, graph.origins, table.T))
    costs = arcs.seconds + 1j * arcs.metres  # one sum carries both
    done = 0
    for directed, roots, ends, rows in searches:
        trees = _trees(directed, graph.size, roots[list(chosen)])
        for place, last_arcs in zip(chosen, trees, strict=True):
            watch.reached(done / (len(searches) * len(chosen)), "Finding the fastest roads")
            totals = _totals(last_arcs, directed.tails, costs)
            rows[place] = np.where(last_arcs[ends] < 0, complex(np.inf, np.inf), totals[ends])
            done += 1
    return table.real, table.imag


def routes(
    graph: Graph, legs: Sequence[tuple[int, int]], watch: Watch
) -> list[list[tuple[int, float, float]]]:
    """For each pair of places, the directions driven, each from and to a share. None: no road."""
    tails = graph.arcs.tails
    turns = len(tails) - len(graph.pieces)
    starts = sorted({start for start, _ in legs})
    found: list[list[tuple[int, float, float]]] = [[] for _ in legs]
    trees = _trees(graph.arcs, graph.size, graph.origins[starts])
    for done, (start, last_arcs) in enumerate(zip(starts, trees, strict=True)):
        watch.reached(done / len(starts), "Following the roads")
        for route, leg in zip(found, legs, strict=True):
            arc = last_arcs.item(graph.destinations[leg[1]]) if leg[0] == start else -1
            while arc >= 0:
                tail = tails.item(arc)
                direction, *shares = graph.pieces[arc - turns] if arc >= turns else (tail, 0, 1)
                route.append((int(direction), float(shares[0]), float(shares[1])))
                arc = last_arcs.item(tail)
    return [route[::-1] for route in found]


def _trees(arcs: Arcs, size: int, roots: np.ndarray) -> Iterator[np.ndarray]:
    """For each root, the last arc of the lightest path to every node, or -1."""
    weights = np.maximum(arcs.weights, _LEAST_WEIGHT)
    matrix = csr_array((weights, (arcs.tails, arcs.heads)), shape=(size, size))
    block = max(1, _NODES_AT_ONCE // size)
    for top in range(0, len(roots), block):
        _, parents = dijkstra(matrix, indices=roots[top : top + block], return_predecessors=True)
        for parent in parents:
            used = np.flatnonzero(parent[arcs.heads] == arcs.tails)
            last_arcs = np.full(size, -1)
            last_arcs[arcs.heads[used]] = used
            yield last_arcs


def _totals(last_arcs: np.ndarray, tails: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The costs from the root to every node, by pointer jumping: each round doubles the reach."""
    is_root = last_arcs < 0
    totals = np.where(is_root, 0, costs[last_arcs])
    above = np.where(is_root, np.arange(len(last_arcs)), tails[last_arcs])
    while not np.array_equal(higher := above[above], above):
        totals += totals[above]
        above = higher
    return totals


def _matches(wanted: np.ndarray, ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of indices at which the two are equal."""
    wanted = wanted.astype(ordered.dtype)
    lows = np.searchsorted(ordered, wanted)
    counts = np.searchsorted(ordered, wanted, side="right") - lows
    return np.repeat(np.arange(len(wanted)), counts), spans(lows, counts)
