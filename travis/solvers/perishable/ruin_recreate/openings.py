"""The filters: where a customer might go, in constant time for each place.

With one vehicle and orders made as delivered they are exact. Otherwise they are necessary
conditions, and `timing.settle` has the last word.
"""

from typing import Any

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.ruin_recreate.bench import BEGINS, ENDS, WITHIN, Bench
from travis.solvers.perishable.ruin_recreate.records import EPS, INF, NO_ROAD, Draft, World
from travis.solvers.perishable.ruin_recreate.tours import leg


@inner_kernel
def find_openings(world: World, draft: Draft, bench: Bench, customer: int) -> int:
    """Fill `bench.openings` with places where the customer may fit and pay, and count them."""
    rules = world.rules
    sites = world.sites
    stops = draft.stops
    tours = draft.tours
    manner = bench.manner
    site = sites[customer]
    plant = as_int(0)
    worth = INF if manner.forced or site.pinned or not draft.totals.feasible else site.value - EPS
    closes = site.due + worth / site.late_weight if site.late_weight else site.closes
    kinds = 3 if rules.trips_pay or (manner.thorough and rules.trips) else 1
    # Only the best few places are kept, and just one where the filters are exact. The worst kept
    # bars dearer ones.
    keep = (
        2 * manner.patience
        if rules.soft or rules.weavable
        else 2
        if rules.free_order and rules.perishes
        else 1
    )
    keep = len(bench.openings) if manner.thorough else keep
    worst = 0
    cutoff = INF
    out = leg(world, plant, customer)
    home = leg(world, customer, plant)
    count = 0
    idle_capacity = -1.0
    manner.effort += 1
    for vehicle in range(len(draft.days)):
        number = draft.days[vehicle].first
        room = world.vehicles[vehicle].capacity - site.load + EPS
        hire = 0.0
        if room < 0:
            continue
        if not number:
            if room == idle_capacity or (
                draft.days[vehicle].barred and not manner.thorough and not site.pinned
            ):
                continue
            idle_capacity = room
            hire = 0.0 if manner.free_fleet else world.vehicles[vehicle].cost
        while True:
            tour = tours[number]
            before = tours[tour.previous]
            then = tours[tour.next]
            if before.back > closes + EPS:
                break
            u = plant
            v = tour.head
            done = then.latest < site.opens - EPS
            if kinds == 1 and number and not manner.thorough:
                done |= site.opens - rules.lifespan > tour.latest or tour.load > room
            if not done:
                while v and min(stops[v].late, then.latest - stops[v].rest) < site.opens - EPS:
                    u = v
                    v = stops[v].next
            while not done:
                left = stops[u]
                right = stops[v]
                there = max(left.soonest, before.back + left.offset)
                if there > closes + EPS:
                    break
                to = leg(world, u, customer)
                on = leg(world, customer, v)
                old = left.step - sites[u].service if u else tour.first_leg
                for kind in range(kinds if number else 1):
                    head = left
                    tail = right
                    arrive = to + sites[u].service
                    leave = on
                    if kind == WITHIN:
                        detour = to + on - old
                        load = tour.load
                        if sites[tour.head].frozen:
                            continue
                    elif kind == ENDS:
                        if not v or (u and sites[u].frozen):
                            continue
                        tail = stops[0]
                        leave = home
                        load = left.load
                        detour = to + home + leg(world, plant, v) - old
                    else:
                        if not u or (sites[u].frozen if v else tour.next > 0):
                            continue
                        head = stops[0]
                        arrive = out
                        load = tour.load - left.load
                        detour = leg(world, u, plant) + out + on - old
                    cost = hire + rules.travel_weight * detour
                    wait = max(0.0, site.opens - there - arrive) if u or not rules.perishes else 0.0
                    rank = cost + manner.steer * (detour + manner.waiting * wait)
                    if rank >= cutoff or cost >= worth or load > room or detour >= NO_ROAD / 2:
                        continue

                    ready = before.back
                    line = before.made
                    rest = tour.work - left.made
                    back_by = then.latest
                    made_by = then.start_by
                    if kind == ENDS:
                        back_by = (
                            min(right.late, back_by - right.rest) - leg(world, plant, v)
                            if u
                            else tour.latest
                        )
                        made_by = INF if draft.totals.woven else min(back_by, made_by) - rest
                        rest = 0.0
                    elif kind == BEGINS:
                        ready = there + sites[u].service + leg(world, u, plant) if v else tour.back
                        line = 0.0 if draft.totals.woven else line + left.made if v else tour.made
                    leave += site.service
                    departure, deadline = _departures(
                        rules, site, head, tail, arrive, leave, rest, ready, line, back_by, made_by
                    )
                    if departure > deadline + EPS:
                        continue
                    delivery = max(
                        site.opens, head.soonest + arrive, departure + head.offset + arrive
                    )
                    if rules.late_costs:
                        late = site.late_weight * max(0.0, delivery - site.due)
                        push = delivery + leave + (leg(world, plant, v) if kind == ENDS else 0.0)
                        late += _pushed(sites, stops, tour, v, push, worth - cost - late)
                        cost = cost + late
                        rank = rank + late
                        if cost >= worth and not (manner.thorough and rules.has_matrix):
                            continue
                    if manner.blink and uniform(bench.rng) < manner.blink:
                        continue
                    opening = bench.openings[count if count < keep else worst]
                    opening.cost = cost
                    opening.rank = rank
                    opening.priced = False
                    opening.release = delivery - rules.lifespan
                    opening.deadline = deadline
                    opening.vehicle = vehicle
                    opening.tour = number
                    opening.before = u
                    opening.kind = kind
                    count = min(count + 1, keep)
                    if count == keep:
                        for k in range(keep):
                            if bench.openings[k].rank > bench.openings[worst].rank:
                                worst = k
                        cutoff = bench.openings[worst].rank
                done = not v
                u = v
                v = right.next
            number = tour.next
            if not number:
                break
    return count


