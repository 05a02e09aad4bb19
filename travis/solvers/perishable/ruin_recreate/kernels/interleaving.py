"""Timing under interleaved production, where the orders of several tours alternate on the line."""

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, TourState

_MOST_PASSES = 40
"""A timing that is still moving after so many passes counts as infeasible."""


@inner_kernel
def time_orders(data: ProblemData, solution: Solution) -> bool:
    """Find the earliest timing of the production order, and say whether there is one.

    An order delays its tour. The tour's other orders would then expire, so they are made later,
    and delay other tours. As in Bellman and Ford's method, passes repeat until nothing moves.
    """
    stops = solution.stops
    tours = solution.tours
    totals = solution.totals
    for k in range(totals.tour_count):
        tour = tours[solution.tour_order[k]]
        vehicle_back = tours[tour.previous].earliest_return
        tour.departure = max(tour.production, tour.fresh_from, vehicle_back)

    for _ in range(min(totals.tour_count + 2, _MOST_PASSES)):
        line_free = 0.0
        moved = False
        for k in range(totals.order_count):
            customer = solution.production_order[k]
            stop = stops[customer]
            departure = tours[stop.tour].departure
            delivery = max(stop.prefix.earliest_end, departure + stop.prefix.duration)
            # An order is complete once the line has made it, but not so soon that it expires.
            line_free = max(line_free + data.sites[customer].production, delivery - data.lifespan)
            stop.earliest_completion = line_free
            if line_free > departure + EPS:
                if not _delay(tours, stop.tour, line_free):
                    return False
                moved = True
        if not moved:
            _latest_completions(data, solution)
            return True
    return False


@inner_kernel(inline="source")
def _delay(tours: Structs[TourState], first: int, departure: float) -> bool:
    """Put off a tour, and its vehicle's later ones as need be. Say whether they can wait."""
    number = first
    ready = departure
    while number and ready > tours[number].departure + EPS:
        tour = tours[number]
        if ready > tour.latest_departure + EPS:
            return False
        tour.departure = ready
        ready += tour.duration
        number = tour.next
    return True


@inner_kernel(inline="source")
def _latest_completions(data: ProblemData, solution: Solution) -> None:
    """Backwards along the line: an order ends before its tour leaves and the next order starts."""
    next_start = INF
    for k in range(solution.totals.order_count - 1, -1, -1):
        customer = solution.production_order[k]
        stop = solution.stops[customer]
        stop.latest_completion = min(next_start, solution.tours[stop.tour].latest_departure)
        next_start = stop.latest_completion - data.sites[customer].production
