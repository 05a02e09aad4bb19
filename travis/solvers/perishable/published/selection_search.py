"""Algorithm 3.2, tabu search for customer selections: whom to serve when the order is given.

It is the solver `tabu`, and the black box of the decomposition. Line numbers are the thesis's.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_bool, inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.kit.rng import below, shuffle
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.segment import delivery, feasible, merge, read_segment
from travis.solvers.perishable.published import selection_list as lists
from travis.solvers.perishable.published.priorities import by_falling_demand
from travis.solvers.perishable.published.selection_list import SelectionList

ADDED, EXCHANGED, REFUSED, RESTARTED = range(4)
"""What an iteration did."""

SCAN_BY_DEMAND, SCAN_AT_RANDOM, DRAW = range(3)
"""How line 8 chooses a customer: see `_scan` and `_draw`."""


class Settings(NamedTuple):
    """What the thesis leaves open."""

    least_tenure: int  # λmin
    most_tenure: int  # λmax
    restart_after: int  # iterations without progress
    choice: int
    progress_since_restart: bool  # progress is a new best since the restart, not of the whole run
    # Of equally small orders the first on the route leaves. Otherwise it is the nearest before the
    # newcomer, or else the nearest after it.
    first_of_equals: bool
    best_while_filling: bool  # a starting selection may be the best before it is complete


class State(Struct):
    iteration: int
    tenure: int  # λ
    stalled: int  # iterations without progress
    peak: float  # the greatest value since the last restart
    best_value: float
    best_count: int
    improved_at: int  # the iteration that found the best
    move: int  # what the last iteration did
    tried: int  # the customer that it tried to add
    leaver: int  # who became tabu by it, or 0
    aspired: bool  # whether a scan chose a tabu customer
    previous_value: float  # before it


class Search(NamedTuple):
    state: State
    selection: SelectionList
    rank: np.ndarray  # by customer: its place in the given order
    tabu_until: np.ndarray  # by customer: the last iteration in which it is tabu
    scan_order: np.ndarray  # all customers, as line 8 last looked at them
    fill_order: np.ndarray  # all customers, as the last start or restart tried them
    best: np.ndarray  # the best selection, in its first `best_count` places
    rng: np.ndarray


def new_search(data: ProblemData, settings: Settings, rng: np.ndarray) -> Search:
    """A search in the file's order, with nobody selected."""
    sites = len(data.sites)
    return Search(
        state=State.one(tenure=settings.least_tenure),
        selection=lists.empty_selection(data),
        rank=np.arange(sites),
        tabu_until=np.zeros(sites, np.int64),
        scan_order=by_falling_demand(data),
        fill_order=by_falling_demand(data),
        best=np.zeros(sites, np.int64),
        rng=rng,
    )


@kernel(allocates=False)
def fill(data: ProblemData, search: Search, settings: Settings, candidates: np.ndarray) -> bool:
    """Line 2: add each candidate in turn that fits and pays. Say whether any did."""
    selection = search.selection
    count = selection.totals.count
    for customer in candidates:
        if selection.selected[customer]:
            continue
        gap = _gap_of(search, customer)
        if lists.fits(data, selection, customer, gap) and lists.pays(
            data, selection, customer, gap
        ):
            lists.insert(data, selection, customer, gap)
            if settings.best_while_filling:
                _keep_if_best(search)
    _keep_if_best(search)
    return selection.totals.count > count


@inner_kernel
def forget(data: ProblemData, search: Search) -> None:
    """Empty the selection and the tabu list."""
    lists.clear(data, search.selection)
    for customer in range(len(search.tabu_until)):
        search.tabu_until[customer] = 0
    search.state.stalled = 0


@kernel(allocates=False)
def begin_restart(data: ProblemData, search: Search) -> None:
    """Begin an iteration that restarts. It ends by filling in the new `fill_order`."""
    state = search.state
    state.iteration += 1
    state.move = RESTARTED
    state.peak = -math.inf
    forget(data, search)
    shuffle(search.rng, search.fill_order)


@kernel(allocates=False)
def iterate(
    data: ProblemData, search: Search, settings: Settings, last: int, patience: int
) -> bool:
    """Lines 5 to 19, up to iteration `last`.

    End early when all are selected, or `patience` iterations after the best. Return True if the
    next iteration is a restart instead, which is left to the caller.
    """
    state = search.state
    totals = search.selection.totals
    while (
        state.iteration < last
        and totals.count < len(search.scan_order)  # line 6
        and state.iteration - state.improved_at < patience
    ):
        if state.stalled >= settings.restart_after:
            return True
        state.iteration += 1
        state.previous_value = totals.value
        customer = _draw(data, search) if settings.choice == DRAW else _scan(data, search, settings)
        _try_to_add(data, search, settings, customer)
        _keep_if_best(search)

        improving = totals.value > state.previous_value + EPS
        state.tenure = lists.adapted_tenure(
            state.tenure, improving, settings.least_tenure, settings.most_tenure
        )
        if settings.progress_since_restart:
            progress = totals.value > state.peak + EPS
        else:
            progress = state.improved_at == state.iteration
        state.stalled = 0 if progress else state.stalled + 1
        state.peak = max(state.peak, totals.value)
    return False


