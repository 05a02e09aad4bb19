"""The import dialog's grid: a table's first rows, under a box per column for its meaning."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from travis.formats.tables.headers import ROLES
from travis.formats.tables.layout import Layout
from travis.gui import theme

MOST_ROWS = 100
MOST_COLUMNS = 60
MOST_ENTRIES = 30
_SHOWN_SIGNS = 16
_ARROW = 20
_PADDING = 14


class ImportGrid(QTableWidget):
    """`assigned` gives a column and its new role, which is empty for none.

    `picked` gives a row of data.
    """

    assigned = Signal(int, str)
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: list[QComboBox] = []
        self.setAccessibleName("The table's first rows")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.cellDoubleClicked.connect(self._double_clicked)

    def show_layout(
        self,
        layout: Layout,
        plant: int | None = None,
        titles: Mapping[str, str] = ROLES,
        no_role: str = "(ignored)",
    ) -> None:
        """`titles` are those of the roles on offer."""
        width = min(len(layout.header), MOST_COLUMNS)
        rows = layout.rows[:MOST_ROWS]
        self.setRowCount(len(rows) + 1)
        self.setColumnCount(width)
        self.setHorizontalHeaderLabels(
            [layout.header[k][:60] or f"column {k + 1}" for k in range(width)]
        )
        self.setVerticalHeaderLabels(
            ["holds", *("plant" if k == plant else str(k + 1) for k in range(len(rows)))]
        )
        del self.boxes[width:]
        self.boxes += [self._box(column) for column in range(len(self.boxes), width)]
        roles = {column: role for role, column in layout.mapping.items()}
        bold = QFont(self.font())
        bold.setBold(True)
        for column, box in enumerate(self.boxes):
            _fill(box, {"": no_role, **titles})
            box.setCurrentIndex(max(box.findData(roles.get(column, "")), 0))
            for index, row in enumerate(rows):
                item = QTableWidgetItem(str(row.at(column)[:200]))
                if column not in roles:
                    item.setForeground(theme.colour("muted"))
                if index == plant:
                    item.setFont(bold)
                self.setItem(index + 1, column, item)
            length = _SHOWN_SIGNS if column in roles else _SHOWN_SIGNS // 2
            texts = (layout.header[column][:20], *(row.at(column)[:length] for row in rows[:8]))
            size = self.fontMetrics().horizontalAdvance
            widest = max(size(box.currentText()) + _ARROW, *map(size, texts))
            self.setColumnWidth(column, widest + _PADDING)

    def _box(self, column: int) -> QComboBox:
        box = QComboBox()
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.setAccessibleName(f"What column {column + 1} holds")
        box.activated.connect(lambda: self.assigned.emit(column, box.currentData()))
        self.setCellWidget(0, column, box)
        return box

    def _double_clicked(self, row: int, _: int) -> None:
        if row:
            self.picked.emit(row - 1)


def _fill(box: QComboBox, titles: Mapping[str, str]) -> None:
    """A box that has these entries is left alone: its list may be open."""
    if [(box.itemData(k), box.itemText(k)) for k in range(box.count())] == list(titles.items()):
        return
    box.clear()
    for role, title in titles.items():
        box.addItem(title, role)
    box.setMaxVisibleItems(min(box.count(), MOST_ENTRIES))
    box.setEnabled(box.count() > 1)
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
