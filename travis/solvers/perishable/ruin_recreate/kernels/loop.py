"""The search loop of one worker: construct a solution, anneal it by moves, and fill its records."""

from travis.solvers.jit.compiler import as_bool, inner_kernel, kernel
from travis.solvers.kit.annealing import Stretch, progress, temperature
from travis.solvers.perishable.ruin_recreate.kernels.acceptance import accepts, outranks
from travis.solvers.perishable.ruin_recreate.kernels.filling import (
    begin_filling,
    construct,
    fill,
    filling_is_due,
    update_best,
)
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.recreate import recreate
from travis.solvers.perishable.ruin_recreate.kernels.ruin import ruin
from travis.solvers.perishable.ruin_recreate.kernels.solution import (
    Solution,
    copy,
    copy_all_but_stops,
)
from travis.solvers.perishable.ruin_recreate.kernels.state import (
    CONSTRUCT,
    FILL,
    LEFT_OUT,
    MOVE,
    MOVED,
    PUT_BACK,
    PUT_IN,
    TAKEN_OUT,
    SearchState,
)
from travis.solvers.perishable.ruin_recreate.kernels.workspace import PATIENCE, Workspace

_EFFORT_PER_ITERATION = 60
"""Constructing and filling take about as long as a move at a time, so that Stop is prompt."""

_FIRST_EFFORT = 6_000_000
"""Divided by the sites, for iteration 0: it constructs and fills all but the largest solutions."""


@kernel(allocates=False)
def run(problem: SearchProblem, state: SearchState, workspace: Workspace, stretch: Stretch) -> None:
    """Do the stretch's iterations, or those until the best solution meets the bound."""
    agenda = state.agenda
    goal = state.goal
    for iteration in range(stretch.first, stretch.last):
        cooled = progress(stretch, iteration)
        _begin_iteration(state, workspace, iteration, cooled)
        if agenda.task == MOVE:
            _move(problem, state, workspace)
            if workspace.counts.halt:
                return
        elif agenda.task == CONSTRUCT:
            construct(problem, state, workspace)

        if goal.proven:
            update_best(state.round_best, state.best, goal, state.log, as_bool(False))
        elif agenda.task == MOVE and filling_is_due(state, iteration, cooled):
            begin_filling(problem, state, iteration)
        while agenda.task == FILL and agenda.credit > 0:
            fill(problem, state, workspace, iteration)

        if state.best.totals.value >= goal.target:
            goal.reached_after = iteration + 1
            return


@inner_kernel(inline="source")
def _begin_iteration(
    state: SearchState, workspace: Workspace, iteration: int, cooled: float
) -> None:
    """Set the temperature, grant the iteration its credit, and clear the log."""
    annealing = state.annealing
    share = (cooled - annealing.begins) / (annealing.ends - annealing.begins)
    annealing.temperature = temperature(
        annealing.first_temperature, annealing.last_temperature, min(1.0, max(0.0, share))
    )

    # Credit is not saved up, but a debt is carried over.
    effort = _EFFORT_PER_ITERATION if iteration else _FIRST_EFFORT // len(state.current.stops)
    state.agenda.credit = min(state.agenda.credit, 0) + effort

    log = state.log
    log.task = state.agenda.task
    log.gain = 0.0
    log.accepted = False
    log.improved = False
    workspace.counts.pooled = 0


@inner_kernel(inline="source")
def _move(problem: SearchProblem, state: SearchState, workspace: Workspace) -> None:
    """Ruin the candidate, recreate it, and accept or reject it."""
    current = state.current
    candidate = state.candidate
    log = state.log
    policy = workspace.policy
    policy.thorough = False
    policy.free_fleet = False
    policy.patience = PATIENCE
    policy.blink_rate = workspace.parameters.blink_rate

    log.destroy_operator = ruin(problem, candidate, workspace)
    log.repair_operator = recreate(problem, candidate, workspace)
    if workspace.counts.halt:
        return
    log.gain = candidate.totals.value - current.totals.value
    log.extra_travel = candidate.totals.travel - current.totals.travel
    log.accepted = candidate.totals.feasible and accepts(state, workspace.rng)
    _log_fates(state, workspace)
    state.annealing.moves += 1
    state.annealing.accepted += log.accepted

    source = candidate if log.accepted else current
    target = current if log.accepted else candidate
    _copy_changes(source, target, candidate, workspace)
    if outranks(current.totals, state.round_best.totals, state.goal.rounding):
        copy(current, state.round_best)


@inner_kernel(inline="source")
def _log_fates(state: SearchState, workspace: Workspace) -> None:
    """Note what the move did to each customer of the pool."""
    for k in range(workspace.counts.pooled):
        old = state.current.stops[workspace.pool[k]]
        new = state.candidate.stops[workspace.pool[k]]
        if not old.tour:
            state.fates[k] = PUT_IN if new.tour else LEFT_OUT
        elif not new.tour:
            state.fates[k] = TAKEN_OUT
        elif old.previous == new.previous and old.next == new.next:
            state.fates[k] = PUT_BACK
        else:
            state.fates[k] = MOVED


@inner_kernel(inline="source")
def _copy_changes(
    source: Solution, target: Solution, candidate: Solution, workspace: Workspace
) -> None:
    """Make the current solution and the candidate equal again. One is `source`, one `target`.

    Only the pool and the stops of the candidate's changed tours can differ, unless production is
    interleaved: then any order's times can.
    """
    if candidate.totals.interleaved:
        copy(source, target)
        return
    for k in range(candidate.totals.tour_count):
        tour = candidate.tours[candidate.tour_order[k]]
        i = tour.first if tour.changed else 0
        while i:
            following = candidate.stops[i].next  # read before the copy overwrites it
            target.stops[i] = source.stops[i]
            i = following
    for k in range(workspace.counts.pooled):
        target.stops[workspace.pool[k]] = source.stops[workspace.pool[k]]
    copy_all_but_stops(source, target)
