"""The customer table's model: the adapter's columns over the sites, in the view's order."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from travis.core.numbers import exact
from travis.gui import theme
from travis.gui.adapters.base import Column
from travis.gui.document.document import Document
from travis.gui.panels.cells import Index
from travis.gui.panels.extras import extras_shown

Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_NUMBER = Column(
    "number",
    "#",
    "The customer's number, and its place in any fixed order. 0 is the plant.",
    lambda _, i: i,
    False,
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_TEXT_ROLES = (int(Role.DisplayRole), int(Role.EditRole))
_ALIGNMENT = int(Role.TextAlignmentRole)
_BACKGROUND = int(Role.BackgroundRole)
MOST_REMEMBERED = 2000


class SiteModel(QAbstractTableModel):
    """`sites[row]` is the site in a row. The plant stays on top however the rest is sorted."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.shown = document.shown
        self.columns: Sequence[Column] = ()
        self.sites: list[int] = []
        self.rows: dict[int, int] = {}
        self._sorting = (0, False)
        self._values: dict[tuple[int, int], Any] = {}
        self._hover: int | None = None
        self.refresh()

    def refresh(self) -> bool:
        """Follow the document, repainting only cells that changed.

        Say whether the rows were laid out anew.
        """
        self.shown = shown = self.document.shown
        extras = extras_shown(self.document)
        offered = self.document.adapter.columns(shown.instance)
        if shown.planning:
            offered = [column for column in offered if not column.research]
        columns = (_NUMBER, *(column for column in offered if extras or not column.extra))
        if len(self.sites) != shown.instance.n + 1 or [c[:2] for c in columns] != [
            c[:2] for c in self.columns
        ]:
            self._lay_out(columns)
            return True
        self.columns = columns
        old = self._values
        self._values = {}
        if len(old) > MOST_REMEMBERED:
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(self.sites) - 1, len(columns) - 1)
            )
            return False
        for (row, column), value in old.items():
            if self._value(row, column) != value:
                self.dataChanged.emit(self.index(row, column), self.index(row, column))
        return False

    def hover(self) -> None:
        old = self._hover
        self._hover = self.document.hover
        for site in (old, self._hover):
            if site in self.rows:
                self.dataChanged.emit(
                    self.index(self.rows[site], 0), self.index(self.rows[site], 0)
                )

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (max(column, 0), order == Qt.SortOrder.DescendingOrder)
        self._lay_out(self.columns)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sites)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.columns[index.column()].editable
        return (
            _EDITABLE
            if editable and self._value(index.row(), index.column()) is not None
            else _FIXED
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in _TEXT_ROLES:
            value = self._value(index.row(), index.column())
            if value is None or isinstance(value, str):
                return value
            return self.columns[index.column()].write(exact(value))
        if role == _ALIGNMENT and not isinstance(self._value(index.row(), index.column()), str):
            return _RIGHT
        if role == _BACKGROUND and index.column() == 0 and self.sites[index.row()] == self._hover:
            return theme.colour("accent", alpha=90)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            column = self.columns[section]
            return {
                Role.DisplayRole: column.title,
                Role.ToolTipRole: theme.tooltip(column.help),
            }.get(Role(role))
        return None

    def _value(self, row: int, column: int) -> Any:
        if (row, column) not in self._values:
            self._values[row, column] = self.columns[column].value(self.shown, self.sites[row])
        return self._values[row, column]

    def _lay_out(self, columns: Sequence[Column]) -> None:
        self.beginResetModel()
        self.columns = columns
        self._values = {}
        column, descending = self._sorting if self._sorting[0] < len(columns) else (0, False)
        values = {
            site: columns[column].value(self.shown, site)
            for site in range(1, self.shown.instance.n + 1)
        }
        known = sorted(
            (i for i in values if values[i] is not None),
            key=lambda i: (isinstance(values[i], str), values[i]),  # an empty cell among numbers
            reverse=descending,
        )
        self.sites = [0, *known, *(i for i in values if values[i] is None)]
        self.rows = {site: row for row, site in enumerate(self.sites)}
        self.endResetModel()
