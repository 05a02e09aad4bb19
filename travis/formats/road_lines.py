"""The comments from which an instance's times by road, or under a factor, are made again.

#: roads "town.osm.pbf" 38.5        what measured them, and the mean speed
#: road-place 3.2 -1.7 measured     a position, and perhaps a remark in quotation marks
#: road-minutes 6.09 0 23.82         from that place to each of the places
#: road-kilometres 4.213 0 17.06
#: factors 1.2 1.1                  for the traffic, and the planner's margin
#: unscaled 3 5 12                  a time that the user gave, before the factors

The file holds the resulting times too, for other programs. Where they differ, those win.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from travis.core.numbers import Number, exact, plain
from travis.formats.text.literals import literal, unquoted
from travis.formats.text.source import Line, Source
from travis.problems.geometry.following import RoadMatrix, ScaledTimes
from travis.problems.geometry.given import TravelTimes
from travis.problems.geometry.globe import Point
from travis.problems.geometry.plane import Geometry

if TYPE_CHECKING:
    from travis.problems.geometry.road_table import RoadTable

_LONGEST = 10**9  # minutes or kilometres


def road_lines(geometry: Geometry) -> Iterator[str]:
    given = geometry.given
    if roads := geometry.roads:
        yield from _table_lines(roads)
    if isinstance(given, ScaledTimes):
        if (given.traffic, given.margin) != (1, 1):
            yield f"#: factors {plain(given.traffic)} {plain(given.margin)}"
        for (i, j), time in sorted(given.own.items()):
            yield f"#: unscaled {i} {j} {plain(time)}"


def _table_lines(roads: "RoadTable") -> Iterator[str]:
    from travis.problems.geometry.road_table import as_kilometres, as_minutes

    yield f"#: roads {literal(roads.source)} {plain(exact(roads.mean_speed or 0))}"
    minutes = roads.rows(roads.centiminutes, roads.points, lambda cell: plain(as_minutes(cell)))
    kilometres = roads.rows(roads.metres, roads.points, lambda cell: plain(as_kilometres(cell)))
    for point, times, lengths in zip(roads.points, minutes, kilometres, strict=True):
        kind = "estimated" if point in roads.estimated else "measured"
        remark = literal(roads.remarks[point]) if point in roads.remarks else ""
        yield f"#: road-place {plain(point[0])} {plain(point[1])} {kind} {remark}".rstrip()
        yield f"#: road-minutes {' '.join(times)}"
        yield f"#: road-kilometres {' '.join(lengths)}"


class RoadLines:
    """Collects what `road_lines` wrote. If any of it is damaged, the file's plain times stand."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._found = False
        self._damaged: int | None = None  # the first such line
        self._heading: tuple[str, float | None] | None = None
        self._points: list[Point] = []
        self._estimated: set[Point] = set()
        self._remarks: dict[Point, str] = {}
        self._minutes: list[list[float]] = []
        self._kilometres: list[list[float]] = []
        self._factors: tuple[Number, Number] = (1, 1)
        self._own: dict[tuple[int, int], Number] = {}
        self._readers: dict[str, Callable[[str], None]] = {
            "roads": self._read_heading,
            "road-place": self._read_place,
            "road-minutes": lambda text: self._minutes.append(_row(text)),
            "road-kilometres": lambda text: self._kilometres.append(_row(text)),
            "factors": self._read_factors,
            "unscaled": self._read_own,
        }

    def take(self, comment: Line) -> bool:
        """Read the comment if it is one of these lines, and say whether it is."""
        words = comment.text.split(None, 2)
        if len(words) < 3 or words[0] != "#:" or words[1] not in self._readers:
            return False
        self._found = True
        try:
            self._readers[words[1]](words[2])
        except ValueError:
            self._damaged = self._damaged or comment.number
        return True

    def with_times(self, instance: Any) -> Any:
        """A perishable instance whose times follow its sites again."""

        def made(points: tuple[Point, ...]) -> ScaledTimes:
            roads = self._table()
            covering = roads and roads.covering(points)
            own = TravelTimes(self._own)
            return ScaledTimes(points, instance.distance_rule, own, covering, *self._factors)

        return self._restored(instance, "travel_times", made)

    def with_matrix(self, instance: Any) -> Any:
        """The same for the distances of a loading cost."""

        def made(points: tuple[Point, ...]) -> RoadMatrix:
            if (roads := self._table()) is None:
                raise ValueError
            in_minutes = bool(instance.georeference and instance.georeference.speed)
            return RoadMatrix.of(roads, points, in_minutes)

        return self._restored(instance, "matrix", made)

    def _restored(self, instance: Any, field: str, make: Callable[..., object]) -> Any:
        if not self._found:
            return instance
        if self._damaged is None:
            with suppress(ValueError):
                made = make(tuple(instance.geometry.points))
                if made == getattr(instance, field):
                    return replace(instance, **{field: made})
        cause = (
            f"line {self._damaged} is damaged"
            if self._damaged
            else "the comments on roads and factors do not match the file's own times"
        )
        self._source.warn(
            f"{cause}, so the times count as given: they have no kilometres and no factors, and do"
            " not follow a site that is moved"
        )
        return instance

    def _table(self) -> "RoadTable | None":
        if self._heading is None:
            return None
        import numpy as np

        from travis.problems.geometry.road_table import RoadTable

        minutes = np.array(self._minutes)
        kilometres = np.array(self._kilometres)
        size = len(set(self._points))
        if size != len(self._points) or not minutes.shape == kilometres.shape == (size, size):
            raise ValueError
        source, speed = self._heading
        return RoadTable(
            tuple(self._points),
            minutes * 100,
            kilometres * 1000,
            frozenset(self._estimated),
            source,
            self._remarks,
            speed,
        )

    def _read_heading(self, text: str) -> None:
        name, speed = text.rsplit(None, 1)
        if not 0 <= float(speed) < _LONGEST:
            raise ValueError
        self._heading = unquoted(name), float(speed) or None

    def _read_place(self, text: str) -> None:
        x, y, kind, *remark = text.split(None, 3)
        point = exact(x), exact(y)
        if kind not in ("measured", "estimated") or not all(map(math.isfinite, map(float, point))):
            raise ValueError
        self._points.append(point)
        if kind == "estimated":
            self._estimated.add(point)
        if remark:
            self._remarks[point] = unquoted(remark[0])

    def _read_factors(self, text: str) -> None:
        traffic, margin = map(exact, text.split())
        self._factors = traffic, margin

    def _read_own(self, text: str) -> None:
        start, end, time = text.split()
        self._own[int(start), int(end)] = exact(time)


def _row(text: str) -> list[float]:
    row = list(map(float, text.split()))
    if not all(0 <= value <= _LONGEST or value == math.inf for value in row):
        raise ValueError
    return row
