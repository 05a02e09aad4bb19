"""A pair of sequences, for production and for delivery, and the kernels of Algorithm 4.4 that
extend it.

Gap g lies between `stop[g]` and `stop[g + 1]`.
"""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.sites import EPS, NEVER, Sites

INSERTED, REPAIRED, TOO_LATE, EXPIRED, NO_GAIN = range(5)


class Sequences(NamedTuple):
    production: np.ndarray  # σP
    stop: (
        np.ndarray
    )  # σD between two visits of the plant: customer, deadline, cost (of the gap after it)
    order: (
        np.ndarray
    )  # by customer: served, after (production time that follows it), stale, tried, taken
    total: np.ndarray  # one record: count, value, work, departure, and what the last attempt found


class Criterion(NamedTuple):
    """Solomon's parameters, and whether positions that need no repair come first."""

    alpha: float
    mu: float
    fresh_first: bool


def empty_sequences(sites: Sites) -> Sequences:
    rows = len(sites.site)
    real = np.float64
    whole = np.int64
    return Sequences(
        np.zeros(rows, whole),
        records(rows + 1, customer=whole, deadline=real, cost=real),
        records(rows, served=np.bool_, after=real, stale=real, tried=whole, taken=whole),
        records(
            1,
            count=whole,
            value=real,
            work=real,
            departure=real,
            gap=whole,
            culprit=whole,
            excess=real,
        ),
    )


def route_of(pair: Sequences) -> tuple[int, ...]:
    return tuple(pair.stop["customer"][1 : pair.total[0].count + 1].tolist())


def plan_of(pair: Sequences) -> Plan:
    return Plan((Tour(1, route_of(pair)),), tuple(pair.production[: pair.total[0].count].tolist()))


@kernel
def settle(sites: Sites, pair: Sequences) -> bool:
    """Value the pair and say whether it is shift-feasible, by timing it at the latest departure
    that keeps the windows.

    Sets by how much each order is stale then, the stalest as the culprit, and the earliest feasible
    departure.
    """
    site = sites.site
    travel = sites.travel
    stop = pair.stop
    order = pair.order
    total = pair.total[0]
    work = demand = length = 0.0
    for i in range(total.count - 1, -1, -1):
        customer = pair.production[i]
        order[customer].after = work
        work += site[customer].production
        demand += site[customer].value
    latest = site[0].closes
    on_time = True
    for i in range(total.count, -1, -1):
        here = site[stop[i].customer]
        leg = travel[stop[i].customer, stop[i + 1].customer]
        latest = min(here.closes, latest - leg - here.service)
        on_time = on_time and latest >= here.opens - EPS
        length += leg
    total.work = work
    total.departure = max(work, site[0].opens)
    total.culprit = 0
    total.excess = 0.0
    total.value = demand - sites.travel_weight * length - sites.fleet_cost if total.count else 0.0
    late = latest
    early = -NEVER
    for i in range(1, total.count + 1):
        before = stop[i - 1].customer
        customer = stop[i].customer
        leg = site[before].service + travel[before, customer]
        opens = site[customer].opens
        late = max(late + leg, opens)
        early = max(early + leg, opens)
        order[customer].stale = late - latest + order[customer].after - sites.lifespan
        total.departure = max(total.departure, early + order[customer].after - sites.lifespan)
        if order[customer].stale > max(total.excess, EPS):
            total.culprit = customer
            total.excess = order[customer].stale
    return on_time and latest >= work - EPS and total.culprit == 0


