"""The State tab: the method's own tables at the shown step, and its search tree."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QSplitter, QTableView, QVBoxLayout, QWidget

from travis.core.errors import TravisError
from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.tabs.tree_view import TreeView
from travis.gui.forms import plain_label
from travis.solvers.protocol import Table

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
ROOMY = 560
"""A narrower tab shows one of its parts at a time."""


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
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self.table.rows[index.row()]
        cell = row[index.column()] if index.column() < len(row) else ""
        text = cell if isinstance(cell, str) else pretty(cell)
        return text if role == Qt.ItemDataRole.DisplayRole else theme.tooltip(text)


class TablePane(QWidget):
    """`picked` carries the plan behind a clicked row."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.title = plain_label()
        self.view = QTableView()
        self.rows = _Rows(self)
        self.title.setMinimumWidth(1)
        self.setFocusProxy(self.view)
        self.view.setModel(self.rows)
        self.view.setMinimumHeight(40)
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setAlternatingRowColors(True)
        self.view.setShowGrid(False)
        self.view.setWordWrap(False)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setResizeContentsPrecision(10)
        self.view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.view.setTabKeyNavigation(False)
        self.view.clicked.connect(self._clicked)
        self.view.activated.connect(self._clicked)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.title)
        column.addWidget(self.view)

    def show_table(self, table: Table) -> None:
        if table == (old := self.rows.table):
            return
        hint = " · click a row to see its plan" if table.plans else "" if table.rows else " · empty"
        self.title.setText(table.title + hint)
        self.rows.beginResetModel()
        self.rows.table = table
        self.rows.endResetModel()
        if table.columns != old.columns or not old.rows:
            self.view.resizeColumnsToContents()

    def _clicked(self, index: QModelIndex) -> None:
        if index.row() < len(plans := self.rows.table.plans) and plans[index.row()] is not None:
            self.picked.emit(plans[index.row()])


class StateTab(QWidget):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.note = plain_label()
        self.tree = TreeView()
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("The part of the state to show")
        self.chooser.activated.connect(self._arrange)
        self._parts: list[QWidget] = []
        self.panes: list[TablePane] = []
        self._splitter = QSplitter()
        self._tables = QSplitter()
        self._splitter.addWidget(self.tree)
        self._splitter.addWidget(self._tables)
        self._splitter.setSizes([7000, 3000])
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self.chooser)
        column.addWidget(self._splitter, 1)
        column.addWidget(self.note)
        self._shown: object = None
        self._refresher = Refresher(self, self._refresh)
        driver.changed.connect(self._refresher.request)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()  # at once, so that there is a part to take the focus

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        single = len(self._parts) > 1 and self.width() < ROOMY
        seen = [self._parts[self.chooser.currentIndex()]] if single else self._parts
        self.chooser.setVisible(single)
        for part in (self.tree, *self.panes):
            part.setVisible(part in seen)
        self._tables.setVisible(any(pane in seen for pane in self.panes))
        self._tables.setOrientation(
            Qt.Orientation.Vertical if self.tree in seen else Qt.Orientation.Horizontal
        )
        self._splitter.setVisible(bool(seen))
        self.setFocusProxy(self.chooser if single else next(iter(seen), self.tree))

    def _list_parts(self, titles: list[str]) -> None:
        if titles != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            chosen = self.chooser.currentText()
            self.chooser.clear()
            self.chooser.addItems(titles)
            self.chooser.setCurrentText(chosen)

    def _refresh(self) -> None:
        run = self.driver.playhead.run
        step = self.driver.step
        if step is not None and step is self._shown:
            return
        self._shown = step
        tables = step.state if step else ()
        while len(self.panes) < len(tables):
            self.panes.append(pane := TablePane())
            pane.picked.connect(self._show_plan)
            self._tables.addWidget(pane)
        for pane, table in zip(self.panes, tables, strict=False):
            pane.show_table(table)
        branching = bool(run and step and run.trace.tree.size)
        self._parts = [*self.panes[: len(tables)]]
        titles = [table.title for table in tables]
        if branching:
            self._parts.insert(0, self.tree)
            titles.insert(0, "Search tree")
        self._list_parts(titles)
        self._arrange()
        note = ""
        if run is None or step is None:
            note = (
                "Step through a solver to see its own state here: its tabu list, say, or its search"
                " tree."
            )
        elif branching:
            self.tree.show_step(run.trace.tree, step)
            if run.trace.tree.full:
                note = "The tree is full: of later nodes it shows only this step's."
            elif step.iteration > run.trace.index((step.iteration, 0)) + 1:
                note = (
                    "The tree holds the nodes of the recorded steps. Stepping back recovers more."
                )
        elif not tables:
            note = f"{run.trace.request.solver} shows no state of its own at this step."
        self.note.setText(note)
        self.note.setVisible(bool(note))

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
        document.show_step(
            replace(step, current=plan, inserted=(), removed=(), moved=()), run.task.instance
        )
