"""The roads that a plan's legs take."""

import threading
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from travis.gui.document.state import Shown
from travis.gui.roads.lanes import lanes
from travis.gui.roads.polylines import Indices, Polylines
from travis.gui.roads.road_map import RoadMap, attached
from travis.gui.scene import Floats, Paths

PATIENCE_SECONDS = 0.04
"""The window finds paths itself if it expects them within this time."""
_HEADING_REACH = 0.03
"""A vehicle points along this share of its leg, behind and ahead, so that it does not spin."""


class Courses:
    """All three go by leg."""

    def __init__(self, lines: Polylines, widths: Floats, tours: Indices) -> None:
        self.lines = lines
        self._lanes = lanes(lines, widths, tours)

    def layer(self, legs: Indices, width: ArrayLike, **style: Any) -> Paths:
        lines, index = self.lines.taken(legs)
        return Paths.along(lines, width, asides=self._lanes.asides[index], **style)

    @cached_property
    def own_lengths(self) -> Floats:
        """The legs' lengths, in which a road counts for less the more legs share it."""
        tails = self.lines.tails
        pieces = np.diff(self.lines.travelled)[tails] / self._lanes.sharing[tails] ** 2
        return np.bincount(self.lines.owners[tails], pieces).astype(float)

    def whereabouts(self, legs: Indices, shares: Floats) -> tuple[Floats, Floats, Floats]:
        """The x, y and angle at a share of each of these legs."""
        lengths = self.lines.lengths[legs]
        places = self.lines.along(legs, shares * lengths)
        headings = self.lines.heading(legs, shares * lengths, _HEADING_REACH * lengths)
        return places.real, places.imag, np.angle(headings)


_latest: WeakKeyDictionary[RoadMap, tuple[bytes, Courses]] = WeakKeyDictionary()
"""A selection, a hover or a moment of the day draws the same legs again."""


def along_roads(
    shown: Shown, positions: Floats, tails: Indices, heads: Indices, widths: Floats
) -> Courses | None:
    """None without an extract or a server.

    The legs of a site with estimated times are straight, and so are those that the window would
    have to wait for, until they arrive.
    """
    road_map = attached(shown)
    if road_map is None or not road_map.kilometres:
        return None
    geometry = shown.instance.geometry
    places = positions[:, 0] + 1j * positions[:, 1]
    ends = places[[tails, heads]]
    guessed = np.isin(tails, geometry.estimated) | np.isin(heads, geometry.estimated)
    key = ends.tobytes() + widths.tobytes() + guessed.tobytes()
    if (latest := _latest.get(road_map)) and latest[0] == key:
        return latest[1]
    legs = list(zip(*ends.tolist(), strict=True))
    missing = [k for k, path in enumerate(road_map.known(legs)) if path is None and not guessed[k]]
    degrees = {i: geometry.degrees(i) for i in {*tails[missing].tolist(), *heads[missing].tolist()}}
    wish = {legs[k]: (degrees[tails[k]], degrees[heads[k]]) for k in missing}
    later = bool(wish) and _cannot_wait(shown, road_map.leg_pace.seconds(len(wish)))
    if later:
        road_map.wish(wish)
    elif wish:
        road_map.find(wish)
    paths = [
        ends[:, k] if path is None or guessed[k] else path
        for k, path in enumerate(road_map.known(legs))
    ]
    courses = Courses(Polylines.joining(paths), widths, np.cumsum(tails == 0))
    if not later:
        _latest[road_map] = key, courses
    return courses


def _cannot_wait(shown: Shown, seconds: float) -> bool:
    in_window = shown.defer is not None and threading.current_thread() is threading.main_thread()
    return in_window and seconds > PATIENCE_SECONDS
