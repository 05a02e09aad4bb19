"""Writing a trace while a solver runs, and replaying a run to recover the steps passed over."""

import threading
import time
from collections import deque
from dataclasses import replace
from typing import Any

from travis.core.errors import SolverError
from travis.problems.base import Solution
from travis.solvers.catalogue import find
from travis.solvers.protocol import Step
from travis.solvers.search import Request, Search
from travis.solvers.trace.record import Record, Trace

OPENING_STEPS = 2_000
OPENING_SECONDS = 0.15
_SHARE = 0.02
"""The part of a run's time that may go to its opening single steps, and again to packing steps."""

_AROUND = 100
_FOREVER = 1e7
_UNRECORDED = {"shorten": False, "quick_plan": False}
"""Options of our solvers that some run files lack, with the values under which those runs repeat.
"""


class Recorder:
    """Advances a search and records it.

    The run opens with single steps, so a small one is recorded whole.
    """

    def __init__(self, trace: Trace, opening: int = OPENING_STEPS) -> None:
        self.trace = trace
        self.search = Search(trace.request)
        limit = trace.request.limits.time_limit
        self._opening = opening
        self._opening_seconds = (
            OPENING_SECONDS if limit is None else min(OPENING_SECONDS, _SHARE * limit)
        )
        self._due = 0.0
        self._skipped: tuple[Step, float] | None = None

    def advance(self, single: bool = False) -> Step | None:
        """One iteration or one slice.

        While packing would slow the search, only `flush` records it.
        """
        search = self.search
        control = self.search.control
        before = search.iteration
        started = control.elapsed
        opening = before < self._opening and self._opening_seconds > 0
        if (step := search.advance(1 if single or opening else None)) is None:
            self.flush()
            return None
        if opening and 0 < before < step.iteration:  # setting up is not the cost of stepping
            self._opening_seconds -= control.elapsed - started
        self._skipped = step, control.elapsed
        if opening or control.elapsed >= self._due or not search.entry.repeats:
            self.flush()
        return step

    def flush(self) -> None:
        """Make sure that the latest step is in the trace."""
        if self._skipped:
            step, seconds = self._skipped
            self._skipped = None
            started = time.thread_time()
            self.trace.options = self.search.options
            self.trace.append(step, seconds)
            self._due = seconds + min(1.0, (time.thread_time() - started) / _SHARE)

    def finish(self) -> None:
        """End the search, and give the trace its checked solution."""
        self.search.close()
        self.conclude()

    def conclude(self) -> Solution:
        """Give the trace the checked solution so far, also of a search that does not answer."""
        self.flush()
        self.trace.options = self.search.options
        self.trace.solution = self.search.solution()
        return self.trace.solution


def record(request: Request) -> Trace:
    """Run a solver to its end and return its trace."""
    recorder = Recorder(Trace(request))
    while recorder.advance():
        pass
    recorder.finish()
    return recorder.trace


def replay(trace: Trace, iteration: int, stop: threading.Event | None = None) -> Record | None:
    """The record of `iteration`, recovered with its neighbours by a new run. None if stopped.

    The new run must agree with the trace wherever both have a step, and is made to meet it on
    either side.
    """
    request = trace.request
    limits = trace.request.limits
    if not find(request.solver, request.task.model).repeats:
        raise SolverError("a program's run is not made again")
    # The time limit must not cut the replay short; what it decided is among the recorded options.
    limits = limits if limits.time_limit is None else replace(limits, time_limit=_FOREVER)
    search = Search(replace(request, options=_options_in_force(trace), limits=limits))
    if stop is not None:
        search.control.stop = stop
    first = iteration - _AROUND
    last = min(iteration + _AROUND, trace.records[-1].iteration)
    meeting = trace.records[trace.index((first, 0))].iteration
    parting = (trace.neighbour((last, -1), 1) or trace.records[-1]).iteration
    steps: deque[Step] = deque(maxlen=4 * _AROUND)
    try:
        while search.iteration < parting:
            before = search.last.iteration if search.last else -1
            if search.iteration < meeting:
                goal = meeting
            else:
                goal = first if search.iteration < last else parting
            if (step := search.advance(max(1, goal - search.iteration))) is None:
                break
            if step.iteration > before:
                _compare(trace, step)
                if step.iteration >= first and before < last:
                    steps.append(step)
    finally:
        search.close()
    if search.control.stop.is_set():
        return None
    trace.fill(steps)
    if (found := trace.at(iteration)) is None:
        raise SolverError(f"{request.solver} has no step of its own at iteration {iteration:,}")
    return found


def _options_in_force(trace: Trace) -> dict[str, Any]:
    entry = find(trace.request.solver, trace.request.task.model)
    names = [field.name for field in entry.options_type().fields()] if entry.module else []
    return {name: _UNRECORDED[name] for name in names if name in _UNRECORDED} | trace.options


def _compare(trace: Trace, step: Step) -> None:
    if (known := trace.at(step.iteration)) is None or known.key[1] > 0:
        return
    recorded = trace.step(known)
    values = _both((known.best, step.best_value), (known.current, step.current_value))
    plans = _both((recorded.best, step.best), (recorded.current, step.current))
    if any(abs(float(new) - old) > 1e-6 for old, new in values) or any(
        old != new for old, new in plans
    ):
        raise SolverError(
            f"{trace.request.solver} did not repeat its run: iteration {step.iteration:,} came out"
            " differently; another version of Travis may have recorded it"
        )


def _both(*pairs: tuple[Any, Any]) -> list[tuple[Any, Any]]:
    return [(old, new) for old, new in pairs if old is not None and new is not None]
