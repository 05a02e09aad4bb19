"""A perishable instance as every kernel reads it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from travis.core.numbers import INF, Number, decimals
from travis.problems.attributes import Attribute, Unit, attributes_of, later_attributes
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.perishable.site import Site
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.kit.distances import distance_matrix
from travis.solvers.perishable.model.precision import EXACT_BELOW, time_origin, whole_loads

EPS = 1e-7
"""What a comparison forgives, for unrounded distances and weights. The checker forgives more."""

_TIMES = (Unit.MOMENT, Unit.DURATION)


class SiteData(Struct):
    """A customer, or the plant. A later attribute of `Site` gets a field of its name by itself."""

    value: float  # what serving it earns
    load: float  # its demand, in the unit of the capacities
    production: float  # the time that the line needs for its order
    opens: float
    closes: float  # the hard end of its window; infinite for a customer under soft windows
    due: float  # the end of its window, from which on lateness counts
    service: float
    late_weight: float  # the cost of a unit of lateness
    x: float
    y: float


class VehicleData(Struct):
    capacity: float
    cost: float  # paid once if it is used


class ProblemData(NamedTuple):
    """Sites count from the plant at 0.

    Times are multiplied by `time_scale`, and loads by a power of ten of their own, so that they
    are whole numbers, and sums and comparisons are exact. Time stamps with more digits than a
    float holds are counted from a later origin. What is absent is infinite: the lifespan, a
    capacity, the plant's `closes`, and the travel time where there is no road.

    Values and weights are in the user's units. A plan is worth
    Σ value − travel_weight × Σ travel − Σ vehicle cost − Σ late_weight × lateness.
    """

    sites: Structs[SiteData]
    vehicles: Structs[VehicleData]  # those that the model may use
    travel: np.ndarray  # (n + 1, n + 1), without service times
    lifespan: float
    travel_weight: float
    time_scale: float
    soft_windows: bool
    whole_times: bool  # false with unrounded distances, or with too many digits
    starts_at_zero: bool  # production may not start later


class TimeFrame(NamedTuple):
    """A kernel's time for the moment t is (t − origin) × scale."""

    origin: int
    scale: int
    whole: bool  # every such time is a whole number


def problem_data(instance: Instance, model: str, tabulate: bool = True) -> ProblemData:
    """Without `tabulate`, `travel` is empty: for a solver that computes distances as it goes."""
    origin, scale, whole_times = time_frame(instance, model)
    fleet = instance.capacities if traits(model).whole_fleet else instance.capacities[:1]
    demands = [0, *(site.demand for site in instance.sites[1:])]
    loads, capacities = whole_loads(demands, (INF,) if traits(model).single_tour else fleet)
    sites = _sites(instance, origin, scale)
    sites["load"] = loads
    vehicles = VehicleData.array(len(fleet))
    vehicles["capacity"] = capacities
    if instance.weights.fleet:
        vehicles["cost"] = _floats(instance.weights.fleet * capacity for capacity in fleet)

    return ProblemData(
        sites=sites,
        vehicles=vehicles,
        travel=distance_matrix(instance.geometry, scale) if tabulate else np.empty((0, 0)),
        lifespan=float(instance.lifespan * scale),
        travel_weight=float(instance.weights.travel) / scale,
        time_scale=float(scale),
        soft_windows=instance.weights.tardiness is not None,
        whole_times=whole_times,
        starts_at_zero=traits(model).starts_at_zero,
    )


def time_frame(instance: Instance, model: str) -> TimeFrame:
    unrounded = instance.distance_rule == "exact"
    times = all_times(instance)
    horizon = max(time for time in times if time != INF) + sum(instance.production_times)
    places = max(decimals(times), 0 if unrounded else PLACES[instance.distance_rule])
    fits_a_float = horizon * 10**places < EXACT_BELOW
    return TimeFrame(
        origin=time_origin(instance, model, PLACES["exact"] if unrounded else places),
        scale=10**places if fits_a_float else 1,
        whole=fits_a_float and not unrounded,
    )


def all_times(instance: Instance) -> list[Number]:
    """Every number of the instance that is a time."""
    times = list(instance.travel_times.values())
    records = (
        (Site, instance.sites),
        (Instance, (instance,)),
        (Product, instance.products),
        (Line, instance.lines),
        (Vehicle, instance.vehicles),
    )
    for kind, holders in records:
        for attribute in attributes_of(kind).values():
            if attribute.unit in _TIMES:
                times += attribute.column(holders)
    return [time for time in times if time is not None] if None in times else times


def _sites(instance: Instance, origin: int, scale: int) -> Structs[SiteData]:
    """All but the loads."""
    declared = attributes_of(Site)
    later = [each for each in later_attributes(Site) if each.rule and each.kind is not str]
    sites = SiteData.array(len(instance.sites), more=[each.name for each in later])
    for attribute in (*(declared[name] for name in ("opens", "service", "x", "y")), *later):
        sites[attribute.name] = _column(attribute, instance, origin, scale)

    sites["value"] = _column(declared["demand"], instance, origin, scale)
    sites["production"] = _floats(time * scale for time in instance.production_times)
    sites["opens"] = np.maximum(sites["opens"], 0)
    sites["due"] = _column(declared["closes"], instance, origin, scale)
    sites["due"][0] = float((instance.closing_time - origin) * scale)
    sites["closes"] = sites["due"]
    tardiness = instance.weights.tardiness
    if tardiness is not None:
        sites["closes"][1:] = np.inf
        sites["late_weight"] = _floats(site.priority * tardiness for site in instance.sites) / scale
    return sites


def _column(attribute: Attribute, instance: Instance, origin: int, scale: int) -> np.ndarray:
    """Times are in the kernels' unit, and None is NaN. The plant has 0 for what it lacks."""
    values = attribute.column(instance.sites)
    if attribute.unit in _TIMES:
        start = origin if attribute.unit is Unit.MOMENT else 0
        values = [None if time is None else (time - start) * scale for time in values]
    if not attribute.at_plant:
        values[0] = 0
    return np.array(values, dtype=np.float64)


def _floats(values: Iterable[Number]) -> np.ndarray:
    return np.array([float(value) for value in values])
