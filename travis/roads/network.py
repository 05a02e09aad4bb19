"""The roads of an OpenStreetMap extract."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from travis.core.errors import place
from travis.roads import child, extract
from travis.roads.edges import Edges, wrapped
from travis.roads.router import Leg, Place, Trips
from travis.roads.streets import Streets
from travis.roads.turns import Arcs
from travis.roads.watch import UNWATCHED, Watch

_MOST_REMEMBERED = 20_000  # places, and paths
_LONG_SEARCH = 30_000  # nodes, with which one search holds the GIL for longer than a frame allows
_FREEZING_SEARCH = 400_000  # nodes, with which it would stop the window for a tenth of a second
_WORTH_A_CHILD = 1_500_000  # nodes searched in all, which take as long as a process needs to start


class Network:
    """A `Router`. Several threads may ask it at once."""

    _last: ClassVar[tuple[object, "Network"] | None] = None

    def __init__(self, name: str, edges: Edges, turns: Arcs) -> None:
        from travis.roads.snapping import Snapper

        self.name = name
        self.edges = edges
        self.streets = Streets(edges.degrees, edges.starts, edges.ranks)
        self._turns = turns
        snapper = Snapper(edges, turns)
        self.connected: np.ndarray = snapper.company == snapper.company.max()
        """Whether each edge is in the largest part within which every trip is possible."""
        self._snap = lru_cache(_MOST_REMEMBERED)(snapper.snap)
        self._paths: dict[Leg, np.ndarray | None] = {}

    @classmethod
    def read(cls, path: str | os.PathLike[str], watch: Watch = UNWATCHED) -> "Network":
        """The last extract is remembered, until its file changes."""
        file = Path(path)
        with place(os.fspath(path)):
            stamp = extract.stamp(file)
            if (last := cls._last) and last[0] == stamp:
                return last[1]
            network = cls(file.name, *extract.read(file, watch, _load_scipy))
        cls._last = stamp, network
        return network

    def trips(
        self, places: Sequence[Place], chosen: Sequence[int], watch: Watch = UNWATCHED
    ) -> Trips:
        from travis.roads import search

        snaps = self._snaps(places, watch)
        graph = search.graph_with(self.edges, self._turns, snaps)
        seconds, metres = _searched(search.trips, graph, chosen, watch)
        return Trips(seconds, metres, [snap.access for snap in snaps])

    def paths(self, legs: Sequence[Leg], watch: Watch = UNWATCHED) -> list[np.ndarray | None]:
        known = self._paths if len(self._paths) < _MOST_REMEMBERED else {}
        if new := [leg for leg in dict.fromkeys(legs) if leg not in known]:
            known.update(zip(new, self._find_paths(new, watch), strict=True))
        self._paths = known
        return [known[leg] for leg in legs]

    def _find_paths(self, legs: Sequence[Leg], watch: Watch) -> list[np.ndarray | None]:
        from travis.roads import search

        places = list(dict.fromkeys(end for leg in legs for end in leg))
        numbers = {end: k for k, end in enumerate(places)}
        pairs = [(numbers[start], numbers[end]) for start, end in legs]
        snaps = self._snaps(places, watch)
        graph = search.graph_with(self.edges, self._turns, snaps)
        routes = _searched(search.routes, graph, pairs, watch)
        paths: list[np.ndarray | None] = []
        for pair, route in zip(pairs, routes, strict=True):
            courses = [self.edges.course(*piece) for piece in route]
            if not courses or any(snaps[end].access.outside for end in pair):
                paths.append(None)
            else:  # each course begins where the last one ends
                path = np.vstack([courses[0][:1], *(course[1:] for course in courses)])
                paths.append(wrapped(path))
        return paths

    def _snaps(self, places: Sequence[Place], watch: Watch) -> list[Any]:
        snaps = []
        for each in places:
            watch.check()
            snaps.append(self._snap(each))
        return snaps


def _searched(function: Callable[..., Any], graph: Any, asked: Sequence[Any], watch: Watch) -> Any:
    is_long = graph.size > _LONG_SEARCH and graph.size * len(asked) > _WORTH_A_CHILD
    in_background = threading.current_thread() is not threading.main_thread()
    if is_long or (asked and in_background and graph.size > _FREEZING_SEARCH):
        return child.call(function, (graph, asked), watch)
    return function(graph, asked, watch)


def _load_scipy() -> None:
    """That takes about as long as the child needs for a town, so the two overlap."""
    import travis.roads.search  # noqa: F401
