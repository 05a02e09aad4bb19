"""The iterations of one worker: build a plan, anneal it, and fill each record with whoever still
fits.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.kit.annealing import Stretch, progress
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.ruin_recreate.bench import Bench
from travis.solvers.perishable.ruin_recreate.insertion import insert
from travis.solvers.perishable.ruin_recreate.moves import recreate, ruin
from travis.solvers.perishable.ruin_recreate.ranking import outranks, worth_less
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft, World, layout
from travis.solvers.perishable.ruin_recreate.timing import weave
from travis.solvers.perishable.ruin_recreate.tours import copy, copy_frame

BUILD = 0
MOVE = 1
FILL = 2
LEFT_OUT = 0
TAKEN_OUT = 1
PUT_IN = 2
PUT_BACK = 3
MOVED = 4
EFFORT_PER_ITERATION = 60
"""Building and filling are spread over iterations that take about as long as a move, so that Stop
is prompt.
"""
PATIENCE = 4
REST = 6
"""After a filling, moves get this many times its iterations before the next one."""
REST_BEFORE_A_TIE = 50
"""The same, while value is still sought and the next plan to fill is only shorter."""
VALUE_RUSH = 0.99
TRAVEL_RUSH = 0.998
"""From this progress on, a plan with more value, or with less travel, is filled without a rest."""

COURSE = layout(
    "begins ends heat chill lead hot cold guide blink temperature change record ceiling"
    " extra_travel rounding",
    "task did style order queued cursor offered quiet credit fill_began rest_until versions "
    "finished_at accepted moves ties_rest_until",
    "took improved filled_once at_a_loss ties_count shortening proven",
)
"""Where a worker stands.

    begins, ends              the round's span of progress
    hot, cold                 its temperatures; `heat` and `chill` give them as shares of a customer's value
    guide                     a price of travel that leads across plans of equal value; `lead` gives it as a share
    record                    the value of the last plan that was filled, before it was
    ceiling, finished_at      a bound on the value, and the number of iterations after which the best plan met it
    task, did                 what the next iteration does, and what the last one did
    style, order, change, took, improved    the last iteration's ruin, order of insertion, gain and outcome
    extra_travel              what the last move added to the travel time
    ties_count, rounding      of two equal values, the shorter plan is the better; how nearly equal they must be
    shortening                the round seeks less travel; its temperatures are then travel times
    proven                    the best plan meets the bound, so that nothing is left to fill
