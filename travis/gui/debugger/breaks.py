"""The button whose pop-up says where a run should pause."""

from dataclasses import dataclass, replace

from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from travis.core.errors import InputError
from travis.core.options import Options, option
from travis.gui import theme
from travis.gui.debugger.control.driver import Driver
from travis.gui.forms import ErrorLabel, plain_label
from travis.solvers.driving.breakpoints import Breakpoints
from travis.solvers.protocol import Outcome

_SLOWER = " The search then goes one iteration at a time, which is slower."
_OUTCOMES = (Outcome.ACCEPTED, Outcome.REJECTED, Outcome.PRUNED)


@dataclass(frozen=True)
class _Typed(Options):
    value: float | None = option(None, "Pause when the best value reaches this or passes it.")
    iteration: int | None = option(None, "Run at full speed up to this iteration.", minimum=0)


class BreakButton(QToolButton):
    """Its text counts the breakpoints. Those on lines are set in the pseudocode's margin."""

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.on_best = QCheckBox("a new best")
        self.on_outcomes = {
            outcome: QCheckBox(f"a move that is {outcome.value}") for outcome in _OUTCOMES
        }
        self.on_customers = QCheckBox("a move of a selected customer")
        self.value = QLineEdit(placeholderText="none")
        self.iteration = QLineEdit(placeholderText="none")
        self.lines = plain_label(wrap=False)
        self.error = ErrorLabel()
        self.clear = QPushButton("Remove all")
        self._boxes = (self.on_best, *self.on_outcomes.values(), self.on_customers)
        self._watched: frozenset[int] = frozenset()
        self._lay_out()
        for box in self._boxes:
            box.toggled.connect(self._apply)
        for field in (self.value, self.iteration):
            field.textChanged.connect(self._apply)
            field.returnPressed.connect(self.menu().close)
        self.clear.clicked.connect(self._remove_all)
        driver.document.changed.connect(self._selection_changed)
        driver.changed.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setToolTip(theme.tooltip("Where Run and Play pause."))
        form = QWidget()
        rows = QFormLayout(form)
        for box in self._boxes:
            box.setToolTip(theme.tooltip(f"Pause after {box.text()}.{_SLOWER}"))
            rows.addRow(box)
        fields = (("best value", self.value), ("iteration", self.iteration))
        for (title, field), declared in zip(fields, _Typed.fields(), strict=True):
            field.setToolTip(theme.tooltip(declared.help))
            rows.addRow(title, field)
        for widget in (self.error, self.lines, self.clear):
            rows.addRow(widget)
        holder = QWidgetAction(self)
        holder.setDefaultWidget(form)
        self.setMenu(QMenu(self))
        self.menu().addAction(holder)

    def _refresh(self) -> None:
        set_ = self.driver.breakpoints
        singles = (set_.new_best, bool(set_.customers), set_.value is not None)
        count = sum(singles) + len(set_.outcomes) + len(set_.lines) + (set_.iteration is not None)
        self.setText(f"Break on ({count})" if count else "Break on")
        numbers = ", ".join(map(str, sorted(set_.lines)))
        self.lines.setText(
            f"Lines of the pseudocode: {numbers}" if numbers else "For a line, click its margin."
        )

    def _selection_changed(self) -> None:
        if (selected := self.driver.document.shown.selection - {0}) != self._watched:
            self._watched = selected
            if self.on_customers.isChecked():
                self._apply()

    def _remove_all(self) -> None:
        for box in self._boxes:
            box.setChecked(False)
        for field in (self.value, self.iteration):
            field.clear()
        self.driver.set_breakpoints(Breakpoints())

    def _apply(self) -> None:
        self.error.say()
        try:
            typed = _Typed.build({"value": self.value.text(), "iteration": self.iteration.text()})
        except InputError as error:
            self.error.say(str(error))
            typed = _Typed()
        watching = self.on_customers.isChecked()
        ticked = (outcome for outcome, box in self.on_outcomes.items() if box.isChecked())
        self.driver.set_breakpoints(
            replace(
                self.driver.breakpoints,
                new_best=self.on_best.isChecked(),
                customers=self._watched if watching else frozenset(),
                outcomes=frozenset(ticked),
                value=typed.value,
                iteration=typed.iteration,
            )
        )
        if watching and not self._watched:
            self.driver.document.said.emit("Select the customers on which the run should break.")
