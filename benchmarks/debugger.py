"""A run in the real window: the GUI thread's longest stall, the time to stop, speed, and memory.

Every measurement has a process of its own, so its stall includes the loading of numba and of the
kernels.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import travis
from benchmarks import common
from travis.solvers.catalogue import find
from travis.solvers.jit import warmup


class Case(NamedTuple):
    solver: str
    model: str
    n: int

    def instance(self) -> Any:
        """Too hard to be proven at once, so that a run uses its time."""
        fleet = (
            {"vehicles": 2, "rwtw": 1 / self.n, "rpl": 2 / self.n, "rpt": 20 / self.n}
            if self.model == "mvmtp"
            else {}
        )
        return travis.generate(n=self.n, seed=1, **fleet)


CASES = (
    Case("auto", "mvmtp", 200),
    Case("auto", "mvmtp", 2000),
    Case("tabu", "fixed-shift", 100),
    Case("branch-and-bound", "fixed-shift", 100),
    Case("ils", "svdsp", 50),
)
STOPS = 3
ROUNDS = 3
"""Window and command line take turns.

Noise only slows a run, so the best speed counts; the worst stall does too.
"""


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

    def _tick(self) -> None:
        now = time.perf_counter()
        self.stall = max(self.stall, now - self._beat)
        self._beat = now
        if self._condition():
            self._loop.quit()


def in_window(case: Case, seconds: float) -> dict[str, float]:
    sitting = Sitting(case)
    sitting.wait(1)
    figures = {"idle": sitting.stall}
    sitting.begin(0.2)
    figures["loading"] = sitting.stall
    sitting.until(lambda: not sitting.debugger.busy)
    trace = sitting.begin(seconds)
    first = sitting.stall
    wall = sitting.until(lambda: not sitting.debugger.busy) + trace.records[0].seconds
    first = max(first, sitting.stall)
    if trace.solution.seconds < 0.9 * seconds:
        raise RuntimeError(
            f"{case} ended by itself after {trace.solution.seconds:.2f} s, so it measures nothing"
        )
    sitting.wait(0.1)  # drawing the result belongs to the run
    figures |= {
        "stall": max(first, sitting.stall),
        "speed": trace.solution.iterations / wall,
        "stop": 0.0,
    }
    for k in range(STOPS):
        sitting.begin(600)
        sitting.wait(0.1 + 0.13 * k)
        sitting.driver.stop()
        figures["stop"] = max(figures["stop"], sitting.until(lambda: not sitting.debugger.busy))
    sitting.window.shutdown()
    return figures


def on_command_line(case: Case, seconds: float) -> float:
    """Iterations per second."""
    with tempfile.TemporaryDirectory() as folder:
        travis.write(case.instance(), path := Path(folder) / "case.txt")
        flags = [
            "--model",
            case.model,
            "--solver",
            case.solver,
            "--time-limit",
            str(seconds),
            "--json",
            "-q",
        ]
        result = subprocess.run(
            [sys.executable, "-m", "travis", "solve", path, *flags], capture_output=True, check=True
        )
    solution = json.loads(result.stdout)
    return float(solution["iterations"] / solution["seconds"])


def long_run(case: Case, seconds: float) -> list[object]:
    sitting = Sitting(case)
    process = psutil.Process()
    sitting.begin(0.2)
    sitting.until(lambda: not sitting.debugger.busy)
    before = process.memory_info().rss
    trace = sitting.begin(seconds)
    sitting.until(lambda: not sitting.debugger.busy)
    added = process.memory_info().rss - before
    stall = sitting.stall
    head = sitting.driver.playhead
    places = range(0, len(trace.records) - 1, len(trace.records) // 50 + 1)
    shown = sum(
        head.seek(place) or sitting.window.document.shown.step is not None for place in places
    )
    sitting.window.shutdown()
    rewound = f"{shown} of {len(places)}"
    return [
        *case,
        f"{trace.solution.seconds:.0f}",
        f"{added / 2**20:.0f}",
        f"{len(trace.records):,}",
        rewound,
        _ms(stall),
    ]


def alone(function: Callable[[Case, float], Any], case: Case, seconds: float) -> Any:
    warmup.warm(find(case.solver, case.model), case.model)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, case, seconds).result()


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:.0f}"


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--seconds", type=float, default=3, help="the length of each timed run")
    flags.add_argument(
        "--minutes", type=float, default=10, help="the length of the long run; 0 leaves it out"
    )
    arguments = flags.parse_args()
    if not os.environ.get("DISPLAY") and sys.platform.startswith("linux"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRAVIS_HOME"] = home
        rows = []
        for case in CASES[
            :: arguments.every
        ]:  # one at a time, whatever --jobs says: they would disturb each other
            rounds = [
                (
                    alone(in_window, case, arguments.seconds),
                    on_command_line(case, arguments.seconds),
                )
                for _ in range(ROUNDS)
            ]
            times = (
                _ms(max(ours[name] for ours, _ in rounds))
                for name in ("idle", "loading", "stall", "stop")
            )
            speed = max(ours["speed"] for ours, _ in rounds)
            rival = max(rival for _, rival in rounds)
            rows.append([*case, *times, f"{speed:,.0f}", f"{rival:,.0f}", f"{speed / rival:.0%}"])
        stalls = ["stall, idle (ms)", "stall, first loading (ms)", "stall, run (ms)", "Stop (ms)"]
        common.table(
            [*Case._fields, *stalls, "window (iterations/s)", "command line", "speed"], rows
        )
        if arguments.minutes:
            header = [
                *Case._fields,
                "seconds",
                "memory added (MB)",
                "steps kept",
                "rewound to",
                "stall (ms)",
            ]
            common.table(header, [alone(long_run, CASES[0], 60 * arguments.minutes)])


if __name__ == "__main__":
    main()
