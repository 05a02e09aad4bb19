"""A mixed-integer formulation as a solver.

    def formulate(task: Task) -> Formulation:
        return Formulation(size=3 * n * n, build=lambda model: _build(model, task.instance))

    def solve(task, options, control):
        return steps(task, formulate(task), control)

    def export(task, path):
        write(task, formulate(task), path)

The model is built and solved on a worker thread, which waits whenever nobody asks for a step. An iteration is one of
HiGHS's checkpoints or new solutions, so a run repeats however it is sliced.
"""

import math
import os
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

from travis.core.numbers import pretty
from travis.problems.catalogue import problem_of
from travis.solvers.lp import Model, Result, Run, Values, file_ending, require_size
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_HEARTBEAT_SECONDS = 0.04
_PARTING_SECONDS = 0.2


@dataclass(frozen=True)
class Formulation:
    """`build` fills a model, and returns the function that reads a plan (or None) from its values.

    `size` estimates the variables plus constraints. `bound` and `plan` are known beforehand, if at all. If the optimum
    is a multiple of `grain`, bounds are rounded to one. `infeasible` words the proof that the model has no solution.
    """

    size: int
    build: Callable[[Model], Callable[[Values], Any]]
    bound: float | None = None
    plan: Any = None
    grain: float = 0.0
    infeasible: str = "HiGHS proved that no plan meets every rule"


def write(task: Task, formulation: Formulation, path: str | os.PathLike[str]) -> None:
    """Save the model as LP or MPS, by the ending."""
    file_ending(path)
    require_size(formulation.size)
    model = Model(task.model)
    formulation.build(model)
    model.write(path)


def steps(task: Task, formulation: Formulation, control: Control) -> Generator[Step, None, None]:
    """Stream the checked incumbents and the bounds. Closing the generator interrupts HiGHS."""
    require_size(formulation.size)
    standing = _Standing(task, formulation)
    yield standing.step(0, "Build the model", Outcome.ACCEPTED, f"about {formulation.size:,} variables and constraints")
    worker = _Worker(task, formulation, control, standing)
    try:
        worker.start()
        over = False
        while not over:
            step, over = worker.advance(control.budget)
            yield step
    finally:
        worker.abandon()


