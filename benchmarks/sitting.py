"""The real window on a generated instance, driven by a benchmark."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import travis


class Case(NamedTuple):
    solver: str
    model: str
    n: int

    def instance(self) -> Any:
        """Too hard to be proven at once, so that a run uses its time."""
        if self.model == "vrplc":
            return travis.generate("loading", n=self.n, seed=1)
        fleet = (
            {"vehicles": 2, "rwtw": 1 / self.n, "rpl": 2 / self.n, "rpt": 20 / self.n}
            if self.model == "mvmtp"
            else {}
        )
        return travis.generate(n=self.n, seed=1, **fleet)


class Sitting:
    """The window on a case, with the Progress tab in front. A timer's lateness is the stall."""

    def __init__(self, case: Case) -> None:
        from PySide6.QtCore import Qt, QTimer

        from travis.gui import app
        from travis.gui.document.document import opening_state
        from travis.gui.document.opening import Opened
        from travis.gui.shell.window import Window

        self.application = app.application()
        self.window = Window(Opened(opening_state(case.instance(), case.model), "benchmark"))
        self.debugger = self.window.debugger
        self.driver = self.window.debugger.driver
        self.window.resize(1366, 768)
        self.window.show()
        self.window.workspace.reveal("progress")
        self.debugger.choose(case.solver)
        self.stall = 0.0
        self._beat = 0.0
        self._condition = lambda: True
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.wait(0.5)

    def until(self, condition: Callable[[], Any]) -> float:
        """Run the event loop until the condition holds.

        Return the seconds that took, and set `stall`.
        """
        from PySide6.QtCore import QEventLoop

        self._loop = QEventLoop()
        self._condition = condition
        self.stall = 0.0
        self._beat = began = time.perf_counter()
        self._timer.start()
        self._loop.exec()
        self._timer.stop()
        return time.perf_counter() - began

    def wait(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def begin(self, seconds: float) -> Any:
        """Start a run, wait for its first step, and return its trace."""
        self.debugger.settings.limit.setText(str(seconds))
        self.debugger.run()
        trace = self.driver.active.trace
        self.until(lambda: trace.records or not self.debugger.busy)
        if trace.failure:
            raise RuntimeError(trace.failure)
        return trace

    def drawn(self, command: Callable[[], object], done: Callable[[], Any]) -> tuple[float, float]:
        """Seconds from a command until it is `done` and painted: by the clock, and of work."""
        began = time.perf_counter(), time.process_time()
        command()
        while not done():
            time.sleep(0.001)
            self.application.processEvents()
        for _ in range(3):  # the views take up the step, lay themselves out, and paint
            self.application.processEvents()
        return time.perf_counter() - began[0], time.process_time() - began[1]

    def _tick(self) -> None:
        now = time.perf_counter()
        self.stall = max(self.stall, now - self._beat)
        self._beat = now
        if self._condition():
            self._loop.quit()
