"""The search loop of one worker: construct a solution, and anneal it by moves."""

import math

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.kit.annealing import Stretch, progress
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.scheduling.kernels.acceptance import (
    calibrate,
    outranks,
    score,
)
from travis.solvers.perishable.scheduling.kernels.evaluation import add_up, evaluate
from travis.solvers.perishable.scheduling.kernels.paths import clear_cut_tours, lay_path
from travis.solvers.perishable.scheduling.kernels.penalties import adapt, penalty
from travis.solvers.perishable.scheduling.kernels.problem import INF, LEAST_GAIN, Problem
from travis.solvers.perishable.scheduling.kernels.recreate import insert, sort_pool
from travis.solvers.perishable.scheduling.kernels.rewiring import NOTHING, rewire
from travis.solvers.perishable.scheduling.kernels.ruin import ruin
from travis.solvers.perishable.scheduling.kernels.solution import copy, job_count
from travis.solvers.perishable.scheduling.kernels.state import SearchState
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace, chance

_CONSTRUCTION_EFFORT = 2_000_000
"""Divided by the sites: the customers that an iteration may insert, so that Stop is prompt."""

_WILD_MOVES = 2.0
"""Divided by the sites: the share of wild moves. A few customers need them to reach every plan."""

_WILDEST_BLINK_RATE = 0.7
_AT_A_LOSS_RATE = 0.3
_REWIRING_RATE = 0.5
_PATH_RATE = 0.1
_WILD_PATH_RATE = 0.7

_BRIDGING_RATE = 0.5
"""The share of paths that may mend a tour from which the ruin has cut a road."""


@kernel(allocates=False)
def run(problem: Problem, state: SearchState, workspace: Workspace, stretch: Stretch) -> None:
    """Do the stretch's iterations, or those until the best solution meets the target."""
    agenda = state.agenda
    log = state.log
    n = len(problem.orders) - 1
    for iteration in range(stretch.first, stretch.last):
        # The last decision takes effect only now, so that its step can show both solutions.
        winner = state.candidate if log.accepted else state.current
        loser = state.current if log.accepted else state.candidate
        copy(winner, loser, job_count(problem, winner))
        cooled = progress(stretch, iteration)
        record = state.round_best.totals
        calibrate(problem.traits, record, n, state.annealing, workspace.policy, cooled)
        log.constructed = agenda.constructing
        log.rewiring = NOTHING
        log.path = 0
        log.offered = 0
        log.improved = False
        if log.constructed:
            _pool_from_queue(problem, state, workspace)
        else:
            adapt(problem, state.current, workspace, iteration)
            _take_apart(problem, state, workspace)
        _recreate(problem, state, workspace)
        _decide(problem, state)

        best = state.best.totals
        if not best.missing and best.cost + best.forgone <= agenda.target:
            agenda.reached_after = iteration + 1
            return


@inner_kernel(inline="source")
def _pool_from_queue(problem: Problem, state: SearchState, workspace: Workspace) -> None:
    """Pool the next customers of the queue."""
    agenda = state.agenda
    policy = workspace.policy
    policy.wild = False
    policy.at_a_loss = True
    policy.blink_rate = 0.0
    policy.pooled = min(agenda.queued - agenda.cursor, _CONSTRUCTION_EFFORT // len(problem.orders))
    for k in range(policy.pooled):
        workspace.pool[k] = state.queue[agenda.cursor + k]
    agenda.cursor += policy.pooled
    agenda.constructing = agenda.cursor < agenda.queued
    state.log.allowance = INF
    evaluate(problem, state.candidate, workspace)


@inner_kernel(inline="source")
def _take_apart(problem: Problem, state: SearchState, workspace: Workspace) -> None:
    """Draw how the move is made and how much worse it may end, and ruin the candidate."""
    rng = workspace.rng
    policy = workspace.policy
    candidate = state.candidate
    log = state.log
    policy.wild = chance(rng, _WILD_MOVES / (len(problem.orders) + _WILD_MOVES))
    policy.at_a_loss = chance(rng, _AT_A_LOSS_RATE)
    policy.blink_rate = policy.usual_blink_rate
    if policy.wild:
        policy.blink_rate = _WILDEST_BLINK_RATE * uniform(rng)
    # Metropolis's rule: a loss d passes with the chance exp(−d / temperature).
    log.allowance = LEAST_GAIN - state.annealing.temperature * math.log(1 - uniform(rng))

    log.destroy_operator = ruin(problem, candidate, workspace)
    if not problem.traits.metric and policy.pooled:
        lays_path = chance(rng, _WILD_PATH_RATE if policy.wild else _PATH_RATE)
        if not (lays_path and chance(rng, _BRIDGING_RATE)):
            clear_cut_tours(problem, candidate, workspace)
        if lays_path:
            log.path = lay_path(problem, candidate, workspace)
    evaluate(problem, candidate, workspace)
    if candidate.totals.feasible and chance(rng, _REWIRING_RATE):
        log.rewiring = rewire(problem, candidate, workspace)
        if log.rewiring != NOTHING:
            evaluate(problem, candidate, workspace)
    log.repair_operator = sort_pool(problem, workspace, log.path)


@inner_kernel(inline="source")
def _recreate(problem: Problem, state: SearchState, workspace: Workspace) -> None:
    """Insert the pool, but give up once the candidate costs too much to be accepted."""
    policy = workspace.policy
    candidate = state.candidate
    log = state.log
    log.change = INF
    log.complete = False
    if not candidate.totals.feasible:
        return
    before = score(problem, state.current, workspace)
    # An insertion only adds to the score, so this is a lower bound on the move's change.
    change = score(problem, candidate, workspace) - before
    for k in range(log.path, policy.pooled):
        change -= penalty(problem, workspace, workspace.pool[k])
    may_give_up = problem.traits.metric and not (problem.traits.late_costs or policy.wild)

    for k in range(log.path, policy.pooled):
        if may_give_up and change > log.allowance:
            log.change = change
            return
        customer = as_int(workspace.pool[k])
        taken = insert(problem, candidate, workspace, customer, k + 1 >= policy.halt > 0)
        if k + 1 >= policy.halt > 0:
            return
        if taken >= 0:
            change += workspace.shortlist[taken].cost
        else:
            change += penalty(problem, workspace, customer)
        log.offered = k + 1
    if problem.traits.metric and candidate.totals.feasible:
        add_up(problem, candidate)
    elif not evaluate(problem, candidate, workspace):  # a stop may have made something earlier
        return
    log.complete = True
    log.change = score(problem, candidate, workspace) - before


@inner_kernel(inline="source")
def _decide(problem: Problem, state: SearchState) -> None:
    """Accept or reject the candidate, and keep it if it sets a record."""
    log = state.log
    agenda = state.agenda
    candidate = state.candidate
    jobs = job_count(problem, candidate)
    log.accepted = log.complete and log.change <= log.allowance
    is_record = log.complete and outranks(
        candidate.totals, state.round_best.totals, agenda.travel_breaks_ties
    )
    if is_record or (log.constructed and log.complete):
        log.accepted = True
        copy(candidate, state.round_best, jobs)
        if outranks(candidate.totals, state.best.totals, agenda.travel_breaks_ties):
            copy(candidate, state.best, jobs)
            agenda.best_version += 1
            log.improved = True
    state.annealing.moves += 1
    state.annealing.accepted += log.accepted
