"""The tables that an instance has beside its customers, one above another."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QItemSelectionModel, Qt
from PySide6.QtGui import QFont, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QTableView, QToolButton, QVBoxLayout, QWidget

from travis.core.errors import TravisError
from travis.gui import theme
from travis.gui.adapters.records import RecordTable
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.panels.cells import Entry, commit_entry, make_compact
from travis.gui.panels.record_model import RecordModel

MOST_ROWS = 8
"""A longer table scrolls by itself, so that the next one stays within reach."""
_WIDEST = 220
_ROOM_FOR_TEXT = "Sandwiches 1"
_ROOM_FOR_A_NUMBER = "000000"
_TYPING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier
_REMOVING = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)


class _View(QTableView):
    """Bare letters and Delete are the window's shortcuts for customers; here they are its own."""

    def __init__(self, remove: Callable[[], None]) -> None:
        super().__init__()
        self._remove = remove

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_typed = bool(event.text().strip()) and event.text().isprintable()
            if (is_typed or event.key() in _REMOVING) and not event.modifiers() & ~_TYPING:
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _REMOVING:
            self._remove()
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """A key would jump to another record, and the next would edit that one."""


class RecordList(QWidget):
    """One table, under its title and buttons. An entry goes into every selected row."""

    def __init__(self, document: Document, table: RecordTable, flush: Callable[[], None]) -> None:
        super().__init__()
        self.document = document
        self.model = RecordModel(table)
        self.view = _View(self._remove)
        self.error = ErrorLabel()
        self._flush = flush
        self.view.setModel(self.model)
        self.view.setAccessibleName(table.title)
        self.view.setItemDelegate(Entry(self, lambda row: row + 1, self._enter, self.error))
        make_compact(self.view)
        self.view.horizontalHeader().setResizeContentsPrecision(MOST_ROWS)
        self.view.horizontalHeader().setMaximumSectionSize(_WIDEST)
        self.view.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        self.add = _button("Add", f"Add a {table.noun}", self._add)
        self.remove = _button("Remove", f"Remove the selected {table.noun}s", self._remove)
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        title = plain_label(table.title, wrap=False)
        bold = QFont()
        bold.setBold(True)
        title.setFont(bold)
        head = QHBoxLayout()
        for widget in (title, self.add, self.remove):
            head.addWidget(widget)
        head.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(head)
        layout.addWidget(self.view)
        layout.addWidget(self.error)

    def show_table(self, table: RecordTable) -> None:
        self.model.show(table)
        self.view.setHidden(not table.size)
        self.view.resizeColumnsToContents()
        for index, column in enumerate(table.columns, 1):
            least = _ROOM_FOR_TEXT if column.is_text else _ROOM_FOR_A_NUMBER
            width = self.fontMetrics().horizontalAdvance(least)
            self.view.setColumnWidth(index, max(self.view.columnWidth(index), width))
        self._fit_height()
        self._follow_selection()

    def _fit_height(self) -> None:
        view = self.view
        rows = min(self.model.table.size, MOST_ROWS) * view.verticalHeader().defaultSectionSize()
        bar = view.horizontalScrollBar()
        around = view.horizontalHeader().sizeHint().height() + 2 * view.frameWidth()
        view.setFixedHeight(rows + around + (bar.sizeHint().height() if bar.maximum() else 0))

    def _follow_selection(self) -> None:
        self.remove.setEnabled(self.view.selectionModel().hasSelection())

    def _selected(self) -> list[int]:
        return sorted(index.row() + 1 for index in self.view.selectionModel().selectedRows())

    def _enter(self, number: int, index: int, text: str) -> bool:
        table = self.model.table
        column = table.columns[index - 1]
        numbers = self._selected() if number in self._selected() else [number]

        def edit(state: State) -> State:
            for each in numbers:
                state = column.change(state, each, text)
            return state

        return self._apply(f"Edit a {table.noun}", edit)

    def _add(self) -> None:
        if commit_entry(self.view) and self._apply(
            f"Add a {self.model.table.noun}", self.model.table.add
        ):
            self._flush()
            name = self.model.index(self.model.table.size - 1, 1)
            flags = QItemSelectionModel.SelectionFlag
            self.view.selectionModel().setCurrentIndex(name, flags.ClearAndSelect | flags.Rows)
            self.view.setFocus()

    def _remove(self) -> None:
        table = self.model.table
        if numbers := frozenset(self._selected()):
            self._apply(f"Remove a {table.noun}", lambda state: table.remove(state, numbers))
            self._flush()

    def _apply(self, label: str, edit: Callable[[State], State]) -> bool:
        try:
            self.document.apply(label, edit(self.document.shown.state))
        except TravisError as error:
            self.error.say(str(error))
            return False
        self.error.say()
        return True


class RecordsPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.lists: dict[str, RecordList] = {}
        self._instance: object = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(6, 4, 6, 4)
        self._column.addStretch()
        self._refresher = Refresher(self, self._refresh)
        document.changed.connect(self._follow)
        document.replaced.connect(self._start_over)

    def commit(self) -> bool:
        """Take an entry that is still being typed. False if it is refused."""
        return all(commit_entry(each.view) for each in self.lists.values())

    def _follow(self) -> None:
        if not self.document.dragging:
            self._refresher.request()

    def _start_over(self) -> None:
        for each in self.lists.values():
            each.view.reset()
            each.error.say()

    def _refresh(self) -> None:
        state = self.document.state
        extras = self.document.adapter.extras
        if state.instance is self._instance or extras is None:
            return
        self._instance = state.instance
        for table in extras.tables(state):
            if table.title not in self.lists:
                self.lists[table.title] = RecordList(self.document, table, self._refresher.flush)
                self._column.insertWidget(len(self.lists) - 1, self.lists[table.title])
            self.lists[table.title].show_table(table)


def _button(text: str, help: str, run: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setAccessibleName(help)
    button.setToolTip(theme.tooltip(help))
    button.clicked.connect(lambda: run())
    return button
