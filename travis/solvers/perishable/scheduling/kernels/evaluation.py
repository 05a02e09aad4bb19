"""The full check of a solution, from scratch or after one insertion, and what it costs."""

import math

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.perishable.scheduling.kernels.changes import all_changes
from travis.solvers.perishable.scheduling.kernels.network import enqueue, propagate, separation
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.solution import (
    EARLIEST,
    LATEST,
    TAIL,
    Solution,
    job_count,
)
from travis.solvers.perishable.scheduling.kernels.summaries import summarise
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace


@inner_kernel
def evaluate(problem: Problem, solution: Solution, workspace: Workspace) -> bool:
    """Time every event anew, and say whether the solution breaks no rule."""
    traits = problem.traits
    totals = solution.totals
    for number in range(1, totals.top + 1):
        if solution.tours[number].stale:
            summarise(problem, solution, number)
    totals.feasible = True
    for row in range(TAIL + 1):
        if _is_needed(problem, row) and totals.feasible:
            if row == TAIL and traits.late_costs:
                _find_lateness(problem, solution)
            totals.feasible = _time_all(problem, solution, workspace, row)
    if totals.feasible:
        add_up(problem, solution)
    return totals.feasible


@inner_kernel(inline="always")
def _is_needed(problem: Problem, row: int) -> bool:
    if row == LATEST:
        return problem.traits.deadlines
    return row == EARLIEST or problem.traits.makespan or problem.traits.late_costs


@inner_kernel(inline="always")
def _time_all(problem: Problem, solution: Solution, workspace: Workspace, row: int) -> bool:
    """Give each event its own bound, and propagate along every resource, the lines first."""
    times = solution.times
    visits = workspace.visits
    n = len(solution.stops) - 1
    jobs = job_count(problem, solution)
    for k in range(1, jobs + solution.totals.top + 1):
        number = k if k <= jobs else n + k - jobs
        event = solution.events[number]
        if row == EARLIEST:
            times[EARLIEST, number] = event.ready
            times[LATEST, number] = -INF
        else:
            times[row, number] = -event.due if row == LATEST else event.tail
        visits[number].chain = 0
        visits[number].dirty = True

    waiting = 0
    count = len(solution.resources)
    for k in range(count):
        if row == EARLIEST:
            waiting = enqueue(visits, as_int(solution.resources[count - 1 - k].first), waiting)
        else:
            waiting = enqueue(visits, as_int(solution.resources[k].last), waiting)
    return propagate(solution.events, times, visits, row, waiting, (as_int(0), as_int(0)))


@inner_kernel(inline="always")
def evaluate_insertion(
    problem: Problem, solution: Solution, workspace: Workspace, customer: int, is_new: bool
) -> bool:
    """Whether the solution still has a timing, with the customer just served.

    Only times that the customer delays are looked at. If it fails, the earliest times are spoilt.
    `is_new` says that the customer has opened a tour.
    """
    traits = problem.traits
    events = solution.events
    times = solution.times
    visits = workspace.visits
    number = as_int(solution.stops[customer].tour)
    summarise(problem, solution, number)
    departure = len(solution.stops) - 1 + number
    job = number if traits.batches else customer * traits.produces
    for row in range(TAIL + 1):
        if is_new:
            times[row, departure] = -INF
        if job and (is_new or not traits.batches):
            times[row, job] = -INF

    for row in range(TAIL + 1):
        if not _is_needed(problem, row):
            continue
        waiting = 0
        if job:
            neighbour = events[job].previous if row == EARLIEST else events[job].next
            waiting = enqueue(visits, as_int(neighbour), waiting)
        neighbour = events[departure].previous if row == EARLIEST else events[departure].next
        waiting = enqueue(visits, as_int(neighbour), waiting)
        changed = departure
        while changed:
            event = events[changed]
            own = event.ready if row == EARLIEST else -event.due if row == LATEST else event.tail
            if own > times[row, changed] or changed in (job, departure):
                times[row, changed] = max(own, times[row, changed])
                waiting = enqueue(visits, changed, waiting)
            changed = as_int(event.partner if changed == departure else event.sibling)
        if not propagate(events, times, visits, row, waiting, (departure, job)):
            return False
        if traits.late_costs:
            break  # the caller evaluates from scratch, since lateness anywhere may have changed
    return True


@inner_kernel(inline="always")
def _find_lateness(problem: Problem, solution: Solution) -> None:
    """Price each tour's lateness, and note from which departure on it would grow."""
    n = len(solution.stops) - 1
    for number in range(1, solution.totals.top + 1):
        tour = solution.tours[number]
        departure = solution.times[EARLIEST, n + number]
        tour.lateness = 0.0
        calm = INF
        i = as_int(tour.first)
        while i:
            order = problem.orders[i]
            stop = solution.stops[i]
            delivery = max(departure + stop.driven, stop.forced) - order.service
            if order.late_weight:
                tour.lateness += order.late_weight * max(0.0, delivery - order.due)
                calm = min(calm, max(order.due, delivery) + order.service - stop.driven)
            i = as_int(stop.next)
        solution.events[n + number].tail = -calm


@inner_kernel(inline="always")
def last_return(problem: Problem, solution: Solution) -> float:
    makespan = 0.0
    for vehicle in range(len(problem.vehicles)):
        last = solution.resources[vehicle].last
        if last:
            event = solution.events[last]
            makespan = max(makespan, solution.times[EARLIEST, last] + event.after, event.finish)
    return makespan


@inner_kernel
def add_up(problem: Problem, solution: Solution) -> None:
    """Work out the totals of a solution that is timed."""
    totals = solution.totals
    events = solution.events
    n = len(solution.stops) - 1
    cost = 0.0
    totals.travel = 0.0
    totals.spread = 0.0
    totals.vehicles = 0
    for number in range(len(problem.vehicles)):
        day = solution.resources[number]
        day.slope = 0.0
        if not day.count:
            continue
        vehicle = problem.vehicles[number]
        travel = 0.0
        departure = as_int(day.first)
        while departure:
            travel += solution.tours[departure - n].travel
            cost += solution.tours[departure - n].lateness
            departure = as_int(events[departure].next)
        cost += vehicle.cost + travel * vehicle.travel_cost
        totals.travel += travel
        totals.vehicles += 1
        if vehicle.cost:
            root = math.sqrt(travel + problem.traits.unit)
            totals.spread += vehicle.cost * root
            day.slope = vehicle.cost / (2 * root)
    totals.cost = last_return(problem, solution) if problem.traits.makespan else cost

    busy = 0.0
    for job in range(1, job_count(problem, solution) + 1):
        if solution.tours[job].count if problem.traits.batches else solution.stops[job].tour:
            event = events[job]
            busy += separation(events[event.previous], event) if event.previous else event.before
    totals.busy = busy
    if problem.traits.replans:
        fleet = len(problem.vehicles)
        totals.cost += all_changes(problem.orders, solution, fleet, problem.traits.batches)

    totals.missing = 0
    totals.forgone = 0.0
    for k in range(totals.unserved):
        order = problem.orders[solution.absent[k]]
        totals.missing += order.required
        totals.forgone += order.prize
