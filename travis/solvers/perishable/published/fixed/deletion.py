"""Armstrong, Gao and Lei's greedy heuristic (thesis section 2.3).

An iteration deletes one or two customers.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from travis.core import options as settings
from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.jit.compiler import kernel
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.published.fixed.chain import (
    EPS,
    SLICE,
    Chain,
    chain_of,
    plan_of,
    prepared,
)
from travis.solvers.perishable.published.fixed.selection import worth
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_NO_ROAD = 1e18


@dataclass(frozen=True)
class Options(settings.Options):
    """The method has no parameters."""


class Deletion(NamedTuple):
    """The selection that is left without the `removed`, and p(σ), the demand that it supplies on
    time and fresh.
    """

    removed: tuple[int, ...]
    selection: np.ndarray
    supplied: float
    tardiness: float
    value: float


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    chain, bound = yield from prepared(
        task, lambda: (chain_of(task), upper_bound(task.instance, task.model))
    )
    step = Step(-1, "", Outcome.ACCEPTED, best=Plan(), best_value=0.0, bound=bound)
    due = 0
    for deletion in deletions(chain):
        if deletion is not None:
            step = _tell(step, deletion, chain)
        if deletion is None or step.iteration >= due or deletion.value > -math.inf:
            yield step
            due = step.iteration + control.budget


def _tell(previous: Step, deletion: Deletion, chain: Chain) -> Step:
    removed, selection, supplied, tardiness, value = deletion
    plan = plan_of(selection.tolist())
    selected = float(chain.site["value"][selection].sum())
    late = tardiness / chain.unit if tardiness < _NO_ROAD / 2 else math.inf
    row = (len(selection), pretty(selected), pretty(supplied), pretty(late))
    step = replace(
        previous,
        iteration=previous.iteration + 1,
        removed=removed,
        current=plan,
        current_value=supplied,
        move=f"Delete {' and '.join(map(str, removed))}" if removed else "Select every customer",
        reason=f"{pretty(supplied)} of the {pretty(selected)} selected arrives on time and fresh",
        state=(Table("Selection", ("customers", "demand", "supplied", "tardiness"), (row,)),),
    )
    if value == -math.inf:
        return step
    if value <= 0:
        return replace(
            step,
            reason="the selection is feasible, but no better than serving nobody",
            current_value=value,
        )
    reason = f"the selection is feasible, and worth {pretty(value)}"
    return replace(
        step, outcome=Outcome.BEST, reason=reason, current_value=value, best=plan, best_value=value
    )


def deletions(chain: Chain) -> Iterator[Deletion | None]:
    """From the full selection to the first feasible one. None stands for a slice of work."""
    selection = np.arange(1, len(chain.site))
    removed: tuple[int, ...] = ()
    while True:
        value = worth(chain, selection, len(selection))
        yield Deletion(removed, selection, *_supplied(chain, selection, -1, -1), value)
        if value > -math.inf:
            return
        places = yield from _choose(chain, selection)
        removed = tuple(selection[places].tolist())
        selection = np.delete(selection, places)


def _choose(chain: Chain, selection: np.ndarray) -> Generator[None, None, list[int]]:
    best = np.array([-math.inf, math.inf, 0, 0])
    first, gap = _scan(chain, selection, 0, 0, best)
    while gap < len(selection):
        yield
        first, gap = _scan(chain, selection, first, gap, best)
    return sorted({int(best[2]), int(best[3])})


@kernel
def _scan(
    chain: Chain, selection: np.ndarray, first: int, gap: int, best: np.ndarray
) -> tuple[int, int]:
    """Try pairs of places for a slice of work, single places first.

    `best` is (supplied, tardiness, the two places).
    """
    for _ in range(max(1, SLICE // len(selection))):
        supplied, tardiness = _supplied(chain, selection, first, first + gap)
        if supplied > best[0] + EPS or (supplied > best[0] - EPS and tardiness < best[1] - EPS):
            best[0] = supplied
            best[1] = tardiness
            best[2] = first
            best[3] = first + gap
        first += 1
        if first + gap == len(selection):
            first = 0
            gap = gap + 1
        if gap == len(selection):
            break
    return first, gap


@kernel
def _supplied(chain: Chain, selection: np.ndarray, one: int, other: int) -> tuple[float, float]:
    """p(σ) without two places, and the summed tardiness.

    With shifts, σ is delayed as far as makes nobody else late.
    """
    site = chain.site
    travel = chain.travel
    production = 0.0
    for place in range(len(selection)):
        production += site[selection[place]].production if place != one and place != other else 0.0
    leaves = max(site[0].opens, production)
    start = 0.0
    supplied = 0.0
    tardiness = 0.0
    for _ in range(2):
        start = leaves - production if chain.shifts else 0.0
        clock = leaves
        made = start
        here = 0
        waited = 0.0
        last = 0.0
        supplied = 0.0
        tardiness = 0.0
        potential = math.inf
        needed = 0.0
        for place in range(len(selection)):
            if place == one or place == other:  # noqa: SIM109 (a tuple is slower in a kernel)
                continue
            j = selection[place]
            arrival = clock + site[here].service + min(travel[here, j], _NO_ROAD)
            clock = max(arrival, site[j].opens)
            made = made + site[j].production
            here = j
            late = clock - min(site[j].closes, _NO_ROAD / 2)
            spoilt = max(0.0, clock - made - chain.lifespan)
            waited += clock - arrival
            if late <= EPS:
                potential = min(potential, waited - late)
                needed = max(needed, min(spoilt, waited))
            last = site[j].value if late <= EPS and spoilt <= EPS else 0.0
            supplied = supplied + last
            tardiness = tardiness + max(0.0, late) + spoilt
        back = (
            clock
            + site[here].service
            + min(travel[here, 0], _NO_ROAD)
            - min(site[0].closes, _NO_ROAD / 2)
        )
        if back > EPS:
            supplied = supplied - last
            tardiness = tardiness + back
        else:
            potential = min(potential, waited - back)
        if not chain.shifts or min(potential, needed) <= 0:
            break
        leaves += min(potential, needed)
    return supplied, tardiness
