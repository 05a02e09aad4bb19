"""What an extract says about driving, as it comes out of the file."""

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

from travis.roads.profile import Road

UNITS_PER_DEGREE = 10**7


class Restriction(NamedTuple):
    """A turn from a way, at a node, onto a way. It is forbidden, or the `only` one allowed."""

    start: int
    node: int
    end: int
    only: bool


@dataclass
class Ways:
    """The ways that a car may use. Ways and nodes go by OpenStreetMap's ids."""

    roads: list[Road] = field(default_factory=list)  # each kind once
    ids: "array[int]" = field(default_factory=lambda: array("q"))
    kinds: "array[int]" = field(default_factory=lambda: array("q"))  # indices into `roads`
    sizes: "array[int]" = field(default_factory=lambda: array("q"))  # how many nodes each has
    nodes: "array[int]" = field(default_factory=lambda: array("q"))  # id, north, east; id, …
    barriers: list[int] = field(default_factory=list)
    delays: dict[int, tuple[float, float]] = field(default_factory=dict)  # see `profile.delays`
    restrictions: list[Restriction] = field(default_factory=list)
