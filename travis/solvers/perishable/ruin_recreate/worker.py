"""One worker of the search: its drafts, and how it takes up a round."""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan
from travis.solvers.kit import rng
from travis.solvers.kit.annealing import Stretch
from travis.solvers.perishable.ruin_recreate import loop
from travis.solvers.perishable.ruin_recreate.bench import bench_for
from travis.solvers.perishable.ruin_recreate.drafts import plan_of
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.ranking import ROUNDING, rank
from travis.solvers.perishable.ruin_recreate.records import INF, Draft, World, empty_draft, record
from travis.solvers.perishable.ruin_recreate.timing import weave
from travis.solvers.perishable.ruin_recreate.tours import copy

_LAST_HEAT = 0.02
"""Where a shortening round's cooling ends, as a share of a typical leg."""


class Round(NamedTuple):
    """One cooling. It starts from `draft` and the customers of `queue`, inserted in that order.

    `heat` scales its first temperature. It opens no vehicle that is `barred`. A `shortening` round
    seeks less travel for the same value, and its `heat` is a share of a typical leg.
    """

    title: str
    draft: Draft
    begins: float
    ends: float
    heat: float = 1.0
    queue: np.ndarray = np.zeros(0, np.int64)
    barred: np.ndarray | None = None
    woven: bool = False
    at_a_loss: bool = False
    shortening: bool = False


class Worker:
    def __init__(
        self, world: World, options: Options, ceiling: float, seed: int, index: int
    ) -> None:
        self.world = world
        self.options = options
        self.index = index
        self.bench = bench_for(world, rng.seeded(seed, index))
        self.course = record(
            loop.COURSE, record=-INF, ceiling=ceiling, hot=1.0, cold=1.0, blink=options.blink
        )
        self.course.ties_count = options.shorten
        self.course.rounding = ROUNDING if options.shorten else 0.0
        current, trial, elite, filling, best = (empty_draft(world) for _ in range(5))
        queue, fates = np.zeros((2, len(world.sites)), np.int64)
        self.desk = loop.Desk(current, trial, elite, filling, best, queue, fates, self.course)
        manner = self.bench.manner
        manner.most_removed = options.most_removed
        manner.longest_string = options.longest_string
        manner.near_offers = manner.far_offers = options.offers
        manner.steer = 1e-6
        self.title = ""
        self._best = (0, Plan())

    def take_up(self, round: Round) -> None:
        course = self.course
        current = self.desk.current
        copy(round.draft, current)
        if round.woven:
            weave(self.world, current)
            if not current.totals.feasible:
                copy(round.draft, current)
        if round.barred is not None:
            current.days["barred"] = round.barred
        copy(current, self.desk.elite)
        self.desk.queue[: len(round.queue)] = round.queue
        course.queued = len(round.queue)
        course.cursor = 0
        course.at_a_loss = round.at_a_loss
        course.begins = round.begins
        course.ends = round.ends
        course.lead = self.options.guidance
        course.chill = self.options.last_temperature
        course.heat = max(course.chill, round.heat * self.options.first_temperature)
        course.shortening = round.shortening
        if round.shortening:
            course.heat = round.heat
            course.chill = _LAST_HEAT
        if course.task != loop.FILL:
            course.task = loop.BUILD
        course.rest_until = 0
        self.title = round.title

    def take_proven(self, best: Draft) -> None:
        """Hold a plan that meets the bound. From here on only its travel can improve."""
        copy(best, self.desk.best)
        self.course.versions += 1
        self.course.proven = True
        self.course.filled_once = True

    def run(self, stretch: Stretch) -> None:
        loop.run(self.world, self.desk, self.bench, stretch)

    def standing(self) -> tuple[float, ...]:
        """Who met the bound first leads, and else who has the best plan."""
        best = self.desk.best
        merit = rank(best) if self.options.shorten else (best.totals.value,)
        return -(self.course.finished_at or INF), *merit

    @property
    def best(self) -> Plan:
        if self._best[0] != self.course.versions:
            self._best = self.course.versions, plan_of(self.world, self.desk.best)
        return self._best[1]
