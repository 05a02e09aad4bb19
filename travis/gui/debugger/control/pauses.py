"""Holding the steps that are already recorded against the breakpoints."""

from travis.gui.debugger.control.playhead import Playhead
from travis.solvers.driving.breakpoints import Breakpoints, Hit


class Pauses:
    """The user's breakpoints. A search at full speed holds its own steps against them."""

    def __init__(self, playhead: Playhead) -> None:
        self.breakpoints = Breakpoints()
        self.by_parts = False  # whether Play shows each part, or whole iterations
        self._playhead = playhead
        self._played: object = None

    def begin_play(self) -> None:
        self.by_parts = self._playhead.part is not None
        self._played = self._place()

    def of_played(self) -> Hit | None:
        """The breakpoint of what Play has shown last, unless it began there."""
        part = self._playhead.part
        seen = self._played == self._place()
        self._played = self._place()
        if seen or self._playhead.at_result:
            return None
        if part is None:
            return self._first(None if self.by_parts else 0)
        hit = self._first(part)
        return hit if hit and hit.part == part else None

    def later_in_newest(self) -> Hit | None:
        """The next breakpoint in the search's newest iteration, if the playhead is inside it."""
        head = self._playhead
        newest = head.run is not None and head.run.trace.records[-1:] == [head.record]
        return self._first(head.part + 1) if newest and head.part is not None else None

    def _place(self) -> object:
        record = self._playhead.record
        return record and record.key, self._playhead.part

    def _first(self, part: int | None) -> Hit | None:
        """The shown iteration's first breakpoint from this part on, or after all its parts."""
        run = self._playhead.run
        if not self.breakpoints or run is None or (record := self._playhead.record) is None:
            return None
        trace = run.trace
        step = trace.words(record)
        earlier = trace.neighbour(record.key, -1)
        return self.breakpoints.hit(
            step,
            trace.words(earlier) if earlier else None,
            trace.problem.maximises_on(run.task.instance),
            len(step.parts) if part is None else part,
        )
