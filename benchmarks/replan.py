"""Replanning a kitchen's day after an event. Floor: 60 orders in 2 s; goal: 0.3 s.

The time runs from the old solution to the checked new one, with no limit given. `served, long` is
what a replan with a hundred times the iterations serves.
"""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace

import travis
from benchmarks import common
from travis.planner.replan import events
from travis.planner.replan.start import start_at
from travis.problems.base import Solution
from travis.problems.perishable import aim, editing
from travis.problems.perishable.instance import Instance, Weights
from travis.problems.perishable.plan import Plan, tour_of
from travis.problems.perishable.problem import PROBLEM

MODEL = "mvmtp"
KINDS = ("none", "rush order", "cancellation", "vehicle out", "line out", "late tour")
DELAY = 100


def kitchen(orders: int, seed: int) -> tuple[Instance, Solution]:
    made = travis.generate(
        n=orders, seed=seed, products=3, lines=3, changeover=4, loading=5, rpl=2, rpt=0.02
    )
    fleet = made.with_vehicles(max(2, orders // 8))
    day = replace(fleet, capacities=(300,) * len(fleet.capacities), weights=Weights(travel=1))
    day = aim.serving_most(day)
    return day, travis.solve(day, iterations=50_000, timing="fresh")


def after(kind: str, day: Instance, old: Solution, now: int) -> tuple[Instance, Plan]:
    """Each event hits whoever has the next tour or job."""
    start = start_at(day, old, now)
    past = start.past
    assert past is not None
    tour = next(tour for tour in start.tours if tour not in past.trip_of)
    first = tour.customers[0]
    if kind == "rush order":
        site = day.sites[first]
        rush = site._replace(x=site.y, y=site.x, opens=now, closes=now + site.closes - site.opens)
        day = replace(day, sites=(*day.sites, rush))
    elif kind == "cancellation":
        day, _ = editing.rearranged(day, [i for i in day.customers if i != first])
    elif kind == "vehicle out":
        day = events.vehicle_out(day, past, tour.vehicle, now)
    elif kind == "line out":
        day = events.line_out(day, past, start.line_of(first), now)
    elif kind == "late tour":
        return day, events.late(day, start, tour_of(past.trips[-1]), DELAY)
    return day, start_at(day, old, now)


def moved(plan: Plan) -> int:
    """The orders that are on another vehicle than was agreed."""
    assert plan.past is not None
    before = {i: trip.vehicle for trip in plan.past.agreed.trips for i, _ in trip.stops}
    return sum(before.get(i, vehicle) != vehicle for vehicle, stops in plan.tours for i in stops)


def trials(
    kind: str, days: list[tuple[Instance, Solution]], long: bool
) -> Iterator[tuple[float, ...]]:
    for day, old in days:
        trips = old.plan.schedule.trips
        now = int(trips[len(trips) // 3].departure) + 1
        started = time.perf_counter()
        later, start = after(kind, day, old, now)
        new = travis.solve(later, start=start, timing="fresh")
        seconds = time.perf_counter() - started
        best = travis.solve(later, start=start, iterations=100 * new.iterations) if long else new
        served = (len(PROBLEM.served(each.plan)) for each in (old, new, best))
        yield seconds, *served, moved(new.plan), len(new.plan.waste)


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--orders", type=int, default=60)
    flags.add_argument("--days", type=int, default=5)
    flags.add_argument("--long", action="store_true", help="also run the long replans")
    arguments = flags.parse_args()
    days = [kitchen(arguments.orders, seed) for seed in range(1, arguments.days + 1)]
    list(trials("none", days[:1], long=False))  # loads the kernels
    rows = []
    for kind in KINDS:
        seconds, *counts = zip(*trials(kind, days, arguments.long), strict=True)
        means = [f"{statistics.mean(column):.1f}" for column in counts]
        means[2] = means[2] if arguments.long else "–"
        rows.append((kind, f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}", *means))
    header = "event", "median, s", "slowest, s", "served before", "served", "served, long"
    common.table((*header, "on another vehicle", "wasted"), rows)


if __name__ == "__main__":
    main()
