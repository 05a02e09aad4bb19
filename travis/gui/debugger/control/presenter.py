"""Keeping the document's views on the playhead's step."""

from dataclasses import replace
from typing import Any

from travis.gui.debugger.control import ranking
from travis.gui.debugger.control.playhead import Playhead
from travis.gui.debugger.control.ports import Document
from travis.gui.debugger.control.run import Handover, Run
from travis.gui.document.state import PERIOD, is_costly
from travis.gui.work import explain
from travis.solvers.protocol import Step
from travis.solvers.trace.moves import move_at, unmarked


class Presenter:
    """Unpacks the playhead's step, and chooses which of its plans the document shows."""

    def __init__(self, document: Document, playhead: Playhead) -> None:
        self.whole: Step | None = None  # the iteration's own step, with the words of its parts
        self.step: Step | None = None  # that step, or the part of it that the playhead is on
        self.fault = ""  # why the step cannot be shown
        self.show_best = False  # each step's best plan, not the one that the search works on
        self._document = document
        self._playhead = playhead

    def present(self, follow_best: bool, latest: Step | None = None) -> None:
        """`latest` is the run's last step, if that is already unpacked."""
        playhead = self._playhead
        run = playhead.run
        record = playhead.record
        self.whole = self.step = None
        self.fault = ""
        try:
            before = None
            if run and record and playhead.at_end and (follow_best or run.thread is None):
                self.whole = self.step = latest or run.trace.step_alone(record)
            elif run and record:
                self.whole = run.trace.step_alone(record)
                self.step, before = move_at(run.trace, record, playhead.part)
            if not self._document.dragging:
                self._show(run, self.step, before, follow_best)
        except Exception as error:  # a user's solver, or a run file, may hold a plan of anything
            self.fault = f"This step cannot be shown: {explain(error)}"
            self._document.show_step(None)

    def _show(self, run: Run | None, step: Step | None, before: Any, follow_best: bool) -> None:
        document = self._document
        if run is None or step is None:
            document.show_step(None)
            return
        if run.task.pins != document.state.pins:
            step = replace(step, bound=None)  # it may hold under the run's pins only
        if self._playhead.at_result:
            self._show_result(run, step)
        elif self._playhead.at_end and follow_best:
            self._show_best_so_far(run, step)
        elif self.show_best or self._playhead.improved_unseen:
            self._put(run, step if step.best == step.current else unmarked(step), best=True)
        else:
            self._put(run, step, best=False, before=before)
            if step.periods:
                document.choose(PERIOD, step.periods[-1])
        if document.shown.step is not None:
            _ = document.shown.report  # the checker sees the plan before any view does

    def _show_result(self, run: Run, step: Step) -> None:
        """The run's result, unless the document's own plan is the one to see."""
        solution = run.trace.solution
        adopted = solution is not None and solution is self._document.state.solution
        if adopted or run.gave_no_plan or run.handover is Handover.OUTDONE:
            self._document.show_step(None)
        else:
            self._put(run, unmarked(step), best=True)

    def _show_best_so_far(self, run: Run, step: Step) -> None:
        """Moves pass too fast to be seen, so only a new best is drawn."""
        document = self._document
        if run.yields_to_better and ranking.is_unbeaten(document.own, step.best_value):
            run.handover = Handover.COVERED
            step = replace(step, best=document.state.plan)
        else:
            run.handover = Handover.PENDING
        shown = document.shown
        if shown.step is None or not shown.best or shown.step.customers or shown.plan != step.best:
            self._put(run, unmarked(step), best=True)

    def _put(self, run: Run, step: Step, best: bool, before: Any = None) -> None:
        newest = self._playhead.record is run.trace.records[-1] or self._playhead.at_end
        costly = newest and is_costly(run.seconds)
        self._document.show_step(step, run.task.instance, best, costly, before)
