"""Asks for the command of a program that is to be used as a solver."""

import shlex
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.shell import settings
from travis.gui.shell.file_dialogs import ask_open
from travis.programs.command import Command

_REMEMBERED = "program"
_ABOUT = (
    "Travis adds the path of the instance to this command, runs it with your rights, and checks"
    " each plan that it prints as a line of JSON."
)


class ProgramDialog(QDialog):
    """It closes only on a command whose program exists. Relative paths start from `folder`."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self._folder = folder
        self.setWindowTitle("Use a program as a solver")
        self.setMinimumWidth(520)
        remembered = settings.store().value(_REMEMBERED)
        self.command = QLineEdit(remembered if isinstance(remembered, str) else "")
        self.command.setPlaceholderText("python3 mine.py")
        self.command.setAccessibleName("Command")
        self.command.setToolTip(theme.tooltip("Put a path with spaces in quotation marks."))
        self.command.selectAll()
        self.error = ErrorLabel()
        browse = QPushButton("Add a file…", autoDefault=False)
        browse.clicked.connect(self._add_file)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        row = QHBoxLayout()
        row.addWidget(self.command)
        row.addWidget(browse)
        column = QVBoxLayout(self)
        column.addWidget(plain_label(_ABOUT))
        column.addLayout(row)
        column.addWidget(plain_label(f"It runs in {folder}."))
        column.addWidget(self.error)
        column.addWidget(self.buttons)

    def _add_file(self) -> None:
        if path := ask_open(self, "Choose a program or a script", "Programs and scripts (*)"):
            self.command.insert(f" {shlex.quote(path.as_posix())}")
            self.command.setText(self.command.text().strip())

    def _confirm(self) -> None:
        command = Command(self.command.text().strip(), str(self._folder))
        try:
            command.words()
        except InputError as error:
            self.error.say(str(error))
            return
        settings.store().setValue(_REMEMBERED, command.text)
        self.accept()
        self.chosen.emit(command)
