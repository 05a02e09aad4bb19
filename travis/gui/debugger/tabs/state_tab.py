"""The State pane: the method's own tables at the shown step."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QTableView, QVBoxLayout, QWidget

from travis.core.errors import TravisError
from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.forms import plain_label
from travis.solvers.protocol import Table
from travis.solvers.trace.moves import unmarked

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TEXT_ROLES = {Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value}
"""As numbers, since Qt asks for seven roles of every cell that it paints."""
_PADDING = 12
_MEASURED = 200
"""Rows. In a longer table, the others keep to one line."""
_WRAPPED = Qt.TextFlag.TextWordWrap
_WRAPPED_AT_THE_LEFT = Qt.AlignmentFlag(Qt.AlignmentFlag.AlignLeft.value | _WRAPPED.value)


class _Rows(QAbstractTableModel):
    table = Table("", (), ())

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        titled = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.table.columns[section] if titled and section < len(self.table.columns) else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _TEXT_ROLES:
            return None
        text = self.text(index.row(), index.column())
        return text if role == Qt.ItemDataRole.DisplayRole else theme.tooltip(text)

    def text(self, row: int, column: int) -> str:
        cells = self.table.rows[row]
        cell = cells[column] if column < len(cells) else ""
        return cell if isinstance(cell, str) else pretty(cell)


class TablePane(QWidget):
    """A table with all its rows and words in view. `picked` carries the plan of a clicked row."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.title = plain_label()
        self.view = view = QTableView()
        self.rows = _Rows(self)
        self.title.setMinimumWidth(1)
        self.setFocusProxy(view)
        view.setModel(self.rows)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setAlternatingRowColors(True)
        view.setShowGrid(False)
        view.setTextElideMode(Qt.TextElideMode.ElideNone)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().hide()
        view.verticalHeader().setMinimumSectionSize(1)
        view.horizontalHeader().setMinimumSectionSize(1)
        view.horizontalHeader().setDefaultAlignment(_WRAPPED_AT_THE_LEFT)
        view.setTabKeyNavigation(False)
        view.clicked.connect(self._clicked)
        view.activated.connect(self._clicked)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.title)
        column.addWidget(view)

    def show_table(self, table: Table) -> None:
        if table == self.rows.table:
            return
        hint = " · click a row to see its plan" if table.plans else "" if table.rows else " · empty"
        self.title.setText(table.title + hint)
        self.rows.beginResetModel()
        self.rows.table = table
        self.rows.endResetModel()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def _fit(self) -> None:
        """Give each column its width. Where they do not fit, long cells wrap at their spaces."""
        view = self.view
        table = self.rows.table
        metrics = self.fontMetrics()
        room = self.width() - 2 * view.frameWidth()
        columns = [
            [title, *(self.rows.text(row, column) for row in range(len(table.rows[:_MEASURED])))]
            for column, title in enumerate(table.columns)
        ]
        whole = [_widest(metrics, set(texts)) for texts in columns]
        widths = whole
        if sum(whole) > room:
            least = [_widest(metrics, set(" ".join(texts).split())) for texts in columns]
            share = max(0, room - sum(least)) / max(1, sum(whole) - sum(least))
            widths = [
                low + int(share * (high - low)) for low, high in zip(least, whole, strict=True)
            ]
        if widths:
            widths = [*widths[:-1], max(widths[-1], room - sum(widths[:-1]))]
        for column, width in enumerate(widths):
            view.setColumnWidth(column, width)
        narrowed = [k for k, width in enumerate(widths) if width < whole[k]]

        def height(row: int) -> int:
            boxes = (
                metrics.boundingRect(0, 0, widths[k] - _PADDING, 0, _WRAPPED, columns[k][row])
                for k in narrowed
            )
            return max((box.height() for box in boxes), default=metrics.height()) + 4

        view.horizontalHeader().setFixedHeight(height(0) + 4)
        view.verticalHeader().setDefaultSectionSize(metrics.height() + 4)
        for row in range(min(len(table.rows), _MEASURED)):
            view.setRowHeight(row, height(row + 1))
        bar = view.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        rows = view.verticalHeader().length() + view.horizontalHeader().height()
        view.setFixedHeight(rows + bar + 2 * view.frameWidth())

    def _clicked(self, index: QModelIndex) -> None:
        if index.row() < len(plans := self.rows.table.plans) and plans[index.row()] is not None:
            self.picked.emit(plans[index.row()])


def _widest(metrics: QFontMetrics, texts: set[str]) -> int:
    return max(map(metrics.horizontalAdvance, texts), default=0) + _PADDING


class StateTab(QScrollArea):
    """The tables stand one under another, and scroll together."""

    def __init__(self, driver: Driver) -> None:
        super().__init__(widgetResizable=True)
        self.driver = driver
        self.note = plain_label()
        self.when = plain_label("As it will stand at the end of this iteration:")
        self.panes: list[TablePane] = []
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(4, 4, 4, 4)
        self._column.addWidget(self.when)
        self._column.addWidget(self.note, 1000)
        self._column.addStretch(1)
        self.setWidget(page)
        self._refresher = Refresher(self, self._refresh)
        driver.changed.connect(self._refresher.request)

    def _refresh(self) -> None:
        run = self.driver.playhead.run
        step = self.driver.step
        tables = step.state if step else ()
        while len(self.panes) < len(tables):
            self.panes.append(pane := TablePane())
            pane.picked.connect(self._show_plan)
            self._column.insertWidget(len(self.panes), pane)
        for index, pane in enumerate(self.panes):
            pane.setVisible(index < len(tables))
        for pane, table in zip(self.panes, tables, strict=False):
            pane.show_table(table)
        if run is None or step is None:
            self.note.setText("Step through a solver to see its own state here: a tabu list, say.")
        else:
            self.note.setText(f"{run.trace.request.solver} shows no state of its own at this step.")
        self.note.setVisible(not tables)
        whole = self.driver.presenter.whole
        inside = self.driver.playhead.part is not None
        self.when.setVisible(bool(inside and whole and tables and tables == whole.state))

    def _show_plan(self, plan: Any) -> None:
        run = self.driver.playhead.run
        step = self.driver.step
        document = self.driver.document
        if run is None or step is None:
            return
        self.driver.hold()
        try:
            run.trace.problem.check(run.task.instance, run.task.model, plan)
        except TravisError as error:
            document.refused.emit(f"This plan cannot be shown: {error}")
            return
        document.show_step(replace(unmarked(step), current=plan), run.task.instance)
