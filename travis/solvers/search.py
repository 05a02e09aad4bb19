"""Running a solver: slicing, limits, stopping, and the check that stands between a solver and the
user.
"""

from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from travis.core.errors import InputError, SolverError
from travis.core.numbers import INF
from travis.core.options import Options, option
from travis.core.words import and_more
from travis.problems.base import Report, Solution, Status
from travis.problems.catalogue import problem_of
from travis.solvers.catalogue import find, require
from travis.solvers.entry import has_begun
from travis.solvers.protocol import Control, Step, Task

SLICE_SECONDS = 0.02
_LATE_SHARE = 0.1
_NOTICEABLE_SECONDS = 0.4
ADVICE_ON_TIME = "It should yield steps more often, or poll control.interrupted."
PROVABLE_FROM = 1e-4
"""Solvers take values within a millionth for equal, so their bounds say nothing about amounts near
that size.
"""


@dataclass(frozen=True)
class Limits(Options):
    """What every solver takes."""

    time_limit: float | None = option(None, "Stop after this many seconds of search.", minimum=0)
    iterations: int | None = option(None, "Stop after this many iterations.", minimum=0)
    seed: int = option(0, "The same seed, options and iterations give the same run.", minimum=0)
    threads: int = option(
        1, "How many cores a solver may use, where it can.", minimum=1, maximum=256
    )


def share_used(limits: Limits, seconds: float, iterations: int) -> float | None:
    """How much of the nearest limit a search has used, from 0 to 1. None if it has no limit."""
    used = ((seconds, limits.time_limit), (iterations, limits.iterations))
    return max((min(1.0, done / limit) for done, limit in used if limit), default=None)


@dataclass(frozen=True)
class Request:
    """Everything that determines a run."""

    task: Task
    solver: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    limits: Limits = field(default_factory=Limits)


