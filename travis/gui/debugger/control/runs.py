"""The runs that the window keeps, within a bound on their memory."""

import time
from itertools import count

from travis.gui.debugger.control.ports import EventLoop
from travis.gui.debugger.control.run import Origin, Run
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import PATIENCE_SECONDS, SearchThread
from travis.solvers.trace.record import Trace

MOST_RUNS = 100
FULL_BYTES = 50 * 2**20
"""The newest runs keep all their steps up to this size in all.

Older ones are thinned to `THIN_BYTES` each.
"""
THIN_BYTES = 2**19
MOST_BYTES = 150 * 2**20


class Runs:
    """The list of runs, and the threads of those that were left before they had ended."""

    def __init__(self, loop: EventLoop) -> None:
        self.changed = loop.runs_changed
        self.items: list[Run] = []  # oldest first
        self.compared: tuple[Run, ...] = ()  # none, or a pair
        self.document = 0  # how many documents were opened before the present one
        self.winding_down: list[SearchThread] = []
        self._numbers = count(1)
        self._thinning = loop.worker()

    def add(
        self,
        trace: Trace,
        origin: Origin = Origin.FILE,
        thread: SearchThread | None = None,
        recorded: float | None = None,
    ) -> Run:
        self._make_room()
        run = Run(next(self._numbers), trace, self.document, origin, thread, recorded)
        self.items.append(run)
        self.changed.emit()
        return run

    def retire(self, run: Run) -> None:
        """Count the run as over, though its thread may go on for a while."""
        if run.thread and run.thread.phase is not Phase.OVER:
            self.winding_down.append(run.thread)
        run.thread = None
        self.changed.emit()

    def reap(self) -> None:
        """Announce the results of the retired threads that have ended."""
        going = [thread for thread in self.winding_down if thread.phase is not Phase.OVER]
        if len(going) < len(self.winding_down):
            self.winding_down = going
            self.changed.emit()

    def next_document(self) -> None:
        self.document += 1

    def remove(self, run: Run) -> None:
        self.items.remove(run)
        if run in self.compared:
            self.compared = ()
        self.changed.emit()

    def compare(self, *pair: Run) -> None:
        if pair != self.compared:
            self.compared = pair
            self.changed.emit()

    def shutdown(self) -> None:
        self._thinning.shutdown()
        deadline = time.monotonic() + PATIENCE_SECONDS
        for thread in self.winding_down:
            thread.wait(max(0.0, deadline - time.monotonic()))

    def _make_room(self) -> None:
        held = 0
        older = []
        for age, run in enumerate(self.items[::-1], 1):
            full = held + run.trace.size <= FULL_BYTES
            held += run.trace.size if full else THIN_BYTES + run.trace.tree.size
            if age >= MOST_RUNS or held > MOST_BYTES:
                self.remove(run)
            elif not full:
                older.append(run.trace)
        if older:
            self._thinning.stream(lambda stopped: map(_thin, older))


def _thin(trace: Trace) -> None:
    trace.shrink(THIN_BYTES)
