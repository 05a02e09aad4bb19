"""The kernels of Algorithm 4.3, tabu search for selection lists."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published import selection_list as lists
from travis.solvers.perishable.published.selection_list import SelectionList
from travis.solvers.perishable.published.svesp.positions import (
    best_gap,
    choose_blocker,
    mark_blockers,
)

INSERTED, EXCHANGED, NO_ROOM, NO_GAIN = range(4)
"""What an iteration did."""


class Settings(NamedTuple):
    preferred: np.ndarray  # the customers, in the order in which they are chosen
    random_customer: bool
    random_removal: bool
    any_gap: bool  # take the first feasible position, not the shortest
    least_tenure: int
    most_tenure: int
    restart_after: int  # iterations without progress


class State(Struct):
    tenure: int
    stalled: int  # iterations since `peak` was reached
    peak: float  # the greatest value since the last restart
    move: int  # what the last iteration did
    customer: int  # whom it tried to insert
    removed: int  # whom it removed, or 0
    gain: float


class Memory(NamedTuple):
    state: State
    tabu_until: np.ndarray  # by customer: the last iteration in which it is tabu
    gaps: np.ndarray  # room for `mark_blockers`
    rng: np.ndarray


def new_memory(n: int, rng: np.ndarray) -> Memory:
    return Memory(State.one(), np.zeros(n + 1, np.int64), np.zeros(n + 2, np.int64), rng)


@kernel(allocates=False)
def build(data: ProblemData, selection: SelectionList, queue: np.ndarray, any_gap: bool) -> None:
    """Lines 24 to 26: insert each customer of the queue at its best position, if it has one."""
    for customer in queue:
        gap = best_gap(data, selection, customer, any_gap)
        if gap >= 0 and lists.pays(data, selection, customer, gap):
            lists.insert(data, selection, customer, gap)


@kernel(allocates=False)
def improve(
    data: ProblemData,
    selection: SelectionList,
    settings: Settings,
    memory: Memory,
    start: int,
    budget: int,
    best: float,
) -> tuple[int, int]:
    """Lines 5 to 19, after iteration `start`, until a value above `best` or a restart is due.

    Return the iterations and the work done.
    """
    totals = selection.totals
    state = memory.state
    n = len(settings.preferred)
    done = 0
    work = 0
    while done < budget and work < SLICE:
        if state.stalled >= settings.restart_after or totals.count == n:
            break
        done += 1
        work += n + 1 + totals.count * (4 + totals.count // 8)  # marking blockers is quadratic
        before = totals.value
        _iterate(data, selection, settings, memory, start + done)
        state.gain = totals.value - before
        state.tenure = lists.adapted_tenure(
            state.tenure, state.gain > EPS, settings.least_tenure, settings.most_tenure
        )
        state.stalled = 0 if totals.value > state.peak + EPS else state.stalled + 1
        state.peak = max(state.peak, totals.value)
        if totals.value > best + EPS:
            break
    return done, work


@inner_kernel(inline="source")
def _iterate(
    data: ProblemData, selection: SelectionList, settings: Settings, memory: Memory, iteration: int
) -> None:
    """Insert a customer, if need be in exchange for another. Who stays outside becomes tabu."""
    state = memory.state
    customer = lists.choose_customer(
        selection,
        memory.tabu_until,
        iteration,
        settings.preferred,
        settings.random_customer,
        memory.rng,
    )
    state.customer = customer
    state.removed = 0
    gap = best_gap(data, selection, customer, settings.any_gap)
    if gap >= 0:
        state.move = INSERTED if lists.pays(data, selection, customer, gap) else NO_GAIN
    else:
        mark_blockers(data, selection, customer, memory.gaps)
        place = choose_blocker(data, selection, memory.gaps, settings.random_removal, memory.rng)
        state.move = EXCHANGED if place else NO_ROOM
        if place:
            state.removed = selection.route[place]
            lists.remove(data, selection, place)
            gap = best_gap(data, selection, customer, settings.any_gap)
            if gap < 0:  # only by rounding, with unrounded distances
                marked = memory.gaps[place]
                gap = marked - 1 if place <= marked else marked
    if state.move in (INSERTED, EXCHANGED):
        lists.insert(data, selection, customer, gap)
    if state.move != INSERTED:
        memory.tabu_until[state.removed if state.removed else customer] = iteration + state.tenure
