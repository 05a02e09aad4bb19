"""A customer's best places: between two stops of a tour, or on a new tour.

A place is filtered in constant time, by the earliest and latest times of the events around it. That
is exact without lifespans. With them, a place that passes may still close a cycle.
"""

import math

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.changes import changes_at_stop
from travis.solvers.perishable.scheduling.kernels.penalties import penalty
from travis.solvers.perishable.scheduling.kernels.problem import INF, NO_ROAD, Problem
from travis.solvers.perishable.scheduling.kernels.shortlist import Position, clear, offer
from travis.solvers.perishable.scheduling.kernels.slots import find_slots, join_batch
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, LATEST, TAIL, Solution
from travis.solvers.perishable.scheduling.kernels.urgency import price_at
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace


@inner_kernel
def find_places(problem: Problem, solution: Solution, workspace: Workspace, customer: int) -> None:
    """Fill the shortlist."""
    policy = workspace.policy
    order = problem.orders[customer]
    pin = problem.pins[customer].tour
    clear(policy)
    least = find_slots(problem, solution, workspace, customer)
    if least == INF and not problem.traits.batches:
        return
    worth = INF if policy.at_a_loss else penalty(problem, workspace, customer)

    may_open = least < INF
    for number in range(1, solution.totals.top + 1):
        tour = solution.tours[number]
        if tour.room >= order.load and tour.pin == pin:
            _scan_tour(problem, solution, workspace, customer, number, least, worth)
        if pin and tour.count and tour.pin == pin:
            may_open = False
    if may_open:
        _scan_days(problem, solution, workspace, customer, least, worth)


@inner_kernel(inline="always")
def _scan_tour(
    problem: Problem,
    solution: Solution,
    workspace: Workspace,
    customer: int,
    number: int,
    least: float,
    worth: float,
) -> None:
    """Offer each position of a tour, from its end. A slot costs at `least` so much."""
    traits = problem.traits
    policy = workspace.policy
    times = solution.times
    order = problem.orders[customer]
    tour = solution.tours[number]
    vehicle = problem.vehicles[tour.vehicle]
    departure = len(solution.stops) - 1 + number
    event = solution.events[departure]
    earliest = max(times[EARLIEST, departure], order.release + vehicle.loading)
    latest = -times[LATEST, departure]
    if earliest > min(latest, order.closes) + EPS:
        return
    among = (as_int(1), policy.slot_count)
    if traits.batches or not traits.produces:
        among = (as_int(0), as_int(1))
        least = 0.0
    if traits.batches and not join_batch(problem, solution, workspace, customer, number):
        return
    if traits.batches:
        slot = workspace.slots[0]
        overrun = max(0.0, slot.earliest + slot.tail - policy.level)
        least = slot.cost + policy.overrun_price * overrun
    urgency = price_at(traits, workspace.urgency, latest) if workspace.urgency[0] else 0.0
    least += order.making * urgency
    guidance = policy.travel_price + policy.fleet_price * solution.resources[tour.vehicle].slope
    price = vehicle.travel_cost + guidance
    # The makespan grows by at least `end` plus the detour.
    tail = times[TAIL, event.next] + solution.events[event.next].before
    end = earliest + event.after + order.service + tail - policy.level if traits.makespan else -INF

    # For the site that would follow the customer: the last arrival, the time from the departure to
    # there without waiting, and the most by which a delivery from there on outlasts its lifespan.
    following = 0
    deadline = min(vehicle.closes, -times[LATEST, event.next] - vehicle.loading)
    driven = event.after
    lead = -INF
    previous = as_int(tour.last)
    while deadline + EPS >= order.opens + order.service:
        stop = solution.stops[previous]
        old_leg = stop.leg if previous else driven
        leg_in = problem.inbound[customer, previous]
        leg_out = problem.travel[customer, following]
        detour = leg_in + leg_out - old_leg
        cost = price * detour
        if cost + max(least, end + detour) < policy.threshold:
            to_here = leg_in + (stop.driven if previous else 0.0)
            forced = max(order.opens, stop.forced + leg_in if previous else -INF)
            delivery = max(earliest + to_here, forced)
            delay = detour + order.service
            limit = min(order.closes, deadline - leg_out - order.service)
            staleness = max(to_here - order.lifespan, lead + delay)
            fits = delivery <= limit + EPS and staleness + vehicle.loading <= EPS
            if fits and detour < NO_ROAD / 2 and _keeps_pin(problem, customer, previous, following):
                made = delivery - order.lifespan
                onward = order.service + leg_out - driven
                if traits.batches:
                    made = max(made, delivery + onward + lead)
                lateness = 0.0
                calm = INF
                if traits.late_costs:
                    lateness = _lateness_with(
                        problem, solution, customer, number, previous, earliest
                    )
                    calm = max(earliest, min(-event.tail - delay, order.due - to_here))
                last = min(latest, limit - to_here)
                if workspace.urgency[0]:
                    charged = price_at(traits, workspace.urgency, last)
                    cost += (tour.making + order.making) * charged - tour.making * urgency
                if traits.replans:
                    driver = as_int(tour.vehicle)
                    cost += changes_at_stop(problem.orders, customer, driver, previous, following)
                position = Position(
                    tour=number,
                    after=previous,
                    vehicle=as_int(tour.vehicle),
                    cost=cost + lateness,
                    earliest=earliest,
                    latest=last,
                    loading=vehicle.loading,
                    made=made,
                    duration=event.after + delay,
                    finish=max(event.finish, forced + onward + event.after),
                    tail=tail,
                    calm=calm,
                )
                if vehicle.travel_cost * detour + lateness <= worth:
                    offer(workspace.shortlist, policy, workspace.slots, among, position)
        if not previous:
            break

        site = problem.orders[previous]
        deadline = min(site.closes, deadline - old_leg - site.service)
        driven = stop.driven - site.service
        if traits.perishes:
            lead = max(lead, driven - site.lifespan)
            if traits.produces:
                job = number if traits.batches else previous
                deadline = min(deadline, site.lifespan - times[LATEST, job])
        following = previous
        previous = as_int(stop.previous)


