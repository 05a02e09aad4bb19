"""Inserting one customer: its openings are tried from the cheapest on, until one passes the full
check.
"""

from typing import Any

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.ruin_recreate.bench import BEGINS, ENDS, WITHIN, Bench
from travis.solvers.perishable.ruin_recreate.openings import find_gaps, find_openings
from travis.solvers.perishable.ruin_recreate.records import EPS, INF, Draft, World
from travis.solvers.perishable.ruin_recreate.timing import add_order, drop_orders, settle
from travis.solvers.perishable.ruin_recreate.tours import cut, join, link, open_tour, unlink

CHECK_EFFORT = 4
"""What a full check counts as, where a scan for openings counts as 1."""
MOST_REPRICED = 3
GAPS_PER_OPENING = 2


@inner_kernel
def insert(world: World, draft: Draft, bench: Bench, customer: int) -> bool:
    """Serve the customer if that is feasible and pays. Otherwise leave the draft as it is."""
    manner = bench.manner
    totals = draft.totals
    site = world.sites[customer]
    gaps = find_gaps(world, draft, bench.gaps, customer) if totals.woven else 1
    count = find_openings(world, draft, bench, customer) if gaps else 0
    value = totals.value
    patience = float(manner.patience)
    repriced = 0
    while count and patience > 0:
        opening = bench.openings[_cheapest(bench.openings, count)]
        rank = opening.rank
        if rank == INF:
            break
        opening.rank = INF
        tries = 1
        if totals.woven:
            tries = _aim(world, draft, bench, opening, customer, gaps)
            tries = tries if manner.thorough else min(tries, GAPS_PER_OPENING)
            patience = patience - 0.1
            manner.effort = manner.effort + 1
        for _ in range(tries):
            if totals.woven:
                add_order(draft, customer, _take_gap(bench.gaps, gaps))
            number = _place(draft, opening, customer)
            manner.effort += CHECK_EFFORT
            if settle(world, draft):
                gain = totals.value - value
                if manner.free_fleet and not opening.tour:
                    gain += world.vehicles[opening.vehicle].cost
                if gain > EPS or manner.forced:
                    # Lateness is only estimated by the filters: a place that proves dearer goes
                    # back into the queue.
                    surprise = (
                        site.value + site.pinned * world.rules.pin_price - gain - opening.cost
                    )
                    if (
                        not world.rules.late_costs
                        or opening.priced
                        or totals.woven
                        or repriced == MOST_REPRICED
                    ):
                        return True
                    if (
                        rank + surprise
                        <= bench.openings[_cheapest(bench.openings, count)].rank + 1e-6
                    ):
                        return True
                    opening.rank = rank + surprise
                    opening.priced = True
                    repriced = repriced + 1
                    patience = patience + 1
            unlink(draft, customer)
            drop_orders(draft)
            if opening.kind != WITHIN:
                join(draft, number)
            settle(world, draft)
            patience -= 1
            if patience <= 0:
                break
    return False


@inner_kernel(inline="always")
def _cheapest(openings: Any, count: int) -> int:
    best = as_int(0)
    for k in range(1, count):
        if openings[k].rank < openings[best].rank:
            best = k
    return best


@inner_kernel(inline="always")
def _place(draft: Draft, opening: Any, customer: int) -> int:
    number = opening.tour if opening.tour else open_tour(draft, opening.vehicle, opening.tour)
    link(draft, customer, number, opening.before)
    if opening.kind == ENDS:
        cut(draft, number, customer)
    elif opening.kind == BEGINS:
        cut(draft, number, opening.before)
    return number


@inner_kernel(inline="always")
def _aim(world: World, draft: Draft, bench: Bench, opening: Any, customer: int, gaps: int) -> int:
    """Count the gaps that suit an opening, and rank them by their distance from the orders of its
    next stops.
    """
    stops = draft.stops
    production = world.sites[customer].production
    after = stops[opening.before].next if opening.before else draft.tours[opening.tour].head
    if opening.before and opening.kind != BEGINS:
        target = stops[opening.before].end
    elif after and opening.kind != ENDS:
        target = stops[after].end - world.sites[after].production
    else:
        earliest = max(0.0, opening.release - production)
        target = earliest + uniform(bench.rng) * (
            min(opening.deadline, world.sites[customer].due) - earliest
        )
    count = 0
    for k in range(gaps):
        gap = bench.gaps[k]
        suits = max(gap.free + production, opening.release) <= min(gap.by, opening.deadline) + EPS
        gap.miss = abs(gap.free - target) if suits else INF
        count += suits
    return count


@inner_kernel(inline="always")
def _take_gap(gaps: Any, count: int) -> int:
    best = 0
    for k in range(1, count):
        if gaps[k].miss < gaps[best].miss:
            best = k
    gaps[best].miss = INF
    return gaps[best].place
