"""The full check: the earliest departures of a draft, its feasibility and its value.

Every rule is a difference constraint, so the earliest timing is feasible if any is, and it is the
least late.
"""

from typing import Any

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.perishable.ruin_recreate.records import EPS, INF, Draft, World
from travis.solvers.perishable.ruin_recreate.tours import sum_up

MOST_PASSES = 40
MOST_WOVEN = 2000
"""With more orders than this, timing them one by one for every insertion costs more than
interleaving gains.
"""


@kernel(allocates=False)
def settle(world: World, draft: Draft) -> bool:
    """Bring a draft up to date after edits, dropping empty tours, and say whether it is feasible."""
    rules = world.rules
    tours = draft.tours
    line = draft.line
    totals = draft.totals
    for k in range(totals.tours - 1, -1, -1):
        tour = tours[line[k]]
        if tour.stale:
            tour.stale = False
            tour.changed = True
            draft.days[tour.vehicle].stale = True
            if tour.head:
                sum_up(world, draft, line[k])
            else:
                _drop(draft, k)
    value = 0.0
    travel = 0.0
    served = 0
    unmet = len(world.pinned)
    feasible = True
    for k in range(totals.tours):
        tour = tours[line[k]]
        if draft.days[tour.vehicle].stale:
            _time_day(rules, tours, draft.days[tour.vehicle], totals.woven)
        feasible &= tour.fits
        value += tour.value - (0.0 if tour.previous else world.vehicles[tour.vehicle].cost)
        travel += tour.travel
        served += tour.stops
        unmet -= tour.pinned
    if feasible and rules.weavable:
        feasible = (
            _time_orders(world, draft)
            if totals.woven
            else _time_batches(rules, tours, line, totals.tours)
        )
    if feasible and rules.late_costs:
        for k in range(totals.tours):
            value -= _lateness(world.sites, draft.stops, tours[line[k]])
    totals.value = (
        value - rules.travel_weight * travel - rules.pin_price * unmet if feasible else -INF
    )
    totals.travel = travel
    totals.served = served
    totals.feasible = feasible
    return feasible


@inner_kernel(inline="always")
def _drop(draft: Draft, place: int) -> None:
    line = draft.line
    number = draft.line[place]
    tour = draft.tours[number]
    if tour.previous:
        draft.tours[tour.previous].next = tour.next
    else:
        draft.days[tour.vehicle].first = tour.next
    if tour.next:
        draft.tours[tour.next].previous = tour.previous
    draft.totals.tours -= 1
    for k in range(place, draft.totals.tours):
        line[k] = line[k + 1]
    line[draft.totals.tours] = number


@inner_kernel(inline="always")
def _shelf_time(rules: Any, tour: Any) -> float:
    """How long a finished batch may wait for its vehicle.

    Under `svmtp` a waiting batch blocks the line.
    """
    return rules.lifespan - tour.age if rules.free_order else 0.0


@inner_kernel
def _time_day(rules: Any, tours: Any, day: Any, woven: bool) -> None:
    """Time one vehicle's tours as if it had the line to itself."""
    day.stale = False
    number = last = day.first
    while number:
        last = number
        number = tours[number].next
    while last:
        tour = tours[last]
        then = tours[tour.next]
        tour.latest = min(
            tour.leave_by, then.latest - tour.duration, then.start_by + _shelf_time(rules, tour)
        )
        tour.start_by = INF if woven else min(tour.latest, then.start_by) - tour.work
        last = tour.previous
    number = day.first
    key = 0.0
    while number:
        tour = tours[number]
        before = tours[tour.previous]
        made = max(before.made + tour.work, tour.ripe)
        tour.departure = departure = max(made, before.back)
        tour.done = max(made, departure - _shelf_time(rules, tour))
        tour.made = 0.0 if woven else tour.done
        tour.back = max(departure + tour.duration, tour.back_floor)
        tour.fits = (
            tour.sound and departure <= tour.leave_by + EPS and tour.back <= rules.closes + EPS
        )
        # Keys rise strictly through the day, so that the line takes a vehicle's tours in their
        # order.
        tour.key = key = max(
            departure + max(departure, min(tour.latest, tour.wish)), key * (1 + 1e-12) + 1e-6
        )
        number = tour.next


