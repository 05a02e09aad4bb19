"""A run from its set-up to its end. `docs/solvers/lines-and-shifts.md` describes the method."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from travis.solvers.perishable.ruin_recreate import driver, pins
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.reporter import initial_incumbent
from travis.solvers.perishable.scheduling import warm_start
from travis.solvers.perishable.scheduling.kernels.solution import empty_solution
from travis.solvers.perishable.scheduling.obstacles import contradiction
from travis.solvers.perishable.scheduling.reporter import Reporter
from travis.solvers.perishable.scheduling.rounds import Rounds, rounds_for
from travis.solvers.perishable.scheduling.setup import search_problem
from travis.solvers.perishable.scheduling.worker import Worker
from travis.solvers.protocol import Control, Outcome, Step, Task

# Iterations a second up to so many customers; with more, the speed falls in proportion. These only
# decide how many starts a time limit has room for.
_TYPICAL_SPEED = 100_000
_FULL_SPEED_CUSTOMERS = 100

_MOST_STARTS = 16
_MOVES_PER_PAIR = 60
"""A start gets at least this many of the run's iterations for each pair of customers."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    n = task.instance.n
    initial = initial_incumbent(task)
    waiting = initial.step(
        0, "Set up", Outcome.ACCEPTED, "the search has yet to begin", at="prepare"
    )
    if proof := pins.contradiction_in_tours(task, len(task.instance.capacities)):
        yield Step(0, "Check the pins", Outcome.PRUNED, proof, infeasible=proof, at="prepare")
        return
    problem = yield from driver.set_up(n, partial(search_problem, task), control, waiting)
    if proof := contradiction(task, problem):
        move = "Check the orders that must be served"
        yield Step(0, move, Outcome.PRUNED, proof, infeasible=proof, at="prepare")
        return

    base = empty_solution(problem)
    given = None
    if task.pins.tours:
        work = partial(warm_start.laid_out, replace(task, start=None), problem)
        base = yield from driver.set_up(n, work, control, waiting)
    if task.start is not None and task.start.tours:
        work = partial(warm_start.laid_out, task, problem)
        given = yield from driver.set_up(n, work, control, waiting)

    starts = options.starts or _fitting_starts(n, control)
    control.record(starts=starts)
    rounds = rounds_for(problem, base, given, starts, control.seed)
    step = None
    for step in _search(n, rounds, Reporter(task, rounds, initial, options), options, control):
        yield step
    if step is None:
        yield waiting


def _search(
    n: int, rounds: Rounds, reporter: Reporter, options: Options, control: Control
) -> Iterator[Step]:
    def team(target: float, streams: range) -> list[Worker]:
        return [Worker(rounds.problem, options, target, control.seed, each) for each in streams]

    def shortening(winner: Worker, streams: range) -> driver.Course[Worker]:
        return driver.Course(team(-math.inf, streams), partial(rounds.shorten, winner.state.best))

    first = driver.Course(team(reporter.target, range(control.threads)), rounds.begin, rounds.marks)
    natural = natural_iterations(n)
    return driver.race_and_shorten(n, natural, first, shortening, reporter.step, options, control)


def natural_iterations(n: int) -> int:
    """The length of a run without limits: an instant for a few customers, seconds for hundreds."""
    return min(4000 * n, 200_000, 25_000 + 40_000_000 // n)


def _fitting_starts(n: int, control: Control) -> int:
    iterations = driver.expected_iterations(
        control, natural_iterations(n), _TYPICAL_SPEED, _FULL_SPEED_CUSTOMERS / n
    )
    return int(max(1, min(_MOST_STARTS, iterations / n**2 / _MOVES_PER_PAIR)))
