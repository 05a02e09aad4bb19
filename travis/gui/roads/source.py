"""Where road times are to come from, and the work of getting them. It needs no widget."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from travis.core.numbers import Number
from travis.gui.roads.road_map import RoadMap
from travis.problems.geometry.road_table import RoadTable
from travis.problems.travel import with_factors, with_roads
from travis.roads.network import Network
from travis.roads.osrm import Server
from travis.roads.router import Router
from travis.roads.timing import by_road, require_covered, require_degrees, retimed
from travis.roads.watch import Watch


class RoadChoice(NamedTuple):
    """With neither an `extract` nor an `address`, stored road times stay only if they are `kept`.

    `traffic` is None for a problem without travel times.
    """

    extract: Path | None = None
    address: str = ""
    kept: bool = False
    traffic: Number | None = None

    @property
    def measures(self) -> bool:
        return bool(self.extract or self.address)

    def router(self, watch: Watch) -> Router | None:
        if self.extract:
            return Network.read(self.extract, watch)
        return Server(self.address) if self.address else None


class Measured(NamedTuple):
    instance: Any
    notices: tuple[str, ...] = ()
    road_map: RoadMap | None = None


_left: WeakKeyDictionary[RoadTable, tuple[RoadMap, tuple[str, ...]]] = WeakKeyDictionary()
"""For instances that are on their way from a dialog to the document."""


def measured(instance: Any, choice: RoadChoice, watch: Watch) -> Measured:
    """The instance as chosen. With an extract or an address, this takes its time."""
    notices: tuple[str, ...] = ()
    if choice.measures:
        require_degrees(instance)
    if router := choice.router(watch):
        instance, notices = by_road(instance, router, watch)
    elif instance.geometry.roads and not choice.kept:
        instance = with_roads(instance, None)
    if choice.traffic is not None:
        instance = with_factors(instance, traffic=choice.traffic)
    return mapped(instance, router, notices) if router else Measured(instance)


def reattached(instance: Any, extract: Path, watch: Watch) -> Measured:
    """The stored times stay, and only the estimates are measured."""
    network = Network.read(extract, watch)
    require_covered(instance, network, watch)
    instance, notices = retimed(instance, network, watch)
    return mapped(instance, network, notices)


def mapped(instance: Any, router: Router, notices: Sequence[str] = ()) -> Measured:
    return Measured(instance, tuple(notices), RoadMap(router, instance.geometry.georeference))


def leave(outcome: Measured) -> Any:
    """The instance, for which a window that opens it will find the rest."""
    if outcome.road_map:
        _left[outcome.instance.geometry.roads] = outcome.road_map, outcome.notices
    return outcome.instance


def left_for(instance: Any) -> Measured:
    """What has just measured this very instance. One that was read from a file has nothing."""
    road_map, notices = _left.pop(instance.geometry.roads, (None, ()))
    return Measured(instance, notices, road_map)
