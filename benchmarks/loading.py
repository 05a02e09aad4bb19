"""Routing with a loading cost, on one thread: against the paper, the best known values and PyVRP,
and at scale.

`auto`, `paper`, `cvrp`, `duration` and `scale` are the parts; with none named, all run.
"""

import json
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import numpy as np

from benchmarks.common import each, parser, references, solve, table
from travis.formats.catalogue import ImportOptions, read
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Instance
from travis.problems.loading.plan import Plan
from travis.solvers.kit.distances import distance_matrix

Row = dict[str, str]
RIVALS = ("scatter", "savings", "ants")
QUICK_SECONDS = 0.2
CMT6_BEST_KNOWN = 555.43
_PYVRP_SCALE = 10_000
"""PyVRP takes whole distances."""


def instance_of(data: Path, row: Row, plain: bool = False) -> Instance:
    options = ImportOptions.build({"distance_rule": row["cvrp_rule"] if plain else "exact"})
    instance: Instance = read(data / "cvrp" / row["instance"], options).instance
    return replace(instance, costs=SHORTEST) if plain else instance


def value(
    instance: Instance, solver: str, options: dict[str, bool | str] | None = None, **limits: float
) -> float:
    objective = solve(instance, "vrplc", solver, options, **limits).objective
    assert objective is not None
    return float(objective)


def gap(found: float, reference: float | str) -> float:
    return 100 * (found / float(reference) - 1)


def auto_row(data: Path, seconds: float, row: Row) -> list[str | float]:
    instance = instance_of(data, row)
    known = float(row["vrplc_best_known"])
    paper = min(float(row[f"vrplc_{rival}"]) for rival in RIVALS)
    quick, full = (
        value(instance, "auto", time_limit=limit, seed=1) for limit in (QUICK_SECONDS, seconds)
    )
    return [
        row["instance"],
        paper,
        known,
        quick,
        full,
        gap(quick, paper),
        gap(full, paper),
        gap(full, known),
    ]


def auto(data: Path, rows: list[Row], seconds: float, jobs: int) -> None:
    found = each(partial(auto_row, data, seconds), rows, jobs)
    times = [f"{limit:g} s" for limit in (QUICK_SECONDS, seconds)]
    header = [
        "instance",
        "paper's best",
        "our best known",
        *times,
        *(f"{t} to paper, %" for t in times),
        "to our best known, %",
    ]
    table(
        header,
        [
            *found,
            ["mean", "", "", "", "", *(mean(float(row[k]) for row in found) for k in (5, 6, 7))],
        ],
    )
    for k, limit in enumerate(times, 5):
        print(
            f"At {limit}, as good as the paper on {sum(float(row[k]) <= 0 for row in found)} of"
            f" {len(found)}."
        )
    # The references are rounded to one decimal.
    print("The best known values are our own, from three runs of 15 s of a prototype.")
    print(f"New best values: {sum(float(row[4]) < float(row[2]) - 0.05 for row in found)}.\n")


def paper_row(data: Path, seeds: int, row: Row) -> list[str | float]:
    instance = instance_of(data, row)
    return [
        row["instance"],
        *(
            gap(
                min(value(instance, "scatter", options, seed=seed) for seed in range(seeds)),
                row["vrplc_scatter"],
            )
            for options in ({}, {"reorder_trials": False})
        ),
        gap(value(instance, "ants", seed=1), row["vrplc_ants"]),
        gap(value(instance, "savings", {"saving": "distance"}), row["vrplc_savings"]),
        gap(value(instance, "savings"), row["vrplc_savings"]),
    ]


def paper(data: Path, rows: list[Row], seeds: int, jobs: int) -> None:
    found = each(partial(paper_row, data, seeds), rows, jobs)
    means = [mean(abs(float(row[k])) for row in found) for k in range(1, 6)]
    header = [
        "% above the paper",
        f"scatter, best of {seeds}",
        "with plain trials",
        "ants",
        "savings by distance",
        "savings by cost (ours)",
    ]
    table(header, [*found, ["mean distance", *means]])


