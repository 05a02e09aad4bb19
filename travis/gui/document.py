"""The open document: its state, its undo history, and how it is being looked at. It touches no file."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from travis.core.errors import SolverError, TravisError
from travis.gui.adapter import Adapter, adapter_for
from travis.gui.state import Shown, State
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Step

UNDO_STEPS = 1000
LARGE = 500
COSTLY_SECONDS = 10
"""A plan that took this long to find is guarded like one made by hand."""


def opening_state(instance: Any, model: str | None = None) -> State:
    problem = problem_of(instance)
    return State(instance, problem.model(model).name, problem.empty_plan(instance))


class _Edit(QUndoCommand):
    def __init__(self, label: str, restore: Callable[[State], None], before: State, after: State) -> None:
        super().__init__(label)
        self.restore, self.before, self.after = restore, before, after

    def redo(self) -> None:
        self.restore(self.after)

    def undo(self) -> None:
        self.restore(self.before)


class Document(QObject):
    """Views draw `shown` whenever `changed` fires. Every edit goes through `apply`, `attempt` or a drag."""

    changed = Signal()
    """Anything that a view may draw: the state, the step, the selection or a choice."""
    task_changed = Signal()
    """The instance, the model or the pins, also in mid-drag: runs begun before are out of date."""
    replaced = Signal()
    """Another document took this one's place."""
    hovered = Signal()
    said = Signal(str)
    """A remark for the status bar."""
    refused = Signal(str)
    """An edit was not made, for this reason."""

    def __init__(self, state: State, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.history.setUndoLimit(UNDO_STEPS)
        self.state = self.saved = state
        self.saved_plan = state.plan
        self.shown = Shown(state)
        self.path: Path | None = None
        self.title = "Untitled"
        self.hover: int | None = None
        self._before_drag: State | None = None
        self._unsaved = False
        self._checked: Shown | None = None

    @property
    def adapter(self) -> Adapter:
        return adapter_for(self.shown.problem)

    @property
    def selection(self) -> frozenset[int]:
        return self.shown.selection

    @property
    def large(self) -> bool:
        """Whether redoing every view in one go would stall the window."""
        return bool(self.state.instance.n > LARGE)

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    @property
    def modified(self) -> bool:
        """Whether the instance differs from its file."""
        ours, saved = self.state.instance, self.saved.instance
        return self._unsaved or (ours is not saved and ours != saved)

    @property
    def plan_unsaved(self) -> bool:
        """Whether the plan holds handwork, or a long run's result, that no file has."""
        return (self.state.by_hand or self.state.costly) and self.state.plan != self.saved_plan

    def load(self, state: State, path: Path | None = None, title: str = "", unsaved: bool = False) -> None:
        """Start afresh. `path` is where Save writes; `unsaved` says that no file has this state."""
        self.history.clear()
        self.state = self.saved = state
        self.saved_plan = None if unsaved else state.plan
        self.shown, self.hover, self._before_drag, self._unsaved = Shown(state), None, None, unsaved
        self.path, self.title = path, title or (path.name if path else "Untitled")
        self.replaced.emit()
        self.task_changed.emit()
        self.changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.saved, self._unsaved, self.path, self.title = self.state, False, path, path.name
        self.changed.emit()

    def apply(self, label: str, state: State) -> None:
        """Make `state` the document's, as one step of the undo history."""
        self.end_drag("Drag")
        if state.solution is not None or not state.same_as(self.state):
            self.history.push(_Edit(label, self._restore, self.state, state))

    def attempt(self, label: str, edit: Callable[[], State]) -> bool:
        """Apply the edit's result, or say why there is none."""
        try:
            state = edit()
        except TravisError as error:
            self.refused.emit(str(error))
            return False
        self.apply(label, state)
        return True

    def drag_to(self, state: State) -> None:
        """Show a state in passing. `end_drag` turns the whole drag into one step."""
        if self._before_drag is None:
            self._before_drag = self.state
        self._restore(state)

    def end_drag(self, label: str) -> None:
        before, self._before_drag = self._before_drag, None
        if before is not None and self.state.same_as(before):
            self._restore(before)
        elif before is not None:
            self.history.push(_Edit(label, self._restore, before, self.state))

    def cancel_drag(self) -> None:
        before, self._before_drag = self._before_drag, None
        if before is not None:
            self._restore(before)

    def set_model(self, model: str) -> None:
        if model != self.state.model:
            self.attempt("Change the model", lambda: self.adapter.with_model(self.shown.state, model))

    def show_solution(self, solution: Solution, instance: Any, live: bool = False) -> bool:
        """Adopt a solver's plan for `instance`, unless the document has moved on. Say whether it was adopted.

        A `live` result is no step of its own: it joins the edit that caused it.
        """
        if instance is not self.state.instance or solution.model != self.state.model or solution.plan is None:
            return False
        costly = self.state.costly if live else solution.seconds >= COSTLY_SECONDS
        state = replace(self.state, plan=solution.plan, solution=solution, by_hand=False, costly=costly)
        self._checked = self._fresh(state)
        if (report := self._checked.report) and not report.feasible:
            raise SolverError(f"{solution.solver} offered a plan that breaks a rule: {report.violations[0].message}")
        if not live:
            self.apply("Solve", state)
            return True
        last = self.history.command(self.history.index() - 1)
        if isinstance(last, _Edit) and last.after is self.state and not self.dragging:
            last.after = state
        self._restore(state)
        return True

    def expect(self, checked: Shown) -> None:
        """Its plan is about to be shown, and need not be checked and timed again."""
        self._checked = checked

    def show_step(self, step: Step | None, instance: Any = None, best: bool = False) -> None:
        """Show a step of a run on `instance`, with its current or its `best` plan. None returns to the document's."""
        state = self.state
        if step is not None and instance is state.instance:
            plans = (step.best, step.current) if best else (step.current, step.best)
            plan = next((plan for plan in plans if plan is not None), self.shown.problem.empty_plan(instance))
            state = replace(state, plan=plan, solution=None, by_hand=False)
        elif self.shown.step is None:
            return
        else:
            step = None
        old, fresh = self.shown, self._fresh(state)
        self._show(replace(fresh, selection=old.selection, choices=old.choices, other=old.other, step=step, best=best))

    def compare_with(self, plan: Any) -> None:
        """Mark on the map where another plan for this instance differs from the one shown. None ends it."""
        self._show(replace(self.shown, other=plan))

    def select(self, sites: Iterable[int]) -> None:
        if (selection := frozenset(map(int, sites))) != self.selection:
            self._show(replace(self.shown, selection=selection))

    def choose(self, name: str, value: object) -> None:
        """Set an `adapter.Choice`."""
        if self.shown.choices.get(name) != value:
            self._show(replace(self.shown, choices={**self.shown.choices, name: value}))

    def set_hover(self, site: int | None) -> None:
        if site != self.hover:
            self.hover = site
            self.hovered.emit()

    def _restore(self, state: State) -> None:
        old, self.state = self.state, state
        same = state.instance is old.instance
        selection = frozenset(site for site in self.selection if site <= state.instance.n)
        other = self.shown.other if same else None
        self.shown = replace(self._fresh(state), selection=selection, choices=self.shown.choices, other=other)
        if state.instance.n != old.instance.n:
            self.hover = None
        if not same or state.model != old.model or state.pins != old.pins:
            self.task_changed.emit()
        self.changed.emit()

    def _fresh(self, state: State) -> Shown:
        checked, self._checked = self._checked, None
        return replace(checked, state=state) if checked and checked.holds_for(state) else Shown(state)

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self.changed.emit()
