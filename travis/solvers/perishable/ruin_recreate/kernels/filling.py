"""The iterations that only insert: constructing a first solution, and filling a record.

A record is *filled* before it becomes the best solution: every unserved customer is offered every
position, until all have been refused. So no plain insertion improves a result, however early the
run is stopped. Both tasks stop when the iteration's credit is spent, and go on in the next.
"""

from travis.solvers.jit.compiler import as_bool, inner_kernel
from travis.solvers.perishable.ruin_recreate.kernels.acceptance import calibrate, outranks
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import interleave
from travis.solvers.perishable.ruin_recreate.kernels.insertion import insert
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, copy
from travis.solvers.perishable.ruin_recreate.kernels.state import (
    CONSTRUCT,
    FILL,
    MOVE,
    PUT_IN,
    Filling,
    Goal,
    Log,
    SearchState,
)
from travis.solvers.perishable.ruin_recreate.kernels.workspace import PATIENCE, Workspace

_FAILED_CHECKS_PER_SWEEP = 200_000
"""Shared among the customers, so that filling a large solution comes to an end."""

_REST = 6
"""After a filling, moves get this many times its iterations before the next one."""
_REST_BEFORE_A_TIE = 50
"""The same, while value is still sought and the next solution to fill is only shorter."""

# From this progress on, a solution with more value, or with less travel, is filled without a rest.
_VALUE_RUSH = 0.99
_TRAVEL_RUSH = 0.998


@inner_kernel(inline="source")
def construct(problem: SearchProblem, state: SearchState, workspace: Workspace) -> None:
    """Insert the queue's customers into the current solution. After the last, moves begin."""
    agenda = state.agenda
    current = state.current
    policy = workspace.policy
    policy.thorough = False
    policy.free_fleet = True
    policy.patience = PATIENCE
    policy.blink_rate = 0.0
    policy.waiting_weight = 0.0
    policy.forced = agenda.at_a_loss
    while agenda.cursor < agenda.queued and agenda.credit > 0:
        _offer(problem, state, workspace, current, state.queue[agenda.cursor])
        agenda.cursor += 1
    policy.forced = False
    if not state.filling.done_once:
        update_best(current, state.best, state.goal, state.log, as_bool(False))
    if agenda.cursor == agenda.queued:
        copy(current, state.candidate)
        copy(current, state.round_best)
        calibrate(problem.data, current, state.annealing, policy)
        agenda.constructed = True
        agenda.task = MOVE


@inner_kernel(inline="source")
def filling_is_due(state: SearchState, iteration: int, progress: float) -> bool:
    """Whether the round's best solution is a record, and the last filling is long enough ago."""
    filling = state.filling
    if state.round_best.totals.value > filling.record + LEAST_GAIN:
        return iteration >= filling.rest_until or progress > _VALUE_RUSH
    if not state.goal.travel_breaks_ties:
        return False
    rest_until = filling.rest_until if state.annealing.shortening else filling.ties_rest_until
    if iteration < rest_until and progress <= _TRAVEL_RUSH:
        return False
    return outranks(state.round_best.totals, state.best.totals, state.goal.rounding)


@inner_kernel(inline="source")
def begin_filling(problem: SearchProblem, state: SearchState, iteration: int) -> None:
    """Turn to filling the round's best solution."""
    state.agenda.task = FILL
    state.filling.record = state.round_best.totals.value
    state.filling.began = iteration
    _take_copy(problem, state.round_best, state.filled, state.filling)


@inner_kernel(inline="source")
def _take_copy(
    problem: SearchProblem, source: Solution, filled: Solution, filling: Filling
) -> None:
    """Begin on a copy of the source, interleaved if that can be timed and somebody is left."""
    copy(source, filled)
    if source.totals.served < len(source.stops) - 1:
        interleave(problem, filled)
        if not filled.totals.feasible:
            copy(source, filled)
    filling.customer = 0
    filling.refusals = 0


@inner_kernel(inline="source")
def fill(problem: SearchProblem, state: SearchState, workspace: Workspace, iteration: int) -> None:
    """Give the customers their turns, round and round, until a whole round inserts nobody."""
    filling = state.filling
    customers = len(problem.data.sites) - 1
    policy = workspace.policy
    policy.thorough = True
    policy.free_fleet = False
    policy.patience = max(PATIENCE, _FAILED_CHECKS_PER_SWEEP // customers)
    policy.blink_rate = 0.0
    while filling.refusals < customers and state.agenda.credit > 0:
        filling.customer = filling.customer % customers + 1
        filling.refusals += 1
        if _offer(problem, state, workspace, state.filled, filling.customer):
            filling.refusals = 0

    complete = filling.refusals == customers
    is_first = not filling.done_once
    if complete or is_first:
        update_best(state.filled, state.best, state.goal, state.log, complete and is_first)
    if complete:
        _end_filling(problem, state, workspace, iteration)


@inner_kernel(inline="source")
def _end_filling(
    problem: SearchProblem, state: SearchState, workspace: Workspace, iteration: int
) -> None:
    filling = state.filling
    if not filling.done_once and state.filled.totals.value < state.best.totals.value - LEAST_GAIN:
        # A solution that was constructed at a loss has not caught up with the one on show, which
        # nobody has filled yet.
        workspace.counts.pooled = 0
        _take_copy(problem, state.best, state.filled, filling)
    else:
        state.agenda.task = MOVE if state.agenda.constructed else CONSTRUCT
        spent = iteration - filling.began
        filling.rest_until = iteration + _REST * spent
        filling.ties_rest_until = iteration + _REST_BEFORE_A_TIE * spent
    filling.done_once = True


@inner_kernel(inline="source")
def _offer(
    problem: SearchProblem,
    state: SearchState,
    workspace: Workspace,
    solution: Solution,
    customer: int,
) -> bool:
    """Insert an unserved customer at the expense of the iteration's credit, and log it."""
    if solution.stops[customer].tour:
        return False
    counts = workspace.counts
    old_value = solution.totals.value
    counts.effort = 0
    inserted = insert(problem, solution, workspace, customer)
    state.agenda.credit -= max(1, counts.effort)
    if inserted and state.log.task != MOVE:
        workspace.pool[counts.pooled] = customer
        state.fates[counts.pooled] = PUT_IN
        counts.pooled += 1
        state.log.gain += solution.totals.value - old_value
        state.log.accepted = True
    return inserted


@inner_kernel(inline="source")
def update_best(solution: Solution, best: Solution, goal: Goal, log: Log, on_tie: bool) -> None:
    """Make the solution the best if it is better, or with `on_tie` if it is worth no less."""
    if goal.travel_breaks_ties:
        better = outranks(solution.totals, best.totals, goal.rounding)
    else:
        better = solution.totals.value > best.totals.value + LEAST_GAIN
    if better or (on_tie and solution.totals.value > best.totals.value - LEAST_GAIN):
        copy(solution, best)
        log.improved |= better
        goal.best_version += 1
