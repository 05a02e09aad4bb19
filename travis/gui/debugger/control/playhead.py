"""The place in a run that the window shows, and the ways of moving it."""

import threading
from collections import deque
from collections.abc import Callable

from travis.gui.debugger.control.ports import Worker
from travis.gui.debugger.control.run import Run
from travis.solvers.driving.search_thread import warm_up
from travis.solvers.trace.record import Key, Record, Trace
from travis.solvers.trace.recorder import replay

QUICK_REPLAY_SECONDS = 3.0
"""Within this much of a run's start, a step into unrecorded iterations recovers them unasked."""


class Playhead:
    """A run, and a recorded step of it. `moved` is called after every move."""

    def __init__(self, replayer: Worker, moved: Callable[[], None]) -> None:
        self.run: Run | None = None
        self.key: Key | None = None  # None at the run's end, where it stays as the run grows
        self.remark = ""  # why a replay failed
        self._moved = moved
        self._jumped = False  # it came here by a jump to an improvement
        self._steps: deque[int] = deque()  # the directions of steps that wait for a replay
        self._stop = threading.Event()
        self._replay = replayer
        self._replay.failed.connect(self._not_repeated)
        self._replay.finished.connect(self._take_steps)

    @property
    def at_end(self) -> bool:
        return self.key is None

    @property
    def record(self) -> Record | None:
        if self.run is None or not (records := self.run.trace.records):
            return None
        if self.key is None:
            return records[-1]
        return records[min(self.run.trace.index(self.key), len(records) - 1)]

    @property
    def replaying(self) -> bool:
        return self._replay.busy and not self._stop.is_set()

    @property
    def passed_over(self) -> int:
        """How many iterations just before this step are not recorded."""
        if self.run is None or (here := self.record) is None:
            return 0
        before = self.run.trace.neighbour(here.key, -1)
        return max(0, here.iteration - before.iteration - 1) if before else 0

    @property
    def improved_unseen(self) -> bool:
        """Whether it has jumped to an improvement that lies among the iterations passed over."""
        return self._jumped and self.passed_over > 0

    def attach(self, run: Run | None) -> None:
        self.run = run
        self.go(None)

    def go(self, record: Record | None, jumped: bool = False) -> None:
        """Move to a record, or to the end."""
        self.place(self.run, record)
        self._jumped = jumped
        self._moved()

    def place(self, run: Run | None, record: Record | None) -> None:
        """Move to a record of any run, or to its end, and leave the showing to the caller."""
        self.cancel()
        self.run = run
        self._set_key(record)
        self.remark = ""

    def seek(self, index: int) -> None:
        if self.run and (records := self.run.trace.records):
            self.go(records[max(0, min(index, len(records) - 1))])

    def skip(self, direction: int) -> None:
        """Move to the neighbouring recorded step."""
        if self.run is None or (here := self.record) is None:
            return
        if there := self.run.trace.neighbour(here.key, direction):
            self.go(there)

    def jump(self, direction: int) -> bool:
        """Move to the next or the previous improvement, and say whether there is one."""
        if self.run is None or (here := self.record) is None:
            return False
        if there := self.run.trace.improvement(here.key, direction):
            self.go(there, jumped=True)
        return there is not None

    def step(self, direction: int) -> None:
        """Move by one iteration if that is recorded or quick to recover, or else by one record."""
        self._steps.append(direction)
        if not self.replaying:
            self._take_steps()

    def recover(self) -> None:
        """Replay the run up to here, however long that takes, to record the steps around."""
        if self.run and (here := self.record) and self.passed_over:
            self._begin_replay(self.run.trace, here.iteration - 1)
            self._moved()

    def cancel(self) -> None:
        self._steps.clear()
        self._stop.set()
        self._replay.cancel()

    def shutdown(self) -> None:
        self.cancel()
        self._replay.shutdown()

    def _set_key(self, record: Record | None) -> None:
        last = self.run is None or record is None or record.key >= self.run.trace.records[-1].key
        self.key = None if last or record is None else record.key
        self._jumped = False

    def _take_steps(self) -> None:
        while self._steps and self.run and (here := self.record):
            direction = self._steps[0]
            if there := self.run.trace.neighbour(here.key, direction):
                quick = max(here.seconds, there.seconds) <= QUICK_REPLAY_SECONDS
                if abs(there.iteration - here.iteration) > 1 and quick and self.run.repeatable:
                    self._begin_replay(self.run.trace, here.iteration + direction)
                    break
                self._set_key(there)
            self._steps.popleft()
        else:
            self._steps.clear()
        self._moved()

    def _begin_replay(self, trace: Trace, iteration: int) -> None:
        self._stop = stop = threading.Event()

        def work() -> None:
            warm_up(trace.request, stop)
            replay(trace, iteration, stop)

        self._replay.call(work)

    def _not_repeated(self, reason: str) -> None:
        self.remark = f"Only the recorded steps can be shown: {reason}."
        if self.run:
            self.run.repeatable = False