class Search:
    """One run of a solver. Iterate over it, or call `advance`; then ask for its `solution`."""

    def __init__(self, request: Request) -> None:
        task = request.task
        limits = request.limits
        self.request = request
        self.problem = problem_of(task.instance)
        self.entry = find(request.solver, self.problem.model(task.model).name)
        require(self.entry, task)
        self.waiver = self.entry.waiver(task)
        if self.waiver:
            task = replace(task, instance=self.problem.adjust(task.instance, self.waiver.settings))
        self._task = task
        try:
            self._options = self.entry.options_type().build(request.options)
        except InputError as error:
            raise InputError(f"solver {request.solver}: {error}") from None
        self.control = Control(limits.seed, limits.threads, limits.time_limit, limits.iterations)
        self.last: Step | None = None
        self.finished = False
        self._slice = 1
        # Writing out the plans of thousands of customers takes a step's usual time by itself.
        self._slice_seconds = SLICE_SECONDS * min(3, max(1, task.instance.n / 2500))
        self._steps = self.entry.solver_for(task)(task, self._options, self.control)

    def __iter__(self) -> Iterator[Step]:
        while (step := self.advance()) is not None:
            yield step

    @property
    def iteration(self) -> int:
        return self.last.iteration if self.last else 0

    @property
    def running(self) -> bool:
        """Whether the solver is at work on a step."""
        return self.control.clock.ticking

    @property
    def options(self) -> dict[str, Any]:
        """The options in force, with those that the solver chose for itself."""
        return self._options.as_dict() | self.control.recorded

    def advance(self, most: int | None = None, detailed: bool = False) -> Step | None:
        """Do some 20 ms of work, but at most `most` iterations.

        With `detailed`, do one iteration and ask for its parts. Return None once the run is over.
        """
        control = self.control
        before = self.iteration
        started = self.control.elapsed
        left = None if control.iteration_limit is None else control.iteration_limit - before
        if self.finished or (
            self.last and (control.interrupted or (left is not None and left <= 0))
        ):
            self.close()
            return None
        allowed = min(limit for limit in (self._slice, most, left) if limit is not None)
        control.budget = 1 if detailed else max(1, allowed)
        control.detailed = detailed
        try:
            with control.clock:
                step = next(self._steps, None)
            if step is not None:
                step = self.entry.about.numbered(step, self.entry.name)
        except BaseException:
            self.close()
            raise
        if step is None:
            self.close()
            return None
        if (done := step.iteration - before) > 0:
            fitting = int(done * self._slice_seconds / max(control.elapsed - started, 1e-6))
            self._slice = max(1, min(fitting, max(self._slice, 2 * done)))
        self.last = step
        return step

    def stop(self) -> None:
        """Ask the run to end. Any thread and any signal handler may call this."""
        self.control.stop.set()

    def close(self) -> None:
        """End the run and free what the solver holds. Call it from the thread that advances."""
        self.finished = True
        if isinstance(self._steps, Generator):
            self._steps.close()

    def run(self, stopped: Callable[[], bool] = lambda: False) -> Solution:
        """Search on this thread, to the end or until `stopped()`."""
        for _ in self:
            if stopped():
                self.stop()
        return self.solution()

    def solution(self) -> Solution:
        """The best plan so far, checked.

        One that breaks a waived rule says so, and its settings switch that rule off.
        """
        solution = self._checked()
        task = self.request.task
        if not self.waiver or solution.plan is None:
            return solution
        settings = self.problem.settings(task.instance)
        warning = solution.warning
        report = self.problem.check(task.instance, task.model, solution.plan)
        if not report.feasible:
            settings |= self.waiver.settings
            broken = f"{self.entry.name} ignores a rule: {report.violations[0].message}."
            warning = f"{broken} {warning}".strip()
        note = f"{self.waiver.note} {solution.note}".strip()
        return replace(solution, settings=settings, note=note, warning=warning)

    def _checked(self) -> Solution:
        task = self._task
        last = self.last
        problem = self.problem
        plan = last.best if last else None
        if plan is None and not task.pins and not has_begun(task):
            plan = problem.empty_plan(task.instance)
        bound = (
            None
            if last is None or last.bound is None or abs(last.bound) == float("inf")
            else float(last.bound)
        )
        objective = None
        note = ""
        status: Status
        if plan is None:
            status = "infeasible" if last and last.infeasible else "unknown"
            note = (last.infeasible or last.reason) if last else ""
        else:
            plan = problem.complete(task.instance, task.model, plan)
            report = problem.check(task.instance, task.model, plan)
            shortfall = self._shortfall(plan, report)
            objective = report.objective
            if (
                bound is not None
                and min(abs(float(objective)) or INF, problem.smallest_gain(task.instance))
                < PROVABLE_FROM
            ):
                bound = None
                note = "The values are too small to compare reliably; state them in a smaller unit."
            status, bound = self._verdict(float(objective), bound)
            if status == "feasible" and not note:
                note = self.control.note
            if shortfall:
                status = "unknown"
                note = shortfall
        limits = self.request.limits
        return Solution(
            task.model,
            plan,
            objective,
            status,
            bound,
            problem.settings(task.instance),
            self.entry.name,
            self.options,
            limits.seed,
            limits.threads,
            self.iteration,
            self.control.elapsed,
            note,
            task.pins,
            problem.identities(task.instance),
            self.control.warning or self._lateness(),
        )

    def _shortfall(self, plan: Any, report: Report) -> str:
        """Refuse a plan that breaks a rule or a pin, unless its day has begun and has to go on."""
        task = self._task
        if faults := self.problem.avoidable(task.instance, task.model, plan, report):
            raise SolverError(
                f"{self.entry.name} offered a plan that breaks a rule: {faults[0].message}"
            )
        unmet = self.problem.unmet_pins(plan, task.pins) if task.pins else []
        if unmet and not has_begun(task):
            raise SolverError(f"{self.entry.name} offered a plan that breaks a pin: {unmet[0]}")
        broken = [*(violation.message for violation in report.violations), *unmet]
        if not broken:
            return ""
        return f"The rest of the day is planned, but {broken[0]}{and_more(len(broken) - 1)}."

    def late_by(self, seconds: float) -> bool:
        """Whether a solver from outside has taken its time limit, a tenth more, and this long."""
        limit = self.control.time_limit
        if limit is None or self.entry.module:
            return False
        return self.control.elapsed > limit * (1 + _LATE_SHARE) + seconds

    def _lateness(self) -> str:
        if not self.late_by(_NOTICEABLE_SECONDS):
            return ""
        return (
            f"The plug-in {self.entry.name} overran its time limit of"
            f" {self.control.time_limit:g} s, and took {self.control.elapsed:.1f} s."
            f" {ADVICE_ON_TIME}"
        )

    def _verdict(self, value: float, bound: float | None) -> tuple[Status, float | None]:
        if bound is None:
            return "feasible", None
        if abs(value - bound) <= 1e-6 + 1e-12 * abs(value):
            return "optimal", value
        if self.problem.better_on(self._task.instance, value, bound):
            raise SolverError(
                f"{self.entry.name} claimed a bound of {bound}, but found a plan worth {value}"
            )
        return "feasible", bound
