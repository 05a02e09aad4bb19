"""The preview of a customer table or a Solomon file, to correct guesses and fill gaps."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.formats.base import DEFAULTS, ImportOptions, Reading
from travis.formats.perishable.day.side_tables import entries
from travis.formats.preview import Preview, is_for_a_day, preview
from travis.formats.tables import columns
from travis.formats.text.numerals import is_numeric
from travis.formats.text.source import File
from travis.gui.background import Worker
from travis.gui.dialogs import import_offers, import_wording
from travis.gui.dialogs.import_map import ImportMap
from travis.gui.dialogs.import_sheets import ImportSheets
from travis.gui.forms import (
    FieldHelp,
    OptionsForm,
    plain_label,
    resize_within_screen,
    scrolling,
    sentence,
)
from travis.gui.roads import import_page

_FOR_ALL = (
    "service",
    "lifespan",
    "rate",
    "capacity",
    "vehicles",
    "distance_rule",
    "encoding",
    "decimal_mark",
)
_OF_FILE = (
    "problem",
    "encoding",
    "decimal_mark",
    "separator",
    "sheet",
    "dates",
    "times",
    "rates_per",
)
_IN_THE_GRID = ("columns", "sheets", "sheet_columns")
_ELSEWHERE = (*_OF_FILE, *_IN_THE_GRID, *import_page.FIELDS, *import_offers.FIELDS, "format")
_VALUES = [field.name for field in ImportOptions.fields() if field.name not in _ELSEWHERE]
_HINTS_OF_A_DAY = {"lifespan": "shelf life, such as 90 min", "rate": "such as 60/h"}
_HINTS_OF_A_WORKBOOK = {
    "lifespan": "as read, or such as 90 min",
    "rate": "as read, or such as 60/h",
    "capacity": "as read",
    "vehicles": "as read",
}
_HINTS = {
    "plant": "as marked in the table",
    "plant_at": "X Y, or LAT LON",
    "speed": "km/h; for degrees, 50",
    "rpt": "0.06",
}


def ask_import(
    parent: QWidget | None, path: File, options: ImportOptions = DEFAULTS
) -> Reading | None:
    """The file as the user wants it read, starting from these options, or None if they cancel."""
    dialog = ImportDialog(parent, path, options)
    try:
        return dialog.reading if dialog.exec() == QDialog.DialogCode.Accepted else None
    finally:
        dialog.deleteLater()


class ImportDialog(QDialog):
    """Every change reads the file again in the background.

    Open is offered only for the reading on show.
    """

    def __init__(
        self, parent: QWidget | None, path: File, options: ImportOptions = DEFAULTS
    ) -> None:
        super().__init__(parent)
        self.path = path
        self.shown: Preview | None = None
        self.reading: Reading | None = None
        self._chosen: dict[str, int | None] = {}
        self._given = dict(entries(options.columns or ""))  # an earlier day's choices, by role
        self.setWindowTitle(f"Open {Path(path).name}")
        self.sheets = ImportSheets(options)
        self.grid = self.sheets.orders
        self.offers = import_offers.ImportOffers(options)
        self.reset = QPushButton("&Guess again", autoDefault=False)
        self.reset.setToolTip("Forget your choices of sheets and columns")
        self.map = ImportMap()
        self.summary = plain_label("Reading…")
        self.values = OptionsForm(ImportOptions, only=_VALUES)
        self.file = OptionsForm(ImportOptions, only=_OF_FILE)
        self.roads = import_page.ImportRoads()
        self.messages = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.messages.setAccessibleName("What was assumed, or what is wrong")
        self.browse = QPushButton("Choose a &matrix…", autoDefault=False)
        self.tip = plain_label("To pick the plant, click it on the map or double-click its row.")
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel
        )
        self.open_button = self.buttons.button(QDialogButtonBox.StandardButton.Open)
        self.worker = Worker(self)
        self._delay = QTimer(self, singleShot=True, interval=200)
        self.values.set_values({name: getattr(options, name) for name in _VALUES})
        self.file.set_values({name: getattr(options, name) for name in _OF_FILE})
        self.roads.start_from(options)
        self._arrange()
        self._connect()
        resize_within_screen(self, 1120, 680)
        self._read()

    def options(self) -> ImportOptions:
        values = {name: getattr(self.file.options(), name) for name in _OF_FILE}
        header = self.shown.layout.header if self.shown and self.shown.layout else ()
        chosen = {role: columns.name_of(k, header) for role, k in self._chosen.items()}
        spelled = ",".join(f"{role}={name}" for role, name in (self._given | chosen).items())
        if is_for_a_day(self.file.options()):
            values |= self.sheets.values() | self.offers.values()
        options: ImportOptions = replace(self.values.options(), columns=spelled or None, **values)
        return options

    def done(self, result: int) -> None:
        accepted = result == QDialog.DialogCode.Accepted
        if accepted and (self.reading is None or self.roads.takes(self.path, self.reading)):
            return
        self.roads.progress.cancel()
        self._delay.stop()
        self.worker.shutdown(0)
        super().done(result)

    def _arrange(self) -> None:
        tabs = QTabWidget()
        for title, widgets in (
            ("&Values", (self.values, self.browse, self.tip)),
            ("&File", (self.file,)),
        ):
            page = QWidget()
            column = QVBoxLayout(page)
            for widget in widgets:
                column.addWidget(widget)
            column.addStretch()
            column.addWidget(help := FieldHelp())
            help.follow(widgets[0])
            tabs.addTab(scrolling(page), title)
        self.roads.join(tabs)
        tabs.setFixedWidth(max(tabs.sizeHint().width(), 300))
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for view in (self.sheets, self.map, self.messages):
            views.addWidget(view)
        views.setSizes([240, 260, 120])
        self.sheets.hide()
        self.reset.hide()
        body = QHBoxLayout()
        foot = QHBoxLayout()
        layout = QVBoxLayout(self)
        body.addWidget(views, 1)
        body.addWidget(tabs)
        foot.addWidget(self.summary, 1)
        foot.addWidget(self.reset)
        foot.addWidget(self.buttons)
        layout.addLayout(body, 1)
        layout.addWidget(self.offers)
        layout.addLayout(foot)

    def _connect(self) -> None:
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.worker.produced.connect(self._show)
        self.worker.failed.connect(lambda error: self._show(Preview("", None, error)))
        self._delay.timeout.connect(self._read)
        for name, editor in (self.values.editors | self.file.editors).items():
            edited = editor.textEdited if isinstance(editor, QLineEdit) else editor.activated  # type: ignore[attr-defined]
            edited.connect(self._other_columns if name in ("sheet", "separator") else self._edited)
        self.sheets.changed.connect(self._read)
        self.sheets.orders_chosen.connect(self._choose_orders)
        self.offers.changed.connect(self._read)
        self.reset.clicked.connect(self._guess_again)
        self.grid.assigned.connect(self._assign)
        self.grid.picked.connect(self._pick_plant)
        self.map.picked.connect(self._pick_plant)
        self.map.swapped.connect(self._swap)
        self.browse.clicked.connect(self._choose_matrix)
        self.roads.ready.connect(self._open_by_road)

    def _open_by_road(self, reading: Reading) -> None:
        self.reading = reading
        self.accept()

    def _withdraw(self) -> None:
        self.reading = None
        self.roads.follow(None)
        self.open_button.setEnabled(False)
        self.worker.cancel()

    def _edited(self) -> None:
        self._withdraw()
        self._delay.start()

    def _other_columns(self) -> None:
        self._chosen = {}
        self._given = {}
        self._edited()

    def _choose_orders(self, sheet: str) -> None:
        self.file.set_values({"sheet": sheet})
        self._other_columns()

    def _guess_again(self) -> None:
        self.sheets.forget()
        self.file.set_values({"sheet": None})
        self.values.set_values({"plant": None})
        self._other_columns()

    def _read(self) -> None:
        self._withdraw()
        try:
            path = self.path
            options = self.options()
        except InputError as error:
            self.summary.setText(f"⚠ {sentence(str(error))}")
            return
        self.summary.setText("Reading…")
        self.worker.call(lambda: preview(path, options))

    def _show(self, shown: Preview) -> None:
        if self.offers.takes_as_day(shown):
            self._read()
            return
        self.shown = shown
        self.reading = shown.reading
        self.roads.follow(shown.reading)
        self.open_button.setEnabled(shown.reading is not None)
        self.open_button.setText("&Open and plan" if shown.is_day else "&Open")
        self.sheets.show_preview(shown)
        self.offers.show_preview(shown)
        is_corrected = self._chosen or self._given or any(self.sheets.values().values())
        self.reset.setVisible(bool(is_corrected or self.file.options().sheet))
        self.map.show_preview(shown)
        self._offer_fields(solomon=shown.format == "solomon")
        self.summary.setText(import_wording.summary(shown))
        self.messages.setPlainText("\n".join(import_wording.messages(shown)))

    def _offer_fields(self, solomon: bool) -> None:
        for form in (self.values, self.file):
            for name, editor in form.editors.items():
                wanted = name in _FOR_ALL or (name == "rpt") == solomon
                form.layout().setRowVisible(editor, wanted)  # type: ignore[union-attr]
        is_whole = bool(self.shown and self.shown.survey and self.shown.survey.is_whole)
        self.file.layout().setRowVisible(self.file.editors["rates_per"], is_whole)  # type: ignore[union-attr]
        hints = _HINTS | (_HINTS_OF_A_DAY if self.shown and self.shown.is_day else {})
        hints |= _HINTS_OF_A_WORKBOOK if is_whole else {}
        for name, editor in self.values.editors.items():
            if isinstance(editor, QLineEdit):
                editor.setPlaceholderText(hints.get(name, ""))
        for widget in (self.tip, self.browse):
            widget.setVisible(not solomon)

    def _mapping(self) -> columns.Mapping:
        return self.shown.layout.mapping if self.shown and self.shown.layout else {}

    def _assign(self, column: int, role: str) -> None:
        for held in [other for other, k in (self._mapping() | self._chosen).items() if k == column]:
            self._chosen[held] = None
        if role:
            self._chosen[role] = column
        self._read()

    def _swap(self) -> None:
        mapping = self._mapping()
        for one, other in (("latitude", "longitude"), ("latlong", "longlat")):
            if one in mapping or other in mapping:
                self._chosen |= {one: mapping.get(other), other: mapping.get(one)}
        self._read()

    def _pick_plant(self, row: int) -> None:
        """By its name if that is its own: tomorrow it may be in another row."""
        layout = self.shown.layout if self.shown else None
        names = [name.casefold() for name in layout.cells("name")] if layout else []
        name = str(layout.cells("name")[row]) if layout else ""
        is_own = name and names.count(name.casefold()) == 1 and not is_numeric(name)
        is_own = is_own and name.isprintable() and name.lower() != "none"
        self.values.set_values({"plant": name if is_own else f"row {row + 1}", "plant_at": None})
        self._read()

    def _choose_matrix(self) -> None:
        kinds = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
        if name := QFileDialog.getOpenFileName(
            self, "Travel times", str(Path(self.path).parent), kinds
        )[0]:
            self.values.set_values({"matrix": name})
            self._read()
