"""One pass over an extract with osmium."""

from typing import Any

import osmium

from travis.core.errors import InputError
from travis.roads import profile
from travis.roads.ways import Restriction, Ways


def scan_standard_input(format: str) -> Ways:
    """The ways of the extract on standard input.

    osmium is given no file's name, because it would fetch one that looks like an address.
    """
    return scan(osmium.io.File("-", format))


def scan(file: Any) -> Ways:
    """The ways of an `osmium.io.File` or `FileBuffer`."""
    collector = _Collector()
    keep = osmium.filter.KeyFilter
    try:
        objects = (
            osmium.FileProcessor(file)
            .with_locations()
            .with_filter(keep("barrier", "highway").enable_for(osmium.osm.NODE))
            .with_filter(keep("highway", "route").enable_for(osmium.osm.WAY))
            .with_filter(
                osmium.filter.TagFilter(("type", "restriction")).enable_for(osmium.osm.RELATION)
            )
        )
        takers = {"n": collector.node, "w": collector.way, "r": collector.relation}
        for each in objects:
            if taker := takers.get(each.type_str()):
                taker(each)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"the file is damaged or cut short ({error}); fetch it again") from None
    return collector.ways


class _Collector:
    def __init__(self) -> None:
        self.ways = Ways()
        self._kinds: dict[tuple[tuple[str, str], ...], int | None] = {}

    def node(self, node: Any) -> None:
        tags = dict(node.tags)
        if "barrier" in tags and profile.is_barrier(tags):
            self.ways.barriers.append(node.id)
        elif any(delays := profile.delays(tags)):
            self.ways.delays[node.id] = delays

    def way(self, way: Any) -> None:
        kind = self._kind(tuple((key, value) for key, value in way.tags if key in profile.WAY_KEYS))
        if kind is None:
            return
        ways = self.ways
        ways.ids.append(way.id)
        ways.kinds.append(kind)
        ways.sizes.append(len(way.nodes))
        for node in way.nodes:
            location = node.location
            ways.nodes.extend((node.ref, location.y, location.x))

    def _kind(self, tags: tuple[tuple[str, str], ...]) -> int | None:
        if tags not in self._kinds:
            road = profile.road_of(dict(tags))
            self._kinds[tags] = None if road is None else len(self.ways.roads)
            if road is not None:
                self.ways.roads.append(road)
        return self._kinds[tags]

    def relation(self, relation: Any) -> None:
        """A restriction that runs through whole ways, rather than one node, is passed over."""
        rule = profile.turn_rule(dict(relation.tags))
        members = [(each.role, each.type, each.ref) for each in relation.members] if rule else []
        starts, nodes, ends = (
            [ref for role, kind, ref in members if (role, kind) == wanted]
            for wanted in (("from", "w"), ("via", "n"), ("to", "w"))
        )
        if len(nodes) == 1:
            self.ways.restrictions += (
                Restriction(start, nodes[0], end, rule == "only")
                for start in starts
                for end in ends
            )
