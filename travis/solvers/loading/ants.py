"""The MAX-MIN ant system of Stützle and Hoos on a giant tour, which is then split into routes.

These are the rivals IMMAS (`split` by capacity) and PMMAS (optimal) in Tang, Zhang and Pan, section
4.2. An iteration is one ant's walk.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.problems.loading.plan import Plan
from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import below, seeded, uniform
from travis.solvers.kit.wording import variables
from travis.solvers.loading.ant_parts import tell_walk
from travis.solvers.loading.combination import flat_cost
from travis.solvers.loading.incumbent import BestRoutes
from travis.solvers.loading.setup import QUICK_PLAN, SetUp
from travis.solvers.loading.slices import Iterations, sliced
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, Routes, flatten
from travis.solvers.routing.split import fill, split

_BEST_AGAIN = 0.05
"""The chance that an ant repeats the best tour once the trails have converged.

It sets the weakest trail.
"""
_ELITE_EVERY = 5  # rounds; then the best tour of all lays the trail, and otherwise the round's best
_NATURAL_ROUNDS = 100
_FAR = 1e12  # stands for the shortest distance if all are 0
_SAME_PLACE = 0.5  # a distance of 0 counts as this share of the shortest


@dataclass(frozen=True)
class Options(base.Options):
    split: Literal["optimal", "capacity"] = option(
        "optimal",
        "Cut a tour into routes at the least cost (PMMAS), or whenever a vehicle is full (IMMAS).",
    )
    ants: int = option(
        10, "How many ants walk between two updates of the trails.", minimum=1, maximum=10_000
    )
    rounds: int | None = option(
        None,
        "How often the trails are updated. Empty: until a limit is reached, or 100 with no limit.",
        minimum=1,
    )
    sight: float = option(
        2.0, "How strongly an ant prefers a near customer (β).", minimum=0, maximum=10
    )
    evaporation: float = option(
        0.1, "The share of a trail that fades in a round.", minimum=0.001, maximum=1
    )
    quick_plan: bool = option(True, QUICK_PLAN)


class _Walk(NamedTuple):
    """An ant's giant tour, and the routes that it is cut into."""

    cost: float
    tour: np.ndarray
    routes: Routes


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    setup = SetUp(task, options.quick_plan, "ants")
    network = yield from setup.begin()
    if network is not None:
        new_colony = partial(_Colony, setup.incumbent, network, options, control)
        colony = yield from setup.prepare("Lay the first trails", new_colony)
        rounds = options.rounds or (_NATURAL_ROUNDS if control.unlimited else math.inf)
        yield from sliced(colony.iterations(rounds), control)


