"""The degrees behind a map, in the problems' own text formats and in tables.

#: projection 48.137 11.575 50     the centre, and the speed if positions are minutes
#: degrees 3 48.151 11.602         a site's latitude and longitude
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import LARGEST, Number, exact, plain
from travis.formats.tables.sheets import Cell
from travis.formats.text.source import Line, Source
from travis.problems.geometry.globe import Degrees, Georeference
from travis.problems.geometry.plane import Geometry, Placed

_SHAPES = {
    "degrees": "degrees SITE LATITUDE LONGITUDE",
    "projection": "projection LATITUDE LONGITUDE [SPEED]",
}


def degree_lines(geometry: Geometry, first: int = 0) -> Iterator[str]:
    """The `#:` lines, for a format that counts its sites from `first`."""
    reference = geometry.georeference
    if reference is None:
        return
    if reference.centre is not None:
        speed = [] if reference.speed is None else [reference.speed]
        yield f"#: projection {' '.join(map(plain, [*reference.centre, *speed]))}"
    for number, point in enumerate(geometry.points, first):
        if place := reference.known.get(point):
            yield f"#: degrees {number} {plain(place.latitude)} {plain(place.longitude)}"


class DegreeLines:
    """Collects what `degree_lines` wrote. They only describe, so a damaged one is passed over."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._places: dict[Number, Degrees] = {}
        self._centre: Degrees | None = None
        self._speed: Number | None = None

    def take(self, comment: Line) -> bool:
        """Read the comment if it is one of these lines, and say whether it is."""
        words = comment.text.split()
        if len(words) < 2 or words[0] != "#:" or words[1] not in _SHAPES:
            return False
        key = words[1]
        try:
            self._read(key, list(map(exact, words[2:])))
        except (InputError, ValueError):
            self._source.notice(f"line {comment.number} was ignored: expected '#: {_SHAPES[key]}'")
        return True

    def georeference(self, sites: Mapping[int, Placed]) -> Georeference | None:
        """`sites` are by their numbers in the file."""
        known = {
            (site.x, site.y): self._places[i] for i, site in sites.items() if i in self._places
        }
        return Georeference(known, self._centre, self._speed) if known or self._centre else None

    def _read(self, key: str, numbers: list[Number]) -> None:
        if key == "degrees":
            site, latitude, longitude = numbers
            self._places[site] = _on_the_globe(latitude, longitude)
            return
        latitude, longitude, *speed = numbers
        if len(speed) > 1 or not all(0 < each < LARGEST for each in speed):
            raise ValueError
        self._centre = _on_the_globe(latitude, longitude)
        self._speed = speed[0] if speed else None


def with_degrees(rows: Sequence[Sequence[Cell]], geometry: Geometry) -> list[list[Cell]]:
    """A header and a row per site, with columns for latitude and longitude if any are known."""
    if geometry.georeference is None:
        return [list(row) for row in rows]
    places: list[Any] = [geometry.degrees(i) or (None, None) for i in range(len(geometry.sites))]
    return [[*row, *place] for row, place in zip(rows, [Degrees._fields, *places], strict=True)]


def _on_the_globe(latitude: Number, longitude: Number) -> Degrees:
    if not (-90 <= latitude <= 90 and -360 <= longitude <= 360):
        raise ValueError
    return Degrees(latitude, longitude)
