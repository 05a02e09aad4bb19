"""The longest time for which the window answers nothing, during and after an edit.

A timer beats every millisecond, and a stall is the gap between two beats. The processor time
within a gap, of all threads, depends little on what else the machine is doing.
"""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import cycle, pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer

import travis
from benchmarks import common
from travis.generator.catalogue import generate
from travis.gui import app
from travis.gui.background import Worker
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.document.state import State
from travis.gui.shell import commands
from travis.gui.shell.window import Window
from travis.problems.perishable.plan import Plan, Tour

QUIET_SECONDS = 1.0
"""An edit is over when no background work has run for this long."""
OPTIONS = {
    "perishable": {"vehicles": 50, "capacity": "1000", "rpt": 0.001},
    "loading": {},
    "production_routing": {},
}
STOPS = 10
MOST_SOLVED = {"production_routing": 5000}


def planned(problem: str, n: int) -> State:
    """A plan that serves everybody, which is the most to check and to draw."""
    instance = generate(problem, {"n": n, "seed": 1, **OPTIONS[problem]})
    if problem != "perishable":
        return replace(opening_state(instance), plan=travis.solve(instance, iterations=100).plan)
    everybody = tuple(instance.customers)
    vehicles = cycle(range(1, len(instance.capacities) + 1))
    tours = (Tour(next(vehicles), everybody[k : k + STOPS]) for k in range(0, n, STOPS))
    return replace(opening_state(instance), plan=Plan(tuple(tours), everybody))


def longest_stall(window: Window, edit: Callable[[], object]) -> tuple[float, float]:
    """In milliseconds of the clock, and of processor time."""
    loop = QEventLoop()
    workers = window.findChildren(Worker)
    beats = [(time.perf_counter(), time.process_time())]
    busy = beats[0][0]

    def beat() -> None:
        nonlocal busy
        now = time.perf_counter()
        if now - beats[-1][0] > 0.05 or any(worker.busy for worker in workers):
            busy = now
        beats.append((now, time.process_time()))
        if now - busy > QUIET_SECONDS:
            loop.quit()

    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    timer.start()
    QTimer.singleShot(0, edit)
    loop.exec()
    clock, processor = (
        1000 * max(after - before for before, after in pairwise(times))
        for times in zip(*beats, strict=True)
    )
    return clock, processor


def edits(window: Window) -> Iterator[tuple[str, Callable[[], object]]]:
    document = window.document
    site = min(
        set(document.state.instance.customers) - set(document.adapter.unserved(document.own))
    )
    x = [column.name for column in window.table.model.columns].index("x")
    yield "select a customer", partial(document.select, {site})
    yield "type a position", partial(window.table.enter, site, x, "1")
    yield "undo", document.history.undo
    yield "duplicate a customer", partial(commands.duplicate, document)
    document.select({site})
    yield "delete a customer", partial(commands.delete, document)
    yield "select all", partial(commands.select_all, document)
    window.workspace.reveal("reshape")
    longest_stall(window, lambda: None)
    yield "move a slider", partial(list(window.reshape.rows.values())[1].slider.setValue, 60)


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--n", type=int, default=10_000)
    flags.add_argument("--problem", choices=OPTIONS, nargs="*", default=list(OPTIONS))
    arguments = flags.parse_args()
    app.application()
    rows = []
    for problem in arguments.problem:
        n = min(arguments.n, MOST_SOLVED.get(problem, arguments.n))
        window = Window(Opened(planned(problem, n), "benchmark"))
        window.files.may_replace = lambda: True
        window.show()
        longest_stall(window, lambda: None)
        for name, edit in edits(window):
            rows.append((problem, n, name, *map(round, longest_stall(window, edit))))
        window.close()
    common.table(("problem", "n", "edit", "longest stall, ms", "in processor time, ms"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main()
