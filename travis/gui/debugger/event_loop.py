"""The timers, signals and background workers that the driver runs on."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from travis.gui.background import Worker


class QtEventLoop(QObject):
    """`control.ports.EventLoop`, by Qt."""

    changed = Signal()
    started = Signal()
    ticked = Signal()
    runs_changed = Signal()

    def timer(self, milliseconds: int, slot: Callable[[], None]) -> QTimer:
        timer = QTimer(self, interval=milliseconds)
        timer.timeout.connect(slot)
        return timer

    def worker(self) -> Worker:
        return Worker(self)
