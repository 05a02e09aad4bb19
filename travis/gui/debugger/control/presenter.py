"""Keeping the document's views on the playhead's step."""

from dataclasses import replace

from travis.gui.debugger.control import ranking
from travis.gui.debugger.control.playhead import Playhead
from travis.gui.debugger.control.ports import Document
from travis.gui.debugger.control.run import Handover, Run
from travis.gui.document.state import is_costly
from travis.gui.work import explain
from travis.solvers.protocol import Step


class Presenter:
    """Unpacks the playhead's step, and chooses which of its plans the document shows."""

    def __init__(self, document: Document, playhead: Playhead) -> None:
        self.step: Step | None = None
        self.fault = ""  # why the step cannot be shown
        self.show_best = False  # each step's best plan, not the one that the search works on
        self._document = document
        self._playhead = playhead

    def present(self, follow_best: bool, latest: Step | None = None) -> None:
        """`latest` is the run's last step, if that is already unpacked."""
        run = self._playhead.run
        record = self._playhead.record
        self.step = None
        self.fault = ""
        try:
            if run and record:
                self.step = latest if latest and self._playhead.at_end else run.trace.step(record)
            if not self._document.dragging:
                self._show(run, self.step, follow_best)
        except Exception as error:  # a user's solver, or a run file, may hold a plan of anything
            self.fault = f"This step cannot be shown: {explain(error)}"
            self._document.show_step(None)

    def _show(self, run: Run | None, step: Step | None, follow_best: bool) -> None:
        document = self._document
        if run is None or step is None:
            document.show_step(None)
            return
        if run.task.pins != document.state.pins:
            step = replace(step, bound=None)  # it may hold under the run's pins only
        if self._playhead.at_end and run.thread is None:
            self._show_result(run, step)
        elif self._playhead.at_end and follow_best:
            self._show_best_so_far(run, step)
        else:
            self._put(run, step, best=self.show_best or self._playhead.improved_unseen)
        if document.shown.step is not None:
            _ = document.shown.report  # the checker sees the plan before any view does

    def _show_result(self, run: Run, step: Step) -> None:
        """The run's result, unless the document's own plan is the one to see."""
        solution = run.trace.solution
        adopted = solution is not None and solution is self._document.state.solution
        if adopted or run.gave_no_plan or run.handover is Handover.OUTDONE:
            self._document.show_step(None)
        else:
            self._put(run, _unmarked(step), best=True)

    def _show_best_so_far(self, run: Run, step: Step) -> None:
        """Moves pass too fast to be seen, so only a new best is drawn."""
        document = self._document
        if run.yields_to_better and ranking.is_unbeaten(document.own, step.best_value):
            run.handover = Handover.COVERED
            step = replace(step, best=document.state.plan)
        else:
            run.handover = Handover.PENDING
        shown = document.shown
        if shown.step is None or shown.step.customers or shown.plan != step.best:
            self._put(run, _unmarked(step), best=True)

    def _put(self, run: Run, step: Step, best: bool) -> None:
        costly = self._playhead.at_end and is_costly(run.seconds)
        self._document.show_step(step, run.task.instance, best, costly)


def _unmarked(step: Step) -> Step:
    return replace(step, inserted=(), removed=(), moved=())
