"""From a scene's units to pixels, and back."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from travis.gui.scene import Axis, Box, Floats, Layer, Scene
from travis.problems.speech import DAY, clock_time

_MAP_MARGINS = 18, 16
_CHART_MARGINS = 12, 6
_SCALE_BAR = 12
"""On screen it lies over the map, and must not cover a label."""
_DIGIT = 6.5
"""The pixels of a character in a tick's text."""
ROW = 13
"""The pixels of a line of text."""
_TIGHT_ROW = 10.5
"""Rows this high are worth packing, so that each has its name."""
_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)
"""The steps of a clock's ticks."""
_SHORT = 3
"""Names of so few characters can stand in two columns."""
_LANE_NAME = 12
"""The same for lanes, which are few and worth more width."""
_INDENT = "\N{FIGURE SPACE}"
"""As wide as a digit. Unlike a plain space, it counts at the end of a text."""


class Frame(NamedTuple):
    """A rectangle of pixels with its corner at (0, 0), and the part of the scene that fills it."""

    width: float
    height: float
    view: Box
    inverted: bool = False

    def px(self, x: Any) -> Any:
        return (x - self.view.x0) * (self.width / (self.view.x1 - self.view.x0))

    def py(self, y: Any) -> Any:
        below = (y - self.view.y0) * (self.height / (self.view.y1 - self.view.y0))
        return below if self.inverted else self.height - below

    def pixels(self, layer: Layer) -> Floats:
        """The layer's `box`, in pixels."""
        return self.mapped(layer.box)

    def mapped(self, boxes: Floats) -> Floats:
        """The rows x0, y0, x1 and y1, in pixels. What is infinite ends just outside the frame."""
        origin, scale = _mapping(self)
        pixels = (boxes - origin) * scale
        rows, columns = np.divmod(np.isinf(pixels).ravel().nonzero()[0], max(1, boxes.shape[1]))
        if len(rows):
            far = np.where(rows % 2, self.height, self.width) + 1
            pixels[rows, columns] = np.where(pixels[rows, columns] > 0, far, -1)
        return pixels

    def units(self, px: float, py: float) -> tuple[float, float]:
        x0, y0, x1, y1 = self.view
        share = py / self.height if self.inverted else 1 - py / self.height
        return x0 + px / self.width * (x1 - x0), y0 + share * (y1 - y0)


@lru_cache(maxsize=16)
def _mapping(frame: Frame) -> tuple[Floats, Floats]:
    x0, y0, x1, y1 = frame.view
    top, bottom = (y0, y1) if frame.inverted else (y1, y0)
    return np.array([[x0], [top]] * 2), np.array(
        [[frame.width / (x1 - x0)], [frame.height / (bottom - top)]] * 2
    )


def fitted(scene: Scene, width: float, height: float, margin: float = 1.0) -> Frame:
    """The frame that shows the whole scene, with room at the edges for marks and labels."""
    width = max(width, 10.0)
    height = max(height, 10.0)
    across, up = _MAP_MARGINS if scene.equal_aspect else _CHART_MARGINS
    if scene.kilometres and margin == 1:
        up += _SCALE_BAR
    return framing(scene, scene.bounds, width, height, (across * margin, up * margin))


def framing(
    scene: Scene, part: Box, width: float, height: float, margins: tuple[float, float] = (0, 0)
) -> Frame:
    """The frame that shows a part of the scene, and more only to keep a map's proportions."""
    x0, y0, x1, y1 = part
    per_x = (x1 - x0) / max(width - 2 * margins[0], width / 2)
    per_y = (y1 - y0) / max(height - 2 * margins[1], height / 2)
    if scene.equal_aspect:
        per_x = per_y = max(per_x, per_y)
    x = (x0 + x1) / 2
    y = (y0 + y1) / 2
    half_x = per_x * width / 2
    half_y = per_y * height / 2
    return Frame(
        width, height, Box(x - half_x, y - half_y, x + half_x, y + half_y), scene.y.inverted
    )


