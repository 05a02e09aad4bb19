"""Painting legs that follow the roads, with arrowheads along them."""

import numpy as np
from PySide6.QtGui import QColor

from travis.core.arrays import ranges
from travis.gui.roads.polylines import Polylines
from travis.gui.scene import Box, Floats, Paths
from travis.gui.views.frame import Frame
from travis.gui.views.paint import bends
from travis.gui.views.paint.brush import REACH, Brush, Indices, by_fading
from travis.gui.views.paint.lines import (
    CROWD,
    SHORTEST_ARROW,
    THINNEST,
    THRONG,
    arrowheads,
    line_scale,
    pen,
)

_GRAIN_ON_SCREEN = 3.0
_GRAIN_IN_FIGURES = 1.5
"""Smaller bends are left out."""
_STEADYING = 7
"""A lane follows the road's course over so many pixels behind and ahead."""
_ARROW_GAP = 170
_ARROW_REACH = 5
_MOST_ARROWS = 200
"""On one leg."""


def paint_paths(brush: Brush, layer: Paths, seen: Indices, crowd: int) -> None:
    """`crowd` is the number of legs in the scene."""
    look = brush.look
    scale = line_scale(look, crowd)
    hurried = crowd > THRONG and not look.vector
    grain = _GRAIN_IN_FIGURES if look.vector else _GRAIN_ON_SCREEN
    for which, faded in by_fading(layer, seen[layer.widths[seen] > 0]):
        if not len(which):
            continue
        lines = drawn(layer, which, brush.frame, grain, scale)
        widths = layer.widths[which] * (0 if hurried else scale)
        ink = brush.colour(layer.colour, faded)
        _stroke(brush, layer, lines, widths, ink)
        if layer.arrows and not faded and not hurried:
            _arrows(brush, lines, float(widths.mean()), ink, crowd > CROWD)


def drawn(
    layer: Paths, which: Indices, frame: Frame, grain: float = _GRAIN_ON_SCREEN, scale: float = 1
) -> Polylines:
    """Some of the legs in pixels, each in its lane."""
    lines, index = layer.lines.taken(which)
    lines, kept = lines.thinned(grain * (frame.view.x1 - frame.view.x0) / frame.width)
    lines = Polylines(bends.in_pixels(lines.points, frame), lines.starts)
    if layer.asides is None:
        return lines
    return lines.beside(layer.asides[index[kept]] * scale, _STEADYING * scale)


def _area(brush: Brush) -> Box:
    return brush.exposed or Box(0, 0, brush.frame.width, brush.frame.height)


def _stroke(brush: Brush, layer: Paths, lines: Polylines, widths: Floats, ink: QColor) -> None:
    if not brush.look.vector:
        bends.strands(brush.painter, lines, widths, ink, layer.stroke, _area(brush))
        return
    widths = np.maximum(np.ceil(4 * widths) / 4, THINNEST)
    for width in np.unique(widths).tolist():
        alike, _ = lines.taken(np.flatnonzero(widths == width))
        bends.outline(brush.painter, alike, pen(ink, width, layer.stroke, brush.look.weight))


def _arrows(brush: Brush, lines: Polylines, width: float, ink: QColor, small: bool) -> None:
    """One past the middle of a leg, and more along a long one."""
    weight = brush.look.weight
    counts = np.ceil(lines.lengths / (_ARROW_GAP * weight)).astype(np.intp)
    counts = np.minimum(counts, _MOST_ARROWS) * (lines.lengths > SHORTEST_ARROW * weight)
    which = np.repeat(np.arange(len(lines)), counts)
    turn = ranges(np.zeros_like(counts), counts)
    distance = (turn + 0.56) / counts[which] * lines.lengths[which]
    places = lines.along(which, distance)
    x0, y0, x1, y1 = _area(brush)
    across = (x0 - REACH < places.real) & (places.real < x1 + REACH)
    near = across & (y0 - REACH < places.imag) & (places.imag < y1 + REACH)
    headings = lines.heading(which[near], distance[near], _ARROW_REACH * weight)
    arrowheads(brush, zip(places[near].tolist(), headings.tolist(), strict=True), width, ink, small)
