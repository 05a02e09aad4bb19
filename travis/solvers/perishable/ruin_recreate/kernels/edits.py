"""Edits to a solution's linked lists. Each leaves its tours stale until the next evaluation."""

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, Stop, TourState


@kernel(allocates=False)
def open_tour(solution: Solution, vehicle: int, previous: int) -> int:
    """Add an empty tour after the vehicle's tour `previous`, or first if that is 0."""
    totals = solution.totals
    tours = solution.tours
    number = solution.tour_order[totals.tour_count]
    totals.tour_count += 1
    totals.highest_tour = max(totals.highest_tour, number)
    tour = tours[number]
    tour.first = 0
    tour.last = 0
    tour.vehicle = vehicle
    tour.previous = previous
    tour.stale = True
    if previous:
        tour.next = tours[previous].next
        tours[previous].next = number
    else:
        tour.next = solution.days[vehicle].first
        solution.days[vehicle].first = number
    if tour.next:
        tours[tour.next].previous = number
    return number


@inner_kernel(inline="always")
def close_tour(solution: Solution, place: int) -> None:
    """Take the empty tour at this place of `tour_order` out of its day, and free its number."""
    order = solution.tour_order
    number = order[place]
    tour = solution.tours[number]
    if tour.previous:
        solution.tours[tour.previous].next = tour.next
    else:
        solution.days[tour.vehicle].first = tour.next
    if tour.next:
        solution.tours[tour.next].previous = tour.previous
    solution.totals.tour_count -= 1
    for k in range(place, solution.totals.tour_count):
        order[k] = order[k + 1]
    order[solution.totals.tour_count] = number


@inner_kernel(inline="always")
def _connect(stops: Structs[Stop], tour: TourState, before: int, after: int) -> None:
    """Let `after` follow `before`. Either may be the plant."""
    tour.stale = True
    if before:
        stops[before].next = after
    else:
        tour.first = after
    if after:
        stops[after].previous = before
    else:
        tour.last = before


@kernel(allocates=False)
def link(solution: Solution, customer: int, number: int, before: int) -> None:
    """Put the customer into the tour, after the customer `before`, or first if that is 0."""
    stops = solution.stops
    tour = solution.tours[number]
    _connect(stops, tour, customer, stops[before].next if before else tour.first)
    _connect(stops, tour, before, customer)
    stops[customer].tour = number


@kernel(allocates=False)
def unlink(solution: Solution, customer: int) -> None:
    """Take the customer out. Its `previous` and `next` still tell where it was."""
    stop = solution.stops[customer]
    _connect(solution.stops, solution.tours[stop.tour], stop.previous, stop.next)
    stop.tour = 0


@inner_kernel(inline="always")
def split_tour(solution: Solution, number: int, last: int) -> None:
    """End the tour after the customer `last`. Those who follow become the vehicle's next tour."""
    stops = solution.stops
    tour = solution.tours[number]
    second = solution.tours[open_tour(solution, tour.vehicle, number)]
    second.first = stops[last].next
    second.last = tour.last
    stops[second.first].previous = 0
    stops[last].next = 0
    tour.last = last
    tour.stale = True


@inner_kernel(inline="always")
def join_tours(solution: Solution, number: int) -> None:
    """Append the vehicle's next tour to this one."""
    tour = solution.tours[number]
    second = solution.tours[tour.next]
    if second.first:
        _connect(solution.stops, tour, tour.last, second.first)
        tour.last = second.last
    second.first = 0
    second.last = 0
    second.stale = True


@inner_kernel
def swap_tails(solution: Solution, one: int, other: int) -> None:
    """2-opt* between two vehicles: swap all that follows two customers, later tours included."""
    stops = solution.stops
    tours = solution.tours
    ours = tours[stops[one].tour]
    theirs = tours[stops[other].tour]
    ours.last, theirs.last = theirs.last, ours.last
    ours.next, theirs.next = theirs.next, ours.next
    stops[one].next, stops[other].next = stops[other].next, stops[one].next

    # Each tail now hangs on its new tour, but still names the old tour and vehicle.
    for customer in (one, other):
        number = stops[customer].tour
        tour = tours[number]
        i = stops[customer].next
        _connect(stops, tour, customer, i)
        while i:
            stops[i].tour = number
            i = stops[i].next
        later = tour.next
        if later:
            tours[later].previous = number
        while later:
            tours[later].vehicle = tour.vehicle
            tours[later].stale = True
            later = tours[later].next


@inner_kernel(inline="always")
def add_order(solution: Solution, customer: int, place: int) -> None:
    """Put the customer's order at this place of an interleaved production order."""
    orders = solution.production_order
    for k in range(solution.totals.order_count, place, -1):
        orders[k] = orders[k - 1]
    orders[place] = customer
    solution.totals.order_count += 1


@kernel(allocates=False)
def drop_unserved_orders(solution: Solution) -> None:
    """Take the orders of unserved customers out of an interleaved production order."""
    orders = solution.production_order
    kept = 0
    for k in range(solution.totals.order_count):
        if solution.stops[orders[k]].tour:
            orders[kept] = orders[k]
            kept += 1
    solution.totals.order_count = kept
