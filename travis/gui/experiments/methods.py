"""An editor for a plan's solvers, each with its label and options."""

import contextlib
from operator import attrgetter
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.core.options import Options
from travis.gui import theme
from travis.gui.background import Worker
from travis.gui.dialogs.program import ProgramDialog
from travis.gui.experiments import draft
from travis.gui.forms import OptionsForm, complain, plain_label
from travis.solvers import catalogue

_SOLVER, _LABEL, _OPTIONS = range(3)


class MethodsEditor(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._model = ""
        self._methods: list[dict[str, Any]] = []
        self.folder = Path.cwd()  # the plan's, in which its programs run
        self.table = QTableWidget(0, 3)
        self.table.setAccessibleName("Solvers")
        self.table.setHorizontalHeaderLabels(["Solver", "Label", "Options"])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.setFixedHeight(6 * (self.fontMetrics().height() + 8))
        self.table.setTabKeyNavigation(False)
        self.table.itemChanged.connect(self._edited)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._offer)
        self.add_button, self.options_button, self.remove_button = map(
            QPushButton, ("Add", "Options…", "Remove")
        )
        self.add_button.setMenu(self.menu)
        self.options_button.clicked.connect(self._ask_options)
        self.remove_button.clicked.connect(self._remove)
        # A solver's options come with its kernels, which take a while to import.
        self.loader = Worker(self)
        self.loader.produced.connect(self._show_options)
        self.loader.failed.connect(lambda why: complain(self, "The options cannot be shown.", why))
        buttons = QHBoxLayout()
        layout = QVBoxLayout(self)
        for button in (self.add_button, self.options_button, self.remove_button):
            buttons.addWidget(button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table)
        layout.addLayout(buttons)

    def show_methods(self, items: list[Any], model: str) -> None:
        self._model = model
        self._methods = [
            dict(item) if isinstance(item, dict) else {"solver": item} for item in items
        ]
        self._fill(0)

    def items(self) -> list[Any]:
        """The value of the plan's `solvers`."""
        return [
            method["solver"] if list(method) == ["solver"] else method for method in self._methods
        ]

    def labels(self) -> list[str]:
        return [str(method.get("label") or _name(method)) for method in self._methods]

    def _fill(self, current: int) -> None:
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._methods))
        for row, (method, label) in enumerate(zip(self._methods, self.labels(), strict=True)):
            options = method.get("options")
            texts = (
                str(method.get("program") or _name(method)),
                label,
                draft.options_text(options) if type(options) is dict else "",
            )
            for column, text in enumerate(texts):
                self.table.setItem(row, column, item := QTableWidgetItem(text))
                if column == _SOLVER:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
        self.table.setCurrentCell(min(current, len(self._methods) - 1), _LABEL)
        self.table.blockSignals(False)
        for button in (self.options_button, self.remove_button):
            button.setEnabled(bool(self._methods))

    def _edited(self, item: QTableWidgetItem) -> None:
        method = self._methods[item.row()]
        text = item.text().strip()
        key, value = (
            ("label", text) if item.column() == _LABEL else ("options", draft.options(text))
        )
        method[key] = value
        if not value or value == _name(method):
            del method[key]
        self.changed.emit()

    def _offer(self) -> None:
        self.menu.clear()
        for entry in filter(attrgetter("repeats"), catalogue.entries(self._model)):
            offered = self.menu.addAction(theme.menu_text(f"{entry.name}: {entry.marked_title}"))
            offered.triggered.connect(lambda _=False, name=entry.name: self._add({"solver": name}))
        self.menu.addSeparator()
        self.menu.addAction("A program…").triggered.connect(self._ask_program)

    def _ask_program(self) -> None:
        dialog = ProgramDialog(self, self.folder)
        dialog.chosen.connect(lambda command: self._add({"program": command.text}))
        dialog.open()

    def _add(self, method: dict[str, Any]) -> None:
        name = _name(method)
        taken = self.labels()
        label = next(
            free
            for k in range(1, len(taken) + 2)
            if (free := f"{name} {k}" if k > 1 else name) not in taken
        )
        self._methods.append(method | ({"label": label} if label != name else {}))
        self._fill(len(taken))
        self.changed.emit()

    def _remove(self) -> None:
        if (row := self.table.currentRow()) >= 0:
            del self._methods[row]
            self._fill(row)
            self.changed.emit()

    def _ask_options(self) -> None:
        if (row := self.table.currentRow()) >= 0:
            method = self._methods[row]
            model = self._methods[row].get("model", self._model)
            if "program" in method:
                complain(self, "A program has no options.", "Give it flags in its command.")
                return
            self.loader.call(
                lambda: (method, catalogue.find(method.get("solver", ""), model).options_type())
            )

    def _show_options(self, found: tuple[dict[str, Any], type[Options]]) -> None:
        method, kind = found
        dialog = QDialog(self)
        form = OptionsForm(kind)
        dialog.setWindowTitle(f"Options of {method['solver']}")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        with contextlib.suppress(InputError, AttributeError):
            form.set_values(kind.build(method.get("options", {})).as_dict())
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        layout = QVBoxLayout(dialog)
        layout.addWidget(form if kind.fields() else plain_label("This solver has no options."))
        layout.addWidget(buttons)

        def accept() -> None:
            with contextlib.suppress(InputError):  # the form says why
                values = form.values()
                chosen = {
                    field.name: values[field.name]
                    for field in kind.fields()
                    if values[field.name] != field.default
                }
                method.pop("options", None)
                method.update(
                    {"options": {k: "none" if v is None else v for k, v in chosen.items()}}
                    if chosen
                    else {}
                )
                self._fill(self.table.currentRow())
                self.changed.emit()
                dialog.accept()

        buttons.accepted.connect(accept)
        buttons.rejected.connect(dialog.reject)
        dialog.open()


def _name(method: dict[str, Any]) -> str:
    return catalogue.PROGRAM if "program" in method else str(method.get("solver", ""))
