"""Where on the roads a place lies."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from travis.core.arrays import ranges
from travis.roads.edges import METRES_PER_DEGREE, Edges
from travis.roads.router import FAR, OUTSIDE, Access, Place
from travis.roads.turns import Arcs

_FRAGMENT = 1_000
"""Directions. Fewer that reach only each other are a closed yard, or a slip of the map."""
_TIE = 0.1  # metres within which two roads are equally near, as at their junction
_NOTICEABLE = 20.0  # metres
_ON_THE_ROAD = 3.0  # metres within which a place is meant to lie on a motorway or in a tunnel


class Snap(NamedTuple):
    """The directions that pass a place, and the share of each that lies before it."""

    directions: np.ndarray
    shares: np.ndarray
    access: Access
    degrees: np.ndarray  # of the place itself


class Snapper:
    def __init__(self, edges: Edges, turns: Arcs) -> None:
        self._edges = edges
        firsts = edges.starts[:-1]
        self._firsts = edges.degrees[firsts].T.copy()
        self._lows = np.minimum.reduceat(edges.degrees, firsts).T.copy()
        self._highs = np.maximum.reduceat(edges.degrees, firsts).T.copy()
        self._bounds = self._lows.min(axis=1), self._highs.max(axis=1)
        self._on_land = ~edges.ferry | edges.ferry.all()
        self.company = _company(edges, turns)
        """For each edge, how many directions can be reached from it and reach it in turn."""

    def snap(self, place: Place) -> Snap:
        """Onto the nearest road or, if that is a fragment, a better joined one close by.

        A place beside a motorway or above a tunnel is served from a street, if one is close by.
        """
        west = (self._bounds[0][1] + self._bounds[1][1]) / 2 - 180
        longitude = float(place[1])
        here = np.array([float(place[0]), longitude - (longitude - west) // 360 * 360])
        edge, gap, share = self._nearby(here)
        nearest = gap.min()
        company = self.company[edge]
        needed = min(_FRAGMENT, company[gap <= nearest + FAR].max())
        gap[company < needed] = np.inf
        moved = bool(gap.min() > nearest + _NOTICEABLE)
        passing = self._edges.no_stopping[edge] & (gap > _ON_THE_ROAD)
        if (gap[~passing] <= FAR).any():
            gap[passing] = np.inf
        best = np.flatnonzero(gap <= gap.min() + _TIE)
        best = best[np.argsort(gap[best], kind="stable")]
        best = best[np.unique(edge[best], return_index=True)[1]]

        directions = np.concatenate((2 * edge[best], 2 * edge[best] + 1))
        shares = np.concatenate((share[best], 1 - share[best]))
        driven = np.isfinite(self._edges.seconds[directions])
        beyond = bool((here < self._bounds[0]).any() or (here > self._bounds[1]).any())
        access = Access(
            float(gap.min()),
            outside=bool(nearest > (FAR if beyond else OUTSIDE)),
            moved=moved,
        )
        return Snap(directions[driven], shares[driven], access, here)

    def _nearby(self, here: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The segments that may be within `FAR` of the nearest: each one's edge, the metres to its
        nearest point, and the share of the edge before that point.
        """
        edges = self._edges
        scale = METRES_PER_DEGREE * np.array([1, math.cos(math.radians(here[0]))])
        column = here[:, None]
        north, east = self._firsts - column
        to_firsts = np.square(scale[0] * north) + np.square(scale[1] * east)
        reach = (math.sqrt(to_firsts[self._on_land].min()) + FAR) / scale[:, None]
        in_reach = (self._lows <= column + reach) & (self._highs >= column - reach)
        near = np.flatnonzero(in_reach[0] & in_reach[1] & self._on_land)

        counts = edges.starts[near + 1] - edges.starts[near] - 1
        edge = np.repeat(near, counts)
        points = ranges(edges.starts[near], counts)
        start = (edges.degrees[points] - here) * scale
        step = (edges.degrees[points + 1] - here) * scale - start
        squares = np.maximum((step * step).sum(axis=1), 1e-12)
        part = np.clip(-(start * step).sum(axis=1) / squares, 0, 1)
        gap = np.hypot(*(start + part[:, None] * step).T)
        along = edges.along[points] + part * (edges.along[points + 1] - edges.along[points])
        share = (along - edges.along[edges.starts[edge]]) / np.maximum(edges.metres[edge], 1e-9)
        return edge, gap, np.clip(share, 0, 1)


def _company(edges: Edges, turns: Arcs) -> np.ndarray:
    size = len(edges.seconds)
    graph = csr_array((np.ones(len(turns.tails)), (turns.tails, turns.heads)), shape=(size, size))
    _, labels = connected_components(graph, connection="strong")
    return np.bincount(labels)[labels].reshape(-1, 2).max(axis=1)
