"""Where a customer can join a selection list, and who stands in its way (section 4.2)."""

import math

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.rng import below
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.segment import delivery, feasible, merge, read_segment
from travis.solvers.perishable.published.selection_list import SelectionList, detour, fits


@inner_kernel(inline="always")
def best_gap(data: ProblemData, selection: SelectionList, customer: int, any_gap: bool) -> int:
    """The feasible gap that adds least travel, or with `any_gap` the first; −1 if there is none."""
    best = -1
    least = math.inf
    for gap in range(selection.totals.count + 1):
        added = detour(data, selection, customer, gap)
        if added < least and fits(data, selection, customer, gap):
            if any_gap:
                return gap
            best = gap
            least = added
    return best


@inner_kernel(inline="always")
def mark_blockers(
    data: ProblemData, selection: SelectionList, customer: int, gaps: np.ndarray
) -> None:
    """R_c. Set `gaps[i]` to a gap that takes the customer once `route[i]` is gone, or to −1."""
    travel = data.travel
    route = selection.route
    count = selection.totals.count
    newcomer = delivery(data.sites[customer])
    for i in range(count + 1):
        gaps[i] = -1
    for gap in range(count + 1):
        # Grow a head forwards from the newcomer, and try to skip the stop after it.
        head = merge(read_segment(selection.heads, gap), travel[route[gap], customer], newcomer)
        last = customer
        for i in range(gap + 1, count + 1):
            if not feasible(data, head):
                break
            if gaps[i] < 0:
                rest = read_segment(selection.tails, i + 1)
                if feasible(data, merge(head, travel[last, route[i + 1]], rest)):
                    gaps[i] = gap
            head = merge(head, travel[last, route[i]], delivery(data.sites[route[i]]))
            last = route[i]

        # Grow a tail backwards likewise, and try to skip the stop before it.
        rest = read_segment(selection.tails, gap + 1)
        tail = merge(newcomer, travel[customer, route[gap + 1]], rest)
        first = customer
        for i in range(gap, 0, -1):
            if not feasible(data, tail):
                break
            if gaps[i] < 0:
                rest = read_segment(selection.heads, i - 1)
                if feasible(data, merge(rest, travel[route[i - 1], first], tail)):
                    gaps[i] = gap
            tail = merge(delivery(data.sites[route[i]]), travel[route[i], first], tail)
            first = route[i]


@inner_kernel(inline="always")
def choose_blocker(
    data: ProblemData, selection: SelectionList, gaps: np.ndarray, at_random: bool, rng: np.ndarray
) -> int:
    """The place of the marked customer with the smallest demand, or of a random one; 0 if none."""
    chosen = 0
    least = math.inf
    seen = 0
    for place in range(1, selection.totals.count + 1):
        if gaps[place] >= 0:
            seen += 1
            demand = data.sites[selection.route[place]].value
            # Taking the k-th with probability 1 / k gives each the same chance.
            take = below(rng, seen) == 0 if at_random else demand < least
            if take:
                chosen = place
                least = demand
    return chosen
