"""The preview of a customer table or a Solomon file, to correct guesses and fill gaps."""

import re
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
from travis.core.notices import is_warning, reworded
from travis.core.words import counted
from travis.formats.base import ImportOptions, Reading
from travis.formats.preview import Preview, preview
from travis.formats.tables import columns
from travis.formats.text.source import File
from travis.gui.background import Worker
from travis.gui.dialogs.import_grid import ImportGrid
from travis.gui.dialogs.import_map import ImportMap
from travis.gui.forms import FieldHelp, OptionsForm, plain_label, resize_within_screen, sentence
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
_OF_FILE = ("problem", "encoding", "decimal_mark", "separator", "sheet", "dates", "times")
_FIELDS = {field.name: field for field in ImportOptions.fields()}
_ELSEWHERE = (*_OF_FILE, *import_page.FIELDS, "format", "columns")
_VALUES = [name for name in _FIELDS if name not in _ELSEWHERE]
_HINTS = {
    "plant": "as marked in the table",
    "plant_at": "X Y, or LAT LON",
    "speed": "km/h",
    "rpt": "0.06",
}


def ask_import(parent: QWidget | None, path: File) -> Reading | None:
    """The file as the user wants it read, or None if they cancel."""
    dialog = ImportDialog(parent, path)
    try:
        return dialog.reading if dialog.exec() == QDialog.DialogCode.Accepted else None
    finally:
        dialog.deleteLater()


def in_words(message: str) -> str:
    """A reader's message with this dialog's fields in place of the command line's flags."""
    message = re.sub(r" \((?:--[a-z-]+(?:, )?)+\)", "", message)
    message = re.sub(
        r"--columns ([^\s;]+?)(?=,? |;|$)",
        r"the boxes above the columns (\1)",
        message,
        flags=re.MULTILINE,
    )

    def label(match: re.Match[str]) -> str:
        field = _FIELDS.get(match[1].replace("-", "_"))
        return f"“{field.label}”" if field else match[0]

    return re.sub(r"(?<![\w'-])--([a-z-]+)", label, message.replace("=COLUMN", ""))


class ImportDialog(QDialog):
    """Every change reads the file again in the background.

    Open is offered only for the reading on show.
    """

    def __init__(self, parent: QWidget | None, path: File) -> None:
        super().__init__(parent)
        self.path = path
        self.shown: Preview | None = None
        self.reading: Reading | None = None
        self._chosen: dict[str, int | None] = {}
        self.setWindowTitle(f"Open {Path(path).name}")
        self.grid = ImportGrid()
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
        self._arrange()
        self._connect()
        resize_within_screen(self, 1120, 680)
        self._read()

    def options(self) -> ImportOptions:
        values = {name: getattr(self.file.options(), name) for name in _OF_FILE}
        options: ImportOptions = replace(
            self.values.options(), columns=columns.spell(self._chosen) or None, **values
        )
        return options

    def done(self, result: int) -> None:
        accepted = result == QDialog.DialogCode.Accepted
        if accepted and (self.reading is None or self.roads.takes(self.reading)):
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
            tabs.addTab(page, title)
        self.roads.join(tabs)
        tabs.setFixedWidth(max(tabs.sizeHint().width(), 300))
        for name, editor in self.values.editors.items():
            if isinstance(editor, QLineEdit):
                editor.setPlaceholderText(_HINTS.get(name, ""))
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for view in (self.grid, self.map, self.messages):
            views.addWidget(view)
        views.setSizes([200, 300, 120])
        self.grid.hide()
        body = QHBoxLayout()
        foot = QHBoxLayout()
        layout = QVBoxLayout(self)
        body.addWidget(views, 1)
        body.addWidget(tabs)
        foot.addWidget(self.summary, 1)
        foot.addWidget(self.buttons)
        layout.addLayout(body, 1)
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
        self._edited()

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
        self.shown = shown
        self.reading = shown.reading
        self.roads.follow(shown.reading)
        self.open_button.setEnabled(shown.reading is not None)
        self.grid.setVisible(shown.layout is not None)
        if shown.layout is not None:
            self.grid.show_layout(shown.layout, None if shown.plant is None else shown.plant.row)
        self.map.show_preview(shown)
        self._offer_fields(solomon=shown.format == "solomon")
        if shown.reading is None:
            self.summary.setText("⚠ The file cannot be opened like this. The cause is above.")
            lines = [f"⚠ {sentence(in_words(line.strip()))}" for line in shown.error.split("\n")]
        else:
            count = shown.reading.instance.n
            summary = f"A plant and {counted(count, 'customer')}."
            notices = [reworded(notice, in_words(notice)) for notice in shown.reading.notices]
            lines = [sentence(notice) for notice in notices if is_warning(notice)]
            if lines:
                summary = f"⚠ {summary} Read the warnings above before you open it."
            self.summary.setText(summary)
            lines += [f"• {sentence(notice)}" for notice in notices if not is_warning(notice)]
        self.messages.setPlainText("\n".join(lines))

    def _offer_fields(self, solomon: bool) -> None:
        for form in (self.values, self.file):
            for name, editor in form.editors.items():
                wanted = name in _FOR_ALL or (name == "rpt") == solomon
                form.layout().setRowVisible(editor, wanted)  # type: ignore[union-attr]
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
        self.values.set_values({"plant": f"row {row + 1}", "plant_at": None})
        self._read()

    def _choose_matrix(self) -> None:
        kinds = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
        if name := QFileDialog.getOpenFileName(
            self, "Travel times", str(Path(self.path).parent), kinds
        )[0]:
            self.values.set_values({"matrix": name})
            self._read()
