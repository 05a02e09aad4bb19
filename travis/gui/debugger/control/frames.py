"""Which moments of a run are drawn, and the work on a large plan that precedes the drawing."""

import time
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import SearchThread
from travis.solvers.protocol import Step
from travis.solvers.trace.record import Record, Trace

FRAME_SECONDS = 0.2
_LONGEST_FRAME_SECONDS = 2.5
_DRAWING_SHARE = 0.05


class Frame(NamedTuple):
    """A run's latest step, unpacked, and its best plan, checked if new. That took `seconds`."""

    step: Step | None
    checked: Shown | None
    seconds: float


def latest_frame(trace: Trace, on_screen: State) -> Frame:
    """Unpack and check the end of a run. This runs on a background thread."""
    started = time.thread_time()
    step = trace.step_alone(trace.records[-1]) if trace.records else None
    best = step.best if step else None
    plan = trace.solution.plan if trace.solution else best
    wanted = plan is not None and (trace.solution is not None or plan != on_screen.plan)
    shown = Shown(replace(on_screen, plan=plan, solution=None))
    checked = adapter_for(trace.problem).worked_out(shown) if wanted else None
    return Frame(step, checked, time.thread_time() - started)


class News(Enum):
    """What there is to draw of a search."""

    NONE = auto()
    FIGURES = auto()  # only those that cost nothing to show
    FRAME = auto()


class Pace:
    """Spaces the frames so that they take only a small share of the solver's time."""

    def __init__(self) -> None:
        self._situation: tuple[object, ...] = ()  # the thread's, at the last frame
        self._last_step: list[Record] = []  # likewise; empty before the first
        self._framed_at = 0.0
        self._figures_at = 0.0
        self._thread_time = 0.0  # of the window's thread, at the last frame

    def news(self, thread: SearchThread, trace: Trace) -> News:
        """A pause is drawn at once, and so is a step, unless it came at full speed."""
        now = time.monotonic()
        phase = thread.phase
        last_step = trace.records[-1:]
        full_speed = phase is Phase.RUNNING
        situation = (full_speed, thread.preparing, thread.compiled, bool(last_step))
        stepped = last_step != self._last_step and (not full_speed or self._frame_due(now))
        if stepped or situation != self._situation:
            self._situation = situation
            self._last_step = last_step
            self._framed_at = now
            self._figures_at = now
            self._thread_time = time.thread_time()
            return News.FRAME
        if full_speed and now - self._figures_at > FRAME_SECONDS:
            self._figures_at = now
            return News.FIGURES
        return News.NONE

    def charge(self, seconds: float) -> None:
        """Count another thread's work towards this frame."""
        self._thread_time -= seconds

    def _frame_due(self, now: float) -> bool:
        cost = time.thread_time() - self._thread_time
        interval = max(FRAME_SECONDS, min(_LONGEST_FRAME_SECONDS, cost / _DRAWING_SHARE))
        return now - self._framed_at > interval
