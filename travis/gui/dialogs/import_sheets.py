"""The import dialog's sheets: a tab for each, with what it holds and what its columns hold."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from travis.formats.base import ImportOptions
from travis.formats.perishable.day.side_tables import KINDS, SideTable, entries
from travis.formats.preview import Preview
from travis.formats.tables import columns
from travis.gui.dialogs.import_grid import ImportGrid
from travis.gui.forms import plain_label

_ORDERS = "orders"
_NONE = "none"
_AS_TEXT = "(text)"
_LONGEST_TITLE = 40


class ImportSheets(QWidget):
    """The first tab has the orders, whose grid the dialog follows. Corrections to the others are
    kept here, by titles and headers, so that they fit the next day's workbook too.

    `orders_chosen` gives the title of a sheet that is to be read as the orders.
    """

    changed = Signal()
    orders_chosen = Signal(str)

    def __init__(self, options: ImportOptions) -> None:
        super().__init__()
        self._kinds = dict(entries(options.sheets or ""))
        self._columns = dict(entries(options.sheet_columns or ""))
        self._tables: tuple[SideTable, ...] = ()
        self.tabs = QTabBar()
        self.kind = QComboBox()
        self.orders = ImportGrid()
        self.other = ImportGrid()
        self._head = QWidget()
        self._grids = QStackedWidget()
        self.tabs.setAccessibleName("The workbook's sheets")
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.kind.setAccessibleName("What this sheet holds")
        for kind, title in {_ORDERS: "Orders", **KINDS, "": "(not read)"}.items():
            self.kind.addItem(title, kind)
        self._arrange()
        self.tabs.currentChanged.connect(self._show_tab)
        self.kind.activated.connect(self._choose_kind)
        self.other.assigned.connect(self._assign)

    def values(self) -> dict[str, str | None]:
        """The import options that the corrections come to."""
        return {"sheets": _spelled(self._kinds), "sheet_columns": _spelled(self._columns)}

    def forget(self) -> None:
        self._kinds = {}
        self._columns = {}

    def show_preview(self, shown: Preview) -> None:
        self.setVisible(shown.layout is not None)
        if shown.layout is None:
            return
        plant = shown.plant.row if shown.plant else None
        if shown.survey:
            self.orders.show_layout(shown.layout, plant, no_role=_AS_TEXT)
        else:
            self.orders.show_layout(shown.layout, plant)
        current = self._table.title if self._table else None
        self._tables = shown.survey.tables if shown.survey else ()
        titles = [table.title for table in self._tables]
        self._label_tabs([(shown.sheet, _ORDERS), *((t.title, t.kind) for t in self._tables)])
        self._head.setVisible(bool(self._tables))
        self.tabs.setCurrentIndex(titles.index(current) + 1 if current in titles else 0)
        self._show_tab()

    @property
    def _table(self) -> SideTable | None:
        index = self.tabs.currentIndex() - 1
        return self._tables[index] if 0 <= index < len(self._tables) else None

    def _arrange(self) -> None:
        row = QHBoxLayout(self._head)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.tabs, 1)
        row.addWidget(plain_label("This sheet holds", wrap=False))
        row.addWidget(self.kind)
        self._grids.addWidget(self.orders)
        self._grids.addWidget(self.other)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self._head)
        column.addWidget(self._grids, 1)

    def _label_tabs(self, sheets: list[tuple[str, str]]) -> None:
        while self.tabs.count() > len(sheets):
            self.tabs.removeTab(self.tabs.count() - 1)
        while self.tabs.count() < len(sheets):
            self.tabs.addTab("")
        for index, (title, kind) in enumerate(sheets):
            text = title[:_LONGEST_TITLE].replace("&", "&&")
            is_plain = kind == title.casefold()
            self.tabs.setTabText(index, text if is_plain else f"{text} ({kind or 'not read'})")

    def _show_tab(self) -> None:
        table = self._table
        self._grids.setCurrentWidget(self.other if table else self.orders)
        self.kind.setCurrentIndex(self.kind.findData(table.kind if table else _ORDERS))
        self.kind.setEnabled(table is not None)
        if table:
            is_kept = table.kind in ("vehicles", "plant", "customers")
            no_role = _AS_TEXT if is_kept else "(ignored)"
            self.other.show_layout(table.layout, None, table.roles, no_role)

    def _choose_kind(self) -> None:
        kind = self.kind.currentData()
        if (table := self._table) is None or kind == table.kind:
            return
        self._kinds = {each: title for each, title in self._kinds.items() if title != table.title}
        of_others = (
            key for key in self._columns if key.partition(".")[0] not in (kind, table.kind)
        )
        self._columns = {key: self._columns[key] for key in of_others}
        if kind == _ORDERS:
            self.orders_chosen.emit(table.source.sheet)
            return
        if table.kind:
            self._kinds[table.kind] = _NONE
        if kind:
            self._kinds[kind] = table.title
        self.changed.emit()

    def _assign(self, column: int, role: str) -> None:
        if (table := self._table) is None:
            return
        name = columns.name_of(column, table.layout.header)
        held = [f"{table.kind}.{each}" for each, k in table.layout.mapping.items() if k == column]
        held += [key for key, text in self._columns.items() if text == name]
        self._columns |= {key: _NONE for key in held if key.startswith(f"{table.kind}.")}
        if role:
            self._columns[f"{table.kind}.{role}"] = name
        self.changed.emit()


def _spelled(pairs: dict[str, str]) -> str | None:
    return ",".join(f"{key}={value}" for key, value in pairs.items()) or None
