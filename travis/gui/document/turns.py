"""After an edit of a large document, one thing happens at a time, so that the window answers.

First a thread checks the plan. Then the views are drawn, one to each turn of the event loop. Last
comes the other background work, which would slow the drawing by competing for the interpreter.
"""

import threading
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer
from shiboken6 import isValid

from travis.gui.background import Refresher, Worker

T = TypeVar("T")

_TURN_MILLISECONDS = 5
_LONGEST_WAIT = 1.5
"""Seconds. The steps of a run keep the views busy, and must not hold other work up for good."""


class Turns(QObject):
    """`wanted()` says whether views take turns at present."""

    def __init__(self, wanted: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self.wanted = wanted
        self._waiting: list[Refresher] = []
        self._calm = threading.Event()
        self._calm.set()
        self._first = Worker(self)
        self._timer = QTimer(self, singleShot=True, interval=_TURN_MILLISECONDS)
        self._timer.timeout.connect(self._next)

    def begin_with(self, work: Callable[[], object]) -> None:
        """No view has its turn until a thread has done this work."""
        self._first.call(work)
        self._go_on()

    def request(self, refresher: Refresher) -> None:
        if self.wanted():
            self.queue(refresher)
        else:
            refresher.request()

    def queue(self, refresher: Refresher) -> None:
        """Give it a turn of its own, whatever `wanted` says."""
        if refresher.outdate() and refresher not in self._waiting:
            self._waiting.append(refresher)
            self._go_on()

    def give_way(self) -> None:
        """Hold a background thread until the views are drawn."""
        self._calm.wait(_LONGEST_WAIT)

    def afterwards(self, work: Callable[[], T]) -> Callable[[], T]:
        """The same work for a thread, which first gives way."""

        def later() -> T:
            self.give_way()
            return work()

        return later

    def shutdown(self) -> None:
        self._timer.stop()
        self._calm.set()

    def _go_on(self) -> None:
        self._calm.clear()
        if not self._timer.isActive():
            self._timer.start()

    def _next(self) -> None:
        if self._first.busy:
            self._timer.start()
        elif not self._waiting:
            self._calm.set()
        else:
            refresher = self._waiting.pop(0)
            try:
                if isValid(refresher):  # its view may have been closed meanwhile
                    refresher.flush()
            finally:
                self._timer.start()
