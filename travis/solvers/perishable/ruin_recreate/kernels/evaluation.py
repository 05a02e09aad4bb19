"""The full check: a solution's timing, its feasibility and its value."""

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import SiteData
from travis.solvers.perishable.ruin_recreate.kernels.edits import close_tour
from travis.solvers.perishable.ruin_recreate.kernels.interleaving import time_orders
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, Stop, TourState
from travis.solvers.perishable.ruin_recreate.kernels.summaries import summarise
from travis.solvers.perishable.ruin_recreate.kernels.timing import time_batches, time_day

MOST_INTERLEAVED = 2000
"""With more orders, timing them one by one at every insertion costs more than it gains."""


@kernel(allocates=False)
def evaluate(problem: SearchProblem, solution: Solution) -> bool:
    """Bring a solution up to date after edits, and say whether it is feasible."""
    data = problem.data
    totals = solution.totals

    # Each tour by itself.
    _summarise_stale_tours(problem, solution)

    # Each vehicle's day by itself.
    feasible = True
    value = 0.0
    travel = 0.0
    served = 0
    unmet_pins = len(problem.pinned)
    for k in range(totals.tour_count):
        tour = solution.tours[solution.tour_order[k]]
        day = solution.days[tour.vehicle]
        if day.stale:
            time_day(problem, solution.tours, day, totals.interleaved)
        feasible &= tour.feasible_in_day
        value += tour.value - (0.0 if tour.previous else data.vehicles[tour.vehicle].cost)
        travel += tour.travel
        served += tour.stop_count
        unmet_pins -= tour.pinned_count

    # All vehicles on the one line. Where it cannot be interleaved, the days have timed it.
    if feasible and problem.switches.can_interleave:
        feasible = (
            time_orders(data, solution) if totals.interleaved else time_batches(problem, solution)
        )

    if feasible and problem.switches.late_costs:
        for k in range(totals.tour_count):
            tour = solution.tours[solution.tour_order[k]]
            value -= _lateness_cost(data.sites, solution.stops, tour)
    value = value - data.travel_weight * travel - problem.pin_penalty * unmet_pins
    totals.value = value if feasible else -INF
    totals.travel = travel
    totals.served = served
    totals.feasible = feasible
    return feasible


@inner_kernel(inline="source")
def _summarise_stale_tours(problem: SearchProblem, solution: Solution) -> None:
    """Summarise each edited tour, or close it if it is empty."""
    for place in range(solution.totals.tour_count - 1, -1, -1):
        number = solution.tour_order[place]
        tour = solution.tours[number]
        if tour.stale:
            tour.stale = False
            tour.changed = True
            solution.days[tour.vehicle].stale = True
            if tour.first:
                summarise(problem, solution, number)
            else:
                close_tour(solution, place)


@inner_kernel(inline="always")
def _lateness_cost(sites: Structs[SiteData], stops: Structs[Stop], tour: TourState) -> float:
    """What the tour's late deliveries cost. It is kept for as long as the departure stays."""
    if tour.priced_departure != tour.departure:
        cost = 0.0
        i = tour.first
        while i:
            prefix = stops[i].prefix
            delivery = max(prefix.earliest_end, tour.departure + prefix.duration)
            cost += sites[i].late_weight * max(0.0, delivery - sites[i].due)
            i = stops[i].next
        tour.priced_departure = tour.departure
        tour.lateness_cost = cost
    return tour.lateness_cost


@kernel(allocates=False)
def interleave(problem: SearchProblem, solution: Solution) -> None:
    """Spell out a feasible solution's batches as one production order, where that is of use.

    From then on an order may go between those of another tour. The solution comes out infeasible
    if its timing does not come to rest within the passes allowed.
    """
    totals = solution.totals
    if totals.interleaved or not problem.switches.can_interleave:
        return
    if totals.served > MOST_INTERLEAVED:
        return
    totals.interleaved = True
    totals.order_count = totals.served
    place = totals.served
    for k in range(totals.tour_count - 1, -1, -1):
        tour = solution.tours[solution.tour_order[k]]
        tour.stale = True
        i = tour.last_made
        while i:
            place -= 1
            solution.production_order[place] = i
            i = solution.stops[i].made_before
    evaluate(problem, solution)
