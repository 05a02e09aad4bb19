"""What a replan pays for departing from the plan that was handed out.

An order on another vehicle costs its `Home.price`, and lesser changes cost shares of that. Each
term is about one order or two neighbours that the old plan had, so a new order costs nothing.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.scheduling.kernels.problem import Home, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution

_ROUTE_SHARE = 0.3
_LINE_SHARE = 0.2
_TURN_SHARE = 0.05


@inner_kernel(inline="always")
def other_vehicle(home: Home, vehicle: int) -> float:
    return 0.0 if home.vehicle == vehicle else home.price


@inner_kernel(inline="always")
def other_line(home: Home, line: int) -> float:
    return 0.0 if home.line == line else _LINE_SHARE * home.price


@inner_kernel(inline="always")
def other_route(before: Home, after: Home) -> float:
    """For consecutive stops that were in different tours, or the other way round."""
    kept = before.tour == after.tour and before.stop < after.stop
    return 0.0 if kept else _ROUTE_SHARE * min(before.price, after.price)


@inner_kernel(inline="always")
def other_turn(before: Home, after: Home) -> float:
    """For consecutive jobs that were made the other way round."""
    return _TURN_SHARE * min(before.price, after.price) if before.job > after.job else 0.0


@inner_kernel(inline="always")
def home_of_job(problem: Problem, solution: Solution, job: int) -> Home:
    return problem.homes[as_int(solution.tours[job].first) if problem.traits.batches else job]


@inner_kernel
def changes_of_routes(homes: Structs[Home], solution: Solution) -> float:
    n = len(homes) - 1
    total = 0.0
    for i in range(1, n + 1):
        stop = solution.stops[i]
        if stop.tour:
            total += other_vehicle(homes[i], as_int(solution.tours[stop.tour].vehicle))
            total += other_route(homes[stop.previous], homes[i])
    for number in range(1, solution.totals.top + 1):
        earlier = as_int(solution.events[n + number].previous)
        if solution.tours[number].count and earlier:
            # The vehicle's tours have changed places, or one of them was split.
            before = homes[solution.tours[earlier - n].first]
            after = homes[solution.tours[number].first]
            if before.tour >= after.tour:
                total += _ROUTE_SHARE * min(before.price, after.price)
    return total