"""


class Desk(NamedTuple):
    """`trial` equals `current` between moves. `elite` is the round's best, and `best` the best that
    has been filled.

    `queue` holds the customers to build from, and `fates` what the last iteration did to each of
    the pool.
    """

    current: Draft
    trial: Draft
    elite: Draft
    filling: Draft
    best: Draft
    queue: np.ndarray
    fates: np.ndarray
    course: Any


@kernel(allocates=False)
def run(world: World, desk: Desk, bench: Bench, stretch: Stretch) -> None:
    course = desk.course
    manner = bench.manner
    size = len(world.sites)
    for iteration in range(stretch.first, stretch.last):
        cooled = progress(stretch, iteration)
        share = min(1.0, max(0.0, (cooled - course.begins) / (course.ends - course.begins)))
        course.temperature = course.hot * (course.cold / course.hot) ** share
        course.did = course.task
        course.improved = False
        course.took = False
        course.change = 0.0
        course.credit = min(course.credit, 0) + (
            EFFORT_PER_ITERATION if iteration else 6_000_000 // size
        )
        manner.pooled = 0
        if course.task == MOVE:
            _move(world, desk, bench)
        elif course.task == BUILD:
            _build(world, desk, bench)
        if course.proven:
            _publish(desk, desk.elite, np.bool_(False))
        elif course.task == MOVE and _filling_is_due(desk, iteration, cooled):
            course.task = FILL
            course.record = desk.elite.totals.value
            course.fill_began = iteration
            _begin_filling(world, desk, desk.elite)
        while course.task == FILL and course.credit > 0:
            _fill(world, desk, bench, iteration)
        if desk.best.totals.value >= course.ceiling:
            course.finished_at = iteration + 1
            return


@inner_kernel(inline="source")
def _filling_is_due(desk: Desk, iteration: int, cooled: float) -> bool:
    course = desk.course
    if desk.elite.totals.value > course.record + EPS:
        return bool(iteration >= course.rest_until or cooled > VALUE_RUSH)
    if not course.ties_count:
        return False
    rest_until = course.rest_until if course.shortening else course.ties_rest_until
    return (iteration >= rest_until or cooled > TRAVEL_RUSH) and outranks(
        desk.elite, desk.best, course.rounding
    )


@inner_kernel(inline="source")
def _accepts(desk: Desk, bench: Bench) -> bool:
    """Annealing's verdict on a feasible trial.

    A shortening round anneals travel, and keeps its value.
    """
    course = desk.course
    threshold = course.temperature * math.log(1 - uniform(bench.rng)) - EPS
    if worth_less(desk.elite, desk.trial, course.rounding):
        return True
    if course.shortening:
        return bool(
            -course.extra_travel > threshold
            and not worth_less(desk.trial, desk.elite, course.rounding)
        )
    return bool(course.change - course.guide * course.extra_travel > threshold)


@inner_kernel(inline="source")
def _move(world: World, desk: Desk, bench: Bench) -> None:
    course = desk.course
    manner = bench.manner
    current = desk.current
    trial = desk.trial
    manner.thorough = False
    manner.free_fleet = False
    manner.patience = PATIENCE
    manner.blink = course.blink
    course.style = ruin(world, trial, bench)
    course.order = recreate(world, trial, bench)
    for k in range(manner.pooled):
        was = current.stops[bench.pool[k]]
        now = trial.stops[bench.pool[k]]
        fate = (TAKEN_OUT if was.tour else LEFT_OUT) + (PUT_IN if now.tour else LEFT_OUT)
        desk.fates[k] = (
            MOVED
            if fate == PUT_BACK and (was.previous != now.previous or was.next != now.next)
            else fate
        )
    course.change = trial.totals.value - current.totals.value
    course.extra_travel = trial.totals.travel - current.totals.travel
    course.took = trial.totals.feasible and _accepts(desk, bench)
    course.moves += 1
    course.accepted += course.took
    source, target = (trial, current) if course.took else (current, trial)
    if trial.totals.woven:
        copy(source, target)
    else:
        for k in range(trial.totals.tours):
            i = trial.tours[trial.line[k]].head if trial.tours[trial.line[k]].changed else 0
            while i:
                following = trial.stops[i].next
                target.stops[i] = source.stops[i]
                i = following
        for k in range(manner.pooled):
            target.stops[bench.pool[k]] = source.stops[bench.pool[k]]
        copy_frame(source, target)
    if outranks(current, desk.elite, course.rounding):
        copy(current, desk.elite)


@inner_kernel(inline="source")
def _offer(world: World, desk: Desk, bench: Bench, draft: Draft, customer: int) -> bool:
    """Insert a customer at the expense of the iteration's credit, and note it for the step."""
    manner = bench.manner
    value = draft.totals.value
    manner.effort = 0
    placed = insert(world, draft, bench, customer)
    desk.course.credit -= max(1, manner.effort)
    if placed and desk.course.did != MOVE:
        bench.pool[manner.pooled] = customer
        desk.fates[manner.pooled] = PUT_IN
        manner.pooled += 1
        desk.course.change += draft.totals.value - value
        desk.course.took = True
    return placed


@inner_kernel
def _publish(desk: Desk, draft: Draft, ties: bool | np.bool_) -> None:
    """Make the draft the best plan if it is better, or with `ties` if it is worth no less."""
    course = desk.course
    better = draft.totals.value > desk.best.totals.value + EPS
    if course.ties_count:
        better = outranks(draft, desk.best, course.rounding)
    if better or (ties and draft.totals.value > desk.best.totals.value - EPS):
        course.improved |= better
        copy(draft, desk.best)
        course.versions += 1


