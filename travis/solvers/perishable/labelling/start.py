"""Where labelling starts: from the pins, and from a given plan, repaired if need be."""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from travis.core.errors import InputError
from travis.problems.perishable.checker import check
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.wording import changes, listed
from travis.solvers.perishable.model.first_steps import quick_start, starting_step
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.selection import add_greedily, plan_of, worth
from travis.solvers.protocol import Outcome, Step, Task

_REPAIR_WORK = 1_000_000
"""Stops visited between two steps of a repair."""


def pinned_customers(task: Task) -> frozenset[int]:
    pins = task.pins.customers.union(*(tour.customers for tour in task.pins.tours))
    if unknown := sorted(pin for pin in pins if pin not in task.instance.customers):
        raise InputError(
            f"customer {unknown[0]} is pinned, but the instance has {task.instance.n} customers"
        )
    return pins


def keep_pinned_tour(task: Task, pins: frozenset[int]) -> Step:
    """The only step of a run with a pinned tour: these models have no other tour to plan."""
    plan = Plan(task.pins.tours)
    move = "Keep the pinned tour"
    report = check(task.instance, task.model, plan)
    if outside := sorted(pins - set(plan.served)):
        fault = (
            f"the pinned customers {listed(outside)} are not on the pinned tour, and this model has"
            " only one"
        )
    elif report.violations:
        cause = report.violations[0].message
        fault = f"the pinned tour through {listed(plan.served)} cannot be kept: {cause}"
    else:
        value = float(report.objective)
        step = starting_step(move, plan, value, Outcome.BEST)
        return replace(step, reason="this model has no other tour to plan", bound=value)
    return Step(0, move, Outcome.REJECTED, fault, current=plan, infeasible=fault, at="start")


def opening_step(task: Task, pins: frozenset[int]) -> Step:
    """The given plan if it is valid as it stands, or else a quick one that breaks no pin."""
    start = task.start
    if start is not None and pins <= set(start.served) and _names_only_customers(task):
        report = check(task.instance, task.model, start)
        if report.feasible and (pins or report.objective >= 0):
            return starting_step("Start from the given plan", start, float(report.objective))
    if pins:
        move = f"Look for a plan that serves the pinned customers {listed(sorted(pins))}"
        return Step(0, move, Outcome.ACCEPTED, at="start")
    greedy = quick_start(task) if start is None else None
    return greedy or starting_step("Start from the empty plan", Plan(), 0.0)


def _names_only_customers(task: Task) -> bool:
    named = (*task.start.served, *task.start.production)
    return all(customer in task.instance.customers for customer in named)


def repair(
    task: Task, data: ProblemData, pins: frozenset[int], opening: Step
) -> Generator[Step, None, Step]:
    """The given plan's customers in the fixed order, or those of them that fit, pins first.

    Return `opening` if that is no better.
    """
    wanted = sorted(pins | {i for i in task.start.served if i in task.instance.customers})
    selection = np.array(wanted, np.int64)
    count = len(wanted)
    if worth(data, selection, count) == -math.inf:
        candidates = np.array(sorted(wanted, key=lambda i: i not in pins), np.int64)
        count = 0
        chunk = _REPAIR_WORK // len(wanted)
        for first in range(0, len(wanted), chunk):
            if first:
                yield opening
            count = add_greedily(data, selection, count, candidates[first : first + chunk])
    plan = plan_of(selection[:count].tolist())
    value = worth(data, selection, count)
    no_better = opening.best_value is not None and value <= opening.best_value
    if no_better or not pins <= set(plan.served):
        return opening
    step = starting_step("Repair the given plan", plan, value)
    return replace(step, removed=changes(wanted, plan.served)["removed"])
