"""A search on a thread of its own: warm-up, run, pause, step, stop, and the checked result.

The thread never calls back with news. Its owner polls `phase`, and reads the trace.
"""

import math
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass

from travis.core.errors import TravisError
from travis.problems.base import Solution
from travis.problems.catalogue import problem_with
from travis.problems.rules import uses_later_rules
from travis.solvers.catalogue import find
from travis.solvers.driving.breakpoints import Breakpoints
from travis.solvers.driving.overrun import NewChildren, interrupt
from travis.solvers.driving.phases import Event, Phase, after
from travis.solvers.entry import has_begun
from travis.solvers.protocol import Step
from travis.solvers.search import ADVICE_ON_TIME, Request, Search
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import Recorder

PATIENCE_SECONDS = 2.0
"""How long a search that has begun may take to stop."""
OVERRUN_SECONDS = 1.5
"""How long a plug-in may run past its time limit, and a tenth of that limit."""
_WATCH_SECONDS = 0.05
THREAD_NAME = "travis-solver"


@dataclass(frozen=True)
class Policy:
    """What a search thread's owner needs of it. The defaults suit a window."""

    # Whether the owner can wait. If so, it sets the search up and checks the result itself, and
    # kernels compile in this process. If not, the thread does both, and a child process compiles.
    may_block: bool = False
    head_start: float = 0.0  # seconds for the owner, before the set-up competes for the interpreter
    patience_at_start: float = 0.0  # seconds that Stop waits for a search with no step yet
    after_step: Callable[[], None] = lambda: None  # called on the thread
    at_end: Callable[[], None] = lambda: None  # likewise


