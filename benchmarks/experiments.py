"""The experiment runner, timed from outside: two jobs against one, the overhead per run, and a
resumed campaign.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import table


def plan(path: Path, instances: int, seeds: int, limit: str) -> Path:
    path.write_text(
        f'model = "svesp"\nsolvers = ["ts-sl1", "ts-sl2"]\nseeds = {list(range(seeds))}\n{limit}\n'
        f"[generate]\nn = 30\ncount = {instances}\n"
    )
    return path


def timed(plan: Path, folder: Path, jobs: int) -> tuple[float, list[float]]:
    """The command's wall time, start-up and report included, and each run's seconds of search."""
    started = time.perf_counter()
    command = [
        sys.executable,
        "-m",
        "travis",
        "experiment",
        plan,
        "-o",
        folder,
        f"--jobs={jobs}",
        "--quiet",
    ]
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    wall = time.perf_counter() - started
    with (folder / "results.csv").open(encoding="utf-8") as file:
        return wall, [float(row["seconds"]) for row in csv.DictReader(file)]


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--every", type=int, default=1, help="make each campaign k times smaller")
    every = flags.parse_args().every
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        timed(plan(work / "warm.toml", 1, 1, "iterations = 60"), work / "warm", 1)
        slow = plan(work / "slow.toml", max(1, 30 // every), 1, "time_limit = 1")
        (one, runs) = timed(slow, work / "one", 1)
        (two, _) = timed(slow, work / "two", 2)
        wall, short = timed(
            plan(work / "short.toml", max(1, 100 // every), 5, "iterations = 1"), work / "short", 1
        )
        large = plan(work / "large.toml", max(1, 1000 // every), 5, "iterations = 1")
        timed(large, work / "large", 2)
        resumed, many = timed(large, work / "large", 2)
    overhead = 1000 * (wall - sum(short)) / len(short)
    table(
        ["measure", "floor", "goal", "measured"],
        [
            [
                f"two jobs against one, on {len(runs)} runs of 1 s",
                "1.7 times",
                "1.95",
                f"{one / two:.2f}",
            ],
            [
                f"overhead per run, over {len(short):,} short runs",
                "50 ms",
                "5 ms",
                f"{overhead:.1f} ms",
            ],
            [
                f"resume {len(many):,} finished runs and rebuild the report",
                "30 s",
                "5 s",
                f"{resumed:.1f} s",
            ],
        ],
    )


if __name__ == "__main__":
    main()
