"""The search loop: make a move, find its best quantities, and accept by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.kit.annealing import Stretch, progress, temperature
from travis.solvers.kit.rng import uniform
from travis.solvers.production_routing.problem_data import MARGIN, RELATIVE_MARGIN, ProblemData
from travis.solvers.production_routing.reinsertion.insertion import Insertion, update_spare_supply
from travis.solvers.production_routing.reinsertion.linked_solution import (
    SINCE_BEST,
    SINCE_SAVED,
    Solutions,
    copy_changes,
    evaluate,
)
from travis.solvers.production_routing.reinsertion.min_cost_flow import (
    NO_PATH_LIMIT,
    ShortestPaths,
    balance_flow,
)
from travis.solvers.production_routing.reinsertion.moves import change_setup, reschedule
from travis.solvers.production_routing.reinsertion.removal import NO_PERIOD, Removal
from travis.solvers.production_routing.reinsertion.shadow_prices import align_all, normalise_prices

NEW_BEST, ACCEPTED, REJECTED, PRUNED = range(4)

_SETUP_CHANCE = 0.005  # that a move changes a setup
_CLEAR_GAIN = 1e-6  # a feasible solution that beats the best by this is accepted at any value

# The penalty adapts so that a share of the iterations end feasible, as in Vidal et al. (2012).
_REVIEW_EVERY = 100  # iterations
_FEASIBLE_SHARE = 0.3
_RAISE = 1.2
_RAISE_UNTIL_FEASIBLE = 2.0  # while no feasible solution has been seen
_LOWER = 1 / 1.1
_LEAST_PENALTY = 0.1  # in base penalties
_MOST_PENALTY = 1e5


class Cooling(NamedTuple):
    """A fall of the temperature, over a part of the run."""

    hot: float  # the first temperature, in mean travel costs of a visit
    cold: float  # the last
    begin: float  # the run's progress when the fall begins
    end: float  # and when it ends


class Calibration(Struct):
    """What fits the temperature and the penalty to the instance."""

    visit_cost: float  # the mean travel cost of a visit in the first solution
    base_penalty: float  # roughly what it costs to carry and hold a unit
    feasible: int  # the iterations since the last review that ended feasible


class SearchState(NamedTuple):
    """All that one search changes."""

    solutions: Solutions
    calibration: Calibration
    removal: Removal
    insertion: Insertion
    paths: ShortestPaths
    rng: np.ndarray


@kernel(allocates=False)
def anneal(data: ProblemData, state: SearchState, cooling: Cooling, stretch: Stretch) -> None:
    """Do the stretch's iterations. `state.removal.move` then describes the last of them."""
    current, saved, _ = state.solutions
    calibration = state.calibration
    move = state.removal.move
    for iteration in range(stretch.first, stretch.last):
        threshold = begin_iteration(data, state, cooling, stretch, iteration)
        move.outcome = _try_move(data, state, threshold)
        if move.outcome == ACCEPTED:
            if accept(data, state.solutions):
                move.outcome = NEW_BEST
            if move.opened != NO_PERIOD or move.closed != NO_PERIOD:
                update_spare_supply(data, current.nodes, state.insertion.spare_supply)
        else:
            copy_changes(saved, current, current.changed, as_int(SINCE_SAVED))
        if current.objective.excess == 0:
            calibration.feasible += 1


@inner_kernel(inline="source")
def begin_iteration(
    data: ProblemData, state: SearchState, cooling: Cooling, stretch: Stretch, iteration: int
) -> float:
    """Return the highest value that the iteration accepts.

    Drawing the threshold of Metropolis's rule first lets a lower bound reject the move early.
    """
    move = state.removal.move
    move.number += 1
    move.removed = 0
    move.opened = NO_PERIOD
    move.closed = NO_PERIOD
    if move.number % _REVIEW_EVERY == 0:
        _review_penalty(data, state)
    move.heat = state.calibration.visit_cost * _temperature(cooling, progress(stretch, iteration))
    move.allowed = -move.heat * math.log(1 - uniform(state.rng))
    return state.solutions.current.objective.value + move.allowed


@inner_kernel
def _temperature(cooling: Cooling, run_progress: float) -> float:
    cooled = (run_progress - cooling.begin) / (cooling.end - cooling.begin)
    return temperature(cooling.hot, cooling.cold, min(1.0, max(0.0, cooled)))


@inner_kernel(inline="source")
def _try_move(data: ProblemData, state: SearchState, threshold: float) -> int:
    """Make a random move and judge it: ACCEPTED, REJECTED, or PRUNED by a lower bound."""
    current = state.solutions.current
    move = state.removal.move
    before = current.objective.value
    if changes_setup(data, state.rng):
        change_setup(data, current, move, state.rng)
    elif not reschedule(
        data, current, state.removal, state.insertion, state.calibration.base_penalty, state.rng
    ):
        move.change = np.inf
        return PRUNED
    return judge(data, state, before, threshold)


@inner_kernel(inline="source")
def changes_setup(data: ProblemData, rng: np.ndarray) -> bool:
    """Draw the kind of move."""
    return uniform(rng) < _SETUP_CHANCE and data.first_production < data.periods


@inner_kernel(inline="source")
def judge(data: ProblemData, state: SearchState, before: float, threshold: float) -> int:
    """Find the best quantities after a move, unless a bound rules it out, and give its outcome."""
    current, _, best = state.solutions
    objective = current.objective
    move = state.removal.move
    bound = evaluate(data, current)
    move.change = bound - before
    if bound > threshold:
        return PRUNED
    if not balance_flow(data, current, state.paths, threshold - bound, as_int(NO_PATH_LIMIT)):
        return PRUNED
    evaluate(data, current)
    move.change = objective.value - before
    beats_best = objective.excess == 0 and objective.cost < best.objective.cost - _CLEAR_GAIN
    return ACCEPTED if objective.value <= threshold or beats_best else REJECTED


@inner_kernel(inline="source")
def _review_penalty(data: ProblemData, state: SearchState) -> None:
    """Raise or lower the penalty, and find the best quantities under the new one."""
    current, _, best = state.solutions
    calibration = state.calibration
    if calibration.feasible == 0 and best.objective.cost == np.inf:
        factor = _RAISE_UNTIL_FEASIBLE
    elif calibration.feasible < _FEASIBLE_SHARE * _REVIEW_EVERY:
        factor = _RAISE
    else:
        factor = _LOWER
    least = _LEAST_PENALTY * calibration.base_penalty
    most = _MOST_PENALTY * calibration.base_penalty
    current.objective.penalty = min(max(current.objective.penalty * factor, least), most)
    calibration.feasible = 0
    align_all(data, current)
    balance_flow(data, current, state.paths, np.inf, as_int(NO_PATH_LIMIT))
    accept(data, state.solutions)


@kernel(allocates=False)
def accept(data: ProblemData, solutions: Solutions) -> bool:
    """Make the balanced current solution the one to return to. Says whether it is a new best."""
    current, saved, best = solutions
    normalise_prices(data, current)
    evaluate(data, current)
    copy_changes(current, saved, current.changed, as_int(SINCE_SAVED))
    to_beat = best.objective.cost * (1 - RELATIVE_MARGIN) - MARGIN
    if current.objective.excess > 0 or current.objective.cost >= to_beat:
        return False
    copy_changes(current, best, current.changed, as_int(SINCE_BEST))
    return True
