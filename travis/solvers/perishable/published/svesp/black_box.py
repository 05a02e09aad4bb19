"""SEARCHFORBESTSELECTION: whom to serve when the sequence of all customers is given."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.segment import (
    delivery,
    feasible,
    merge,
    read_segment,
    return_to,
    write_segment,
)
from travis.solvers.perishable.published import selection_search
from travis.solvers.perishable.published.priorities import by_falling_demand
from travis.solvers.perishable.published.selection_search import Search, Settings

_SETTINGS = Settings(
    least_tenure=3,
    most_tenure=15,
    restart_after=200,
    choice=selection_search.DRAW,
    progress_since_restart=False,
    first_of_equals=True,
    best_while_filling=False,
)


class BlackBox(NamedTuple):
    """Either method leaves its result as the best of `search`."""

    exact: bool  # branch and bound, rather than tabu search
    iterations: int  # of the tabu search
    settings: Settings
    search: Search
    by_demand: np.ndarray


def new_black_box(data: ProblemData, exact: bool, iterations: int, rng: np.ndarray) -> BlackBox:
    search = selection_search.new_search(data, _SETTINGS, rng)
    return BlackBox(exact, iterations, _SETTINGS, search, by_falling_demand(data))


@kernel
def best_swap(
    data: ProblemData,
    box: BlackBox,
    sequence: np.ndarray,
    swaps: np.ndarray,
    best: float,
    served: np.ndarray,
) -> tuple[int, float]:
    """Try each swap of two places, and undo it. Return the row and value of the best above `best`.

    Its selection is written to `served`, and ended by a 0. If there is none, the row is −1.
    """
    state = box.search.state
    chosen = -1
    for row in range(len(swaps)):
        i = swaps[row, 0]
        j = swaps[row, 1]
        sequence[i], sequence[j] = sequence[j], sequence[i]
        state.best_value = 0.0
        state.best_count = 0
        if box.exact:
            _branch_and_bound(data, box.search, sequence)
        else:
            _tabu_search(data, box, sequence)
        sequence[i], sequence[j] = sequence[j], sequence[i]
        if state.best_value > best + EPS:
            chosen = row
            best = state.best_value
            for place in range(state.best_count):
                served[place] = box.search.best[place]
            served[state.best_count] = 0
    return chosen, best


@inner_kernel(inline="source")
def _tabu_search(data: ProblemData, box: BlackBox, sequence: np.ndarray) -> None:
    """Algorithm 3.2 in the order of the sequence, from a greedy start."""
    search = box.search
    settings = box.settings
    state = search.state
    for place in range(len(sequence)):
        search.rank[sequence[place]] = place
        search.fill_order[place] = box.by_demand[place]
    state.iteration = 0
    state.improved_at = 0
    state.tenure = settings.least_tenure
    selection_search.forget(data, search)
    selection_search.fill(data, search, settings, search.fill_order)
    while selection_search.iterate(data, search, settings, box.iterations, box.iterations):
        selection_search.begin_restart(data, search)
        selection_search.fill(data, search, settings, search.fill_order)


@kernel
def _branch_and_bound(data: ProblemData, search: Search, sequence: np.ndarray) -> None:
    """Depth first over the next customer to serve, cut where the remaining demand cannot help."""
    sites = data.sites
    state = search.state
    heads = search.selection.heads  # by depth
    n = len(sequence)
    remaining = np.empty(n + 1)  # the demand from each place of the sequence on
    remaining[n] = 0.0
    for place in range(n - 1, -1, -1):
        remaining[place] = remaining[place + 1] + sites[sequence[place]].value
    path = np.empty(n + 1, np.int64)
    following = np.empty(n + 1, np.int64)  # by depth: the place to try next
    worth = np.empty(n + 1)  # by depth, without the way home
    path[0] = 0
    following[0] = 0
    worth[0] = -data.vehicles[0].cost
    depth = as_int(0)
    while depth >= 0:
        place = following[depth]
        if place == n or worth[depth] + remaining[place] <= state.best_value + EPS:
            depth -= 1
            continue
        following[depth] += 1
        customer = sequence[place]
        leg = data.travel[path[depth], customer]
        head = merge(read_segment(heads, depth), leg, delivery(sites[customer]))
        if not feasible(data, head):
            continue
        depth += 1
        path[depth] = customer
        following[depth] = place + 1
        worth[depth] = worth[depth - 1] + sites[customer].value - data.travel_weight * leg
        write_segment(heads, depth, head)
        home = data.travel[customer, 0]
        value = worth[depth] - data.travel_weight * home
        tour = merge(head, home, return_to(sites[0], 0.0))
        if value > state.best_value + EPS and feasible(data, tour):
            state.best_value = value
            state.best_count = depth
            for i in range(depth):
                search.best[i] = path[i + 1]
