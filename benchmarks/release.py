"""This checkout beside an earlier commit: iterations a second, first compilation, a drag, start-up.

The two take turns, and each figure is the best of its rounds, because the machine's speed wanders.
The drag and the start-up need a display and xdotool.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import common, startup

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "bec45f6"

# The probes use public names only, so that they run under every release.
BUSY = "n={}, seed=1, rwtw=0.05, rpl=0.15, rpt=0.3, vehicles=3, capacity='200'"
CASES = {
    "`fixed-shift`, n = 150": ("n=150, seed=1, rpl=0.3", "fixed-shift", None),
    "`svesp`, n = 100": ("n=100, seed=1, rpl=0.3", "svesp", 60_000),
    "`svdsp`, n = 100": ("n=100, seed=1, rpl=0.3", "svdsp", 60_000),
    "`svmtp`, n = 100": (BUSY.format(100), "svmtp", 60_000),
    "`mvmtp`, n = 100": (BUSY.format(100), "mvmtp", 60_000),
    "`mvmtp`, n = 2,000": (BUSY.format(2000), "mvmtp", 20_000),
    "`vrplc`, n = 200": ("'loading', n=200, seed=1", "vrplc", 100_000),
    "`pidrp`, n = 50": ("'production-routing', n=50, periods=20, seed=1", "pidrp", 30_000),
}
SPEED = """
import travis
instance = travis.generate({generated})
travis.solve(instance, {model!r}, iterations=3)
solution = travis.solve(instance, {model!r}, iterations={iterations}, seed=1)
print(solution.iterations / solution.seconds)
"""
FIRST_RUN = "import travis; travis.solve(travis.generate({generated}), {model!r}, iterations=20)"
COMPILED = {
    "fixed-shift": "n=20, rpl=0.3",
    "mvmtp": BUSY.format(20),
    "vrplc": "'loading', n=20",
    "pidrp": "'production-routing', n=10",
}


class Checkout(NamedTuple):
    folder: Path
    cache: Path

    def environment(self, cache: Path | str = "") -> dict[str, str]:
        return os.environ | {
            "PYTHONPATH": str(self.folder),
            "TRAVIS_CACHE": str(cache or self.cache),
        }

    def python(self, *arguments: str, cache: Path | str = "") -> str:
        command = [sys.executable, "-P", *arguments]
        return subprocess.check_output(command, env=self.environment(cache), text=True)


Figures = Iterator[tuple[str, float]]


def speed(checkout: Checkout) -> Figures:
    for name, (generated, model, iterations) in CASES.items():
        probe = SPEED.format(generated=generated, model=model, iterations=iterations)
        yield f"iterations a second, {name}", float(checkout.python("-c", probe))


def compilation(checkout: Checkout) -> Figures:
    for model, generated in COMPILED.items():
        with tempfile.TemporaryDirectory() as empty:
            started = time.perf_counter()
            checkout.python("-c", FIRST_RUN.format(generated=generated, model=model), cache=empty)
            yield f"first run of `{model}`, with compilation, s", time.perf_counter() - started


def drag(checkout: Checkout) -> Figures:
    """Each checkout's own `benchmarks.editor`, which knows where its window is."""
    rows = re.findall(
        r"^\| (\d+) \| \d+ \| ([\d.]+) \S+ \| ([\d.]+)",
        checkout.python("-m", "benchmarks.editor"),
        re.MULTILINE,
    )
    for n, windows, gantt in rows:
        yield f"drag frame with time windows, n = {int(n):,}, ms", float(windows)
        yield f"drag frame with the Gantt chart, n = {int(n):,}, ms", float(gantt)


def start(checkout: Checkout) -> Figures:
    command = [sys.executable, "-P", "-m", "travis"]
    times = [startup.seconds(command, checkout.environment()) for _ in range(3)]
    yield "start to window, s", min(times)


PARTS: dict[str, Callable[[Checkout], Figures]] = {
    part.__name__: part for part in (speed, compilation, drag, start)
}


def compare(part: str, checkouts: tuple[Checkout, Checkout], rounds: int) -> Iterator[list[object]]:
    measured: dict[str, tuple[list[float], list[float]]] = {}
    for _ in range(rounds):
        for side, checkout in enumerate(checkouts):
            for name, figure in PARTS[part](checkout):
                measured.setdefault(name, ([], []))[side].append(figure)
    best = max if part == "speed" else min
    for name, sides in measured.items():
        before, now = map(best, sides)
        yield [name, before, now, f"{100 * now / before:.0f}"]


def main(scratch: Path) -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--commit", default=FIRST_RELEASE, help="what to compare with")
    flags.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    flags.add_argument("--rounds", type=int, default=3)
    given = flags.parse_args()
    archive = subprocess.check_output(["git", "archive", given.commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "earlier", filter="data")
    os.environ["TRAVIS_HOME"] = str(scratch / "home")
    earlier = Checkout(scratch / "earlier", scratch / "earlier-cache")
    checkouts = earlier, Checkout(ROOT, scratch / "cache")
    for part in given.parts:
        common.table((part, given.commit, "now", "%"), compare(part, checkouts, given.rounds))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
