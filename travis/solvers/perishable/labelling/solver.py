"""The solver `labelling`. An iteration bounds and labels one interval of departure times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from travis.core import options as settings
from travis.core.options import option
from travis.solvers.kit.wording import listed
from travis.solvers.perishable.labelling import start
from travis.solvers.perishable.labelling.bisection import Bisection
from travis.solvers.perishable.labelling.narration import Narrator
from travis.solvers.perishable.labelling.passes import Passes
from travis.solvers.perishable.labelling.ties import shorter_ties
from travis.solvers.perishable.model.first_steps import QUICK_TO_PREPARE
from travis.solvers.perishable.model.pacing import set_up
from travis.solvers.perishable.model.selection import selection_data
from travis.solvers.protocol import Control, Outcome, Step, Task

UNLIMITED_SECONDS = 30.0
_MEGABYTE = 2**20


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
    pins = start.pinned_customers(task)
    if task.pins.tours:
        yield start.keep_pinned_tour(task, pins)
        return

    def make_passes() -> Passes:
        return Passes(selection_data(task.instance, task.model), options.memory * _MEGABYTE)

    opening = start.opening_step(task, pins)
    passes = yield from set_up(task, make_passes, QUICK_TO_PREPARE, opening)
    if task.start is not None and opening.best is not task.start:
        opening = yield from start.repair(task, passes.data, pins, opening)
    search = _bisection(passes, pins, opening)
    narrator = Narrator(search, passes.data.time_scale, opening, control)
    yield narrator.step()
    yield from _follow(search, narrator, control)

    last = narrator.step()
    if search.bound == -math.inf:
        yield from _name_conflict(passes, pins, last.iteration, control)
    elif search.value == -math.inf:
        reason = f"no plan was found that serves the pinned customers {listed(sorted(pins))}"
        yield replace(last, reason=reason)
    elif search.bound == search.value and options.shorten:
        yield from shorter_ties(task.instance, passes, pins, last)


def _bisection(passes: Passes, pins: frozenset[int], opening: Step) -> Bisection:
    if opening.best_value is None:
        return Bisection(passes, pins)
    return Bisection(passes, pins, np.array(opening.best.served, np.int64), opening.best_value)


def _follow(search: Bisection, narrator: Narrator, control: Control) -> Iterator[Step]:
    due = control.budget
    for visit in search.visits():
        if visit is not None:
            narrator.add(visit)
        if visit is None or narrator.iteration >= due or search.finished:
            yield narrator.step()
            due = narrator.iteration + control.budget
            if _timed_out(control):
                return


def _timed_out(control: Control) -> bool:
    return control.unlimited and control.elapsed > UNLIMITED_SECONDS


def _name_conflict(
    passes: Passes, pins: frozenset[int], iteration: int, control: Control
) -> Iterator[Step]:
    """Drop each pin without which there is still no plan (Chinneck's deletion filter).

    Those that are left conflict, and each is needed for it.
    """
    for pin in sorted(pins):
        if len(pins) == 1 or _timed_out(control):
            break
        yield _conflict_step(iteration, pins)
        search = Bisection(passes, pins - {pin})
        for visit in search.visits():
            if search.value > -math.inf or _timed_out(control):
                break
            if visit is None:
                yield _conflict_step(iteration, pins)
        if search.bound == -math.inf:
            pins -= {pin}
    yield _conflict_step(iteration, pins)


def _conflict_step(iteration: int, pins: frozenset[int]) -> Step:
    names = ", ".join(map(str, sorted(pins)))  # in full: a part of a conflict is no conflict
    whom = f"customer {names}" if len(pins) == 1 else f"customers {names} together"
    fault = f"no plan can serve the pinned {whom}"
    return Step(
        iteration,
        "Name the pins that conflict",
        Outcome.REJECTED,
        fault,
        infeasible=fault,
        at="conflict",
    )
