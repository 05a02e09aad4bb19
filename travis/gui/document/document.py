"""The open document: its edits, and what of it is saved. It touches no file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from travis.core.errors import SolverError, TravisError
from travis.core.numbers import Number
from travis.formats import project_file
from travis.gui.adapters.base import Adapter
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.background import Refresher, Worker
from travis.gui.document.display import Display
from travis.gui.document.history import History
from travis.gui.document.state import RunBest, Shown, State, is_costly
from travis.gui.document.turns import Turns
from travis.gui.scene import Box
from travis.planner.project.contents import NO_PROJECT, Project
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Pins

LARGE = 500
"""With more customers than this, redoing every view in one go would stall the window."""
QUICK_EDITS = 200
"""With more customers than this, an edit of the plan may take long enough to stall the window."""
SHEET = 100
"""The side of the square around the plant of an instance without customers."""
PATIENCE_SECONDS = 0.08
"""How long the window waits for a slow edit before it goes on without it."""
_READABLE_MILLISECONDS = 80


def opening_state(instance: Any, model: str | None = None) -> State:
    problem = problem_of(instance)
    return State(instance, problem.model(model).name, problem.empty_plan(instance))


class Document(Display):
    """The open document. Every edit goes through `apply`, `attempt` or a drag."""

    task_changed = Signal()
    """The instance, the model or the pins, also in mid-drag: runs begun before are out of date."""
    replaced = Signal()
    """Another document took this one's place."""
    recalled = Signal()
    """Undo, Redo or Esc brought an earlier state back. `recalling` is true while it does."""
    plan_saved = Signal(object)
    """The plan of this `Shown` was written to a solution file."""
    project_changed = Signal()
    """The scenarios, or how the day was imported."""
    said = Signal(str)
    """A remark for the status bar."""
    refused = Signal(str)
    """An edit was not made, for this reason."""

    def __init__(self, state: State, parent: QObject | None = None) -> None:
        super().__init__(state, parent)
        self.history = History(self._recall, self)
        self.saved = state
        self.saved_plan = state.plan
        self.saved_pins = state.pins
        self.project = NO_PROJECT
        self.saved_project = NO_PROJECT
        self.recalling = False
        self.run_bests: Callable[[], list[RunBest]] = list
        # Every edit passes through it. With roads at hand, it measures new sites' trips.
        self.completed: Callable[[State], State] = lambda state: state
        self.path: Path | None = None
        self.fingerprint: str | None = None  # of the file at `path`, when last read or written
        self.title = "Untitled"
        self._before_drag: State | None = None
        self._unsaved = False
        self.sheet = self._blank_sheet()  # on which it is being drawn from nothing, if it is
        self.snapping = False  # positions snap to the map's grid
        self.turns = Turns(lambda: self.large and not self.dragging, self)
        self._editor = Worker(self)
        self._editor.produced.connect(lambda finish: finish())
        self._editor.failed.connect(self.refused)
        self.deferred.give_way = self.turns.give_way
        self.deferred.failed.connect(self.refused)

    @property
    def adapter(self) -> Adapter:
        return adapter_for(self.shown.problem)

    @property
    def large(self) -> bool:
        return bool(self.state.instance.n > LARGE)

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    @property
    def is_project(self) -> bool:
        """Whether its file is a project, which holds the plan too."""
        return project_file.has_ending(self.path)

    @property
    def suits_project(self) -> bool:
        """Whether to offer a project first: it is one, or a planner's day with no file as yet."""
        if self.is_project or self.project.scenarios or self.state.now is not None:
            return True
        return self.path is None and self.own.speech.has_units

    @property
    def scenarios_unsaved(self) -> bool:
        return self.project.scenarios != self.saved_project.scenarios

    @property
    def modified(self) -> bool:
        """Whether the instance or the scenarios differ from the file; in a project, anything."""
        if self.scenarios_unsaved:
            return True
        if self.is_project and not self.state.same_as(self.saved):
            return True
        ours = self.state.instance
        saved = self.saved.instance
        return self._unsaved or (ours is not saved and ours != saved)

    @property
    def plan_unsaved(self) -> bool:
        """Whether the plan holds handwork, pins or a long run's result, that no file has."""
        state = self.state
        if state.pins and state.pins != self.saved_pins:
            return True
        return (state.by_hand or state.costly) and state.plan != self.saved_plan

    def load(
        self,
        state: State,
        path: Path | None = None,
        title: str = "",
        unsaved: bool = False,
        fingerprint: str | None = None,
        project: Project = NO_PROJECT,
    ) -> None:
        """Start afresh. `path` is where Save writes; `unsaved` says that no file has this state."""
        self.history.clear()
        self.state = self.saved = state
        self.saved_plan = None if unsaved else state.plan
        self.saved_pins = Pins() if unsaved else state.pins
        self.project = project
        self.saved_project = project
        self.shown = Shown(state, defer=self._defer)
        self.hover = None
        self._before_drag = None
        self._unsaved = unsaved
        self.path = path
        self.title = title or (path.name if path else "Untitled")
        self.own = self.shown
        self.fingerprint = fingerprint
        self.sheet = self._blank_sheet()
        self._check_first()
        self.replaced.emit()
        self.project_changed.emit()
        self.task_changed.emit()
        self.changed.emit()

    def mark_saved(self, path: Path, fingerprint: str | None = None) -> None:
        self.fingerprint = fingerprint
        self.saved = self.state
        self._unsaved = False
        self.path = path
        self.title = path.name
        if self.is_project:
            self.saved_project = self.project
            self.mark_plan_saved(self.own)
        self.changed.emit()

    def mark_handed_out(self) -> None:
        """People are working to this plan, so a day that no file has is guarded from now on."""
        if self.path is None and self.suits_project:
            self._unsaved = True
            self.changed.emit()

    def change_project(self, label: str | None, project: Project) -> None:
        """As one step of the undo history, or without a `label` as none."""
        if label is not None and project != self.project:
            self.history.record_other(label, self._set_project, self.project, project)
        self._set_project(project)

    def mark_plan_saved(self, shown: Shown) -> None:
        """A solution file holds this plan: the document's, or a run's."""
        if shown.plan == self.state.plan:
            self.saved_plan = shown.plan
        if shown.state.pins == self.state.pins:
            self.saved_pins = shown.state.pins
        self.plan_saved.emit(shown)
        self.changed.emit()

    def apply(self, label: str, state: State) -> None:
        """Make `state` the document's, as one step of the undo history."""
        self.end_drag("Drag")
        if state.solution is None:
            state = self.completed(state)
            self._take_over_step()
        if self.state.now is not None and state.now is None:
            self.said.emit("The day is no longer frozen. Undo brings its past back.")
        if state.solution is not None or not state.same_as(self.state):
            self._push(label, self.state, state)

    def amend(self, label: str, state: State) -> None:
        """Like `apply`, for what follows from the last edit: Undo takes back both."""
        if self.history.amend(self.state, state):
            self._restore(state)
        else:
            self.apply(label, state)

    def attempt(self, label: str, edit: Callable[[], State]) -> bool:
        """Apply the edit's result, or say why there is none."""
        try:
            state = edit()
        except TravisError as error:
            self.refused.emit(str(error))
            return False
        self.apply(label, state)
        return True

    def attempt_slow(self, label: str, edit: Callable[[], State]) -> None:
        """Like `attempt`, for an edit that any thread may work out and that may take long."""
        if self.state.instance.n <= QUICK_EDITS:
            self.attempt(label, edit)
            return
        finish = partial(self._worked_out, label, self.state)
        adapter = self.adapter
        self._editor.call(lambda: partial(finish, adapter.worked_out(Shown(edit()))))
        if not self._editor.wait(PATIENCE_SECONDS):
            self.said.emit(f"{label}: working…")

    def request_text(self, refresher: Refresher) -> None:
        """Refresh a panel of text, which nobody can read as fast as a drag changes it."""
        refresher.set_delay(_READABLE_MILLISECONDS if self.dragging else 0)
        self.turns.request(refresher)

    def drag_to(self, state: State) -> None:
        """Show a state in passing. `end_drag` turns the whole drag into one step."""
        if self._before_drag is None:
            self._take_over_step()
            self._before_drag = self.state
        self._restore(self.completed(state))

    def end_drag(self, label: str) -> None:
        before = self._before_drag
        self._before_drag = None
        if before is not None and self.state.same_as(before):
            self._recall(before)
        elif before is not None:
            self._push(label, before, self.state)

    def cancel_drag(self) -> None:
        before = self._before_drag
        self._before_drag = None
        if before is not None:
            self._recall(before)

    def set_model(self, model: str) -> None:
        if model != self.state.model:
            self.attempt(
                "Change the model", lambda: self.adapter.with_model(self.shown.state, model)
            )

    def show_solution(
        self,
        solution: Solution,
        instance: Any,
        live: bool = False,
        costly: bool = False,
        replaced: Number | None = None,
    ) -> bool:
        """Adopt a solver's plan for `instance`, and say so. False if the document has moved on.

        A `live` result is no step of its own: it joins the edit that caused it.
        """
        if (
            instance is not self.state.instance
            or solution.model != self.state.model
            or solution.plan is None
        ):
            return False
        costly = self.state.costly if live else costly or is_costly(solution.seconds)
        state = replace(
            self.state,
            plan=solution.plan,
            solution=solution,
            by_hand=False,
            stale=False,
            costly=costly,
            replaced=replaced,
        )
        self._checked = self._fresh(state)
        waiver = self._checked.problem.waived_in(instance, solution)
        report = self._checked.report
        avoidable = self._checked.problem.avoidable
        if (
            report
            and not waiver
            and (faults := avoidable(instance, state.model, state.plan, report))
        ):
            raise SolverError(
                f"{solution.solver} offered a plan that breaks a rule: {faults[0].message}"
            )
        if live and (self.dragging or self.history.amend(self.state, state)):
            self._restore(state)
        else:
            self.apply("Solve", state)
        return True

    def _set_project(self, project: Project) -> None:
        self.project = project
        self.project_changed.emit()
        self.changed.emit()

    def _check_first(self) -> None:
        if self.turns.wanted():
            self.turns.begin_with(partial(self.adapter.worked_out, self.own))

    def _blank_sheet(self) -> Box | None:
        if self.state.instance.n:
            return None
        ((x, y),) = self.adapter.positions(self.state.instance).tolist()
        return Box(x - SHEET / 2, y - SHEET / 2, x + SHEET / 2, y + SHEET / 2)

    def _worked_out(self, label: str, before: State, checked: Shown) -> None:
        if self.state is not before:
            self.refused.emit(f"'{label}' was dropped: the document changed meanwhile")
            return
        self.expect(checked)
        self.apply(label, checked.state)

    def _take_over_step(self) -> None:
        """Before an edit of a run's plan, make it the document's, so that Undo returns to it."""
        shown = self.shown
        if shown.step is not None and not shown.state.same_as(self.state):
            self.history.record("Take the run's plan", self.state, shown.state)
            self.state = shown.state
            self.own = shown
            self._show(replace(shown, step=None, best=False))

    def _push(self, label: str, before: State, after: State) -> None:
        self.history.record(label, before, after)
        self._restore(after)

    def _recall(self, state: State) -> None:
        self.recalling = True
        try:
            self._restore(state)
        finally:
            self.recalling = False
        self.recalled.emit()

    def _restore(self, state: State) -> None:
        old = self.state
        self._set_state(state)
        if not state.instance.n:
            self.sheet = self.sheet or self._blank_sheet()
        elif state.instance.n > old.instance.n + 1 and not old.instance.n:
            self.sheet = None  # the customers were pasted or brought back, and have their own scale
        self._check_first()
        if state.instance is not old.instance or (state.model, state.pins) != (old.model, old.pins):
            self.task_changed.emit()
        self.changed.emit()
