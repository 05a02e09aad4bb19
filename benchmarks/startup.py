"""From `scripts/run` to a visible window, beside a bare pyqtgraph window. Needs X11 and xdotool."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from benchmarks import common

BARE = "import pyqtgraph as pg; window = pg.plot([1, 2], title='Bare'); pg.exec()"


def seconds(command: list[str], environment: Mapping[str, str] | None = None) -> float:
    started = time.perf_counter()
    with subprocess.Popen(command, env=environment) as process:
        search = ["xdotool", "search", "--onlyvisible", "--pid", str(process.pid)]
        while subprocess.run(search, capture_output=True, check=False).returncode:
            if process.poll() is not None:
                sys.exit(f"{command[0]} ended without a window")
            time.sleep(0.02)
        taken = time.perf_counter() - started
        process.kill()
    time.sleep(0.3)
    return taken


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--release", type=Path, help="a checkout of another version, to time too")
    release = flags.parse_args().release
    rival = [("the other version", [sys.executable, str(release / "main.py")])] if release else []
    script = Path(__file__).resolve().parents[1] / "scripts" / "run"
    rows = []
    for name, command in (
        ("scripts/run", [str(script)]),
        ("python main.py", [sys.executable, str(script.parents[1] / "main.py")]),
        *rival,
        ("bare pyqtgraph", [sys.executable, "-c", BARE]),
    ):
        times = [seconds(command) for _ in range(6)][1:]
        rows.append((name, statistics.median(times), max(times)))
    common.table(("start", "median of 5, s", "slowest, s"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main()
