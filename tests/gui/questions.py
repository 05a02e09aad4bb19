"""Answering modal questions and file dialogs as a user would."""

from contextlib import contextmanager

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QListView,
    QMessageBox,
)

from tests.gui.hands import LEFT

Button = QMessageBox.StandardButton
SAVE = Button.Save
DISCARD = Button.Discard
CANCEL = Button.Cancel
REPLACE = Button.Yes


def _accept_name(dialog, path):
    # A file that is selected in the list would count in place of the name.
    dialog.findChild(QListView, "listView").clearSelection()
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()


def offered_name(folder, kind=0):
    """Choose a kind of file, and accept the name that the dialog offers."""

    def accept(dialog):
        kinds = dialog.findChild(QComboBox, "fileTypeCombo")
        kinds.setCurrentIndex(kind)
        kinds.activated.emit(kind)
        _accept_name(dialog, folder / dialog.findChild(QLineEdit, "fileNameEdit").text())

    return accept


@contextmanager
def answering(*answers):
    """Give each dialog its answer: a button, a path or a function. Yields the questions asked.

    It fails unless there is exactly one dialog for each answer.
    """
    left = list(answers)
    asked = []
    unexpected = []

    def look():
        if (dialog := QApplication.activeModalWidget()) is None:
            return
        asked.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        if not left or isinstance(left[0], Button) == isinstance(dialog, QFileDialog):
            unexpected.append(asked[-1])
            dialog.reject()
        elif isinstance(answer := left.pop(0), Button):
            QTest.mouseClick(dialog.button(answer), LEFT)
        elif callable(answer):
            answer(dialog)
        else:
            _accept_name(dialog, answer)

    timer = QTimer(interval=10)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield asked
    finally:
        timer.stop()
    assert (unexpected, left) == ([], [])
