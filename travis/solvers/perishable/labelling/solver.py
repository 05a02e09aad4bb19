"""The solver `labelling`. An iteration bounds and labels one interval of departure times."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from travis.core import options as settings
from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.perishable.checker import check
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.labelling.bisection import Bisection
from travis.solvers.perishable.labelling.passes import Passes
from travis.solvers.perishable.labelling.story import Story
from travis.solvers.perishable.labelling.ties import shorter_ties
from travis.solvers.perishable.published.fixed.chain import (
    Chain,
    chain_of,
    listed,
    plan_of,
    prepared,
)
from travis.solvers.perishable.published.fixed.opening import quick_start
from travis.solvers.perishable.published.fixed.selection import add_greedily, worth
from travis.solvers.protocol import Control, Outcome, Step, Task

UNLIMITED_SECONDS = 30.0
_NOBODY = np.zeros(0, np.int64)
_REPAIR_WORK = 1_000_000


@dataclass(frozen=True)
class Options(settings.Options):
    memory: int = option(
        256,
        "The most memory for labels, in MB. With too little, the run ends with a bound but no"
        " proof.",
        minimum=0,
        maximum=16_000,
    )
    shorten: bool = option(
        True, "After the proof, look for a plan of the same value with less travel."
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    pins = _pinned_customers(task)
    if task.pins.tours:
        yield _pinned_tour(task, pins)
        return
    step = _opening(task, pins)
    if task.start is None and not pins:
        step = quick_start(task) or step
    passes = yield from prepared(task, lambda: Passes(chain_of(task), options.memory << 20), step)
    if task.start is not None and step.best is not task.start:
        step = yield from _repair(task, passes.chain, pins, step)
    selection = np.array(step.best.served, np.int64) if step.best else _NOBODY
    search = Bisection(
        passes, pins, selection, -math.inf if step.best_value is None else step.best_value
    )
    story = Story(search, passes.chain, step)
    yield story.step()
    yield from _follow(search, story, control)
    if search.bound == -math.inf:
        yield from _name_conflict(passes, pins, story.step(), control)
    elif search.value == -math.inf:
        yield replace(
            story.step(),
            reason=f"no plan was found that serves the pinned customers {listed(sorted(pins))}",
        )
    elif search.bound == search.value and options.shorten:
        yield from shorter_ties(task.instance, passes, pins, story.step())


def _follow(search: Bisection, story: Story, control: Control) -> Iterator[Step]:
    due = control.budget
    for visit in search.visits():
        if visit is not None:
            story.add(visit)
        if visit is None or story.iteration >= due or search.finished:
            yield story.step()
            due = story.iteration + control.budget
            if _overdue(control):
                return


def _overdue(control: Control) -> bool:
    return control.unlimited and control.elapsed > UNLIMITED_SECONDS


def _pinned_customers(task: Task) -> frozenset[int]:
    pins = task.pins.customers.union(*(tour.customers for tour in task.pins.tours))
    if unknown := sorted(pin for pin in pins if pin not in task.instance.customers):
        raise InputError(
            f"customer {unknown[0]} is pinned, but the instance has {task.instance.n} customers"
        )
    return pins


def _pinned_tour(task: Task, pins: frozenset[int]) -> Step:
    """These models have one tour, so pinning it leaves nothing to decide."""
    plan = Plan(task.pins.tours)
    move = "Keep the pinned tour"
    report = check(task.instance, task.model, plan)
    if outside := sorted(pins - set(plan.served)):
        fault = (
            f"the pinned customers {listed(outside)} are not on the pinned tour, and this model has"
            " only one"
        )
    elif report.violations:
        fault = (
            f"the pinned tour through {listed(plan.served)} cannot be kept:"
            f" {report.violations[0].message}"
        )
    else:
        value = float(report.objective)
        reason = "this model has no other tour to plan"
        return Step(
            0,
            move,
            Outcome.BEST,
            reason,
            current=plan,
            current_value=value,
            best=plan,
            best_value=value,
            bound=value,
        )
    return Step(0, move, Outcome.REJECTED, fault, current=plan, infeasible=fault)


def _opening(task: Task, pins: frozenset[int]) -> Step:
    """The given plan if it is valid as it stands, or else the empty one, unless that breaks a pin."""
    start = task.start
    if (
        start is not None
        and pins <= set(start.served)
        and all(i in task.instance.customers for i in (*start.served, *start.production))
    ):
        report = check(task.instance, task.model, start)
        if report.feasible and (pins or report.objective >= 0):
            return _holding("Start from the given plan", start, float(report.objective))
    if pins:
        return Step(
            0,
            f"Look for a plan that serves the pinned customers {listed(sorted(pins))}",
            Outcome.ACCEPTED,
        )
    return _holding("Start from the empty plan", Plan(), 0.0)


def _holding(move: str, plan: Plan, value: float) -> Step:
    reason = f"worth {pretty(value)}"
    return Step(
        0,
        move,
        Outcome.ACCEPTED,
        reason,
        current=plan,
        current_value=value,
        best=plan,
        best_value=value,
    )


def _repair(
    task: Task, chain: Chain, pins: frozenset[int], step: Step
) -> Generator[Step, None, Step]:
    """Put the start's customers in the fixed order.

    If that is not enough, keep those that fit, pins first.
    """
    wanted = sorted(pins | {i for i in task.start.served if i in task.instance.customers})
    selection = np.array(wanted, np.int64)
    count = len(wanted)
    if worth(chain, selection, count) == -math.inf:
        candidates = np.array(sorted(wanted, key=lambda i: i not in pins), np.int64)
        count = 0
        size = _REPAIR_WORK // len(wanted)
        for first in range(0, len(wanted), size):
            if first:
                yield step
            count = add_greedily(chain, selection, count, candidates[first : first + size])
    plan = plan_of(selection[:count].tolist())
    value = worth(chain, selection, count)
    if not pins <= set(plan.served) or (step.best_value is not None and value <= step.best_value):
        return step
    return replace(
        _holding("Repair the given plan", plan, value),
        removed=tuple(sorted(set(wanted) - set(plan.served))),
    )


def _name_conflict(
    passes: Passes, pins: frozenset[int], last: Step, control: Control
) -> Iterator[Step]:
    """Drop each pin without which there is still no plan.

    Those that are left conflict, and each is needed for it.
    """

    def verdict() -> Step:
        names = ", ".join(map(str, sorted(pins)))
        fault = (
            f"the pinned customer {names}"
            if len(pins) == 1
            else f"the pinned customers {names} together"
        )
        fault = f"no plan can serve {fault}"
        return Step(
            last.iteration, "Name the pins that conflict", Outcome.REJECTED, fault, infeasible=fault
        )

    for pin in sorted(pins):
        if len(pins) == 1 or _overdue(control):
            break
        yield verdict()
        search = Bisection(passes, pins - {pin}, _NOBODY, -math.inf)
        for visit in search.visits():
            if search.value > -math.inf or _overdue(control):
                break
            if visit is None:
                yield verdict()
        if search.bound == -math.inf:
            pins -= {pin}
    yield verdict()
