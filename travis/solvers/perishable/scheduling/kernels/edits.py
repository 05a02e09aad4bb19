"""Tours, vehicles' days and lines as linked lists. An edit leaves its tour stale."""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Event, Resource, Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Place


@inner_kernel
def link(
    events: Structs[Event], resources: Structs[Resource], number: int, resource: int, previous: int
) -> None:
    """Put an event on a resource, after `previous` or with 0 at its front."""
    holder = resources[resource]
    event = events[number]
    event.resource = resource
    event.previous = previous
    if previous:
        event.next = events[previous].next
        events[previous].next = number
    else:
        event.next = holder.first
        holder.first = number
    if event.next:
        events[event.next].previous = number
    else:
        holder.last = number
    holder.count += 1


@inner_kernel
def unlink(events: Structs[Event], resources: Structs[Resource], number: int) -> None:
    event = events[number]
    holder = resources[event.resource]
    if event.previous:
        events[event.previous].next = event.next
    else:
        holder.first = event.next
    if event.next:
        events[event.next].previous = event.previous
    else:
        holder.last = event.previous
    holder.count -= 1


@inner_kernel(inline="always")
def serve(problem: Problem, solution: Solution, customer: int, place: Place) -> int:
    """Put an unserved customer in its place, and return the number of its tour."""
    number = add_stop(solution, customer, place)
    batches = problem.traits.batches
    if problem.traits.produces and not (batches and place.tour):
        job = number if batches else customer
        line = len(problem.vehicles) + place.line
        link(solution.events, solution.resources, job, line, place.previous_job)
    return number


@inner_kernel(inline="always")
def add_stop(solution: Solution, customer: int, place: Place) -> int:
    """The part of `serve` that leaves the lines alone."""
    stops = solution.stops
    number = place.tour or _open_tour(solution, place)
    tour = solution.tours[number]
    stop = stops[customer]

    solution.totals.unserved -= 1
    other = solution.absent[solution.totals.unserved]
    solution.absent[stop.absence] = other
    stops[other].absence = stop.absence

    stop.tour = number
    stop.previous = place.after if place.tour else 0
    if stop.previous:
        stop.next = stops[stop.previous].next
        stops[stop.previous].next = customer
    else:
        stop.next = tour.first
        tour.first = customer
    if stop.next:
        stops[stop.next].previous = customer
    else:
        tour.last = customer
    tour.count += 1
    tour.stale = True
    return number


@inner_kernel(inline="always")
def _open_tour(solution: Solution, place: Place) -> int:
    number = 1
    while solution.tours[number].count:
        number += 1
    solution.totals.top = max(solution.totals.top, number)
    solution.tours[number].vehicle = place.vehicle
    departure = len(solution.stops) - 1 + number
    link(solution.events, solution.resources, departure, place.vehicle, place.after)
    return number


@inner_kernel(inline="always")
def drop(problem: Problem, solution: Solution, customer: int) -> None:
    """Take a customer out of its tour and off its line. An empty tour is closed."""
    stops = solution.stops
    stop = stops[customer]
    number = as_int(stop.tour)
    tour = solution.tours[number]
    if stop.previous:
        stops[stop.previous].next = stop.next
    else:
        tour.first = stop.next
    if stop.next:
        stops[stop.next].previous = stop.previous
    else:
        tour.last = stop.previous
    tour.count -= 1
    tour.stale = True

    stop.tour = 0
    stop.absence = solution.totals.unserved
    solution.absent[stop.absence] = customer
    solution.totals.unserved += 1

    batches = problem.traits.batches
    if problem.traits.produces and not (batches and tour.count):
        unlink(solution.events, solution.resources, number if batches else customer)
    if not tour.count:
        tour.room = -INF
        tour.stale = False
        unlink(solution.events, solution.resources, len(stops) - 1 + number)
        while solution.totals.top and not solution.tours[solution.totals.top].count:
            solution.totals.top -= 1
