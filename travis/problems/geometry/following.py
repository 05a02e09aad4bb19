"""Given times and distances that follow their sites: those by road, and those under a factor.

An instance fits them to its sites whenever it is made, so no edit has to think of them.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Decimal
from functools import cached_property, lru_cache
from itertools import permutations
from typing import TYPE_CHECKING, Any, Self

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.problems.geometry.distances import distance
from travis.problems.geometry.given import Matrix, TravelTimes
from travis.problems.geometry.globe import Point

if TYPE_CHECKING:  # it needs numpy
    from travis.problems.geometry.road_table import RoadTable

MOST_FOLLOWED = 1_000
"""Customers. The instance's file has a line for every pair of them."""
LEAST_FACTOR = Decimal("0.1")
MOST_FACTOR = 100
_HUNDREDTH = Decimal("0.01")


@dataclass(frozen=True, eq=False, repr=False)
class ScaledTimes(Mapping[tuple[int, int], Number]):
    """Every travel time: its plain value times `traffic` and `margin`, rounded up to two decimals.

    The plain value is that of the `roads`. Without roads it is the user's `own`, or else the map's.
    """

    points: tuple[Point, ...]
    rule: str
    own: TravelTimes = field(default_factory=TravelTimes)
    roads: "RoadTable | None" = None
    traffic: Number = 1
    margin: Number = 1

    def __post_init__(self) -> None:
        require_few(len(self.points))
        for name in ("traffic", "margin"):
            factor = exact(getattr(self, name))
            if not LEAST_FACTOR <= factor <= MOST_FACTOR:
                raise InputError(
                    f"the {name} factor must be between {LEAST_FACTOR} and {MOST_FACTOR}, not"
                    f" {plain(factor)}"
                )
            object.__setattr__(self, name, factor)

    def fitted(self, points: Sequence[Point], rule: str) -> Self:
        points = tuple(points)
        if points == self.points and rule == self.rule:
            return self
        require_few(len(points))
        roads = self.roads and self.roads.covering(points, _vacated(self.points, points))
        return replace(self, points=points, rule=rule, roads=roads)

    def renumbered(self, copies: Mapping[int, Sequence[int]]) -> Self:
        return replace(self, own=self.own.renumbered(copies))

    @property
    def last_site(self) -> int:
        return self.own.last_site

    def between(self, i: int, j: int) -> Number:
        start = self.points[i]
        end = self.points[j]
        if self.roads:
            return self._scaled(self.roads.minutes(start, end))
        time = 0 if i == j else self.own.between(i, j)
        if time is None:
            time = distance(start[0] - end[0], start[1] - end[1], self.rule)
        return self._scaled(time)

    @cached_property
    def rows(self) -> list[list[Number]]:
        """All times, a row per origin."""
        if roads := self.roads:
            from travis.problems.geometry.road_table import as_minutes

            return roads.rows(
                roads.centiminutes, self.points, lambda time: self._scaled(as_minutes(time))
            )
        sites = range(len(self.points))
        if self.own:
            return [[self.between(i, j) for j in sites] for i in sites]
        below = [[self.between(i, j) for j in range(i + 1)] for i in sites]  # the map is symmetric
        return [[*below[i], *(below[j][i] for j in sites[i + 1 :])] for i in sites]

    @property
    def longest(self) -> Number:
        """The longest finite time. By road, that needs no `rows`."""
        if self.roads:
            return self._scaled(self.roads.most_minutes(self.points))
        return max((time for time in self.values() if time != INF), default=0)

    def _scaled(self, time: Number) -> Number:
        return _times(time, self.traffic, self.margin)

    def values(self) -> Any:
        return [time for i, row in enumerate(self.rows) for time in (*row[:i], *row[i + 1 :])]

    def items(self) -> Any:
        return list(zip(self, self.values(), strict=True))

    def __getitem__(self, arc: tuple[int, int]) -> Number:
        i, j = arc
        if i == j or not (0 <= i < len(self.points) and 0 <= j < len(self.points)):
            raise KeyError(arc)
        return self.rows[i][j]

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return permutations(range(len(self.points)), 2)

    def __len__(self) -> int:
        return len(self.points) * (len(self.points) - 1)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ScaledTimes):
            return self is other or self.rows == other.rows
        return isinstance(other, Mapping) and len(self) == len(other) and super().__eq__(other)

    def __repr__(self) -> str:
        basis = "by road" if self.roads else "given" if self.own else "on the map"
        return f"<{len(self):,} travel times {basis}, times {plain(self.traffic * self.margin)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "rows"}


class RoadMatrix(Matrix):
    """All distances by road: the kilometres of the fastest trips or, `in_minutes`, their times."""

    roads: "RoadTable"
    points: tuple[Point, ...]
    in_minutes: bool

    def __new__(cls, rows: Iterable[Iterable[object]] = ()) -> Any:
        """Rows alone, as from `dataclasses.asdict`, make a plain matrix."""
        return Matrix(rows)

    @classmethod
    def of(cls, roads: "RoadTable", points: Sequence[Point], in_minutes: bool) -> Self:
        from travis.problems.geometry.road_table import as_kilometres, as_minutes

        require_few(len(points))
        roads = roads.covering(points)
        if in_minutes:
            rows = roads.rows(roads.centiminutes, points, as_minutes)
        else:
            rows = roads.rows(roads.metres, points, as_kilometres)
        matrix = tuple.__new__(cls, map(tuple, rows))  # a table's numbers need no validation
        matrix.roads = roads
        matrix.points = tuple(points)
        matrix.in_minutes = in_minutes
        return matrix

    def fitted(self, points: Sequence[Point]) -> Self:
        if tuple(points) == self.points:
            return self
        require_few(len(points))
        roads = self.roads.covering(points, _vacated(self.points, points))
        return self.of(roads, points, self.in_minutes)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.roads, self.points, self.in_minutes)


def longest_of(times: Mapping[tuple[int, int], Number]) -> Number:
    """The longest finite one of an instance's `travel_times`, or 0."""
    if isinstance(times, ScaledTimes):
        return times.longest
    return max((time for time in times.values() if time != INF), default=0)


@lru_cache(maxsize=2**15)  # an edit retimes the whole plan, and few of its legs change
def _times(time: Number, traffic: Number, margin: Number) -> Number:
    if time == INF:
        return time
    scaled = min(Decimal(time) * traffic * margin, Decimal(LARGEST))
    return exact(scaled.quantize(_HUNDREDTH, ROUND_CEILING))


def require_few(sites: int) -> None:
    if sites - 1 > MOST_FOLLOWED:
        raise InputError(
            f"road times, a traffic factor and a travel margin take at most {MOST_FOLLOWED:,}"
            f" customers, not {sites - 1:,}, because the time of every pair is stored"
        )


def _vacated(before: Sequence[Point], now: Sequence[Point]) -> set[Point]:
    """The points that sites were moved away from, as opposed to deleted at."""
    return set(before).difference(now) if len(before) == len(now) else set()
