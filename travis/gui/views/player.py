"""Play the day: the controls that move the moment which all views share."""

import time

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QToolButton, QWidget

from travis.gui import icons, theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import action, plain_label

DAY_SECONDS = 20
"""How long a day takes at the usual speed."""
SPEEDS = {"¼×": 0.25, "½×": 0.5, "1×": 1.0, "2×": 2.0, "4×": 4.0}
_FRAME_MILLISECONDS = 15
_LONGEST_FRAME = 0.25
"""Seconds. The day goes on from where it was after a longer hold-up."""
_NOTCHES = 2000


def day_of(shown: Shown) -> tuple[float, float] | None:
    """The first and last time that any chart can play."""
    days = [day for chart in adapter_for(shown.problem).charts if (day := chart.day(shown))]
    first = min((first for first, _ in days), default=0)
    last = max((last for _, last in days), default=0)
    return (float(first), float(last)) if last > first else None


class PlayerBar(QWidget):
    """It shows while the day is played, or is kept. `entries` are its actions, for a menu."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.hide()
        self.document = document
        self._day: tuple[float, float] | None = None
        self._last_tick = 0.0
        self._kept = False
        self._timer = QTimer(self, interval=_FRAME_MILLISECONDS)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.play = action(
            self, "&Play the day", self.toggle, "D", "play", "Play the day, or pause it"
        )
        self.leave = action(
            self, "Stop playing the day", self.stop, "Shift+D", "stop", "Show the whole plan again"
        )
        self.entries = [self.play, self.leave]
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_NOTCHES)
        self.slider.setSingleStep(_NOTCHES // 200)
        self.slider.setPageStep(_NOTCHES // 10)
        self.slider.setAccessibleName("Time of the day")
        self.slider.setToolTip(theme.tooltip("Drag to any time of the day."))
        self.slider.valueChanged.connect(self._scrubbed)
        self.clock = plain_label(wrap=False)
        self.speed = QComboBox()
        self.speed.addItems(list(SPEEDS))
        self.speed.setCurrentText("1×")
        self.speed.setAccessibleName("Speed of the day")
        self.speed.setToolTip(theme.tooltip(f"At 1×, the day takes {DAY_SECONDS} seconds."))
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 1, 6, 1)
        for widget in (*map(_button, self.entries), self.slider, self.clock, self.speed):
            row.addWidget(widget, 1 if widget is self.slider else 0)
        self._refresher = Refresher(self, self._follow_plan)
        document.changed.connect(self._changed)
        document.moment_changed.connect(self._show_time)
        document.replaced.connect(self.stop)
        self._show_time()

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def keep(self, always: bool) -> None:
        self._kept = always
        self._show_time()

    def toggle(self) -> None:
        if self.playing:
            self._run(False)
            return
        self._follow_plan()
        if self._day is None:
            self.document.refused.emit("there is no day to play: it needs a plan with times")
            return
        first, last = self._day
        now = self.document.moment
        self.document.set_moment(first if now is None or now >= last else now)
        self._run(True)

    def stop(self) -> None:
        self._run(False)
        self.document.set_moment(None)

    def _run(self, on: bool) -> None:
        self._last_tick = time.perf_counter()
        self._timer.start() if on else self._timer.stop()
        icon = "pause" if on else "play"
        self.play.setIcon(icons.icon(icon))
        self.play.setProperty("icon_name", icon)
        self.play.setText("&Pause the day" if on else "&Play the day")

    def _tick(self) -> None:
        before = self._last_tick
        self._last_tick = time.perf_counter()
        now = self.document.moment
        if self._day is None or now is None:
            self._run(False)
        elif not self.slider.isSliderDown():
            first, last = self._day
            seconds = min(self._last_tick - before, _LONGEST_FRAME)
            now += (last - first) * seconds * SPEEDS[self.speed.currentText()] / DAY_SECONDS
            self.document.set_moment(min(now, last))
            if now >= last:
                self._run(False)

    def _scrubbed(self, notch: int) -> None:
        if self._day is not None:
            first, last = self._day
            self.document.set_moment(first + (last - first) * notch / _NOTCHES)

    def _changed(self) -> None:
        if self.document.moment is not None:
            self._follow_plan()
        elif not self.document.dragging:
            self.document.turns.request(self._refresher)

    def _follow_plan(self) -> None:
        self._day = day_of(self.document.shown)
        self.slider.setEnabled(self._day is not None)
        if self._day is None:
            self.stop()
        else:
            first, last = self._day
            widest = self._worded(last).replace("1", "0")
            self.clock.setFixedWidth(self.fontMetrics().horizontalAdvance(f"{widest}  "))
            if (now := self.document.moment) is not None:
                self.document.set_moment(min(max(now, first), last))
        self._show_time()

    def _show_time(self) -> None:
        now = self.document.moment
        first, last = self._day or (0, 1)
        self.leave.setEnabled(now is not None)
        if self.isHidden() == (wanted := self._kept or now is not None):
            self.setVisible(wanted)
        self.clock.setText("" if now is None else self._worded(now))
        with QSignalBlocker(self.slider):
            self.slider.setValue(
                0 if now is None else round(_NOTCHES * (now - first) / (last - first))
            )

    def _worded(self, moment: float) -> str:
        if (speech := self.document.shown.speech).clock:
            return speech.moment(moment)
        first, last = self._day or (0, 1)
        decimals = 0 if last - first >= 200 else 1 if last - first >= 20 else 2
        return f"time {moment:,.{decimals}f} of {last:,.{decimals}f}"


def _button(entry: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(entry)
    button.setAutoRaise(True)
    return button
