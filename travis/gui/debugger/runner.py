"""A solver on a thread of its own.

It touches no Qt object: the window reads its trace and its phase on a timer.
"""

import enum
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass

from travis.core.errors import TravisError
from travis.gui.shell.memory import give_back, settle
from travis.solvers.catalogue import find
from travis.solvers.jit import warmup
from travis.solvers.protocol import Outcome, Step
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import OPENING_STEPS, Recorder

_HEAD_START_SECONDS = 0.05
"""The window's time to draw a run's beginning: setting a search up is Python work, which would slow
it.
"""


class Phase(enum.Enum):
    PREPARING = "preparing"
    RUNNING = "running"
    PAUSED = "paused"
    OVER = "over"


@dataclass(frozen=True)
class Breakpoints:
    """When to pause. While one is set, the search goes an iteration at a time, so that none is
    missed.
    """

    new_best: bool = False
    customers: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return self.new_best or bool(self.customers)

    def hit(self, step: Step, best_before: float | None) -> str:
        """Why the run should pause at this step, if it should."""
        if touched := self.customers.intersection(step.customers):
            return f"customer {min(touched)} was touched"
        improved = step.outcome is Outcome.BEST or (
            None not in (best_before, step.best_value) and step.best_value != best_before
        )
        return "a new best was found" if self.new_best and improved else ""


class Runner:
    """Fills a trace. It begins paused, and its methods return at once.

    `compiled` is the share of kernels compiled while that goes on, and `cause` the breakpoint that
    last paused it.
    """

    def __init__(self, trace: Trace, opening: int = OPENING_STEPS) -> None:
        self.trace = trace
        self.breakpoints = Breakpoints()
        self.compiled: float | None = None
        self.cause = ""
        self._opening = opening
        self._quiet_until = 0.0
        self._stop = threading.Event()
        self._changed = threading.Condition()
        self._free = False
        self._owed = 0
        self._waiting = False
        self._over = False
        self._thread = threading.Thread(target=self._work, name="travis-solver", daemon=True)
        self._thread.start()

    @property
    def phase(self) -> Phase:
        with self._changed:
            if self._over:
                return Phase.OVER
            if self._waiting and not self._wanted():
                return Phase.PAUSED
            return Phase.RUNNING if self.trace.records else Phase.PREPARING

    @property
    def free(self) -> bool:
        """Whether it has been told to run on, as opposed to pausing or stepping."""
        return self._free

    @property
    def stopping(self) -> bool:
        return self._stop.is_set()

    def resume(self) -> None:
        with self._changed:
            self._free = True
            self.cause = ""
            self._changed.notify()

    def pause(self) -> None:
        with self._changed:
            self._free = False
            self._owed = 0

    def step(self) -> None:
        with self._changed:
            self._free, self._owed, self.cause = False, self._owed + 1, ""
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._stop.set()
            self._changed.notify()

    def give_way(self, seconds: float) -> None:
        """Leave the interpreter to the window for a moment.

        The run's clock stands still meanwhile.
        """
        self._quiet_until = time.monotonic() + seconds

    def wait(self, seconds: float) -> bool:
        """Block until the thread has ended, and say whether it has."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def _wanted(self) -> bool:
        return self._free or self._owed > 0 or self._stop.is_set()

    def _work(self) -> None:
        recorder = None
        try:
            if recorder := self._prepare():
                self._consume(recorder)
                recorder.finish()
        except BaseException as error:  # a user's solver may raise anything, SystemExit included
            self.trace.failure = failure_text(self.trace.request.solver, error)
            if recorder:
                recorder.search.close()
        finally:
            self._over = True
            recorder = None
            give_back()

    def _prepare(self) -> Recorder | None:
        request = self.trace.request
        self._stop.wait(_HEAD_START_SECONDS)
        prepare(
            request.solver,
            request.task.model,
            self._stop,
            lambda share: setattr(self, "compiled", share),
        )
        self.compiled = None
        if self._stop.is_set():
            return None
        recorder = Recorder(self.trace, self._opening)
        recorder.search.control.stop = self._stop
        return recorder

    def _consume(self, recorder: Recorder) -> None:
        while True:
            self._await_orders(recorder)
            if (quiet := self._quiet_until - time.monotonic()) > 0:
                self._stop.wait(quiet)
            free = self._free
            breakpoints = self.breakpoints
            before = recorder.search.last
            recorded = self.trace.records[-1:]
            if (step := recorder.advance(single=not free or bool(breakpoints))) is None:
                return
            if before is None:
                settle()
            if not free:
                recorder.flush()
                with self._changed:  # a step that only repeats the last is none to the user
                    self._owed = max(0, self._owed - (self.trace.records[-1:] != recorded))
            if breakpoints and (
                cause := breakpoints.hit(step, before.best_value if before else None)
            ):
                with self._changed:
                    self._free = False
                    self.cause = cause

    def _await_orders(self, recorder: Recorder) -> None:
        if self._wanted():
            return
        recorder.flush()
        with self._changed:
            self._waiting = True
            self._changed.wait_for(self._wanted)
            self._waiting = False


def prepare(
    solver: str, model: str, stop: threading.Event, progress: Callable[[float], None] | None = None
) -> None:
    """Have a solver's kernels compiled, in another process if they are not yet."""
    warmup.warm(find(solver, model), model, stop, progress)


def failure_text(solver: str, error: BaseException) -> str:
    """Our own errors speak for themselves; any other is given with the line that raised it."""
    if isinstance(error, TravisError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{solver} failed in {frame.filename}, line {frame.lineno}: {type(error).__name__}: {error}"
    )
