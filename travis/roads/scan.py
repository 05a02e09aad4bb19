"""Going through an extract with osmium."""

import os
from array import array
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import osmium

from travis.core.errors import InputError
from travis.roads import profile
from travis.roads.ways import UNITS_PER_DEGREE, Restriction, Ways

MOST_POINTS = 6_000_000
"""Of the roads. They decide the memory, and a file that holds nothing else has many to the MB."""


def scan_standard_input(format: str) -> Ways:
    """The ways of the extract on standard input.

    osmium is given no file's name, because it would fetch one that looks like an address.
    """
    kept = os.dup(0)  # osmium closes what it has read

    def rewound() -> Any:
        os.dup2(kept, 0)
        os.lseek(0, 0, os.SEEK_SET)
        return osmium.io.File("-", format)

    return scan(osmium.io.File("-", format), rewound)


def scan(file: Any, again: Callable[[], Any] | None = None) -> Ways:
    """The ways of an `osmium.io.File` or `FileBuffer`. One on a stream is opened `again`."""
    collector = _Collector()
    keep = osmium.filter.KeyFilter
    try:
        objects = (
            osmium.FileProcessor(file)
            .with_locations()
            .with_filter(keep("barrier", "highway").enable_for(osmium.osm.NODE))
            .with_filter(keep("highway", "route").enable_for(osmium.osm.WAY))
            .with_filter(osmium.filter.TagFilter(*profile.ROAD_TAGS).enable_for(osmium.osm.WAY))
            .with_filter(
                osmium.filter.TagFilter(("type", "restriction")).enable_for(osmium.osm.RELATION)
            )
        )
        takers = {"n": collector.node, "w": collector.way, "r": collector.relation}
        for each in objects:
            if taker := takers.get(each.type_str()):
                taker(each)
        _place_the_rest(collector.ways, again or (lambda: file))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"the file is damaged or cut short ({error}); fetch it again") from None
    return collector.ways


def _place_the_rest(ways: Ways, opened: Callable[[], Any]) -> None:
    """A second, slower pass for the nodes that osmium's index misses.

    Those are an editor's new ones, with negative ids, and all that follow their ways, as from
    Overpass. A few that are missing lie beyond the extract's border.
    """
    nodes = np.asarray(ways.nodes).reshape(-1, 3)
    lacking = np.flatnonzero(nodes[:, 1] > 90 * UNITS_PER_DEGREE)
    ids = nodes[lacking, 0]
    if 2 * len(ids) <= len(nodes) and not (ids < 0).any():
        return
    wanted = set(ids.tolist())
    found = array("q")
    each: Any
    for each in osmium.FileProcessor(opened(), osmium.osm.NODE):
        if each.id in wanted:
            found.extend((each.id, each.location.y, each.location.x))
    if found:
        rows = np.asarray(found).reshape(-1, 3)
        rows = rows[np.argsort(rows[:, 0])]
        matches = rows[np.searchsorted(rows[:-1, 0], ids)]
        is_found = matches[:, 0] == ids
        nodes[lacking[is_found]] = matches[is_found]


def _tags(tagged: Any) -> Iterator[tuple[str, str]]:
    """They are counted, because osmium signals their end by a slow exception."""
    tags = tagged.tags
    return islice(tags, len(tags))


class _Collector:
    def __init__(self) -> None:
        self.ways = Ways()
        self._kinds: dict[tuple[tuple[str, str], ...], int | None] = {}

    def node(self, node: Any) -> None:
        tags = dict(_tags(node))
        if "barrier" in tags and profile.is_barrier(tags):
            self.ways.barriers.append(node.id)
        elif any(delays := profile.delays(tags)):
            self.ways.delays[node.id] = delays

    def way(self, way: Any) -> None:
        kind = self._kind(tuple(tag for tag in _tags(way) if tag[0] in profile.WAY_KEYS))
        if kind is None:
            return
        ways = self.ways
        ways.ids.append(way.id)
        ways.kinds.append(kind)
        ways.sizes.append(len(way.nodes))
        for node in way.nodes:
            location = node.location
            ways.nodes.extend((node.ref, location.y, location.x))
        if len(ways.nodes) > 3 * MOST_POINTS:
            raise InputError(
                f"its roads have more than {MOST_POINTS:,} points, which is the limit; cut out the"
                " town, or use a routing server (--osrm URL)"
            )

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
