"""An upper bound on the weight of a graph's heaviest independent set."""

from collections.abc import Iterator

import numpy as np

_BRANCHING_WORK = 20_000  # vertices, summed over the subgraphs that are branched on
_LARGEST_FOR_BRANCHING = 150  # vertices of one component
_LARGEST_SURE_CLIQUE = 2  # a connected graph of this size is a clique, so its cover is exact


def independent_set_bound(weights: np.ndarray, edges: np.ndarray) -> float:
    """The weight of the heaviest independent set, or more. `edges` is a symmetric matrix.

    Branching is exact until its allowance of work is spent. What is left is then covered by
    cliques, which can only overestimate, so the bound stays valid.
    """
    graph = _Graph(weights, edges)
    everyone = (1 << len(weights)) - 1
    return min(graph.branch(everyone), graph.clique_cover(everyone))


class _Graph:
    """A weighted graph. Sets of vertices are bit masks, with the heaviest vertex at bit 0."""

    def __init__(self, weights: np.ndarray, edges: np.ndarray) -> None:
        order = np.argsort(-weights, kind="stable")
        rows = np.packbits(edges[order][:, order], axis=1, bitorder="little")
        self._weights: list[float] = weights[order].tolist()
        self._neighbours = [int.from_bytes(row.tobytes(), "little") for row in rows]
        self._known = {0: 0.0}
        self._work_left = _BRANCHING_WORK

    def branch(self, vertices: int) -> float:
        """The bound for a subgraph: the sum over its components."""
        if vertices not in self._known:
            self._known[vertices] = sum(map(self._branch_connected, self._components(vertices)))
        return self._known[vertices]

    def clique_cover(self, vertices: int) -> float:
        """The bound from greedy cliques, of each of which an independent set holds one vertex."""
        total = 0.0
        while candidates := vertices:
            total += self._weights[next(_members(vertices))]
            while candidates:
                vertex = next(_members(candidates))
                vertices &= ~(1 << vertex)
                candidates &= self._neighbours[vertex]
        return total

    def _branch_connected(self, vertices: int) -> float:
        """The set holds the vertex of highest degree and none of its neighbours, or lacks it."""
        size = vertices.bit_count()
        self._work_left -= size
        if self._work_left < 0 or not _LARGEST_SURE_CLIQUE < size <= _LARGEST_FOR_BRANCHING:
            return self.clique_cover(vertices)
        neighbours = self._neighbours
        hub = max(_members(vertices), key=lambda each: (neighbours[each] & vertices).bit_count())
        rest = vertices & ~(1 << hub)
        with_hub = self._weights[hub] + self.branch(rest & ~neighbours[hub])
        return max(with_hub, self.branch(rest))

    def _components(self, vertices: int) -> Iterator[int]:
        while vertices:
            component = frontier = _lowest_bit(vertices)
            while frontier:
                reached = 0
                for vertex in _members(frontier):
                    reached |= self._neighbours[vertex]
                frontier = reached & vertices & ~component
                component |= frontier
            vertices &= ~component
            yield component


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = _lowest_bit(vertices)
        yield lowest.bit_length() - 1
        vertices ^= lowest


def _lowest_bit(vertices: int) -> int:
    return vertices & -vertices