@kernel
def price_gaps(
    sites: Sites, pair: Sequences, criterion: Criterion, new: int, departure: float, lifespan: float
) -> int:
    """Section 4.3.2: test every gap in O(k) in all, with `new` made last and production ending at
    `departure`.

    Sets each gap's cost by Solomon's criterion, ∞ where (4.7) fails, and returns the cheapest gap
    or −1. A stop's deadline is its arrival plus its maximum transport delay. It is −∞ where even a
    shorter way to it cannot help.
    """
    site = sites.site
    travel = sites.travel
    stop = pair.stop
    order = pair.order
    count = pair.total[0].count
    expiry = departure - site[new].production + lifespan
    it = site[new]
    stop[count + 1].deadline = site[0].closes
    for i in range(count, 0, -1):
        customer = stop[i].customer
        onward = (
            stop[i + 1].deadline - travel[customer, stop[i + 1].customer] - site[customer].service
        )
        deadline = min(site[customer].closes, expiry - order[customer].after, onward)
        stop[i].deadline = deadline if deadline >= site[customer].opens - EPS else -np.inf

    best = -1
    least = np.inf
    clock = departure
    kept = True
    for gap in range(count + 1):
        before = stop[gap].customer
        after = stop[gap + 1].customer
        leaves = clock + site[before].service
        opens = site[after].opens
        delivery = max(it.opens, leaves + travel[before, new])
        arrival = delivery + it.service + travel[new, after]
        clock = max(opens, leaves + travel[before, after])
        stop[gap].cost = np.inf
        if (
            kept
            and delivery <= min(it.closes, departure + lifespan) + EPS
            and arrival <= stop[gap + 1].deadline + EPS
        ):
            detour = travel[before, new] + travel[new, after] - criterion.mu * travel[before, after]
            stop[gap].cost = criterion.alpha * detour + (1 - criterion.alpha) * (
                max(opens, arrival) - clock
            )
            if stop[gap].cost < least:
                best = gap
                least = stop[gap].cost
        kept = kept and clock <= min(site[after].closes, expiry - order[after].after) + EPS
    return best


@kernel
def add(pair: Sequences, customer: int, gap: int) -> None:
    stop = pair.stop
    total = pair.total[0]
    for i in range(total.count + 1, gap, -1):
        stop[i + 1].customer = stop[i].customer
    stop[gap + 1].customer = pair.production[total.count] = customer
    pair.order[customer].served = True
    total.count += 1


@kernel
def drop(pair: Sequences, index: int) -> None:
    stop = pair.stop
    production = pair.production
    total = pair.total[0]
    customer = stop[index].customer
    kept = 0
    for i in range(index, total.count + 1):
        stop[i].customer = stop[i + 1].customer
    for i in range(total.count):
        production[kept] = production[i]
        kept += production[i] != customer
    pair.order[customer].served = False
    total.count -= 1


@kernel
def attempt(
    sites: Sites, pair: Sequences, criterion: Criterion, by_demand: np.ndarray, new: int
) -> int:
    """Lines 5 to 15 for one customer.

    Return what came of it; the pair is feasible before and after.
    """
    site = sites.site
    travel = sites.travel
    order = pair.order
    production = pair.production
    total = pair.total[0]
    order[new].tried += 1
    gap = -1
    if criterion.fresh_first:
        gap = price_gaps(
            sites, pair, criterion, new, total.departure + site[new].production, sites.lifespan
        )
    if gap < 0:
        gap = price_gaps(
            sites,
            pair,
            criterion,
            new,
            max(site[0].opens, total.work + site[new].production),
            NEVER,
        )
    if gap < 0:
        return TOO_LATE
    before = pair.stop[gap].customer
    after = pair.stop[gap + 1].customer
    total.gap = gap
    detour = travel[before, new] + travel[new, after] - travel[before, after]
    if total.count and sites.travel_weight * detour > site[new].value:
        return NO_GAIN
    add(pair, new, gap)
    event = INSERTED
    if not settle(sites, pair):
        previous = np.empty(total.count, np.int64)
        placed = 0
        for i in range(total.count):
            previous[i] = production[placed] = production[i]
            placed += order[previous[i]].stale <= EPS
        for customer in by_demand:
            if order[customer].served and order[customer].stale > EPS:
                production[placed] = customer
                placed += 1
        event = REPAIRED
        if not settle(sites, pair):
            culprit = total.culprit
            excess = total.excess
            for i in range(total.count):
                production[i] = previous[i]
            drop(pair, gap + 1)
            settle(sites, pair)
            total.culprit = culprit
            total.excess = excess
            return EXPIRED
    order[new].taken += 1
    return event


@kernel
def attempt_each(
    sites: Sites, pair: Sequences, criterion: Criterion, by_demand: np.ndarray, queue: np.ndarray
) -> None:
    for customer in queue:
        attempt(sites, pair, criterion, by_demand, customer)


@kernel
def shake(sites: Sites, pair: Sequences, position: int, length: int) -> None:
    """Remove `length` consecutive deliveries, wrapping round.

    Without the triangle inequality a removal can break the tour. It then goes on until the tour is
    feasible.
    """
    total = pair.total[0]
    while total.count and (length > 0 or not settle(sites, pair)):
        position = position if position < total.count else 0
        drop(pair, position + 1)
        length -= 1
    settle(sites, pair)
