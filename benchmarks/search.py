"""Ruin and recreate on the perishable files: gap against time, the thesis's methods, size, and
threads.

Each time limit is a run of its own, since the cooling is fitted to it.
The reference values are our own.
`--parts thesis` runs the comparison of `auto` with the thesis's best methods alone.
"""

import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.common import each, parser, references, solve, table
from benchmarks.thesis_heuristics import SOLVERS as RIVALS
from benchmarks.thesis_heuristics import marked, say_what_is_ours, say_whose_references
from travis.core.numbers import exact
from travis.formats.catalogue import read
from travis.generator.catalogue import generate
from travis.problems.perishable.instance import Instance, Weights
from travis.problems.perishable.problem import PROBLEM
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search

MODELS = ("svesp", "svdsp", "svmtp", "mvmtp")
PLOT = Path(__file__).resolve().parents[1] / "docs" / "images" / "gap-against-time.svg"


class Case(NamedTuple):
    name: str
    model: str
    instance: Instance
    reference: float
    proved: bool


class Run(NamedTuple):
    case: Case
    seconds: float
    solver: str = "auto"
    threads: int = 1
    seed: int = 1


def cases_of(given: Namespace, tiny: bool = False) -> list[Case]:
    """Every k-th row of each model.

    The tiny files are kept apart: they would only pull the means towards 0.
    """
    rows = [
        row
        for row in references(given.data, "perishable")
        if not row["instance"].startswith("example-")
    ]
    cases = []
    for model in MODELS:
        ours = [
            row
            for row in rows
            if row["model"] == model and row["instance"].startswith("tiny-") == tiny
        ]
        for row in ours[:: given.every]:
            weights = Weights(exact(row["travel_weight"]), exact(row["fleet_weight"]))
            instance = replace(
                read(given.data / "perishable" / row["instance"]).instance, weights=weights
            )
            cases.append(
                Case(
                    row["instance"],
                    model,
                    instance,
                    float(row["best_known"]),
                    row["proven"] == "yes",
                )
            )
    return cases


def value_of(run: Run) -> float:
    instance = run.case.instance
    model = run.case.model
    solution = solve(
        instance, model, run.solver, time_limit=run.seconds, seed=run.seed, threads=run.threads
    )
    return float(solution.objective or 0)


def mean_gap(cases: Sequence[Case], values: Sequence[float], model: str | None = None) -> float:
    pairs = zip(cases, values, strict=True)
    return mean(
        100 * (1 - value / case.reference) for case, value in pairs if model in (None, case.model)
    )


def tiny(given: Namespace) -> None:
    cases = cases_of(given, tiny=True)
    values = each(value_of, [Run(case, 1) for case in cases], given.jobs)
    missed = [
        f"{c.name} {c.model}"
        for c, value in zip(cases, values, strict=True)
        if value < c.reference - 1e-6
    ]
    table(
        ("`tiny-*` at 1 s", "optima found", "missed"),
        [(len(cases), len(cases) - len(missed), ", ".join(missed))],
    )
    say_whose_references([case.proved for case in cases])


def gaps(given: Namespace) -> None:
    cases = cases_of(given)
    values = {
        limit: each(value_of, [Run(case, limit) for case in cases], given.jobs)
        for limit in given.seconds
    }
    curves = {
        model: [mean_gap(cases, values[limit], model) for limit in given.seconds]
        for model in MODELS
    }
    table(
        ("mean gap, %", "instances", *(f"{limit:g} s" for limit in given.seconds)),
        [
            (f"`{model}`", sum(case.model == model for case in cases), *curves[model])
            for model in MODELS
        ],
    )
    best = [max(found) for found in zip(*values.values(), strict=True)]
    beaten = [
        (c.name, c.model, c.reference, v)
        for c, v in zip(cases, best, strict=True)
        if v > c.reference + 1e-6
    ]
    table(
        ("our reference beaten", "model", "was", "now"),
        [(*row[:2], f"{row[2]:g}", f"{row[3]:g}") for row in beaten],
    )
    say_whose_references([case.proved for case in cases])
    plot(given.seconds, curves, given.plot)