@inner_kernel(inline="always")
def _keeps_pin(problem: Problem, customer: int, previous: int, following: int) -> bool:
    pins = problem.pins
    if not pins[customer].tour:
        return True
    rank = pins[customer].rank
    return pins[previous].rank < rank and (not following or rank < pins[following].rank)


@inner_kernel(inline="always")
def _lateness_with(
    problem: Problem, solution: Solution, customer: int, number: int, after: int, departure: float
) -> float:
    """What the customer adds to the cost of lateness in that tour."""
    tour = solution.tours[number]
    cost = -tour.lateness
    time = departure
    here = 0
    onward = as_int(tour.first)
    for _ in range(tour.count + 1):
        there = customer if here == after else onward
        if there == onward:
            onward = as_int(solution.stops[onward].next)
        order = problem.orders[there]
        time = max(time + problem.travel[here, there], order.opens)
        cost += order.late_weight * max(0.0, time - order.due)
        time += order.service
        here = there
    return max(0.0, cost)


@inner_kernel(inline="always")
def _scan_days(
    problem: Problem,
    solution: Solution,
    workspace: Workspace,
    customer: int,
    least: float,
    worth: float,
) -> None:
    """Offer a new tour in each gap of each vehicle's day."""
    traits = problem.traits
    policy = workspace.policy
    events = solution.events
    times = solution.times
    order = problem.orders[customer]
    pin = problem.pins[customer]
    outward = problem.inbound[customer, 0]
    travel = outward + problem.travel[customer, 0]
    duration = travel + order.service
    finish = order.opens + duration - outward
    # With one line, a batch that overtakes another of its vehicle is seldom of use.
    in_step = traits.batches and len(problem.lines) == 1 and not policy.wild
    if travel >= NO_ROAD:
        return
    for number in range(len(problem.vehicles)):
        vehicle = problem.vehicles[number]
        day = solution.resources[number]
        paid = vehicle.travel_cost * travel + (0.0 if day.count else vehicle.cost)
        cost = paid + (policy.travel_price + policy.fleet_price * day.slope) * travel
        if vehicle.cost and not day.count:
            cost += policy.fleet_price * vehicle.cost * math.sqrt(travel)
        if traits.replans and order.home.vehicle != number:
            cost += order.home.price
        if cost + least >= policy.threshold or day.count >= vehicle.most_tours:
            continue
        if vehicle.capacity < order.load or outward + vehicle.loading > order.lifespan + EPS:
            continue
        if pin.tour:
            if pin.vehicle != number:
                continue
        elif not day.count and vehicle.twin >= 0 and not solution.resources[vehicle.twin].count:
            continue

        previous = 0
        following = as_int(day.first)
        free = vehicle.opens
        while True:
            earliest = max(free, order.release) + vehicle.loading
            deadline = min(vehicle.closes, -times[LATEST, following] - vehicle.loading)
            latest = min(order.closes - outward, deadline - duration)
            delivery = max(earliest + outward, order.opens)
            lateness = order.late_weight * max(0.0, delivery - order.due)
            tail = times[TAIL, following] + events[following].before
            overrun = max(0.0, earliest + duration + tail - policy.level) * traits.makespan
            fits = max(earliest, order.opens - outward) <= latest + EPS
            if fits and paid + lateness <= worth and cost + overrun < policy.threshold:
                first = as_int(traits.produces)
                end = policy.slot_count
                if in_step:
                    first = as_int(workspace.visits[events[previous].partner].slots)
                    if following:
                        end = as_int(workspace.visits[events[following].partner].slots)
                position = Position(
                    tour=as_int(0),
                    after=previous,
                    vehicle=number,
                    cost=cost
                    + lateness
                    + order.making * price_at(traits, workspace.urgency, latest),
                    earliest=earliest,
                    latest=latest,
                    loading=vehicle.loading,
                    made=delivery - order.lifespan,
                    duration=duration,
                    finish=finish,
                    tail=tail,
                    calm=max(delivery, order.due) - outward if traits.late_costs else INF,
                )
                offer(workspace.shortlist, policy, workspace.slots, (first, end), position)
            if not following:
                break
            previous = following
            event = events[previous]
            following = as_int(event.next)
            free = max(times[EARLIEST, previous] + event.after, event.finish)
