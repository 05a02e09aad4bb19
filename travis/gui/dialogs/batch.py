"""Write every combination of a grid of generator parameters into a folder."""

import os
import re
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.formats import catalogue as formats
from travis.generator.batch import MOST_INSTANCES, recipes
from travis.generator.catalogue import generate, options_type
from travis.gui.background import Worker
from travis.gui.dialogs.live import described
from travis.gui.forms import ErrorLabel, plain_label, resize_within_screen
from travis.gui.work import Stopped

_BETWEEN_VALUES = re.compile(r",?\s+|;|,$")
"""A comma between two digits is a decimal comma."""


class FileCount(NamedTuple):
    written: int
    kept: int
    total: int


def write_batch(
    problem: str, grid: dict[str, Any], count: int, folder: Path, stopped: Stopped
) -> Iterator[FileCount]:
    """A file that is already there is kept: the user may have edited it."""
    batch = recipes(problem, grid, count)
    written = 0
    kept = 0
    ending = formats.FORMATS[formats.OWN[problem]].endings[0]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        present = {path.name for path in folder.iterdir()}
    except OSError as error:
        raise InputError(f"the folder {folder} cannot be used: {error.strerror or error}") from None
    for name, values in batch.items():
        if stopped():
            return
        if name + ending in present:
            kept += 1
            if kept % 100 and written + kept < len(batch):
                continue
        else:
            try:
                formats.write(generate(problem, values), folder / (name + ending))
            except InputError as error:
                raise InputError(f"instance {name}: {error}") from None
            written += 1
        yield FileCount(written, kept, len(batch))


def _outline(problem: str, grid: dict[str, Any], count: int) -> str:
    first, *others = recipes(problem, grid, count)
    return (
        f"{len(others) + 1:,} instances, from {first} to {others[-1]}."
        if others
        else f"1 instance: {first}."
    )


class BatchDialog(QDialog):
    """It starts from `values`. Free text, such as the regions, holds for the whole batch."""

    def __init__(self, parent: QWidget | None, problem: str, values: Mapping[str, Any]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate a batch")
        self._problem = problem
        self._values = dict(values)
        self.editors: dict[str, QLineEdit] = {}
        self.count = described(
            QSpinBox(), "Instances of each", "Instances of each combination. Seeds count up."
        )
        self.count.setRange(1, MOST_INSTANCES)
        self.folder = described(QLineEdit(), "Folder", "It is made if it does not exist.")
        self.status = plain_label()
        self.error = ErrorLabel()
        self.bar = QProgressBar()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close, self)
        self.write = self.buttons.addButton("Write", QDialogButtonBox.ButtonRole.ActionRole)
        self.write.setDefault(True)
        self._counter = Worker(self)
        self._writer = Worker(self)
        self._inputs = self._arrange()
        self.count.valueChanged.connect(self._recount)
        self.write.clicked.connect(self._write_or_stop)
        self.buttons.rejected.connect(self.reject)
        self._counter.produced.connect(self.status.setText)
        self._writer.produced.connect(self._progressed)
        self._writer.finished.connect(partial(self._writing, False))
        for worker in (self._counter, self._writer):
            worker.failed.connect(self.error.say)
        self.editors["n"].setFocus()
        self._recount()

    @property
    def busy(self) -> bool:
        return self._counter.busy or self._writer.busy

    def done(self, result: int) -> None:
        for worker in (self._counter, self._writer):
            worker.shutdown(0)
        super().done(result)

    def _arrange(self) -> list[QWidget]:
        """Lay the dialog out, and return what must not change while a batch is written."""
        axes = QFormLayout(fields := QWidget())
        axes.setContentsMargins(0, 0, 0, 0)
        axes.setVerticalSpacing(4)
        for field in options_type(self._problem).fields():
            if field.kind is not str or field.choices:
                value = self._values[field.name]
                editor = described(
                    QLineEdit(), field.label, f"{field.help} {', '.join(field.choices)}".strip()
                )
                editor.setText("" if value is None else str(value).removesuffix(".0"))
                editor.textEdited.connect(self._recount)
                axes.addRow(plain_label(field.label, wrap=False), editor)
                self.editors[field.name] = editor
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(fields)
        browse = QPushButton("Choose…", autoDefault=False)
        place = QHBoxLayout()
        target = QFormLayout()
        browse.clicked.connect(self._browse)
        place.addWidget(self.folder, 1)
        place.addWidget(browse)
        target.addRow("Instances of each", self.count)
        target.addRow("Folder", place)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label("Give several values with spaces between them. Every combination is made.")
        )
        layout.addWidget(scroll, 1)
        layout.addLayout(target)
        for widget in (self.status, self.bar, self.error, self.buttons):
            layout.addWidget(widget)
        resize_within_screen(self, 520, 580)
        return [fields, self.count, self.folder, browse]

    def _grid(self) -> dict[str, Any]:
        words = {
            name: filter(None, _BETWEEN_VALUES.split(editor.text()))
            for name, editor in self.editors.items()
        }
        return self._values | {name: list(values) or [""] for name, values in words.items()}

    def _recount(self) -> None:
        self.error.say()
        self.status.clear()
        self.bar.hide()
        self._counter.call(partial(_outline, self._problem, self._grid(), self.count.value()))

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, "The folder for the batch", self.folder.text()
        ):
            self.folder.setText(folder)

    def _write_or_stop(self) -> None:
        if not self.folder.isEnabled():
            self._writer.cancel()
            self._writing(False)
            self.status.setText("Stopped. Write again to make the rest.")
        elif not self.folder.text().strip():
            self.error.say("choose a folder for the batch")
            self.folder.setFocus()
        else:
            self._counter.cancel()
            self.error.say()
            self._writing(True)
            folder = Path(os.path.expanduser(self.folder.text().strip()))  # noqa: PTH111 (Path raises on ~unknown)
            self._writer.stream(
                partial(write_batch, self._problem, self._grid(), self.count.value(), folder)
            )

    def _writing(self, writing: bool) -> None:
        self.write.setText("Stop" if writing else "Write")
        self.bar.setRange(0, 0)
        self.bar.setVisible(writing)
        for widget in self._inputs:
            widget.setEnabled(not writing)

    def _progressed(self, progress: FileCount) -> None:
        written, kept, total = progress
        self.bar.setRange(0, total)
        self.bar.setValue(written + kept)
        text = f"Wrote {written:,} of {total:,}."
        if kept:
            text += f" Already there, and kept: {kept:,}."
        self.status.setText(text)
