"""Ctrl-C and SIGTERM as a request to stop, instead of an exception at an arbitrary line."""

import signal
import threading
from typing import Any, Self


class StopSignals:
    """While in force, the first signal sets `asked`.

    A second sets `insisted`, or raises unless `patient` is set.
    """

    def __init__(self) -> None:
        self.asked = self.insisted = self.patient = False
        self._before: dict[signal.Signals, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._before = {
                number: signal.signal(number, self._note)
                for number in (signal.SIGINT, signal.SIGTERM)
            }
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _note(self, *_: object) -> None:
        self.asked, self.insisted = True, self.asked
        if self.insisted and not self.patient:
            raise KeyboardInterrupt
