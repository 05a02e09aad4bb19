"""Ruin and recreate with annealed acceptance, for `svesp`, `svdsp`, `svmtp` and `mvmtp`.

The method is that of Schrimpf, Schneider, Stamm-Wilbrandt and Dueck;
`docs/solvers/ruin-recreate.md` describes it. An instance with products, lines or shifts goes to
the package `scheduling`.
"""

import math
from collections.abc import Iterator
from functools import partial

from travis.problems.perishable.plan import Plan
from travis.problems.rules import uses_later_rules
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.perishable.ruin_recreate import driver, pins, warm_start
from travis.solvers.perishable.ruin_recreate.kernels.solution import cloned, empty_solution
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.plans import plan_of
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.reporter import Reporter, initial_incumbent
from travis.solvers.perishable.ruin_recreate.setup import search_problem
from travis.solvers.perishable.ruin_recreate.shortening import Shortening
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Control, Outcome, Step, Task

__all__ = ["Options", "solve"]

# Iterations a second up to so many customers; with more, the speed falls in proportion. These only
# decide how many starts a time limit has room for.
_TYPICAL_SPEED = 60_000
_FULL_SPEED_CUSTOMERS = 200

_MOST_STARTS = 32
_MOVES_PER_CUSTOMER = 5
"""With k starts, each has k times this many of the run's iterations for each customer."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    warm_start.require_known_start(task)
    pins.require_known_pins(task)
    if not task.instance.n:
        nobody = Incumbent(maximises=task.instance.maximises, plan=Plan(), value=0.0, bound=0.0)
        yield nobody.step(0, "Serve nobody", Outcome.BEST, "there are no customers", at="prepare")
        return
    if uses_later_rules(task.instance.rules):
        # Imported here, since a compilation's progress counts the kernels that are imported.
        from travis.solvers.perishable.scheduling import search

        yield from search.solve(task, options, control)
        return

    initial = initial_incumbent(task)
    waiting = initial.step(
        0, "Set up", Outcome.ACCEPTED, "the search has yet to begin", at="prepare"
    )
    work = partial(search_problem, task.instance, task.model, task.pins)
    problem = yield from driver.set_up(task.instance.n, work, control, waiting)
    if proof := pins.contradiction(task, problem):
        yield Step(0, "Check the pins", Outcome.PRUNED, proof, infeasible=proof, at="prepare")
        return

    base = empty_solution(problem)
    yield from (waiting for _ in warm_start.add_pinned_tours(task, problem, base))
    if missing := pins.unmet(task, plan_of(problem, base).served, tours_only=True):
        yield initial.step(0, "Lay out the pinned tours", Outcome.REJECTED, missing, at="prepare")
        return
    given = None
    if task.start is not None and task.start.tours:
        given = cloned(problem, base)
        yield from (waiting for _ in warm_start.add_start(task, problem, given))

    starts = options.starts or _fitting_starts(task.instance.n, control)
    control.record(starts=starts)
    race = Race(problem, base, given, starts, control.seed, options.shorten)
    reporter = Reporter(task, race, initial, options.shorten)
    step = None
    for step in _search(task.instance.n, race, reporter, options, control):
        yield step
    if step is None:
        yield waiting


def _search(
    n: int, race: Race, reporter: Reporter, options: Options, control: Control
) -> Iterator[Step]:
    def team(target: float, streams: range) -> list[Worker]:
        return [Worker(race.problem, options, target, control.seed, each) for each in streams]

    def shortening(winner: Worker, streams: range) -> driver.Course[Worker]:
        workers = team(math.inf, streams)
        for worker in workers:
            worker.take_proven(winner.state.best)
        rounds = Shortening(race.problem)
        return driver.Course(workers, rounds.begin, rounds.marks)

    first = driver.Course(team(reporter.target, range(control.threads)), race.begin, race.marks)
    natural = natural_iterations(n)
    return driver.race_and_shorten(n, natural, first, shortening, reporter.step, options, control)


def natural_iterations(n: int) -> int:
    """The length of a run without limits.

    It is an instant for a few customers, seconds for hundreds, and a minute for 10,000.
    """
    return min(1500 * n, 120_000, 25_000 + 40_000_000 // n)


def _fitting_starts(n: int, control: Control) -> int:
    """As many starts as leave each some moves for every customer."""
    iterations = driver.expected_iterations(
        control, natural_iterations(n), _TYPICAL_SPEED, _FULL_SPEED_CUSTOMERS / n
    )
    return int(max(1, min(_MOST_STARTS, math.sqrt(iterations / n / _MOVES_PER_CUSTOMER))))
