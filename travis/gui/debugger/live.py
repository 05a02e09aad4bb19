"""Live mode: solving again after every edit, from the plan on screen, which stays unless another is
better.
"""

import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from travis.core.errors import TravisError
from travis.gui.background import Stopped, Worker
from travis.gui.debugger.ranking import worth
from travis.gui.debugger.runner import prepare
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.shell import memory
from travis.problems.base import Solution
from travis.solvers.catalogue import find
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search

QUICK_SECONDS = 0.05
THOROUGH_SECONDS = 1.0
SOLVER = "auto"


class Live(QObject):
    """A quick search follows each edit, and a thorough one once the hand rests.

    In a drag the instance changes faster than a search ends. A plan from an earlier moment of the
    same drag is then only a candidate: it is checked and valued on the instance as it is now, and
    claims no bound.

    Undo and Redo begin no search: they show what was on screen.
    """

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.enabled = False
        self.compiled: float | None = None
        self._off = threading.Event()
        self._asked = document.state
        self._seconds = 0.0
        self._drag_goes_on = False
        self._joins_edit = False
        self._worker = Worker(self)
        self._worker.produced.connect(self._offer)
        self._worker.failed.connect(self._failed)
        self._worker.finished.connect(self._finished)
        self._pulse = QTimer(self, interval=250)
        self._pulse.timeout.connect(self._show_compiling)
        document.task_changed.connect(self._edited)
        document.recalled.connect(self.rest)
        document.history.indexChanged.connect(self._drag_ended)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def enable(self, enabled: bool) -> None:
        self.enabled = enabled
        self.rest()
        self._edited()
        self._joins_edit = False  # no edit caused this search, so its result is a step of its own
        self.changed.emit()

    def rest(self) -> None:
        """Drop the search under way. The next edit begins another."""
        self._off.set()
        self._off = threading.Event()
        self._worker.cancel()
        self._drag_ended()

    def shutdown(self) -> None:
        self.enabled = False
        self.rest()
        self._worker.shutdown()

    def _drag_ended(self, *_: object) -> None:
        self._drag_goes_on = False

    def _edited(self) -> None:
        if self.document.recalling:
            return
        self._joins_edit = True
        if not self.document.dragging:
            self._drag_ended()
        if self.enabled and not (
            self._drag_goes_on and self.busy and self._seconds == QUICK_SECONDS
        ):
            self._solve(QUICK_SECONDS)

    def _solve(self, seconds: float) -> None:
        state = self.document.state
        off = self._off
        self._asked, self._seconds, self._drag_goes_on = state, seconds, self.document.dragging
        start = state.plan if find(SOLVER, state.model).takes_start else None
        request = Request(
            Task(state.instance, state.model, start, state.pins), SOLVER, limits=Limits(seconds)
        )

        def work(stopped: Stopped) -> Iterator[tuple[Solution, Any]]:
            prepare(SOLVER, state.model, off, lambda share: setattr(self, "compiled", share))
            self.compiled = None
            if stopped():
                return
            search = Search(request)
            try:
                while not stopped() and search.advance():
                    memory.settle()
            finally:
                search.close()
            if not stopped():
                yield search.solution(), search.last.best if search.last else None

        self._worker.stream(work)
        if not self._pulse.isActive():
            self._pulse.start()

    def _show_compiling(self) -> None:
        if not self.busy:
            self._pulse.stop()
        self.changed.emit()

    def _offer(self, result: tuple[Solution, Any]) -> None:
        (solution, plan) = result
        document = self.document
        state = document.state
        problem = document.shown.problem
        fresh = state is self._asked
        if plan is None:
            if fresh and solution.plan is None and self._seconds == THOROUGH_SECONDS:
                self._failed(solution.note or "no plan was found")
            return
        if not fresh:
            if not self._drag_goes_on or (value := worth(Shown(replace(state, plan=plan)))) is None:
                return
            whole = problem.complete(state.instance, state.model, plan)
            solution = replace(solution, plan=whole, objective=value, status="feasible", bound=None)
            solution = replace(solution, customers=problem.identities(state.instance))
        kept = worth(document.own)
        if (
            kept is not None
            and solution.objective is not None
            and not problem.better(solution.objective, kept)
        ):
            if solution.status != "optimal" or state.by_hand:
                return
            plan = (
                state.plan
            )  # it is as good as the proven optimum, so it stays and takes the proof
            solution = replace(
                solution, plan=problem.complete(state.instance, state.model, plan), objective=kept
            )
        try:
            document.show_solution(
                solution, state.instance, live=self._joins_edit, costly=state.costly
            )
        except TravisError as error:
            self._failed(str(error))
            return
        self._joins_edit = True
        if fresh:
            self._asked = document.state

    def _failed(self, reason: str) -> None:
        self.document.refused.emit(f"Live mode: {reason}")

    def _finished(self) -> None:
        state = self.document.state
        proven = state.solution is not None and state.solution.status == "optimal"
        if state.instance is not self._asked.instance:
            self._solve(QUICK_SECONDS)
        elif state is self._asked and self._seconds == QUICK_SECONDS and not proven:
            self._solve(THOROUGH_SECONDS)
