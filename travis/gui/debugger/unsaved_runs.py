"""The best plans of long runs that neither the document nor a file holds."""

from dataclasses import replace
from functools import partial

from travis.core.errors import TravisError
from travis.core.numbers import Number
from travis.gui.debugger.control.ranking import worth
from travis.gui.debugger.control.run import Handover, Origin, Run
from travis.gui.debugger.control.runs import Runs
from travis.gui.document.document import Document
from travis.gui.document.opening import solution_of
from travis.gui.document.state import RunBest, Shown, State, is_costly
from travis.solvers.trace.record import Trace

GUARDED_AFTER_SECONDS = 1.0
"""A run that is under way may yet become long, so it is guarded this soon."""


class UnsavedRuns:
    """The source of the document's `run_bests`."""

    def __init__(self, document: Document, runs: Runs) -> None:
        self.document = document
        self.runs = runs
        document.run_bests = self.bests
        document.plan_saved.connect(self._saved)

    def bests(self) -> list[RunBest]:
        """The best for each version of the task, the newest first."""
        found: dict[object, RunBest] = {}
        for run in reversed(self.runs.items):
            if (value := _best_value(run.trace)) is None or not self._at_stake(run, value):
                continue
            task = (id(run.task.instance), run.task.model, run.task.pins)
            if task not in found or run.trace.problem.better_on(
                run.task.instance, value, found[task].value
            ):
                current = run.solves(self.document.state)
                state = partial(_best_state, run.trace)
                found[task] = RunBest(run.name, value, run.thread is not None, current, state)
        return list(found.values())

    def _at_stake(self, run: Run, value: Number | float) -> bool:
        own = self.document.own
        if run.document != self.runs.document or not _is_long(run):
            return False
        if run.saved is not None and not run.trace.problem.better_on(
            run.task.instance, value, run.saved
        ):
            return False
        handed_over = run.handover is not Handover.PENDING
        if not run.solves(own.state):
            return not handed_over
        if handed_over and run.thread is None and own.state.costly and own.state.by_hand:
            return False  # the user has reworked its plan
        held = worth(own)
        return held is None or own.better(value, held)

    def _saved(self, shown: Shown) -> None:
        value = worth(shown)
        for run in self.runs.items:
            if value is None or not run.solves(shown.state):
                continue
            if run.saved is None or shown.better(value, run.saved):
                run.saved = value


def _is_long(run: Run) -> bool:
    if run.origin is Origin.FILE:
        return False
    if run.thread is None:
        return is_costly(run.seconds)
    time_limit = run.trace.request.limits.time_limit
    return run.seconds >= GUARDED_AFTER_SECONDS or is_costly(time_limit or 0)


def _best_value(trace: Trace) -> Number | float | None:
    if trace.solution is not None:
        return trace.solution.objective
    return trace.records[-1].best if trace.records else None


def _best_state(trace: Trace) -> State | None:
    """The run's best plan as of now, if it passes the checker. Any thread may ask."""
    request = trace.request
    task = request.task
    if (solution := trace.solution) is not None:
        return State(task.instance, task.model, solution.plan, task.pins, solution, costly=True)
    record = trace.records[-1]
    try:
        shown = Shown(
            State(task.instance, task.model, trace.step(record).best, task.pins, costly=True)
        )
        if worth(shown) is None:
            return None
    except TravisError:  # a user's solver may offer a plan for other customers
        return None
    solution = replace(
        solution_of(shown),
        solver=request.solver,
        options=trace.options,
        seed=request.limits.seed,
        threads=request.limits.threads,
        iterations=record.iteration,
        seconds=record.seconds,
    )
    return replace(shown.state, solution=solution)
