"""Setting a task up for the kernels: the switches, the pins, and how a leg is found."""

import numpy as np

from travis.core.numbers import decimals
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import ProblemData, problem_data
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    DOWN,
    INF,
    NEAREST,
    NO_ROAD,
    PLANT,
    UNROUNDED,
    UP,
    LegRule,
    Pin,
    Point,
    SearchProblem,
    Switches,
)
from travis.solvers.protocol import Pins

MOST_TABULATED = 1200
"""Above this many customers, a distance is computed faster than it is fetched from memory."""

_ROUNDINGS = {
    "exact": UNROUNDED,
    "ceil": UP,
    "round": NEAREST,
    "floor": DOWN,
    "trunc1": DOWN,
    "trunc2": DOWN,
}

_EXACT_GRID = 2**22
"""With whole coordinates below this, floating point rounds every distance the right way."""

_RELATIVE_ERROR = 4e-15
"""The most by which a computed distance is off, as a share of the greatest coordinate."""

# An unmet pin costs this amount, plus this many times all that a plan can earn or cost.
_LEAST_PIN_PENALTY = 1e6
_PIN_PENALTY_FACTOR = 100


def search_problem(instance: Instance, model: str, pins: Pins) -> SearchProblem:
    leg_rule = _leg_rule(instance)
    data = problem_data(instance, model, tabulate=leg_rule.tabulated)
    np.minimum(data.travel, NO_ROAD, out=data.travel)
    points = _points(instance, int(leg_rule.grid))
    site_pins = _pins(instance, pins)
    longest_leg = _longest_leg(instance, points, leg_rule.grid) * data.time_scale
    return SearchProblem(
        data=data,
        switches=_switches(instance, model, data, site_pins),
        leg_rule=leg_rule,
        points=points,
        pins=site_pins,
        pinned=np.flatnonzero(site_pins["must_serve"]).astype(np.int64),
        pin_penalty=_pin_penalty(data, longest_leg),
    )


def meets_pins(problem: SearchProblem, value: float) -> bool:
    """Whether a solution of this value pays no penalty."""
    return bool(value > -problem.pin_penalty / 2)


def travel_from_plant(problem: SearchProblem) -> np.ndarray:
    """Each site's travel time from the plant, to within rounding."""
    if problem.leg_rule.tabulated:
        return problem.data.travel[PLANT]
    x = problem.points["x"]
    y = problem.points["y"]
    return np.hypot(x - x[PLANT], y - y[PLANT]) / problem.leg_rule.grid * problem.data.time_scale


def _switches(instance: Instance, model: str, data: ProblemData, pins: Structs[Pin]) -> Switches:
    free_production = traits(model).free_production
    multi_trip = not traits(model).single_tour
    has_matrix = bool(instance.travel_times)
    produces = bool(data.sites["production"].any())
    perishes = produces or data.lifespan < INF
    capacity_binds = data.vehicles["capacity"].min() < data.sites["load"].sum()
    has_pinned_tour = pins["in_pinned_tour"].any()
    return Switches.one(
        perishes=perishes,
        free_production=free_production,
        can_interleave=free_production and produces and (multi_trip or data.soft_windows),
        multi_trip=multi_trip,
        returns_pay=multi_trip and any((perishes, capacity_binds, has_matrix, has_pinned_tour)),
        late_costs=bool(data.sites["late_weight"][1:].any()),
        has_matrix=has_matrix,
        metric=instance.geometry.is_metric,
    )


def _leg_rule(instance: Instance) -> LegRule:
    """A table of travel times, or for a large instance on the plane a way to compute them.

    Where floating point may round a distance the wrong way, its possible error is added first, so
    that a plan can only be more feasible than the search thinks.
    """
    table = LegRule.one(tabulated=True, grid=1)
    if instance.n <= MOST_TABULATED or instance.travel_times or not instance.geometry.is_flat:
        return table
    rounding = _ROUNDINGS[instance.distance_rule]
    if rounding == UNROUNDED:
        return LegRule.one(grid=1, unit=1, rounding=rounding)

    unit = 10 ** PLACES[instance.distance_rule]
    coordinates = [number for site in instance.sites for number in (site.x, site.y)]
    grid = int(10 ** decimals(coordinates))
    size = max(max(coordinates), -min(coordinates)) * unit
    if size * grid < _EXACT_GRID:
        return LegRule.one(grid=grid, unit=unit, rounding=rounding)
    floats_tell_apart = len(set(coordinates)) == len(set(map(float, coordinates)))
    if not floats_tell_apart:
        return table
    return LegRule.one(grid=1, unit=unit, rounding=rounding, error=float(size) * _RELATIVE_ERROR)


def _points(instance: Instance, grid: int) -> Structs[Point]:
    """The positions on the grid. They are multiplied while they are still exact decimals."""
    points = Point.array(len(instance.sites))
    points["x"] = [float(site.x * grid) for site in instance.sites]
    points["y"] = [float(site.y * grid) for site in instance.sites]
    return points


def _pins(instance: Instance, pins: Pins) -> Structs[Pin]:
    in_tours = [customer for _, customers in pins.tours for customer in customers]
    by_site = Pin.array(len(instance.sites))
    by_site["in_pinned_tour"][in_tours] = True
    by_site["must_serve"][[*in_tours, *pins.customers]] = True
    return by_site


def _longest_leg(instance: Instance, points: Structs[Point], grid: float) -> float:
    """No road takes longer, in the instance's unit of time."""
    across = (np.ptp(points["x"]) + np.ptp(points["y"])) / grid + 1
    given = (float(time) for time in instance.travel_times.values())
    return max(across, max((time for time in given if time < INF), default=0))


def _pin_penalty(data: ProblemData, longest_leg: float) -> float:
    """Far more than any plan can gain or lose."""
    sites = data.sites
    driving = 2 * len(sites) * longest_leg
    day = sites["opens"].max() + sites["service"].sum() + sites["production"].sum() + driving
    cost_of_time = data.travel_weight + sites["late_weight"].sum()
    costs = data.vehicles["cost"].sum() + day * cost_of_time
    return float(_LEAST_PIN_PENALTY + _PIN_PENALTY_FACTOR * (sites["value"].sum() + costs))
