"""Watching a search from the command line: its progress, and Ctrl-C even while kernels compile."""

import math
import threading
from dataclasses import replace

from travis.cli import console
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.core.notices import WarningText
from travis.core.numbers import pretty
from travis.problems.base import Solution
from travis.problems.pins import Pins, under_pins
from travis.solvers.driving.search_thread import (
    PATIENCE_SECONDS,
    THREAD_NAME,
    Policy,
    SearchThread,
)
from travis.solvers.search import Request, Search, share_used
from travis.solvers.trace.record import Trace

_POLICY = Policy(may_block=True, patience_at_start=2 * PATIENCE_SECONDS)
"""A search that has not begun gets twice as long to stop, for a first plan."""
_POLL_SECONDS = 0.05
_HIGHS = "travis-highs"
"""The thread of a MIP. It may outlive its run by seconds, and the command does not wait."""


def watch(
    request: Request, signals: StopSignals, quiet: bool = False, trace: Trace | None = None
) -> Solution:
    """The best solution when the search ends, or soon after a signal. `trace` records the run."""
    thread = SearchThread(request, _POLICY, trace)
    signals.patient = True
    # The meter comes first: a solver written in Python would hold up its imports.
    with Meter(quiet) as meter:
        thread.resume()
        _wait_for(thread, signals, meter)
    for straggler in threading.enumerate():
        if straggler.name in (THREAD_NAME, _HIGHS):
            straggler.name = console.ABANDONED
    solution = thread.solution()
    if signals.asked and thread.last is None:
        solution = replace(solution, note="Stopped before the search began.")
        console.notify(
            ["stopped before the search began: its kernels were still compiling or loading"]
        )
    elif signals.asked:
        console.notify(["stopped; this is the best solution so far"])
    if solution.warning:
        console.notify([WarningText(solution.warning)])
    if trace is not None:
        trace.solution = solution
    return solution


def _wait_for(thread: SearchThread, signals: StopSignals, meter: Meter) -> None:
    """Show progress until the search ends, fails to answer a signal, or a second signal comes."""
    search = thread.search
    assert search is not None  # this policy sets it up at once
    seconds = -1.0
    while not (thread.wait(0) or thread.overdue or signals.insisted):
        if signals.asked:
            thread.stop()
        thread.wait(_POLL_SECONDS)
        before = seconds
        seconds = search.control.elapsed
        if seconds == before:  # the search's clock stands still for compilation
            text = "compiling kernels; later runs start at once"
        else:
            text = _progress_text(search, seconds)
        meter.show(text, share_used(search.request.limits, seconds, search.iteration))


def _progress_text(search: Search, seconds: float) -> str:
    step = search.last
    parts = [f"{seconds:.1f} s", f"iteration {search.iteration:,}"]
    hidden = search.problem.hides_objective(search.request.task.instance)
    if step is not None and step.best_value is not None and not hidden:
        parts.append(f"best {pretty(step.best_value)}")
        if step.bound is not None and math.isfinite(step.bound):
            parts.append(gap_text(float(step.best_value), step.bound, search.request.task.pins))
    return " · ".join(parts)


def gap_text(value: float, bound: float, pins: Pins) -> str:
    """The bound, and its distance from the value as a share of the value."""
    text = under_pins(f"bound {pretty(bound)}", pins)
    return f"{text} · gap {abs(bound - value) / abs(value):.2%}" if value else text
