"""Ruin and recreate with annealed acceptance, for `svesp`, `svdsp`, `svmtp` and `mvmtp`.

The method is that of Schrimpf, Schneider, Stamm-Wilbrandt and Dueck;
`docs/solvers/ruin-recreate.md` describes it.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.annealing import Stretch, cooling, cooling_again
from travis.solvers.kit.team import Team
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.ruin_recreate import wishes
from travis.solvers.perishable.ruin_recreate.drafts import cloned, plan_of
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.records import empty_draft
from travis.solvers.perishable.ruin_recreate.reporter import Reporter
from travis.solvers.perishable.ruin_recreate.shortening import Shortening
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.perishable.ruin_recreate.world import world_of
from travis.solvers.protocol import Control, Outcome, Step, Task

__all__ = ["Options", "solve"]

_TYPICAL_SPEED = (
    60_000  # iterations a second; it only decides how many starts a time limit has room for
)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    wishes.require_sense(task)
    if not task.instance.n:
        yield Step(
            0,
            "Serve nobody",
            Outcome.BEST,
            "there are no customers",
            best=Plan(),
            best_value=0.0,
            bound=0.0,
        )
        return
    world = world_of(task.instance, task.model, task.pins)
    if proof := wishes.contradiction(task, world):
        yield Step(0, "Check the pins", Outcome.PRUNED, proof, infeasible=proof)
        return
    opening = _opening(task)

    base = empty_draft(world)
    given = None
    yield from (opening for _ in wishes.lay_pinned_tours(task, world, base))
    if missing := wishes.unmet(task, plan_of(world, base).served, tours_only=True):
        yield replace(
            opening, move="Lay out the pinned tours", outcome=Outcome.REJECTED, reason=missing
        )
        return
    if task.start is not None and task.start.tours:
        given = cloned(world, base)
        yield from (opening for _ in wishes.lay_start(task, world, given))

    starts = options.starts or _starts(task.instance.n, control)
    control.record(starts=starts)
    race = Race(world, base, given, starts, control.seed, options.shorten)
    step = None
    for step in _search(task, race, opening, options, control):
        yield step
    if step is None:
        yield opening


def _opening(task: Task) -> Step:
    """Where a run stands before its first iteration: with the start if that is valid, or else with
    the empty plan.
    """
    plan, value = wishes.valid_start(task) or (None, None)
    if not task.pins and (value is None or value < 0):
        plan = Plan()
        value = 0.0
    bound = upper_bound(task.instance, task.model)
    return Step(
        0,
        "Set up",
        Outcome.ACCEPTED,
        "the search has yet to begin",
        best=plan,
        best_value=value,
        bound=bound,
    )


def _search(
    task: Task, race: Race, opening: Step, options: Options, control: Control
) -> Iterator[Step]:
    """Race for value. Once a plan meets the bound, only shorten its routes, and then end."""
    world = race.world
    reporter = Reporter(task, race, opening, options.shorten)
    natural = natural_iterations(task.instance.n)
    # The first iteration builds a plan, so it is done even if the set-up has used up the time.
    legs = options.cooling or (
        "1:0" if control.time_limit is not None and control.iteration_limit != 0 else ""
    )
    stretches = cooling(control, legs, natural, race.marks)

    streams = range(control.threads)
    workers = [Worker(world, options, reporter.ceiling, control.seed, index) for index in streams]
    proof = yield from _rounds(race, workers, stretches, reporter)
    if proof is None or not options.shorten:
        return
    winner, stretch = proof
    if not winner.desk.best.totals.travel:
        return

    # The other workers ran on to the end of the slice, so their state depends on the slicing.
    streams = range(control.threads, 2 * control.threads)
    workers = [Worker(world, options, math.inf, control.seed, index) for index in streams]
    for worker in workers:
        worker.take_proven(winner.desk.best)
    shortening = Shortening(world)
    unused = stretch._replace(first=int(winner.course.finished_at))
    rest = cooling_again(
        control, unused, stretches, shortening_iterations(task.instance.n), shortening.marks
    )
    yield from _rounds(shortening, workers, rest, reporter)


def _rounds(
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
            finished_at = int(leader.course.finished_at)
            shown = leader if finished_at or leader.course.improved else workers[0]
            yield reporter.step(finished_at or stretch.last, leader, shown)
            if finished_at:
                return leader, stretch
            if stretch.at_mark:
                rounds.begin(stretch.passed, workers)
    return None


def natural_iterations(n: int) -> int:
    """The length of a run without limits: an instant for a few customers, seconds for hundreds, a
    minute for 10,000.
    """
    return min(1500 * n, 120_000, 25_000 + 40_000_000 // n)


def shortening_iterations(n: int) -> int:
    """How long a run goes on after it has met the bound: a few seconds for hundreds of customers."""
    return min(1000 * n, 30_000, 10_000 + 5_000_000 // n)


def _starts(n: int, control: Control) -> int:
    """As many starts as leave each some moves for every customer."""
    iterations = float(natural_iterations(n)) if control.unlimited else math.inf
    if control.iteration_limit is not None:
        iterations = control.iteration_limit
    if control.time_limit is not None:
        iterations = min(iterations, control.time_limit * _TYPICAL_SPEED * min(1.0, 200 / n))
    return int(max(1, min(32, math.sqrt(iterations / n / 5))))
