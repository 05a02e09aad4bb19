"""The dialog for an event: whom it concerns, and perhaps a time."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QWidget,
)

from travis.core.errors import InputError
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.forms import ErrorLabel, plain_label

_FILTERED_FROM = 12
"""A list of so many subjects has a field to search it."""


class Subject(NamedTuple):
    """`edit` takes the text of the dialog's field."""

    title: str
    edit: Callable[[State, str], State]


class Question(NamedTuple):
    title: str  # of the dialog, and of the step for Undo
    about: str
    verb: str  # on the button
    subjects: Sequence[Subject]
    chosen: int = 0
    field: str = ""  # the label of a field for a time, if there is one
    text: str = ""  # what that holds at first


class EventDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, question: Question) -> None:
        super().__init__(parent)
        self.document = document
        self.question = question
        self._instance = document.state.instance
        self.setWindowTitle(question.title)
        self.setMinimumWidth(440)
        self.search = QLineEdit(placeholderText="Type part of a name or a number")
        self.search.setAccessibleName("Search")
        self.search.textChanged.connect(self._filter)
        self.subjects = QListWidget()
        self.subjects.setAccessibleName(question.title)
        self.subjects.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.subjects.addItems([subject.title for subject in question.subjects])
        self.subjects.setCurrentRow(question.chosen)
        self.field = QLineEdit(question.text)
        self.error = ErrorLabel()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Close)
        self.buttons.button(standard.Ok).setText(question.verb)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        rows = QFormLayout(self)
        rows.addRow(plain_label(question.about))
        if len(question.subjects) >= _FILTERED_FROM:
            rows.addRow(self.search)
        rows.addRow(self.subjects)
        if question.field:
            rows.addRow(question.field, self.field)
        rows.addRow(self.error)
        rows.addRow(self.buttons)

    def _filter(self, text: str) -> None:
        wanted = text.strip().casefold()
        found = [wanted in subject.title.casefold() for subject in self.question.subjects]
        for row, shows in enumerate(found):
            self.subjects.setRowHidden(row, not shows)
        self.subjects.setCurrentRow(found.index(True) if any(found) else -1)

    def _confirm(self) -> None:
        state = self.document.shown.state
        try:
            if (row := self.subjects.currentRow()) < 0:
                raise InputError("choose one from the list")
            if state.instance is not self._instance:
                raise InputError("the day has changed meanwhile; close this and ask again")
            edited = self.question.subjects[row].edit(state, self.field.text())
        except InputError as error:
            self.error.say(str(error))
            return
        self.document.apply(self.question.title, edited)
        self.accept()