class SearchThread:
    """One search, recorded in `trace` if there is one. It begins paused; orders return at once."""

    def __init__(self, request: Request, policy: Policy, trace: Trace | None = None) -> None:
        self.request = request
        self.trace = trace
        self.phase = Phase.PAUSING
        self.breakpoints = Breakpoints()
        self.search: Search | None = None  # None until it is set up
        self.compiled: float | None = None  # the share of kernels compiled, while that goes on
        self.cause = ""  # the breakpoint that has paused it
        self.part: int | None = None  # of the latest step, if the breakpoint was hit inside it
        self.error: BaseException | None = None  # what ended it, if it failed
        self._policy = policy
        self._recorder: Recorder | None = None
        self._solution: Solution | None = None
        self._steps_owed = 0
        self._quiet_until = 0.0
        self._stopped_at = math.inf
        self._patience = 0.0
        self._stop = threading.Event()
        self._over = threading.Event()
        self._abandoned = False
        self._changed = threading.Condition()
        if policy.may_block:
            self._set_up()
        self._thread = threading.Thread(target=self._work, name=THREAD_NAME, daemon=True)
        self._thread.start()

    @property
    def last(self) -> Step | None:
        """The search's latest step."""
        return self.search.last if self.search else None

    @property
    def preparing(self) -> bool:
        """Whether it is at work, but has no step yet."""
        return self.last is None and self.phase not in (Phase.PAUSED, Phase.OVER)

    @property
    def abandoned(self) -> bool:
        """Whether a plug-in ran so late that the search is over without it. It may live on."""
        return self._abandoned

    @property
    def overdue(self) -> bool:
        """Whether it was told to end, and has not answered in time."""
        # One whose first step came just after Stop has begun too, and gets the time to end.
        patience = max(self._patience, PATIENCE_SECONDS) if self.last else self._patience
        return self.phase is not Phase.OVER and time.monotonic() >= self._stopped_at + patience

    def resume(self) -> None:
        with self._changed:
            self.cause = ""
            self._follow(Event.RESUME)

    def pause(self) -> None:
        self._follow(Event.PAUSE)

    def step(self) -> None:
        """Ask for one more step."""
        with self._changed:
            self.cause = ""
            self._steps_owed += 1
            self._follow(Event.STEP)

    def stop(self) -> None:
        """End the search with its best plan."""
        self._end(Event.STOP)

    def cancel(self) -> None:
        """End the search, and spare it the check of a plan that nobody wants."""
        self._end(Event.CANCEL)

    def give_way(self, seconds: float) -> None:
        """Leave the interpreter to the owner for a moment. The search's clock stands still."""
        self._quiet_until = time.monotonic() + seconds

    def wait(self, seconds: float | None) -> bool:
        """Block until the search is over, but at most this long. Say whether it is."""
        if self._over.wait(seconds) and not self._abandoned:
            self._thread.join()
        return self._over.is_set()

    def solution(self) -> Solution:
        """The checked result of a search that is over or overdue. Raises what made it fail."""
        if self.error is not None:
            raise self.error
        if self.search is None:
            raise TravisError("stopped before the search began")
        if self._solution is None:
            self._solution = self._recorder.conclude() if self._recorder else self.search.solution()
        return self._solution

    def _follow(self, event: Event) -> None:
        with self._changed:
            self.phase = after(self.phase, event)
            if self.phase is not Phase.STEPPING:
                self._steps_owed = 0
            self._changed.notify()

    def _end(self, event: Event) -> None:
        patience = PATIENCE_SECONDS if self.last else self._policy.patience_at_start
        with self._changed:
            if not self._stop.is_set():
                self._patience = patience
                self._stopped_at = time.monotonic()
                self._stop.set()
            self._follow(event)

    def _set_up(self) -> None:
        self._recorder = Recorder(self.trace) if self.trace else None
        search = self._recorder.search if self._recorder else Search(self.request)
        search.control.stop = self._stop
        self.search = search

    def _work(self) -> None:
        try:
            if not self._policy.may_block:
                self._prepare()
            if self.search is not None:
                self._guard_limit(self.search)
                self._consume(self.search)
        except BaseException as error:  # a user's solver may raise anything, SystemExit included
            if not self._abandoned:
                self._fail(error)
            if self.search:
                self.search.close()
        finally:
            if not self._abandoned:
                self._conclude()

    def _fail(self, error: BaseException) -> None:
        self.error = error
        if self.trace:
            self.trace.failure = failure_text(self.request.solver, error)

    def _conclude(self) -> None:
        self._follow(Event.ENDED)
        try:
            self._policy.at_end()
        finally:
            self._over.set()

    def _guard_limit(self, search: Search) -> None:
        """Limits are applied between steps, and a plug-in may never reach its next."""
        if search.entry.module or search.control.time_limit is None:
            return
        children = NewChildren()

        def watch() -> None:
            while not self._over.wait(_WATCH_SECONDS):
                if search.running and search.late_by(OVERRUN_SECONDS):
                    self._abandon(search, children)

        threading.Thread(target=watch, name="travis-limit", daemon=True).start()

    def _abandon(self, search: Search, children: NewChildren) -> None:
        self._abandoned = True
        search.control.warning = (
            f"The plug-in {search.entry.name} overran its time limit of"
            f" {search.control.time_limit:g} s, and was ended after"
            f" {search.control.elapsed:.1f} s. {ADVICE_ON_TIME}"
        )
        self._stop.set()
        interrupt(self._thread)
        children.kill()
        try:
            self.solution()
        except Exception as error:
            self._fail(error)
        self._conclude()

    def _prepare(self) -> None:
        self._stop.wait(self._policy.head_start)
        warm_up(self.request, self._stop, lambda share: setattr(self, "compiled", share))
        self.compiled = None
        if not self._stop.is_set():
            self._set_up()

    def _consume(self, search: Search) -> None:
        while self._advance(search):
            self._policy.after_step()
        if not self._policy.may_block and self.phase is not Phase.CANCELLING:
            self.solution()

    def _advance(self, search: Search) -> bool:
        """Do the step or the slice that is asked for next. False once the search is over."""
        stepping = self._await_orders() is Phase.STEPPING
        breakpoints = self.breakpoints
        most = breakpoints.most(search.iteration)
        detailed = stepping or bool(breakpoints.lines)
        before = search.last
        recorded = self.trace.records[-1:] if self.trace else None
        if (step := (self._recorder or search).advance(most, detailed)) is None:
            return False
        if stepping:
            self._flush()
            # A step that only repeats the last is not recorded, and is none to the user.
            if self.trace is None or self.trace.records[-1:] != recorded:
                self._count_step()
        elif breakpoints and (hit := breakpoints.hit(step, before, self._maximises(search))):
            self._flush()  # the owner turns to the step as soon as it sees the cause
            with self._changed:
                self.part = hit.part
                self.cause = hit.cause
                self._follow(Event.BREAKPOINT)
        return True

    def _maximises(self, search: Search) -> bool:
        return search.problem.maximises_on(self.request.task.instance)

    def _await_orders(self) -> Phase:
        if (quiet := self._quiet_until - time.monotonic()) > 0:
            self._stop.wait(quiet)
        while (phase := self.phase) is Phase.PAUSING:
            self._flush()
            with self._changed:
                self._follow(Event.AT_REST)
                self._changed.wait_for(lambda: self.phase is not Phase.PAUSED)
        return phase

    def _count_step(self) -> None:
        with self._changed:
            self._steps_owed -= 1
            if self._steps_owed <= 0:
                self._follow(Event.STEPS_DONE)

    def _flush(self) -> None:
        if self._recorder:
            self._recorder.flush()


def warm_up(
    request: Request, stop: threading.Event, progress: Callable[[float], None] | None = None
) -> None:
    """Have the solver's kernels compiled, in another process if they are not yet."""
    from travis.solvers.jit import warmup  # the command line starts sooner without it

    model = request.task.model
    entry = find(request.solver, model)
    honoured = [rule for rule in request.task.instance.rules if rule.name in entry.rules]
    # A fleet's day is replanned by the search with lines and shifts, whatever its rules.
    replans = has_begun(request.task) and model == problem_with(model).default_model
    warmup.warm(entry, model, stop, progress, replans or uses_later_rules(honoured))


def failure_text(solver: str, error: BaseException) -> str:
    """An error in words. One that is not Travis's own is given with the line that raised it."""
    if isinstance(error, TravisError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{frame.filename}, line {frame.lineno}"
    return f"{solver} failed in {place}: {type(error).__name__}: {error}"
