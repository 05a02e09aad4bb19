"""The mean gap of each of the thesis's heuristics to our reference values, up to 100 customers.

The worked examples and the `tiny-*` files are left out: they would only pull every mean towards 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.common import each, parser, references, solve, table
from travis.core.numbers import exact
from travis.formats.catalogue import read
from travis.problems.perishable.instance import Weights
from travis.solvers.catalogue import ours_in

SOLVERS = {
    "svesp": ("api", "swap", "ts-sl1", "ts-sl2", "ts-sl3"),
    "svdsp": ("insertion", "ils"),
    "mvmtp": ("ils-df", "ils-tw", "ils-rnd", "rfps"),
}
# These two switch off what is ours in a method.
BY_WINDOWS = {"positions": "windows"}
ONLY_LATEST = {"completions": "latest"}
OTHER_OPTIONS: dict[str, list[tuple[str, dict[str, Any]]]] = {
    "svesp": [("ts-sl2", {"restart_after": None})],
    "svdsp": [("insertion", BY_WINDOWS), ("ils", BY_WINDOWS)],
    "mvmtp": [
        ("ils-rnd", ONLY_LATEST),
        ("ils-rnd", {"own_tours": True}),
        ("rfps", {"new_tours": "anywhere"}),
    ],
}
MOST_CUSTOMERS = 100


class Case(NamedTuple):
    path: Path
    row: dict[str, str]
    solver: str
    options: dict[str, Any]
    seconds: float


def gap(value: float, row: dict[str, str]) -> float:
    return 100 * (1 - value / float(row["best_known"]))


def marked(solver: str, model: str, label: str = "") -> str:
    """A solver's cell in a table."""
    cell = f"`{label or solver}`"
    return f"{cell}, partly ours" if ours_in(solver, model) else cell


def say_what_is_ours(solver: str, model: str) -> None:
    if ours := ours_in(solver, model):
        print(f"- `{solver}`: {ours}")


def say_whose_references(proved: Sequence[bool]) -> None:
    print(
        f"The reference values are our own, not published ones. {sum(proved)} of {len(proved)} are "
        "proved optimal; the others come from an annealing search and can be beaten.\n",
        flush=True,
    )


def measure(case: Case) -> float:
    weights = Weights(exact(case.row["travel_weight"]), exact(case.row["fleet_weight"]))
    instance = replace(read(case.path).instance, weights=weights)
    solution = solve(
        instance, case.row["model"], case.solver, case.options, time_limit=case.seconds, seed=1
    )
    return gap(float(solution.objective or 0), case.row)


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    flags.add_argument("--models", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    flags.add_argument(
        "--beyond", action="store_true", help="also run some options other than the defaults"
    )
    given = flags.parse_args()
    folder = given.data / "perishable"
    lines = []
    proved: list[bool] = []
    for model in given.models:
        rows = [
            row
            for row in references(given.data, "perishable")
            if row["model"] == model
            and not row["instance"].startswith(("example-", "tiny-"))
            and read(folder / row["instance"]).instance.n <= MOST_CUSTOMERS
        ][:: given.every]
        proved += [row["proven"] == "yes" for row in rows]
        for solver, options in [(name, {}) for name in SOLVERS[model]] + OTHER_OPTIONS[
            model
        ] * given.beyond:
            cases = [
                Case(folder / row["instance"], row, solver, options, given.seconds) for row in rows
            ]
            gaps = each(measure, cases, given.jobs)
            label = " ".join([solver, *(f"{name}={value}" for name, value in options.items())])
            cell = (
                f"`{label}`"
                if options in (BY_WINDOWS, ONLY_LATEST)
                else marked(solver, model, label)
            )
            lines.append((f"`{model}`", cell, len(gaps), mean(gaps), max(gaps)))
        gaps = [gap(float(row["cpsat_10s"]), row) for row in rows]
        lines.append(
            (
                f"`{model}`",
                "CP-SAT at 10 s, as `references.csv` has it",
                len(gaps),
                mean(gaps),
                max(gaps),
            )
        )
    table(
        ("model", f"solver, {given.seconds:g} s", "instances", "mean gap, %", "worst gap, %"), lines
    )
    say_whose_references(proved)
    for model in given.models:
        for solver in SOLVERS[model]:
            say_what_is_ours(solver, model)


if __name__ == "__main__":
    main()
