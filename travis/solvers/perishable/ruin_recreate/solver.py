"""Ruin and recreate with annealed acceptance, for `svesp`, `svdsp`, `svmtp` and `mvmtp`.

The method is that of Schrimpf, Schneider, Stamm-Wilbrandt and Dueck;
`docs/solvers/ruin-recreate.md` describes it.
"""

import math
from collections.abc import Generator, Iterator
from functools import partial

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.annealing import Stretch, cooling, cooling_again
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.setup import prepared
from travis.solvers.kit.team import Team
from travis.solvers.perishable.ruin_recreate import pins, warm_start
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem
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

_ONE_HOT_ITERATION = "1:0"  # as a leg of the option `cooling`


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    warm_start.require_known_start(task)
    pins.require_known_pins(task)
    if not task.instance.n:
        nobody = Incumbent(maximises=True, plan=Plan(), value=0.0, bound=0.0)
        yield nobody.step(0, "Serve nobody", Outcome.BEST, "there are no customers")
        return

    initial = initial_incumbent(task)
    waiting = initial.step(0, "Set up", Outcome.ACCEPTED, "the search has yet to begin")
    problem = yield from _set_up(task, control, waiting)
    if proof := pins.contradiction(task, problem):
        yield Step(0, "Check the pins", Outcome.PRUNED, proof, infeasible=proof)
        return

    base = empty_solution(problem)
    yield from (waiting for _ in warm_start.add_pinned_tours(task, problem, base))
    if missing := pins.unmet(task, plan_of(problem, base).served, tours_only=True):
        yield initial.step(0, "Lay out the pinned tours", Outcome.REJECTED, missing)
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


def _set_up(task: Task, control: Control, waiting: Step) -> Generator[Step, None, SearchProblem]:
    """The problem for the kernels. Stop can end the set-up, but a limit cannot.

    A run ends at any step that finds a limit used up, so no such step is passed on.
    """
    work = partial(search_problem, task.instance, task.model, task.pins)
    steps = prepared(task.instance.n, work, waiting)
    while True:
        try:
            step = next(steps)
        except StopIteration as done:
            return done.value
        if control.stop.is_set() or (control.remaining > 0 and control.iteration_limit != 0):
            yield step


def _search(
    n: int, race: Race, reporter: Reporter, options: Options, control: Control
) -> Iterator[Step]:
    """Race for value. Once a plan meets the bound, only shorten its routes, and then end."""
    problem = race.problem
    legs = options.cooling
    if not legs and control.time_limit is not None and control.iteration_limit != 0:
        # The first iteration builds a plan, so it is done even if the set-up has used up the time.
        legs = _ONE_HOT_ITERATION
    stretches = cooling(control, legs, natural_iterations(n), race.marks)

    streams = range(control.threads)
    workers = [Worker(problem, options, reporter.target, control.seed, each) for each in streams]
    proof = yield from _run_rounds(race, workers, stretches, reporter)
    if proof is None or not options.shorten:
        return
    winner, stretch = proof
    if not winner.state.best.totals.travel:
        return

    # The other workers ran on to the end of the slice, so their state depends on the slicing.
    streams = range(control.threads, 2 * control.threads)
    workers = [Worker(problem, options, math.inf, control.seed, each) for each in streams]
    for worker in workers:
        worker.take_proven(winner.state.best)
    shortening = Shortening(problem)
    unused = stretch._replace(first=winner.reached_after)
    rest = cooling_again(control, unused, stretches, shortening_iterations(n), shortening.marks)
    yield from _run_rounds(shortening, workers, rest, reporter)


def _run_rounds(
    rounds: Race | Shortening,
    workers: list[Worker],
    stretches: Iterator[Stretch],
    reporter: Reporter,
) -> Generator[Step, None, tuple[Worker, Stretch] | None]:
    """Run the rounds. If a worker meets the bound, return it and the stretch in which it did."""
    rounds.begin(0, workers)
    with Team(workers) as team:
        for stretch in stretches:
            team.each(Worker.run, stretch)
            leader = team.leader(Worker.standing)
            shown = leader if leader.reached_after or leader.state.log.improved else workers[0]
            yield reporter.step(leader.reached_after or stretch.last, leader, shown)
            if leader.reached_after:
                return leader, stretch
            if stretch.at_mark:
                rounds.begin(stretch.passed, workers)
    return None


def natural_iterations(n: int) -> int:
    """The length of a run without limits.

    It is an instant for a few customers, seconds for hundreds, and a minute for 10,000.
    """
    return min(1500 * n, 120_000, 25_000 + 40_000_000 // n)


def shortening_iterations(n: int) -> int:
    """How long a run goes on after it has met the bound: seconds for hundreds of customers."""
    return min(1000 * n, 30_000, 10_000 + 5_000_000 // n)


def _fitting_starts(n: int, control: Control) -> int:
    """As many starts as leave each some moves for every customer."""
    iterations = float(natural_iterations(n)) if control.unlimited else math.inf
    if control.iteration_limit is not None:
        iterations = control.iteration_limit
    if control.time_limit is not None:
        slowdown = min(1.0, _FULL_SPEED_CUSTOMERS / n)
        iterations = min(iterations, control.time_limit * _TYPICAL_SPEED * slowdown)
    return int(max(1, min(_MOST_STARTS, math.sqrt(iterations / n / _MOVES_PER_CUSTOMER))))
