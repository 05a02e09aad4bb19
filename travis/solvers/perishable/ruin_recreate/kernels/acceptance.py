"""Which solution is better, and simulated annealing's acceptance criterion.

The better of two solutions has more value, and of equals it has less travel.
"""

import math

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, Totals
from travis.solvers.perishable.ruin_recreate.kernels.state import Annealing, SearchState
from travis.solvers.perishable.ruin_recreate.kernels.workspace import Policy

_DIGITS = 14
"""The same demands, summed in another order, agree in this many digits."""
ROUNDING = 10.0**-_DIGITS
_PLACES = 9  # those of LEAST_GAIN

_LEAST_VALUE = 1e-6
"""Keeps the temperatures positive where customers are worth nothing."""

_LEAST_DETOUR_SHARE = 0.02
"""Even without guidance, a typical leg adds this share of a customer's value to a score."""

# Where legs cost less than customers earn, the first temperature is measured against so many
# legs' costs, plus so many customers' values times the share of customers that are unserved.
_HEAT_OF_COSTS = 2
_HEAT_OF_UNSERVED = 4


@inner_kernel(inline="always")
def worth_less(one: Totals, other: Totals, rounding: float) -> bool:
    """`rounding` is the share by which two equal sums may differ."""
    return one.value < other.value - LEAST_GAIN - rounding * abs(other.value)


@inner_kernel(inline="always")
def outranks(one: Totals, other: Totals, rounding: float) -> bool:
    if worth_less(one, other, rounding):
        return False
    shorter = one.travel < other.travel * (1 - rounding) - LEAST_GAIN
    return shorter or worth_less(other, one, rounding)


def rank(solution: Solution) -> tuple[float, float]:
    """The order of `outranks` as a key for Python: the better solution has the greater rank."""
    value = round(float(solution.totals.value), _PLACES)
    return float(f"{value:.{_DIGITS}g}"), -float(solution.totals.travel)


@inner_kernel(inline="source")
def accepts(state: SearchState, rng: np.ndarray) -> bool:
    """Whether a feasible candidate replaces the current solution, by Metropolis's rule."""
    annealing = state.annealing
    log = state.log
    candidate = state.candidate.totals
    round_best = state.round_best.totals
    # A loss d passes with the chance exp(−d / temperature), which is that of −d > temperature ln U.
    threshold = annealing.temperature * math.log(1 - uniform(rng)) - LEAST_GAIN
    log.threshold = threshold
    if worth_less(round_best, candidate, state.goal.rounding):
        return True
    if annealing.shortening:
        loses_value = worth_less(candidate, round_best, state.goal.rounding)
        return -log.extra_travel > threshold and not loses_value
    return log.gain - annealing.travel_price * log.extra_travel > threshold


@inner_kernel
def calibrate(data: ProblemData, solution: Solution, annealing: Annealing, policy: Policy) -> None:
    """Measure a round's temperatures and its price of travel against its first solution."""
    totals = solution.totals
    value, late_weight = _typical_customer(data, solution)
    typical_leg = max(totals.travel, data.time_scale) / max(1, totals.served)
    leg_cost = typical_leg * (data.travel_weight or late_weight)

    if annealing.shortening:
        hot = typical_leg
        cold = typical_leg
    elif 0 < leg_cost < value:
        # Where costs count, the last gains are far smaller than a customer's value. Where all can
        # be served, all gains are.
        unserved = 1 - totals.served / (len(data.sites) - 1)
        hot = min(value, _HEAT_OF_COSTS * leg_cost + _HEAT_OF_UNSERVED * value * unserved)
        cold = leg_cost
    else:
        hot = value
        cold = value
    annealing.first_temperature = annealing.first_share * hot
    annealing.last_temperature = annealing.last_share * cold

    # A shorter route has room for more, so travel has a price even without a weight.
    annealing.travel_price = max(0.0, annealing.guidance * value / typical_leg - data.travel_weight)
    policy.detour_weight = max(annealing.travel_price, _LEAST_DETOUR_SHARE * value / typical_leg)


@inner_kernel(inline="source")
def _typical_customer(data: ProblemData, solution: Solution) -> tuple[float, float]:
    """The mean value of those served, or else of all; and the mean weight of lateness."""
    customers = len(data.sites) - 1
    total = 0.0
    delivered = 0.0
    late_weight = 0.0
    for i in range(1, customers + 1):
        site = data.sites[i]
        total += site.value
        delivered += site.value if solution.stops[i].tour else 0.0
        late_weight += site.late_weight / customers
    value = delivered / solution.totals.served if delivered else total / customers
    return max(value, _LEAST_VALUE), late_weight
