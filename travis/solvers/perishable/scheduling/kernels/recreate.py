"""The repair operators: order the pool, and give each customer its cheapest place."""

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.perishable.scheduling.kernels.edits import drop, serve
from travis.solvers.perishable.scheduling.kernels.evaluation import (
    evaluate,
    evaluate_insertion,
    last_return,
)
from travis.solvers.perishable.scheduling.kernels.penalties import penalty
from travis.solvers.perishable.scheduling.kernels.places import find_places
from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, Solution, job_count
from travis.solvers.perishable.scheduling.kernels.summaries import summarise
from travis.solvers.perishable.scheduling.kernels.workspace import (
    MOST_PLACES,
    Place,
    Workspace,
    chance,
)

# The repair operators, by who comes first.
AT_RANDOM = 0
LARGEST = 1
FARTHEST = 2
NEAREST = 3
NARROWEST = 4  # window
EARLIEST_WINDOW = 5
LATEST_WINDOW = 6
MOST_MISSED = 7  # by the penalty of being left out
_DRAWS = (0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 7)
"""Each operator, as often as it is drawn."""

_MISSED_FIRST_RATE = 0.5
"""The share of ruins for an unserved customer after which the most missed come first anyway."""

# Where a place may pass the filters and yet fail: the first shortlist's length, and the second's.
_FIRST_PLACES = 2
_MOST_TRIES = 6


@inner_kernel(inline="always")
def sort_pool(problem: Problem, workspace: Workspace, first: int) -> int:
    """Sort the pool from `first` on by a random operator, and return that."""
    pool = workspace.pool
    keys = workspace.keys
    operator = _DRAWS[below(workspace.rng, len(_DRAWS))]
    if workspace.policy.for_unserved and chance(workspace.rng, _MISSED_FIRST_RATE):
        operator = MOST_MISSED
    for k in range(first, workspace.policy.pooled):
        other = k + below(workspace.rng, workspace.policy.pooled - k)
        customer = pool[other]
        pool[other] = pool[k]
        order = problem.orders[customer]
        key = 0.0
        if operator == LARGEST:
            key = -order.load
        elif operator in (FARTHEST, NEAREST):
            key = problem.travel[0, customer] * (1 if operator == NEAREST else -1)
        elif operator == NARROWEST:
            key = order.due - max(order.opens, order.release)
        elif operator == EARLIEST_WINDOW:
            key = order.opens
        elif operator == LATEST_WINDOW:
            key = -order.due
        elif operator == MOST_MISSED:
            key = -penalty(problem, workspace, customer)
        place = k
        while place > first and keys[place - 1] > key:
            pool[place] = pool[place - 1]
            keys[place] = keys[place - 1]
            place -= 1
        pool[place] = customer
        keys[place] = key
    return operator


@inner_kernel(inline="always")
def insert(
    problem: Problem, solution: Solution, workspace: Workspace, customer: int, halts: bool
) -> int:
    """Serve the customer at its best place that passes the full check.

    Return that place's index in the shortlist, or -1. A replay that `halts` only lists places.
    """
    traits = problem.traits
    policy = workspace.policy
    policy.salt = np.uint64(uniform(workspace.rng) * 2.0**53)
    policy.level = last_return(problem, solution) if traits.makespan else 0.0
    policy.width = _FIRST_PLACES if traits.perishes and not traits.batches else 1
    if halts:
        policy.width = MOST_PLACES
        policy.blink_rate = 0.0

    # A short list is quicker to find. The longer one that follows begins with the same places.
    tried = 0
    while True:
        find_places(problem, solution, workspace, customer)
        if halts or tried >= policy.listed:
            return -1
        if traits.perishes and not tried:
            _keep_times(problem, solution, solution.times[EARLIEST], workspace.saved)
        for k in range(tried, policy.listed):
            if _try(problem, solution, workspace, customer, workspace.shortlist[k]):
                return k
        tried = policy.listed
        if tried < policy.width or tried >= _MOST_TRIES:
            return -1
        policy.width = _MOST_TRIES


@inner_kernel(inline="always")
def _try(
    problem: Problem, solution: Solution, workspace: Workspace, customer: int, place: Place
) -> bool:
    """Serve the customer there if the full check passes. Otherwise leave the solution as it is."""
    traits = problem.traits
    old_cost = solution.totals.cost
    number = serve(problem, solution, customer, place)
    fits = evaluate_insertion(problem, solution, workspace, customer, place.tour == 0)
    if fits and traits.late_costs:
        # The lateness of other tours was only estimated, so the place may not pay after all.
        fits = evaluate(problem, solution, workspace)
        pays = solution.totals.cost - old_cost <= penalty(problem, workspace, customer)
        fits &= pays or workspace.policy.at_a_loss
    if fits:
        return True

    drop(problem, solution, customer)
    if traits.late_costs or not traits.perishes:
        evaluate(problem, solution, workspace)
    else:
        if place.tour:
            summarise(problem, solution, number)
        _keep_times(problem, solution, workspace.saved, solution.times[EARLIEST])
    return False


@inner_kernel(inline="always")
def _keep_times(
    problem: Problem, solution: Solution, source: np.ndarray, target: np.ndarray
) -> None:
    n = len(solution.stops) - 1
    for job in range(job_count(problem, solution) + 1):
        target[job] = source[job]
    for number in range(solution.totals.top + 1):
        target[n + number] = source[n + number]
