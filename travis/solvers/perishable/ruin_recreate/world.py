"""The instance as the search reads it."""

import numpy as np

from travis.core.numbers import decimals
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.solvers.perishable.data import Data, data_of
from travis.solvers.perishable.ruin_recreate.records import (
    INF,
    NO_ROAD,
    RULES,
    SITE,
    VEHICLE,
    World,
    record,
    records,
)
from travis.solvers.perishable.ruin_recreate.tours import ROUNDINGS
from travis.solvers.protocol import Pins

MOST_TABULATED = 1200
"""Above this many customers, a distance is computed faster than it is fetched from memory."""


def world_of(instance: Instance, model: str, pins: Pins) -> World:
    grid, doubt = _grid(instance)
    data = data_of(instance, model, tabulate=not grid)
    sites = records(instance.n + 1, SITE)
    for name in ("value", "load", "production", "opens", "service", "late_weight"):
        sites[name] = getattr(data, name)
    sites.due = data.closes
    sites.closes = INF if data.soft_windows else data.closes
    sites.x, sites.y = np.array(
        [(site.x * (grid or 1), site.y * (grid or 1)) for site in instance.sites], float
    ).T
    frozen = [customer for _, customers in pins.tours for customer in customers]
    sites.frozen[frozen] = sites.pinned[[*frozen, *pins.customers]] = True
    vehicles = records(len(data.capacity), VEHICLE)
    vehicles.capacity = data.capacity
    vehicles.cost = data.fleet_cost

    given = (float(time) for time in instance.travel_times.values())
    across = (np.ptp(sites.x) + np.ptp(sites.y)) / (grid or 1) + 1
    longest_leg = max(across, max((time for time in given if time < INF), default=0))
    produces = bool(data.production.any())
    free = traits(model).free_production
    perishes = produces or data.lifespan < INF
    trips = not traits(model).single_tour
    rules = record(
        RULES,
        lifespan=data.lifespan,
        opens=data.opens[0],
        closes=data.closes[0],
        travel_weight=data.travel_weight,
        pin_price=_pin_price(data, longest_leg * data.time_scale),
        grid=grid,
        doubt=doubt,
        unit=_unit(instance),
        scale=data.time_scale,
        rounding=ROUNDINGS.get(instance.distance_rule, 0),
        soft=data.soft_windows,
        late_costs=data.late_weight[1:].any(),
        perishes=perishes,
        free_order=free,
        weavable=free and produces and (trips or data.soft_windows),
        trips=trips,
        trips_pay=trips
        and bool(
            perishes or data.capacity.min() < data.load.sum() or instance.travel_times or frozen
        ),
        tabulated=not grid,
        has_matrix=bool(instance.travel_times),
        metric=not instance.travel_times and instance.distance_rule in ("ceil", "exact"),
    )
    travel = np.minimum(data.travel, NO_ROAD, out=data.travel)
    return World(sites, vehicles, travel, np.flatnonzero(sites.pinned).astype(np.int64), rules)


def _unit(instance: Instance) -> int:
    return 1 if instance.distance_rule == "exact" else int(10 ** PLACES[instance.distance_rule])


def _grid(instance: Instance) -> tuple[int, float]:
    """The factor on positions from which distances are computed, or 0 if they need the table; and
    what to add to each.

    On a small grid of whole numbers, floating point rounds every distance the right way. Elsewhere
    a distance is lengthened by its possible error first, so that a plan can only be more feasible
    than the search thinks.
    """
    if instance.n <= MOST_TABULATED or instance.travel_times:
        return 0, 0.0
    if instance.distance_rule == "exact":
        return 1, 0.0
    numbers = [number for site in instance.sites for number in (site.x, site.y)]
    grid = int(10 ** decimals(numbers))
    size = max(max(numbers), -min(numbers)) * _unit(instance)
    if size * grid < 2**22:
        return grid, 0.0
    told_apart = len(set(numbers)) == len(set(map(float, numbers)))
    return int(told_apart), float(size) * 4e-15


def _pin_price(data: Data, longest_leg: float) -> float:
    """Far more than any plan can gain or lose."""
    day = (
        data.opens.max()
        + data.service.sum()
        + data.production.sum()
        + 2 * len(data.value) * longest_leg
    )
    costs = data.fleet_cost.sum() + day * (data.travel_weight + data.late_weight.sum())
    return float(1e6 + 100 * (data.value.sum() + costs))


def from_plant(world: World) -> np.ndarray:
    """Each site's travel time from the plant, to within rounding."""
    if world.rules.tabulated:
        return world.travel[0]
    sites = world.sites
    rules = world.rules
    return np.hypot(sites.x - sites.x[0], sites.y - sites.y[0]) / rules.grid * rules.scale
