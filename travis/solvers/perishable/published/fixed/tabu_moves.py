"""The loop of Algorithm 3.2, tabu search for customer selections."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.kit.rng import below, shuffle
from travis.solvers.perishable.published.fixed.chain import EPS, SLICE, Chain
from travis.solvers.perishable.published.fixed.selection import (
    EMPTY,
    WORTH,
    Stretch,
    departure,
    homecoming,
    join,
    stop,
)

ADDED, EXCHANGED, REFUSED, RESTARTED = range(4)


class Rules(NamedTuple):
    shortest: int  # λmin
    longest: int  # λmax
    restart_after: int
    # whether a restart is put off by a new best since the last restart, rather than of the whole
    # run
    own_best: bool
    largest_first: bool


class Walk(NamedTuple):
    """`route[1 : count + 1]` is the selection, between two visits to the plant.

    `heads[k]` is the stretch up to place k of the route, and `tails[k]` the stretch from it. A
    customer is tabu while the iteration is below `until`. `pool` holds all customers, in the order
    in which they are tried.
    """

    state: np.ndarray
    route: np.ndarray
    heads: np.ndarray
    tails: np.ndarray
    selected: np.ndarray
    until: np.ndarray
    pool: np.ndarray
    best: np.ndarray
    rng: np.ndarray


def walk_of(chain: Chain, rules: Rules, rng: np.ndarray) -> Walk:
    n = len(chain.site) - 1
    whole = np.int64
    counts = (
        "iteration",
        "count",
        "best_count",
        "tenure",
        "stalled",
        "found",
        "move",
        "tried",
        "removed",
        "aspired",
    )
    values = dict.fromkeys(("value", "previous", "best_value", "peak"), np.float64)
    state = records(1, **dict.fromkeys(counts, whole), **values)
    state["tenure"] = rules.shortest
    pool = np.argsort(-chain.site["value"][1:], kind="stable") + 1
    heads, tails = np.zeros((2, n + 2, len(EMPTY)))
    route, until, best = np.zeros((3, n + 2), whole)
    return Walk(state, route, heads, tails, np.zeros(n + 1, np.bool_), until, pool, best, rng)


@kernel
def _read(rows: np.ndarray, k: int) -> Stretch:
    return (rows[k, 0], rows[k, 1], rows[k, 2], rows[k, 3], rows[k, 4], rows[k, 5], rows[k, 6])


@kernel
def rebuild(chain: Chain, walk: Walk) -> None:
    """Derive the route, its stretches and its value from `selected`, and keep it if it is the best
    so far.
    """
    site = chain.site
    travel = chain.travel
    weight = chain.travel_weight
    state = walk.state[0]
    route = walk.route
    count = 0
    for j in range(1, len(site)):
        route[count + 1] = j
        count += walk.selected[j]
    route[count + 1] = 0
    state.count = count
    head = EMPTY
    tail = homecoming(site[0].closes, chain.fleet_cost)
    for k in range(count + 1):
        back = count + 1 - k
        if k:
            head = join(head, travel[route[k - 1], route[k]], weight, stop(site, route[k]))
            tail = join(stop(site, route[back]), travel[route[back], route[back + 1]], weight, tail)
        for field in range(len(head)):
            walk.heads[k, field], walk.tails[back, field] = head[field], tail[field]
    state.value = head[WORTH] - chain.fleet_cost if count else 0.0
    if state.value > state.best_value + EPS:
        state.best_value = state.value
        state.best_count = count
        state.found = state.iteration
        for k in range(count):
            walk.best[k] = route[k + 1]


@kernel
def _repair(chain: Chain, walk: Walk, i: int, exchange: bool) -> int:
    """Who must leave so that i fits: 0 for nobody, else the smallest order in E, or i itself if E
    is empty.
    """
    site = chain.site
    travel = chain.travel
    route = walk.route
    heads = walk.heads
    tails = walk.tails
    count = walk.state[0].count
    opens = site[0].opens
    lifespan = chain.lifespan
    shifts = chain.shifts
    place = 1
    while place <= count and route[place] < i:
        place += 1
    tail = join(stop(site, i), travel[i, route[place]], 0.0, _read(tails, place))
    if (
        departure(
            join(_read(heads, place - 1), travel[route[place - 1], i], 0.0, tail),
            opens,
            lifespan,
            shifts,
        )
        < math.inf
    ):
        return 0
    if not exchange:
        return i
    chosen = i
    least = math.inf
    after = i
    for k in range(place - 1, 0, -1):
        j = route[k]
        if site[j].value < least:
            tour = join(_read(heads, k - 1), travel[route[k - 1], after], 0.0, tail)
            if departure(tour, opens, lifespan, shifts) < math.inf:
                chosen = j
                least = site[j].value
        tail = join(stop(site, j), travel[j, after], 0.0, tail)
        after = j
    head = join(_read(heads, place - 1), travel[route[place - 1], i], 0.0, stop(site, i))
    before = i
    for k in range(place, count + 1):
        j = route[k]
        if site[j].value < least:
            tour = join(head, travel[before, route[k + 1]], 0.0, _read(tails, k + 1))
            if departure(tour, opens, lifespan, shifts) < math.inf:
                chosen = j
                least = site[j].value
        head = join(head, travel[before, j], 0.0, stop(site, j))
        before = j
    return chosen


@kernel
def fill(chain: Chain, walk: Walk, candidates: np.ndarray) -> None:
    """Add each candidate in turn that fits."""
    for i in candidates:
        if not walk.selected[i] and _repair(chain, walk, i, False) == 0:
            walk.selected[i] = True
            rebuild(chain, walk)


@kernel
def search(chain: Chain, walk: Walk, rules: Rules, budget: int, patience: int) -> None:
    """Do up to `budget` iterations.

    End early when a restart is due, or `patience` iterations after the last best.
    """
    site = chain.site
    state = walk.state[0]
    selected = walk.selected
    until = walk.until
    pool = walk.pool
    n = len(site) - 1
    for _ in range(min(budget, max(1, SLICE // (2 * n)))):
        if (
            state.count == n
            or state.stalled >= rules.restart_after
            or state.iteration - state.found >= patience
        ):
            break
        free = False
        for i in range(1, n + 1):
            if not selected[i] and until[i] <= state.iteration:
                free = True
                break
        for i in range(0 if free else n + 1):  # line 7
            until[i] = 0
        i = leaving = 0
        for k in range(n):  # line 8
            other = k if rules.largest_first else k + below(walk.rng, n - k)
            pool[k], pool[other] = pool[other], pool[k]
            i = pool[k]
            state.aspired = until[i] > state.iteration
            base = state.value if state.count else -chain.fleet_cost
            if selected[i] or (state.aspired and base + site[i].value <= state.best_value + EPS):
                continue
            leaving = _repair(chain, walk, i, True)  # lines 9 to 16
            if (
                not state.aspired
                or base + site[i].value - site[leaving].value > state.best_value + EPS
            ):
                break
        state.iteration += 1
        state.move = ADDED if leaving == 0 else REFUSED if leaving == i else EXCHANGED
        state.tried = i
        state.removed = leaving
        state.previous = state.value
        until[i] = 0
        until[leaving] = state.iteration + state.tenure
        if leaving != i:
            selected[i] = True
            selected[leaving] = False
            rebuild(chain, walk)
        improving = state.value > state.previous + EPS
        state.tenure = (
            max(state.tenure - 1, rules.shortest)
            if improving
            else min(state.tenure + 1, rules.longest)
        )
        progress = (
            state.value > state.peak + EPS if rules.own_best else state.found == state.iteration
        )
        state.stalled, state.peak = (
            0 if progress else state.stalled + 1,
            max(state.peak, state.value),
        )


@kernel
def clear(chain: Chain, walk: Walk, order: np.ndarray) -> None:
    """Begin a restart: empty the selection and the tabu list, and draw the `order` in which to fill
    it again.
    """
    for i in range(len(walk.selected)):
        walk.selected[i] = False
        walk.until[i] = 0
    shuffle(walk.rng, order)
    state = walk.state[0]
    state.iteration = state.iteration + 1
    state.move = RESTARTED
    state.previous = state.value
    state.stalled = 0
    state.peak = -math.inf
    rebuild(chain, walk)
