"""The Reshape pane: sliders that change the instance in place. One gesture is one step of Undo."""

import math
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QHideEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLineEdit,
    QSlider,
    QStyle,
    QStyleOptionSlider,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import TravisError
from travis.core.numbers import exact, plain
from travis.gui import theme
from travis.gui.adapters.base import Dial
from travis.gui.adapters.dials import rounded_up
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.views.editing import with_latest_plan

NOTCHES = 100
_ROOM_ABOVE = 2
"""A slider reaches at least this many times the value that it began with."""


class _Slider(QSlider):
    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press on the groove fetches the handle. Qt's repeated steps would each be an edit."""
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        handle = self.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )
        x = round(event.position().x())
        if event.button() != Qt.MouseButton.LeftButton:
            event.ignore()
            return
        if not handle.left() <= x <= handle.right():
            along = x - handle.width() // 2
            span = self.width() - handle.width()
            self.setSliderDown(True)
            self.setSliderPosition(QStyle.sliderValueFromPosition(0, NOTCHES, along, span))
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Qt lets go only of a handle that the press has hit."""
        super().mouseReleaseEvent(event)
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it is no edit."""
        event.ignore()

    def hideEvent(self, event: QHideEvent) -> None:
        """Its release would never come."""
        self.setSliderDown(False)


class DialRow(QWidget):
    """A slider, and a field for an exact value. The signals carry the value as text."""

    slid = Signal(str)
    entered = Signal(str)

    def __init__(self, dial: Dial) -> None:
        super().__init__()
        self.dial = dial
        self.top = 0.0
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, NOTCHES)
        self.field = QLineEdit()
        self.field.setFixedWidth(self.fontMetrics().horizontalAdvance("0.00000") + 10)
        row = QGridLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for column, widget in enumerate((self.slider, self.field)):
            widget.setAccessibleName(dial.label)
            row.addWidget(widget, 0, column)
        self.setToolTip(theme.tooltip(dial.help))
        self.slider.valueChanged.connect(self._moved)
        self.field.editingFinished.connect(self._typed)

    def show_dial(self, dial: Dial) -> None:
        """The slider's range only grows, so that its handle stays where it was let go."""
        self.dial = dial
        value = dial.value if dial.value is not None and math.isfinite(dial.value) else 0.0
        if not self.top or value > 1.05 * self.top:
            self.top = rounded_up(max(_ROOM_ABOVE * value, dial.reach))
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(NOTCHES * value / self.top))
            self.slider.blockSignals(False)
        if not self.field.isModified():
            self.field.setText("" if dial.value is None else _text(dial.value))
            self.field.setCursorPosition(0)

    def _moved(self, notch: int) -> None:
        signal = self.slid if self.slider.isSliderDown() else self.entered
        signal.emit(_text(self.top * notch / NOTCHES))

    def _typed(self) -> None:
        if self.field.isModified():
            self.field.setModified(False)
            self.entered.emit(self.field.text())


def _text(value: float) -> str:
    return plain(exact(value if value >= 1000 else float(f"{value:.3g}")))


class ReshapePanel(QWidget):
    """`live` is the action that switches live mode."""

    def __init__(self, document: Document, live: QAction) -> None:
        super().__init__()
        self.document = document
        self.rows: dict[str, DialRow] = {}
        self.error = ErrorLabel()
        self.live = QCheckBox("Keep it solved (live mode)")
        self._before: Shown | None = None  # the gesture under way
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self.live.setToolTip(live.toolTip())
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 4)
        column.addLayout(self._grid)
        column.addWidget(self.live)
        column.addWidget(self.error)
        column.addStretch()
        self._refresher = Refresher(self, self._refresh)
        self.live.clicked.connect(live.trigger)
        live.toggled.connect(self.live.setChecked)
        document.task_changed.connect(lambda: document.turns.request(self._refresher))
        document.replaced.connect(self._start_over)

    def _start_over(self) -> None:
        self._before = None
        self.error.say()
        for row in self.rows.values():
            row.top = 0.0

    def _refresh(self) -> None:
        document = self.document
        dials = document.adapter.dials(document.state.instance)
        if [dial.label for dial in dials] != list(self.rows):
            while (item := self._grid.takeAt(0)) is not None:
                if old := item.widget():
                    old.hide()
                    old.deleteLater()
            self.rows = {dial.label: self._row(dial, line) for line, dial in enumerate(dials)}
        for dial in dials:
            row = self.rows[dial.label]
            row.show_dial(dial)
            row.slider.setTracking(not document.large)  # a large instance changes on release

    def _row(self, dial: Dial, line: int) -> DialRow:
        row = DialRow(dial)
        label = plain_label(dial.label, wrap=False)
        label.setToolTip(row.toolTip())
        self._grid.addWidget(label, line, 0)
        self._grid.addWidget(row, line, 1)
        row.slid.connect(partial(self._slide, row))
        row.entered.connect(partial(self._enter, row))
        row.slider.sliderReleased.connect(partial(self._let_go, row))
        return row

    def _slide(self, row: DialRow, text: str) -> None:
        """Each position starts from the instance as it was, so rounding does not pile up."""
        document = self.document
        if self._before is None or not document.dragging:
            self._before = document.shown
        try:
            state = row.dial.change(with_latest_plan(document, self._before).state, text)
        except TravisError as error:
            self.error.say(str(error))
        else:
            self.error.say()
            document.drag_to(state)

    def _let_go(self, row: DialRow) -> None:
        self._before = None
        self.document.end_drag(_edit_name(row.dial))
        self._refresher.request()

    def _enter(self, row: DialRow, text: str) -> None:
        self.error.say()
        edit = partial(row.dial.change, self.document.shown.state, text)
        self.document.attempt_slow(_edit_name(row.dial), edit)
        if not self.document.large:
            self._refresher.request()


def _edit_name(dial: Dial) -> str:
    return f"Change the {dial.label[0].lower()}{dial.label[1:]}"
