"""The Sweep pane: the form, the progress and the chart. A click on a point opens its instance."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QVBoxLayout

from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel
from travis.gui.scene import Axis, Scene
from travis.gui.sweep import chart, solving
from travis.gui.sweep.form import SweepForm
from travis.gui.sweep.solving import Point, Sweep
from travis.gui.views.canvas import Canvas

REACH = 12
"""Pixels between a click and the point that it means."""
_HINT = (
    "Choose a parameter and press Sweep. The instance is solved at each of its values. A click on a"
    " point opens that instance with its plan, and Undo leads back."
)
_KEYS = {Qt.Key.Key_PageUp: -1, Qt.Key.Key_PageDown: 1}


class SweepPane(Canvas):
    """The document may be edited meanwhile: the sweep keeps the instance that it began with."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.title = "Sweep"
        self.document = document
        self.sweep: Sweep | None = None
        self.points: list[Point] = []
        self.worker = Worker(self)
        self.button = QPushButton("Sweep")
        self.form = SweepForm(document, self.button)
        self.progress = QProgressBar(textVisible=False)
        self.error = ErrorLabel()
        self._running = False
        self._worth = ""
        self.button.setToolTip(theme.tooltip("Solve the instance at each value, or stop doing so."))
        self.progress.setFixedHeight(5)
        self.progress.hide()
        self.error.setContentsMargins(6, 0, 6, 0)
        if isinstance(column := self.layout(), QVBoxLayout):
            for index, widget in enumerate((self.form, self.error, self.progress)):
                column.insertWidget(index, widget)
        self._refresher = Refresher(self, lambda: self.show_scene(self.figure()))
        self.plot.installEventFilter(self)
        self.plot.clicked.connect(self._clicked)
        self.button.clicked.connect(lambda: self.cancel() if self._running else self.start())
        self.form.values.returnPressed.connect(self.start)
        self.worker.produced.connect(self._add)
        self.worker.failed.connect(self.error.say)
        self.worker.finished.connect(partial(self._set_running, False))
        document.task_changed.connect(self._refresher.request)
        document.replaced.connect(self._forget)

    def figure(self) -> Scene:
        if self.sweep is None:
            return Scene(x=Axis(ticks=()), y=Axis(ticks=()), note=_HINT)
        return chart.scene(self.sweep, self.points, self._worth, self._opened())

    def source(self) -> str:
        return self.document.title

    def start(self) -> None:
        try:
            sweep = self.form.sweep()
        except InputError as error:
            self.error.say(str(error))
            return
        self.sweep = sweep
        self.points = []
        self._worth = ""
        self.error.say()
        self.progress.setRange(0, len(sweep.values) * len(sweep.curves))
        self.progress.setValue(0)
        self._set_running(True)
        self.worker.stream(partial(solving.run, sweep))
        self.show_scene(self.figure())
        self.plot.fit()

    def cancel(self) -> None:
        """The points found so far stay."""
        self.worker.cancel()
        self._set_running(False)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Page Up and Page Down open the points one after the other."""
        pressed = event.type() == QEvent.Type.KeyPress
        if not (pressed and isinstance(event, QKeyEvent) and event.key() in _KEYS):
            return False
        if solved := [point for point in self.points if point.state]:
            opened = self._opened()
            index = solved.index(opened) + _KEYS[Qt.Key(event.key())] if opened else 0
            self._open(solved[index % len(solved)])
        return True

    def _set_running(self, running: bool) -> None:
        self._running = running
        self.button.setText("Cancel" if running else "Sweep")
        self.progress.setVisible(running)

    def _forget(self) -> None:
        self.cancel()
        self.sweep = None
        self.points = []
        self.error.say()

    def _add(self, point: Point) -> None:
        self.points.append(point)
        self.progress.setValue(len(self.points))
        self._worth = self._worth or point.worth
        if faults := [point for point in self.points if point.fault]:
            more = f" (and at {len(faults) - 1} more points)" if len(faults) > 1 else ""
            self.error.say(f"no plan at {pretty(faults[0].value, 6)}: {faults[0].fault}{more}")
        self._refresher.request()

    def _opened(self) -> Point | None:
        return next((point for point in self.points if point.state is self.document.state), None)

    def _clicked(self, x: float, y: float) -> None:
        """Of points at one spot, a further click takes the next."""
        at = self.plot.pixel(x, y)

        def gap(point: Point) -> int:
            there = self.plot.pixel(float(point.value), float(point.objective))
            return round(math.hypot(there.x() - at.x(), there.y() - at.y()))

        near = [point for point in reversed(self.points) if point.state and gap(point) <= REACH]
        nearest = [point for point in near if gap(point) == min(map(gap, near))]
        if nearest:
            opened = self._opened()
            index = nearest.index(opened) + 1 if opened in nearest else 0
            self._open(nearest[index % len(nearest)])

    def _open(self, point: Point) -> None:
        if point.state and self.sweep:
            at = f"{self.sweep.dial.label} {pretty(point.value, 6)}"
            self.document.apply(f"Open the sweep at {at}", point.state)
            self._refresher.request()
