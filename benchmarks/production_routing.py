"""Production routing against the papers on Boudia's instances, and against the published plans for
Archetti's.

Finished runs are appended to --results, and a second call with the same file goes on where the
first one stopped.
"""

import argparse
import json
import resource
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import common
from travis.formats.catalogue import read
from travis.problems.production_routing.problem import PROBLEM
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search

SECONDS = {50: 60, 100: 60, 200: 120}
FLOORS = {50: 355_000, 100: 650_000, 200: 910_000}
GOALS = {50: 346_878, 100: 636_962, 200: 876_761}
"""Adulyasak, Cordeau and Jans."""


class Case(NamedTuple):
    file: str
    solver: str
    seconds: float


def measure(data: Path, results: Path, case: Case) -> None:
    common.solve(PROBLEM.sample(), "pidrp", case.solver, iterations=3)
    task = Task(read(data / "prp" / case.file).instance, "pidrp")
    search = Search(Request(task, case.solver, limits=Limits(time_limit=case.seconds)))
    first = None
    for step in search:
        if first is None and step.best is not None:
            first = search.control.elapsed
    solution = search.solution()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    cost = None if solution.objective is None else float(solution.objective)
    with results.open("a", encoding="utf-8") as file:
        file.write(
            json.dumps({"case": case, "cost": cost, "first": first, "megabytes": peak}) + "\n"
        )


def run(cases: list[Case], flags: argparse.Namespace) -> list[dict[str, Any]]:
    def finished() -> dict[Case, dict[str, Any]]:
        lines = (
            flags.results.read_text(encoding="utf-8").splitlines() if flags.results.exists() else []
        )
        return {Case(*row["case"]): row for row in map(json.loads, lines)}

    done = finished()
    common.each(
        partial(measure, flags.data, flags.results),
        [case for case in cases if case not in done],
        flags.jobs,
    )
    done = finished()
    return [done[case] for case in cases]


def mean(values: list[Any]) -> str:
    return (
        f"{statistics.fmean(map(float, values)):,.0f}"
        if all(value not in (None, "") for value in values)
        else "–"
    )


def boudia(flags: argparse.Namespace, size: int) -> list[dict[str, str]]:
    rows = [
        row
        for row in common.references(flags.data, "prp")
        if row["instance"].startswith(f"B_{size:03}")
    ]
    return rows[:: flags.every]


def ours(flags: argparse.Namespace) -> None:
    table = []
    for size in flags.sizes:
        rows = boudia(flags, size)
        seconds = SECONDS[size] * flags.time
        runs = run([Case(f"boudia/{row['instance']}", "auto", seconds) for row in rows], flags)
        papers = [mean([row[name] for row in rows]) for name in ("scatter", "vns")]
        slowest = max(one["first"] or seconds for one in runs)
        largest = max(one["megabytes"] for one in runs)
        targets = f"{FLOORS[size]:,}", f"{GOALS[size]:,}"
        cost = mean([one["cost"] for one in runs])
        table.append(
            (size, len(rows), f"{seconds:g}", cost, *papers, *targets, slowest, round(largest))
        )
    header = (
        "customers",
        "instances",
        "s",
        "auto",
        "paper's scatter",
        "paper's vns",
        "floor",
        "goal (all 30)",
    )
    common.table((*header, "slowest first plan, s", "peak MB"), table)


def archetti(flags: argparse.Namespace) -> None:
    plans = sorted((flags.data / "prp" / "solutions").glob("*.json"))[:: flags.every]
    seconds = 10 * flags.time
    runs = run([Case(f"archetti/{plan.stem}.prp", "auto", seconds) for plan in plans], flags)
    published = [json.loads(plan.read_text(encoding="utf-8"))["objective"] for plan in plans]
    gaps = [100 * (one["cost"] / cost - 1) for one, cost in zip(runs, published, strict=True)]
    row = (
        len(plans),
        f"{seconds:g}",
        mean([one["cost"] for one in runs]),
        mean(published),
        statistics.fmean(gaps),
    )
    common.table(
        ("Archetti instances", "s", "auto", "published", "mean gap, %", "worst gap, %"),
        [(*row, max(gaps))],
    )


def papers(flags: argparse.Namespace) -> None:
    rows = boudia(flags, 50)[:10]
    seconds = 20 * flags.time
    table = []
    for solver in ("scatter", "vns"):
        costs = [
            one["cost"]
            for one in run(
                [Case(f"boudia/{row['instance']}", solver, seconds) for row in rows], flags
            )
        ]
        feasible = f"{sum(cost is not None for cost in costs)} of {len(rows)}"
        table.append(
            (solver, f"{seconds:g}", feasible, mean(costs), mean([row[solver] for row in rows]))
        )
    common.table(("50 customers", "s", "feasible", "ours", "the paper's, same instances"), table)


def main() -> None:
    parts = {"auto": ours, "archetti": archetti, "papers": papers}
    parser = common.parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--sizes", nargs="+", type=int, choices=SECONDS, default=list(SECONDS))
    parser.add_argument("--time", type=float, default=1.0, help="multiply every time limit by this")
    parser.add_argument(
        "--results", type=Path, help="the file of finished runs; by default nothing is kept"
    )
    flags = parser.parse_args()
    common.references(flags.data, "prp")
    with tempfile.TemporaryDirectory() as folder:
        flags.results = flags.results or Path(folder) / "results.jsonl"
        for part in flags.parts:
            parts[part](flags)


if __name__ == "__main__":
    main()