@inner_kernel(inline="always")
def _time_batches(rules: Any, tours: Any, line: Any, count: int) -> bool:
    """Share the line: batches are made in the order of the middle of their tours' departure
    windows.
    """
    for k in range(1, count):
        number = line[k]
        place = k
        key = tours[number].key
        vehicle = tours[number].vehicle
        while place:
            other = tours[line[place - 1]]
            if other.key < key or (other.key == key and other.vehicle < vehicle):
                break
            line[place] = line[place - 1]
            place -= 1
        line[place] = number
    clock = 0.0
    for k in range(count):
        tour = tours[line[k]]
        before = tours[tour.previous]
        clock = max(clock + tour.work, tour.ripe)
        tour.departure = max(clock, before.departure + before.duration, before.back_floor)
        if tour.departure > tour.latest + EPS:
            return False
        tour.done = clock = max(clock, tour.departure - _shelf_time(rules, tour))
    return True


@inner_kernel
def _time_orders(world: World, draft: Draft) -> bool:
    """Time a woven draft.

    An order delays its tour, which delays its other orders, so passes repeat until all rest.
    """
    sites = world.sites
    stops = draft.stops
    tours = draft.tours
    orders = draft.orders
    totals = draft.totals
    lifespan = world.rules.lifespan
    for k in range(totals.tours):
        tour = tours[draft.line[k]]
        tour.departure = max(tour.work, tour.ripe, tours[tour.previous].back)
    for _ in range(min(totals.tours + 2, MOST_PASSES)):
        clock = 0.0
        moved = False
        for k in range(totals.orders):
            stop = stops[orders[k]]
            tour = tours[stop.tour]
            fresh = max(stop.soonest, tour.departure + stop.offset) - lifespan
            stop.end = clock = max(clock + sites[orders[k]].production, fresh)
            ready = clock
            number = stop.tour
            while number and ready > tours[number].departure + EPS:
                tour = tours[number]
                if ready > tour.latest + EPS:
                    return False
                tour.departure = ready
                moved = True
                ready = ready + tour.duration
                number = tour.next
        if not moved:
            clock = INF
            for k in range(totals.orders - 1, -1, -1):
                stop = stops[orders[k]]
                stop.end_by = min(clock, tours[stop.tour].latest)
                clock = stop.end_by - sites[orders[k]].production
            return True
    return False


@inner_kernel(inline="always")
def _lateness(sites: Any, stops: Any, tour: Any) -> float:
    if tour.priced_at != tour.departure:
        i = tour.head
        cost = 0.0
        while i:
            cost += sites[i].late_weight * max(
                0.0, max(stops[i].soonest, tour.departure + stops[i].offset) - sites[i].due
            )
            i = stops[i].next
        tour.priced_at = tour.departure
        tour.lateness = cost
    return tour.lateness


@kernel(allocates=False)
def weave(world: World, draft: Draft) -> None:
    """Spell out the production order of a feasible draft, so that orders can be put between other
    tours' orders.
    """
    totals = draft.totals
    if totals.woven or not world.rules.weavable or totals.served > MOST_WOVEN:
        return
    totals.woven = True
    totals.orders = totals.served
    place = totals.served
    for k in range(totals.tours - 1, -1, -1):
        tour = draft.tours[draft.line[k]]
        tour.stale = True
        i = tour.last_made
        while i:
            place -= 1
            draft.orders[place], i = i, draft.stops[i].made_after
    settle(world, draft)


@inner_kernel(inline="always")
def add_order(draft: Draft, customer: int, place: int) -> None:
    for k in range(draft.totals.orders, place, -1):
        draft.orders[k] = draft.orders[k - 1]
    draft.orders[place] = customer
    draft.totals.orders += 1


@kernel(allocates=False)
def drop_orders(draft: Draft) -> None:
    """Take the orders of unserved customers off the line."""
    kept = 0
    for k in range(draft.totals.orders):
        if draft.stops[draft.orders[k]].tour:
            draft.orders[kept] = draft.orders[k]
            kept += 1
    draft.totals.orders = kept
