"""The kernels of Algorithm 4.4: the attempt to add one customer to a pair of sequences."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.setup import NEVER
from travis.solvers.perishable.published.svdsp.sequences import Sequences, add, drop, settle

INSERTED, REPAIRED, TOO_LATE, EXPIRED, NO_GAIN = range(5)
"""What came of an attempt."""


class Criterion(NamedTuple):
    """Solomon's (1987) cost of a position."""

    alpha: float  # the weight of added travel against the next delivery's delay
    mu: float  # how much the replaced leg counts against added travel
    fresh_first: bool  # positions that need no repair come first


@inner_kernel
def price_gaps(
    data: ProblemData,
    pair: Sequences,
    criterion: Criterion,
    new: int,
    departure: float,
    lifespan: float,
) -> int:
    """Section 4.3.2: test all gaps in O(k), with `new` made last, just before `departure`.

    Set each gap's cost, ∞ where (4.7) fails, and return the cheapest gap or −1.
    """
    sites = data.sites
    travel = data.travel
    stops = pair.stops
    newcomer = sites[new]
    expiry = departure - newcomer.production + lifespan  # of the order that was last until now
    _set_deadlines(data, pair, expiry)
    best = -1
    least = math.inf
    clock = departure
    for gap in range(pair.totals.count + 1):
        stops[gap].cost = math.inf
    for gap in range(pair.totals.count + 1):
        before = stops[gap].customer
        after = stops[gap + 1].customer
        leaves = clock + sites[before].service
        delivery = max(newcomer.opens, leaves + travel[before, new])
        arrival = delivery + newcomer.service + travel[new, after]
        clock = max(sites[after].opens, leaves + travel[before, after])
        in_time = delivery <= min(newcomer.closes, departure + lifespan) + EPS
        if in_time and arrival <= stops[gap + 1].deadline + EPS:
            detour = travel[before, new] + travel[new, after] - criterion.mu * travel[before, after]
            delay = max(sites[after].opens, arrival) - clock
            stops[gap].cost = criterion.alpha * detour + (1 - criterion.alpha) * delay
            if stops[gap].cost < least:
                best = gap
                least = stops[gap].cost
        if clock > min(sites[after].closes, expiry - pair.orders[after].made_after) + EPS:
            break  # this delivery fails already, and no later gap can mend it
    return best


@inner_kernel(inline="source")
def _set_deadlines(data: ProblemData, pair: Sequences, expiry: float) -> None:
    """Give each stop its latest arrival, or −∞ where even a shorter way to it cannot help."""
    stops = pair.stops
    count = pair.totals.count
    stops[count + 1].deadline = data.sites[0].closes
    for place in range(count, 0, -1):
        customer = stops[place].customer
        site = data.sites[customer]
        following = stops[place + 1]
        onward = following.deadline - data.travel[customer, following.customer] - site.service
        deadline = min(site.closes, expiry - pair.orders[customer].made_after, onward)
        stops[place].deadline = deadline if deadline >= site.opens - EPS else -math.inf


@kernel
def attempt(
    data: ProblemData, pair: Sequences, criterion: Criterion, by_demand: np.ndarray, new: int
) -> int:
    """Lines 5 to 15 for one customer. The pair is feasible before and after."""
    totals = pair.totals
    newcomer = data.sites[new]
    pair.orders[new].tried += 1
    gap = -1
    if criterion.fresh_first:
        departure = totals.departure + newcomer.production
        gap = price_gaps(data, pair, criterion, new, departure, data.lifespan)
    if gap < 0:
        departure = max(data.sites[0].opens, totals.production + newcomer.production)
        gap = price_gaps(data, pair, criterion, new, departure, NEVER)
    if gap < 0:
        return TOO_LATE
    totals.gap = gap
    before = pair.stops[gap].customer
    after = pair.stops[gap + 1].customer
    detour = data.travel[before, new] + data.travel[new, after] - data.travel[before, after]
    if totals.count and data.travel_weight * detour > newcomer.value:
        return NO_GAIN
    add(pair, new, gap)
    result = INSERTED
    if not settle(data, pair):
        result = _repair(data, pair, by_demand, np.empty(totals.count, np.int64))
    if result != EXPIRED:
        pair.orders[new].taken += 1
    return result


@inner_kernel
def _repair(data: ProblemData, pair: Sequences, by_demand: np.ndarray, previous: np.ndarray) -> int:
    """Make the orders that are too old last, by falling demand. If that fails, undo the insertion.

    `previous` is room for a copy of the production sequence.
    """
    totals = pair.totals
    production = pair.production
    placed = 0
    for i in range(totals.count):
        previous[i] = production[i]
        if pair.orders[previous[i]].excess_age <= EPS:
            production[placed] = previous[i]
            placed += 1
    for customer in by_demand:
        if pair.orders[customer].served and pair.orders[customer].excess_age > EPS:
            production[placed] = customer
            placed += 1
    if settle(data, pair):
        return REPAIRED
    stalest = totals.stalest  # kept for the step that explains the failure
    excess_age = totals.excess_age
    for i in range(totals.count):
        production[i] = previous[i]
    drop(pair, totals.gap + 1)
    settle(data, pair)
    totals.stalest = stalest
    totals.excess_age = excess_age
    return EXPIRED


@kernel
def attempt_each(
    data: ProblemData,
    pair: Sequences,
    criterion: Criterion,
    by_demand: np.ndarray,
    queue: np.ndarray,
) -> None:
    for customer in queue:
        attempt(data, pair, criterion, by_demand, customer)
