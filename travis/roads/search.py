"""Fastest paths between places, by Dijkstra's algorithm on the edge-based graph."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from travis.core.arrays import ranges
from travis.roads.edges import Edges, offsets
from travis.roads.snapping import Snap
from travis.roads.trees import ArcMatrix, Tree
from travis.roads.turns import TRESPASS, Arcs
from travis.roads.watch import Watch

_FIRST_PACE = 0.13  # seconds for a metre as the crow flies
_SPARE = 1.25
_LEAST_DETOUR = 500.0  # metres
_CHEAP_SHARE = 0.1  # of the nodes, below which a search that fell short has wasted little


class Graph(NamedTuple):
    """The turns, and two more nodes for each place: one to leave it, and one to arrive."""

    arcs: Arcs
    directions: int  # how many nodes come before those of the places
    places: int
    # For the arcs that follow the turns: the direction that each drives, from and to which share.
    pieces: np.ndarray
    tolls: np.ndarray  # by node: what has been paid to get onto a road for callers only
    degrees: np.ndarray  # by place
    width: float  # about how many metres the roads span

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
    tolls = np.repeat(TRESPASS * edges.callers_only, 2)
    firsts = np.searchsorted(origins, count + np.arange(len(snaps)))
    at_places = (each.reduceat(tolls[directions], firsts) for each in (np.maximum, np.minimum))
    sample = edges.degrees[:: len(edges.degrees) // 1000 + 1]
    return Graph(
        arcs,
        count,
        len(snaps),
        pieces.T[kept],
        np.concatenate((tolls, *at_places)),
        np.array([snap.degrees for snap in snaps]),
        float(offsets(sample.min(axis=0), sample.max(axis=0)).max()),
    )


def trips(graph: Graph, chosen: Sequence[int], watch: Watch) -> tuple[np.ndarray, np.ndarray]:
    """The seconds and the metres from and to the chosen places; NaN between the others."""
    table = np.full((graph.places, graph.places), complex(np.nan, np.nan))
    everyone = np.arange(graph.places)
    sides = (False, True) if len(chosen) < graph.places else (False,)
    pace = _FIRST_PACE
    for side, backward in enumerate(sides if chosen else ()):
        searcher = _Searcher(graph, backward, pace)
        for done, place in enumerate(chosen):
            watch.reached((side + done / len(chosen)) / len(sides), "Finding the fastest roads")
            tree = searcher.tree(place, everyone)
            costs = graph.arcs.seconds[tree.arcs] + 1j * graph.arcs.metres[tree.arcs]  # one sum
            (table.T if backward else table)[place] = tree.totals(costs)
        pace = searcher.pace
    return table.real, table.imag


def routes(
    graph: Graph, legs: Sequence[tuple[int, int]], watch: Watch
) -> list[list[tuple[int, float, float]]]:
    """For each pair of places, the directions driven, each from and to a share. None: no road."""
    turns = len(graph.arcs.tails) - len(graph.pieces)
    ends: dict[int, list[int]] = defaultdict(list)
    for start, end in legs:
        ends[start].append(end)

    def piece(arc: int) -> tuple[int, float, float]:
        if arc < turns:
            return graph.arcs.tails.item(arc), 0.0, 1.0
        direction, start, end = graph.pieces[arc - turns].tolist()
        return int(direction), start, end

    searcher = _Searcher(graph, False, _FIRST_PACE)
    found = {}
    for done, (start, wanted) in enumerate(ends.items()):
        watch.reached(done / len(ends), "Following the roads")
        tree = searcher.tree(start, np.array(wanted))
        for k, end in enumerate(wanted):
            found[start, end] = list(map(piece, tree.path(k)))
    return [found[leg] for leg in legs]


class _Searcher:
    """Searches from places, or `backward` to them, no further than the others are likely to lie.

    A search that falls short is repeated with a wider limit, so the limit changes no result.
    """

    def __init__(self, graph: Graph, backward: bool, pace: float) -> None:
        arcs = graph.arcs
        self.pace = pace
        """The weight that the last search needed for each metre as the crow flies."""
        self._graph = graph
        if backward:
            self._roots, self._ends = graph.destinations, graph.origins
            self._matrix = ArcMatrix(arcs.heads, arcs.tails, arcs.weights, graph.size)
        else:
            # The weight of entering a road for callers is moved to where it is left. The same
            # routes are lightest, and a place on such a road is no longer an hour away.
            weights = arcs.weights + graph.tolls[arcs.tails] - graph.tolls[arcs.heads]
            self._roots, self._ends = graph.origins, graph.destinations
            self._matrix = ArcMatrix(arcs.tails, arcs.heads, weights, graph.size)

    def tree(self, place: int, others: np.ndarray) -> Tree:
        graph = self._graph
        root = self._roots.item(place)
        ends = self._ends[others]
        toll = graph.tolls.item(root)
        farthest = np.hypot(*offsets(graph.degrees[others], graph.degrees[place]).T).max()
        farthest += _LEAST_DETOUR
        reach = _SPARE * self.pace * farthest if 2 * farthest < graph.width else np.inf
        while True:
            weights, parents = self._matrix.search(root, toll + reach)
            needed = max(weights[ends].max() - toll, 1.0)
            if needed < np.inf or reach == np.inf:
                self.pace = needed / farthest
                return self._matrix.tree(parents, ends)
            is_cheap = np.count_nonzero(parents >= 0) < _CHEAP_SHARE * graph.size
            reach = 2 * reach if is_cheap and reach < TRESPASS else np.inf


def _matches(wanted: np.ndarray, ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of indices at which the two are equal."""
    wanted = wanted.astype(ordered.dtype)
    lows = np.searchsorted(ordered, wanted)
    counts = np.searchsorted(ordered, wanted, side="right") - lows
    return np.repeat(np.arange(len(wanted)), counts), ranges(lows, counts)
