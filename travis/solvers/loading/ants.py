"""The MAX-MIN ant system of Stützle and Hoos on a giant tour, which is then split into routes.

These are the rivals IMMAS (`split` by capacity) and PMMAS (optimal) in Tang, Zhang and Pan, section
4.2. An iteration is one ant's walk.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.loading.plan import Plan
from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.rng import below, seeded, uniform
from travis.solvers.loading.combination import flat_cost
from travis.solvers.loading.run import QUICK_PLAN, Run
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, Routes, flatten
from travis.solvers.routing.split import fill, split

_BEST_AGAIN = 0.05
"""The chance that an ant repeats the best tour once the trails have converged.

It sets the weakest trail.
"""
_ELITE_EVERY = 5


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
    cost: float
    tour: np.ndarray
    routes: Routes


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    run = Run(task, options.quick_plan, "ants")
    if (network := (yield from run.begin())) is not None:
        colony = yield from run.prepare(
            "Lay the first trails", lambda: _Colony(run, network, options)
        )
        rounds = options.rounds or (100 if control.unlimited else math.inf)
        yield from run.sliced(colony.iterations(control.seed, rounds), control)


class _Colony:
    """Trails are shares of the strongest possible trail, at which they all begin."""

    def __init__(self, run: Run, network: Network, options: Options) -> None:
        self.run = run
        self.network = network
        self.options = options
        n = run.instance.n
        distance = network.distance
        shortest = distance[distance > 0].min(initial=1e12)
        self.sight = np.maximum(distance / shortest, 0.5) ** -options.sight
        self.trail, self.appeal = np.ones_like(distance), self.sight.copy()
        keeping = _BEST_AGAIN ** (1 / n)
        self.weakest = min(1.0, (1 - keeping) / (max(n / 2 - 1, 1) * keeping))

    def iterations(self, seed: int, rounds: float) -> Iterator[Callable[[], Step]]:
        network = self.network
        options = self.options
        rng = seeded(seed)
        cut = split if options.split == "optimal" else fill
        leader = None
        elite = None
        for walked in count():
            finished, ant = divmod(walked, options.ants)
            if finished >= rounds:
                return
            if leader and elite and not ant:
                _lay(
                    self.trail,
                    self.sight,
                    self.appeal,
                    (leader if finished % _ELITE_EVERY else elite).tour,
                    options.evaporation,
                    self.weakest,
                )
                leader = None
            routes = cut(network, tour := _walk(self.appeal, rng))
            walk = _Walk(flat_cost(network, flatten(routes)), tour, routes)
            leader = walk if leader is None or walk.cost < leader.cost else leader
            elite = walk if elite is None or walk.cost < elite.cost else elite
            best = self.run.improves(walk.cost) and self.run.offer(Plan(routes), walk.cost)
            yield partial(self._step, walked, walk, leader, elite, best)

    def _step(self, walked: int, walk: _Walk, leader: _Walk, elite: _Walk, best: bool) -> Step:
        finished, ant = divmod(walked, self.options.ants)
        outcome = Outcome.BEST if best else Outcome.ACCEPTED if walk is leader else Outcome.REJECTED
        verdict = (
            "the least in this round"
            if walk is leader
            else f"the round's best costs {pretty(leader.cost)}"
        )
        walks = {"this ant": walk, "best of the round": leader, "best of all rounds": elite}
        rows = tuple(
            (
                name,
                round(w.cost, 2),
                len(w.routes),
                round(float(self.trail[np.roll(w.tour, 1), w.tour].mean()), 3),
            )
            for name, w in walks.items()
        )
        plans = tuple(Plan(w.routes) for w in walks.values())
        return self.run.step(
            walked + 1,
            f"Ant {ant + 1} of round {finished + 1} sets out from customer {walk.tour[0]}",
            outcome,
            f"its {len(walk.routes)} routes cost {pretty(walk.cost)}; {verdict}",
            moved=(int(walk.tour[0]),),
            current=plans[0],
            current_value=walk.cost,
            state=(Table("Tours", ("tour", "cost", "routes", "mean trail"), rows, plans),),
        )


@kernel
def _walk(appeal: np.ndarray, rng: np.ndarray) -> np.ndarray:
    """A tour of all customers from a random one, each next one drawn in proportion to its appeal."""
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
            trail[i, j] = max(
                (1 - evaporation) * trail[i, j] + evaporation * (following[i] == j), weakest
            )
            appeal[i, j] = trail[i, j] * sight[i, j]
