"""The search's two moves: reschedule some customers, or change a setup.

Each leaves the flow in agreement with its prices, but unbalanced.
"""

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.insertion import Insertion, Pricing, reinsert
from travis.solvers.production_routing.reinsertion.linked_solution import LinkedSolution
from travis.solvers.production_routing.reinsertion.removal import (
    NO_PERIOD,
    Move,
    Removal,
    remove_visits,
)
from travis.solvers.production_routing.reinsertion.shadow_prices import align_customer, align_plant

# The order of reinsertion is random for a draw below the first, farthest from the plant first for
# one below the second, and otherwise nearest first, after Christiaens and Vanden Berghe (2020).
_RANDOM_BELOW = 0.6
_FARTHEST_BELOW = 0.9

# How often each part of `Pricing` departs from the plain costs, and how far.
_SHADOW_CHANCE = 0.5
_NEW_ROUTE_CHANCE = 0.1
_TILT_CHANCE = 0.05
_LOWEST_OVERLOAD_RATE = 0.04  # in penalties; the rate is log-uniform from here to 1
_STEEPEST_TILT = 10  # in base penalties


@inner_kernel(inline="source")
def change_setup(data: ProblemData, solution: LinkedSolution, move: Move, rng: np.ndarray) -> None:
    """Add or drop a setup, or shift one to the period before or after."""
    nodes = solution.nodes
    t = data.first_production + below(rng, data.periods - data.first_production)
    beside = t - 1 + below(rng, as_int(3))
    allowed = data.first_production <= beside < data.periods
    partner = beside if allowed and nodes[beside].has_setup != nodes[t].has_setup else NO_PERIOD
    move.opened = partner if nodes[t].has_setup else t
    move.closed = t if nodes[t].has_setup else partner
    if move.opened != NO_PERIOD:
        nodes[move.opened].has_setup = True
    if move.closed != NO_PERIOD:
        nodes[move.closed].has_setup = False
    align_plant(data, solution)


@inner_kernel(inline="source")
def reschedule(
    data: ProblemData,
    solution: LinkedSolution,
    removal: Removal,
    insertion: Insertion,
    base_penalty: float,
    rng: np.ndarray,
) -> bool:
    """Remove some visits and reinsert their customers. Returns whether all found a schedule."""
    pricing = ruin(data, solution, removal, insertion, base_penalty, rng)
    customers = removal.customers[: removal.move.removed]
    for i in customers:
        if not reinsert(data, solution, insertion, pricing, i):
            return False
        pricing = without_lures(pricing)
    for i in customers:
        align_customer(data, solution, i)
    return True


@inner_kernel(inline="source")
def ruin(
    data: ProblemData,
    solution: LinkedSolution,
    removal: Removal,
    insertion: Insertion,
    base_penalty: float,
    rng: np.ndarray,
) -> Pricing:
    """Remove some visits, order their customers, and return the pricing for the first of them."""
    move = removal.move
    remove_visits(data, solution, removal, insertion.neighbours, rng)
    _order(removal.customers[: move.removed], data.travel_cost, rng)
    return _random_pricing(move, solution.objective.penalty, base_penalty, rng)


@inner_kernel(inline="source")
def without_lures(pricing: Pricing) -> Pricing:
    """Only the first customer is lured into a new route or another period. The rest may follow."""
    first, last, shadow_share, overload_rate, _, _ = pricing
    return Pricing(first, last, shadow_share, overload_rate, 1.0, 0.0)


@inner_kernel
def _order(customers: np.ndarray, travel_cost: np.ndarray, rng: np.ndarray) -> None:
    """Shuffle the few customers, or sort them by insertion."""
    draw = uniform(rng)
    farthest_first = draw < _FARTHEST_BELOW
    for end in range(1, len(customers)):
        if draw < _RANDOM_BELOW:
            other = below(rng, end + 1)
            customers[end], customers[other] = customers[other], customers[end]
            continue
        for k in range(end, 0, -1):
            farther = travel_cost[0, customers[k]] > travel_cost[0, customers[k - 1]]
            if farther != farthest_first:
                break
            customers[k - 1], customers[k] = customers[k], customers[k - 1]


@inner_kernel
def _random_pricing(move: Move, penalty: float, base_penalty: float, rng: np.ndarray) -> Pricing:
    """The square and the cube make small shares and small tilts the usual ones."""
    shadow_share = uniform(rng) if uniform(rng) < _SHADOW_CHANCE else 0.0
    overload_rate = penalty * _LOWEST_OVERLOAD_RATE ** uniform(rng)
    new_route_share = uniform(rng) ** 2 if uniform(rng) < _NEW_ROUTE_CHANCE else 1.0
    tilt = 0.0
    if uniform(rng) < _TILT_CHANCE:
        tilt = _STEEPEST_TILT * base_penalty * (2 * uniform(rng) - 1) ** 3
    return Pricing(move.first, move.last, shadow_share, overload_rate, new_route_share, tilt)