def plot(seconds: Sequence[float], curves: dict[str, list[float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for (model, curve), marker in zip(curves.items(), "osD^", strict=True):
        axes.plot(seconds, curve, marker=marker, label=model)
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xscale="log", xlabel="time limit, s", ylabel="mean gap to our reference values, %")
    axes.set_xticks(seconds, [f"{limit:g}" for limit in seconds])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(
        path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None
    )


def thesis(given: Namespace) -> None:
    """All of the thesis's methods run for a tenth of the longest limit, and each model's best for
    all of it.
    """
    longest = max(given.seconds)
    rows = []
    best_rivals = {}
    for model, rivals in RIVALS.items():
        cases = [case for case in cases_of(given) if case.model == model]

        def gap(solver: str, limit: float, cases: list[Case] = cases) -> float:
            return mean_gap(
                cases, each(value_of, [Run(case, limit, solver) for case in cases], given.jobs)
            )

        short, rival = min((gap(solver, longest / 10), solver) for solver in rivals)
        ours = gap("auto", longest / 100), gap("auto", longest / 10)
        rows.append((f"`{model}`", *ours, marked(rival, model), short, gap(rival, longest)))
        best_rivals[model] = rival
    limits = [f"{longest / part:g} s" for part in (100, 10, 1)]
    table(
        (
            "mean gap, %",
            f"`auto`, {limits[0]}",
            f"`auto`, {limits[1]}",
            "best of the thesis",
            *limits[1:],
        ),
        rows,
    )
    say_whose_references([case.proved for case in cases_of(given) if case.model in RIVALS])
    for model, rival in best_rivals.items():
        say_what_is_ours(rival, model)
    print(flush=True)


def threads(given: Namespace) -> None:
    """It needs two idle cores, so it ignores --jobs."""
    cases = [case for case in cases_of(given) if case.instance.n >= 80]
    limit = max(given.seconds) / 10
    rows = []
    for count, seconds in ((1, limit / 2), (2, limit / 2), (1, limit), (2, limit)):
        values = [
            value_of(Run(case, seconds, threads=count, seed=seed))
            for seed, case in enumerate(cases)
        ]
        rows.append((count, f"{seconds:g}", len(cases), mean_gap(cases, values)))
    table(("threads", "seconds", "instances", "mean gap, %"), rows)
    say_whose_references([case.proved for case in cases])


def large_run(n: int, seconds: float) -> list[object]:
    """The generator's day suits one vehicle, so it is shortened for twenty.

    The line is 70% busy.
    """
    import resource

    drawn = generate(
        "perishable",
        {
            "n": n,
            "rwtw": 0.05,
            "rpl": 0.2,
            "rpt": 14 / n,
            "vehicles": 20,
            "capacity": "400",
            "seed": 1,
        },
    )
    sites = tuple(
        site._replace(opens=site.opens // 25, closes=site.closes // 25) for site in drawn.sites
    )
    instance = replace(
        drawn,
        sites=sites,
        lifespan=drawn.lifespan // 25,
        rate=drawn.rate * 25,
        weights=Weights(exact("0.1")),
    )
    solve(PROBLEM.sample(), "mvmtp", "auto", iterations=3)
    search = Search(Request(Task(instance, "mvmtp"), limits=Limits(time_limit=seconds)))
    began = time.perf_counter()
    history = [(time.perf_counter() - began, step.best_value or 0.0) for step in search]
    solution = search.solution()
    first = next(when for when, value in history if value > 0)
    values = [
        max((value for when, value in history if when <= t), default=0) for t in (2, seconds / 2)
    ]
    improved = next(when for when, value in history if value == history[-1][1])
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    worth = [f"{value:,.1f}" for value in (*values, solution.objective)]
    return [
        n,
        first,
        *worth,
        len(solution.plan.served),
        f"{improved:.1f}",
        solution.iterations,
        round(memory),
    ]


def size(given: Namespace) -> None:
    seconds = 6 * max(given.seconds)
    rows = []
    for n in (1000, 10_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            rows.append(fresh.submit(large_run, n, seconds).result())
    moments = ("value at 2 s", f"at {seconds / 2:g} s", f"at {seconds:g} s")
    table(
        (
            "customers, 20 vehicles",
            "first plan, s",
            *moments,
            "served",
            "last gain, s",
            "iterations",
            "MB",
        ),
        rows,
    )


PARTS = {part.__name__: part for part in (tiny, gaps, thesis, threads, size)}


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    flags.add_argument(
        "--seconds", nargs="+", type=float, default=[0.03, 0.1, 0.3, 1, 10], help="the time limits"
    )
    flags.add_argument(
        "--plot", type=Path, default=PLOT, help="where the plot of gap against time goes"
    )
    given = flags.parse_args()
    for part in given.parts:
        PARTS[part](given)


if __name__ == "__main__":
    main()
