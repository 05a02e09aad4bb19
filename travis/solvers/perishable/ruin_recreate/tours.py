"""Tours as linked lists: editing them, summing them up, and copying drafts. An edit leaves its tour stale."""

import math
from typing import Any

import numpy as np

from travis.solvers.kernel import lean_kernel
from travis.solvers.perishable.ruin_recreate.compiled import inner_kernel, small_kernel, whole
from travis.solvers.perishable.ruin_recreate.records import EPS, INF, NO_ROAD, Draft, World

UP, NEAREST, DOWN = 1, 2, 3
ROUNDINGS = {"ceil": UP, "round": NEAREST, "floor": DOWN, "trunc1": DOWN, "trunc2": DOWN}


@small_kernel
def leg(world: World, i: int, j: int) -> float:
    rules = world.rules
    if rules.tabulated:
        return world.travel[i, j]
    here, there = world.sites[i], world.sites[j]
    across, up = (here.x - there.x) * rules.unit, (here.y - there.y) * rules.unit
    length = math.sqrt(across * across + up * up) / rules.grid
    length += rules.doubt if length else 0.0
    if rules.rounding == UP:
        length = np.ceil(length)
    elif rules.rounding:
        length = np.floor(length + 0.5 * (rules.rounding == NEAREST))
    return length * rules.scale / rules.unit


@lean_kernel
def open_tour(draft: Draft, vehicle: int, previous: int) -> int:
    """Add an empty tour to the vehicle's day, after the tour `previous`, or first if that is 0."""
    totals, tours = draft.totals, draft.tours
    number = draft.line[totals.tours]
    totals.tours += 1
    totals.slots = max(totals.slots, number)
    tour = tours[number]
    tour.head = tour.tail = 0
    tour.vehicle, tour.previous, tour.stale = vehicle, previous, True
    if previous:
        tour.next = tours[previous].next
        tours[previous].next = number
    else:
        tour.next = draft.days[vehicle].first
        draft.days[vehicle].first = number
    if tour.next:
        tours[tour.next].previous = number
    return number


@small_kernel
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


@lean_kernel
def link(draft: Draft, customer: int, number: int, before: int) -> None:
    """Put the customer into the tour, after the customer `before`, or first if that is 0."""
    stops, tour = draft.stops, draft.tours[number]
    _tie(stops, tour, customer, stops[before].next if before else tour.head)
    _tie(stops, tour, before, customer)
    stops[customer].tour = number


@lean_kernel
def unlink(draft: Draft, customer: int) -> None:
    stop = draft.stops[customer]
    _tie(draft.stops, draft.tours[stop.tour], stop.previous, stop.next)
    stop.tour = 0


@inner_kernel
def cut(draft: Draft, number: int, last: int) -> None:
    """End the tour after the customer `last`. Those who follow become the vehicle's next tour."""
    stops, tour = draft.stops, draft.tours[number]
    second = draft.tours[open_tour(draft, tour.vehicle, number)]
    second.head, second.tail = stops[last].next, tour.tail
    stops[second.head].previous = stops[last].next = 0
    tour.tail, tour.stale = last, True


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
    """Swap what follows two customers of different vehicles: the rest of their tours, and all later tours."""
    stops, tours = draft.stops, draft.tours
    ours, theirs = stops[one].tour, stops[two].tour
    kept = (stops[one].next, tours[ours].tail, tours[ours].next)
    taken = (stops[two].next, tours[theirs].tail, tours[theirs].next)
    for number, last, (first, tail, later) in ((ours, one, taken), (theirs, two, kept)):
        tour = tours[number]
        tour.tail, tour.next = tail, later
        _tie(stops, tour, last, first)
        while first:
            stops[first].tour, first = number, stops[first].next
        if later:
            tours[later].previous = number
        while later:
            tours[later].vehicle, tours[later].stale, later = tour.vehicle, True, tours[later].next


@inner_kernel
def sum_up(world: World, draft: Draft, number: int) -> None:
    """Fill in the fields of a tour and of its stops that do not depend on other tours."""
    sites, rules, stops, tour = world.sites, world.rules, draft.stops, draft.tours[number]
    perishes, free, sound = rules.perishes, rules.free_order, True
    late, rest, travel, work, pull, age, ripe = INF, 0.0, 0.0, 0.0, 0.0, -INF, -INF
    i, reorder = tour.tail, False
    while i:
        site, stop = sites[i], stops[i]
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

    tour.first_leg = step = leg(world, whole(0), tour.head)
    offset, soonest, leave_by, wish, load, value, made, age, ripe = 0.0, -INF, INF, INF, 0.0, 0.0, 0.0, -INF, -INF
    i, count, pinned = tour.head, 0, 0
    while i:
        site, stop = sites[i], stops[i]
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
            stop.after, stop.made_after = work - made, stop.previous
        step, i = stop.step, stop.next

    tour.travel, tour.value, tour.load, tour.work = travel + tour.first_leg, value, load, work
    tour.duration, tour.back_floor, tour.leave_by, tour.wish = offset + step, soonest + step, leave_by, wish
    tour.stops, tour.pinned, tour.last_made, tour.priced_at = count, pinned, tour.tail, -1.0
    tour.age, tour.ripe = age + work, ripe + work - rules.lifespan
    if reorder and not draft.totals.woven and rules.lifespan < INF:
        departure = max(rules.opens, work, tour.ripe) if rules.soft else min(leave_by, rules.closes - tour.duration)
        _order_batch(sites, stops, tour, departure, rules.lifespan)
    sound &= tour.travel < NO_ROAD and tour.age <= rules.lifespan + EPS
    tour.sound = sound and load <= world.vehicles[tour.vehicle].capacity + EPS


@small_kernel
def _order_batch(sites: Any, stops: Any, tour: Any, departure: float, lifespan: float) -> None:
    """Make the tour's orders by rising (delivery − production time), the best order for this departure."""
    i, last = tour.head, whole(0)
    while i:
        stop = stops[i]
        stop.release = max(stop.soonest, departure + stop.offset) - sites[i].production
        later, earlier = whole(0), last
        while earlier and stops[earlier].release > stop.release:
            later, earlier = earlier, stops[earlier].made_after
        stop.made_after = earlier
        if later:
            stops[later].made_after = i
        else:
            last = i
        i = stop.next
    i, after, age, ripe = last, 0.0, -INF, -INF
    while i:
        stop = stops[i]
        stop.after = after
        age, ripe = max(age, stop.offset + after), max(ripe, stop.soonest + after)
        after += sites[i].production
        i = stop.made_after
    tour.last_made, tour.age, tour.ripe = last, age, ripe - lifespan


@inner_kernel
def copy_frame(source: Draft, target: Draft) -> None:
    """Copy everything but the stops."""
    ours, theirs = source.totals, target.totals
    for k in range(max(ours.slots, theirs.slots)):
        target.line[k] = source.line[k]
    for k in range(1, ours.slots + 1):
        source.tours[k].changed = False
        target.tours[k] = source.tours[k]
    for k in range(len(source.days)):
        target.days[k] = source.days[k]
    for k in range(ours.orders):
        target.orders[k] = source.orders[k]
    theirs.value, theirs.travel, theirs.feasible, theirs.woven = ours.value, ours.travel, ours.feasible, ours.woven
    theirs.tours, theirs.slots, theirs.served, theirs.orders = ours.tours, ours.slots, ours.served, ours.orders


@lean_kernel
def copy(source: Draft, target: Draft) -> None:
    for i in range(1, len(source.stops)):
        target.stops[i] = source.stops[i]
    copy_frame(source, target)
