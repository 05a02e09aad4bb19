"""File > Roads: the open document's extract or server, and its traffic factor."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.roads import extracts
from travis.gui.roads.form import RoadsForm
from travis.gui.roads.progress import RoadProgress
from travis.gui.roads.source import Measured, measured

_WIDTH = 480
_NO_DEGREES = (
    "Roads need a latitude and a longitude for each customer. Open a table that has them, or"
    " generate an instance on a town."
)


class RoadsDialog(QDialog):
    """It stays open until `outcome` is there, so that a wrong entry can be corrected."""

    def __init__(self, parent: QWidget, instance: Any, timed: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roads and traffic")
        self.instance = instance
        self.outcome: Measured | None = None
        self.form = RoadsForm()
        self.error = ErrorLabel()
        self.progress = RoadProgress(with_button=False, stacked=True)
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        self._ok = self.buttons.button(kinds.Ok)
        column = QVBoxLayout(self)
        geometry = instance.geometry
        if geometry.georeference is None:
            column.addWidget(plain_label(_NO_DEGREES))
            self.form.withhold_roads()
        for widget in (self.form, self.error, self.progress):
            column.addWidget(widget)
        column.addStretch()
        column.addWidget(self.buttons)
        self.setMinimumWidth(_WIDTH)
        self.form.show_traffic(geometry.traffic)
        self.form.offer_traffic(timed)
        if geometry.roads:
            self.form.offer_stored(geometry.roads.source)
        self.buttons.accepted.connect(self._measure)
        self.buttons.rejected.connect(self.reject)
        self.form.changed.connect(self.error.say)
        self.progress.busy_changed.connect(self._set_busy)
        self.progress.produced.connect(self._measured)
        self.progress.failed.connect(self.error.say)

    def done(self, result: int) -> None:
        self.progress.cancel()
        super().done(result)

    def _measure(self) -> None:
        try:
            choice = self.form.choice()
        except InputError as error:
            self.error.say(str(error))
            return
        self.error.say()
        self.progress.start(partial(measured, self.instance, choice))

    def _set_busy(self, busy: bool) -> None:
        self.form.setEnabled(not busy)
        self._ok.setEnabled(not busy)

    def _measured(self, outcome: Measured) -> None:
        if extract := self.form.choice().extract:
            extracts.remember(extract)
        self.outcome = outcome
        self.accept()
