"""Between the problem's `Plan` and the kernels' `Solution`, in both directions."""

from itertools import chain

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.kernels.edits import open_tour
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import (
    Solution,
    cloned,
    empty_solution,
)


def plan_of(problem: SearchProblem, solution: Solution) -> Plan:
    tours = _tours(solution)
    if solution.totals.interleaved:
        production = solution.production_order[: solution.totals.order_count]
        return Plan(tours, tuple(production.tolist()))
    if not (problem.switches.free_production and problem.switches.perishes):
        return Plan(tours)

    served = np.fromiter(chain.from_iterable(tour.customers for tour in tours), np.int64)
    batch_ends = solution.tours["production_end"][solution.stops["tour"][served]]
    completions = batch_ends - solution.stops["production_after"][served]
    # By the middle of its time on the line, an order that takes no time is told apart from both its
    # neighbours.
    middles = completions - problem.data.sites["production"][served] / 2
    return Plan(tours, tuple(served[np.argsort(middles, kind="stable")].tolist()))


def tour_numbers(solution: Solution) -> np.ndarray:
    """The numbers of the tours in use."""
    return solution.tour_order[: solution.totals.tour_count]


def _tours(solution: Solution) -> tuple[Tour, ...]:
    """The tours in the order of their departures."""
    states = solution.tours
    numbers = tour_numbers(solution)
    numbers = numbers[np.lexsort((states["line_key"][numbers], states["departure"][numbers]))]
    vehicles = states["vehicle"][numbers].tolist()
    firsts = states["first"][numbers].tolist()
    following = solution.stops["next"].tolist()
    tours = []
    for vehicle, customer in zip(vehicles, firsts, strict=True):
        customers = []
        while customer:
            customers.append(customer)
            customer = following[customer]
        tours.append(Tour(vehicle + 1, tuple(customers)))
    return tuple(tours)


def solution_of(problem: SearchProblem, plan: Plan) -> Solution | None:
    """The plan as a solution, or None if it is infeasible here.

    Its tours must name vehicles that the model may use.
    """
    solution = _in_batches(problem, plan)
    # The plan's own production order is needed if batches do not fit, or if they make somebody
    # later.
    in_doubt = not solution.totals.feasible or problem.switches.late_costs
    has_order = sorted(plan.production) == sorted(plan.served)
    if in_doubt and has_order and problem.switches.can_interleave:
        interleaved = _interleaved(problem, solution, plan.production)
        if interleaved.totals.value > solution.totals.value + LEAST_GAIN:
            solution = interleaved
    return solution if solution.totals.feasible else None


def _in_batches(problem: SearchProblem, plan: Plan) -> Solution:
    solution = empty_solution(problem)
    last_tour = [0] * len(solution.days)
    for tour in plan.tours:
        vehicle = tour.vehicle - 1
        number = open_tour(solution, vehicle, last_tour[vehicle])
        last_tour[vehicle] = number
        route = np.array(tour.customers)
        solution.stops["tour"][route] = number
        solution.stops["next"][route[:-1]] = route[1:]
        solution.stops["previous"][route[1:]] = route[:-1]
        solution.tours["first"][number] = route[0]
        solution.tours["last"][number] = route[-1]
    evaluate(problem, solution)
    return solution


def _interleaved(problem: SearchProblem, batched: Solution, orders: tuple[int, ...]) -> Solution:
    solution = cloned(problem, batched)
    solution.production_order[: len(orders)] = orders
    solution.totals.order_count = len(orders)
    solution.totals.interleaved = True
    solution.tours["stale"][tour_numbers(solution)] = True
    evaluate(problem, solution)
    return solution
