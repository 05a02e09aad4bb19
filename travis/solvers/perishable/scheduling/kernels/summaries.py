"""What a tour asks of its departure and of its jobs.

If it leaves at d, a delivery starts at max(d + driven, forced): the first term holds if the vehicle
never waits, and the second if it does. So the stops drop out of the network of events. A window
bounds the departure, and a lifespan bounds a job's completion from below by both terms.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.problem import INF, NO_ROAD, Line, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Event, Solution


@inner_kernel
def summarise(problem: Problem, solution: Solution, number: int) -> None:
    """Bring a tour's stops and events up to date. One that breaks a rule is due at −∞."""
    traits = problem.traits
    tour = solution.tours[number]
    vehicle = problem.vehicles[tour.vehicle]
    departure = len(solution.stops) - 1 + number
    load = 0.0
    making = 0.0
    travel = 0.0
    driven = 0.0
    forced = -INF
    latest = INF
    released = -INF
    lead = -INF
    fresh = -INF
    broken = False

    i = as_int(tour.first)
    leg = problem.travel[0, i]
    while i:
        order = problem.orders[i]
        stop = solution.stops[i]
        load += order.load
        making += order.making
        travel += leg
        driven += leg
        forced = max(forced + leg, order.opens)
        broken |= forced > order.closes + EPS
        latest = min(latest, order.closes - driven)
        released = max(released, order.release)
        lead = max(lead, driven - order.lifespan)
        fresh = max(fresh, forced - order.lifespan)
        if traits.produces and not traits.batches:
            job = solution.events[i]
            line = job.resource - len(problem.vehicles)
            _describe_job(job, problem.lines[line], problem.making[i, line], order.product)
            job.ready = max(job.ready, order.release + job.before, forced - order.lifespan)
            job.lead = driven - order.lifespan
            job.partner = departure
            job.sibling = stop.next
        driven += order.service
        forced += order.service
        leg = problem.travel[i, stop.next]
        stop.leg = leg
        stop.driven = driven
        stop.forced = forced
        i = as_int(stop.next)

    tour.load = load
    tour.making = making
    tour.room = vehicle.capacity - load
    tour.travel = travel + leg
    tour.latest = latest
    tour.released = -INF if traits.produces else max(released, fresh)
    tour.pin = problem.pins[tour.first].tour
    tour.stale = False

    event = solution.events[departure]
    event.partner = tour.first if traits.produces else 0
    event.before = vehicle.loading
    event.after = driven + leg
    event.finish = forced + leg
    event.ready = max(vehicle.opens, tour.released) + vehicle.loading
    event.due = min(latest, vehicle.closes - event.after)
    if traits.makespan:
        event.tail = event.after
    if traits.batches:
        event.partner = number
        broken |= not _summarise_batch(problem, solution, number, lead, fresh)
    broken |= tour.room < 0 or tour.travel >= NO_ROAD or lead + vehicle.loading > EPS
    if broken or event.finish > vehicle.closes + EPS:
        event.due = -INF


@inner_kernel(inline="always")
def _describe_job(job: Event, line: Line, making: float, product: int) -> None:
    job.product = product
    job.before = making
    job.after = 0.0
    job.finish = -INF
    job.changeover = line.changeover
    job.ready = line.opens + making + (0.0 if product == line.product else line.pause)
    job.due = line.closes if making < INF else -INF
    job.tail = -INF


@inner_kernel(inline="always")
def _summarise_batch(
    problem: Problem, solution: Solution, number: int, lead: float, fresh: float
) -> bool:
    """Describe the tour's one job, and say whether it can be made without a gap."""
    stops = solution.stops
    orders = problem.orders
    job = solution.events[number]
    line = job.resource - len(problem.vehicles)
    first = as_int(solution.tours[number].first)
    making = 0.0
    ready = fresh
    mixed = False
    i = first
    while i:
        making += problem.making[i, line]
        mixed |= orders[i].product != orders[first].product
        if problem.traits.releases:
            # The orders are made by rising release, so all that are released no sooner follow it.
            end = orders[i].release
            other = first
            while other:
                if orders[other].release >= orders[i].release:
                    end += problem.making[other, line]
                other = as_int(stops[other].next)
            ready = max(ready, end)
        i = as_int(stops[i].next)
    _describe_job(job, problem.lines[line], making, orders[first].product)
    job.ready = max(job.ready, ready)
    job.lead = lead
    job.partner = len(stops) - 1 + number
    job.sibling = 0
    return not (mixed and job.changeover > 0)
