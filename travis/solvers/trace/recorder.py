"""Writing a trace while a solver runs, and replaying a run to recover the steps passed over."""

import threading
import time
from collections import deque
from collections.abc import Iterator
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
_AROUND_IN_DETAIL = 8
_MOST_RECOVERED = 2_000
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
        # The steps that are not yet recorded, each with its time and whether it is detailed.
        self._skipped: deque[tuple[Step, float, bool]] = deque(maxlen=2)

    def advance(self, most: int | None = None, detailed: bool = False) -> Step | None:
        """Do as `Search.advance`.

        While packing would slow the search, only `flush` records it.
        """
        search = self.search
        control = self.search.control
        before = search.iteration
        started = control.elapsed
        opening = before < self._opening and self._opening_seconds > 0
        if (step := search.advance(1 if opening else most, detailed)) is None:
            self.flush()
            return None
        if opening and 0 < before < step.iteration:  # setting up is not the cost of stepping
            self._opening_seconds -= control.elapsed - started
        if step.iteration != before + 1:  # otherwise the step before shows what this one changed
            self._skipped.clear()
        self._skipped.append((step, control.elapsed, detailed))
        if opening or control.elapsed >= self._due or not search.entry.repeats:
            self.flush()
        return step

    def flush(self) -> None:
        """Make sure that the latest step is in the trace."""
        started = time.thread_time()
        while self._skipped:
            step, seconds, detailed = self._skipped.popleft()
            self.trace.options = self.search.options
            self.trace.append(step, seconds, detailed=detailed)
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


def replay(
    trace: Trace, iteration: int, stop: threading.Event | None = None, detailed: bool = False
) -> Record | None:
    """The record of `iteration`, recovered with its neighbours by a new run. None if stopped.

    The new run must agree with the trace wherever both have a step, and is made to meet it on
    either side. With `detailed`, fewer neighbours are recovered, but with their parts.
    """
    around = _AROUND_IN_DETAIL if detailed else _AROUND
    first = iteration - around
    last = min(iteration + around, trace.records[-1].iteration)
    stop = stop or threading.Event()
    steps = deque(single_steps(trace, first, last, stop, detailed), maxlen=_MOST_RECOVERED)
    if stop.is_set():
        return None
    trace.fill(steps)
    if detailed:
        trace.refine(steps)
    if (found := trace.at(iteration)) is None:
        raise SolverError(
            f"{trace.request.solver} has no step of its own at iteration {iteration:,}"
        )
    return found


def single_steps(
    trace: Trace,
    first: int,
    last: int,
    stop: threading.Event,
    detailed: bool = False,
    stride: int = 1,
) -> Iterator[Step]:
    """Run the solver again, and give every step from iteration `first` to `last`.

    With a `stride`, so many iterations at most lie between two steps.
    """
    request = trace.request
    limits = trace.request.limits
    if not find(request.solver, request.task.model).repeats:
        raise SolverError("a program's run is not made again")
    # The time limit must not cut the replay short; what it decided is among the recorded options.
    limits = limits if limits.time_limit is None else replace(limits, time_limit=_FOREVER)
    search = Search(replace(request, options=_options_in_force(trace), limits=limits))
    search.control.stop = stop
    meeting = trace.records[trace.index((first - 1, 0))].iteration
    parting = (trace.neighbour((last, -1), 1) or trace.records[-1]).iteration
    # An iteration may have several steps. To go past the last recorded one could take very long.
    owed = trace.records[trace.index((parting + 1, -1))].key[1] + 1
    try:
        while owed > 0 and search.iteration <= parting:
            before = search.last.iteration if search.last else -1
            goal = first - 1 if before < last else parting
            if first <= before < last:
                goal = min(before + stride, last)
            if before < meeting:
                goal = meeting
            wanted = first - 1 <= before <= last
            step = search.advance(max(1, goal - search.iteration), detailed and wanted)
            if step is None:
                break
            if step.iteration > before:
                _compare(trace, step)
            if step.iteration >= first and (before < last or step.iteration == last):
                yield step
            owed -= step.iteration == parting
    finally:
        search.close()


def _options_in_force(trace: Trace) -> dict[str, Any]:
    entry = find(trace.request.solver, trace.request.task.model)
    names = [field.name for field in entry.options_type().fields()] if entry.module else []
    return {name: _UNRECORDED[name] for name in names if name in _UNRECORDED} | trace.options


def _compare(trace: Trace, step: Step) -> None:
    if (known := trace.at(step.iteration)) is None or known.key[1] > 0:
        return
    recorded = trace.step_alone(known)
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
