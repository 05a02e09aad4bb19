"""The search loop: ruin, recreate, and accept by simulated annealing."""

import math
from typing import NamedTuple

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.kit.annealing import Stretch, progress, temperature
from travis.solvers.kit.rng import uniform
from travis.solvers.routing.network import Network
from travis.solvers.routing.strings.durations import measure_touched, recount_excess
from travis.solvers.routing.strings.recreate import recreate, sort_removed
from travis.solvers.routing.strings.ruin import ruin
from travis.solvers.routing.strings.table import (
    RouteTable,
    commit,
    restore,
    write_flat,
)
from travis.solvers.routing.strings.workspace import SearchState, Workspace

# The verdicts on an iteration.
BEST = 0
ACCEPTED = 1
REJECTED = 2
PRUNED = 3  # given up before all customers were back

NO_EXCESS = 1e-7
"""A running sum of overloads that is smaller than this is a rounding error."""
_BETTER = 1 - 1e-11  # likewise for a gain on the best cost

# A thorough iteration tries every route, so it is rarer on a large instance: one in n / 25.
_THOROUGH_EVERY = 8
_THOROUGH_SHARE = 25

_ADAPT_EVERY = 100  # iterations
_PENALTY_STEP = 1.05
_LEAST_PENALTY = 1e-2  # times the fair one
_GREATEST_PENALTY = 1e6  # likewise


class Heating(NamedTuple):
    """The temperatures of a search, which falls from hot to cold in each of its equal rounds."""

    hot: float
    cold: float
    unit: float  # the cost that a temperature of 1 stands for
    rounds: int = 1
    finished: int = 0  # the rounds before this stretch


@kernel(allocates=False)
def anneal(
    network: Network, table: RouteTable, work: Workspace, heating: Heating, stretch: Stretch
) -> None:
    """Run the stretch's iterations. `work.state` then describes the last of them."""
    state = work.state
    state.temperature = temperature_at(heating, stretch, stretch.first)
    for iteration in range(stretch.first, stretch.last):
        state.verdict = _iterate(network, table, work)
        commit(table)
        state.iteration += 1
        state.temperature = temperature_at(heating, stretch, iteration + 1)
        _adapt_penalty(state, table.totals.excess, work.tuning.feasible)


@inner_kernel
def temperature_at(heating: Heating, stretch: Stretch, iteration: int) -> float:
    in_round = progress(stretch, iteration) * heating.rounds - heating.finished
    return heating.unit * temperature(heating.hot, heating.cold, min(max(in_round, 0.0), 1.0))


@inner_kernel(inline="source")
def _iterate(network: Network, table: RouteTable, work: Workspace) -> int:
    """Ruin and recreate once, keep or undo the result, and return the verdict."""
    state = work.state
    totals = table.totals
    cost = totals.cost
    excess = totals.excess
    limit = draw_limit(table, work)
    ruin(network, table, work)
    sort_removed(network, table, work)
    complete = recreate(network, table, work, math.inf if is_thorough(table, state) else limit)

    state.change = totals.cost - cost + state.penalty * (totals.excess - excess)
    if complete and keep_best(network, table, work):
        return BEST
    if complete and totals.cost + state.penalty * totals.excess <= limit:
        return ACCEPTED
    restore(network, table)
    if network.longest < math.inf:
        measure_touched(network, table)
    totals.cost = cost  # as they were, without the rounding errors of the way there and back
    totals.excess = excess
    return REJECTED if complete else PRUNED


@inner_kernel(inline="source")
def draw_limit(table: RouteTable, work: Workspace) -> float:
    """The highest penalised cost that the iteration accepts.

    It is Metropolis's rule, with the number drawn first so that `recreate` can give up early.
    """
    state = work.state
    state.allowed = -state.temperature * math.log(1 - uniform(work.rng))
    return table.totals.cost + state.penalty * table.totals.excess + state.allowed


@inner_kernel(inline="source")
def is_thorough(table: RouteTable, state: SearchState) -> bool:
    return state.iteration % max(_THOROUGH_EVERY, len(table.removed) // _THOROUGH_SHARE) == 0


@inner_kernel(inline="always")
def _adapt_penalty(state: SearchState, excess: float, wanted: float) -> None:
    """Steer the price of overloads so that the share `wanted` of iterations ends without any.

    This follows the hybrid genetic search of Vidal and others.
    """
    state.fitting += excess < NO_EXCESS
    if state.iteration % _ADAPT_EVERY:
        return
    too_few = state.fitting < wanted * _ADAPT_EVERY
    penalty = state.penalty * (_PENALTY_STEP if too_few else 1 / _PENALTY_STEP)
    penalty = max(penalty, _LEAST_PENALTY * state.fair_penalty)
    state.penalty = min(penalty, _GREATEST_PENALTY * state.fair_penalty)
    state.fitting = 0


@kernel(allocates=False)
def keep_best(network: Network, table: RouteTable, work: Workspace) -> bool:
    """Record the routes if they fit and are the best so far, and say whether they are."""
    totals = table.totals
    to_beat = work.state.best_cost * _BETTER
    if totals.excess > NO_EXCESS or totals.cost >= to_beat:
        return False
    # The running sums drift, so they are taken afresh before anything is claimed.
    totals.cost = 0.0
    for r in range(totals.used):
        totals.cost += table.routes[r].cost
    recount_excess(network, table)
    if totals.excess > 0 or totals.cost >= to_beat:
        return False
    work.state.best_cost = totals.cost
    write_flat(table, work.best)
    return True
