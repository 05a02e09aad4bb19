"""SEARCHFORBESTSELECTION: whom to serve when the sequence of all customers is given.

A result is an array with the number of served customers, followed by them in order.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.rng import below, shuffle
from travis.solvers.perishable.published.sites import EPS, Sites, as_bool, as_int
from travis.solvers.perishable.published.svesp.selection import (
    Selection,
    best_gap,
    choose_blocker,
    choose_customer,
    clear,
    gain,
    insert,
    mark_blockers,
    pays,
    remove,
)
from travis.solvers.perishable.published.svesp.stretch import (
    feasible,
    join,
    leaving,
    load,
    returning,
    store,
    visit,
)

LEAST_TENURE = 3
MOST_TENURE = 15
RESTART_AFTER = 200


class BlackBox(NamedTuple):
    by_demand: np.ndarray
    exact: bool
    iterations: int


@kernel
def best_swap(
    sites: Sites,
    selection: Selection,
    box: BlackBox,
    sequence: np.ndarray,
    swaps: np.ndarray,
    rng: np.ndarray,
    best: float,
    result: np.ndarray,
) -> tuple[int, float]:
    """Try each swap of two places, and undo it.

    Return the row and value of the best one above `best`, or row −1.
    """
    found = np.empty(len(result), np.int64)
    chosen = -1
    for row in range(len(swaps)):
        i = swaps[row, 0]
        j = swaps[row, 1]
        sequence[i], sequence[j] = sequence[j], sequence[i]
        if box.exact:
            value = _branch_and_bound(sites, selection.head, sequence, found)
        else:
            value = _tabu_search(sites, selection, box, sequence, rng, found)
        sequence[i], sequence[j] = sequence[j], sequence[i]
        if value > best + EPS:
            chosen = row
            best = value
            for place in range(found[0] + 1):
                result[place] = found[place]
    return chosen, best


@kernel
def _gap(selection: Selection, rank: np.ndarray, customer: int) -> int:
    """The one gap that the sequence leaves the customer."""
    route = selection.route
    low = 0
    high = selection.total[0]["size"]
    while low < high:
        middle = (low + high + 1) // 2
        if rank[route[middle]] < rank[customer]:
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def _tabu_search(
    sites: Sites,
    selection: Selection,
    box: BlackBox,
    sequence: np.ndarray,
    rng: np.ndarray,
    result: np.ndarray,
) -> float:
    """Algorithm 3.2, with a greedy start and a random choice of customer."""
    n = len(sequence)
    total = selection.total[0]
    route = selection.route
    rank = np.empty(n + 1, np.int64)
    until = np.empty(n + 1, np.int64)
    gaps = np.empty(n + 1, np.int64)
    queue = np.empty(n, np.int64)
    for place in range(n):
        rank[sequence[place]], queue[place] = place, box.by_demand[place]
    yes = as_bool(True)
    no = as_bool(False)
    best = 0.0
    result[0] = 0
    tenure = LEAST_TENURE
    stalled = RESTART_AFTER
    for iteration in range(box.iterations + 1):
        if stalled >= RESTART_AFTER:
            if iteration:
                shuffle(rng, queue)
            clear(sites, selection)
            for place in range(n):
                customer = int(queue[place])
                until[customer], gap = 0, _gap(selection, rank, customer)
                if best_gap(sites, selection, customer, gap, gap, no) >= 0 and pays(
                    sites, selection, customer, gap
                ):
                    insert(sites, selection, customer, gap)
            stalled = 0
        else:
            value = total.value
            customer = 1 + below(rng, n)
            while selection.selected[customer]:
                customer = 1 + below(rng, n)
            gap = _gap(selection, rank, customer)
            if until[
                customer
            ] >= iteration and not (  # a tabu customer aspires if adding it gives a new best
                value + gain(sites, selection, customer, gap) > best + EPS
                and best_gap(sites, selection, customer, gap, gap, no) >= 0
            ):
                customer = choose_customer(selection, until, iteration, queue, yes, rng)
                gap = _gap(selection, rank, customer)
            leaver = customer
            if best_gap(sites, selection, customer, gap, gap, no) < 0:
                mark_blockers(sites, selection, customer, gap, gap, gaps)
                index = choose_blocker(sites, selection, gaps, no, rng)
                if index:
                    leaver = route[index]
                    remove(sites, selection, index)
                    insert(sites, selection, customer, gap - (index <= gap))
            elif pays(sites, selection, customer, gap):
                insert(sites, selection, customer, gap)
                leaver = 0
            until[leaver] = iteration + tenure
            tenure = max(
                LEAST_TENURE, min(MOST_TENURE, tenure + (-1 if total.value > value + EPS else 1))
            )
            stalled += 1
        if total.value > best + EPS:
            best = total.value
            result[0] = total["size"]
            stalled = 0
            for place in range(1, total["size"] + 1):
                result[place] = route[place]
        if total["size"] == n:
            break
    return best


@kernel
def _branch_and_bound(
    sites: Sites, head: np.ndarray, sequence: np.ndarray, result: np.ndarray
) -> float:
    """Depth first over the next customer to serve, cut where even all the remaining demand cannot
    help.
    """
    site = sites.site
    travel = sites.travel
    n = len(sequence)
    remaining = np.empty(n + 1)
    worth = np.empty(n + 1)
    path = np.empty(n + 1, np.int64)
    following = np.empty(n + 1, np.int64)
    remaining[n] = 0.0
    for place in range(n - 1, -1, -1):
        remaining[place] = remaining[place + 1] + site[sequence[place]].value
    best, depth, result[0], path[0], following[0], worth[0] = 0.0, 0, 0, 0, 0, -sites.fleet_cost
    store(head, as_int(0), leaving(site))
    while depth >= 0:
        place = following[depth]
        if place == n or worth[depth] + remaining[place] <= best + EPS:
            depth -= 1
            continue
        following[depth] += 1
        customer = sequence[place]
        part = join(load(head, depth), travel[path[depth], customer], visit(site, customer))
        if feasible(part, sites.lifespan):
            worth[depth + 1] = (
                worth[depth]
                + site[customer].value
                - sites.travel_weight * travel[path[depth], customer]
            )
            depth += 1
            path[depth] = customer
            following[depth] = place + 1
            store(head, depth, part)
            value = worth[depth] - sites.travel_weight * travel[customer, 0]
            if value > best + EPS and feasible(
                join(part, travel[customer, 0], returning(site)), sites.lifespan
            ):
                best = value
                result[0] = depth
                for i in range(1, depth + 1):
                    result[i] = path[i]
    return best
