"""Upper bounds that need no search: (4.3) and (4.4) of the thesis, and what the line can make.

They bound the delivered demand. Costs are never negative, so they also bound the value under any
weights.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from travis.core.numbers import decimals
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.rules import FIRST_RULES, overlooked, refusal
from travis.solvers.perishable.data import data_of
from travis.solvers.perishable.model.reach import mutexes, reach_of

RULES = FIRST_RULES
"""The rules under which these bounds hold."""

_MOST_FOR_PAIRS = 400
_BRANCHING_WORK = 20_000


class Bounds(NamedTuple):
    """`pair` and `independent` equal `servable` where they do not apply: with several vehicles, or
    too many pairs.
    """

    servable: float  # UB, without the customers that nobody can serve
    pair: float  # UB′ (4.3)
    independent: float  # UB″ (4.4)
    line: float


def upper_bound(instance: Instance, model: str) -> float:
    """No plan is worth more. It takes milliseconds at any size.

    The bound is withheld, as infinity, from an instance that uses a rule beyond `RULES`.
    """
    if overlooked(instance.rules, RULES):
        return math.inf
    return min(bounds_of(instance, model))


def bounds_of(instance: Instance, model: str) -> Bounds:
    if missing := overlooked(instance.rules, RULES):
        raise refusal("the upper bounds", missing)
    demand = np.array([0.0, *(float(site.demand) for site in instance.sites[1:])])
    pairs = np.zeros((0, 0), bool)
    if instance.n <= _MOST_FOR_PAIRS:
        data = data_of(instance, model)
        reach = reach_of(instance, data)
        demand[~reach.servable] = 0
        if len(data.capacity) == 1:
            pairs = mutexes(data, reach)
    total = math.fsum(demand)
    first, second = np.nonzero(pairs)
    pair = total - np.minimum(demand[first], demand[second]).max(initial=0)
    involved = np.unique(first)
    independent = (
        total
        - demand[involved].sum()
        + _Independent(demand[involved], pairs[involved][:, involved]).weight()
    )
    unit = 10 ** min(decimals(site.demand for site in instance.sites[1:]), 15)
    found = (total, pair, independent, min(total, _line_bound(instance, model, demand)))
    return Bounds(*(math.floor(bound * unit * (1 + 1e-14) + 1e-6) / unit for bound in found))


def _line_bound(instance: Instance, model: str, demand: np.ndarray) -> float:
    """Everything is made before the last window closes; with one tour, all but the first order
    within the lifespan.
    """
    production = np.array(instance.production_times, float)
    horizon = float(instance.closing_time)
    if instance.weights.tardiness is None:
        horizon = min(horizon, float(max((site.closes for site in instance.sites[1:]), default=0)))
    bound = _fractional_knapsack(demand, production, horizon)
    if traits(model).single_tour:
        bound = min(
            bound, demand.max() + _fractional_knapsack(demand, production, float(instance.lifespan))
        )
    return bound


def _fractional_knapsack(values: np.ndarray, sizes: np.ndarray, room: float) -> float:
    free = sizes == 0
    rest = np.flatnonzero(sizes)
    order = rest[np.argsort(-values[rest] / sizes[rest])]
    shares = np.clip((room - sizes[order].cumsum()) / sizes[order] + 1, 0, 1)
    return float(values[free].sum() + (shares * values[order]).sum())


class _Independent:
    """α of a graph, the weight of its heaviest independent set. Sets of vertices are bit masks,
    heaviest vertex first.

    Branching is exact until its allowance of work is spent. What is left is then covered by
    cliques, which can only overestimate, so the bound stays valid.
    """

    def __init__(self, weights: np.ndarray, edges: np.ndarray) -> None:
        order = np.argsort(-weights, kind="stable")
        rows = np.packbits(edges[order][:, order], axis=1, bitorder="little")
        self._weights: list[float] = weights[order].tolist()
        self._neighbours = [int.from_bytes(row.tobytes(), "little") for row in rows]
        self._known = {0: 0.0}
        self._work = _BRANCHING_WORK

    def weight(self) -> float:
        everyone = (1 << len(self._weights)) - 1
        return min(self._branch(everyone), self._cover(everyone))

    def _branch(self, vertices: int) -> float:
        if vertices not in self._known:
            self._known[vertices] = sum(map(self._connected, self._components(vertices)))
        return self._known[vertices]

    def _connected(self, vertices: int) -> float:
        self._work -= vertices.bit_count()
        if self._work < 0 or vertices.bit_count() <= 2 or vertices.bit_count() > 150:
            return self._cover(vertices)
        hub = max(
            _members(vertices), key=lambda vertex: (self._neighbours[vertex] & vertices).bit_count()
        )
        rest = vertices & ~(1 << hub)
        return max(
            self._weights[hub] + self._branch(rest & ~self._neighbours[hub]), self._branch(rest)
        )

    def _components(self, vertices: int) -> Iterator[int]:
        while vertices:
            component = frontier = vertices & -vertices
            while frontier:
                reached = 0
                for vertex in _members(frontier):
                    reached |= self._neighbours[vertex]
                frontier = reached & vertices & ~component
                component |= frontier
            vertices &= ~component
            yield component

    def _cover(self, vertices: int) -> float:
        """An independent set holds at most one vertex of each clique."""
        total = 0.0
        while candidates := vertices:
            total += self._weights[next(_members(vertices))]
            while candidates:
                vertex = next(_members(candidates))
                vertices &= ~(1 << vertex)
                candidates &= self._neighbours[vertex]
        return total


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest
