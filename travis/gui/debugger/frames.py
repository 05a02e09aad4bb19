"""Which moments of a run at full speed are drawn, and the work on a large plan that precedes the
drawing.
"""

import time
from dataclasses import replace
from typing import NamedTuple

from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.solvers.protocol import Step
from travis.solvers.trace.record import Trace

FRAME_SECONDS = 0.2
_LONGEST_FRAME_SECONDS = 2.5
_DRAWING_SHARE = 0.05


class Frame(NamedTuple):
    """A run's latest step, unpacked, and its best plan, checked if new. That took `seconds`."""

    step: Step | None
    checked: Shown | None
    seconds: float


def latest_frame(trace: Trace, on_screen: State) -> Frame:
    """This runs on a background thread."""
    started = time.thread_time()
    step = trace.step(trace.records[-1]) if trace.records else None
    plan = trace.solution.plan if trace.solution else step.best if step else None
    wanted = plan is not None and (trace.solution is not None or plan != on_screen.plan)
    shown = Shown(replace(on_screen, plan=plan, solution=None))
    checked = adapter_for(trace.problem).worked_out(shown) if wanted else None
    return Frame(step, checked, time.thread_time() - started)


class Pace:
    """Spaces the frames so that they take only a small share of the solver's time."""

    def __init__(self) -> None:
        self._began = self._worked = 0.0

    @property
    def waited(self) -> float:
        return time.monotonic() - self._began

    @property
    def due(self) -> bool:
        cost = time.thread_time() - self._worked
        return self.waited > max(FRAME_SECONDS, min(_LONGEST_FRAME_SECONDS, cost / _DRAWING_SHARE))

    def begin_frame(self) -> None:
        self._began = time.monotonic()
        self._worked = time.thread_time()

    def charge(self, seconds: float) -> None:
        """Count another thread's work towards this frame."""
        self._worked -= seconds
