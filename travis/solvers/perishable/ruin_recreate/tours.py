"""Tours as linked lists: editing them, summing them up, and copying drafts.

An edit leaves its tour stale.
"""

import math
from typing import Any

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.perishable.ruin_recreate.records import EPS, INF, NO_ROAD, Draft, World

UP = 1
NEAREST = 2
DOWN = 3
ROUNDINGS = {"ceil": UP, "round": NEAREST, "floor": DOWN, "trunc1": DOWN, "trunc2": DOWN}


@inner_kernel(inline="always")
def leg(world: World, i: int, j: int) -> float:
    rules = world.rules
    if rules.tabulated:
        return world.travel[i, j]
    here = world.sites[i]
    there = world.sites[j]
    across = (here.x - there.x) * rules.unit
    up = (here.y - there.y) * rules.unit
    length = math.sqrt(across * across + up * up) / rules.grid
    length += rules.doubt if length else 0.0
    if rules.rounding == UP:
        length = np.ceil(length)
    elif rules.rounding:
        length = np.floor(length + 0.5 * (rules.rounding == NEAREST))
    return length * rules.scale / rules.unit


@kernel(allocates=False)
def open_tour(draft: Draft, vehicle: int, previous: int) -> int:
    """Add an empty tour to the vehicle's day, after the tour `previous`, or first if that is 0."""
    totals = draft.totals
    tours = draft.tours
    number = draft.line[totals.tours]
    totals.tours += 1
    totals.slots = max(totals.slots, number)
    tour = tours[number]
    tour.head = tour.tail = 0
    tour.vehicle = vehicle
    tour.previous = previous
    tour.stale = True
    if previous:
        tour.next = tours[previous].next
        tours[previous].next = number
    else:
        tour.next = draft.days[vehicle].first
        draft.days[vehicle].first = number
    if tour.next:
        tours[tour.next].previous = number
    return number


@inner_kernel(inline="always")
def _tie(stops: Any, tour: Any, before: int, after: int) -> None:
    tour.stale = True
    if before:
        stops[before].next = after
    else:
        tour.head = after
    if after:
        stops[after].previous = before
    else:
        tour.tail = before


@kernel(allocates=False)
def link(draft: Draft, customer: int, number: int, before: int) -> None:
    """Put the customer into the tour, after the customer `before`, or first if that is 0."""
    stops = draft.stops
    tour = draft.tours[number]
    _tie(stops, tour, customer, stops[before].next if before else tour.head)
    _tie(stops, tour, before, customer)
    stops[customer].tour = number


@kernel(allocates=False)
def unlink(draft: Draft, customer: int) -> None:
    stop = draft.stops[customer]
    _tie(draft.stops, draft.tours[stop.tour], stop.previous, stop.next)
    stop.tour = 0


@inner_kernel
def cut(draft: Draft, number: int, last: int) -> None:
    """End the tour after the customer `last`. Those who follow become the vehicle's next tour."""
    stops = draft.stops
    tour = draft.tours[number]
    second = draft.tours[open_tour(draft, tour.vehicle, number)]
    second.head = stops[last].next
    second.tail = tour.tail
    stops[second.head].previous = stops[last].next = 0
    tour.tail = last
    tour.stale = True


@inner_kernel
def join(draft: Draft, number: int) -> None:
    """Append the vehicle's next tour to this one."""
    tour = draft.tours[number]
    second = draft.tours[tour.next]
    if second.head:
        _tie(draft.stops, tour, tour.tail, second.head)
        tour.tail = second.tail
    second.head = second.tail = 0
    second.stale = True


@inner_kernel
def exchange_tails(draft: Draft, one: int, two: int) -> None:
    """Swap what follows two customers of different vehicles: the rest of their tours, and all later
    tours.
    """
    stops = draft.stops
    tours = draft.tours
    ours = stops[one].tour
    theirs = stops[two].tour
    kept = (stops[one].next, tours[ours].tail, tours[ours].next)
    taken = (stops[two].next, tours[theirs].tail, tours[theirs].next)
    for number, last, (first, tail, later) in ((ours, one, taken), (theirs, two, kept)):
        tour = tours[number]
        tour.tail = tail
        tour.next = later
        _tie(stops, tour, last, first)
        while first:
            stops[first].tour = number
            first = stops[first].next
        if later:
            tours[later].previous = number
        while later:
            tours[later].vehicle = tour.vehicle
            tours[later].stale = True
            later = tours[later].next


