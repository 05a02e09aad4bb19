"""The instance panel: the parameters that can be edited, and the figures that follow from them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from travis.core.errors import TravisError
from travis.gui import theme
from travis.gui.adapters.base import Fact, Parameter
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.panels.extras import ExtrasSwitch, extras_shown

LONG_LABEL = 13
"""With longer labels than this, two fields do not fit side by side."""


class InstancePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.error = ErrorLabel()
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self.facts: dict[str, QLabel] = {}
        self.extras = ExtrasSwitch(document)
        self._fields = QGridLayout()
        self._figures = QGridLayout()
        self._drawn: object = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(self._fields)
        layout.addWidget(self.error)
        layout.addLayout(self._figures)
        layout.addWidget(self.extras)
        layout.addStretch()
        for grid in (self._fields, self._figures):
            grid.setVerticalSpacing(3)
            grid.setHorizontalSpacing(6)
        self._refresher = Refresher(self, self._refresh, 120)
        self.extras.follow()
        document.changed.connect(lambda: document.turns.request(self._refresher))
        document.replaced.connect(self.error.say)

    def commit(self) -> bool:
        """Take what has been typed but not yet entered. False if it is refused."""
        for label in list(self.editors):
            self._entered(label)
        return not any(
            isinstance(editor, QLineEdit) and editor.isModified()
            for editor in self.editors.values()
        )

    def _parameters(self) -> Sequence[Parameter]:
        extras = extras_shown(self.document)
        offered = self.document.adapter.parameters(self.document.state.instance)
        if self.document.shown.planning:
            offered = [parameter for parameter in offered if not parameter.research]
        return [parameter for parameter in offered if extras or not parameter.extra]

    def _refresh(self) -> None:
        shown = self.document.shown
        parameters = self._parameters()
        same_fields = [parameter.label for parameter in parameters] == list(self.editors)
        if self._drawn == (shown.state, shown.planning) and same_fields:
            return
        if not same_fields:
            self.editors = {parameter.label: self._editor(parameter) for parameter in parameters}
            _fill(self._fields, parameters, list(self.editors.values()))
        for parameter in parameters:
            editor = self.editors[parameter.label]
            if isinstance(editor, QComboBox):
                editor.setCurrentText(parameter.text)
            elif editor.text() != parameter.text and not (
                editor.isModified() and editor.hasFocus()
            ):
                editor.setText(parameter.text)
                editor.setCursorPosition(0)
        facts = self.document.adapter.facts(shown)
        self._drawn = shown.state, shown.planning
        if [fact.label for fact in facts] != list(self.facts):
            self.facts = {fact.label: plain_label(wrap=False) for fact in facts}
            _fill(self._figures, facts, list(self.facts.values()))
        for fact in facts:
            self.facts[fact.label].setText(fact.text)

    def _editor(self, parameter: Parameter) -> QLineEdit | QComboBox:
        entered = partial(self._entered, parameter.label)
        if parameter.choices:
            combo = QComboBox()
            combo.addItems(list(parameter.choices))
            combo.activated.connect(lambda _: entered(chosen=True))
            return combo
        line = QLineEdit(maxLength=2**20)
        line.editingFinished.connect(entered)
        return line

    def _entered(self, label: str, chosen: bool = False) -> None:
        editor = self.editors.get(label)
        parameter = next(
            (parameter for parameter in self._parameters() if parameter.label == label), None
        )
        if (
            editor is None
            or parameter is None
            or not (editor.isModified() if isinstance(editor, QLineEdit) else chosen)
        ):
            return
        self._drawn = None
        try:
            text = editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
            state = parameter.change(self.document.shown.state, text)
        except TravisError as error:
            self.error.say(f"{label}: {error}")
        else:
            if isinstance(editor, QLineEdit):
                editor.setModified(False)
            self.error.say()
            self.document.apply(f"Edit {label.lower()}", state)
        self._refresher.request()


def _fill(grid: QGridLayout, rows: Sequence[Parameter | Fact], widgets: Sequence[QWidget]) -> None:
    while (item := grid.takeAt(0)) is not None:
        if old := item.widget():
            old.hide()
            old.deleteLater()
    across = 1 if any(len(row.label) > LONG_LABEL for row in rows) else 2
    for index, (row, widget) in enumerate(zip(rows, widgets, strict=True)):
        label = plain_label(row.label, wrap=False)
        widget.setAccessibleName(row.label)
        widget.setMinimumWidth(44)
        for offset, cell in enumerate((label, widget)):
            cell.setToolTip(theme.tooltip(row.help))
            grid.addWidget(cell, index // across, 2 * (index % across) + offset)
    for column in range(4):
        grid.setColumnStretch(column, column % 2 if column < 2 * across else 0)
