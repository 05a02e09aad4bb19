"""Work on the roads, off the window's thread, with its progress and Cancel."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QProgressBar, QPushButton, QWidget

from travis.gui.background import Worker
from travis.gui.forms import plain_label
from travis.gui.work import Stopped
from travis.problems.speech import capitalised
from travis.roads.watch import Cancelled, Watch

_STEPS = 1000
_MILLISECONDS = 60


class RoadProgress(QWidget):
    """It shows only while it works. Cancelled work gives no result."""

    produced = Signal(object)
    failed = Signal(str)
    busy_changed = Signal(bool)

    def __init__(self, with_button: bool = True, stacked: bool = False) -> None:
        """`stacked` puts the words above the bar, for a narrow place."""
        super().__init__()
        self.label = plain_label(wrap=stacked)
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.button = QPushButton("Cancel", autoDefault=False)
        self.button.clicked.connect(self.cancel)
        self.busy = False
        self._latest = [(0.0, "")]
        self._worker = Worker(self)
        self._worker.produced.connect(self._produced)
        self._worker.failed.connect(self._failed)
        self._timer = QTimer(self, interval=_MILLISECONDS)
        self._timer.timeout.connect(self._show_latest)
        row = QGridLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.label, 0, 0, 1, 3 if stacked else 1)
        row.addWidget(self.bar, int(stacked), 0 if stacked else 1, 1, 2 if stacked else 1)
        row.setColumnStretch(1, 1)
        if with_button:
            row.addWidget(self.button, int(stacked), 2)
        self.hide()

    def start(self, work: Callable[[Watch], Any], phrase: str = "reading the roads") -> None:
        latest = self._latest = [(0.0, phrase)]

        def report(share: float, phrase: str) -> None:
            latest[0] = share, phrase

        self._worker.shutdown(0)  # cancelled work may still be waiting for a slow server
        self._worker.stream(lambda stopped: watched(work, stopped, report))
        self._show_latest()
        self._set_busy(True)

    def cancel(self) -> None:
        self._worker.cancel()
        self._set_busy(False)

    def _set_busy(self, busy: bool) -> None:
        self.busy = busy
        self.setVisible(busy)
        self._timer.start() if busy else self._timer.stop()
        self.busy_changed.emit(busy)

    def _show_latest(self) -> None:
        share, phrase = self._latest[0]
        self.label.setText(f"{capitalised(phrase)}…")
        self.bar.setValue(round(share * _STEPS))

    def _produced(self, result: object) -> None:
        self._set_busy(False)
        self.produced.emit(result)

    def _failed(self, reason: str) -> None:
        self._set_busy(False)
        self.failed.emit(reason)


def watched(
    work: Callable[[Watch], Any],
    stopped: Stopped,
    report: Callable[[float, str], None] = lambda share, phrase: None,
) -> Iterator[Any]:
    """The work as a `Worker` streams it: its result, or nothing once it is stopped."""
    with suppress(Cancelled):
        yield work(Watch(report, _Stop(stopped)))


class _Stop(threading.Event):
    """It is set once the worker's results are no longer wanted."""

    def __init__(self, stopped: Stopped) -> None:
        super().__init__()
        self._stopped = stopped

    def is_set(self) -> bool:
        return self._stopped()
