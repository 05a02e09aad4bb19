"""A price on the lines' time by when it is needed, as a Lagrange multiplier would put it.

An order that rides on an early tour must be made early, even if its own window is late. That costs
nothing by itself, but it keeps out the orders which can only be made then. So the time before the
deadlines of the unserved gets a price, and each tour pays it for its orders at its last departure.
"""

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.perishable.scheduling.kernels.problem import Problem, Traits
from travis.solvers.perishable.scheduling.kernels.solution import LATEST, Solution

MOMENTS = 32
"""The price is kept at so many moments of the day, and interpolated between them."""

_FULL_LEGS = 10
"""What a typical order pays for being needed before the deadline of every unserved one."""

_FALLING_WINDOWS = 3
"""The price falls to 0 over so many windows after a deadline, since who gives way needs room."""

_NEGLIGIBLE_LEGS = 1e-3


@inner_kernel(inline="always")
def price_at(traits: Traits, prices: np.ndarray, time: float) -> float:
    """It never rises with the time, and ends at 0."""
    place = min(max(0.0, (time - traits.day_begins) * traits.moments_per_unit), MOMENTS - 1.0)
    before = np.uint32(place)
    return prices[before] + (place - before) * (prices[before + 1] - prices[before])


@inner_kernel(inline="always")
def charge(problem: Problem, solution: Solution, prices: np.ndarray) -> float:
    """What all tours pay."""
    total = 0.0
    for number in range(1, solution.totals.top + 1 if prices[0] else 0):
        tour = solution.tours[number]
        if tour.count:
            latest = -solution.times[LATEST, len(solution.stops) - 1 + number]
            total += tour.making * price_at(problem.traits, prices, latest)
    return total


@inner_kernel(inline="always")
def adjust(problem: Problem, prices: np.ndarray, missed: int, leg_cost: float) -> None:
    """Move the prices a little towards those that would make room for this customer, or with 0
    towards nothing.
    """
    traits = problem.traits
    if not (traits.mean_making and traits.deadlines and (missed or prices[0])):
        return
    full = _FULL_LEGS * leg_cost / traits.mean_making if missed else 0.0
    deadline = problem.orders[missed].closes - problem.travel[0, missed]
    rate = 1 / len(problem.orders)
    for k in range(MOMENTS - 1):
        late = traits.day_begins + k / traits.moments_per_unit - deadline
        share = min(1.0, max(0.0, 1 - late / (_FALLING_WINDOWS * traits.mean_window)))
        prices[k] += rate * (full * share - prices[k])
    if not missed and prices[0] * traits.mean_making < _NEGLIGIBLE_LEGS * leg_cost:
        for k in range(MOMENTS):
            prices[k] = 0.0