@inner_kernel(inline="source")
def _build(world: World, desk: Desk, bench: Bench) -> None:
    course = desk.course
    manner = bench.manner
    manner.thorough = False
    manner.free_fleet = True
    manner.patience = PATIENCE
    manner.blink = 0.0
    manner.forced = course.at_a_loss
    manner.waiting = 0.0
    while course.cursor < course.queued and course.credit > 0:
        if not desk.current.stops[desk.queue[course.cursor]].tour:
            _offer(world, desk, bench, desk.current, desk.queue[course.cursor])
        course.cursor += 1
    manner.forced = False
    if not course.filled_once:
        _publish(desk, desk.current, np.bool_(False))
    if course.cursor == course.queued:
        copy(desk.current, desk.trial)
        copy(desk.current, desk.elite)
        course.task = MOVE
        course.cursor = course.queued + 1
        _calibrate(world, desk, bench)


@inner_kernel
def _calibrate(world: World, desk: Desk, bench: Bench) -> None:
    """Measure the round's temperatures and its price of travel against the plan that it starts
    from.
    """
    course = desk.course
    totals = desk.current.totals
    n = len(world.sites) - 1
    everyone = 0.0
    delivered = 0.0
    late_weight = 0.0
    for i in range(1, n + 1):
        everyone += world.sites[i].value
        delivered += world.sites[i].value if desk.current.stops[i].tour else 0.0
        late_weight += world.sites[i].late_weight / n
    value = max(delivered / totals.served if delivered else everyone / n, 1e-6)
    length = max(totals.travel, world.rules.scale) / max(1, totals.served)
    course.hot = course.heat * value
    course.cold = course.chill * value
    # Where costs count, the last gains are far smaller than a customer; where all can be served,
    # all gains are.
    cost = length * (world.rules.travel_weight or late_weight)
    if 0 < cost < value:
        course.cold = course.chill * cost
        course.hot = course.heat * min(value, 2 * cost + 4 * value * (1 - totals.served / n))
    course.guide = max(0.0, course.lead * value / length - world.rules.travel_weight)
    bench.manner.steer = max(course.guide, 0.02 * value / length)
    if course.shortening:
        course.hot = course.heat * length
        course.cold = course.chill * length


@inner_kernel
def _begin_filling(world: World, desk: Desk, draft: Draft) -> None:
    copy(draft, desk.filling)
    if draft.totals.served < len(world.sites) - 1:
        weave(world, desk.filling)
        if (
            not desk.filling.totals.feasible
        ):  # its timing did not come to rest within the passes allowed
            copy(draft, desk.filling)
    desk.course.offered = desk.course.quiet = 0


@inner_kernel(inline="source")
def _fill(world: World, desk: Desk, bench: Bench, iteration: int) -> None:
    """Offer the unserved every place, in turn, until all have been refused.

    Only then may the plan be the best.
    """
    course = desk.course
    manner = bench.manner
    draft = desk.filling
    n = len(world.sites) - 1
    manner.thorough = True
    manner.free_fleet = False
    manner.patience = max(PATIENCE, 200_000 // n)
    manner.blink = 0.0
    while course.quiet < n and course.credit > 0:
        course.offered = course.offered % n + 1
        course.quiet = course.quiet + 1
        if not draft.stops[course.offered].tour and _offer(
            world, desk, bench, draft, course.offered
        ):
            course.quiet = 0
    if course.quiet == n or not course.filled_once:
        _publish(desk, draft, course.quiet == n and not course.filled_once)
    if (
        course.quiet == n
        and not course.filled_once
        and draft.totals.value < desk.best.totals.value - EPS
    ):
        # A plan built at a loss has not caught up with the one on show, which nobody has filled
        # yet.
        manner.pooled = 0
        course.filled_once = True
        _begin_filling(world, desk, desk.best)
    elif course.quiet == n:
        course.task = MOVE if course.cursor > course.queued else BUILD
        course.filled_once = True
        course.rest_until = iteration + REST * (iteration - course.fill_began)
        course.ties_rest_until = iteration + REST_BEFORE_A_TIE * (iteration - course.fill_began)
