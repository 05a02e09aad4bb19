"""A stopwatch for search time: it runs only while a solver does, and never while kernels compile or
load.
"""

import threading
import time


class _Compilation:
    """The time that this process has spent compiling so far. Compilations nest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    def begin(self) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._since = time.perf_counter()

    def end(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.perf_counter() - self._since

    def now(self) -> float:
        """A time that stands still during compilation."""
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._total


COMPILATION = _Compilation()


class SearchClock:
    """Counts the time spent inside `with clock:` blocks."""

    def __init__(self) -> None:
        self._reading: tuple[float, float | None] = (0.0, None)

    def __enter__(self) -> None:
        self._reading = (self._reading[0], COMPILATION.now())

    def __exit__(self, *_: object) -> None:
        self._reading = (self.seconds, None)

    def charge(self, seconds: float) -> None:
        """Count time that the solver had outside such a block, as another process does."""
        total, since = self._reading
        self._reading = (total + seconds, since)

    @property
    def ticking(self) -> bool:
        return self._reading[1] is not None

    @property
    def seconds(self) -> float:
        total, since = self._reading
        return total if since is None else total + COMPILATION.now() - since
