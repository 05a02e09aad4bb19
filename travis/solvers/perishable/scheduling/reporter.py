"""The steps of a run, and its best plan: the leading worker's, or the one that it began with."""

import math
from dataclasses import replace

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.wording import named
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.pins import unmet
from travis.solvers.perishable.ruin_recreate.reporter import beats, travel_of
from travis.solvers.perishable.scheduling.kernels.solution import Solution
from travis.solvers.perishable.scheduling.narration import Narration
from travis.solvers.perishable.scheduling.rounds import LEADERS_SHOWN, Rounds
from travis.solvers.perishable.scheduling.worker import Worker
from travis.solvers.protocol import Outcome, Step, Table, Task

_PLACES = 4


class Reporter:
    """The writer of a run's steps. The `initial` plan stays the best until a worker beats it."""

    def __init__(
        self, task: Task, rounds: Rounds, initial: Incumbent[Plan], options: Options
    ) -> None:
        self._task = task
        self._rounds = rounds
        self._unit = float(rounds.problem.traits.unit)
        self._initial = initial
        travel = travel_of(task.instance, initial.plan or Plan())
        self._initial_travel = travel if options.shorten else None

    @property
    def target(self) -> float:
        """The loss up to which a solution meets the bound."""
        instance = self._task.instance
        bound = self._initial.bound
        if bound is None or not math.isfinite(bound):
            return -math.inf
        loss = float(instance.total_prize) - bound if instance.maximises else bound
        return (loss + self._initial.margin) * (self._unit if instance.minimises_makespan else 1)

    def step(self, iteration: int, leader: Worker, shown: Worker) -> Step:
        """The step with the leader's best plan, and with what `shown` did last."""
        incumbent = replace(self._initial)
        best = leader.state.best
        value = self._objective(best)
        travel = float(best.totals.travel) / self._unit
        beaten = value is not None and beats(incumbent, self._initial_travel, value, travel)
        if value is not None and beaten:
            incumbent.keep(leader.best_plan, value)

        outcome = Outcome.ACCEPTED if shown.state.log.accepted else Outcome.REJECTED
        if shown.improved and beaten and shown is leader:
            outcome = Outcome.BEST
        narration = Narration(shown)
        return incumbent.step(
            iteration,
            narration.move(),
            outcome,
            self._unmet(leader.best_plan) if incumbent.plan is None else narration.reason(),
            current_value=self._objective(shown.solution),
            state=(*narration.tables(), self._standings()),
            **narration.details(iteration),
        )

    def _objective(self, solution: Solution) -> float | None:
        """None for a solution that lacks a required order."""
        instance = self._task.instance
        totals = solution.totals
        if totals.missing:
            return None
        if instance.minimises_makespan:
            return float(totals.cost) / self._unit
        if not instance.maximises:
            return float(totals.cost + totals.forgone)
        prizes = self._rounds.problem.orders["prize"]
        return float(prizes[solution.stops["tour"] > 0].sum() - totals.cost)

    def _unmet(self, plan: Plan) -> str:
        missing = sorted(set(self._task.instance.required) - set(plan.served))
        if not missing:
            return unmet(self._task, plan.served)
        return f"no plan was found that serves all required orders; the best lacks {named(missing)}"

    def _standings(self) -> Table:
        rows: list[tuple[str, str | float]] = []
        for title, solution in self._rounds.standings[:LEADERS_SHOWN]:
            value = self._objective(solution)
            rows.append((title, "lacks an order" if value is None else round(value, _PLACES)))
        return Table("Best rounds", ("from", "value"), tuple(rows))