class _Colony:
    """The ants and their trails, which are shares of the strongest possible one and begin at 1."""

    def __init__(
        self, incumbent: BestRoutes, network: Network, options: Options, control: Control
    ) -> None:
        self.control = control
        self.incumbent = incumbent
        self.network = network
        self.options = options
        distance = network.distance
        shortest = distance[distance > 0].min(initial=_FAR)
        self.sight = np.maximum(distance / shortest, _SAME_PLACE) ** -options.sight
        self.trail = np.ones_like(distance)
        self.laid: _Walk | None = None  # the walk whose trail was laid last
        self.appeal = self.sight.copy()  # trail × sight
        # Stützle and Hoos's τmin: at each of n stops, an ant keeps to the best tour with this
        # chance, against n / 2 − 1 other ways on average.
        n = len(distance) - 1
        keeping = _BEST_AGAIN ** (1 / n)
        self.weakest = min(1.0, (1 - keeping) / (max(n / 2 - 1, 1) * keeping))

    def iterations(self, rounds: float) -> Iterations:
        rng = seeded(self.control.seed)
        leader = None  # the best walk of this round
        elite = None  # and of all rounds
        for walked in count():
            finished, ant = divmod(walked, self.options.ants)
            if finished >= rounds:
                return
            if leader and elite and ant == 0:
                self._update_trails(leader if finished % _ELITE_EVERY else elite)
                leader = None
            walk = self._send_ant(rng)
            if leader is None or walk.cost < leader.cost:
                leader = walk
            if elite is None or walk.cost < elite.cost:
                elite = walk
            is_best = self.incumbent.improved_by(walk.cost)
            if is_best:
                self.incumbent.keep(Plan(walk.routes), walk.cost)
            yield partial(self._step, walked, walk, leader, elite, is_best)

    def _send_ant(self, rng: np.ndarray) -> _Walk:
        tour = _walk(self.appeal, rng)
        cut = split if self.options.split == "optimal" else fill
        routes = cut(self.network, tour)
        return _Walk(flat_cost(self.network, flatten(routes)), tour, routes)

    def _update_trails(self, walk: _Walk) -> None:
        self.laid = walk
        _lay(self.trail, self.sight, self.appeal, walk.tour, self.options.evaporation, self.weakest)

    def _step(self, walked: int, walk: _Walk, leader: _Walk, elite: _Walk, is_best: bool) -> Step:
        finished, ant = divmod(walked, self.options.ants)
        if walk is leader:
            outcome = Outcome.ACCEPTED
            verdict = "the least in this round"
        else:
            outcome = Outcome.REJECTED
            verdict = f"but the round's best costs {pretty(leader.cost)}"
        routes = counted(len(walk.routes), "route")
        walks = {"this ant": walk, "best of the round": leader, "best of all rounds": elite}
        rows = tuple((name, *self._figures(each)) for name, each in walks.items())
        plans = tuple(Plan(each.routes) for each in walks.values())
        if parts := Parts(self.control, walked + 1):
            if ant == 0 and self.laid:
                move = (
                    f"Fade all trails, and lay trail on the tour that cost {pretty(self.laid.cost)}"
                )
                parts.add("lay", move, current=Plan(self.laid.routes), current_value=self.laid.cost)
            tell_walk(walk.tour, self.trail, self.appeal, parts)
        return self.incumbent.step(
            walked + 1,
            f"Cut the tour of ant {ant + 1} in round {finished + 1} into {routes}",
            Outcome.BEST if is_best else outcome,
            f"the cost is {pretty(walk.cost)}, {verdict}",
            moved=(int(walk.tour[0]),),
            current=plans[0],
            current_value=walk.cost,
            state=(Table("Tours", ("tour", "cost", "routes", "mean trail"), rows, plans),),
            at="split",
            variables=variables(round=finished + 1, ant=ant + 1, cost=walk.cost),
            kind="walk",
            parts=parts.told(),
            tried=None if walk is leader else plans[0],
        )

    def _figures(self, walk: _Walk) -> tuple[float, int, float]:
        mean_trail = float(self.trail[np.roll(walk.tour, 1), walk.tour].mean())
        return round(walk.cost, 2), len(walk.routes), round(mean_trail, 3)


@kernel
def _walk(appeal: np.ndarray, rng: np.ndarray) -> np.ndarray:
    """A tour from a random customer, with each next one drawn in proportion to its appeal."""
    tour = np.arange(1, len(appeal))
    chosen = below(rng, len(tour))
    for k in range(len(tour) - 1):
        tour[k], tour[chosen] = tour[chosen], tour[k]
        row = appeal[tour[k]]
        total = 0.0
        for other in range(k + 1, len(tour)):
            total += row[tour[other]]
        left = uniform(rng) * total - row[tour[k + 1]]
        chosen = k + 1
        while left > 0 and chosen + 1 < len(tour):
            chosen += 1
            left -= row[tour[chosen]]
    return tour


@kernel
def _lay(
    trail: np.ndarray,
    sight: np.ndarray,
    appeal: np.ndarray,
    tour: np.ndarray,
    evaporation: float,
    weakest: float,
) -> None:
    """Fade every trail and strengthen those of the tour, within the limits."""
    following = np.zeros(len(trail), np.int64)
    for k in range(len(tour)):
        following[tour[k - 1]] = tour[k]
    for i in range(1, len(trail)):
        for j in range(1, len(trail)):
            laid = evaporation if following[i] == j else 0.0
            trail[i, j] = max((1 - evaporation) * trail[i, j] + laid, weakest)
            appeal[i, j] = trail[i, j] * sight[i, j]
