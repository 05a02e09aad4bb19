"""An extract or a server that the user has attached, as one map sees it. It needs no Qt."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from travis.gui.document.state import Shown
from travis.gui.roads.polylines import Points, Polylines
from travis.gui.roads.street_map import StreetMap, Stroke
from travis.problems.geometry.globe import Degrees, Georeference, kilometres_per_unit
from travis.problems.geometry.plane import Geometry
from travis.roads.router import Router
from travis.roads.streets import Streets, on_map
from travis.roads.watch import UNWATCHED, Watch

ROADS = "roads"
"""The choice that holds each attached `RoadMap`, by its router's name."""
_STROKES = (
    Stroke("main road", 2.2),
    Stroke("main road", 1.7),
    Stroke("main road", 1, needs=2),
    Stroke("street", 1, needs=6),
    Stroke("street", 1, needs=60),
)
"""By the rank of a street."""
_MOST_PATHS = 20_000
_PACES = 3
_FIRST_GUESS = 2e-7
"""Seconds to search the roads from one place, for each point of the streets."""

Leg = tuple[complex, complex]
"""The positions of its start and its end."""
Wish = Mapping[Leg, tuple[Degrees, Degrees]]


class Pace:
    """The seconds that a piece of work is expected to take. A server's are infinite for good."""

    def __init__(self, guess: float) -> None:
        self._latest = deque([guess], _PACES)

    def seconds(self, pieces: int) -> float:
        """By the best of the last few times, for a busy machine makes some of them slow."""
        return min(self._latest) * pieces

    @contextmanager
    def timing(self, pieces: int) -> Iterator[None]:
        started = time.perf_counter()
        yield
        if np.isfinite(self._latest[0]):
            self._latest.append((time.perf_counter() - started) / pieces)


class RoadMap:
    """The streets and the legs' paths, in the units of the map. Any thread may use it.

    `wish` is called with the legs that the window would rather not wait for.
    """

    def __init__(self, router: Router, reference: Georeference) -> None:
        self.router = router
        self.reference = reference
        self.kilometres = kilometres_per_unit(reference)
        self.wish: Callable[[Wish], object] = lambda legs: None
        self.streets: StreetMap | None = None
        guess = _FIRST_GUESS * len(router.streets.degrees) if router.streets else np.inf
        self.leg_pace = Pace(guess)  # of finding a leg's path
        self.site_pace = Pace(2 * guess)  # of measuring the trips from a site and to it
        self._paths: dict[Leg, Points] = {}
        self._lock = threading.Lock()
        if router.streets and self.kilometres:
            self.streets = StreetMap(self._classes(router.streets), self.kilometres)

    def suits(self, reference: Georeference | None) -> bool:
        """Whether the map of this reference is the same."""
        ours = self.reference
        return bool(reference and (reference.centre, reference.speed) == (ours.centre, ours.speed))

    def known(self, legs: Sequence[Leg]) -> list[Points | None]:
        """The path of each leg, if it has been found."""
        return list(map(self._paths.get, legs))

    def find(self, wish: Wish, watch: Watch = UNWATCHED) -> None:
        """Ask the router. A leg with no road is straight."""
        with self.leg_pace.timing(len(wish)):
            roads = self.router.paths(list(wish.values()), watch)
        found = {
            (start, end): np.concatenate(([start], self._placed(road), [end]))
            for (start, end), road in zip(wish, roads, strict=True)
        }
        with self._lock:
            if len(self._paths) > _MOST_PATHS:
                self._paths = dict(list(self._paths.items())[_MOST_PATHS // 2 :])
            self._paths.update(found)

    def _placed(self, degrees: np.ndarray | None) -> Points:
        if degrees is None:
            return np.empty(0, dtype=complex)
        positions = np.ascontiguousarray(on_map(degrees, self.reference), dtype=float)
        return positions.view(complex).ravel()

    def _classes(self, streets: Streets) -> list[tuple[Stroke, Polylines]]:
        lines = Polylines(self._placed(streets.degrees), streets.starts.astype(np.intp))
        ranks = np.minimum(streets.ranks, len(_STROKES) - 1)
        drawable = np.diff(lines.starts) > 1
        return [
            (stroke, lines.taken(np.flatnonzero(drawable & (ranks == rank)))[0])
            for rank, stroke in enumerate(_STROKES)
        ]


def attached(shown: Shown, geometry: Geometry | None = None) -> RoadMap | None:
    """What measured the trips of the instance shown, or of this geometry, if it is at hand."""
    geometry = geometry or shown.instance.geometry
    if geometry.roads is None:
        return None
    found: RoadMap | None = shown.choices.get(ROADS, {}).get(geometry.roads.source)
    return found if found and found.suits(geometry.georeference) else None


def choices_with(router: Router | None, instance: Any) -> dict[str, Any]:
    """The choices of a `Shown` whose map has this router's streets and paths."""
    geometry = instance.geometry
    if router is None or geometry.roads is None or geometry.georeference is None:
        return {}
    return {ROADS: {geometry.roads.source: RoadMap(router, geometry.georeference)}}
