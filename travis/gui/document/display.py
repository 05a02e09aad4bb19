"""How the document is being looked at: the selection, the choices, and a run's step."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from travis.gui.document.deferred import Compute, Deferred
from travis.gui.document.state import Shown, State
from travis.solvers.protocol import Step


class Display(QObject):
    """The part of a `Document` that makes no edit. Views draw `shown` whenever `changed` fires."""

    changed = Signal()
    """Anything that a view may draw: the state, the step, the selection or a choice."""
    hovered = Signal()
    moment_changed = Signal()
    """The time of Play the day. Scenes stay as they are; only `Chart.moment` is drawn again."""

    def __init__(self, state: State, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self.deferred = Deferred(self)
        self.deferred.ready.connect(self.changed)
        # `state` with what is derived from it, also while a step is shown
        self.own = Shown(state, defer=self._defer)
        self.shown = self.own
        self.hover: int | None = None
        self.moment: float | None = None  # None while the day is not being played
        self.sliding = False  # a choice's slider is held, so that scenes are only passing
        self._checked: Shown | None = None

    @property
    def selection(self) -> frozenset[int]:
        return self.shown.selection

    @property
    def dragging(self) -> bool:
        return False

    def expect(self, checked: Shown) -> None:
        """Its plan is about to be shown, and need not be checked and timed again."""
        self._checked = checked

    def show_step(
        self,
        step: Step | None,
        instance: Any = None,
        best: bool = False,
        costly: bool = False,
        before: Any = None,
    ) -> None:
        """Show a step of a run on `instance`, with its current or its `best` plan.

        None returns to the document's plan. An edit takes the step's plan over, and guards it if it
        is `costly`.
        """
        state = self.state
        if step is not None and instance is state.instance:
            plans = (step.best, step.current) if best else (step.current, step.best)
            plan = next(
                (plan for plan in plans if plan is not None),
                self.shown.problem.empty_plan(instance),
            )
            if plan is not state.plan:
                if self.shown.step is not None and plan == self.shown.plan:
                    plan = self.shown.plan  # as after a rejected move: it is checked already
                state = State(instance, state.model, plan, state.pins, costly=costly)
        elif self.shown.step is None:
            return
        else:
            step = None
        old = self.shown
        fresh = self._fresh(state)
        self._show(
            replace(
                fresh,
                selection=old.selection,
                choices=old.choices,
                other=old.other,
                other_value=old.other_value,
                names=old.names,
                step=step,
                before=before,
                best=best,
            )
        )

    def compare_with(self, plan: Any, names: tuple[str, str] = Shown.names) -> None:
        """Mark on the map where another plan for this instance differs from the one shown.

        None ends it. `names` are the methods that found the plan shown and the other.
        """
        shown = self.shown
        value = shown.other_value if plan is shown.other else None
        if plan is not None and value is None:
            value = shown.problem.check(shown.instance, shown.model, plan).objective
        self._show(replace(shown, other=plan, other_value=value, names=names))

    def select(self, sites: Iterable[int]) -> None:
        if (
            selection := frozenset(int(site) for site in sites if site <= self.state.instance.n)
        ) != self.selection:
            self._show(replace(self.shown, selection=selection))

    def choose(self, name: str, value: object) -> None:
        """Set an adapter's `Choice`."""
        if self.shown.choices.get(name) != value:
            self._show(replace(self.shown, choices={**self.shown.choices, name: value}))

    def set_sliding(self, held: bool) -> None:
        self.sliding = held
        if not held:
            self.changed.emit()

    def set_hover(self, site: int | None) -> None:
        if site != self.hover:
            self.hover = site
            self.hovered.emit()

    def set_moment(self, time: float | None) -> None:
        if time != self.moment:
            self.moment = time
            self.moment_changed.emit()

    def _set_state(self, state: State) -> None:
        """Take another state, with as much of the present view as still applies. Tell nobody."""
        old = self.state.instance
        selection = frozenset(site for site in self.selection if site <= state.instance.n)
        if state.instance.n < old.n:  # a number may now be somebody else's
            selection = frozenset(i for i in selection if state.instance.sites[i] == old.sites[i])
        before = self.shown
        self.state = state
        self.own = self._fresh(state)
        self.shown = replace(self.own, selection=selection, choices=before.choices)
        if state.instance is old:
            self.shown = replace(
                self.shown, other=before.other, other_value=before.other_value, names=before.names
            )
        if state.instance.n != old.n:
            self.hover = None

    def _fresh(self, state: State) -> Shown:
        checked = self._checked
        self._checked = None
        for known in (checked, self.own, self.shown):
            if known and known.holds_for(state):
                return replace(known, state=state, step=None, best=False, defer=self._defer)
        return Shown(state, defer=self._defer)

    def _defer(self, shown: Shown, compute: Compute, size: int) -> bool:
        return self.deferred.takes(shown, compute, size, self.dragging or shown.step is not None)

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self.changed.emit()
