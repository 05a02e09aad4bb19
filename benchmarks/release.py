"""This checkout beside an earlier commit: iterations a second, first compilation, a drag, start-up.

The machine's speed wanders from second to second. So the two solve, compile and drag at the same
time on one core, where it slows both alike, and processor time counts. At start-up they take turns,
which needs a display and xdotool. Each row is the round with the median ratio.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median_low
from subprocess import PIPE
from typing import NamedTuple

from benchmarks import common, startup

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "bec45f6"

BUSY = "n={}, seed=1, rwtw=0.05, rpl=0.15, rpt=0.3, vehicles=3, capacity='200'"
CASES = {
    "`fixed-shift`, n = 150": ("n=150, seed=1, rpl=0.3", "fixed-shift", None),
    "`svesp`, n = 100": ("n=100, seed=1, rpl=0.3", "svesp", 40_000),
    "`svdsp`, n = 100": ("n=100, seed=1, rpl=0.3", "svdsp", 40_000),
    "`svmtp`, n = 100": (BUSY.format(100), "svmtp", 10_000),
    "`mvmtp`, n = 100": (BUSY.format(100), "mvmtp", 10_000),
    "`mvmtp`, n = 2,000": (BUSY.format(2000), "mvmtp", 8000),
    "`vrplc`, n = 200": ("'loading', n=200, seed=1", "vrplc", 200_000),
    "`pidrp`, n = 50": ("'production-routing', n=50, periods=20, seed=1", "pidrp", 30_000),
}
ONE_TOUR = "n=100, seed=1, rpl=0.3"
LOADS = "'loading', n=100, seed=1"
PERIODS = "'production-routing', n=12, periods=5, seed=1"
PUBLISHED = (
    ("branch-and-bound", "n=60, seed=1, rpl=0.3", "fixed-shift", 3_000_000),
    ("deletion", "n=60, seed=1, rpl=0.3", "fixed-shift", None),
    ("tabu", ONE_TOUR, "fixed-shift", 200_000),
    ("api", "n=30, seed=1, rpl=0.3", "svesp", 100),
    ("ts-sl2", ONE_TOUR, "svesp", 100_000),
    ("insertion", "n=500, seed=1, rpl=0.3", "svdsp", None),
    ("ils", ONE_TOUR, "svdsp", 3000),
    ("ils-df", BUSY.format(100), "mvmtp", 100),
    ("rfps", BUSY.format(100), "mvmtp", 300),
    ("scatter", LOADS, "vrplc", None),
    ("savings", LOADS, "vrplc", None),
    ("ants", LOADS, "vrplc", 3000),
    ("scatter", PERIODS, "pidrp", 40),
    ("vns", PERIODS, "pidrp", 500),
)
SPEED = """
import os, time, travis
from travis.solvers.search import Limits, Request, Search
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
instance = travis.generate({generated})
travis.solve(instance, {model!r}, {solver!r}, iterations=30)
print("ready", flush=True)
input()
done = seconds = 0
while seconds < 2:
    limits = Limits(iterations={iterations}, seed=1)
    search = Search(Request(travis.Task(instance, {model!r}), {solver!r}, limits=limits))
    started = time.process_time()
    for step in search:
        if step.bound is not None and step.best_value == step.bound:
            break  # what follows a proof only shortens the routes
    seconds += time.process_time() - started
    done += search.iteration
print(done / seconds)
"""
FIRST_RUN = """
import os, tempfile, time
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
print("ready", flush=True)
input()
with tempfile.TemporaryDirectory() as os.environ["TRAVIS_CACHE"]:
    import travis
    travis.solve(travis.generate({generated}), {model!r}, iterations=20)
