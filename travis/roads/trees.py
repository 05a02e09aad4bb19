"""Dijkstra's algorithm by scipy, and the part of its tree that leads to the nodes of interest."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

_LEAST_WEIGHT = 1e-6  # a sparse matrix has no arcs that weigh nothing


class Tree(NamedTuple):
    """Node 0 is the root, and node k + 1 is reached by `arcs[k]` from node `above[k + 1]`."""

    arcs: np.ndarray
    above: np.ndarray
    ends: np.ndarray  # 0 for one that was not reached

    def totals(self, costs: np.ndarray) -> np.ndarray:
        """The arcs' complex costs up to each end, by pointer jumping: a round doubles the reach."""
        totals = np.append(0, costs)
        above = self.above
        while above.any():
            totals += totals[above]
            above = above[above]
        return np.where(self.ends, totals[self.ends], complex(np.inf, np.inf))

    def path(self, end: int) -> list[int]:
        """The arcs from the root to one of the ends."""
        arcs = []
        node = self.ends.item(end)
        while node:
            arcs.append(self.arcs.item(node - 1))
            node = self.above.item(node)
        return arcs[::-1]


class ArcMatrix:
    """A graph without parallel arcs."""

    def __init__(
        self, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray, size: int
    ) -> None:
        numbers = np.arange(len(tails), dtype=np.int32)
        self._arcs = arcs = csr_array((numbers, (tails, heads)), shape=(size, size))
        ordered = np.maximum(weights[arcs.data], _LEAST_WEIGHT)
        self._weights = csr_array((ordered, arcs.indices, arcs.indptr), shape=arcs.shape)
        self._renumbered = np.zeros(size, dtype=np.intp)

    def search(self, root: int, limit: float) -> tuple[np.ndarray, np.ndarray]:
        """For each node, the least weight and its parent; infinite and negative past the limit."""
        weights, parents = dijkstra(
            self._weights, indices=root, limit=limit, return_predecessors=True
        )
        return weights, parents

    def tree(self, parents: np.ndarray, ends: np.ndarray) -> Tree:
        """What leads to the ends. It uses up `parents`."""
        left = parents.data
        visited = []
        their_parents = []
        for node in ends.tolist():
            while (parent := left[node]) >= 0:
                left[node] = -1
                visited.append(node)
                their_parents.append(parent)
                node = parent
        heads = np.array(visited, dtype=np.intp)
        tails = np.array(their_parents, dtype=np.intp)
        numbers = self._renumbered
        numbers[heads] = 1 + np.arange(len(heads))
        arcs = self._arcs[tails, heads] if visited else heads
        tree = Tree(np.ravel(arcs), np.append(0, numbers[tails]), numbers[ends])
        numbers[heads] = 0
        return tree
