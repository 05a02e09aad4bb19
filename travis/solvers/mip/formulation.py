"""A mixed-integer formulation as a solver.

    def formulate(task: Task) -> Formulation:
        return Formulation(size=3 * n * n, build=lambda model: _build(model, task.instance))

    def solve(task, options, control):
        return steps(task, formulate(task), control)

    def export(task, path):
        write(task, formulate(task), path)

The model is built and solved on a worker thread, which waits whenever nobody asks for a step. An
iteration is one of HiGHS's checkpoints or new solutions, so a run repeats however it is sliced.
"""

import math
import os
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from typing import Any

from travis.core.numbers import pretty
from travis.problems.catalogue import problem_of
from travis.solvers.catalogue import find
from travis.solvers.mip.lp import Breakdown, Model, Result, Run, Values, file_ending, require_size
from travis.solvers.mip.proof import Precision
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_HEARTBEAT_SECONDS = 0.04
_PARTING_SECONDS = 0.2


@dataclass(frozen=True)
class Formulation:
    """`build` fills a model, and returns the function that reads a plan (or None) from its values.

    `size` estimates the variables plus constraints. `bound` and `plan` are known beforehand, if at
    all. If the optimum is a multiple of `grain`, bounds are rounded to one. `infeasible` words the
    proof that the model has no solution. When the search ends at a plan that the checker rejects,
    `cut` may add constraints against it and return True, and the search begins again. Unless
    `well_scaled`, HiGHS's word proves nothing.
    """

    size: int
    build: Callable[[Model], Callable[[Values], Any]]
    bound: float | None = None
    plan: Any = None
    grain: float = 0.0
    infeasible: str = "HiGHS proved that no plan meets every rule"
    cut: Callable[[Any], bool] | None = None
    well_scaled: bool = True


def write(task: Task, formulation: Formulation, path: str | os.PathLike[str]) -> None:
    """Save the model as LP or MPS, by the ending."""
    find("mip", task.model).require(Task(task.instance, task.model))
    file_ending(path)
    require_size(formulation.size)
    model = Model(task.model)
    formulation.build(model)
    model.write(path)


def steps(task: Task, formulation: Formulation, control: Control) -> Generator[Step, None, None]:
    """Stream the checked incumbents and the bounds. Closing the generator interrupts HiGHS."""
    require_size(formulation.size)
    standing = _Standing(task, formulation)
    yield standing.step(
        0,
        "Build the model",
        Outcome.ACCEPTED,
        f"about {formulation.size:,} variables and constraints",
    )
    worker = _Worker(task, formulation, control, standing)
    try:
        worker.start()
        over = False
        while not over:
            step, over = worker.advance(control.budget)
            control.note = standing.note
            yield step
    finally:
        worker.abandon()


class _Standing:
    """The best checked plan and the best bound.

    HiGHS's word counts for neither until it has been examined.
    """

    def __init__(self, task: Task, formulation: Formulation) -> None:
        self._task = task
        self._formulation = formulation
        self._problem = problem_of(task.instance)
        self._sign = 1.0 if self._problem.maximises else -1.0
        self._known = math.inf if formulation.bound is None else self._sign * formulation.bound
        self._claimed = math.inf
        self._seen: Values | None = None
        self._nodes = 0
        self._best: Any = None
        self._value: float | None = None
        self._current: tuple[Any, float | None] = (None, None)
        self._infeasible = ""
        self._size = (0, 0)
        self._trusted = True
        self._precision = Precision()
        self._fault = ""
        self._cause = ""
        self.rejected: Any = None  # HiGHS's latest plan, if it breaks a rule
        self.note = ""
        for plan in (formulation.plan, self._problem.empty_plan(task.instance)):
            if plan is not None:
                self._offer(plan)

    def inspect(self, model: Model) -> None:
        """Learn how far HiGHS can be believed on this model."""
        self._size = (model.variables, model.constraints)
        self._precision = Precision(*model.cost_range, self._formulation.grain)
        if not (model.well_scaled and self._formulation.well_scaled):
            self._distrust(
                "the model's numbers differ too much in size for HiGHS's word to be a proof"
            )

    def give_up(self, iteration: int, cause: str) -> Step:
        self._distrust(cause)
        return self.step(iteration, "HiGHS gives up", Outcome.REJECTED, cause)

    def follow(self, iteration: int, result: Result, read: Callable[[Values], Any]) -> Step:
        before = self._bound()
        self._nodes = result.nodes
        move = (
            f"Branch, {result.nodes:,} nodes so far"
            if result.nodes
            else "Cut and probe at the root"
        )
        outcome = Outcome.ACCEPTED
        reason = ""
        if result.values is not None and result.values is not self._seen:
            self._seen = result.values
            move = "HiGHS finds a solution"
            outcome, reason = self._offer(read(result.values))
        if self._trusted and math.isfinite(result.bound):
            self._claimed = min(self._claimed, self._sign * result.bound)
        bound = self._bound()
        if result.complete:
            move = "HiGHS ends its search"
            reason = self._verdict(result)
        elif not reason and bound is not None:
            reason = f"the bound {'stays at' if bound == before else 'moves to'} {pretty(bound)}"
        return self.step(iteration, move, outcome, reason)

    def step(self, iteration: int, move: str, outcome: Outcome, reason: str) -> Step:
        state = Table("Model", ("variables", "constraints", "nodes"), ((*self._size, self._nodes),))
        current, current_value = self._current
        return Step(
            iteration,
            move,
            outcome,
            reason,
            current=current,
            current_value=current_value,
            best=self._best,
            best_value=self._value,
            bound=self._bound(),
            infeasible=self._infeasible,
            state=(state,),
        )

    def _offer(self, plan: Any) -> tuple[Outcome, str]:
        self.rejected = None
        self._fault = ""
        if plan is None:
            self._fault = "it is no plan"
            return Outcome.REJECTED, self._fault
        report = self._problem.check(self._task.instance, self._task.model, plan)
        value = float(report.objective)
        if not report.feasible:
            self.rejected = plan
            self._fault = report.violations[0].message
            return Outcome.REJECTED, f"it holds only within HiGHS's tolerance ({self._fault})"
        if self._value is not None and self._sign * value <= self._sign * self._value:
            return Outcome.REJECTED, f"{pretty(value)} is no better than {pretty(self._value)}"
        self._best = plan
        self._value = value
        self._current = (plan, value)
        return Outcome.BEST, f"worth {pretty(value)}"

    def _bound(self) -> float | None:
        """Worked out as for a maximum."""
        value = None if self._value is None else self._sign * self._value
        bound = min(self._precision.proven(self._claimed, value), self._known)
        return self._sign * bound + 0.0 if math.isfinite(bound) else None

    def _verdict(self, result: Result) -> str:
        """How a complete search ends. Short of a proof, the cause becomes the solution's note."""
        if result.values is None and self._trusted:
            if self._best is None:
                self._infeasible = self._formulation.infeasible
                return self._infeasible
            self._distrust(
                "HiGHS finds no solution although there is a plan, so its word is no proof"
            )
        bound = self._bound()
        if bound is not None and bound == self._value:
            return f"the bound meets {pretty(bound)}"
        if not self._trusted:
            return self._cause
        if self._fault:
            return self._explain(f"HiGHS's optimum holds only within its tolerance ({self._fault})")
        return self._explain("the instance's numbers have more digits than HiGHS can tell apart")

    def _distrust(self, cause: str) -> None:
        self._trusted = False
        self._claimed = math.inf
        self._explain(cause)

    def _explain(self, cause: str) -> str:
        self._cause = cause
        self.note = f"Not proved optimal: {cause}. Round the numbers to fewer digits, or try auto."
        return cause


