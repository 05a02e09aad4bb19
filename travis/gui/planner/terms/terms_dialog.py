"""The dialog for the aim and the safety margins."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from travis.core.errors import InputError, place
from travis.core.numbers import plain
from travis.formats.text.typed_times import typed_duration
from travis.gui.adapters.perishable import edits
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel, plain_label
from travis.planner.terms.margins import typed_percentage, with_margins
from travis.problems.perishable import aim
from travis.problems.perishable.instance import Instance

_ABOUT = (
    "The day is planned as if every drive took this much longer, and everything kept this much"
    " less. The tables still show the true shelf life, and 0 takes a margin away."
)
_BEGUN = (
    "The day has begun. Tours that have left keep their times, so a larger margin lists them as"
    " breaking it. For one van in traffic, report its tour as late instead."
)


class TermsDialog(QDialog):
    applied = Signal()
    """The document has other terms now."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        terms = document.state.instance.terms
        self.setWindowTitle("Aim and margins")
        self.setMinimumWidth(420)
        self.aim = QCheckBox("&Serve as much as possible, then spend least")
        self.aim.setChecked(terms.serve_most)
        self.travel = QLineEdit(plain(terms.travel_margin))
        self.shelf = QLineEdit(plain(terms.shelf_margin))
        self.error = ErrorLabel()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        minutes = " (min)" if document.shown.speech.clock else ""
        rows = QFormLayout(self)
        rows.addRow(self.aim)
        rows.addRow("Margin on &travel (%)", self.travel)
        rows.addRow(f"Margin on shelf &life{minutes}", self.shelf)
        rows.addRow(plain_label(_ABOUT))
        if document.state.now is not None:
            rows.addRow(plain_label(_BEGUN))
        rows.addRow(self.error)
        rows.addRow(self.buttons)
        self.travel.setFocus()
        self.travel.selectAll()

    def _confirm(self) -> None:
        state = self.document.shown.state
        try:
            instance = self._on_terms(state.instance)
        except InputError as error:
            self.error.say(str(error))
            return
        if instance is not state.instance:
            self.document.apply("Change the aim or margins", edits.with_instance(state, instance))
            self.applied.emit()
        self.accept()

    def _on_terms(self, instance: Instance) -> Instance:
        with place("the margin on travel"):
            travel = typed_percentage(self.travel.text().strip() or "0")
        with place("the margin on shelf life"):
            shelf = typed_duration(self.shelf.text().strip() or "0")
        instance = with_margins(instance, travel, shelf)
        if self.aim.isChecked() == instance.terms.serve_most:
            return instance
        return aim.serving_most(instance) if self.aim.isChecked() else aim.without_aim(instance)
