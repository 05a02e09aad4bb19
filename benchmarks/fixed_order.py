"""The solvers of the two fixed-order models against the proven optima: time to a proof, and the
heuristics' gaps.
"""

from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.common import each, parser, references, solve, table
from travis.formats.catalogue import read
from travis.problems.perishable.models import traits

MOST_CUSTOMERS = {"labelling": 200, "branch-and-bound": 35, "tabu": 150, "deletion": 150}
EXACT = ("labelling", "branch-and-bound")


class Case(NamedTuple):
    path: Path
    model: str
    optimum: float
    solver: str
    seconds: float


class Result(NamedTuple):
    proved: bool
    wrong: bool
    gap: float
    seconds: float


def measure(case: Case) -> Result:
    solution = solve(
        read(case.path).instance, case.model, case.solver, time_limit=case.seconds, seed=1
    )
    value = float(solution.objective or 0)
    wrong = value > case.optimum or (solution.bound is not None and solution.bound < case.optimum)
    gap = 100 * (1 - value / case.optimum) if case.optimum else 0.0
    return Result(solution.status == "optimal", wrong, gap, solution.seconds)


def family(path: Path) -> str:
    return "`*-slow-line`" if "slow-line" in path.name else f"`{path.name[:4]}-*`"


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    flags.add_argument("--solvers", nargs="+", choices=MOST_CUSTOMERS, default=list(MOST_CUSTOMERS))
    given = flags.parse_args()
    rows = [
        (given.data / "perishable" / row["instance"], row["model"], float(row["best_known"]))
        for row in references(given.data, "perishable")
        if traits(row["model"]).fixed_order and row["instance"].startswith(("tiny-", "n"))
    ][:: given.every]
    proofs = []
    gaps = []
    for solver in given.solvers:
        cases = [
            Case(*row, solver, given.seconds)
            for row in rows
            if read(row[0]).instance.n <= MOST_CUSTOMERS[solver]
        ]
        if (
            solver not in EXACT
        ):  # the tiny files, and optima of 0, would only pull the mean gap down
            cases = [
                case for case in cases if case.optimum and not case.path.name.startswith("tiny-")
            ]
        results = each(measure, cases, given.jobs)
        if solver not in EXACT:
            found = [result.gap for result in results]
            gaps.append(
                (
                    f"`{solver}`",
                    len(found),
                    found.count(0),
                    mean(found or [0.0]),
                    max(found, default=0.0),
                )
            )
            continue
        for name in sorted({family(case.path) for case in cases}):
            own = [
                result
                for case, result in zip(cases, results, strict=True)
                if family(case.path) == name
            ]
            proved, wrong, _, seconds = zip(*own, strict=True)
            proofs.append(
                (
                    f"`{solver}`",
                    name,
                    len(own),
                    sum(proved),
                    sum(wrong),
                    mean(seconds),
                    max(seconds),
                )
            )
    table(("solver", "files", "runs", "proved", "wrong", "mean, s", "slowest, s"), proofs)
    table(
        (f"solver, {given.seconds:g} s", "runs", "at the optimum", "mean gap, %", "worst gap, %"),
        gaps,
    )


if __name__ == "__main__":
    main()
