"""The debugger in the real window: steps, a large tree, recording, stalls, Stop, and memory.

Every measurement has a process of its own, so its stall includes the loading of numba and of the
kernels.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any

import psutil

import travis
from benchmarks import common, release
from benchmarks.sitting import Case, Sitting
from travis.core.files import cache_folder
from travis.solvers.catalogue import find
from travis.solvers.jit import warmup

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


STEPPED = (
    Case("auto", "mvmtp", 200),
    Case("auto", "svdsp", 200),
    Case("auto", "vrplc", 200),
    Case("ils-df", "mvmtp", 200),
    Case("tabu", "fixed-shift", 200),
    Case("branch-and-bound", "fixed-shift", 200),
)
STEPS = 30
BRANCHING = Case("branch-and-bound", "fixed-shift", 40)
NODES = 100_000
RECORDED = {
    "tabu": ("n=100, seed=1", "fixed-shift"),
    "branch-and-bound": ("n=100, seed=1", "fixed-shift"),
    "ils-df": (release.BUSY.format(100), "mvmtp"),
    "auto": ("'loading', n=200, seed=1", "vrplc"),
    "vns": ("'production-routing', n=20, periods=20, seed=1", "pidrp"),
}
"""By solver. These do the same work in an iteration as in the first release."""
RECORDING = """
import os, time, travis
from travis.solvers.search import Limits, Request
from travis.solvers.trace.recorder import record
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
task = travis.Task(travis.generate({generated}), {model!r})
record(Request(task, {solver!r}, limits=Limits(iterations=3)))
print("ready", flush=True)
input()
done = 0
began = time.monotonic()
started = time.process_time()
while time.monotonic() - began < {seconds} / 2:
    trace = record(Request(task, {solver!r}, limits=Limits(time_limit={seconds}, seed=1)))
    done += trace.solution.iterations
print(done / (time.process_time() - started))
"""


def stepping(case: Case, steps: float) -> list[list[object]]:
    """Each kind of step in the Debug arrangement, from its command to the painted views."""
    sitting = Sitting(case)
    sitting.window.workspace.arrange("Debug")
    driver = sitting.driver
    transport = sitting.debugger.transport

    def timed(command: Any) -> tuple[float, float]:
        old = driver.step
        return sitting.drawn(command.trigger, lambda: driver.step is not old and driver.step)

    while driver.step is None or driver.step.iteration < 5:
        timed(transport.forward)
    rows: list[list[object]] = []
    kinds = {"forward, new": transport.forward, "back": transport.back, "in": transport.into}
    for name, command in kinds.items():
        wall, processor = zip(*(timed(command) for _ in range(int(steps))), strict=True)
        rows.append([*case, name, *map(_ms, (median(wall), max(wall), median(processor)))])
    sitting.window.shutdown()
    return rows


def large_tree(case: Case, nodes: float) -> list[object]:
    sitting = Sitting(case)
    debugger = sitting.debugger
    workspace = sitting.window.workspace
    workspace.arrange("Debug")
    debugger.settings.limits.set_values({"iterations": int(nodes)})
    debugger.run()
    sitting.until(lambda: not debugger.busy)
    tree = sitting.driver.playhead.run.trace.tree
    pane = debugger.tree
    first = sitting.drawn(lambda: workspace.reveal("tree"), lambda: pane.drawn)
    sketching = sitting.until(lambda: not debugger.busy)
    sketch = [_ms(first[0]), f"{tree.count:,}", f"{sketching:.1f}"]
    debugger.survey.toggle()
    recovery = sitting.until(lambda: not debugger.busy)
    stall = sitting.stall
    if tree.count < nodes:
        raise RuntimeError(f"{case} has only {tree.count:,} nodes")
    debugger.transport.back.trigger()
    workspace.reveal("moves")
    sitting.wait(0.2)
    pane.redraw()
    shown = sitting.drawn(lambda: workspace.reveal("tree"), lambda: pane.drawn)
    unfolded = sitting.drawn(pane.unfold.click, lambda: True)
    zoomed = sitting.drawn(lambda: pane.plot.zoom(3), lambda: True)
    sitting.window.shutdown()
    times = (_ms(wall) for wall, _ in (shown, unfolded, zoomed))
    return [*sketch, f"{recovery:.1f}", _ms(stall), f"{tree.count:,}", *times]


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


def print_steps(given: argparse.Namespace) -> None:
    rows = [row for case in STEPPED[:: given.every] for row in alone(stepping, case, STEPS)]
    times = ["median (ms)", "slowest (ms)", "processor, median (ms)"]
    common.table([*Case._fields, "step", *times], rows)


def print_tree(given: argparse.Namespace) -> None:
    sketch = ["open after the run (ms)", "nodes sketched", "in (s)"]
    recovery = ["recovering all (s)", "stall meanwhile (ms)"]
    whole = ["nodes", "open (ms)", "unfold all (ms)", "zoom (ms)"]
    common.table([*sketch, *recovery, *whole], [alone(large_tree, BRANCHING, NODES)])


def print_recording(given: argparse.Namespace) -> None:
    """Both checkouts record at once on one core, and processor time counts; see `release`."""
    if given.before is None:
        print("Recording is measured against another checkout: give its folder as --before.")
        return
    checkouts = [
        release.Checkout(folder, cache_folder()) for folder in (given.before, release.ROOT)
    ]
    rows = []
    for solver, (generated, model) in list(RECORDED.items())[:: given.every]:
        probe = RECORDING.format(
            generated=generated, model=model, solver=solver, seconds=2 * given.seconds
        )
        rounds = [release.together(checkouts, probe) for _ in range(ROUNDS)]
        before, now = sorted(rounds, key=lambda pair: pair[1] / pair[0])[ROUNDS // 2]
        rows.append([solver, model, f"{before:,.0f}", f"{now:,.0f}", f"{now / before:.1%}"])
    common.table(["solver", "model", "recorded before (iterations/s)", "now", "speed"], rows)


def print_running(given: argparse.Namespace) -> None:
    rows = []
    for case in CASES[:: given.every]:  # one at a time, for they would disturb each other
        rounds = [
            (alone(in_window, case, given.seconds), on_command_line(case, given.seconds))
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
    common.table([*Case._fields, *stalls, "window (iterations/s)", "command line", "speed"], rows)


def print_memory(given: argparse.Namespace) -> None:
    if given.minutes:
        header = ["seconds", "memory added (MB)", "steps kept", "rewound to", "stall (ms)"]
        common.table([*Case._fields, *header], [alone(long_run, CASES[0], 60 * given.minutes)])


PARTS = {
    "steps": print_steps,
    "tree": print_tree,
    "recording": print_recording,
    "running": print_running,
    "memory": print_memory,
}


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    flags.add_argument("--before", type=Path, help="a checkout to compare recording with")
    flags.add_argument("--seconds", type=float, default=3, help="the length of each timed run")
    flags.add_argument(
        "--minutes", type=float, default=10, help="the length of the long run; 0 leaves it out"
    )
    given = flags.parse_args()
    if not os.environ.get("DISPLAY") and sys.platform.startswith("linux"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRAVIS_HOME"] = home
        for part in given.parts:
            PARTS[part](given)


if __name__ == "__main__":
    main()