def pyvrp_length(instance: Instance, seconds: float) -> float:
    """The length of PyVRP's routes, by our checker."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    unit = _PYVRP_SCALE if instance.distance_rule == "exact" and not instance.matrix else 1
    matrix = np.rint(distance_matrix(instance.geometry) * unit).astype(np.int64)
    # Its prices for overloading are bounded, so the loads grow with the distances.
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(float(site.x), float(site.y)) for site in instance.sites],
        clients=[
            pyvrp.Client(i, delivery=[int(instance.sites[i].demand) * unit])
            for i in instance.customers
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(instance.n, capacity=[int(instance.capacity) * unit])],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=1, collect_stats=False).best
    report = check(
        instance,
        Plan(tuple(tuple(s.idx + 1 for s in route if s.is_client()) for route in best.routes())),
    )
    return float(report.objective) if report.feasible else float("inf")


def cvrp_row(data: Path, seconds: float, row: Row) -> list[str | float]:
    instance = instance_of(data, row, plain=True)
    known = row["cvrp_best_known"]
    ours = value(instance, "auto", time_limit=seconds, seed=1)
    return [row["instance"], known, gap(ours, known), gap(pyvrp_length(instance, seconds), known)]


def cvrp(data: Path, rows: list[Row], seconds: float, jobs: int) -> None:
    if find_spec("pyvrp") is None:
        print("The plain CVRP is skipped: install the extra 'benchmarks' for PyVRP.\n")
        return
    found = each(partial(cvrp_row, data, seconds), rows, jobs)
    means = [mean(float(row[k]) for row in found) for k in (2, 3)]
    table(
        [f"CVRP, {seconds:g} s", "published best known", "auto, %", "PyVRP, %"],
        [*found, ["mean", "", *means]],
    )


def duration(data: Path, seconds: float) -> None:
    """A limit on each route's length and service times (Christofides, Mingozzi and Toth)."""
    options = ImportOptions(distance_rule="exact")
    instance = replace(read(data / "odd" / "CMT6.vrp", options).instance, costs=SHORTEST)
    rows: list[list[str | float]] = []
    for limit in (QUICK_SECONDS, seconds):
        found = [value(instance, "auto", time_limit=limit, seed=seed) for seed in (1, 2, 3)]
        rows.append([f"CMT6, {limit:g} s", CMT6_BEST_KNOWN, *found])
    table(["with DISTANCE", "published best known", "auto, seed 1", "seed 2", "seed 3"], rows)


def scale(data: Path) -> None:
    """The whole command in a process of its own, start-up included.

    The kernels are compiled beforehand.
    """
    import psutil

    path = data / "cvrp" / "X-n1001-k43.vrp"
    rows = []
    value(read(path).instance, "auto", iterations=1)
    for limit in ("0.2", "1"):
        started = time.perf_counter()
        peak = 0
        command = [
            sys.executable,
            "-m",
            "travis",
            "solve",
            str(path),
            "--time-limit",
            limit,
            "--json",
        ]
        with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                peak = max(peak, process.memory_info().rss)
                time.sleep(0.01)
            seconds = time.perf_counter() - started
            solution = json.load(process.stdout)
        rows.append([f"{limit} s", seconds, round(peak / 1e6), float(solution["objective"])])
    table(["1,000 customers, time limit", "whole command, s", "peak memory, MB", "cost"], rows)


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("parts", nargs="*", metavar="PART")
    flags.add_argument(
        "--seconds", type=float, default=10.0, help="the time limit of auto and of PyVRP"
    )
    flags.add_argument(
        "--seeds", type=int, default=50, help="the runs of scatter, of which the best counts"
    )
    given = flags.parse_args()
    rows = references(given.data, "cvrp")
    published = [row for row in rows if row["vrplc_scatter"]][:: given.every]
    parts = {
        "auto": partial(auto, given.data, published, given.seconds, given.jobs),
        "paper": partial(paper, given.data, published, given.seeds, given.jobs),
        "cvrp": partial(cvrp, given.data, rows[:: given.every], given.seconds, given.jobs),
        "duration": partial(duration, given.data, given.seconds),
        "scale": partial(scale, given.data),
    }
    if unknown := set(given.parts) - set(parts):
        flags.error(f"there is no part {', '.join(unknown)}; choose from {', '.join(parts)}")
    for name in given.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
