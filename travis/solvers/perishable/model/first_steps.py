"""The steps with which a search over selections begins."""

from dataclasses import replace
from itertools import product

import numpy as np

from travis.core.numbers import pretty
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.model.selection import add_greedily, plan_of, selection_data, worth
from travis.solvers.protocol import Outcome, Step, Task

QUICK_TO_PREPARE = 400
"""Up to this many customers, the set-up for a fixed order takes a moment."""


def starting_step(move: str, plan: Plan, value: float, outcome: Outcome = Outcome.ACCEPTED) -> Step:
    """A step before the first iteration, with `plan` as its current plan and its best."""
    reason = f"worth {pretty(value)}"
    return Step(
        0,
        move,
        outcome,
        reason,
        current=plan,
        current_value=value,
        best=plan,
        best_value=value,
        at="start",
        kind="start",
        variables=variables(best=value),
    )


def quick_start(task: Task) -> Step | None:
    """A greedy selection among the first customers, to hold during a long set-up.

    None if it gains nothing, or if the instance needs no such help.
    """
    if task.instance.n <= QUICK_TO_PREPARE:
        return None
    data = selection_data(_first_customers(task.instance, QUICK_TO_PREPARE), task.model)
    in_order = np.arange(1, QUICK_TO_PREPARE + 1)
    by_demand = in_order[np.argsort(-data.sites["value"][1:], kind="stable")]
    best = Incumbent(maximises=True, plan=Plan(), value=0.0)
    for candidates in (in_order, by_demand):
        selection = np.zeros(QUICK_TO_PREPARE, np.int64)
        count = add_greedily(data, selection, 0, candidates)
        best.offer(plan_of(selection[:count].tolist()), worth(data, selection, count))
    if best.plan is None or not best.value:
        return None
    move = f"Select greedily among the first {QUICK_TO_PREPARE} customers"
    step = starting_step(move, best.plan, best.value, Outcome.BEST)
    return replace(step, inserted=best.plan.served)


def _first_customers(instance: Instance, count: int) -> Instance:
    given = instance.travel_times
    sites = range(count + 1)
    arcs = product(sites, sites) if given else ()
    times = {arc: given[arc] for arc in arcs if arc in given}
    return replace(instance, sites=instance.sites[: count + 1], travel_times=times)
