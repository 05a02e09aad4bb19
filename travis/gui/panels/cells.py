"""What the editable tables share: their look, and the entry in a cell."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from travis.gui.forms import ErrorLabel

Index = QModelIndex | QPersistentModelIndex


def make_compact(view: QTableView) -> None:
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setAlternatingRowColors(True)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(12)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 5)
    view.horizontalHeader().setMinimumSectionSize(20)
    view.horizontalHeader().setHighlightSections(False)


def commit_entry(view: QTableView) -> bool:
    """Take an entry that is still being typed. False if it is refused."""
    editor = view.viewport().focusWidget()
    if not isinstance(editor, QLineEdit) or not editor.hasFocus():
        return True
    view.setFocus()
    return not editor.isModified()


class Entry(QStyledItemDelegate):
    """Keeps the editor open on Enter while its text is refused.

    `enter` gets what `subject` says that the row stands for, the column and the text.
    """

    def __init__(
        self,
        parent: QObject,
        subject: Callable[[int], int],
        enter: Callable[[int, int, str], bool],
        error: ErrorLabel,
    ) -> None:
        super().__init__(parent)
        self._subject = subject
        self._take = enter
        self._error = error

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor = QLineEdit(parent)
        editor.setProperty("cell", (self._subject(index.row()), index.column()))
        return editor

    def setEditorData(self, editor: Any, index: Index) -> None:
        """A run refreshes the table while the user types."""
        if not editor.isModified():
            super().setEditorData(editor, index)

    def setModelData(self, editor: Any, model: Any, index: Index) -> None:
        self._enter(editor)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and isinstance(watched, QLineEdit)
        ):
            if event.key() == Qt.Key.Key_Escape:
                self._error.say()
            elif event.key() in (
                Qt.Key.Key_Return,
                Qt.Key.Key_Enter,
                Qt.Key.Key_Tab,
            ) and not self._enter(watched):
                return True
        return super().eventFilter(watched, event)

    def _enter(self, editor: QLineEdit) -> bool:
        subject, column = editor.property("cell")
        if editor.isModified() and not self._take(subject, column, editor.text()):
            return False
        editor.setModified(False)
        return True
