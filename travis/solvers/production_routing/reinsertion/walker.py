"""One annealing search, as a Python object: built for a choice of setups, run in stretches, read as
plans.
"""

import math
from collections.abc import Iterator

import numpy as np

from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.annealing import Stretch
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.anneal import (
    Heat,
    Kit,
    Tuning,
    anneal,
    keep,
    measure_spare,
)
from travis.solvers.production_routing.reinsertion.flow import Paths, settle
from travis.solvers.production_routing.reinsertion.moves import Ground, Terms, reinsert
from travis.solvers.production_routing.reinsertion.prices import (
    align_customer,
    align_plant,
    tidy_prices,
)
from travis.solvers.production_routing.reinsertion.schedule import Sheet
from travis.solvers.production_routing.reinsertion.screening import Estimate, Setups
from travis.solvers.production_routing.reinsertion.state import (
    BEST,
    FLOW,
    HEAD,
    NEXT,
    NOW,
    OPEN,
    PRICE,
    VISITS,
    State,
)

_CELLS_AT_ONCE = 4000
_PATH_WORK_AT_ONCE = 2_000_000


class Walker:
    """Consume `build` before anything else."""

    def __init__(
        self, data: Data, near: np.ndarray, estimate: Estimate, rng: np.ndarray, tuning: Tuning
    ) -> None:
        self.estimate = estimate
        self._data = data
        self._tuning = tuning
        self.state = state = State.empty(data, _useful_fleet(data))
        self.kit = Kit(
            Ground.empty(data, state, near), Sheet.empty(data.periods), Paths.empty(state), rng
        )
        self.tally = state.tally[0]
        self.built = False
        self._best: tuple[int, Plan | None] = (0, None)

    def build(self) -> Iterator[None]:
        """Insert everybody at the estimate's prices, farthest first, and settle the flow.

        Pauses if that takes long.
        """
        data = self._data
        state = self.state
        kit = self.kit
        tally = self.tally
        periods = self._data.periods
        nodes = state.nodes[NOW]
        nodes[list(self.estimate.setups), OPEN], nodes[:periods, PRICE] = 1, self.estimate.prices
        measure_spare(data, state, kit.ground.spare)
        delivery = max(1.0, min(data.capacity, 2 * data.net_demand[1:].mean()))
        fair = (
            data.cost[0, 1:].mean() / delivery / 2 + data.holding.mean() + data.holding[0]
            or 1 / delivery
        )
        terms = Terms(0, periods - 1, 0.0, 100 * fair, 0.5, 0.0)
        for count, i in enumerate(np.argsort(-data.cost[0, 1:], kind="stable").tolist(), 1):
            reinsert(data, state, kit.ground, kit.sheet, terms, i + 1)
            if count % max(1, _CELLS_AT_ONCE // periods) == 0 and count < data.n:
                yield
        visits = max(1.0, nodes[:periods, VISITS].sum())
        tally["unit"] = tally["travel"] / visits or fair * delivery
        tally["fair_penalty"] = fair
        tally["penalty"] = 10 * fair
        tally["epsilon"] = 1e-8 * (fair + data.unit_cost)
        nodes[:, PRICE] = 0
        tidy_prices(data, state)
        nodes[periods + 1 :, PRICE] = np.repeat(nodes[:periods, PRICE], tally["fleet"])
        align_plant(data, state)
        for i in range(1, data.n + 1):
            align_customer(data, state, i)
        while not settle(
            data, state, kit.paths, math.inf, max(1, _PATH_WORK_AT_ONCE // int(visits + len(nodes)))
        ):
            yield
        keep(data, state)
        self.built = True

    def run(self, heat: Heat, stretch: Stretch) -> None:
        anneal(self._data, self.state, self.kit, self._tuning, heat, stretch)

    @property
    def standing(self) -> tuple[float, float]:
        """Lower is better: the best feasible cost, then how far the present plan is from feasible."""
        return float(self.tally["best"]), float(self.tally["excess"])

    @property
    def setups(self) -> Setups:
        return tuple(np.flatnonzero(self.state.nodes[NOW, : self._data.periods, OPEN]).tolist())

    @property
    def moved(self) -> tuple[int, ...]:
        return tuple(self.kit.ground.removed[: self.tally["removed"]].tolist())

    @property
    def current(self) -> Plan:
        return self._plan(NOW)

    @property
    def best(self) -> Plan | None:
        if self._best[0] != self.tally["bests"]:
            self._best = int(self.tally["bests"]), self._plan(BEST)
        return self._best[1]

    def _plan(self, version: int) -> Plan:
        state = self.state
        periods = []
        for links in state.links[version]:
            heads = [i for i in links[: self.tally["fleet"], HEAD].tolist() if i]
            following = links[:, NEXT].tolist() if heads else []
            periods.append([_follow(i, following) for i in heads])
        return self._data.plan(
            state.nodes[version, : len(periods), FLOW], np.diff(state.got[version]), periods
        )


def _follow(i: int, following: list[int]) -> list[int]:
    route = []
    while i:
        route.append(i)
        i = following[i]
    return route


def _useful_fleet(data: Data) -> int:
    """Two routes that are each half empty can be joined, so a large fleet is never used in full."""
    total = np.maximum(data.need[:, -1], 0).sum() + data.initial
    most = min(total, (data.storage[1:] + data.net_demand[1:].max(axis=1)).sum())
    return min(data.vehicles, 2 * math.ceil(most / max(data.capacity, 1)) + 2)
