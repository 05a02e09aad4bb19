"""`auto` on the kitchens: the proven optima, whole days, and 500 orders from the command line."""

import json
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from functools import partial
from statistics import mean

import psutil

from benchmarks import judged
from benchmarks.common import each, references, table

_SHORT_SECONDS = 1.0


def meets_optimum(given: Namespace, row: dict[str, str]) -> bool:
    path = given.data / "kitchens" / row["instance"]
    _, solution = judged.judged_run(given, path, _SHORT_SECONDS)
    return abs(judged.objective(solution) - float(row["best_known"])) < judged.ROUNDING


def day(given: Namespace, seconds: float, row: dict[str, str]) -> tuple[str, float, float, float]:
    path = given.data / "kitchens" / row["instance"]
    instance, solution = judged.judged_run(given, path, seconds)
    served = sum(instance.sites[i].demand for i in solution.plan.served) / instance.total_demand
    return path.stem, 100 * float(served), judged.objective(solution), float(row["best_known"])


def largest(given: Namespace, row: dict[str, str]) -> None:
    """The whole command in a process of its own, start-up included."""
    path = given.data / "kitchens" / row["instance"]
    command = [sys.executable, "-m", "travis", "solve", str(path), "--json", "--time-limit"]
    rows = []
    for limit in (0, _SHORT_SECONDS):
        started = time.perf_counter()
        peak = 0
        with tempfile.TemporaryFile() as output:
            process = psutil.Popen([*command, str(limit)], stdout=output, stderr=subprocess.DEVNULL)
            while process.poll() is None:
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.01)
            seconds = time.perf_counter() - started
            output.seek(0)
            solution = json.load(output)
        served = len(solution["production"])
        rows.append([f"{limit:g} s", solution["seconds"], seconds, round(peak / 1e6), served])
    header = [f"{path.stem}, limit", "search, s", "whole command, s", "peak memory, MB", "served"]
    table(header, rows)


def main() -> None:
    given = judged.flags(__doc__).parse_args()
    rows = references(given.data, "kitchens")
    tiny = [row for row in rows if row["proven"] == "yes"][:: given.every]
    days = [row for row in rows if row["proven"] != "yes"]
    judged.compile_kernels()
    met = sum(each(partial(meets_optimum, given), tiny, given.jobs))
    table([f"proven optima, {_SHORT_SECONDS:g} s", "met"], [[len(tiny), met]])
    for seconds in sorted({_SHORT_SECONDS, given.seconds}):
        found = each(partial(day, given, seconds), days[:: given.every], given.jobs)
        header = [f"day, {seconds:g} s", "demand served, %", "cost", "reference"]
        table(header, [*found, ["mean", mean(row[1] for row in found), "", ""]])
    largest(given, days[-1])


if __name__ == "__main__":
    main()
