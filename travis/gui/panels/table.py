"""The customer table. An entry goes into that column of every selected row."""

from itertools import groupby
from typing import Any

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QTableView,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import TravisError
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel
from travis.gui.panels.cells import Entry, Index, commit_entry, make_compact
from travis.gui.panels.table_model import SiteModel

Flag = QItemSelectionModel.SelectionFlag
_LETTERS = 14
_LETTERS_FOR_A_PLANNER = 32
"""A column begins wide enough for this many. A planner's table has a wider pane."""


class _View(QTableView):
    def keyboardSearch(self, search: str) -> None:
        """Only among the numbers.

        Elsewhere a key would jump to another customer, and the next would edit that one.
        """
        if self.currentIndex().column() == 0:
            super().keyboardSearch(search)

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> Any:
        """Keep the selected rows while moving among their cells, to edit them together."""
        plain = event is not None and not getattr(event, "modifiers", lambda: True)()
        sideways = isinstance(event, QKeyEvent) and index.row() == self.currentIndex().row()
        if plain and (sideways or not isinstance(event, QKeyEvent)) and index.column() > 0:
            inside = self.selectionModel().isSelected(index)
            if inside and event is not None and event.type() != QEvent.Type.MouseMove:
                return Flag.NoUpdate
        return super().selectionCommand(index, event)  # type: ignore[arg-type]


class SiteTable(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.model = SiteModel(document)
        self.view = _View()
        self.error = ErrorLabel()
        self._following = False
        view = self.view
        view.setModel(self.model)
        view.setAccessibleName("Customers")
        view.setItemDelegate(Entry(self, lambda row: self.model.sites[row], self.enter, self.error))
        make_compact(view)
        header = view.horizontalHeader()
        header.setStretchLastSection(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        view.setSortingEnabled(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(view, 1)
        layout.addWidget(self.error)
        self._refresher = Refresher(self, self._refresh)
        document.changed.connect(lambda: document.request_text(self._refresher))
        document.hovered.connect(self.model.hover)
        document.replaced.connect(self._start_over)
        view.selectionModel().selectionChanged.connect(self._picked)
        self.model.modelReset.connect(self._follow_selection)
        self._size_columns()

    def order(self) -> list[int]:
        """The customers as the view lists them."""
        self._refresher.flush()
        return self.model.sites[1:]

    def unsort(self) -> None:
        self.view.sortByColumn(0, Qt.SortOrder.AscendingOrder)

    def enter(self, site: int, column: int, text: str) -> bool:
        document = self.document
        shown = self.document.shown
        target = self.model.columns[column]
        sites = shown.selection if site in shown.selection else {site}
        cells = {(i, target.name): text for i in sites if target.value(shown, i) is not None}
        try:
            document.apply(
                f"Edit {target.title.lower()}", document.adapter.set_cells(shown.state, cells)
            )
        except TravisError as error:
            self.error.say(str(error))
            return False
        self.error.say()
        return True

    def commit(self) -> bool:
        """Take an entry that is still being typed. False if it is refused."""
        return commit_entry(self.view)

    def _refresh(self) -> None:
        before = self.model.columns
        if self.model.refresh():
            if [each.name for each in self.model.columns] != [each.name for each in before]:
                self._place_names()
            self._size_columns()
        self._follow_selection()

    def _start_over(self) -> None:
        self.view.reset()
        self.error.say()
        self.model.refresh()
        self.unsort()
        self._place_names()
        self._size_columns()

    def _place_names(self) -> None:
        """Where the customers have names, these stand beside the numbers."""
        header = self.view.horizontalHeader()
        shown = self.document.shown
        for index in range(header.count()):
            header.moveSection(header.visualIndex(index), index)
        for index, column in enumerate(self.model.columns):
            if column.name == "name" and any(
                column.value(shown, site) for site in self.model.sites[1:]
            ):
                header.moveSection(index, 1)

    def _size_columns(self) -> None:
        """From a few rows only: asking every cell would take long."""
        model = self.model
        metrics = self.fontMetrics()
        rows = {*range(min(8, len(model.sites))), len(model.sites) - 1}
        letters = _LETTERS_FOR_A_PLANNER if model.shown.planning else _LETTERS
        self.view.horizontalHeader().setStretchLastSection(not model.shown.planning)
        for index, column in enumerate(model.columns):
            texts = [
                column.title,
                "000",
                column.room_for(model.shown)[:letters],
                *((model.data(model.index(row, index)) or "")[:letters] for row in rows),
            ]
            self.view.setColumnWidth(index, max(map(metrics.horizontalAdvance, texts)) + 11)

    def _selected(self) -> set[int]:
        parts = self.view.selectionModel().selection()
        spans = (range(parts.at(k).top(), parts.at(k).bottom() + 1) for k in range(parts.count()))
        return {self.model.sites[row] for span in spans for row in span}

    def _picked(self) -> None:
        if not self._following:
            self.document.select(
                site for site in self._selected() if site <= self.document.state.instance.n
            )

    def _follow_selection(self) -> None:
        model = self.model
        view = self.view
        if self._selected() == self.document.selection:
            return
        rows = sorted(model.rows[i] for i in self.document.selection if i in model.rows)
        wanted = QItemSelection()
        for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
            span = [row for _, row in run]
            wanted.select(model.index(span[0], 0), model.index(span[-1], len(model.columns) - 1))
        self._following = True
        view.selectionModel().select(wanted, Flag.ClearAndSelect)
        if rows:
            current = model.index(rows[0], max(1, view.currentIndex().column()))
            view.selectionModel().setCurrentIndex(current, Flag.NoUpdate)
        self._following = False
