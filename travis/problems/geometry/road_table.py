"""Minutes and kilometres by road, kept by position so that they follow a renumbered site."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from math import isinf
from typing import TypeVar

import numpy as np

from travis.core.numbers import INF, Number, exact
from travis.problems.geometry.globe import Point

T = TypeVar("T")

_ANCHORS = 3
"""How many measured neighbours an estimate leans on."""
_USUAL_RATES = (150.0, 1300.0)
"""Hundredths of a minute and metres per unit of the map, where nothing measured tells better."""


@dataclass(frozen=True, eq=False)
class RoadTable:
    """The fastest trips between `points`, a row per origin; infinite where there is no road.

    Both tables hold whole numbers. Trips to and from the `estimated` points were never measured.
    `source` says what measured the others; it is shown, and never opened or contacted. A deleted
    site's point stays, so that an order that comes back has its times.
    """

    points: tuple[Point, ...]
    centiminutes: np.ndarray
    metres: np.ndarray
    estimated: frozenset[Point] = frozenset()
    source: str = ""
    remarks: Mapping[Point, str] = field(default_factory=dict)  # "lies 400 m from the nearest road"
    mean_speed: float | None = None  # km/h when first measured; a price per kilometre relies on it

    def __post_init__(self) -> None:
        for name in ("centiminutes", "metres"):
            table = np.rint(getattr(self, name)).astype(np.float32, copy=False)
            np.fill_diagonal(table, 0)
            table.flags.writeable = False
            object.__setattr__(self, name, table)

    @cached_property
    def index(self) -> dict[Point, int]:
        return {point: k for k, point in enumerate(self.points)}

    def minutes(self, start: Point, end: Point) -> Number:
        return as_minutes(self.centiminutes.item(self.index[start], self.index[end]))

    def kilometres(self, start: Point, end: Point) -> Number:
        return as_kilometres(self.metres.item(self.index[start], self.index[end]))

    def most_minutes(self, points: Sequence[Point]) -> Number:
        """Of the longest trip between these points that has a road."""
        chosen = [self.index[point] for point in points]
        times = self.centiminutes[np.ix_(chosen, chosen)]
        return as_minutes(float(times[np.isfinite(times)].max()))

    def rows(
        self, table: np.ndarray, points: Sequence[Point], written: Callable[[float], T]
    ) -> list[list[T]]:
        """One of the two tables between these points, with `written` applied to each cell."""
        chosen = [self.index[point] for point in points]
        values, cells = np.unique(table[np.ix_(chosen, chosen)], return_inverse=True)
        distinct = np.fromiter(map(written, values.tolist()), dtype=object)
        rows: list[list[T]] = distinct[cells.reshape(len(chosen), -1)].tolist()
        return rows

    def covering(self, points: Sequence[Point], vacated: Collection[Point] = ()) -> "RoadTable":
        """The table with estimates for those of the points that it lacks.

        It forgets the `vacated` points, and estimates that nobody needs any more.
        """
        wanted = dict.fromkeys(points)
        new = [point for point in wanted if point not in self.index]
        if not new:
            return self
        everything = (*self.points, *new)
        gone = {*vacated, *self.estimated}.difference(wanted)
        kept = [k for k, point in enumerate(everything) if point not in gone]
        places = np.array(everything, dtype=float)
        measured = np.array([point not in self.estimated for point in self.points])
        centiminutes, metres = (
            _extended(table, places, measured, usual)[np.ix_(kept, kept)]
            for table, usual in zip((self.centiminutes, self.metres), _USUAL_RATES, strict=True)
        )
        estimated = self.estimated.union(new).difference(gone)
        points = tuple(everything[k] for k in kept)
        remarks = {point: text for point, text in self.remarks.items() if point not in gone}
        return replace(
            self,
            points=points,
            centiminutes=centiminutes,
            metres=metres,
            estimated=estimated,
            remarks=remarks,
        )


@lru_cache(maxsize=2**15)
def as_minutes(centiminutes: float) -> Number:
    return INF if isinf(centiminutes) else exact(Decimal(int(centiminutes)).scaleb(-2))


@lru_cache(maxsize=2**16)
def as_kilometres(metres: float) -> Number:
    return INF if isinf(metres) else exact(Decimal(int(metres)).scaleb(-3))


def _extended(
    table: np.ndarray, places: np.ndarray, measured: np.ndarray, usual: float
) -> np.ndarray:
    """The table with a row and a column for each further place.

    A new place is reached at the pace of the trips by way of its nearest measured neighbours. So an
    estimate knows of the river or the ridge that they know of, and meets their times beside them.
    """
    known = len(table)
    grown = np.pad(table, (0, len(places) - known))
    anchors = np.flatnonzero(measured)
    for new in range(known, len(places)):
        straight = np.hypot(*(places[:new] - places[new]).T)
        nearest = anchors[np.argsort(straight[anchors], kind="stable")[:_ANCHORS]]
        onward = np.linalg.norm(places[nearest, None] - places[:new], axis=2)
        approach = straight[nearest, None] + 1e-9
        for cells in (grown, grown.T):
            trips = cells[nearest, :new].astype(float)
            open_road = np.isfinite(trips)
            span = onward[open_road].sum()
            rate = trips[open_road].sum() / span if span else usual
            paces = np.where(open_road, (trips + rate * approach) / (onward + approach), rate)
            pace = np.average(paces, axis=0, weights=approach[:, 0] ** -2) if len(nearest) else rate
            cells[new, :new] = pace * straight
    return grown
