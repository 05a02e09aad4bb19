"""One thread's search: its state, and how it takes up a round."""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan
from travis.solvers.kit import rng
from travis.solvers.kit.annealing import Stretch
from travis.solvers.kit.snapshot import snapshot
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.scheduling.kernels import loop
from travis.solvers.perishable.scheduling.kernels.acceptance import rank
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.solution import (
    Solution,
    empty_solution,
    overwrite,
)
from travis.solvers.perishable.scheduling.kernels.state import Agenda, Annealing, Log, SearchState
from travis.solvers.perishable.scheduling.kernels.workspace import (
    Policy,
    Workspace,
    new_workspace,
)
from travis.solvers.perishable.scheduling.plans import plan_of

_STARTS_END_AT = 3.3
"""A factor on the option `last_temperature`: only the last round cools all the way."""

_PRESSES_UNTIL = 0.9


class Round(NamedTuple):
    """One cooling of one worker."""

    title: str  # what it begins from, for the steps
    solution: Solution  # the one that it begins from
    heat: float = 1.0  # a factor on the option `first_temperature`
    queue: np.ndarray = np.zeros(0, np.int64)  # customers to insert first, in this order
    is_last: bool = False
    begins: float = 0.0  # the run's progress
    ends: float = 1.0


class Recording(NamedTuple):
    """A worker just before an iteration, and the stretch that is that iteration."""

    state: SearchState
    workspace: Workspace
    stretch: Stretch


class Worker:
    """The kernels' state for one random stream. It stops once its best loses only `target`."""

    def __init__(
        self, problem: Problem, options: Options, target: float, seed: int, stream: int
    ) -> None:
        self.problem = problem
        self.options = options
        policy = Policy.one(
            most_removed=options.most_removed,
            longest_string=options.longest_string,
            offers=options.offers,
            usual_blink_rate=options.blink,
            mean_window=problem.traits.mean_window,
        )
        self.workspace = new_workspace(problem, policy, rng.seeded(seed, stream))
        sites = len(problem.orders)
        self.state = SearchState(
            current=empty_solution(problem),
            candidate=empty_solution(problem),
            round_best=empty_solution(problem),
            best=empty_solution(problem),
            queue=np.zeros(sites, np.int64),
            annealing=Annealing.one(guidance=options.guidance),
            agenda=Agenda.one(target=target, travel_breaks_ties=options.shorten),
            log=Log.one(),
        )
        self.title = ""
        self.recording: Recording | None = None  # of the last iteration, if it was detailed
        self._best_plan = Plan()
        self._best_version = 0

    def take_up(self, round: Round) -> None:
        state = self.state
        self.title = round.title
        overwrite(state.current, round.solution)
        overwrite(state.round_best, round.solution)
        state.log.accepted = False  # so that the candidate is made equal to the current solution
        self._cool_as(round)
        state.queue[: len(round.queue)] = round.queue
        state.agenda.queued = len(round.queue)
        state.agenda.cursor = 0
        state.agenda.constructing = True

    def hold(self, best: Solution) -> None:
        """Take another worker's best solution for its own."""
        overwrite(self.state.best, best)
        self.state.agenda.best_version += 1

    def run(self, stretch: Stretch, detailed: bool) -> None:
        before = Recording(self.state, self.workspace, stretch)
        self.recording = snapshot(before) if detailed else None
        loop.run(self.problem, self.state, self.workspace, stretch)

    @property
    def improved(self) -> bool:
        return bool(self.state.log.improved)

    @property
    def reached_after(self) -> int:
        """The iterations after which it met the target, or 0."""
        return int(self.state.agenda.reached_after)

    @property
    def solution(self) -> Solution:
        """The one from which the next iteration goes on."""
        return self.state.candidate if self.state.log.accepted else self.state.current

    @property
    def best_travel(self) -> float:
        return float(self.state.best.totals.travel)

    @property
    def best_plan(self) -> Plan:
        if self._best_version != self.state.agenda.best_version:
            self._best_version = self.state.agenda.best_version
            self._best_plan = plan_of(self.problem, self.state.best)
        return self._best_plan

    def standing(self) -> tuple[float, ...]:
        """A key for the leader: who met the target first, and else who has the best solution."""
        return -(self.reached_after or INF), *rank(self.state.best)

    def _cool_as(self, round: Round) -> None:
        annealing = self.state.annealing
        annealing.begins = round.begins
        annealing.ends = round.ends
        annealing.last_share = self.options.last_temperature
        if not round.is_last:
            annealing.last_share *= _STARTS_END_AT
        annealing.first_share = max(
            round.heat * self.options.first_temperature, annealing.last_share
        )
        annealing.presses_until = 0.0 if round.is_last else _PRESSES_UNTIL
