"""`auto` beside PyVRP on routing with time windows: by default with reloads and release times.

PyVRP runs twice: with its defaults, which are those of its published benchmarks, and with a short
memory and quick penalty updates, which suit a run of seconds. Its plans count as it prices them.
"""

import math
import sys
from argparse import Namespace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

from benchmarks import judged
from benchmarks.common import each, references, table

_DIMACS_SCALE = 10
_SHORT_HISTORY = 30
_QUICK_UPDATES = 50


def pyvrp_cost(given: Namespace, path: Path, hurried: bool) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    settings = pyvrp.SolveParams()
    if hurried:
        settings = pyvrp.SolveParams(
            ils=pyvrp.IteratedLocalSearchParams(history_length=_SHORT_HISTORY),
            penalty=pyvrp.PenaltyParams(solutions_between_updates=_QUICK_UPDATES),
        )
    problem = pyvrp.read(path, round_func="dimacs")
    stop = MaxRuntime(given.seconds)
    result = pyvrp.solve(problem, stop, given.seed, collect_stats=False, params=settings)
    return result.cost() / _DIMACS_SCALE if result.is_feasible() else math.inf


def run(given: Namespace, row: dict[str, str]) -> tuple[str, list[float]]:
    path = given.data / "time-windows" / row["instance"]
    known = float(row["best_known"])
    _, solution = judged.judged_run(given, path, given.seconds)
    is_record = judged.keep_if_record(given, path, solution, known)
    rivals = [100 * (pyvrp_cost(given, path, hurried) / known - 1) for hurried in (False, True)]
    name = f"{path.stem} (a new record, in {given.records})" if is_record else path.stem
    return name, [judged.gap(solution, known), *rivals]


def main() -> None:
    flags = judged.with_records(judged.flags(__doc__))
    flags.add_argument("--set", choices=("MTVRPTWR", "VRPTW", "PCVRPTW"), default="MTVRPTWR")
    given = flags.parse_args()
    if find_spec("pyvrp") is None:
        sys.exit("skipped: install the extra 'benchmarks' for PyVRP")
    rows = references(given.data, "time-windows")
    rows = [row for row in rows if row["instance"].startswith(f"{given.set}/")][:: given.every]
    judged.compile_kernels()
    found = each(partial(run, given), rows, given.jobs)
    means = [mean(column) for column in zip(*(gaps for _, gaps in found), strict=True)]
    table(
        [f"{given.set}, {given.seconds:g} s, gap in %", "auto", "PyVRP", "PyVRP, short memory"],
        [[name, *gaps] for name, gaps in (*found, ("mean", means))],
    )


if __name__ == "__main__":
    main()
