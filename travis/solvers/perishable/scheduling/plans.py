"""Between the problem's `Plan` and the kernels' `Solution`, in both directions."""

from itertools import chain

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.scheduling.kernels.edits import add_stop, link
from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import (
    EARLIEST,
    Resource,
    Solution,
    empty_solution,
)
from travis.solvers.perishable.scheduling.kernels.workspace import Place


def plan_of(problem: Problem, solution: Solution) -> Plan:
    """The tours are in the order of their departures, and the orders by their ends."""
    n = len(problem.orders) - 1
    fleet = len(problem.vehicles)
    following = solution.stops["next"].tolist()
    firsts = solution.tours["first"].tolist()
    departures, vehicles, times = _in_turn(solution, solution.resources[:fleet])
    routes = [_chain(firsts[departure - n], following) for departure in departures]
    tours = tuple(map(Tour, vehicles.tolist(), map(tuple, routes)))
    if not problem.traits.produces:
        by_loading = np.argsort(times - problem.vehicles["loading"][vehicles - 1], kind="stable")
        production = tuple(chain.from_iterable(routes[k] for k in by_loading.tolist()))
        return Plan(tours, production, lines=(int(problem.traits.instant_line),) * len(production))

    jobs, lines, _ = _in_turn(solution, solution.resources[fleet:])
    if problem.traits.batches:
        release = problem.orders["release"].tolist().__getitem__
        batches = [sorted(_chain(firsts[job], following), key=release) for job in jobs]
        jobs = list(chain.from_iterable(batches))
        lines = np.repeat(lines, list(map(len, batches)))
    return Plan(tours, tuple(jobs), lines=tuple(lines.tolist()))


def _in_turn(
    solution: Solution, resources: Structs[Resource]
) -> tuple[list[int], np.ndarray, np.ndarray]:
    """The resources' events by their times, with each one's resource, from 1, and its time.

    A resource keeps the order of its events even if a rejected move has spoilt their times.
    """
    following = solution.events["next"].tolist()
    chains = [_chain(first, following) for first in resources["first"].tolist()]
    earliest = solution.times[EARLIEST]
    times = np.concatenate(
        [[], *(np.maximum.accumulate(earliest[each]) for each in chains if each)]
    )
    order = np.argsort(times, kind="stable")
    events = np.fromiter(chain.from_iterable(chains), np.int64)
    holders = np.repeat(np.arange(1, len(chains) + 1), list(map(len, chains)))
    return events[order].tolist(), holders[order], times[order]


def _chain(first: int, following: list[int]) -> list[int]:
    linked = []
    while first:
        linked.append(first)
        first = following[first]
    return linked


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
