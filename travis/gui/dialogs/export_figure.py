"""Exporting any scene as a figure, with a live preview, to a file or to the clipboard."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QMimeData, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QGuiApplication,
    QImage,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QStatusTipEvent,
)
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QScrollArea,
    QWidget,
)

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.background import Worker
from travis.gui.dialogs.figure_form import FigureForm, marks_selection, remembered_style
from travis.gui.figure_style import MM_PER_INCH, FigureStyle
from travis.gui.figures import Figure, save
from travis.gui.forms import ErrorLabel, complain, plain_label, resize_within_screen
from travis.gui.scene import Scene
from travis.gui.shell.file_dialogs import ask_save, stem_of
from travis.gui.views.subject import Subject

KINDS = {"PDF": ".pdf", "SVG": ".svg", "PNG": ".png"}
_BORDER = 10
_PAUSE_MILLISECONDS = 40


def export_figure(
    parent: QWidget, subject: Subject | Scene, title: str, document: str = ""
) -> "ExportDialog":
    """Open the dialog for a scene, or for a canvas's `subject()`. The titles suggest a name."""
    dialog = ExportDialog(
        parent, Subject(subject) if isinstance(subject, Scene) else subject, title, document
    )
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog


def copy_figure(parent: QWidget, subject: Subject) -> None:
    """Put the figure on the clipboard, in the style of the last export."""
    if not marks_selection():
        subject = subject._replace(selection=frozenset())
    worker = Worker(parent)
    worker.produced.connect(lambda copy: _tell(parent, copy.put()))
    worker.failed.connect(partial(complain, parent, "The figure was not copied."))
    worker.finished.connect(worker.deleteLater)
    worker.call(partial(_copy_of, subject, remembered_style()))


class _Copy(NamedTuple):
    """A figure in each form that another program may paste."""

    image: QImage
    svg: bytes
    pdf: bytes

    def put(self) -> str:
        content = QMimeData()
        content.setImageData(self.image)
        content.setData("image/svg+xml", self.svg)
        content.setData("application/pdf", self.pdf)
        QGuiApplication.clipboard().setMimeData(content)
        return "Copied the figure"


def _copy_of(subject: Subject, style: FigureStyle) -> _Copy:
    figure = Figure(subject, style)
    return _Copy(figure.image(), figure.svg(), figure.pdf())


def _tell(parent: QWidget, text: str) -> None:
    QGuiApplication.sendEvent(parent, QStatusTipEvent(text))


class Preview(QWidget):
    """A sheet of paper, as large as there is room for."""

    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self.setMinimumSize(240, 180)

    def room(self) -> QSizeF:
        """In the screen's own pixels."""
        return (QSizeF(self.size()) - QSizeF(2 * _BORDER, 2 * _BORDER)) * self.devicePixelRatioF()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("faint"))
            sheet = QRectF(self.image.rect())
            sheet.setSize(sheet.size() / self.devicePixelRatioF())
            sheet.moveLeft(round((self.width() - sheet.width()) / 2))
            sheet.moveTop(round((self.height() - sheet.height()) / 2))
            painter.drawImage(sheet, self.image)


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, subject: Subject, title: str, document: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export the figure: {title}")
        words = stem_of(title).lower().replace(" ", "-")
        self._stem = f"{stem_of(document)}-{words}" if document else words
        self.form = FigureForm(subject)
        self.preview = Preview()
        self.measures = plain_label()
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        roles = QDialogButtonBox.ButtonRole
        self.copy_button = self.buttons.addButton("Cop&y", roles.ActionRole)
        self.copy_button.setToolTip(theme.tooltip("To the clipboard, as a picture, SVG and PDF."))
        self.save_button = self.buttons.addButton("&Save…", roles.AcceptRole)
        self.save_button.setToolTip(theme.tooltip("As PDF, SVG or PNG."))
        self.drawer = Worker(self)
        self.writer = Worker(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._lay_out()
        self._connect()
        self.save_button.setDefault(True)

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self.drawer.busy or self.writer.busy

    def _lay_out(self) -> None:
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(self.form)
        side.setFixedWidth(self.form.sizeHint().width() + 20)
        cells = QGridLayout(self)
        cells.addWidget(side, 0, 0)
        cells.addWidget(self.preview, 0, 1, 1, 2)
        cells.addWidget(self.error, 1, 0, 1, 3)
        cells.addWidget(self.measures, 2, 0, 1, 2)
        cells.addWidget(self.buttons, 2, 2)
        cells.setRowStretch(0, 1)
        cells.setColumnStretch(1, 1)
        resize_within_screen(self, 980, 620)

    def _connect(self) -> None:
        self.form.changed.connect(self._pause.start)
        self.preview.resized.connect(self._pause.start)
        self._pause.timeout.connect(self._draw)
        self.drawer.produced.connect(self._show)
        self.drawer.failed.connect(self._refuse)
        self.writer.produced.connect(lambda finish: finish())
        self.writer.failed.connect(self.error.say)
        self.writer.finished.connect(lambda: self.buttons.setEnabled(True))
        self.buttons.rejected.connect(self.reject)
        self.save_button.clicked.connect(self._save)
        self.copy_button.clicked.connect(self._copy)

    def done(self, result: int) -> None:
        """It stays open until its file is written."""
        if not self.writer.busy:
            self._pause.stop()
            self.drawer.cancel()
            super().done(result)

    def _chosen(self) -> tuple[Subject, FigureStyle] | None:
        try:
            return self.form.chosen_subject(), self.form.chosen_style()
        except InputError:  # the form says why
            return None

    def _draw(self) -> None:
        if chosen := self._chosen():
            self.drawer.call(partial(_previewed, *chosen, self.preview.room()))

    def _show(self, drawn: tuple[QImage, str]) -> None:
        self.preview.image, measures = drawn
        self.preview.update()
        self.measures.setText(measures)
        self.error.say()
        if self._chosen():
            self.form.remember()

    def _refuse(self, reason: str) -> None:
        self.preview.image = QImage()
        self.preview.update()
        self.measures.clear()
        self.error.say(reason)

    def _save(self) -> None:
        chosen = self._chosen()
        if chosen and (target := ask_save(self, self.windowTitle(), self._stem, KINDS)):
            subject, style = chosen

            def write() -> Callable[[], None]:
                save(subject, target[0], style)
                return partial(self._saved, f"Wrote {target[0]}")

            self._write(write)

    def _copy(self) -> None:
        if chosen := self._chosen():
            self._write(lambda: partial(self._copied, _copy_of(*chosen)))

    def _write(self, work: Callable[[], Callable[[], None]]) -> None:
        """`work` runs on another thread, and returns what is left to do on this one."""
        self.form.remember()
        self.error.say()
        self.buttons.setEnabled(False)
        self.writer.call(work)

    def _saved(self, text: str) -> None:
        self.writer.wait(1)
        if parent := self.parentWidget():
            _tell(parent, text)
        self.accept()

    def _copied(self, copy: _Copy) -> None:
        self.measures.setText(copy.put())


def _previewed(subject: Subject, style: FigureStyle, room: QSizeF) -> tuple[QImage, str]:
    figure = Figure(subject, style)
    width, height = figure.millimetres
    image = figure.image(MM_PER_INCH * min(room.width() / width, room.height() / height))
    across, down = figure.pixels()
    measures = f"{width:g} × {height:.0f} mm with text of {style.font_size:g} pt"
    return image, f"{measures}; as PNG, {across:,} × {down:,} pixels"
