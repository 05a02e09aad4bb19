"""A table of answers that nobody edits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QTableView

from travis.gui import theme
from travis.gui.panels.cells import Index, make_compact

_ROOT = QModelIndex()
_WIDEST = 300
"""Pixels that a column takes at most for a long name."""
_NARROWEST_LAST = 70
"""The last column takes what is left."""
_Role = Qt.ItemDataRole


class Line(NamedTuple):
    cells: Sequence[str]
    colour: str = ""  # a meaning of the theme; empty for that of any text


class _Model(QAbstractTableModel):
    """All columns but the first and the last hold figures."""

    def __init__(self) -> None:
        super().__init__()
        self.headers: Sequence[str] = ()
        self.lines: Sequence[Line] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(section)
        return self.headers[section] if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        line = self.lines[index.row()]
        if role == _Role.DisplayRole:
            return line.cells[index.column()]
        if role == _Role.ToolTipRole:
            return theme.tooltip(line.cells[index.column()])
        if role == _Role.ForegroundRole and line.colour:
            return theme.colour(line.colour)
        return self._alignment(index.column()) if role == _Role.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        figure = 0 < column < len(self.headers) - 1
        side = Qt.AlignmentFlag.AlignHCenter if figure else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class AnswerTable(QTableView):
    picked = Signal()
    """Another row is selected, or none."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.answers = _Model()
        self.setModel(self.answers)
        make_compact(self)
        self.setAccessibleName(name)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.selectionModel().selectionChanged.connect(self.picked)

    @property
    def chosen(self) -> int | None:
        return next((index.row() for index in self.selectionModel().selectedRows()), None)

    def fill(self, headers: Sequence[str], lines: Sequence[Line]) -> None:
        """No row stays selected, and nobody is told so."""
        self.answers.beginResetModel()
        self.answers.headers = headers
        self.answers.lines = lines
        self.answers.endResetModel()
        self.horizontalHeader().setStretchLastSection(False)
        self.setColumnWidth(len(headers) - 1, _NARROWEST_LAST)
        self.horizontalHeader().setStretchLastSection(True)
        for column in range(len(headers) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(_WIDEST, self.columnWidth(column) + 12))
