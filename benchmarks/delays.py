"""The delay test: a thousand runs of a solved kitchen. Floor: 200 orders in 2 s; goal: 0.2 s."""

import statistics
import time
from dataclasses import replace

import travis
from benchmarks import common
from travis.planner.terms import with_margins
from travis.planner.what_if.delays import DelayOptions, delay_test
from travis.problems.perishable.problem import PROBLEM

REPEATS = 5
MODEL = "mvmtp"
CAPACITY = 300
"""About six orders."""


def row(orders: int, iterations: int) -> tuple[object, ...]:
    """From a plan without times, so that the freshest timing is counted too."""
    made = travis.generate(n=orders, seed=1, products=3, lines=3, loading=5, rpl=2, rpt=0.01)
    vans = max(1, orders // 8)
    day = with_margins(
        replace(made.with_vehicles(vans), capacities=(CAPACITY,) * vans), travel=10, shelf=5
    )
    plan = replace(common.solve(day, MODEL, "auto", iterations=iterations).plan, schedule=None)
    timing = []
    whole = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        timed = PROBLEM.timed(day, MODEL, plan, "fresh")
        timing.append(time.perf_counter() - started)
        risks = delay_test(day, timed, DelayOptions())
        whole.append(time.perf_counter() - started)
    figures = statistics.median(timing), statistics.median(whole), max(whole)
    return orders, len(risks.stops), len(plan.tours), *(f"{seconds:.3f}" for seconds in figures)


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--orders", type=int, nargs="+", default=[60, 200, 1000])
    flags.add_argument("--iterations", type=int, default=3000, help="of the search for a plan")
    arguments = flags.parse_args()
    common.table(
        ("orders", "served", "tours", "timing alone, s", f"median of {REPEATS}, s", "slowest, s"),
        [row(orders, arguments.iterations) for orders in arguments.orders],
    )


if __name__ == "__main__":
    main()
