"""What stands on a page, as plain data: strips of marks, between which a page may end."""

from collections.abc import Iterable
from typing import NamedTuple

from travis.gui.planner.sheets.typesetting import Style


class Text(NamedTuple):
    x: float
    baseline: float
    text: str
    style: Style


class Rule(NamedTuple):
    x0: float
    x1: float
    y: float
    heavy: bool = False


class TickBox(NamedTuple):
    x: float
    y: float
    side: float


class Map(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    route: tuple[int, ...]


Mark = Text | Rule | TickBox | Map


class Strip(NamedTuple):
    """A band across the page. Its marks count from its top."""

    height: float
    marks: tuple[Mark, ...] = ()
    glued: bool = False  # a page ends after it only if it must
    repeated: tuple["Strip", ...] = ()  # goes above it, if it is the first on a page


def height_of(strips: Iterable[Strip]) -> float:
    return sum(strip.height for strip in strips)


def glued(strips: list[Strip]) -> list[Strip]:
    return [strip._replace(glued=True) for strip in strips]
