"""The instance as the search reads it."""

import numpy as np

from travis.core.numbers import decimals
from travis.problems.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import FREE_PRODUCTION, SINGLE_TOUR
from travis.solvers.perishable.data import data_of
from travis.solvers.perishable.ruin_recreate.records import INF, NO_ROAD, RULES, SITE, VEHICLE, World, record, records
from travis.solvers.perishable.ruin_recreate.tours import ROUNDINGS
from travis.solvers.protocol import Pins

MOST_TABULATED = 1200
"""Above this many customers, a distance is computed faster than it is fetched from memory."""


def world_of(instance: Instance, model: str, pins: Pins) -> World:
    grid = _grid(instance) if instance.n > MOST_TABULATED and not instance.travel_times else 0
    data = data_of(instance, model, tabulate=not grid)
    sites = records(instance.n + 1, SITE)
    for name in ("value", "load", "production", "opens", "service", "late_weight"):
        sites[name] = getattr(data, name)
    sites.due, sites.closes = data.closes, INF if data.soft_windows else data.closes
    sites.x, sites.y = np.array([(site.x * (grid or 1), site.y * (grid or 1)) for site in instance.sites], float).T
    frozen = [customer for _, customers in pins.tours for customer in customers]
    sites.frozen[frozen] = sites.pinned[[*frozen, *pins.customers]] = True
    vehicles = records(len(data.capacity), VEHICLE)
    vehicles.capacity, vehicles.cost = data.capacity, data.fleet_cost

    produces, free = bool(data.production.any()), model in FREE_PRODUCTION
    perishes, trips = produces or data.lifespan < INF, model not in SINGLE_TOUR
    rules = record(
        RULES,
        lifespan=data.lifespan,
        opens=data.opens[0],
        closes=data.closes[0],
        travel_weight=data.travel_weight,
        pin_price=1e9 + 1e4 * (data.value.sum() + data.fleet_cost.sum()),
        grid=grid,
        unit=_unit(instance),
        scale=data.time_scale,
        rounding=ROUNDINGS.get(instance.distance_rule, 0),
        soft=data.soft_windows,
        late_costs=data.late_weight[1:].any(),
        perishes=perishes,
        free_order=free,
        weavable=free and produces and (trips or data.soft_windows),
        trips=trips,
        trips_pay=trips and bool(perishes or data.capacity.min() < data.load.sum() or instance.travel_times or frozen),
        tabulated=not grid,
        has_matrix=bool(instance.travel_times),
        metric=not instance.travel_times and instance.distance_rule in ("ceil", "exact"),
    )
    travel = np.minimum(data.travel, NO_ROAD, out=data.travel)
    return World(sites, vehicles, travel, np.flatnonzero(sites.pinned).astype(np.int64), rules)


def _unit(instance: Instance) -> int:
    return 1 if instance.distance_rule == "exact" else int(10 ** PLACES[instance.distance_rule])


def _grid(instance: Instance) -> int:
    """The factor that makes positions whole, or 0 if floating point could then round a distance the wrong way."""
    if instance.distance_rule == "exact":
        return 1
    xs, ys = [site.x for site in instance.sites], [site.y for site in instance.sites]
    grid = int(10 ** decimals(xs + ys))
    span = max(max(xs) - min(xs), max(ys) - min(ys))
    return grid if span * grid * _unit(instance) < 2**23 and max(map(abs, xs + ys)) * grid < 2**52 else 0


def from_plant(world: World) -> np.ndarray:
    """Each site's travel time from the plant, to within rounding."""
    if world.rules.tabulated:
        return world.travel[0]
    sites, rules = world.sites, world.rules
    return np.hypot(sites.x - sites.x[0], sites.y - sites.y[0]) / rules.grid * rules.scale