class _Abandoned(Exception):
    """Nobody waits for the worker any more."""


class _Worker(threading.Thread):
    """Builds and solves. It is no daemon, because HiGHS aborts a process that exits under it."""

    def __init__(
        self, task: Task, formulation: Formulation, control: Control, standing: _Standing
    ) -> None:
        super().__init__(name="travis-highs", daemon=False)
        self._task = task
        self._formulation = formulation
        self._control = control
        self._standing = standing
        self._turn = threading.Condition()
        self._step = standing.step(0, "Build and presolve the model", Outcome.ACCEPTED, "")
        self._given = 0
        self._allowed = 0
        self._over = self._abandoned = False
        self._failure: BaseException | None = None
        self._run: Run | None = None

    def advance(self, budget: int) -> tuple[Step, bool]:
        """Let the worker do up to `budget` iterations.

        Return its last step, and whether it has ended.
        """
        with self._turn:
            self._allowed = self._given + budget
            self._turn.notify_all()
            self._turn.wait_for(
                lambda: self._over or self._step.iteration >= self._allowed, _HEARTBEAT_SECONDS
            )
            # What is under way may still become one iteration, which the next call hands out.
            self._given = self._allowed = self._step.iteration
            if self._failure:
                raise self._failure
            return self._step, self._over

    def abandon(self) -> None:
        """HiGHS may need seconds to notice. The thread then ends by itself."""
        with self._turn:
            self._abandoned = True
            self._turn.notify_all()
            if self._run:
                self._run.interrupt()
        if self.is_alive() and threading.current_thread() is not self:
            self.join(_PARTING_SECONDS)

    def run(self) -> None:
        try:
            model = Model(self._task.model, self._await_turn)
            read = self._formulation.build(model)
            self._standing.inspect(model)
            self._publish(self._search(model, read), last=True)
        except _Abandoned:
            pass
        except BaseException as failure:  # raised again on the thread that asks for steps
            self._failure = failure
        finally:
            with self._turn:
                self._over = True
                self._run = None
                self._turn.notify_all()

    def _search(self, model: Model, read: Callable[[Values], Any]) -> Step:
        """Publish every step but the last, which is returned."""
        standing = self._standing
        cut = self._formulation.cut

        def follow(result: Result) -> Step:
            return standing.follow(self._step.iteration + 1, result, read)

        while True:
            self._run = Run(model, self._control)
            self._await_turn()
            try:
                result = self._run.finish(lambda result: self._publish(follow(result)))
            except Breakdown as breakdown:
                return standing.give_up(self._step.iteration + 1, str(breakdown))
            step = follow(result)
            rejected = standing.rejected if result.complete and result.values is not None else None
            if rejected is None or cut is None or not cut(rejected):
                return step
            standing.note = ""
            self._publish(replace(step, move="Cut off HiGHS's solution, and search again"))

    def _publish(self, step: Step, last: bool = False) -> None:
        with self._turn:
            self._step = step
            self._over = last
            if last or step.iteration >= self._allowed:
                self._turn.notify_all()
        if not last:
            self._await_turn()

    def _await_turn(self) -> None:
        while self._abandoned or self._step.iteration >= self._allowed:
            with self._turn:
                if self._abandoned or not threading.main_thread().is_alive():
                    raise _Abandoned
                if self._step.iteration >= self._allowed:
                    self._turn.wait(0.2)
