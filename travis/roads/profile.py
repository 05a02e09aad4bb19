"""What OpenStreetMap's tags mean to a car or a small van.

The speeds and preferences are the figures of OSRM's car profile (Luxen and Vetter), so that an
extract and a server give like times.
"""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

SERVICE_RANK = 4
_CLASSES = {  # km/h without a speed limit, and the rank on the map
    "motorway": (90, 0),
    "motorway_link": (45, 0),
    "trunk": (85, 0),
    "trunk_link": (40, 0),
    "primary": (65, 1),
    "primary_link": (30, 1),
    "secondary": (55, 1),
    "secondary_link": (25, 1),
    "tertiary": (40, 2),
    "tertiary_link": (20, 2),
    "unclassified": (25, 3),
    "residential": (25, 3),
    "living_street": (10, 3),
    "winter_road": (20, SERVICE_RANK),
    "ice_road": (15, SERVICE_RANK),
    "service": (15, SERVICE_RANK),
}
_OTHER_CLASS = (10, SERVICE_RANK)  # a track or a path that a tag opens to cars
_CROSSINGS = {"ferry": 5, "shuttle_train": 10}
_SHARE_OF_LIMIT = 0.8
_MILE = 1.609344

_ZONES = {"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "none": 140}
_NATIONAL_LIMITS = {
    limit: zones.split()
    for limit, zones in {
        7: "de:living_street",
        20: "ru:living_street",
        30: "be-bru:urban",
        40: "ph:urban ar:urban",
        60: "ru:urban by:urban za:urban",
        70: "be-vlg:rural be-bru:rural",
        80: "ch:rural dk:rural fr:rural nl:rural no:rural ph:rural ca-on:rural",
        60 * _MILE: "gb:nsl_single uk:nsl_single",
        90: "es:trunk",
        100: "pl:rural at:rural at:trunk ch:trunk de:rural nl:trunk ph:motorway ro:trunk za:rural",
        110: "ar:rural by:motorway no:motorway ru:motorway",
        70 * _MILE: "gb:nsl_dual gb:motorway uk:nsl_dual uk:motorway",
        120: "pl:expressway be:motorway ch:motorway",
        140: "bg:motorway pl:motorway",
    }.items()
}
_NAMED_LIMITS = {zone: limit for limit, zones in _NATIONAL_LIMITS.items() for zone in zones}

_FASTEST_ON = {  # km/h
    "surface": {
        **dict.fromkeys(("cement", "compacted", "fine_gravel"), 80),
        **dict.fromkeys(("paving_stones", "metal", "bricks"), 60),
        **dict.fromkeys(("grass", "wood", "sett", "grass_paver", "gravel", "unpaved"), 40),
        **dict.fromkeys(("ground", "dirt", "pebblestone", "tartan"), 40),
        **dict.fromkeys(("cobblestone", "clay", "snow"), 30),
        **dict.fromkeys(("earth", "stone", "rocky", "sand", "ice"), 20),
        "laterite": 15,
        "mud": 10,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {
        "intermediate": 80,
        "bad": 40,
        "very_bad": 20,
        "horrible": 10,
        "very_horrible": 5,
        "impassable": 0,
    },
}

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_WELCOME = {"yes", "motorcar", "motor_vehicle", "vehicle", "permissive", "designated"}
_FOR_CALLERS = {"private", "delivery", "destination", "customers", "permit", "residents"}
_FORBIDDEN = {
    *("no", "agricultural", "forestry", "emergency", "military", "official", "restricted"),
    *("psv", "bus", "minibus", "taxi", "share_taxi", "foot"),
}
_GATES = {"gate", "lift_gate"}
_GATE_SECONDS = 60.0  # to have one opened
_HALT_SECONDS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_PASSABLE = {"cattle_grid", "border_control", "toll_booth", "sally_port", *_GATES}
_NO_OBSTACLE = {"no", "entrance", "height_restrictor", "arch"}
_YARDS = {"alley", "parking", "parking_aisle", "driveway", "drive-through", "drive-thru"}
_VEHICLE = {  # metres and tonnes
    **dict.fromkeys(("maxheight", "maxheight:physical", "maxweight", "maxweightrating"), 2.0),
    **dict.fromkeys(("maxwidth", "maxwidth:physical", "width"), 1.9),
    "maxlength": 4.8,
}
_NARROW = ((3.01, 2.0), (4, 1.67), (5, 1.33), (6, 1.25))  # the reluctance below so many metres
_MOVABLE_BRIDGE_SPEED = 5
_LIMIT_KEYS = ("maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type")
_ONE_WAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_DIRECTIONS = ("forward", "backward")
_NUMBER = re.compile(r"\s*([0-9]{1,6}(?:\.[0-9]{1,6})?)\s*(.*)")
_PERIOD = re.compile(r"PT(?:([0-9]{1,4})H)?(?:([0-9]{1,4})M)?(?:([0-9]{1,6})S)?")  # ISO 8601
_CLOCK = re.compile(r"([0-9]{1,4})(?::([0-9]{1,2}))?(?::([0-9]{1,2}))?")

WAY_KEYS = frozenset(
    (
        *("highway", "route", "area", "junction", "service", "side_road", "duration"),
        *("lanes", "lane_markings", "impassable", "status", "construction", "bridge"),
        *("hov", "tunnel", "motorroad"),
        *_FASTEST_ON,
        *_VEHICLE,
        *_ONE_WAY_KEYS,
        *(
            key + end
            for key in (*_ACCESS_KEYS, *_LIMIT_KEYS)
            for end in ("", ":forward", ":backward")
        ),
    )
)
"""The tags that `road_of` looks at."""
ROAD_TAGS = (
    *(("highway", value) for value in _CLASSES),
    *(("route", value) for value in _CROSSINGS),
    *(
        (key + end, value)
        for key in _ACCESS_KEYS
        for end in ("", ":forward", ":backward")
        for value in sorted(_WELCOME)
    ),
)
"""A way with none of these is passed over unread, as are the footpaths that fill a city."""


class Road(NamedTuple):
    """A way as a driver sees it. Pairs are along the way, and against it."""

    speeds: tuple[float, float]  # km/h; 0 where it may not be driven
    reluctance: float  # a route is chosen as if the way took so many times as long
    callers_only: bool  # open to those who have business there, but not to through traffic
    rank: int
    roundabout: bool = False
    ferry: bool = False
    seconds: float = 0.0  # of a ferry's crossing, if its timetable says
    no_stopping: bool = False  # a motorway or a tunnel, from which no door is served


def road_of(tags: Tags) -> Road | None:
    """None if a car cannot use the way."""
    ferry = tags.get("route") in _CROSSINGS
    if _is_blocked(tags) or not (ferry or "highway" in tags):
        return None
    access = [_access(tags, direction) for direction in _DIRECTIONS]
    forward, backward = (
        _speed(tags, direction, allowed) if driven else 0.0
        for direction, allowed, driven in zip(_DIRECTIONS, access, _directions(tags), strict=True)
    )
    if not (forward or backward):
        return None
    return Road(
        (forward, backward),
        _reluctance(tags, two_way=bool(forward and backward)),
        callers_only=not _FOR_CALLERS.isdisjoint(access) or tags.get("hov") == "designated",
        rank=_CLASSES.get(tags.get("highway", ""), _OTHER_CLASS)[1],
        roundabout=tags.get("junction") == "roundabout",
        ferry=ferry,
        seconds=_seconds(tags.get("duration", "")) if ferry else 0.0,
        no_stopping=tags.get("highway") in ("motorway", "motorway_link")
        or "yes" in (tags.get("tunnel"), tags.get("motorroad")),
    )


def is_barrier(tags: Tags) -> bool:
    """Whether a car cannot pass a node."""
    if access := _access(tags, "forward"):
        return access in _FORBIDDEN
    kind = tags.get("barrier", "no")
    if kind == "kerb":
        return tags.get("kerb") not in ("lowered", "flush") and tags.get("highway") != "crossing"
    if kind == "height_restrictor":
        return _is_too_small(tags)
    return kind not in _PASSABLE | _NO_OBSTACLE and tags.get("bollard") != "rising"


def delays(tags: Tags) -> tuple[float, float]:
    """The seconds that a node costs a car that passes it along its way, and against it."""
    if tags.get("barrier") in _GATES and not _access(tags, "forward"):
        return _GATE_SECONDS, _GATE_SECONDS
    seconds = _HALT_SECONDS.get(tags.get("highway", ""), 0.0)
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return 0.0 if facing == "backward" else seconds, 0.0 if facing == "forward" else seconds


def turn_rule(tags: Tags) -> str | None:
    """Of a relation: "no" if it forbids its turn to cars, "only" if it forbids all the others."""
    if not set(_ACCESS_KEYS).isdisjoint(re.split(r"\s*;\s*", tags.get("except", ""))):
        return None
    keys = (*(f"restriction:{key}" for key in _ACCESS_KEYS[:-1]), "restriction")
    value = next((tags[key] for key in keys if key in tags), "")
    rule = value.partition("_")[0]
    return rule if rule in ("no", "only") and not value.endswith("_on_red") else None


def _is_blocked(tags: Tags) -> bool:
    return (
        tags.get("highway") in ("steps", "construction", "proposed")
        or tags.get("construction", "no") not in ("no", "widening", "minor")
        or "yes" in (tags.get("area"), tags.get("impassable"))
        or tags.get("status") == "impassable"
        or tags.get("oneway") == "reversible"
        or tags.get("service") == "emergency_access"
        or _is_too_small(tags)
    )


def _is_too_small(tags: Tags) -> bool:
    return any(_size(tags.get(key, "")) < needed for key, needed in _VEHICLE.items())


def _access(tags: Tags, direction: str) -> str:
    values = (tags.get(f"{key}:{direction}") or tags.get(key) for key in _ACCESS_KEYS)
    listed = re.split(r"\s*;\s*", next(filter(None, values), ""))
    return min(listed, key=lambda value: (value not in _WELCOME, value not in _FOR_CALLERS))


def _directions(tags: Tags) -> tuple[bool, bool]:
    one_way = next((tags[key] for key in _ONE_WAY_KEYS if key in tags), None)
    if one_way in ("-1", "reverse"):
        return False, True
    if one_way in ("yes", "1", "true"):
        return True, False
    implied = (
        tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    )
    return True, not implied or one_way in ("no", "0", "false")


def _speed(tags: Tags, direction: str, access: str) -> float:
    if access in _FORBIDDEN:
        return 0.0
    if crossing := _CROSSINGS.get(tags.get("route", "")):
        return crossing
    if tags["highway"] not in _CLASSES and access not in _WELCOME:
        return 0.0
    if tags["highway"] == "service" and access == "private":
        return 0.0
    limits = (tags.get(f"{key}:{direction}") or tags.get(key) for key in _LIMIT_KEYS)
    limit = _limit(next(filter(None, limits), ""))
    usual = _CLASSES.get(tags["highway"], _OTHER_CLASS)[0]
    is_movable = tags.get("bridge") == "movable"
    speed = limit * _SHARE_OF_LIMIT or (_MOVABLE_BRIDGE_SPEED if is_movable else usual)
    return min(speed, *(caps.get(tags.get(key, ""), speed) for key, caps in _FASTEST_ON.items()))


def _limit(text: str) -> float:
    """In km/h; 0 if the text names none."""
    if number := _NUMBER.match(text):
        return float(number[1]) * (_MILE if number[2].startswith(("mph", "mp/h")) else 1)
    zone = text.lower()
    return _NAMED_LIMITS.get(zone) or _ZONES.get(zone.rpartition(":")[2], 0)


def _reluctance(tags: Tags, two_way: bool) -> float:
    if tags.get("oneway") == "alternating":
        return 2.5
    if tags.get("service") in _YARDS or (two_way and _size(tags.get("lanes", "")) <= 1):
        return 2.0
    for metres, reluctance in _NARROW if two_way else ():
        if _size(tags.get("width", "")) < metres:
            return reluctance
    if two_way and tags.get("lane_markings") == "no":
        return 1.33
    return 1.25 if tags.get("side_road") in ("yes", "rotary") else 1.0


def _size(text: str) -> float:
    """In metres or tonnes; infinite if the text names none."""
    number = _NUMBER.match(text)
    if number is None:
        return math.inf
    size = float(number[1])
    unit = number[2]
    if unit.startswith(("'", "ft")):
        inches = _NUMBER.match(unit.lstrip("'ft"))
        return (size + (float(inches[1]) / 12 if inches else 0)) * 0.3048
    return size * {"kg": 0.001, "lbs": 0.000_453_6, "cm": 0.01}.get(unit, 1)


def _seconds(text: str) -> float:
    """Of minutes, H:MM, H:MM:SS or PT1H5M; 0 for anything else."""
    if period := _PERIOD.fullmatch(text.strip()):
        hours, minutes, seconds = period.groups("0")
        return 3600.0 * int(hours) + 60 * int(minutes) + int(seconds)
    clock = _CLOCK.fullmatch(text.strip())
    if clock is None:
        return 0.0
    first, minutes, seconds = clock.groups()
    if minutes is None:
        return 60.0 * int(first)
    return 3600.0 * int(first) + 60 * int(minutes) + int(seconds or 0)
