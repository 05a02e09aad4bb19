"""The solution that holds the pinned tours and the planner's start, or as much of them as fits."""

from collections import Counter

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.kit.annealing import Stretch
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.pins import pinned_tours
from travis.solvers.perishable.ruin_recreate.warm_start import usable_tours
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution, empty_solution
from travis.solvers.perishable.scheduling.plans import solution_of
from travis.solvers.perishable.scheduling.setup import pins_of
from travis.solvers.perishable.scheduling.worker import Round, Worker
from travis.solvers.protocol import Task

_ONE_ITERATION = Stretch(0, 1, 0, 0.0, 0.0, 0, False)


def laid_out(task: Task, problem: Problem) -> Solution:
    """The whole plan if it breaks no rule. Otherwise each stop is offered its own tour alone."""
    pinned = pinned_tours(task)
    tours = usable_tours(task, len(problem.vehicles)) if task.start else []
    tours += [tour for tour in pinned if tour not in tours]
    counts = Counter(tour.vehicle - 1 for tour in tours)
    if all(count <= problem.vehicles[vehicle].most_tours for vehicle, count in counts.items()):
        plan = _with_production(problem, tours, task.start or Plan())
        if whole := _completed(problem, solution_of(problem, plan), []):
            return whole

    tours.sort(key=lambda tour: tour not in pinned)
    bound = problem._replace(pins=pins_of(task.instance.n, tours))
    queue = [customer for tour in tours for customer in tour.customers]
    repaired = _completed(bound, empty_solution(problem), queue) or empty_solution(problem)
    repaired.tours["pin"] = problem.pins["tour"][repaired.tours["first"]]
    return repaired


def _with_production(problem: Problem, tours: list[Tour], start: Plan) -> Plan:
    """The start's production, and then each order that it lacks on its quickest line."""
    quickest = {i: int(problem.making[i].argmin()) + 1 for tour in tours for i in tour.customers}
    known = range(1, len(problem.lines) + 1)
    lines = {i: start.line_of(i) for i in start.production if i in quickest}
    lines = {i: line if line in known else quickest[i] for i, line in lines.items()}
    lines |= {i: line for i, line in quickest.items() if i not in lines}
    return Plan(tuple(tours), tuple(lines), lines=tuple(lines.values()))


def _completed(problem: Problem, solution: Solution, queue: list[int]) -> Solution | None:
    """The solution with what fits of the queue, or None if it breaks a rule by itself."""
    worker = Worker(problem, Options(), -INF, seed=0, stream=0)
    worker.take_up(Round("", solution, queue=np.array(queue, np.int64)))
    while worker.state.agenda.constructing:
        worker.run(_ONE_ITERATION, detailed=False)
    return worker.solution if worker.state.log.accepted else None
