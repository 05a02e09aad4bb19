"""Between the problem's `Plan` and the kernels' `Solution`, in both directions."""

from collections.abc import Iterator

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.scheduling.kernels.edits import add_stop, link
from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, Solution, empty_solution
from travis.solvers.perishable.scheduling.kernels.workspace import Place


def plan_of(problem: Problem, solution: Solution) -> Plan:
    """The tours are in the order of their departures."""
    n = len(problem.orders) - 1
    fleet = len(problem.vehicles)
    following = solution.stops["next"].tolist()
    next_event = solution.events["next"].tolist()
    firsts = solution.tours["first"].tolist()
    heads = solution.resources["first"].tolist()
    times = solution.times[EARLIEST].tolist()

    # A vehicle keeps the order of its tours even if a rejected move has spoilt their times.
    timed = []
    for vehicle in range(fleet):
        loading = float(problem.vehicles["loading"][vehicle])
        time = -np.inf
        for departure in _chain(heads[vehicle], next_event):
            time = max(time, times[departure])
            tour = Tour(vehicle + 1, tuple(_chain(firsts[departure - n], following)))
            timed.append((time, time - loading, tour))
    tours = tuple(tour for *_, tour in sorted(timed, key=lambda entry: entry[0]))
    if not problem.traits.produces:
        by_loading = sorted(timed, key=lambda entry: entry[1])
        production = tuple(i for *_, tour in by_loading for i in tour.customers)
        return Plan(tours, production, lines=(int(problem.traits.instant_line),) * len(production))

    releases = problem.orders["release"].tolist()
    made = []
    for line, head in enumerate(heads[fleet:], 1):
        time = -np.inf
        for job in _chain(head, next_event):
            time = max(time, times[job])
            orders = [job]
            if problem.traits.batches:
                orders = sorted(_chain(firsts[job], following), key=releases.__getitem__)
            made += [(time, customer, line) for customer in orders]
    made.sort(key=lambda entry: entry[0])
    production = tuple(customer for _, customer, _ in made)
    return Plan(tours, production, lines=tuple(line for *_, line in made))


def _chain(first: int, following: list[int]) -> Iterator[int]:
    while first:
        yield first
        first = following[first]


def solution_of(problem: Problem, plan: Plan) -> Solution:
    """A valid plan as a solution that has yet to be evaluated."""
    solution = empty_solution(problem)
    n = len(problem.orders) - 1
    fleet = len(problem.vehicles)
    last_departure = [0] * fleet
    jobs = {}
    for tour in plan.tours:
        vehicle = tour.vehicle - 1
        place = Place.one(vehicle=vehicle, after=last_departure[vehicle])
        for customer in tour.customers:
            place.tour = int(add_stop(solution, customer, place))
            place.after = customer
            jobs[customer] = place.tour if problem.traits.batches else customer
        last_departure[vehicle] = n + place.tour
    if problem.traits.produces:
        lines = {jobs[customer]: plan.line_of(customer) - 1 for customer in plan.production}
        for job, line in lines.items():
            last = solution.resources[fleet + line].last
            link(solution.events, solution.resources, job, fleet + line, last)
    return solution
