"""The undo history: a list of edits, each with the whole state before and after it."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoStack

from travis.gui.document.state import State

T = TypeVar("T")

UNDO_STEPS = 1000


class _Edit(QUndoCommand):
    """Qt calls `redo` when an edit is pushed, but the document has made it by then."""

    def __init__(self, label: str, recall: Callable[[Any], None], before: Any, after: Any) -> None:
        super().__init__(label)
        self.recall = recall
        self.before = before
        self.after = after
        self._undone = False

    def redo(self) -> None:
        if self._undone:
            self.recall(self.after)

    def undo(self) -> None:
        self._undone = True
        self.recall(self.before)


class History(QUndoStack):
    """Undo and Redo hand the state that they bring back to `recall`."""

    def __init__(self, recall: Callable[[State], None], parent: QObject) -> None:
        super().__init__(parent)
        self._recall = recall
        self.setUndoLimit(UNDO_STEPS)

    def record(self, label: str, before: State, after: State) -> None:
        self.push(_Edit(label, self._recall, before, after))

    def record_other(self, label: str, recall: Callable[[T], None], before: T, after: T) -> None:
        """An edit of something that the state does not hold."""
        self.push(_Edit(label, recall, before, after))

    def amend(self, old: State, new: State) -> bool:
        """Let the last edit end in `new`, if it ended in `old`. Say whether it did."""
        last = self.command(self.index() - 1)
        if not isinstance(last, _Edit) or last.after is not old:
            return False
        last.after = new
        return True
