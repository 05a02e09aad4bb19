"""Seeded random actions in the real window.

It fails on any exception or hang, and prints the memory as it goes.
"""

import faulthandler
import gc
import os
import random
import sys
import tempfile
import time

import psutil
from PySide6.QtTest import QTest

from benchmarks import common
from tests.gui.monkey import Monkey
from travis.gui import app, work
from travis.gui.document import opening
from travis.gui.shell.window import Window
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import entries
from travis.solvers.jit import warmup

HANG_SECONDS = 60


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--actions", type=int, default=5000)
    flags.add_argument("--seed", type=int, default=1)
    flags.add_argument("--solvers", nargs="*", help="use only these")
    arguments = flags.parse_args()
    errors: list[BaseException] = []
    report = work.traceback.print_exception
    work.traceback.print_exception = lambda error: (errors.append(error), report(error))
    sys.excepthook = lambda _, error, __: work.explain(error)
    # Or runs would be abandoned while they compile, and loading would look like a leak.
    for entry in entries():
        if arguments.solvers and entry.name not in arguments.solvers:
            continue
        for model in entry.models:
            warmup.warm(entry, model)
            common.solve(
                problem_with(model).sample(), model, entry.name, iterations=3, time_limit=1
            )
    app.application()
    window = Window(opening.example(opening.START))
    window.show()
    QTest.qWaitForWindowActive(window)
    monkey = Monkey(window, random.Random(arguments.seed), arguments.solvers)
    rows = []
    slowest = (0.0, "")
    stepping = 0
    for done in range(1, arguments.actions + 1):
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        started = time.perf_counter()
        name = monkey.act()
        stepping += window.document.shown.step is not None
        slowest = max(slowest, (time.perf_counter() - started, name))
        if done % max(1, arguments.actions // 10) == 0:
            gc.collect()
            rows.append(
                (done, stepping, psutil.Process().memory_info().rss // 2**20, *slowest, len(errors))
            )
            slowest = (0.0, "")
    window.files.may_replace = lambda: True
    window.close()
    common.table(
        (
            "actions",
            "ending on a solver's step",
            "memory, MB",
            "slowest action, s",
            "which",
            "exceptions",
        ),
        rows,
    )
    sys.exit(bool(errors))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main()
