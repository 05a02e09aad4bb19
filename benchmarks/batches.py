"""`auto` on the 72 cases of Geismar, Laporte, Lei and Sriskandarajah, against Horváth's records."""

from argparse import Namespace
from functools import partial
from statistics import mean
from typing import NamedTuple

from benchmarks import judged
from benchmarks.common import each, references, table


class Result(NamedTuple):
    instance: str
    record: float
    makespan: float
    gap: float


def run(given: Namespace, row: dict[str, str]) -> Result:
    path = given.data / "batches" / row["instance"]
    record = float(row["best_known"])
    _, solution = judged.judged_run(given, path, given.seconds)
    judged.keep_if_record(given, path, solution, record)
    return Result(path.stem, record, judged.objective(solution), judged.gap(solution, record))


def main() -> None:
    given = judged.with_records(judged.flags(__doc__)).parse_args()
    rows = references(given.data, "batches")[:: given.every]
    judged.compile_kernels()
    results = each(partial(run, given), rows, given.jobs)
    better = [one for one in results if one.makespan < one.record - judged.ROUNDING]
    worse = [one for one in results if one.makespan > one.record + judged.ROUNDING]
    equal = len(results) - len(better) - len(worse)
    table(["differs from its record", "record", "auto", "gap, %"], sorted(better + worse))
    table(
        [f"cases, {given.seconds:g} s", "mean gap, %", "new records", "equal", "worse"],
        [[len(results), mean(one.gap for one in results), len(better), equal, len(worse)]],
    )
    if better:
        print(f"The judge accepts the new records. They are in {given.records}.")


if __name__ == "__main__":
    main()
