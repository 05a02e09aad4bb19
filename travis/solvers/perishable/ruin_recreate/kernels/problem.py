"""The problem as the search reads it: the shared `ProblemData`, and what is this search's own."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.problem_data import ProblemData

PLANT = as_int(0)
INF = math.inf

NO_ROAD = 1e18
"""The travel time of a missing road. It is finite, so that differences of legs are numbers."""

LEAST_GAIN = 1e-9
"""The least difference that ranks one solution above another. Feasibility forgives `EPS`."""

# How a computed distance is rounded.
UNROUNDED = 0
UP = 1
NEAREST = 2
DOWN = 3


class Switches(Struct):
    """What the model allows and the instance uses. A check whose rule is absent is skipped."""

    perishes: bool  # the line or the lifespan can bind
    free_production: bool  # orders need not be made in the order of delivery
    can_interleave: bool  # the orders of several tours may alternate on the line
    multi_trip: bool  # a vehicle may drive several tours
    returns_pay: bool  # a further return to the plant can be of use
    late_costs: bool  # somebody's lateness has a price
    has_matrix: bool  # some travel times are given
    metric: bool  # the triangle inequality is sure to hold


class LegRule(Struct):
    """How `leg` finds a travel time."""

    tabulated: bool  # it reads `ProblemData.travel`, and needs nothing below
    grid: float  # the factor from the instance's positions to `SearchProblem.points`
    unit: float  # 10 to the power of the decimal places that a distance keeps
    error: float  # added before rounding, so that no distance comes out too short
    rounding: int  # UNROUNDED, UP, NEAREST or DOWN


class Point(Struct):
    """A site's position, times `LegRule.grid`."""

    x: float
    y: float


class Pin(Struct):
    """What the pins ask of one site."""

    must_serve: bool  # it is pinned, alone or with its tour
    in_pinned_tour: bool  # no move may touch it


class SearchProblem(NamedTuple):
    """What every kernel reads and none changes."""

    data: ProblemData  # its `travel` has `NO_ROAD` in place of infinity
    switches: Switches
    leg_rule: LegRule
    points: Structs[Point]  # by site
    pins: Structs[Pin]  # by site
    pinned: np.ndarray  # the customers who must be served
    pin_penalty: float  # the cost of leaving one of them out


@inner_kernel(inline="always")
def leg(problem: SearchProblem, i: int, j: int) -> float:
    """The travel time from site i to site j."""
    rule = problem.leg_rule
    if rule.tabulated:
        return problem.data.travel[i, j]
    here = problem.points[i]
    there = problem.points[j]
    across = (here.x - there.x) * rule.unit
    up = (here.y - there.y) * rule.unit
    length = math.sqrt(across * across + up * up) / rule.grid
    length += rule.error if length else 0.0
    if rule.rounding == UP:
        length = np.ceil(length)
    elif rule.rounding != UNROUNDED:
        length = np.floor(length + (0.5 if rule.rounding == NEAREST else 0.0))
    return length * problem.data.time_scale / rule.unit
