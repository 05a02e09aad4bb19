"""Team orienteering with time windows: the gap to the published best values, beside PyVRP's at the
same limit.

PyVRP's plans pass our checker before they count. The published values allow each vehicle one tour,
so the table of beaten values says how many tours our plan has.
"""

from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.common import each, parser, references, solve, table
from travis.formats.catalogue import read
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.model.problem_data import problem_data

PRIZE = 100
"""For PyVRP a unit of profit is worth this many units of travel, so that the length only breaks
ties.
"""


class Case(NamedTuple):
    path: Path
    vehicles: int
    reference: float
    seconds: float
    rival: bool


class Result(NamedTuple):
    ours: float
    tours: int
    theirs: float


def pyvrp_value(instance: Instance, seconds: float) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = problem_data(instance, "mvmtp")
    opens, closes, service = (
        data.sites[name].round().astype(int).tolist() for name in ("opens", "closes", "service")
    )
    matrix: Any = data.travel.round().astype(int)
    prizes = (data.sites["value"] * data.time_scale * PRIZE).round().astype(int)
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(float(site.x), float(site.y)) for site in instance.sites],
        clients=[
            pyvrp.Client(
                i,
                service_duration=service[i],
                tw_early=opens[i],
                tw_late=closes[i],
                prize=prizes[i],
                required=False,
            )
            for i in instance.customers
        ],
        depots=[pyvrp.Depot(0, opens[0], closes[0])],
        vehicle_types=[
            pyvrp.VehicleType(len(instance.capacities), tw_early=opens[0], tw_late=closes[0])
        ],
        distance_matrices=[matrix],
        duration_matrices=[matrix],
    )
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=1, collect_stats=False).best
    routes = [tuple(stop.idx + 1 for stop in route if stop.is_client()) for route in best.routes()]
    report = check(
        instance, "mvmtp", Plan(tuple(Tour(*numbered) for numbered in enumerate(routes, 1)))
    )
    if report.feasible != best.is_feasible():
        raise RuntimeError(f"PyVRP and the checker disagree on {instance.name}")
    return float(report.objective) if report.feasible else 0.0


def measure(case: Case) -> Result:
    instance = read(case.path).instance.with_vehicles(case.vehicles)
    solution = solve(instance, "mvmtp", "auto", time_limit=case.seconds, seed=1)
    theirs = pyvrp_value(instance, case.seconds) if case.rival else float("nan")
    return Result(float(solution.objective or 0), len(solution.plan.tours), theirs)


def summary(label: object, pairs: list[tuple[Case, Result]]) -> list[object]:
    ours = [100 * (1 - result.ours / case.reference) for case, result in pairs]
    theirs = [100 * (1 - result.theirs / case.reference) for case, result in pairs]
    return [
        label,
        len(pairs),
        mean(ours),
        max(ours),
        sum(gap < 1e-9 for gap in ours),
        mean(theirs),
        max(theirs),
    ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    flags.add_argument("--no-pyvrp", action="store_true", help="leave the rival out")
    given = flags.parse_args()
    cases = [
        Case(
            given.data / "toptw" / row["instance"],
            int(row["vehicles"]),
            float(row["best_known"]),
            given.seconds,
            not given.no_pyvrp,
        )
        for row in references(given.data, "toptw")[:: given.every]
    ]
    pairs = list(zip(cases, each(measure, cases, given.jobs), strict=True))
    fleets = sorted({case.vehicles for case in cases})
    rows = [
        summary(fleet, [pair for pair in pairs if pair[0].vehicles == fleet]) for fleet in fleets
    ]
    ours = (f"`auto` at {given.seconds:g} s: mean gap, %", "worst", "best value reached")
    table(
        ("vehicles", "instances", *ours, "PyVRP: mean gap, %", "worst"),
        [*rows, summary("all", pairs)],
    )
    table(
        ("published value beaten", "vehicles", "was", "now", "tours"),
        [
            (case.path.name, case.vehicles, f"{case.reference:g}", f"{result.ours:g}", result.tours)
            for case, result in pairs
            if result.ours > case.reference + 1e-6
        ],
    )


if __name__ == "__main__":
    main()
