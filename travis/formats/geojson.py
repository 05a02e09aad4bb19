"""A plan as GeoJSON (RFC 7946): a line for each tour, and a point for each site."""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact, jsonable
from travis.problems.base import Solution
from travis.problems.geometry.globe import Degrees
from travis.problems.geometry.plane import Geometry
from travis.problems.loading import plan as loading
from travis.problems.speech import Speech
from travis.problems.travel import takes_roads

_CREDIT = "Roads © OpenStreetMap contributors, under the Open Database License"
_PLACES = 6  # some ten centimetres

Roads = Callable[[Sequence[tuple[Degrees, Degrees]]], Sequence[Any]]
"""For each leg, rows of latitude and longitude along its road, or None."""
Properties = dict[str, Any]


class _Tour(NamedTuple):
    """`stops` has the properties of each customer, in the order of driving."""

    properties: Properties
    stops: dict[int, Properties]


def require_degrees(instance: Any) -> list[Degrees]:
    """Where each site is on the globe."""
    if not takes_roads(instance):
        raise InputError("GeoJSON cannot hold a plan of production routing")
    places = [instance.geometry.degrees(i) for i in range(instance.n + 1)]
    if None in places:
        lacking = Speech.of(instance).customer(places.index(None)) if places[0] else "the plant"
        raise InputError(f"GeoJSON needs latitudes and longitudes, and {lacking} has none")
    return places


def render(instance: Any, solution: Solution, roads: Roads | None = None) -> str:
    """The plan must be complete. Without `roads`, its legs are straight."""
    places = require_degrees(instance)
    tours = list(_tours(instance, solution.plan))
    features = [
        *(_line(instance.geometry, places, tour, roads) for tour in tours),
        *_points(instance, places, tours),
    ]
    about: Properties = {"type": "FeatureCollection"}
    if instance.geometry.roads:
        about["attribution"] = _CREDIT
    rows = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{json.dumps(about, ensure_ascii=False)[:-1]}, "features": [\n{rows}\n]}}\n'


def _tours(instance: Any, plan: Any) -> Iterator[_Tour]:
    if isinstance(plan, loading.Plan):
        for number, route in enumerate(plan.routes, 1):
            yield _Tour({"tour": number}, {i: {} for i in route})
        return
    speech = Speech.of(instance)

    def moment(time: Number) -> object:
        return speech.moment(time) if speech.clock else _number(time)

    for number, trip in enumerate(plan.schedule.trips, 1):
        about = {
            "tour": number,
            "vehicle": speech.vehicle(trip.vehicle),
            "departure": moment(trip.departure),
        }
        yield _Tour(about, {i: {"delivery": moment(time)} for i, time in trip.stops})


def _line(
    geometry: Geometry, places: Sequence[Degrees], tour: _Tour, roads: Roads | None
) -> Properties:
    legs = list(pairwise([0, *tour.stops, 0]))
    paths = roads([(places[i], places[j]) for i, j in legs]) if roads else [None] * len(legs)
    points = [_position(places[0])]
    for (_, head), path in zip(legs, paths, strict=True):
        points += map(_position, () if path is None else path.tolist())
        points.append(_position(places[head]))
    points = [point for point, _ in groupby(points)]
    properties = {
        "kind": "tour",
        **tour.properties,
        "stops": len(tour.stops),
        "kilometres": _number(sum(geometry.kilometres(i, j) or 0 for i, j in legs)),
        "follows_roads": all(path is not None for path in paths),
    }
    return _feature("LineString", points if len(points) > 1 else points * 2, properties)


def _points(
    instance: Any, places: Sequence[Degrees], tours: Sequence[_Tour]
) -> Iterator[Properties]:
    visits = {
        i: {**tour.properties, "stop": stop, **own}
        for tour in tours
        for stop, (i, own) in enumerate(tour.stops.items(), 1)
    }
    guessed = set(instance.geometry.estimated)
    for i, (site, place) in enumerate(zip(instance.sites, places, strict=True)):
        properties: Properties = {"kind": "customer" if i else "plant", "name": site.name}
        if i:
            properties |= {"customer": i, "demand": _number(site.demand), "served": i in visits}
            properties |= visits.get(i, {})
        if i in guessed:
            properties["times_estimated"] = True
        yield _feature("Point", _position(place), properties)


def _feature(kind: str, coordinates: object, properties: Properties) -> Properties:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _position(place: Sequence[Number | float]) -> tuple[float, float]:
    """GeoJSON has the longitude first, and between -180 and 180."""
    latitude, longitude = map(float, place)
    return round((longitude + 180) % 360 - 180, _PLACES), round(latitude, _PLACES)


def _number(value: Number) -> int | float | None:
    return None if value == INF else jsonable(exact(f"{value:.{_PLACES}f}"))
