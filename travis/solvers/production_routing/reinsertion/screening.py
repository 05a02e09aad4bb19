"""Which periods to produce in: a quick estimate of each choice, and a local search on that
estimate.

The estimate replaces routes by a fee for each visit and a rate for each unit, and the limits of the
fleet, the line and the plant's store by prices (a Lagrangian relaxation). Every customer then finds
its best schedule alone.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.schedule import (
    AMOUNT,
    FEE,
    HIGH,
    LOW,
    OFFERS,
    OVER,
    RATE,
    ROOM,
    Sheet,
    best_schedule,
)
from travis.solvers.production_routing.reinsertion.state import index

Setups = tuple[int, ...]
_ROUNDS = 16
_HOPELESS = 1.02
_SAMPLED_CELLS = 4000
_FLEET, _LINE, _STORE = range(3)


class Estimate(NamedTuple):
    """`prices` is what shipping a unit costs in each period.

    A hopeless choice is not estimated to the end.
    """

    cost: float
    setups: Setups
    prices: np.ndarray


@kernel(allocates=False)
def _respond(
    data: Data, sheet: Sheet, sample: np.ndarray, market: np.ndarray, shipped: np.ndarray
) -> float:
    """Everybody's best schedule.

    `sample` has customer, fee and weight; `market` each period's price and spare.
    """
    rows = sheet.periods
    offers = sheet.offers
    periods = data.need.shape[1]
    total = 0.0
    for row in range(len(sample)):
        i = int(sample[row, 0])
        fee = sample[row, 1]
        weight = sample[row, 2]
        haul = 2 * data.cost[0, i] / max(data.capacity, 1.0)
        for t in range(periods):
            low = data.need[i, t]
            rows[t, LOW], rows[t, HIGH] = (
                low,
                min(low + data.storage[i], max(low, 0.0) + market[1, t]),
            )
            rows[t, OFFERS], offers[t, 0, FEE], offers[t, 0, ROOM] = 1, fee, data.capacity
            offers[t, 0, RATE] = market[0, t] + haul + data.holding[i] * (periods - t)
            offers[t, 0, OVER] = 10 * (fee + abs(offers[t, 0, RATE]))
        total += weight * best_schedule(sheet, index(0), periods - 1, 0.0)
        for t in range(periods):
            shipped[t] += weight * rows[t, AMOUNT]
    return total


class Screen:
    """Estimates choices of setups, and remembers them.

    A large instance is represented by a sample of customers.
    """

    def __init__(self, data: Data, near: np.ndarray) -> None:
        self._data = data
        self._sheet = Sheet.empty(data.periods)
        self._needed = np.maximum(data.need, 0).sum(axis=0)
        self._seen: dict[Setups, Estimate] = {}
        self._least = math.inf
        chosen = np.arange(1, data.n + 1, max(1, data.n // max(20, _SAMPLED_CELLS // data.periods)))
        around = np.column_stack(
            (data.cost[chosen[:, None], near[chosen, 1:7]], 2 * data.cost[chosen, 0])
        )
        fees = np.sort(around, axis=1)[:, :6].mean(axis=1)
        own = np.maximum(data.need[chosen, -1], 0).sum()
        weight = self._needed[-1] / own if own else data.n / len(chosen)
        self._sample = np.column_stack((chosen, fees, np.full(len(chosen), weight)))
        self._constant = float(
            data.holding[0] * data.initial * data.periods - data.holding @ data.need.sum(axis=1)
        )
        self._step = 0.3 * (data.holding[0] or data.holding.mean()) + 0.1 * fees.mean() / max(
            data.net_demand.mean(), 1
        )
        self.allowed: Setups = tuple(range(data.first_production, data.periods))

    @property
    def ranking(self) -> list[Estimate]:
        return sorted(
            (found for found in self._seen.values() if found.cost < math.inf),
            key=lambda found: found[:2],
        )

    def estimate(self, setups: Setups) -> Estimate:
        if setups not in self._seen:
            self._seen[setups] = found = self._ascend(setups)
            self._least = min(self._least, found.cost)
        return self._seen[setups]

    def explore(self) -> Iterator[Estimate]:
        """Every choice as it is estimated: evenly spread setups first, then the neighbours of the
        best so far.
        """
        if not self._data.setup_cost:
            return
        yield from self._count_setups()
        expanded: set[Setups] = set()
        while found_next := [found for found in self.ranking if found.setups not in expanded]:
            # The best of each number of setups goes first: those lie far apart, and each needs its
            # own descent.
            leaders = {len(found.setups): found for found in reversed(self.ranking)}.values()
            close = [
                one
                for one in leaders
                if one.setups not in expanded and one.cost <= self._least * 1.04
            ]
            centre = min(close or found_next, key=lambda found: found[:2])
            expanded.add(centre.setups)
            for setups in self._neighbours(centre.setups):
                if setups not in self._seen and self._suffice(setups):
                    yield (found := self.estimate(setups))
                    if found.cost < centre.cost and len(centre.setups) > 8:
                        break

    def _count_setups(self) -> Iterator[Estimate]:
        """Double the number of setups while that may pay, then close in on the best number."""
        data = self._data
        most = len(self.allowed)
        costs = {}
        fewest = count = min(
            most, math.ceil(max(0, self._needed[-1] - data.initial) / max(data.production, 1))
        )
        while count not in costs:
            yield (found := self.estimate(self._spread(count)))
            costs[count] = found.cost
            if not min(costs.values()) * _HOPELESS < found.cost < math.inf:
                count = min(most, 2 * count + (count == 0))
        stride = max(2, min(costs, key=costs.__getitem__) // 2)
        while stride:
            best = min(costs, key=costs.__getitem__)
            fresh = [
                count
                for count in (best - stride, best + stride)
                if fewest <= count <= most and count not in costs
            ]
            for count in fresh:
                yield (found := self.estimate(self._spread(count)))
                costs[count] = found.cost
            stride = stride if fresh else stride // 2

    def _spread(self, count: int) -> Setups:
        """Each setup when the one before has met its equal share of the need."""
        short = self._needed - self._data.initial
        due = np.searchsorted(
            short, np.arange(count) * short[-1] / max(count, 1), side="right"
        ).tolist()
        setups: list[int] = []
        for k, t in enumerate(due):
            earliest = setups[-1] + 1 if setups else self._data.first_production
            setups.append(min(max(t, earliest), self._data.periods - count + k))
        return tuple(setups)

    def _neighbours(self, setups: Setups) -> Iterator[Setups]:
        """Shift one setup or all from one on, drop one, add one, merge two, or split one."""
        changed: list[Setups] = []
        for k, t in enumerate(setups):
            head = setups[:k]
            tail = setups[k + 1 :]
            changed += [(*head, t + by, *tail) for by in (-1, 1)]
            changed += [(*head, *(s + by for s in setups[k:])) for by in (-1, 1)]
            changed += [head + tail, (*head, (t + tail[0]) // 2, *tail[1:]) if tail else head]
        ends = (self._data.first_production - 1, *setups, self._data.periods)
        changed += [(*setups, t) for a, b in pairwise(ends) for t in {a + 1, (a + b) // 2, b - 1}]
        return (tuple(sorted(set(choice) & set(self.allowed))) for choice in changed)

    def _spare(self, setups: Setups) -> np.ndarray:
        made = np.zeros(self._data.periods)
        made[list(setups)] = self._data.production
        spare: np.ndarray = self._data.initial + made.cumsum() - self._needed
        return spare

    def _suffice(self, setups: Setups) -> bool:
        return bool(self._spare(setups).min() >= 0)

    def _ascend(self, setups: Setups) -> Estimate:
        """Raise the relaxation's value.

        Each price moves by its own step, which halves whenever it turns round.
        """
        data = self._data
        periods = self._data.periods
        market = np.stack((np.zeros(periods), self._spare(setups)))
        best = Estimate(-math.inf, setups, market[0].copy())
        if market[1].min() < 0:
            return best._replace(cost=math.inf)
        # Source 0 is the initial stock, which saves its holding by leaving; source t + 1 is period
        # t's production.
        sources = np.array([0, *(t + 1 for t in setups)])
        limits = np.zeros((3, periods + 1))
        limits[_FLEET], limits[_STORE] = data.vehicles * data.capacity, data.storage[0]
        limits[_LINE, sources], limits[_LINE, 0] = data.production, data.initial
        duals = np.zeros_like(limits)
        steps = np.full_like(limits, self._step)
        before = np.zeros_like(limits)
        duals[_LINE, 0] = (data.unit_cost + data.holding[0] * periods) * (
            self._needed[-1] > data.initial
        )
        ready = np.maximum(sources - 1, 0)
        for _ in range(_ROUNDS):
            held = np.concatenate(([0], np.cumsum(data.holding[0] + duals[_STORE, :periods])))
            bases = duals[_LINE, sources] + np.where(
                sources, data.unit_cost - held[ready], -held[-1]
            )
            table = np.where(ready[:, None] <= np.arange(periods), bases[:, None], np.inf)
            cheapest = len(sources) - 1 - table[::-1].argmin(axis=0)
            market[0] = bases[cheapest] + held[:-1] + duals[_FLEET, :periods]
            used = np.zeros_like(limits)
            cost = _respond(
                data, self._sheet, self._sample, market, used[_FLEET]
            ) + data.setup_cost * len(setups)
            cost += self._constant + data.initial * duals[_STORE].sum() - (duals * limits).sum()
            if cost > best.cost:
                best = Estimate(float(cost), setups, market[0].copy())
            used[_LINE] = np.bincount(sources[cheapest], used[_FLEET, :periods], periods + 1)
            used[_STORE, :periods] = data.initial + np.cumsum(
                used[_LINE, 1:] - used[_FLEET, :periods]
            )
            direction = np.sign(used - limits) * ((used > limits) | (duals > 0))
            if cost > self._least * _HOPELESS + self._step or not direction.any():
                break
            steps *= np.where(
                direction * before < 0, 0.5, np.where(direction * before > 0, 1.3, 1.0)
            )
            duals = np.maximum(duals + steps * direction, 0)
            before = direction
        return best