@inner_kernel(inline="always")
def _departures(
    rules: Any,
    site: Any,
    head: Any,
    tail: Any,
    arrive: float,
    leave: float,
    rest: float,
    ready: float,
    line: float,
    back_by: float,
    made_by: float,
) -> tuple[float, float]:
    """The earliest and latest departure of the tour: the stops up to `head`, the site, and the
    stops from `tail` on.

    `arrive` and `leave` are the two steps between them, and `rest` is the work from `tail` on. The
    vehicle is there from `ready` until `back_by`, and the line from `line` until `made_by`.
    """
    offset = head.offset + arrive
    soonest = max(site.opens, head.soonest + arrive)
    late = min(site.closes, min(tail.late, back_by - tail.rest) - leave)
    if soonest > late + EPS:
        return INF, 0.0
    deadline = min(head.leave_by, late - offset)
    if not rules.perishes:
        return ready, deadline
    work = head.made + site.production + rest
    pull = site.production
    relief = 0.0
    if rules.free_order:
        pull = max(pull, tail.pull - leave)
        relief = max(0.0, pull - arrive - head.pull)
    onward = max(rest + site.production - pull, leave + tail.age_on)
    age = max(head.age + work - relief, offset + onward)
    made = max(
        line + work, max(head.ripe + work - relief, soonest + onward, tail.ripe_on) - rules.lifespan
    )
    if age > rules.lifespan + EPS or made > made_by + EPS:
        return INF, 0.0
    return max(ready, made), min(
        deadline, made_by + (rules.lifespan - age if rules.free_order else 0.0)
    )


@inner_kernel(inline="always")
def _pushed(sites: Any, stops: Any, tour: Any, i: int, arrival: float, limit: float) -> float:
    """The lateness that the rest of the tour gains if the vehicle reaches `i` at `arrival`, counted
    up to `limit`.
    """
    cost = 0.0
    while i and cost < limit:
        now = max(stops[i].soonest, tour.departure + stops[i].offset)
        if arrival <= now:
            break
        cost += sites[i].late_weight * max(0.0, arrival - max(now, sites[i].due))
        arrival = arrival + stops[i].step
        i = stops[i].next
    return cost


@inner_kernel(inline="always")
def find_gaps(world: World, draft: Draft, gaps: Any, customer: int) -> int:
    """Fill `gaps` with the places in a woven production order that can make room for the order, and
    count them.
    """
    site = world.sites[customer]
    count = 0
    free = 0.0
    for place in range(draft.totals.orders + 1):
        i = draft.orders[place] if place < draft.totals.orders else 0
        by = draft.stops[i].end_by - world.sites[i].production if i else INF
        if free + site.production > site.closes + EPS:
            break
        if max(free + site.production, site.opens - world.rules.lifespan) <= by + EPS:
            gaps[count].free = free
            gaps[count].by = by
            gaps[count].place = place
            count += 1
        free = draft.stops[i].end
    return count
