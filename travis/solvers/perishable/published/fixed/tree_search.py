"""The depth-first search of branch and bound (thesis sections 2.2 and 3.1 to 3.3). An iteration
tries one branch.

`node[j]` is the node at which customer j was last appended. Up to the customer being tried, these
are exactly the path from the root and the siblings that were passed on the way, so the array is
both the stack and the picture of the tree.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.fixed.chain import EPS, SLICE, Chain
from travis.solvers.perishable.published.fixed.gains import Gains, column
from travis.solvers.perishable.published.fixed.selection import (
    AGE,
    EMPTY,
    LATEST,
    MADE,
    STALE,
    WORTH,
    Stretch,
    departure,
    homecoming,
    join,
    lateness_cost,
    stop,
)

OPEN, BEST, TOO_LONG, NO_ROAD, LATE, SPOILT, BOUNDED = range(7)
"""What came of a branch. The search descends into the first two only."""

NOTED = 12
"""How many of the flawed rule's wrong cuts are kept."""


class Tree(NamedTuple):
    """A node's `room` is the δmax that the search uses, and `true_room` the correct one."""

    state: np.ndarray
    node: np.ndarray
    stretch: np.ndarray
    path: np.ndarray
    best: np.ndarray
    wrong: np.ndarray


def tree_of(chain: Chain, selection: np.ndarray, value: float) -> Tree:
    n = len(chain.site) - 1
    real = np.float64
    whole = np.int64
    counts = dict.fromkeys(
        ("iteration", "depth", "next", "last", "best_count", "wrong_count"), whole
    )
    numbers = dict.fromkeys(
        ("room", "true_room", "value", "bound", "true_bound", "incumbent"), real
    )
    tree = Tree(
        records(1, value=real, **counts),
        records(n + 1, parent=whole, verdict=whole, wrong=np.bool_, improved=np.bool_, **numbers),
        np.array([EMPTY] * (n + 1)),
        np.zeros(n + 1, whole),
        np.zeros(n + 1, whole),
        np.zeros((NOTED, n + 2), whole),  # the iteration, then the selection
    )
    tree.state["next"], tree.state["value"], tree.state["best_count"] = 1, value, len(selection)
    tree.node["room"][0] = tree.node["true_room"][0] = math.inf
    tree.best[: len(selection)] = selection
    return tree


@kernel
def branch(chain: Chain, gains: Gains, tree: Tree, flawed: bool, budget: int) -> None:
    """Try up to `budget` branches.

    The search is over when `state.next` is beyond the last customer.
    """
    site = chain.site
    travel = chain.travel
    table = gains.table
    node = tree.node
    stretch = tree.stretch
    path = tree.path
    state = tree.state[0]
    n = len(site) - 1
    width = table.shape[1]
    opens = site[0].opens
    home = homecoming(site[0].closes, chain.fleet_cost)
    depth = state.depth
    j = state.next
    work = 0
    end = state.iteration + budget
    while j <= n and state.iteration < end and work < SLICE:
        i = path[depth - 1] if depth else 0
        child = node[j]
        path[depth] = j
        child.parent = i
        child.incumbent = state.value
        child.wrong = False
        child.improved = False
        s = stretch[i]
        tour = join(
            (s[0], s[1], s[2], s[3], s[4], s[5], s[6]),
            travel[i, j],
            chain.travel_weight,
            stop(site, j),
        )
        leaves = departure(tour, opens, chain.lifespan, chain.shifts)
        if leaves == math.inf:
            late = tour[LATEST] + EPS < max(opens, tour[MADE])
            verdict = NO_ROAD if travel[i, j] == math.inf else LATE if late else SPOILT
            verdict = TOO_LONG if site[j].production > node[i].room + EPS else verdict
        else:
            child.room = child.true_room = _room(tour, chain.lifespan, chain.shifts)
            child.value = tour[WORTH] - chain.fleet_cost
            if chain.soft:
                child.value -= lateness_cost(chain, path, depth + 1, leaves)
                work += depth
            if flawed:
                child.room = _armstrong(chain, path, depth + 1, leaves, tour[MADE])
                work += depth
            child.bound = child.value + table[j + 1, column(child.room, gains.cell, width)]
            child.true_bound = (
                child.value + table[j + 1, column(child.true_room, gains.cell, width)]
                if flawed
                else child.bound
            )
            verdict = (
                TOO_LONG if site[j].production > node[i].room + EPS else OPEN
            )  # (2.4), or (2.4′)
            if verdict == OPEN and child.value > state.value + EPS:
                closed = join(tour, travel[j, 0], chain.travel_weight, home)
                value = child.value + closed[WORTH] - tour[WORTH] + chain.fleet_cost
                if (
                    value > state.value + EPS
                    and departure(closed, opens, chain.lifespan, chain.shifts) < math.inf
                ):
                    verdict = BEST
                    state.value = value
                    state.best_count = depth + 1
                    child.improved = True
                    for place in range(depth + 1):
                        tree.best[place] = path[place]
            if verdict != TOO_LONG and child.bound <= state.value + EPS:  # (2.6)
                verdict = BOUNDED
            if flawed and verdict > BEST and child.true_bound > state.value + EPS:
                child.wrong = True
                if state.wrong_count < NOTED:
                    tree.wrong[state.wrong_count, 0] = state.iteration + 1
                    for place in range(depth + 1):
                        tree.wrong[state.wrong_count, place + 1] = path[place]
                state.wrong_count += 1
        child.verdict = verdict
        state.last = j
        if verdict <= BEST and j < n:
            s = stretch[j]
            s[0], s[1], s[2], s[3], s[4], s[5], s[6] = tour
            depth += 1
        j += 1
        while j > n and depth:
            depth -= 1
            j = path[depth] + 1
        state.iteration += 1
        work += 2
    state.depth = depth
    state.next = j


@kernel
def _room(tour: Stretch, lifespan: float, shifts: bool) -> float:
    """How much more can be produced before a feasible selection leaves.

    Without shifts it is the maximum transport delay of Definition 1. With them it is the delaying
    potential δ, or the smallest lifespan slack in ESS(δ) if that is less.
    """
    latest = min(tour[LATEST], lifespan - tour[AGE])
    if shifts:
        latest = min(latest, tour[LATEST] + lifespan - tour[STALE])
    return latest - tour[MADE]


@kernel
def _armstrong(
    chain: Chain, path: np.ndarray, count: int, leaves: float, production: float
) -> float:
    """min(sT, sL) in the earliest schedule. It overlooks that waiting absorbs a later departure."""
    site = chain.site
    clock = leaves
    here = 0
    slack = math.inf
    made = leaves - production if chain.shifts else 0.0
    for place in range(count):
        j = path[place]
        arrival = clock + site[here].service + chain.travel[here, j]
        clock = max(arrival, site[j].opens)
        made = made + site[j].production
        here = j
        slack = min(slack, site[j].closes - arrival, chain.lifespan - (clock - made))
    return slack
