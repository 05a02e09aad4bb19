"""The rows of the step log. A step is read only when its row is seen."""

from bisect import bisect_left
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.debugger.control.summary import OUTCOME_COLOURS
from travis.solvers.protocol import Outcome
from travis.solvers.trace.log import Log, LogLine
from travis.solvers.trace.record import Record

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_SYMBOLS = {
    Outcome.BEST: "★",
    Outcome.ACCEPTED: "✓",
    Outcome.REJECTED: "✗",
    Outcome.PRUNED: "✂",
    None: "·",
}
_ROLE = Qt.ItemDataRole
_ANSWERED = {
    role.value
    for role in (
        _ROLE.DisplayRole,
        _ROLE.ToolTipRole,
        _ROLE.ForegroundRole,
        _ROLE.TextAlignmentRole,
    )
}


class LogRows(QAbstractTableModel):
    """The iteration with its outcome, and the sentence. One step's parts may precede its row."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.log: Log | None = None
        self._records: list[Record] = []
        self._opened = 0  # the index of the record whose parts are listed
        self._parts = 0

    def show(self, log: Log | None, records: list[Record], opened: Record | None) -> None:
        at = bisect_left(records, opened.key, key=attrgetter("key")) if opened else len(records)
        listed = opened is not None and at < len(records) and records[at].key == opened.key
        parts = len(self._line(opened).parts) if opened and listed else 0
        if opened and parts:  # a replay may have given it its parts since the list was made
            records = [*records[:at], opened, *records[at + 1 :]]
        else:
            at = 0
        old = self._records
        same = (log, at, parts) == (self.log, self._opened, self._parts)
        if same and records[: len(old)] == old:
            if len(records) > len(old):
                self.beginInsertRows(_ROOT, self.rowCount(), len(records) + parts - 1)
                self._records = records
                self.endInsertRows()
            return
        self.beginResetModel()
        self.log = log
        self._records = records
        self._opened = at
        self._parts = parts
        self.endResetModel()

    def row_of(self, index: int, part: int | None) -> int:
        if index == self._opened and part is not None and part < self._parts:
            return index + part
        return index + (self._parts if index >= self._opened else 0)

    def place(self, row: int) -> tuple[Record, int | None]:
        """The record of a row, and which of its parts the row is."""
        if row < self._opened:
            return self._records[row], None
        if row < self._opened + self._parts:
            return self._records[self._opened], row - self._opened
        return self._records[row - self._parts], None

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._records) + self._parts

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 2

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ANSWERED:
            return None
        first = index.column() == 0
        if role == _ROLE.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if first else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignTop
        record, part = self.place(index.row())
        line = self._line(record)
        if part is not None and part < len(line.parts):
            line = line.parts[part]
        if role == _ROLE.ForegroundRole:
            return theme.colour(OUTCOME_COLOURS[line.outcome]) if first else None
        if role == _ROLE.ToolTipRole:
            return theme.tooltip(line.sentence)
        if not first:
            return line.sentence if part is None else f"{part + 1}. {line.sentence}"
        return f"{record.iteration:,} {_SYMBOLS[line.outcome]}" if part is None else "│"

    def _line(self, record: Record) -> LogLine:
        try:
            if self.log:
                return self.log.line(record)
            fault = ""
        except InputError as error:
            fault = str(error)
        return LogLine(record.iteration, fault, None, "", None, (), ())
