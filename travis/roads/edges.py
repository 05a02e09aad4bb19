"""The ways, cut at their junctions into edges.

Edge e has two directions: 2e runs along its way, and 2e + 1 against it.
"""

from typing import NamedTuple

import numpy as np

from travis.core.arrays import ranges
from travis.core.errors import InputError
from travis.problems.geometry.globe import EARTH_RADIUS
from travis.roads.ways import UNITS_PER_DEGREE, Ways

METRES_PER_DEGREE = EARTH_RADIUS * 1000 * np.pi / 180
_CELLS_PER_DEGREE = 1_000


class Edges(NamedTuple):
    # By point. Edge e has the points from `starts[e]` to `starts[e + 1] - 1`.
    degrees: np.ndarray  # latitude and longitude, which runs on past 180 across the date line
    along: np.ndarray  # metres from the first point, as if the edges were laid end to end
    # By edge.
    starts: np.ndarray
    metres: np.ndarray
    ways: np.ndarray  # OpenStreetMap's ids
    ranks: np.ndarray
    roundabout: np.ndarray
    ferry: np.ndarray
    callers_only: np.ndarray
    no_stopping: np.ndarray
    # By direction.
    tails: np.ndarray  # the id of the node at which it starts
    seconds: np.ndarray  # infinite if it may not be driven
    weights: np.ndarray  # the seconds by which routes are chosen

    def course(self, direction: int, start: float = 0.0, end: float = 1.0) -> np.ndarray:
        """The points between two shares of a direction's length."""
        edge, against = divmod(direction, 2)
        points = slice(self.starts[edge], self.starts[edge + 1])
        degrees = self.degrees[points]
        if (start, end) != (0.0, 1.0):
            along = self.along[points] - self.along[points.start]
            low, high = np.array((1 - end, 1 - start) if against else (start, end)) * along[-1]
            stops = [low, *along[(low < along) & (along < high)], high]
            degrees = np.column_stack([np.interp(stops, along, angle) for angle in degrees.T])
        return degrees[::-1] if against else degrees


def edges_of(ways: Ways) -> Edges:
    nodes = np.asarray(ways.nodes).reshape(-1, 3)
    way_of = np.repeat(np.arange(len(ways.sizes)), ways.sizes)
    ids = nodes[:, 0]
    degrees = nodes[:, 1:] / UNITS_PER_DEGREE

    # A segment goes by its first node. An extract's border leaves nodes without a position.
    placed = (np.abs(degrees) <= (90, 180)).all(axis=1)
    placed &= np.isin(way_of, np.unique(ways.ids, return_index=True)[1])  # a way may come twice
    segments = np.flatnonzero(
        (way_of[:-1] == way_of[1:]) & placed[:-1] & placed[1:] & (ids[:-1] != ids[1:])
    )
    if not len(segments):
        raise InputError(
            "its roads have no positions; the file lacks their nodes"
            if len(nodes)
            else "the file has no roads that a car may use, or is cut short before them"
        )
    if np.ptp(degrees[placed, 1] % 360) < np.ptp(degrees[placed, 1]) - 1:
        degrees[:, 1] %= 360

    opens_edge = _is_junction(ids, ways)[segments]
    opens_edge[0] = True
    opens_edge[1:] |= np.diff(segments) > 1
    firsts = np.flatnonzero(opens_edge)
    lasts = np.append(firsts[1:], len(segments)) - 1
    order = _neighbours_together(degrees[segments[firsts]])
    firsts = firsts[order]
    lasts = lasts[order]
    points = ranges(segments[firsts], lasts - firsts + 2)
    starts = np.append(0, np.cumsum(lasts - firsts + 2))

    steps = np.hypot(*offsets(degrees[points[:-1]], degrees[points[1:]]).T)
    steps[starts[1:-1] - 1] = 0
    along = np.append(0, np.cumsum(steps))
    metres = along[starts[1:] - 1] - along[starts[:-1]]

    way = way_of[segments[firsts]]
    kinds = np.asarray(ways.kinds)[way]
    speeds, reluctance, callers_only, ranks, roundabout, ferry, timetabled, no_stopping = (
        np.array(column)[kinds] for column in zip(*ways.roads, strict=True)
    )
    seconds = 3.6 * metres[:, None] / np.where(speeds > 0, speeds, 1)
    share_of_way = metres / np.maximum(np.bincount(way, metres)[way], 1e-9)
    seconds = np.where(timetabled[:, None] > 0, (timetabled * share_of_way)[:, None], seconds)
    seconds[speeds == 0] = np.inf
    return Edges(
        degrees=degrees[points],
        along=along,
        starts=starts,
        metres=metres,
        ways=np.asarray(ways.ids)[way],
        ranks=ranks.astype(np.uint8),
        roundabout=roundabout,
        ferry=ferry,
        callers_only=callers_only,
        no_stopping=no_stopping,
        tails=np.column_stack((ids[segments[firsts]], ids[segments[lasts] + 1])).ravel(),
        seconds=seconds.ravel(),
        weights=(seconds * reluctance[:, None]).ravel(),
    )


def offsets(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Metres north and east between places that are near each other."""
    north = end[..., 0] - start[..., 0]
    east = (end[..., 1] - start[..., 1] + 180) % 360 - 180
    east *= np.cos(np.radians(start[..., 0] + north / 2))
    return np.stack((north, east), axis=-1) * METRES_PER_DEGREE


def wrapped(degrees: np.ndarray) -> np.ndarray:
    """Rows of latitude and longitude, the latter no greater than 180."""
    return degrees - (0, 360) * (degrees > 180)


def _neighbours_together(degrees: np.ndarray) -> np.ndarray:
    """The order of a Z curve. A search is quicker where near roads are near in memory."""
    north, east = ((degrees - degrees.min(axis=0)) * _CELLS_PER_DEGREE).astype(np.int64).T
    keys = np.zeros(len(degrees), dtype=np.int64)
    for bit in range(int(max(north.max(), east.max())).bit_length()):
        keys |= (north & 1 << bit) << bit + 1 | (east & 1 << bit) << bit
    return np.argsort(keys, kind="stable")


def _is_junction(ids: np.ndarray, ways: Ways) -> np.ndarray:
    """A barrier or a traffic light counts as one, so that a turn can bear its cost."""
    distinct, which, uses = np.unique(ids, return_inverse=True, return_counts=True)
    marked = np.array([*ways.barriers, *ways.delays], dtype=np.int64)
    return ((uses > 1) | np.isin(distinct, marked))[which]
