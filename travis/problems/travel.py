"""Edits of how an instance is driven: by road or by the map, and under which factors."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.problems.geometry.following import RoadMatrix, ScaledTimes
from travis.problems.geometry.given import TravelTimes
from travis.problems.loading import instance as loading
from travis.problems.perishable import instance as perishable

if TYPE_CHECKING:
    from travis.problems.geometry.road_table import RoadTable

InstanceT = TypeVar("InstanceT")
_PRICE_PLACES = 6


def takes_roads(instance: object) -> bool:
    return isinstance(instance, perishable.Instance | loading.Instance)


def with_factors(
    instance: perishable.Instance, *, traffic: Number | None = None, margin: Number | None = None
) -> perishable.Instance:
    """The instance with all travel times scaled: 1.1 is a tenth longer, and 1 takes a factor away.

    A factor replaces the earlier one of its name; the other stays.
    """
    factors = {"traffic": traffic, "margin": margin}
    changes = {name: factor for name, factor in factors.items() if factor is not None}
    if all(getattr(instance.geometry, name) == factor for name, factor in changes.items()):
        return instance
    return _with_times(instance, **changes)


def with_given_times(instance: perishable.Instance, times: TravelTimes) -> perishable.Instance:
    """The instance with these times in place of its own or its roads'. The factors stay."""
    if isinstance(instance.travel_times, ScaledTimes):
        return _with_times(instance, own=times, roads=None)
    return replace(instance, travel_times=times)


def with_roads(instance: InstanceT, roads: "RoadTable | None") -> InstanceT:
    """The instance by these roads, in place of any given times; with None, by the map again.

    A loading cost is charged on kilometres, unless its map is in minutes.
    """
    edited: Any
    if isinstance(instance, perishable.Instance):
        covering = roads and roads.covering(instance.geometry.points)
        edited = _with_times(instance, own=TravelTimes(), roads=covering)
    elif isinstance(instance, loading.Instance):
        in_minutes = bool(instance.georeference and instance.georeference.speed)
        matrix = RoadMatrix.of(roads, instance.geometry.points, in_minutes) if roads else ()
        edited = replace(instance, matrix=matrix, metric="euclidean", laid_out=False)
    else:
        raise InputError("road times do not apply to production routing")
    result: InstanceT = edited
    return result


def _with_times(instance: perishable.Instance, **changes: Any) -> perishable.Instance:
    times = instance.travel_times
    if not isinstance(times, ScaledTimes):
        assert isinstance(times, TravelTimes)
        times = ScaledTimes(tuple(instance.geometry.points), instance.distance_rule, times)
    times = replace(times, **changes)
    is_plain = times.roads is None and times.traffic == times.margin == 1
    return _repriced(replace(instance, travel_times=times.own if is_plain else times), instance)


def _repriced(instance: perishable.Instance, before: perishable.Instance) -> perishable.Instance:
    """A day by the clock pays by the kilometre, though its instance holds a price per minute.

    So that price follows the speed. The margin is not real driving, and is left out.
    """
    old, new = (
        (each.geometry.mean_speed or 0) * float(each.geometry.margin) for each in (before, instance)
    )
    if not (instance.units.clock and old and new) or math.isclose(old, new):
        return instance

    def moved(price: Number) -> Number:
        return exact(round(float(price) * new / old, _PRICE_PLACES))

    vehicles = tuple(
        each._replace(travel_cost=each.travel_cost and moved(each.travel_cost))
        for each in instance.vehicles
    )
    weights = replace(instance.weights, travel=moved(instance.weights.travel))
    return replace(instance, vehicles=vehicles, weights=weights)
