"""Where customers lie: whole-number positions in a square, spread evenly or in clusters, within
chosen regions.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

from travis.core.errors import InputError
from travis.core.options import Options, option
from travis.generator.stream import Stream

Point = tuple[int, int]
_TRIES = 30


@dataclass(frozen=True)
class LayoutOptions(Options):
    """The options that every generator has for its map."""

    layout: Literal["uniform", "clustered", "mixed"] = option(
        "uniform", "Customers lie anywhere, in clusters, or half and half."
    )
    clusters: int = option(
        5, "How many clusters a clustered or mixed layout has.", minimum=1, maximum=1000
    )
    spread: float = option(
        6.0,
        "A cluster's standard deviation, in percent of the map's side.",
        label="Cluster spread",
        minimum=0,
        maximum=100,
    )
    fill: str = option(
        "", "Place customers only in this region: polygons, as WKT.", label="Region to fill"
    )
    avoid: str = option(
        "", "Place no customer in this region: polygons, as WKT.", label="Region to avoid"
    )

    def is_clustered(self, index: int) -> bool:
        """Whether the customer at this index, from 0, lies in a cluster."""
        return self.layout == "clustered" or (self.layout == "mixed" and index % 2 == 0)


def positions(n: int, seed: int, options: LayoutOptions, size: int = 100) -> list[Point]:
    """n points in [0, size]². More customers with the same seed keep the first ones in place."""
    ground = _Ground(options, size)
    stream = Stream(seed, "positions")
    seeding = Stream(seed, "clusters")
    centres = [ground.anywhere(seeding) for _ in range(options.clusters)]
    deviation = options.spread * size / 100
    return [
        ground.near(stream, stream.choice(centres), deviation)
        if options.is_clustered(i)
        else ground.anywhere(stream)
        for i in range(n)
    ]


class _Ground:
    """The points of the square on which a customer may lie. A region includes its border."""

    def __init__(self, options: LayoutOptions, size: int) -> None:
        self._size = size
        self._listed = (
            _allowed_points(options, size) if options.fill.strip() or options.avoid.strip() else []
        )
        self._allowed = set(self._listed)

    def _holds(self, point: Point) -> bool:
        return (
            point in self._allowed if self._listed else min(point) >= 0 and max(point) <= self._size
        )

    def anywhere(self, stream: Stream) -> Point:
        # Drawing from the whole square first keeps the customers that a new region does not touch
        # where they were.
        for _ in range(_TRIES):
            if self._holds(point := (stream.integer(0, self._size), stream.integer(0, self._size))):
                return point
        return stream.choice(self._listed)

    def near(self, stream: Stream, centre: Point, deviation: float) -> Point:
        for _ in range(_TRIES):
            x, y = (middle + math.floor(deviation * stream.bell() + 0.5) for middle in centre)
            if self._holds((x, y)):
                return x, y
        return centre


def _allowed_points(options: LayoutOptions, size: int) -> list[Point]:
    import numpy as np
    import shapely

    x, y = np.divmod(np.arange((size + 1) ** 2), size + 1)
    allowed = np.ones(len(x), dtype=bool)
    for text, verb in ((options.fill, "fill"), (options.avoid, "avoid")):
        if text.strip():
            inside = np.zeros(len(x), dtype=bool)
            for polygon in polygons(text, f"the region to {verb}"):
                inside |= shapely.intersects_xy(polygon, x, y)
            allowed &= inside if verb == "fill" else ~inside
    if not allowed.any():
        raise InputError(
            f"the regions leave no whole-number position between (0, 0) and ({size}, {size})"
        )
    return list(zip(x[allowed].tolist(), y[allowed].tolist(), strict=True))


def polygons(text: str, label: str) -> list[Any]:
    """The region's polygons one by one, so that they may overlap. An outline may cross itself."""
    import numpy as np
    import shapely

    example = "such as POLYGON ((0 0, 40 0, 40 60, 0 0))"
    try:
        with np.errstate(all="ignore"):
            parts = [shapely.from_wkt(text)]
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        raise InputError(f"{label} must be WKT, {example} ({str(error).strip()})") from None
    while any(hasattr(part, "geoms") for part in parts):
        parts = list(shapely.get_parts(parts))
    for part in parts:
        if part.geom_type != "Polygon":
            raise InputError(
                f"{label} must consist of polygons, {example}, not of a {part.geom_type}"
            )
        if not np.isfinite(shapely.get_coordinates(part)).all():
            raise InputError(f"{label} has a corner that is not a finite number")
    return parts
