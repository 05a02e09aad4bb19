"""Live mode: solving again after every edit, from the plan on screen."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from travis.core.errors import TravisError
from travis.gui.debugger.control.ranking import worth
from travis.gui.document.document import Document
from travis.gui.document.state import Shown, State
from travis.gui.shell import memory
from travis.gui.work import explain
from travis.problems.base import Solution
from travis.solvers.catalogue import find
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import PATIENCE_SECONDS, Policy, SearchThread
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request

QUICK_SECONDS = 0.05
THOROUGH_SECONDS = 1.0
SOLVER = "auto"
_POLICY = Policy(after_step=memory.settle)
_POLL_MILLISECONDS = 10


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
        self.compiled: float | None = None  # the share of kernels compiled, while that goes on
        self._thread: SearchThread | None = None  # at most one, so that edits pile up no searches
        self._wanted: Request | None = None  # the thread's request, or the one that waits for it
        self._asked = document.state  # what `_wanted` is for
        self._seconds = 0.0  # its time limit
        self._drag_goes_on = False  # it was made in the present drag
        self._joins_edit = False  # its result joins the last edit, for Undo
        self._poller = QTimer(self, interval=_POLL_MILLISECONDS)
        self._poller.timeout.connect(self._poll)
        document.task_changed.connect(self._edited)
        document.recalled.connect(self.rest)
        document.history.indexChanged.connect(self._drag_ended)

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def enable(self, enabled: bool) -> None:
        self.enabled = enabled
        self.rest()
        self._edited()
        self._joins_edit = False  # no edit caused this search, so its result is a step of its own
        self.changed.emit()

    def rest(self) -> None:
        """Drop the search under way. The next edit begins another."""
        self._wanted = None
        if self._thread:
            self._thread.cancel()
        self._drag_ended()

    def shutdown(self) -> None:
        self.enabled = False
        self.rest()
        self._poller.stop()
        if self._thread:
            self._thread.wait(PATIENCE_SECONDS)
        self._thread = None

    def _drag_ended(self, *_: object) -> None:
        self._drag_goes_on = False

    def _edited(self) -> None:
        if self.document.recalling:
            return
        self._joins_edit = True
        if not self.document.dragging:
            self._drag_ended()
        quick_in_drag = self._drag_goes_on and self.busy and self._seconds == QUICK_SECONDS
        if self.enabled and not quick_in_drag:
            self._solve(QUICK_SECONDS)

    def _solve(self, seconds: float) -> None:
        state = self.document.state
        start = state.plan if find(SOLVER, state.model).takes_start else None
        task = Task(state.instance, state.model, start, state.pins)
        self._wanted = Request(task, SOLVER, limits=Limits(seconds))
        self._asked = state
        self._seconds = seconds
        self._drag_goes_on = self.document.dragging
        self._make_way()

    def _make_way(self) -> None:
        """Begin the wanted search, or cancel an outdated one. One that compiles finishes that."""
        if self._thread is None and self._wanted is not None:
            self._thread = SearchThread(self._wanted, _POLICY)
            self._thread.resume()
            self._poller.start()
        elif self._thread is None:
            self._poller.stop()
        elif self._thread.request is not self._wanted and self._thread.compiled is None:
            self._thread.cancel()

    def _poll(self) -> None:
        thread = self._thread
        if thread is not None and thread.phase is Phase.OVER:
            self._thread = None
            if thread.request is self._wanted:
                self._wanted = None
                self._take_result(thread)
                self._go_on()
        self._make_way()
        compiled = self._thread.compiled if self._thread else None
        if compiled != self.compiled:
            self.compiled = compiled
            self.changed.emit()

    def _take_result(self, thread: SearchThread) -> None:
        if thread.error is not None:
            self._failed(explain(thread.error))
            return
        solution = thread.solution()
        plan = thread.last.best if thread.last else None
        fresh = self.document.state is self._asked
        if plan is None:
            if fresh and solution.plan is None and self._seconds == THOROUGH_SECONDS:
                self._failed(solution.note or "no plan was found")
        elif fresh:
            self._offer(solution)
        elif self._drag_goes_on and (candidate := _revalued(solution, plan, self.document.state)):
            self._offer(candidate)

    def _offer(self, solution: Solution) -> None:
        """Show the solution, unless the plan on screen is as good."""
        document = self.document
        state = document.state
        problem = document.shown.problem
        fresh = state is self._asked
        held = worth(document.own)
        found = solution.objective
        if held is not None and found is not None and not document.own.better(found, held):
            if solution.status != "optimal" or state.by_hand:
                return
            # It is as good as the proven optimum, so it stays and takes the proof.
            plan = problem.complete(state.instance, state.model, state.plan)
            solution = replace(solution, plan=plan, objective=held)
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

    def _go_on(self) -> None:
        """After a search, catch up with a drag, or follow a quick search with a thorough one."""
        state = self.document.state
        proven = state.solution is not None and state.solution.status == "optimal"
        if state.instance is not self._asked.instance:
            self._solve(QUICK_SECONDS)
        elif state is self._asked and self._seconds == QUICK_SECONDS and not proven:
            self._solve(THOROUGH_SECONDS)


def _revalued(solution: Solution, plan: Any, state: State) -> Solution | None:
    """The solution of an earlier instance on this one, with no bound. None if it breaks a rule."""
    shown = Shown(replace(state, plan=plan))
    if (value := worth(shown)) is None:
        return None
    return replace(
        solution,
        plan=shown.problem.complete(state.instance, state.model, plan),
        objective=value,
        status="feasible",
        bound=None,
        customers=shown.problem.identities(state.instance),
    )
