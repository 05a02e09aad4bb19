"""Whether a selection is feasible (Definition 1) or shift-feasible (Theorem 3), and what it is
worth.

A run of consecutive stops is summed up in a stretch, and two stretches join in constant time.
Entered at time t, a stretch is left at max(t + DRIVE, READY), and keeps its windows if t ≤ LATEST.
With c the time at which the line turns to its orders, the oldest of them is delivered at the age
max(t + AGE, STALE) − c.
"""

import math

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.perishable.published.fixed.chain import EPS, Chain

Stretch = tuple[float, float, float, float, float, float, float]
DRIVE, READY, LATEST, MADE, AGE, STALE, WORTH = range(7)
"""MADE is the production time. WORTH is the demand less the travel cost."""

EMPTY: Stretch = (0.0, -math.inf, math.inf, 0.0, -math.inf, -math.inf, 0.0)


@kernel
def stop(site: np.ndarray, j: int) -> Stretch:
    """The delivery to customer j alone."""
    at = site[j]
    latest = at.closes if at.opens <= at.closes + EPS else -math.inf
    return (
        at.service,
        at.opens + at.service,
        latest,
        at.production,
        -at.production,
        at.opens - at.production,
        at.value,
    )


@kernel
def join(first: Stretch, travel: float, weight: float, second: Stretch) -> Stretch:
    """`first`, then a leg that takes `travel` and costs `weight` per unit, then `second`."""
    broken = travel == math.inf or first[READY] + travel > second[LATEST] + EPS
    travel = 0.0 if travel == math.inf else travel
    drive = first[DRIVE] + travel
    ready = first[READY] + travel
    made = first[MADE]
    return (
        drive + second[DRIVE],
        max(ready + second[DRIVE], second[READY]),
        -math.inf if broken else min(first[LATEST], second[LATEST] - drive),
        made + second[MADE],
        max(first[AGE], drive + second[AGE] - made),
        max(first[STALE], max(ready + second[AGE], second[STALE]) - made),
        first[WORTH] + second[WORTH] - weight * travel,
    )


@kernel
def homecoming(closes: float, fleet_cost: float) -> Stretch:
    """The return to the plant."""
    return (0.0, -math.inf, closes, 0.0, -math.inf, -math.inf, -fleet_cost)


@kernel
def departure(tour: Stretch, opens: float, lifespan: float, shifts: bool) -> float:
    """The earliest feasible departure of a stretch that starts at the plant, or infinity."""
    leaves = max(opens, tour[MADE])
    if shifts:
        leaves = max(leaves, tour[STALE] + tour[MADE] - lifespan)
    start = leaves - tour[MADE] if shifts else 0.0
    fresh = max(leaves + tour[AGE], tour[STALE]) - start <= lifespan + EPS
    return leaves if fresh and leaves <= tour[LATEST] + EPS else math.inf


@kernel
def round_trip(chain: Chain, selection: np.ndarray, count: int) -> Stretch:
    """The first `count` customers of a selection, from the plant and back."""
    site = chain.site
    travel = chain.travel
    weight = chain.travel_weight
    tour = EMPTY
    here = 0
    for position in range(count):
        j = selection[position]
        tour = join(tour, travel[here, j], weight, stop(site, j))
        here = j
    return join(tour, travel[here, 0], weight, homecoming(site[0].closes, chain.fleet_cost))


@kernel
def lateness_cost(chain: Chain, selection: np.ndarray, count: int, leaves: float) -> float:
    site = chain.site
    clock = leaves
    here = 0
    cost = 0.0
    for position in range(count):
        j = selection[position]
        clock = max(clock + site[here].service + chain.travel[here, j], site[j].opens)
        here = j
        cost += site[j].late_weight * max(0.0, clock - site[j].due)
    return cost


@kernel
def worth(chain: Chain, selection: np.ndarray, count: int) -> float:
    """The value of the first `count` customers of a selection, or minus infinity if they are not
    feasible.
    """
    if count == 0:
        return 0.0
    tour = round_trip(chain, selection, count)
    leaves = departure(tour, chain.site[0].opens, chain.lifespan, chain.shifts)
    if leaves == math.inf:
        return -math.inf
    return tour[WORTH] - (lateness_cost(chain, selection, count, leaves) if chain.soft else 0.0)


@kernel
def add_greedily(chain: Chain, selection: np.ndarray, count: int, candidates: np.ndarray) -> int:
    """Add each candidate in turn with which the sorted selection is feasible.

    Return its new length.
    """
    for j in candidates:
        place = count
        while place and selection[place - 1] > j:
            place -= 1
        if place and selection[place - 1] == j:
            continue
        for position in range(count, place, -1):
            selection[position] = selection[position - 1]
        selection[place] = j
        if worth(chain, selection, count + 1) > -math.inf:
            count += 1
        else:
            for position in range(place, count):
                selection[position] = selection[position + 1]
    return count
