"""The button whose pop-up says where a run should pause."""

from PySide6.QtWidgets import QCheckBox, QFormLayout, QMenu, QToolButton, QWidget, QWidgetAction

from travis.gui import theme
from travis.gui.debugger.control.driver import Driver
from travis.solvers.driving.breakpoints import Breakpoints

_SLOWER = " The search then goes one iteration at a time, which is slower."


class BreakButton(QToolButton):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.on_best = QCheckBox("a new best")
        self.on_customers = QCheckBox("a move of a selected customer")
        self._watched: frozenset[int] = frozenset()
        self.setText("Break on")
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.on_best.setToolTip(theme.tooltip(f"Pause when the best value improves.{_SLOWER}"))
        self.on_customers.setToolTip(
            theme.tooltip(f"Pause when a move touches one of the selected customers.{_SLOWER}")
        )
        form = QWidget()
        rows = QFormLayout(form)
        for box in (self.on_best, self.on_customers):
            rows.addRow(box)
            box.toggled.connect(self._apply)
        holder = QWidgetAction(self)
        holder.setDefaultWidget(form)
        self.setMenu(QMenu(self))
        self.menu().addAction(holder)
        driver.document.changed.connect(self._selection_changed)

    def _selection_changed(self) -> None:
        if (selected := self.driver.document.shown.selection - {0}) != self._watched:
            self._watched = selected
            self._apply()

    def _apply(self) -> None:
        watching = self.on_customers.isChecked()
        self.driver.set_breakpoints(
            Breakpoints(self.on_best.isChecked(), self._watched if watching else frozenset())
        )
        if watching and not self._watched:
            self.driver.document.said.emit("Select the customers on which the run should break.")
