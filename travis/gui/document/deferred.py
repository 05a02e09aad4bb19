"""What a view would show but can do without for a moment, worked out on another thread."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from travis.gui.background import Worker
from travis.gui.document.state import Shown

AT_ONCE = 300
IN_A_DRAG = 40  # or on a solver's step
"""Work on so many orders, or fewer, is done when it is asked for."""
QUIET_MILLISECONDS = 150
"""Other work begins once the same state has been on show for this long."""
Compute = Callable[[Shown], object]


class Deferred(QObject):
    """Serves `Shown.soon`. Only the latest state's work is done."""

    ready = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.give_way: Callable[[], None] = lambda: None  # the thread calls it before each piece
        self._shown: Shown | None = None
        self._wanted: list[Compute] = []
        self._worker = Worker(self)
        self._worker.produced.connect(self.ready)
        self._worker.failed.connect(self.failed)
        self._timer = QTimer(self, singleShot=True, interval=QUIET_MILLISECONDS)
        self._timer.timeout.connect(self._begin)

    def takes(self, shown: Shown, compute: Compute, size: int, dragging: bool) -> bool:
        """Whether the work is left for later. A thread other than the window's does it itself."""
        elsewhere = threading.current_thread() is not threading.main_thread()
        if elsewhere or size <= (IN_A_DRAG if dragging else AT_ONCE):
            return False
        if not (self._shown and self._shown.shares_work_with(shown)):
            self._shown = shown
            self._wanted = []
        if compute not in self._wanted:
            self._wanted.append(compute)
            self._timer.start()
        return True

    def _begin(self) -> None:
        if (shown := self._shown) is not None:
            wanted = list(self._wanted)
            self._worker.stream(lambda stopped: (self._work(shown, piece) for piece in wanted))

    def _work(self, shown: Shown, compute: Compute) -> object:
        self.give_way()
        return shown.derived(compute)