def grid(
    scene: Scene, frame: Frame, row_gap: float, column_gap: float = 60, text: float = 1.0
) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
    """The ticks of both axes.

    Numbers are the gaps apart; whole numbers and names may sit as close as their texts allow.
    `text` is the size of those, as a multiple of the usual.
    """
    x0, y0, x1, y1 = frame.view
    if scene.x.ticks:
        letters = max(len(name) for _, name in scene.x.ticks)
    else:
        letters = max(len(f"{end:,.0f}") for end in (x0, x1))
    gap = _DIGIT * text * letters + 10
    if not (scene.x.whole or scene.x.ticks):
        gap = max(gap, column_gap)
    if scene.y.whole or scene.y.ticks:
        named = scene.y.ticks and _TIGHT_ROW * text * (y1 - y0) <= frame.height
        row_gap = (_TIGHT_ROW if named else ROW) * text
    elif scene.equal_aspect:
        row_gap = gap
    across = ticks(scene.x, x0, x1, frame.width, gap)
    up = ticks(scene.y, y0, y1, frame.height, row_gap)
    if scene.y.brief and len(up) < sum(y0 <= at <= y1 for at, _ in scene.y.ticks or ()):
        up = _lane_names(scene.y, frame, _TIGHT_ROW * text)
    if scene.y.staggers:
        up = _staggered(scene.y, frame, _TIGHT_ROW * text, up)
    return across, up


def _lane_names(axis: Axis, frame: Frame, gap: float) -> list[tuple[float, str]]:
    """The ticks packed tightly, or else the brief ones: as many of those as have room."""
    _, low, _, high = frame.view
    packed = ticks(axis, low, high, frame.height, gap)
    if len(packed) == sum(low <= at <= high for at, _ in axis.ticks or ()):
        return packed
    brief = axis._replace(ticks=axis.brief)
    return _staggered(brief, frame, gap, ticks(brief, low, high, frame.height, gap), _LANE_NAME)


def _staggered(
    axis: Axis, frame: Frame, gap: float, single: list[tuple[float, str]], longest: int = _SHORT
) -> list[tuple[float, str]]:
    """Short names in two columns, if each then has room and `single` lacks some."""
    _, low, _, high = frame.view
    rows = sorted(tick for tick in axis.ticks or () if low <= tick[0] <= high)
    letters = max((len(name) for _, name in rows), default=0)
    if len(single) == len(rows) or letters > longest:
        return single
    least = (high - low) * gap / frame.height
    ends = [-math.inf, -math.inf]  # the last row of each column
    placed = []
    for at, name in rows:
        column = next((k for k, end in enumerate(ends) if at - end >= least), None)
        if column is None:
            return single
        ends[column] = at
        placed.append((at, name + _INDENT * (letters + 1) if column else name))
    return placed


def _clock_ticks(low: float, high: float, least: float) -> list[tuple[float, str]]:
    """Round times of day, at least `least` minutes apart. A later midnight names its day."""
    step = next((each for each in _MINUTES if each >= least), DAY * math.ceil(least / DAY))
    marks = range(math.ceil(max(low, 0) / step) * step, math.floor(high) + 1, step)
    return [
        (float(at), clock_time(at % DAY) if at % DAY or not at else f"day {at // DAY + 1}")
        for at in marks
    ]


def ticks(
    axis: Axis, low: float, high: float, pixels: float, gap: float
) -> list[tuple[float, str]]:
    """The labelled positions between `low` and `high`, at least `gap` pixels apart."""
    least = (high - low) * gap / max(pixels, 1)
    if axis.ticks is not None:
        kept: list[tuple[float, str]] = []
        for position, text in sorted(axis.ticks):
            if low <= position <= high and (not kept or position - kept[-1][0] >= least):
                kept.append((position, text))
        return kept
    if axis.hours:
        return _clock_ticks(low, high, least)
    power = 10.0 ** math.floor(math.log10(least))
    step = max(next(power * k for k in (1, 2, 5, 10) if power * k >= least), 1 if axis.whole else 0)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    positions = (k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1))
    span = axis.span if axis.whole and axis.span else (low, high)
    return [(at, f"{at:,.{places}f}") for at in positions if span[0] <= at <= span[1]]
