"""The six perishable MIPs on the `tiny-*` files: whether each proves the reference value, and how
soon.
"""

from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.common import each, parser, references, solve, table
from travis.core.numbers import exact
from travis.formats.catalogue import read
from travis.problems.perishable.instance import Weights


class Case(NamedTuple):
    path: Path
    row: dict[str, str]
    seconds: float

    @property
    def weights(self) -> Weights:
        return Weights(exact(self.row["travel_weight"]), exact(self.row["fleet_weight"]))

    @property
    def label(self) -> str:
        return f"`{self.row['model']}`" + (
            " with travel and fleet weights" if self.weights != Weights() else ""
        )


def measure(case: Case) -> tuple[bool, bool, float]:
    instance = replace(read(case.path).instance, weights=case.weights)
    solution = solve(instance, case.row["model"], "mip", time_limit=case.seconds)
    return (
        solution.status == "optimal",
        solution.objective == exact(case.row["best_known"]),
        solution.seconds,
    )


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60, help="the time limit of each run")
    flags.add_argument("--files", default="tiny-", help="how the names of the files begin")
    given = flags.parse_args()
    rows = [
        row
        for row in references(given.data, "perishable")
        if row["instance"].startswith(given.files)
    ]
    cases = [
        Case(given.data / "perishable" / row["instance"], row, given.seconds)
        for row in rows[:: given.every]
    ]
    results = each(measure, cases, given.jobs)
    lines = []
    for label in dict.fromkeys(case.label for case in cases):
        own = [result for case, result in zip(cases, results, strict=True) if case.label == label]
        proved, equal, seconds = zip(*own, strict=True)
        lines.append((label, len(own), sum(proved), sum(equal), mean(seconds), max(seconds)))
    table(("model", "files", "proved", "equal to the reference", "mean, s", "slowest, s"), lines)


if __name__ == "__main__":
    main()
