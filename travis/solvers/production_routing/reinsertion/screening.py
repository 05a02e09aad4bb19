"""Which periods to produce in: a local search on the Lagrangian estimate of each choice."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.relaxation import Estimate, Relaxation, Setups

_HOPELESS = 1.02  # times the least estimate; a dearer choice is not estimated to the end
_PROMISING = 1.04  # likewise; up to here, the best choice of each size gets its own descent
_MANY_SETUPS = 8  # with more, the descent takes the first improvement instead of the best


class Screening:
    """Estimates choices of setups, and remembers them."""

    def __init__(self, data: ProblemData, neighbours: np.ndarray) -> None:
        self._data = data
        self._relaxation = Relaxation(data, neighbours)
        self._shortfall = data.total_cumulative_demand - data.initial_stock
        self._estimates: dict[Setups, Estimate] = {}
        self._least_cost = math.inf
        self.every_period: Setups = tuple(range(data.first_production, data.periods))

    @property
    def ranking(self) -> list[Estimate]:
        """The choices so far that can make enough, the cheapest first."""
        possible = (found for found in self._estimates.values() if found.cost < math.inf)
        return sorted(possible, key=lambda found: (found.cost, found.setups))

    def estimate(self, setups: Setups) -> Estimate:
        if setups not in self._estimates:
            found = self._relaxation.estimate(setups, cutoff=self._least_cost * _HOPELESS)
            self._estimates[setups] = found
            self._least_cost = min(self._least_cost, found.cost)
        return self._estimates[setups]

    def explore(self) -> Iterator[Estimate]:
        """Each choice as it is estimated: evenly spread setups, then the neighbours of the best."""
        if not self._data.setup_cost:
            return
        yield from self._vary_count()
        expanded: set[Setups] = set()
        while centre := self._next_centre(expanded):
            expanded.add(centre.setups)
            for setups in self._neighbourhood(centre.setups):
                if setups in self._estimates or not self._relaxation.can_supply(setups):
                    continue
                found = self.estimate(setups)
                yield found
                if found.cost < centre.cost and len(centre.setups) > _MANY_SETUPS:
                    break

    def _next_centre(self, expanded: set[Setups]) -> Estimate | None:
        """The choice whose neighbours come next.

        The best of each number of setups goes first: those lie far apart, and each needs its own
        descent.
        """
        ranking = self.ranking
        best_of_size = {len(found.setups): found for found in reversed(ranking)}
        waiting = [found for found in ranking if found.setups not in expanded]
        for found in waiting:
            leads = found is best_of_size[len(found.setups)]
            if leads and found.cost <= self._least_cost * _PROMISING:
                return found
        return waiting[0] if waiting else None

    def _vary_count(self) -> Iterator[Estimate]:
        """Double the number of setups while that may pay, then close in on the best number."""
        most = len(self.every_period)
        batches = max(0, self._shortfall[-1]) / max(self._data.production_capacity, 1)
        fewest = min(most, math.ceil(batches))
        costs: dict[int, float] = {}

        def spread(count: int) -> Estimate:
            found = self.estimate(self._evenly_spread(count))
            costs[count] = found.cost
            return found

        count = fewest
        while count not in costs:
            yield spread(count)
            too_many = min(costs.values()) * _HOPELESS < costs[count] < math.inf
            if not too_many:
                count = min(most, max(1, 2 * count))
        stride = max(2, min(costs, key=costs.__getitem__) // 2)
        while stride:
            best = min(costs, key=costs.__getitem__)
            around = (best - stride, best + stride)
            untried = [count for count in around if fewest <= count <= most and count not in costs]
            yield from map(spread, untried)
            if not untried:
                stride //= 2

    def _evenly_spread(self, count: int) -> Setups:
        """Each setup when the one before has met its equal share of the demand."""
        made_before = np.arange(count) * self._shortfall[-1] / max(count, 1)
        due = np.searchsorted(self._shortfall, made_before, side="right").tolist()
        setups: list[int] = []
        for k, t in enumerate(due):
            earliest = setups[-1] + 1 if setups else self._data.first_production
            latest = self._data.periods - count + k
            setups.append(min(max(t, earliest), latest))
        return tuple(setups)

    def _neighbourhood(self, setups: Setups) -> Iterator[Setups]:
        """The choices that are one change away."""
        allowed = set(self.every_period)
        for choice in self._changes(setups):
            yield tuple(sorted(allowed.intersection(choice)))

    def _changes(self, setups: Setups) -> Iterator[Setups]:
        for k, t in enumerate(setups):
            before = setups[:k]
            after = setups[k + 1 :]
            for shift in (-1, 1):  # shift it
                yield (*before, t + shift, *after)
            for shift in (-1, 1):  # shift it and all later ones
                yield (*before, *(later + shift for later in setups[k:]))
            yield (*before, *after)  # drop it
            if after:  # merge it with the next
                yield (*before, (t + after[0]) // 2, *after[1:])
        fences = (self._data.first_production - 1, *setups, self._data.periods)
        for left, right in pairwise(fences):  # add one at the start, middle or end of a gap
            for t in {left + 1, (left + right) // 2, right - 1}:
                yield (*setups, t)
