"""The solver `deletion`: Armstrong, Gao and Lei's greedy heuristic (thesis section 2.3).

An iteration deletes one or two customers.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

from travis.core import options as settings
from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.model.first_steps import QUICK_TO_PREPARE
from travis.solvers.perishable.model.pacing import set_up
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import plan_of, selection_data
from travis.solvers.perishable.published.fixed.deletions import (
    LAST_CLOSING,
    Deletion,
    deletions,
    supplied_without,
)
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_MOST_COMPARED = 60
"""In a larger selection, trying every pair again for a step's parts would hold it up."""
_RUNNERS_UP = 3


@dataclass(frozen=True)
class Options(settings.Options):
    """The method has no parameters."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    def prepare() -> tuple[ProblemData, float]:
        return selection_data(task.instance, task.model), upper_bound(task.instance, task.model)

    data, bound = yield from set_up(task, prepare, QUICK_TO_PREPARE)
    best = Incumbent(maximises=True, plan=Plan(), value=0.0, bound=bound)
    iteration = 0
    due = 0
    previous = None
    for deletion in deletions(data):
        if deletion is not None:
            parts = Parts(control, iteration)
            if parts and previous is not None and len(previous.selection) <= _MOST_COMPARED:
                _tell_runners_up(data, previous, deletion, parts)
            step = _step(data, best, iteration, deletion, parts)
            previous = deletion
            iteration += 1
        if deletion is None or step.iteration >= due or deletion.value > -math.inf:
            yield step
            due = step.iteration + control.budget


def _step(
    data: ProblemData, best: Incumbent[Plan], iteration: int, deletion: Deletion, parts: Parts
) -> Step:
    removed, selection, supplied, tardiness, value = deletion
    plan = plan_of(selection.tolist())
    demand = float(data.sites["value"][selection].sum())
    late = _tardiness(data, tardiness)
    outcome = Outcome.ACCEPTED
    at = "done"
    used = variables(value=value)
    if value == -math.inf:
        reason = f"of a demand of {pretty(demand)}, {pretty(supplied)} arrives on time and fresh"
        at = "delete" if removed else "start"
        used = variables(supplied=supplied, tardiness=late)
    elif best.offer(plan, value):
        outcome = Outcome.BEST
        reason = f"the selection is feasible, and worth {pretty(value)}"
    else:
        reason = "the selection is feasible, but no better than serving nobody"
    row = (len(selection), pretty(demand), pretty(supplied), pretty(late))
    return best.step(
        iteration,
        f"Delete {named(removed)}" if removed else "Select every customer",
        outcome,
        reason,
        removed=removed,
        current=plan,
        current_value=supplied if value == -math.inf else value,
        state=(Table("Selection", ("customers", "demand", "supplied", "tardiness"), (row,)),),
        at=at,
        variables=used,
        kind="deletion" if removed else "start",
        parts=parts.told(),
    )


def _tell_runners_up(data: ProblemData, before: Deletion, chosen: Deletion, parts: Parts) -> None:
    """The best deletions that were not made."""
    customers = before.selection.tolist()
    plan = plan_of(customers)
    others = []
    for one, other in combinations_with_replacement(range(len(customers)), 2):
        supplied, tardiness = supplied_without(data, before.selection, one, other)
        if (pair := tuple(sorted({customers[one], customers[other]}))) != chosen.removed:
            others.append((-supplied, tardiness, pair))
    for negated, tardiness, pair in heapq.nsmallest(_RUNNERS_UP, others):
        reason = f"a demand of {pretty(-negated)} would be supplied"
        if -negated < chosen.supplied - EPS:
            reason += f", where {pretty(chosen.supplied)} is possible"
        else:
            reason += ", but another deletion supplies as much with no more tardiness"
        parts.add(
            "try",
            f"Delete {named(pair)}",
            reason,
            Outcome.REJECTED,
            removed=pair,
            current=plan,
            current_value=before.supplied,
            tried=plan_of([customer for customer in customers if customer not in pair]),
            variables=variables(supplied=-negated, tardiness=_tardiness(data, tardiness)),
        )


def _tardiness(data: ProblemData, scaled: float) -> float:
    return scaled / data.time_scale if scaled < LAST_CLOSING else math.inf
