"""Ruin and recreate with annealed acceptance, for `svesp`, `svdsp`, `svmtp` and `mvmtp`.

The method is that of Schrimpf, Schneider, Stamm-Wilbrandt and Dueck; `docs/solvers/ruin-recreate.md` describes it.
"""

import math
from collections.abc import Iterator

from travis.problems.perishable.plan import Plan
from travis.solvers.annealing import cooling
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.ruin_recreate import wishes
from travis.solvers.perishable.ruin_recreate.drafts import cloned, plan_of
from travis.solvers.perishable.ruin_recreate.narration import tell
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.records import empty_draft
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.perishable.ruin_recreate.world import world_of
from travis.solvers.protocol import Control, Outcome, Step, Task
from travis.solvers.team import Team

__all__ = ["Options", "solve"]

_TYPICAL_SPEED = 60_000  # iterations a second; it only decides how many starts a time limit has room for
_MARGIN = 1e-7


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    instance = task.instance
    wishes.require_sense(task)
    if not instance.n:
        yield Step(0, "Serve nobody", Outcome.BEST, "there are no customers", best=Plan(), best_value=0.0, bound=0.0)
        return
    world = world_of(instance, task.model, task.pins)
    if proof := wishes.contradiction(task, world):
        yield Step(0, "Check the pins", Outcome.PRUNED, proof, infeasible=proof)
        return
    bound = upper_bound(instance, task.model)
    kept, kept_value = wishes.valid_start(task) or (None, -math.inf)
    if kept_value < 0 and not task.pins:
        kept, kept_value = Plan(), 0.0
    floor = {"best": kept, "best_value": None if kept is None else kept_value, "bound": bound}
    waiting = Step(0, "Lay out the given tours", Outcome.ACCEPTED, "what breaks a rule is left out", **floor)  # type: ignore[arg-type]

    base, given = empty_draft(world), None
    yield from (waiting for _ in wishes.lay_pinned_tours(task, world, base))
    if missing := wishes.unmet(task, plan_of(world, base).served, tours_only=True):
        yield Step(0, "Lay out the pinned tours", Outcome.REJECTED, missing, **floor)  # type: ignore[arg-type]
        return
    if task.start is not None and task.start.tours:
        given = cloned(world, base)
        yield from (waiting for _ in wishes.lay_start(task, world, given))
    if control.iteration_limit == 0:
        yield Step(0, "Begin", Outcome.ACCEPTED, "no iterations are allowed", **floor)  # type: ignore[arg-type]
        return

    starts = options.starts or _starts(instance.n, control)
    control.record(starts=starts)
    race = Race(world, base, given, starts, control.seed)
    workers = [Worker(world, options, bound - _MARGIN, control.seed, index) for index in range(control.threads)]
    race.begin(0, workers)
    with Team(workers) as team:
        for stretch in cooling(control, options.cooling, natural_iterations(instance.n), race.marks):
            team.each(Worker.run, stretch)
            leader = team.leader(Worker.standing)
            shown = leader if leader.course.finished_at or leader.course.improved else workers[0]
            told, value = tell(shown, race), float(leader.desk.best.totals.value)
            found = value > max(kept_value + _MARGIN, -world.rules.pin_price / 2)
            best, best_value = (leader.best, value) if found else (kept, floor["best_value"])
            if told["outcome"] is Outcome.BEST and not found:
                told["outcome"] = Outcome.ACCEPTED
            if best is None:
                told["reason"] = wishes.unmet(task, leader.best.served)
            current = shown.desk.current
            met = current.totals.value > -world.rules.pin_price / 2
            yield Step(
                int(leader.course.finished_at) or stretch.last,
                **told,
                current=plan_of(world, current),
                current_value=float(current.totals.value) if met else None,
                best=best,
                best_value=best_value,  # type: ignore[arg-type]
                bound=bound,
            )
            if leader.course.finished_at:
                return
            if stretch.at_mark:
                race.begin(stretch.passed, workers)


def natural_iterations(n: int) -> int:
    """The length of a run without limits: an instant for a handful of customers, some seconds for hundreds."""
    return min(1500 * n, 150_000 + 20 * n)


def _starts(n: int, control: Control) -> int:
    """As many starts as leave each some moves for every customer."""
    iterations = float(natural_iterations(n)) if control.unlimited else math.inf
    if control.iteration_limit is not None:
        iterations = control.iteration_limit
    if control.time_limit is not None:
        iterations = min(iterations, control.time_limit * _TYPICAL_SPEED * min(1.0, 200 / n))
    return int(max(1, min(40, math.sqrt(iterations / n / 4))))
