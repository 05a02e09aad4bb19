"""An editor for a grid: a row for each parameter, with the values that it takes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QMenu, QPushButton, QVBoxLayout, QWidget

from travis.gui import theme
from travis.gui.experiments import draft
from travis.gui.forms import plain_label


class Offered(NamedTuple):
    """A parameter that may be added, in the user's words."""

    label: str
    help: str


class AxesEditor(QWidget):
    """A row that is left empty takes its default."""

    changed = Signal()

    def __init__(self, invitation: str) -> None:
        super().__init__()
        self.editors: dict[str, QLineEdit] = {}
        self._offered: Mapping[str, Offered] = {}
        self._rows = QFormLayout()
        self.menu = QMenu(self, toolTipsVisible=True)
        self.add_button = QPushButton(invitation)
        self.add_button.setMenu(self.menu)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self._rows)
        layout.addWidget(self.add_button)

    def show_grid(self, grid: Mapping[str, Any], offered: Mapping[str, Offered]) -> None:
        """`offered` holds the parameters by their names in the plan's text."""
        self._offered = offered
        self.editors = {}
        while self._rows.rowCount():
            self._rows.removeRow(0)
        for name, values in grid.items():
            self._add(name).setText(draft.values_text(values))
        self.menu.clear()
        for name, (label, about) in offered.items():
            entry = self.menu.addAction(label)
            entry.setToolTip(theme.tooltip(about))
            entry.triggered.connect(lambda _=False, name=name: self._add(name).setFocus())
        self.add_button.setEnabled(bool(offered))

    def grid(self) -> dict[str, Any]:
        found = {name: draft.values(editor.text()) for name, editor in self.editors.items()}
        return {
            name: values if len(values) > 1 else values[0]
            for name, values in found.items()
            if values
        }

    def _add(self, name: str) -> QLineEdit:
        if name not in self.editors:
            editor = self.editors[name] = QLineEdit(placeholderText="values, with commas between")
            label, about = self._offered.get(name, Offered(name, ""))
            editor.setAccessibleName(label)
            editor.setToolTip(theme.tooltip(f"{about} In the plan's text it is '{name}'.".strip()))
            editor.textEdited.connect(self.changed)
            self._rows.addRow(plain_label(label, wrap=False), editor)
        return self.editors[name]