@inner_kernel(inline="source")
def _scan(data: ProblemData, search: Search, settings: Settings) -> int:
    """Lines 7 and 8: the first unselected customer in the scan that is not tabu, or that aspires.

    A customer aspires if its insertion, with any removal that it needs, gives a new best.
    """
    state = search.state
    selection = search.selection
    order = search.scan_order
    _release_if_all_tabu(search)
    value = selection.totals.value if selection.totals.count else -data.vehicles[0].cost
    customer = 0
    for place in range(len(order)):
        if settings.choice == SCAN_AT_RANDOM:  # a shuffle that goes only as far as the scan
            other = place + below(search.rng, len(order) - place)
            order[place], order[other] = order[other], order[place]
        customer = order[place]
        if selection.selected[customer]:
            continue
        state.aspired = search.tabu_until[customer] >= state.iteration
        if not state.aspired:
            break
        with_customer = value + data.sites[customer].value
        if with_customer > state.best_value + EPS:
            leaver = _leaver(data, selection, settings, customer, _gap_of(search, customer))
            if with_customer - data.sites[leaver].value > state.best_value + EPS:
                break
    return customer


@inner_kernel(inline="always")
def _release_if_all_tabu(search: Search) -> None:
    tabu_until = search.tabu_until
    for customer in range(1, len(tabu_until)):
        free = tabu_until[customer] < search.state.iteration
        if free and not search.selection.selected[customer]:
            return
    for customer in range(len(tabu_until)):
        tabu_until[customer] = 0


@inner_kernel(inline="always")
def _draw(data: ProblemData, search: Search) -> int:
    """Lines 7 and 8: a random unselected customer, replaced if it is tabu and does not aspire.

    A customer aspires if its insertion alone gives a new best.
    """
    state = search.state
    selection = search.selection
    n = len(search.fill_order)
    customer = 1 + below(search.rng, n)
    while selection.selected[customer]:
        customer = 1 + below(search.rng, n)
    if search.tabu_until[customer] < state.iteration:
        return customer
    gap = _gap_of(search, customer)
    value = selection.totals.value + lists.gain(data, selection, customer, gap)
    if value > state.best_value + EPS and lists.fits(data, selection, customer, gap):
        return customer
    return lists.choose_customer(
        selection, search.tabu_until, state.iteration, search.fill_order, as_bool(True), search.rng
    )


@inner_kernel(inline="source")
def _try_to_add(data: ProblemData, search: Search, settings: Settings, customer: int) -> None:
    """Lines 9 to 16."""
    state = search.state
    gap = _gap_of(search, customer)
    leaver = _leaver(data, search.selection, settings, customer, gap)
    if leaver == 0:
        state.move = ADDED
        lists.insert(data, search.selection, customer, gap)
    elif leaver == customer:
        state.move = REFUSED
    else:
        state.move = EXCHANGED
        lists.exchange(data, search.selection, customer, gap, _gap_of(search, leaver) + 1)
    state.tried = customer
    state.leaver = leaver
    search.tabu_until[customer] = 0
    if leaver:
        search.tabu_until[leaver] = state.iteration + state.tenure


@inner_kernel(inline="always")
def _leaver(
    data: ProblemData, selection: SelectionList, settings: Settings, customer: int, gap: int
) -> int:
    """Who leaves if the customer comes: 0, the smallest order in E, or else the customer itself."""
    if lists.fits(data, selection, customer, gap):
        return 0 if lists.pays(data, selection, customer, gap) else customer
    sites = data.sites
    travel = data.travel
    route = selection.route
    newcomer = delivery(sites[customer])
    leaver = customer
    least = math.inf

    # Grow a tail backwards from the newcomer, and try to skip the stop before it.
    tail = merge(newcomer, travel[customer, route[gap + 1]], read_segment(selection.tails, gap + 1))
    first = customer
    for place in range(gap, 0, -1):
        if tail.latest_start == -math.inf:
            break
        site = sites[route[place]]
        if site.value < least or (settings.first_of_equals and site.value == least):
            head = read_segment(selection.heads, place - 1)
            if feasible(data, merge(head, travel[route[place - 1], first], tail)):
                leaver = route[place]
                least = site.value
        tail = merge(delivery(site), travel[route[place], first], tail)
        first = route[place]

    # Grow a head forwards likewise, and try to skip the stop after it.
    head = merge(read_segment(selection.heads, gap), travel[route[gap], customer], newcomer)
    last = customer
    for place in range(gap + 1, selection.totals.count + 1):
        if head.latest_start == -math.inf:
            break
        site = sites[route[place]]
        if site.value < least:
            tail = read_segment(selection.tails, place + 1)
            if feasible(data, merge(head, travel[last, route[place + 1]], tail)):
                leaver = route[place]
                least = site.value
        head = merge(head, travel[last, route[place]], delivery(site))
        last = route[place]
    return leaver


@inner_kernel(inline="always")
def _gap_of(search: Search, customer: int) -> int:
    """The gap that the order leaves a customer: how many of the selected come before it."""
    low = 0
    high = search.selection.totals.count
    while low < high:
        middle = (low + high + 1) // 2
        if search.rank[search.selection.route[middle]] < search.rank[customer]:
            low = middle
        else:
            high = middle - 1
    return low


@inner_kernel(inline="always")
def _keep_if_best(search: Search) -> None:
    """Lines 17 and 18."""
    state = search.state
    totals = search.selection.totals
    if totals.value > state.best_value + EPS:
        state.best_value = totals.value
        state.best_count = totals.count
        state.improved_at = state.iteration
        for place in range(totals.count):
            search.best[place] = search.selection.route[place + 1]
