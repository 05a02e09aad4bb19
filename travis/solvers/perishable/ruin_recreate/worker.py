"""One thread's search: its state, and how it takes up a round."""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan
from travis.solvers.kit import rng
from travis.solvers.kit.annealing import Stretch
from travis.solvers.kit.snapshot import snapshot
from travis.solvers.perishable.ruin_recreate.kernels import loop
from travis.solvers.perishable.ruin_recreate.kernels.acceptance import ROUNDING, rank
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import interleave
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, copy, empty_solution
from travis.solvers.perishable.ruin_recreate.kernels.state import (
    CONSTRUCT,
    FILL,
    Agenda,
    Annealing,
    Filling,
    Goal,
    Log,
    SearchState,
)
from travis.solvers.perishable.ruin_recreate.kernels.workspace import (
    Parameters,
    Workspace,
    new_workspace,
)
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.plans import plan_of

_LAST_SHORTENING_SHARE = 0.02
"""Where a shortening round's cooling ends, as a share of a typical leg."""


class Round(NamedTuple):
    """One cooling of one worker."""

    title: str  # what it begins from, for the steps
    solution: Solution  # the one that it begins from
    begins: float  # the run's progress
    ends: float
    heat: float  # a factor on the option `first_temperature`; when shortening, a share of a leg
    queue: np.ndarray = np.zeros(0, np.int64)  # customers to insert first, in this order
    at_a_loss: bool = False  # they are inserted even if they do not pay
    barred: np.ndarray | None = None  # by vehicle; None keeps what the solution bars
    interleaved: bool = False  # production is interleaved, where the model has that freedom
    shortening: bool = False  # it seeks less travel for the same value


class Recording(NamedTuple):
    """A worker just before an iteration, and the stretch that is that iteration."""

    state: SearchState
    workspace: Workspace
    stretch: Stretch


class Worker:
    """The kernels' state for one random stream. It stops once its best is worth `target`."""

    def __init__(
        self, problem: SearchProblem, options: Options, target: float, seed: int, stream: int
    ) -> None:
        self.problem = problem
        self.options = options
        parameters = Parameters.one(
            most_removed=options.most_removed,
            longest_string=options.longest_string,
            offers=options.offers,
            blink_rate=options.blink,
        )
        self.workspace = new_workspace(problem, parameters, rng.seeded(seed, stream))
        self.state = _new_state(problem, options, target)
        self.title = ""
        self.recording: Recording | None = None  # of the last iteration, if it was detailed
        self._best_plan = Plan()
        self._best_version = 0

    def take_up(self, round: Round) -> None:
        """Begin a round. A filling that is under way is finished first."""
        self.title = round.title
        self._begin_from(round)
        self._cool_as(round)
        agenda = self.state.agenda
        self.state.queue[: len(round.queue)] = round.queue
        agenda.queued = len(round.queue)
        agenda.cursor = 0
        agenda.at_a_loss = round.at_a_loss
        agenda.constructed = False
        if agenda.task != FILL:
            agenda.task = CONSTRUCT
        self.state.filling.rest_until = 0

    def take_proven(self, best: Solution) -> None:
        """Hold a solution that meets the bound. From here on only its travel can improve."""
        copy(best, self.state.best)
        self.state.goal.best_version += 1
        self.state.goal.proven = True
        self.state.filling.done_once = True

    def run(self, stretch: Stretch, detailed: bool) -> None:
        before = Recording(self.state, self.workspace, stretch)
        self.recording = snapshot(before) if detailed else None
        loop.run(self.problem, self.state, self.workspace, stretch)

    @property
    def improved(self) -> bool:
        return bool(self.state.log.improved)

    @property
    def reached_after(self) -> int:
        """The iterations after which it met the bound, or 0."""
        return int(self.state.goal.reached_after)

    def standing(self) -> tuple[float, ...]:
        """A key for the leader: who met the bound first, and else who has the best solution."""
        best = self.state.best
        merit = rank(best) if self.options.shorten else (best.totals.value,)
        return -(self.reached_after or INF), *merit

    @property
    def best_travel(self) -> float:
        return float(self.state.best.totals.travel)

    @property
    def best_plan(self) -> Plan:
        if self._best_version != self.state.goal.best_version:
            self._best_version = self.state.goal.best_version
            self._best_plan = plan_of(self.problem, self.state.best)
        return self._best_plan

    def _begin_from(self, round: Round) -> None:
        current = self.state.current
        copy(round.solution, current)
        if round.interleaved:
            interleave(self.problem, current)
            if not current.totals.feasible:
                copy(round.solution, current)
        if round.barred is not None:
            current.days["barred"] = round.barred
        copy(current, self.state.round_best)

    def _cool_as(self, round: Round) -> None:
        annealing = self.state.annealing
        annealing.begins = round.begins
        annealing.ends = round.ends
        annealing.shortening = round.shortening
        if round.shortening:
            annealing.first_share = round.heat
            annealing.last_share = _LAST_SHORTENING_SHARE
        else:
            first = round.heat * self.options.first_temperature
            annealing.first_share = max(first, self.options.last_temperature)
            annealing.last_share = self.options.last_temperature


def _new_state(problem: SearchProblem, options: Options, target: float) -> SearchState:
    size = len(problem.data.sites)
    rounding = ROUNDING if options.shorten else 0.0
    return SearchState(
        current=empty_solution(problem),
        candidate=empty_solution(problem),
        round_best=empty_solution(problem),
        filled=empty_solution(problem),
        best=empty_solution(problem),
        queue=np.zeros(size, np.int64),
        fates=np.zeros(size, np.int64),
        goal=Goal.one(target=target, travel_breaks_ties=options.shorten, rounding=rounding),
        annealing=Annealing.one(guidance=options.guidance, first_temperature=1, last_temperature=1),
        agenda=Agenda.one(),
        filling=Filling.one(record=-INF),
        log=Log.one(),
    )