class _Standing:
    """The best checked plan and the best bound. HiGHS's word counts for neither until it has been examined."""

    def __init__(self, task: Task, formulation: Formulation) -> None:
        self._task, self._formulation, self._problem = task, formulation, problem_of(task.instance)
        self._sign = 1.0 if self._problem.maximises else -1.0
        self._known = math.inf if formulation.bound is None else self._sign * formulation.bound
        self._claimed = math.inf
        self._seen: Values | None = None
        self._nodes = 0
        self._best: Any = None
        self._value: float | None = None
        self._current: tuple[Any, float | None] = (None, None)
        self._infeasible = ""
        self.size = (0, 0)
        self.trusted = True
        for plan in (formulation.plan, self._problem.empty_plan(task.instance)):
            if plan is not None:
                self._offer(plan)

    def follow(self, iteration: int, result: Result, read: Callable[[Values], Any]) -> Step:
        before, self._nodes = self._bound(), result.nodes
        move = f"Branch, {result.nodes:,} nodes so far" if result.nodes else "Cut and probe at the root"
        outcome, reason = Outcome.ACCEPTED, ""
        if result.values is not None and result.values is not self._seen:
            self._seen, move = result.values, "HiGHS finds a solution"
            outcome, reason = self._offer(read(result.values))
        if self.trusted and math.isfinite(result.bound):
            self._claimed = min(self._claimed, self._sign * result.bound)
        bound = self._bound()
        if result.complete:
            move, reason = "HiGHS ends its search", self._verdict(result, bound)
        elif not reason and bound is not None:
            reason = f"the bound {'stays at' if bound == before else 'moves to'} {pretty(bound)}"
        return self.step(iteration, move, outcome, reason)

    def step(self, iteration: int, move: str, outcome: Outcome, reason: str) -> Step:
        state = Table("Model", ("variables", "constraints", "nodes"), ((*self.size, self._nodes),))
        current, current_value = self._current
        return Step(
            iteration, move, outcome, reason, current=current, current_value=current_value, best=self._best,
            best_value=self._value, bound=self._bound(), infeasible=self._infeasible, state=(state,),
        )  # fmt: skip

    def _offer(self, plan: Any) -> tuple[Outcome, str]:
        if plan is None:
            return Outcome.REJECTED, "it is no plan"
        report = self._problem.check(self._task.instance, self._task.model, plan)
        value = float(report.objective)
        if not report.feasible:
            return Outcome.REJECTED, f"it holds only within HiGHS's tolerance ({report.violations[0].message})"
        if self._value is not None and self._sign * value <= self._sign * self._value:
            return Outcome.REJECTED, f"{pretty(value)} is no better than {pretty(self._value)}"
        self._best, self._value, self._current = plan, value, (plan, value)
        return Outcome.BEST, f"worth {pretty(value)}"

    def _bound(self) -> float | None:
        """Worked out as for a maximum. A claim that a checked plan refutes is dropped."""
        claimed, grain = self._claimed, self._formulation.grain
        if math.isfinite(claimed):
            noise = 1e-6 + 1e-9 * abs(claimed)
            if grain > 100 * noise:
                claimed = round(math.floor((claimed + 10 * noise) / grain) * grain, 9)
            if self._value is not None and (excess := self._sign * self._value - claimed) >= -noise:
                claimed = self._sign * self._value if excess <= 100 * noise else math.inf
        bound = min(claimed, self._known)
        return self._sign * bound + 0.0 if math.isfinite(bound) else None

    def _verdict(self, result: Result, bound: float | None) -> str:
        if not self.trusted:
            return "the model's numbers are too large for its word to be a proof"
        if result.values is None and self._best is None:
            self._infeasible = self._formulation.infeasible
            return self._infeasible
        if bound is not None and bound == self._value:
            return f"the bound meets {pretty(bound)}"
        return "its tolerances leave the optimum unproved"


class _Abandoned(Exception):
    """Nobody waits for the worker any more."""


class _Worker(threading.Thread):
    """Builds and solves. It is no daemon, because HiGHS aborts a process that exits under it."""

    def __init__(self, task: Task, formulation: Formulation, control: Control, standing: _Standing) -> None:
        super().__init__(name="travis-highs", daemon=False)
        self._task, self._formulation, self._control, self._standing = task, formulation, control, standing
        self._turn = threading.Condition()
        self._step = standing.step(0, "Build and presolve the model", Outcome.ACCEPTED, "")
        self._given, self._allowed = 0, 0
        self._over = self._abandoned = False
        self._failure: BaseException | None = None
        self._run: Run | None = None

    def advance(self, budget: int) -> tuple[Step, bool]:
        """Let the worker do up to `budget` iterations. Return its last step, and whether it has ended."""
        with self._turn:
            self._allowed = self._given + budget
            self._turn.notify_all()
            self._turn.wait_for(lambda: self._over or self._step.iteration >= self._allowed, _HEARTBEAT_SECONDS)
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
            self._standing.size = (model.variables, model.constraints)
            self._standing.trusted = model.well_scaled
            self._run = Run(model, self._control)
            self._await_turn()
            self._publish(self._run.finish(lambda result: self._publish(result, read)), read, last=True)
        except _Abandoned:
            pass
        except BaseException as failure:  # raised again on the thread that asks for steps
            self._failure = failure
        finally:
            with self._turn:
                self._over, self._run = True, None
                self._turn.notify_all()

    def _publish(self, result: Result, read: Callable[[Values], Any], last: bool = False) -> None:
        step = self._standing.follow(self._step.iteration + 1, result, read)
        with self._turn:
            self._step, self._over = step, last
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
