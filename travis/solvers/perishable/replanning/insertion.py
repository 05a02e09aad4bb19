"""Replanning one vehicle's day: each order that is left out is inserted where that pays."""

from collections.abc import Iterator
from dataclasses import replace

from travis.problems.perishable import explain
from travis.problems.perishable.checker.settling import Checked, past_of, settled
from travis.problems.perishable.instance import Instance
from travis.solvers.perishable.replanning.steps import step_for
from travis.solvers.protocol import Step, Task


def search(task: Task, first: Checked, price: float) -> Iterator[Step]:
    """The orders that must be served go first, then those that have begun, then the dearest."""
    instance: Instance = task.instance
    begun = past_of(first.plan).job_of
    needed = {*instance.required, *task.pins.customers}
    served = set(first.plan.served)
    queue = sorted(
        (i for i in instance.customers if i not in served),
        key=lambda i: (i not in needed, i not in begun, -instance.prize_of(i)),
    )
    best = first
    for iteration, i in enumerate(queue, 1):
        better = _with(task, best, i, None if i in needed or i in begun else price)
        if better is None and i in begun:
            plan = replace(best.plan, past=past_of(best.plan).giving_up({i}))
            better = _with(task, best._replace(plan=plan), i, None if i in needed else 0.0)
        best = better or best
        yield step_for(best, iteration, f"Insert customer {i}", better is not None)


def _with(task: Task, best: Checked, customer: int, least_gain: float | None) -> Checked | None:
    """The plan with this customer at its best place, unless there is none that gains enough."""
    instance = task.instance
    loss = -best.report.objective if instance.maximises else best.report.objective
    pinned = set(task.pins.tours) & set(best.plan.tours)
    ways = explain.insertions(instance, task.model, replace(best.plan, schedule=None), customer)
    for way in ways:
        pays = least_gain is None or float(loss - way.loss) > least_gain
        if pays and way.fits and pinned <= set(way.plan.tours):
            return settled(instance, task.model, way.plan)
    return None
