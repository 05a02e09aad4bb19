"""The model of an adapter's table of records, such as the vehicles."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QPalette

from travis.gui import theme
from travis.gui.adapters.records import RecordTable
from travis.gui.panels.cells import Index

Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class RecordModel(QAbstractTableModel):
    """Column 0 holds the record's number, and the table's own columns follow."""

    def __init__(self, table: RecordTable) -> None:
        super().__init__()
        self.table = table

    def show(self, table: RecordTable) -> None:
        """The selection and an open entry stay, unless rows or columns come or go."""
        if (table.size, len(table.columns)) != (self.table.size, len(self.table.columns)):
            self.beginResetModel()
            self.table = table
            self.endResetModel()
            return
        self.table = table
        last = len(table.columns)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last)
        if table.size:
            self.dataChanged.emit(self.index(0, 0), self.index(table.size - 1, last))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.table.size

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FIXED | Qt.ItemFlag.ItemIsEditable if index.column() > 0 else _FIXED

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number = index.row() + 1
        column = self.table.columns[index.column() - 1] if index.column() else None
        if role == Role.TextAlignmentRole:
            return None if column and column.is_text else _RIGHT
        if column is None:
            return str(number) if role == Role.DisplayRole else None
        if role == Role.EditRole:
            return column.cell(number).text
        if role == Role.DisplayRole:
            cell = column.cell(number)
            return cell.text or cell.inherited
        if role == Role.ForegroundRole and not column.cell(number).text:
            return QGuiApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section > len(self.table.columns):
            return None
        if not section:
            return "#" if role == Role.DisplayRole else None
        column = self.table.columns[section - 1]
        if role == Role.ToolTipRole:
            return theme.tooltip(column.help)
        return column.title if role == Role.DisplayRole else None