print(time.process_time())
"""
DRAG = """
import os, time, travis
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
from benchmarks import editor  # the checkout's own, which knows where its window is
instance = travis.generate(n={n}, seed=1, vehicles=5, capacity="500")
plan = travis.solve(instance, iterations=2000).plan
state = editor.replace(editor.opening_state(instance), plan=plan)
editor.app.application()
window = editor.Window(editor.Opened(state, "benchmark"))
window.resize(1366, 736)
window.show()
time.perf_counter = time.process_time
print("ready", flush=True)
input()
print(editor.statistics.median(editor.dragging(window, {chart!r})), flush=True)
os._exit(0)
"""
COMPILED = {
    "fixed-shift": "n=20, rpl=0.3",
    "mvmtp": BUSY.format(20),
    "vrplc": "'loading', n=20",
    "pidrp": "'production-routing', n=10",
}


class Checkout(NamedTuple):
    folder: Path
    cache: Path

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"PYTHONPATH": str(self.folder), "TRAVIS_CACHE": str(self.cache)}

    def python(self, *arguments: str) -> subprocess.Popen[str]:
        command = [sys.executable, "-P", *arguments]
        return subprocess.Popen(command, env=self.environment, text=True, stdin=PIPE, stdout=PIPE)


Figures = Iterator[tuple[str, Sequence[float]]]
"""What was measured, and its figure for each checkout."""


def together(checkouts: Sequence[Checkout], probe: str) -> list[float]:
    """What the probe prints under each checkout. All begin once all are ready."""
    processes = [checkout.python("-c", probe) for checkout in checkouts]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    return [float(process.communicate()[0]) for process in processes]


def speed(checkouts: Sequence[Checkout]) -> Figures:
    for name, (generated, model, iterations) in CASES.items():
        probe = SPEED.format(generated=generated, model=model, solver="auto", iterations=iterations)
        yield f"iterations a second, {name}", together(checkouts, probe)


def published(checkouts: Sequence[Checkout]) -> Figures:
    for solver, generated, model, iterations in PUBLISHED:
        probe = SPEED.format(generated=generated, model=model, solver=solver, iterations=iterations)
        yield f"iterations a second, `{solver}` under `{model}`", together(checkouts, probe)


def compilation(checkouts: Sequence[Checkout]) -> Figures:
    for model, generated in COMPILED.items():
        probe = FIRST_RUN.format(generated=generated, model=model)
        yield f"first run of `{model}`, with compilation, s", together(checkouts, probe)


def drag(checkouts: Sequence[Checkout]) -> Figures:
    for n in (200, 2000):
        for chart, title in (("windows", "time windows"), ("gantt", "the Gantt chart")):
            probe = DRAG.format(n=n, chart=chart)
            yield f"drag frame with {title}, n = {n:,}, ms", together(checkouts, probe)


def start(checkouts: Sequence[Checkout]) -> Figures:
    command = [sys.executable, "-P", "-m", "travis"]
    for _ in range(3):
        yield (
            "start to window, s",
            [startup.seconds(command, each.environment) for each in checkouts],
        )


PARTS = {part.__name__: part for part in (speed, published, compilation, drag, start)}


def compare(part: str, checkouts: Sequence[Checkout], rounds: int) -> Iterator[list[object]]:
    measured: dict[str, list[tuple[float, float, float]]] = {}
    for _ in range(rounds):
        for name, (before, now) in PARTS[part](checkouts):
            measured.setdefault(name, []).append((100 * now / before, before, now))
    for name, figures in measured.items():
        share, before, now = median_low(figures)
        yield [name, before, now, f"{share:.0f}", f"{min(figures)[0]:.0f} to {max(figures)[0]:.0f}"]


def main(scratch: Path) -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--commit", default=FIRST_RELEASE, help="what to compare with")
    flags.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    flags.add_argument("--cache", type=Path, default=scratch, help="keep compiled kernels here")
    flags.add_argument("--rounds", type=int, default=3)
    given = flags.parse_args()
    archive = subprocess.check_output(["git", "archive", given.commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "earlier", filter="data")
    os.environ["TRAVIS_HOME"] = str(scratch / "home")
    earlier = Checkout(scratch / "earlier", given.cache / "earlier-cache")
    checkouts = earlier, Checkout(ROOT, given.cache / "cache")
    for part in given.parts:
        common.table(
            (part, given.commit, "now", "%", "all rounds, %"),
            compare(part, checkouts, given.rounds),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
