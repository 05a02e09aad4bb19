"""Latitude and longitude, and how they became positions on the map."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Final, NamedTuple, Self

from travis.core.numbers import Number, exact

EARTH_RADIUS = 6371.0088
"""The mean radius, in kilometres."""

_POSITION_PLACES = 3
_DEGREE_PLACES = 6  # some ten centimetres
_MINUTES_PER_HOUR = 60

Point = tuple[Number, Number]


class Degrees(NamedTuple):
    latitude: Number
    longitude: Number


class Georeference:
    """Ties a map to the globe.

    `known` holds the degrees that a table gave, by the position that they became, so that they
    follow a site however it is renumbered. If the positions were projected, `centre` is the place
    at (0, 0), and they are minutes at `speed` km/h, or kilometres if there is no speed.

    It is no dataclass, so that `dataclasses.asdict` of an instance leaves it whole: JSON cannot
    hold the keys of `known`.
    """

    def __init__(
        self,
        known: Mapping[Point, Degrees],
        centre: Degrees | None = None,
        speed: Number | None = None,
    ) -> None:
        self.known: Final = known
        self.centre: Final = centre
        self.speed: Final = speed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Georeference) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.centre, self.speed))

    def __repr__(self) -> str:
        return f"Georeference(centre={self.centre}, speed={self.speed})"

    @classmethod
    def projecting(cls, places: Sequence[Degrees], speed: float | None) -> tuple[Self, list[Point]]:
        """The reference that is centred on the first place, and the position of each place."""
        scale = _MINUTES_PER_HOUR / speed if speed else 1
        points = [scaled(project(place, places[0]), scale) for place in places]
        known = dict(zip(reversed(points), reversed(places), strict=True))
        return cls(known, places[0], None if speed is None else exact(speed)), points

    def degrees(self, point: Point) -> Degrees | None:
        """Where a position is. That of a moved or added site is known only under a projection."""
        if point in self.known or self.centre is None:
            return self.known.get(point)
        kilometres = float(self.speed) / _MINUTES_PER_HOUR if self.speed else 1
        place = unproject(float(point[0]) * kilometres, float(point[1]) * kilometres, self.centre)
        return Degrees(*(exact(round(angle, _DEGREE_PLACES)) for angle in place))


def kilometres_per_unit(reference: Georeference | None) -> float:
    """0 if the positions are the user's own, and no projection of the degrees."""
    if reference is None or reference.centre is None:
        return 0
    return float(reference.speed) / 60 if reference.speed else 1


def project(
    place: Sequence[Number | float], centre: Sequence[Number | float]
) -> tuple[float, float]:
    """Kilometres east and north of the centre, from latitudes and longitudes.

    The azimuthal equidistant projection keeps the distances from the centre true.
    """
    latitude = math.radians(place[0])
    middle = math.radians(centre[0])
    east = math.radians(float(place[1]) - float(centre[1]))
    # The place as a unit vector, in a frame whose z points through the centre.
    x = math.cos(latitude) * math.sin(east)
    y = math.cos(middle) * math.sin(latitude) - math.sin(middle) * math.cos(latitude) * math.cos(
        east
    )
    z = math.sin(middle) * math.sin(latitude) + math.cos(middle) * math.cos(latitude) * math.cos(
        east
    )
    sine = math.hypot(x, y)
    if sine < 1e-15:  # the centre or its antipode
        return 0.0, 0.0 if z > 0 else math.pi * EARTH_RADIUS
    scale = EARTH_RADIUS * math.atan2(sine, z) / sine
    return x * scale, y * scale


def unproject(east: float, north: float, centre: Degrees) -> tuple[float, float]:
    """The inverse of `project`: where one gets by this bearing and distance from the centre."""
    arc = math.hypot(east, north) / EARTH_RADIUS
    bearing = math.atan2(east, north)
    middle = math.radians(centre.latitude)
    northward = math.sin(arc) * math.cos(bearing)
    height = math.sin(middle) * math.cos(arc) + math.cos(middle) * northward
    outward = math.cos(middle) * math.cos(arc) - math.sin(middle) * northward
    sideways = math.sin(arc) * math.sin(bearing)
    longitude = float(centre.longitude) + math.degrees(math.atan2(sideways, outward))
    latitude = math.degrees(math.atan2(height, math.hypot(outward, sideways)))
    return latitude, (longitude + 180) % 360 - 180


def scaled(point: tuple[float, float], scale: float) -> Point:
    """A computed position as an instance keeps it."""
    x, y = (Decimal(round(value * scale * 10**_POSITION_PLACES)) for value in point)
    return exact(x.scaleb(-_POSITION_PLACES)), exact(y.scaleb(-_POSITION_PLACES))
