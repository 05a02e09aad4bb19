"""The solutions that a run begins with: the pinned tours, and the planner's start.

A start that breaks a rule is repaired, which can take seconds. So the functions that build a
solution are generators, which yield now and then for the run to be stopped.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from travis.problems.perishable.checker import check, require_known
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.kernels.edits import (
    drop_unserved_orders,
    link,
    open_tour,
    unlink,
)
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, copy
from travis.solvers.perishable.ruin_recreate.pins import in_pinned_tours, pinned_tours
from travis.solvers.perishable.ruin_recreate.plans import solution_of
from travis.solvers.protocol import Task

# Work is counted in stops evaluated, and a call from Python to the kernels counts as many.
_WORK_PER_CALL = 2000
_WORK_PER_PAUSE = 500_000


def require_known_start(task: Task) -> None:
    """Refuse a start that belongs to another instance."""
    if task.start is not None:
        require_known(task.instance, (*task.start.served, *task.start.production))


def valid_start(task: Task) -> tuple[Plan, float] | None:
    """The start and its value, if it meets the pins and can be timed to break no rule."""
    start = task.start
    if start is None or not set(task.pins.customers) <= set(start.served):
        return None
    if not set(pinned_tours(task)) <= set(start.tours):
        return None
    plans = [start] if start.schedule is None else [start, replace(start, schedule=None)]
    reports = [(plan, check(task.instance, task.model, plan)) for plan in plans]
    valid = [(plan, float(report.objective)) for plan, report in reports if report.feasible]
    best = max if task.instance.maximises else min
    return best(valid, key=lambda pair: pair[1], default=None)


def add_pinned_tours(task: Task, problem: SearchProblem, solution: Solution) -> Iterator[None]:
    """Put the pinned tours into an empty solution: all that can be driven together."""
    start = task.start or Plan()
    place_in_start = {tour: place for place, tour in enumerate(start.tours)}
    tours = pinned_tours(task)
    tours.sort(key=lambda tour: place_in_start.get(tour, len(place_in_start)))
    if not tours:
        return
    for production in _production_orders(task, start):
        if whole := solution_of(problem, Plan(tuple(tours), production)):
            copy(whole, solution)
            return
    yield from _repair(problem, solution, tours)


def _production_orders(task: Task, start: Plan) -> Iterator[tuple[int, ...]]:
    """Orders to try for the pinned tours: the start's, by opening, and by closing."""
    customers = set(in_pinned_tours(task))
    sites = task.instance.sites
    production = task.instance.production_times
    yield tuple(i for i in start.production if i in customers)
    yield tuple(sorted(customers, key=lambda i: (sites[i].opens - production[i], i)))
    yield tuple(sorted(customers, key=lambda i: (sites[i].closes - production[i], i)))


def add_start(task: Task, problem: SearchProblem, solution: Solution) -> Iterator[None]:
    """Add the start to a solution that holds the pinned tours, leaving out what breaks a rule."""
    pinned = pinned_tours(task)
    tours = usable_tours(task, len(solution.days))
    free = [tour for tour in tours if tour not in pinned]
    if free and not problem.switches.multi_trip:
        free = [] if pinned else [Tour(1, tuple(i for tour in free for i in tour.customers))]
        tours = pinned or free
    plan = Plan(tuple(tours), task.start.production)
    if set(pinned) <= set(tours) and (whole := solution_of(problem, plan)):
        copy(whole, solution)
    else:
        yield from _repair(problem, solution, free)


def usable_tours(task: Task, fleet_size: int) -> list[Tour]:
    """The start's tours, with nobody served twice, and on vehicles that the model may use."""
    pinned = pinned_tours(task)
    seen = set(in_pinned_tours(task))
    tours = []
    for tour in task.start.tours:
        if tour in pinned and tour not in tours:
            tours.append(tour)
        elif customers := tuple(i for i in dict.fromkeys(tour.customers) if i not in seen):
            seen.update(customers)
            tours.append(Tour((tour.vehicle - 1) % fleet_size + 1, customers))
    return tours


def _repair(problem: SearchProblem, solution: Solution, tours: Sequence[Tour]) -> Iterator[None]:
    """Add as much of the tours as fits, in their order."""
    work = 0
    for tour in tours:
        is_full = solution.totals.tour_count > 0 and not problem.switches.multi_trip
        if is_full or solution.totals.interleaved:
            return
        for amount in _add_what_fits(problem, solution, tour):
            work += amount
            if work > _WORK_PER_PAUSE:
                work = 0
                yield


def _add_what_fits(problem: SearchProblem, solution: Solution, tour: Tour) -> Iterator[int]:
    """Add the tour whole, or else stop by stop unless it is pinned. Yield the work done."""
    vehicle = tour.vehicle - 1
    is_pinned = problem.pins[tour.customers[0]].in_pinned_tour
    # The tours that it may follow, latest first. A free tour goes back only to get round pins.
    places = [0, *_day(solution, vehicle)][::-1]
    if not is_pinned:
        places = places[: 1 + len(problem.pinned)]

    if not _add_tour(problem, solution, vehicle, places, tour.customers) and not is_pinned:
        kept: list[int] = []
        for customer in tour.customers:
            if kept:
                link(solution, customer, int(solution.stops["tour"][kept[0]]), kept[-1])
                fits = _keep_if_feasible(problem, solution, [customer])
            else:
                fits = _add_tour(problem, solution, vehicle, places, [customer])
            if fits:
                kept.append(customer)
            yield _WORK_PER_CALL + len(kept)
    yield _WORK_PER_CALL * len(tour.customers)


def _day(solution: Solution, vehicle: int) -> list[int]:
    """The numbers of the vehicle's tours, in their order."""
    numbers = []
    following = solution.tours["next"]
    number = int(solution.days["first"][vehicle])
    while number:
        numbers.append(number)
        number = int(following[number])
    return numbers


def _add_tour(
    problem: SearchProblem,
    solution: Solution,
    vehicle: int,
    places: Sequence[int],
    customers: Sequence[int],
) -> bool:
    """Add a tour at the first of the places where it is feasible, if there is one."""
    for previous in places:
        number = open_tour(solution, vehicle, previous)
        for before, customer in zip((0, *customers), customers, strict=False):
            link(solution, customer, number, before)
        if _keep_if_feasible(problem, solution, customers):
            return True
    return False


def _keep_if_feasible(problem: SearchProblem, solution: Solution, added: Sequence[int]) -> bool:
    """Say whether the customers just added fit. If not, take them out again."""
    if evaluate(problem, solution):
        return True
    for customer in added:
        unlink(solution, customer)
    drop_unserved_orders(solution)
    evaluate(problem, solution)
    return False
