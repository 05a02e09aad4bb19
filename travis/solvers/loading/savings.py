"""The savings method of Clarke and Wright under the loading cost: a rival in Tang, Zhang and Pan,
section 4.2.

A saving is the whole change in cost, over both orders of the two routes and both directions of
each. The paper's values are near those of the classic saving, in distance alone, which is an
option.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Literal

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.loading.plan import Plan
from travis.solvers.loading.run import QUICK_PLAN, Run, listed
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, Routes, cost, route_cost
from travis.solvers.routing.savings import Merge, Merger


@dataclass(frozen=True)
class Options(base.Options):
    saving: Literal["cost", "distance"] = option(
        "cost",
        "Merge by the saving in cost, or in distance, which gives values near the paper's.",
    )
    quick_plan: bool = option(True, QUICK_PLAN)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """An iteration is a merge."""
    run = Run(task, options.quick_plan, "savings")
    if (network := (yield from run.begin())) is not None:
        by_distance = options.saving == "distance"
        lengths = network._replace(distance_cost=1.0, load_cost=0.0, vehicle_cost=0.0)
        merger = Merger(lengths if by_distance else network, run.instance.customers)
        yield from run.prepare("Price every pair of customers", merger.rank)
        yield from run.sliced(_merges(run, network, merger, by_distance), control)


def _merges(
    run: Run, network: Network, merger: Merger, by_distance: bool
) -> Iterator[Callable[[], Step]]:
    for iteration in count(1):
        yield partial(_step, run, network, merger, by_distance, iteration, merge := merger.merge())
        if merge is None:
            return


def _in_cheaper_directions(network: Network, routes: Routes) -> Routes:
    """The paper's savings heed the order of the visits, which distance alone leaves open."""
    return tuple(min(route, route[::-1], key=partial(route_cost, network)) for route in routes)


def _step(
    run: Run,
    network: Network,
    merger: Merger,
    by_distance: bool,
    iteration: int,
    merge: Merge | None,
) -> Step:
    plan = Plan(_in_cheaper_directions(network, merger.routes) if by_distance else merger.routes)
    value = cost(network, plan.routes)
    run.building = merge is not None
    best = False
    if not by_distance:
        best = run.offer(plan, value, ties=True)
    elif value < run.impassable:
        # A shorter plan may cost more. The method's result is its last plan, not its cheapest.
        run.best = plan
        run.best_value = value
    if merge is None:
        reason = "no two routes that fit one vehicle save anything"
        return run.step(
            iteration,
            "Look for a merge",
            Outcome.REJECTED,
            reason,
            current=plan,
            current_value=value,
        )
    head = listed(merge.head, "-")
    tail = listed(merge.tail, "-")
    saved = f"a distance of {pretty(merge.saving)}" if by_distance else pretty(merge.saving)
    row = (head, tail, round(merge.saving, 2), len(plan.routes))
    return run.step(
        iteration,
        f"Join {head} and {tail}",
        Outcome.BEST if best else Outcome.ACCEPTED,
        f"it saves {saved}, the most of any merge",
        moved=(merge.head[-1], merge.tail[0]),
        current=plan,
        current_value=value,
        state=(Table("Merge", ("first", "then", "saving", "routes left"), (row,)),),
    )
