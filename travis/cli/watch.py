"""A search on a thread of its own, so that progress and signals are served even while kernels
compile.
"""

import math
import threading
import time
from dataclasses import replace

from travis.cli import console
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.core.numbers import pretty
from travis.problems.base import Solution
from travis.problems.pins import Pins, under_pins
from travis.solvers.search import Request, Search
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import Recorder

PATIENCE_SECONDS = 2.0
"""How long a search may take to stop.

One that has not begun gets twice as long, for a first plan.
"""
_HIGHS = "travis-highs"
"""The thread of a MIP. It may outlive its run by seconds, and the command does not wait for that.
"""


class Watched:
    """One run. `trace` is its record, if one was asked for."""

    def __init__(self, request: Request, recorded: bool = False) -> None:
        self.trace = Trace(request) if recorded else None
        self._recorder = Recorder(self.trace) if self.trace else None
        self._search = self._recorder.search if self._recorder else Search(request)
        self._failure: BaseException | None = None
        self._seconds = -1.0

    def run(self, signals: StopSignals, quiet: bool = False) -> Solution:
        """The best solution when the search ends, or soon after a signal."""
        signals.patient = True
        deadline = math.inf
        worker = threading.Thread(target=self._work, daemon=True)
        worker.start()
        with Meter(quiet) as meter:
            while worker.is_alive() and time.monotonic() < deadline and not signals.insisted:
                if signals.asked and deadline == math.inf:
                    self._search.stop()
                    deadline = time.monotonic() + PATIENCE_SECONDS * (1 if self._search.last else 2)
                worker.join(0.05)
                meter.show(*self._progress())
        for thread in threading.enumerate():
            if thread is worker or thread.name == _HIGHS:
                thread.name = console.ABANDONED
        if self._failure is not None:
            raise self._failure
        solution = self._search.solution()
        if signals.asked and self._search.last is None:
            solution = replace(solution, note="Stopped before the search began.")
            console.notify(
                ["stopped before the search began: its kernels were still compiling or loading"]
            )
        elif signals.asked:
            console.notify(["stopped; this is the best solution so far"])
        if self._recorder is not None:
            self._recorder.flush()
            self._recorder.trace.options = self._search.options
            self._recorder.trace.solution = solution
        return solution

    def _work(self) -> None:
        try:
            while (self._recorder or self._search).advance() is not None:
                pass
        except BaseException as error:
            self._failure = error

    def _progress(self) -> tuple[str, float | None]:
        search = self._search
        limits = self._search.request.limits
        before = self._seconds
        self._seconds = search.control.elapsed
        step = search.last
        used = ((self._seconds, limits.time_limit), (search.iteration, limits.iterations))
        share = max((min(1.0, done / limit) for done, limit in used if limit), default=None)
        if self._seconds == before:  # the search's clock stands still for compilation
            return "compiling kernels; later runs start at once", share
        parts = [f"{self._seconds:.1f} s", f"iteration {search.iteration:,}"]
        if step is not None and step.best_value is not None:
            parts.append(f"best {pretty(step.best_value)}")
            if step.bound is not None and math.isfinite(step.bound):
                parts.append(gap_text(float(step.best_value), step.bound, search.request.task.pins))
        return " · ".join(parts), share


def gap_text(value: float, bound: float, pins: Pins) -> str:
    """The bound, and its distance from the value as a share of the value."""
    text = under_pins(f"bound {pretty(bound)}", pins)
    return f"{text} · gap {abs(bound - value) / abs(value):.2%}" if value else text
