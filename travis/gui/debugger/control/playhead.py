"""The place in a run that the window shows, and the ways of moving it."""

import threading
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from travis.core.errors import InputError
from travis.gui.debugger.control.ports import Worker
from travis.gui.debugger.control.run import Run
from travis.solvers.driving.search_thread import warm_up
from travis.solvers.trace.inquiry import CustomerInquiry, Finding, exact_improvement
from travis.solvers.trace.record import Key, Record
from travis.solvers.trace.recorder import replay

QUICK_REPLAY_SECONDS = 3.0
"""Within this much of a run's start, a step into unrecorded iterations recovers them unasked."""
_BEFORE_ALL = (-1, 0)


class _Move(Enum):
    FORWARD = auto()
    BACK = auto()
    INTO = auto()  # this iteration, or on by the smallest step
    BACK_INTO = auto()
    OPEN = auto()  # the iteration at its first part, if it has any


class Playhead:
    """A run, a recorded step of it, and perhaps a part of that step.

    An iteration's parts come before its own step, and a finished run's result after its last step.
    `moved` is called after every move. `step_search` has a search under way do one more step.
    """

    def __init__(
        self, replayer: Worker, moved: Callable[[], None], step_search: Callable[[], None]
    ) -> None:
        self.run: Run | None = None
        self.key: Key | None = None  # None at the run's end, where it stays as the run grows
        self.part: int | None = None
        self.remark = ""  # an answer, or why a replay failed
        self._moved = moved
        self._step_search = step_search
        self._jumped = False  # it came here by a jump to an improvement
        self._left = False  # it came here from this iteration's parts
        self._moves: deque[_Move] = deque()  # those that wait for a replay, or for the search
        self._awaited: Key | None = None  # the last step, while the search is doing the next
        self._stop = threading.Event()
        self._replay = replayer
        self._replay.produced.connect(self._found)
        self._replay.failed.connect(self._not_repeated)
        self._replay.finished.connect(self._take_moves)

    @property
    def at_end(self) -> bool:
        return self.key is None

    @property
    def at_result(self) -> bool:
        return self.at_end and self.run is not None and self.run.thread is None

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
    def busy(self) -> bool:
        return self.replaying or bool(self._moves) or self._awaited is not None

    @property
    def passed_over(self) -> int:
        """How many iterations just before this step are not recorded."""
        here = self.record
        return self.run.trace.skipped_before(here) if self.run and here else 0

    @property
    def improved_unseen(self) -> bool:
        """Whether it has jumped to an improvement that lies among the iterations passed over."""
        return self._jumped and self.passed_over > 0

    def attach(self, run: Run | None) -> None:
        self.run = run
        self.go(None)

    def go(self, record: Record | None, part: int | None = None, jumped: bool = False) -> None:
        """Move to a record or to one of its parts, or to the end."""
        self.place(self.run, record, part)
        self._jumped = jumped
        self._moved()

    def place(self, run: Run | None, record: Record | None, part: int | None = None) -> None:
        """Move within any run, and leave the showing to the caller."""
        self.cancel()
        self.run = run
        self._set(record, part)

    def seek(self, index: int) -> None:
        """Move to the record at this index. The last stands for the end."""
        if self.run and (records := self.run.trace.records):
            self.go(records[max(0, index)] if index < len(records) - 1 else None)

    def skip(self) -> None:
        """Move to the next recorded step, or to the end."""
        if self.run and (here := self.record):
            self.go(self.run.trace.neighbour(here.key, 1))

    def jump(self, direction: int) -> bool:
        """Move to the next or the previous improvement, and say whether there is one."""
        if (run := self.run) is None or (here := self.record) is None:
            return False
        iteration, rank = here.key
        if self.at_result and direction < 0:
            rank += 1  # the last step counts too
        elif self.part is not None and direction > 0:
            rank -= 1  # this iteration's own step is yet to come
        if (there := run.trace.improvement((iteration, rank), direction)) is None:
            return False
        self.go(there, jumped=True)
        if self.passed_over and self._is_quick(there):
            self._begin(
                run, lambda stop: Finding("", exact_improvement(run.trace, there, direction, stop))
            )
        return True

    def step(self, direction: int, into: bool = False) -> None:
        """Move by a part when inside an iteration, or else by an iteration.

        If that is neither recorded nor quick to recover, move by one record. `into` enters every
        iteration on the way, beginning with the one that is shown.
        """
        if into:
            self._moves.append(_Move.INTO if direction > 0 else _Move.BACK_INTO)
        else:
            self._moves.append(_Move.FORWARD if direction > 0 else _Move.BACK)
        if not self.replaying:
            self._take_moves()

    def open(self, record: Record) -> None:
        """Move to the first part of a step."""
        self.place(self.run, record)
        self._moves.append(_Move.OPEN)
        self._take_moves()

    def step_out(self) -> None:
        if self.part is not None:
            self.place(self.run, self.record)
            self._left = True
            self._moved()

    def enter_first_step(self) -> None:
        """Open the first step of a new run, once it has come."""
        self._awaited = _BEFORE_ALL
        self._moves.append(_Move.OPEN)

    def catch_up(self) -> None:
        """Make the moves that have waited for the search, and leave the showing to the caller."""
        if self._awaited is not None and not self.replaying:
            self._advance()

    def recover(self) -> None:
        """Replay the run up to here, however long that takes, to record the steps around."""
        if self.run and (here := self.record) and self.passed_over:
            self._begin(self.run, partial(replay, self.run.trace, here.iteration - 1))

    def ask_about(self, customer: int, of_best: bool) -> None:
        """Go to where the customer last left the plan, and say why in `remark`."""
        if (run := self.run) and (here := self.record):
            self.cancel()
            self._begin(
                run, CustomerInquiry(run.trace, customer, here, of_best, run.repeatable).answer
            )

    def cancel(self) -> None:
        self._moves.clear()
        self._awaited = None
        self._stop.set()
        self._replay.cancel()

    def shutdown(self) -> None:
        self.cancel()
        self._replay.shutdown()

    def _set(self, record: Record | None, part: int | None = None) -> None:
        run = self.run
        newest = bool(run and run.thread and record and record.key >= run.trace.records[-1].key)
        self.key = None if record is None or (newest and part is None) else record.key
        self.part = part
        self.remark = ""
        self._jumped = False
        self._left = False

    def _take_moves(self) -> None:
        self._advance()
        self._moved()

    def _advance(self) -> None:
        while self.run:
            here = self.record
            if self._awaited is not None and (here is None or here.key <= self._awaited):
                return
            self._awaited = None
            if not self._moves:
                return
            if here is None or self._make(self._moves[0], self.run, here):
                self._moves.popleft()
            elif self.replaying:
                return

    def _make(self, move: _Move, run: Run, here: Record) -> bool:
        """False if the move is yet to be made."""
        whole = self.part is None and not self.at_result
        direction = -1 if move in (_Move.BACK, _Move.BACK_INTO) else 1
        entering = move in (_Move.OPEN, _Move.BACK_INTO) or (move is _Move.INTO and not self._left)
        if whole and entering:
            count = self._count_parts(run, here)
            if count:
                self._set(here, 0 if direction > 0 else count - 1)
                return True
            if run.repeatable and not here.detailed:
                self._begin(run, partial(replay, run.trace, here.iteration, detailed=True))
                return False
        if move is _Move.OPEN:
            return True
        if self.part is not None and self.part + direction >= 0:
            inside = self.part + direction < self._count_parts(run, here)
            self._set(here, self.part + direction if inside else None)
            self._left = not inside
            return True
        if move is _Move.INTO:
            self._moves[0] = _Move.FORWARD
            self._moves.insert(1, _Move.OPEN)
            return False
        return self._cross(run, here, direction)

    def _cross(self, run: Run, here: Record, direction: int) -> bool:
        """Move to the neighbouring iteration."""
        there = run.trace.neighbour(here.key, direction)
        if self.at_result:
            self._set(here if direction < 0 else None)
        elif there is None and direction > 0:
            self._set(None)
            if run.thread:
                self._awaited = here.key
                self._step_search()
        elif there is not None:
            if abs(there.iteration - here.iteration) > 1 and self._is_quick(max(here, there)):
                self._begin(run, partial(replay, run.trace, here.iteration + direction))
                return False
            self._set(there)
        return True

    def _count_parts(self, run: Run, here: Record) -> int:
        try:
            return len(run.trace.step_alone(here).parts)
        except InputError:  # the presenter reports it
            return 0

    def _is_quick(self, record: Record) -> bool:
        return bool(self.run and self.run.repeatable) and record.seconds <= QUICK_REPLAY_SECONDS

    def _begin(self, run: Run, work: Callable[[threading.Event], object]) -> None:
        self._stop = stop = threading.Event()

        def warmed() -> object:
            if run.repeatable:
                warm_up(run.trace.request, stop)
            return work(stop)

        self._replay.call(warmed)
        self._moved()

    def _found(self, result: object) -> None:
        if isinstance(result, Finding):
            if result.record is not None:
                self._set(result.record, result.part)
            self.remark = result.answer

    def _not_repeated(self, reason: str) -> None:
        if self.run and self.run.repeatable:
            self.run.repeatable = False
            self._advance()
        self._moves.clear()
        self.remark = f"Only the recorded steps can be shown: {reason}."