@inner_kernel
def sum_up(world: World, draft: Draft, number: int) -> None:
    """Fill in the fields of a tour and of its stops that do not depend on other tours."""
    sites = world.sites
    rules = world.rules
    stops = draft.stops
    tour = draft.tours[number]
    perishes = rules.perishes
    free = rules.free_order
    sound = True
    late = INF
    rest = 0.0
    travel = 0.0
    work = 0.0
    pull = 0.0
    age = -INF
    ripe = -INF
    i = tour.tail
    reorder = False
    while i:
        site = sites[i]
        stop = stops[i]
        length = leg(world, i, stop.next)
        travel += length
        stop.step = step = length + site.service
        stop.late = late = min(site.closes, late - step)
        stop.rest = rest = rest + step
        stop.tour = number
        sound &= site.opens <= late + EPS
        if perishes:
            stop.pull = pull = max(site.production, pull - step) if free else site.production
            reorder |= pull > site.production
            work += site.production
            stop.age_on = age = max(work - pull, age + step)
            stop.ripe_on = ripe = max(ripe, site.opens + age)
        i = stop.previous

    tour.first_leg = step = leg(world, as_int(0), tour.head)
    offset = 0.0
    soonest = -INF
    leave_by = INF
    wish = INF
    load = 0.0
    value = 0.0
    made = 0.0
    age = -INF
    ripe = -INF
    i = tour.head
    count = 0
    pinned = 0
    while i:
        site = sites[i]
        stop = stops[i]
        stop.offset = offset = offset + step
        stop.soonest = soonest = max(site.opens, soonest + step)
        stop.leave_by = leave_by = min(leave_by, site.closes - offset)
        stop.load = load = load + site.load
        value += site.value
        count += 1
        pinned += site.pinned
        if perishes:
            wish = min(wish, site.due - offset)
            stop.age = age = max(age, offset - made - stop.pull)
            stop.ripe = ripe = max(ripe, soonest - made - stop.pull)
            stop.made = made = made + site.production
            stop.after = work - made
            stop.made_after = stop.previous
        step = stop.step
        i = stop.next

    tour.travel = travel + tour.first_leg
    tour.value = value
    tour.load = load
    tour.work = work
    tour.duration = offset + step
    tour.back_floor = soonest + step
    tour.leave_by = leave_by
    tour.wish = wish
    tour.stops = count
    tour.pinned = pinned
    tour.last_made = tour.tail
    tour.priced_at = -1.0
    tour.age = age + work
    tour.ripe = ripe + work - rules.lifespan
    if reorder and not draft.totals.woven and rules.lifespan < INF:
        departure = (
            max(rules.opens, work, tour.ripe)
            if rules.soft
            else min(leave_by, rules.closes - tour.duration)
        )
        _order_batch(sites, stops, tour, departure, rules.lifespan)
    sound &= tour.travel < NO_ROAD and tour.age <= rules.lifespan + EPS
    tour.sound = sound and load <= world.vehicles[tour.vehicle].capacity + EPS


@inner_kernel(inline="always")
def _order_batch(sites: Any, stops: Any, tour: Any, departure: float, lifespan: float) -> None:
    """Make the tour's orders by rising (delivery − production time), the best order for this
    departure.
    """
    i = tour.head
    last = as_int(0)
    while i:
        stop = stops[i]
        stop.release = max(stop.soonest, departure + stop.offset) - sites[i].production
        later = as_int(0)
        earlier = last
        while earlier and stops[earlier].release > stop.release:
            later = earlier
            earlier = stops[earlier].made_after
        stop.made_after = earlier
        if later:
            stops[later].made_after = i
        else:
            last = i
        i = stop.next
    i = last
    after = 0.0
    age = -INF
    ripe = -INF
    while i:
        stop = stops[i]
        stop.after = after
        age = max(age, stop.offset + after)
        ripe = max(ripe, stop.soonest + after)
        after += sites[i].production
        i = stop.made_after
    tour.last_made = last
    tour.age = age
    tour.ripe = ripe - lifespan


@inner_kernel
def copy_frame(source: Draft, target: Draft) -> None:
    """Copy everything but the stops."""
    ours = source.totals
    theirs = target.totals
    for k in range(max(ours.slots, theirs.slots)):
        target.line[k] = source.line[k]
    for k in range(1, ours.slots + 1):
        source.tours[k].changed = False
        target.tours[k] = source.tours[k]
    for k in range(len(source.days)):
        target.days[k] = source.days[k]
    for k in range(ours.orders):
        target.orders[k] = source.orders[k]
    theirs.value = ours.value
    theirs.travel = ours.travel
    theirs.feasible = ours.feasible
    theirs.woven = ours.woven
    theirs.tours = ours.tours
    theirs.slots = ours.slots
    theirs.served = ours.served
    theirs.orders = ours.orders


@kernel(allocates=False)
def copy(source: Draft, target: Draft) -> None:
    for i in range(1, len(source.stops)):
        target.stops[i] = source.stops[i]
    copy_frame(source, target)
