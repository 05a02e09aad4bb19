"""A first plan for an instance so large that its travel times take seconds to work out."""

from dataclasses import replace
from itertools import product

import numpy as np

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.published.fixed.chain import QUICK_TO_PREPARE, chain_of, plan_of
from travis.solvers.perishable.published.fixed.selection import add_greedily, worth
from travis.solvers.protocol import Outcome, Step, Task


def quick_start(task: Task) -> Step | None:
    """A greedy selection among the first customers.

    None if it gains nothing, or if the instance needs no such help.
    """
    instance = task.instance
    sites = range(QUICK_TO_PREPARE + 1)
    if instance.n <= QUICK_TO_PREPARE:
        return None
    given = instance.travel_times
    times = {arc: given[arc] for arc in product(sites, sites) if arc in given} if given else {}
    chain = chain_of(
        Task(replace(instance, sites=instance.sites[: len(sites)], travel_times=times), task.model)
    )
    listed = np.arange(1, len(sites))
    plan = Plan()
    value = 0.0
    for candidates in (listed, listed[np.argsort(-chain.site["value"][1:], kind="stable")]):
        selection = np.zeros(len(listed), np.int64)
        count = add_greedily(chain, selection, 0, candidates)
        if (found := worth(chain, selection, count)) > value:
            plan = plan_of(selection[:count].tolist())
            value = found
    if not value:
        return None
    return Step(
        0,
        f"Select greedily among the first {len(listed)} customers",
        Outcome.BEST,
        f"worth {pretty(value)}",
        inserted=plan.served,
        current=plan,
        current_value=value,
        best=plan,
        best_value=value,
    )
