"""Keeping the window responsive: work on another thread, and one redraw of what is visible."""

import queue
import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from travis.gui.work import Work, explain


class Worker(QObject):
    """Runs one piece of work at a time, off the GUI thread.

    New work replaces the old, whose results are dropped. The work must touch no Qt widget. Its
    results arrive on the GUI thread, through a queue that a timer drains.
    """

    produced = Signal(object)
    failed = Signal(str)
    finished = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._results: queue.SimpleQueue[tuple[Any]] = queue.SimpleQueue()
        self._errors: list[str] = []
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None
        self._next: Work | None = None
        self._timer = QTimer(self, interval=10)
        self._timer.timeout.connect(self._drain)

    @property
    def busy(self) -> bool:
        return self._thread is not None or self._next is not None

    def call(self, function: Callable[[], Any]) -> None:
        """Produce the function's result."""
        self.stream(lambda stopped: [function()])

    def stream(self, work: Work) -> None:
        """Produce each item of `work(stopped)`."""
        self._stop.set()
        self._next = work
        if self._thread is None:
            self._begin(work)

    def wait(self, seconds: float) -> bool:
        """Block for at most this long, deliver what there is, and say whether the work is over."""
        if self._thread is not None:
            self._thread.join(seconds)
            self._drain()
        return not self.busy

    def cancel(self) -> None:
        self._stop.set()
        self._next = None

    def shutdown(self, seconds: float = 2.0) -> None:
        """Cancel, and wait a little.

        Work that cannot be stopped is left to end with the process.
        """
        self.cancel()
        self._timer.stop()
        if self._thread is not None:
            self._thread.join(seconds)
        self._thread = None

    def _begin(self, work: Work) -> None:
        self._next = None
        self._stop = threading.Event()
        self._results = queue.SimpleQueue()
        self._errors = []
        arguments = (work, self._stop, self._results, self._errors)
        self._thread = threading.Thread(
            target=_work, args=arguments, name="travis-worker", daemon=True
        )
        self._thread.start()
        self._timer.start()

    def _drain(self) -> None:
        thread = self._thread
        results = self._results
        stop = self._stop
        errors = self._errors
        over = thread is not None and not thread.is_alive()
        if over:
            self._thread = None
            self._timer.stop()
            if self._next is not None:
                self._begin(self._next)
        while not results.empty() and not stop.is_set():
            self.produced.emit(results.get()[0])
        if over and not stop.is_set():
            if errors:
                self.failed.emit(errors[0])
            self.finished.emit()


def _work(
    work: Work, stop: threading.Event, results: "queue.SimpleQueue[tuple[Any]]", errors: list[str]
) -> None:
    try:
        for item in work(stop.is_set):
            results.put((item,))
            if stop.is_set():
                break
    except Exception as error:
        errors.append(explain(error))


class Refresher(QObject):
    """Calls `refresh` once for any burst of `request`s, and not until the widget is visible."""

    def __init__(self, widget: QWidget, refresh: Callable[[], None], milliseconds: int = 0) -> None:
        super().__init__(widget)
        self._widget = widget
        self._refresh = refresh
        self._due = True
        self._timer = QTimer(self, singleShot=True, interval=milliseconds)
        self._timer.timeout.connect(self.flush)
        widget.installEventFilter(self)

    def set_delay(self, milliseconds: int) -> None:
        if milliseconds != self._timer.interval():
            self._timer.setInterval(milliseconds)

    def outdate(self) -> bool:
        """Make a refresh due, and say whether anybody would see it."""
        self._due = True
        return self._widget.isVisible()

    def request(self) -> None:
        if self.outdate() and not self._timer.isActive():
            self._timer.start()

    def flush(self) -> None:
        if self._due:
            self._due = False
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and hasattr(self, "_timer"):
            self.flush()
        return False
