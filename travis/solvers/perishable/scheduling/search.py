"""A run from its set-up to its end. `docs/solvers/lines-and-shifts.md` describes the method."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from travis.solvers.kit.annealing import cooling_again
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
    """Once a plan meets the bound, only shorten its routes, and then end."""
    problem = rounds.problem
    stretches = driver.stretches_of(control, options, natural_iterations(n), rounds.marks)
    streams = range(control.threads)
    workers = [Worker(problem, options, reporter.target, control.seed, each) for each in streams]
    proof = yield from driver.run_rounds(rounds.begin, workers, stretches, reporter.step, control)
    if proof is None or not options.shorten:
        return
    winner, stretch = proof
    if not winner.state.best.totals.travel:
        return

    # The other workers ran on to the end of the slice, so their state depends on the slicing.
    streams = range(control.threads, 2 * control.threads)
    workers = [Worker(problem, options, -math.inf, control.seed, each) for each in streams]
    unused = stretch._replace(first=winner.reached_after)
    rest = cooling_again(control, unused, stretches, driver.shortening_iterations(n))
    begin = partial(rounds.shorten, winner.state.best)
    yield from driver.run_rounds(begin, workers, rest, reporter.step, control)


def natural_iterations(n: int) -> int:
    """The length of a run without limits: an instant for a few customers, seconds for hundreds."""
    return min(4000 * n, 200_000, 25_000 + 40_000_000 // n)


def _fitting_starts(n: int, control: Control) -> int:
    iterations = float(natural_iterations(n)) if control.unlimited else math.inf
    if control.iteration_limit is not None:
        iterations = control.iteration_limit
    if control.time_limit is not None:
        slowdown = min(1.0, _FULL_SPEED_CUSTOMERS / n)
        iterations = min(iterations, control.time_limit * _TYPICAL_SPEED * slowdown)
    return int(max(1, min(_MOST_STARTS, iterations / n**2 / _MOVES_PER_PAIR)))
