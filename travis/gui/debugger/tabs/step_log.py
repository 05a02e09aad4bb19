"""The Steps pane: the run's recorded steps as a list that can be searched and filtered."""

from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QEvent, QModelIndex, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from travis.core.words import counted
from travis.gui import theme
from travis.gui.background import Refresher, Worker
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.tabs.log_rows import LogRows
from travis.gui.debugger.tabs.steady import Steady
from travis.gui.forms import plain_label
from travis.gui.work import Stopped
from travis.solvers.protocol import Outcome
from travis.solvers.trace.log import Log, Query
from travis.solvers.trace.record import Record

_SELECTION = "touching the selection"
_LINES_OF_A_ROW = 2


class _Found(NamedTuple):
    records: list[Record]
    kinds: set[str]


class StepLog(QWidget):
    """A click goes to a step. While the playhead is inside an iteration, its parts are listed."""

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.search = QLineEdit(placeholderText="Search the steps", clearButtonEnabled=True)
        self.filter = QComboBox()
        self.view = QTableView()
        self.rows = LogRows(self)
        self.note = plain_label(wrap=False)
        self._found: list[Record] = []
        self._searched: object = None
        self._following = False
        self._finder = Worker(self)
        self._refresher = Refresher(self, self._refresh)
        self._lay_out()
        self._finder.produced.connect(self._take)
        self._finder.failed.connect(self.note.setText)
        for signal in (driver.changed, driver.document.changed):
            signal.connect(self._refresher.request)
        self.search.textChanged.connect(lambda: self._refresher.request())
        self.filter.activated.connect(lambda: self._refresher.request())
        self.view.selectionModel().selectionChanged.connect(self._go)
        self.view.doubleClicked.connect(self._enter)

    @property
    def query(self) -> Query:
        chosen = self.filter.currentData()
        selected = self.driver.document.shown.selection - {0}
        words = self.search.text().strip()
        if chosen is None:
            return Query(words)
        if isinstance(chosen, Outcome):
            return Query(words, outcome=chosen)
        return Query(words, kind=chosen) if chosen else Query(words, customers=selected)

    def shutdown(self) -> None:
        self._finder.shutdown()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._size_rows()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self.search.setAccessibleName("Search the steps")
        self.search.setToolTip(
            theme.tooltip("List only the steps with all these words. A number matches only whole.")
        )
        self.filter.setAccessibleName("Which steps to list")
        self.filter.setToolTip(theme.tooltip("Which steps to list."))
        self.filter.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.filter.setMinimumContentsLength(8)
        self.filter.addItem("all steps", None)
        for outcome in Outcome:
            self.filter.addItem(outcome.value, outcome)
        self.filter.addItem(_SELECTION, "")
        self.filter.view().setMinimumWidth(self.filter.view().sizeHintForColumn(0) + 30)
        view = self.view
        view.setAccessibleName("The steps")
        view.setModel(self.rows)
        view.setMinimumHeight(40)
        view.setShowGrid(False)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.verticalHeader().hide()
        view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.horizontalHeader().hide()
        view.horizontalHeader().setStretchLastSection(True)
        self._size_rows()
        self.note.setMinimumWidth(1)
        row = QHBoxLayout()
        row.addWidget(self.search, 3)
        row.addWidget(self.filter, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(view, 1)
        column.addWidget(Steady(self.note, shrinks=True))

    def _size_rows(self) -> None:
        height = _LINES_OF_A_ROW * self.fontMetrics().lineSpacing() + 1
        self.view.verticalHeader().setDefaultSectionSize(height)

    def _refresh(self) -> None:
        playhead = self.driver.playhead
        run = playhead.run
        log = self.driver.log
        query = self.query
        if log is not self.rows.log:
            self._found = []
            self._list_kinds(set())
        records = run.trace.records[:] if run else []
        self._search(log, query, records)
        listed = self._found if query else records
        here = None if playhead.at_result else playhead.record
        self._following = True
        self.rows.show(log, listed, here if playhead.part is not None else None)
        widest = f"{records[-1].iteration:,} ★" if records else ""
        self.view.setColumnWidth(0, self.fontMetrics().horizontalAdvance(widest) + 12)
        self._select(listed, here)
        self._following = False
        self.note.setText(self._extent(query, records))
        self.note.setToolTip(theme.tooltip(self.note.text()))

    def _search(self, log: Log | None, query: Query, records: list[Record]) -> None:
        """Reading every step would slow a search at full speed, so that waits for a pause."""
        subject = (log, query, len(records), records[-1:])
        if log is None or subject == self._searched or self.driver.state.follows_best:
            return
        self._searched = subject

        def find(stopped: Stopped) -> Iterator[_Found]:
            found = _Found([], set())
            for record, line in log:
                if stopped():
                    return
                found.kinds.add(line.kind)
                if query.matches(line):
                    found.records.append(record)
            yield found

        self._finder.stream(find)

    def _take(self, found: _Found) -> None:
        self._found = found.records
        self._list_kinds(found.kinds - {""})
        if self.query:
            self._refresher.request()

    def _list_kinds(self, kinds: set[str]) -> None:
        first = self.filter.findText(_SELECTION) + 1
        chosen = self.filter.currentData()
        if self.filter.currentIndex() >= first:
            kinds = kinds | {chosen}
        if sorted(kinds) != [self.filter.itemData(k) for k in range(first, self.filter.count())]:
            index = self.filter.currentIndex()
            while self.filter.count() > first:
                self.filter.removeItem(first)
            for kind in sorted(kinds):
                self.filter.addItem(kind, kind)
            self.filter.setCurrentIndex(index if index < first else self.filter.findData(chosen))

    def _select(self, listed: list[Record], here: Record | None) -> None:
        at = bisect_left(listed, here.key, key=attrgetter("key")) if here else len(listed)
        if here is None or at == len(listed) or listed[at].key != here.key:
            self.view.selectionModel().clear()
            return
        index = self.rows.index(self.rows.row_of(at, self.driver.playhead.part), 1)
        if not self.view.selectionModel().isRowSelected(index.row()):
            self.view.setCurrentIndex(index)
            self.view.scrollTo(index)

    def _extent(self, query: Query, records: list[Record]) -> str:
        if not records:
            return "Run or step a solver to list its steps."
        if query and self.driver.state.follows_best:
            return "The steps are searched when the run pauses."
        if query and self._finder.busy:
            return "Searching…"
        recorded = counted(len(records), "recorded step")
        if query:
            return f"{len(self._found):,} of {recorded}"
        if (iterations := records[-1].iteration) > len(records):
            return f"{recorded} of {iterations:,} iterations"
        return recorded

    def _go(self) -> None:
        if not self._following and (rows := self.view.selectionModel().selectedRows()):
            self.driver.hold()
            self.driver.playhead.go(*self.rows.place(rows[0].row()))

    def _enter(self, index: QModelIndex) -> None:
        record, part = self.rows.place(index.row())
        if part is None:
            self.driver.playhead.open(record)
