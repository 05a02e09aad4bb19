"""Painting segments with their arrowheads, and curves."""

import cmath
import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from travis.gui import theme
from travis.gui.scene import Curve, Dash, Floats, Layer, Segments
from travis.gui.views.paint import symbols
from travis.gui.views.paint.brush import Brush, Indices, Look, by_fading, draw_all

CROWD = 150
"""A scene with more segments gets thinner ones, and smaller arrowheads."""
THRONG = 2000
"""With more, the screen gets hairlines and no arrowheads."""
_FEW = 12
"""Qt's own wide lines, which are slow, are kept for a layer of so few."""
PATTERNS: dict[Dash, tuple[float, ...]] = {
    "dashed": (5, 3),
    "dotted": (1.5, 2.5),
    "dash-dot": (7, 2.5, 1.5, 2.5),
    "long-dashed": (14, 3),
    "dash-dot-dot": (10, 2.5, 1.5, 2.5, 1.5, 2.5),
    "short-dashed": (3, 1.2),
    "dot-pairs": (2, 1.8, 2, 6),
}
"""The lengths of ink and of paper, in turn."""
STRAND_GAP = 0.75
THINNEST = 0.45
"""A third of a point in a figure with text of 8 pt. Printers lose thinner lines."""
_CASING = 4
SHORTEST_ARROW = 26
_REGION_ALPHA = 45


def crowd_of(layers: Iterable[Layer]) -> int:
    return sum(layer.count for layer in layers if isinstance(layer, Segments))


def line_scale(look: Look, crowd: int) -> float:
    return look.weight * (0.66 if crowd > CROWD else 1)


def paint_segments(
    brush: Brush, layer: Segments, pixels: Floats, seen: Indices, crowd: int
) -> None:
    """`crowd` is the number of segments in the scene."""
    look = brush.look
    scale = line_scale(look, crowd)
    hurried = crowd > THRONG and not look.vector
    smooth = layer.count <= _FEW and crowd <= CROWD
    for width, alike in _by_width(layer, seen):
        width = 1 / brush.ratio if hurried else width * scale
        if 0 < len(selected := brush.selected(layer, alike)) <= CROWD:
            casing = width + _CASING * look.weight
            stroke(brush, pixels.T[selected], casing, brush.colour("selected"), "solid", smooth)
        for which, faded in by_fading(layer, alike):
            ink = brush.colour(layer.colour, faded)
            ends = pixels.T[which]
            stroke(brush, ends, width, ink, layer.stroke, smooth)
            if layer.arrows and not faded and not hurried:
                arrowheads(brush, _past_middles(ends, look), width, ink, crowd > CROWD)


def _by_width(layer: Segments, seen: Indices) -> list[tuple[float, Indices]]:
    """The segments of each width above 0, to a quarter of a pixel."""
    if isinstance(layer.width, int | float):
        return [(layer.width, seen)] if layer.width else []
    widths = layer.widths[seen]
    if len(distinct := set(widths.tolist())) == 1:
        return [(math.ceil(4 * width) / 4, seen) for width in distinct if width > 0]
    widths = np.ceil(4 * widths) / 4
    return [(width, seen[widths == width]) for width in sorted(set(widths.tolist())) if width > 0]


def stroke(
    brush: Brush, ends: Floats, width: float, ink: QColor, dash: Dash, smooth: bool = False
) -> None:
    """Lines with a row of `ends` each.

    Qt draws hairlines ten times as fast as wide lines, so on screen a wide line is several
    hairlines side by side, unless it has to be `smooth`.
    """
    if smooth or brush.look.vector:
        brush.painter.setPen(pen(ink, max(width, THINNEST), dash, brush.look.weight))
    else:
        brush.painter.setPen(pen(ink, 0, dash, brush.ratio))
        ends = _strands(ends, width, brush.ratio)
    draw_all(brush.painter.drawLines, QLineF, ends)


def _strands(ends: Floats, width: float, ratio: float) -> Floats:
    spread = width * ratio - 1
    if spread < 0.2:
        return ends
    count = math.ceil(spread / STRAND_GAP) + 1
    along = ends[:, 2:] - ends[:, :2]
    normal = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    offsets = (np.arange(count) / (count - 1) - 0.5) * (spread / ratio)
    strands: Floats = ends + offsets[:, None, None] * np.concatenate((normal, normal), axis=1)
    return strands.reshape(-1, 4)


def pen(ink: QColor, width: float, dash: Dash, scale: float = 1.0) -> QPen:
    """`scale` stretches the dashes. Width 0 is a hairline."""
    return _pen(ink.rgb(), width, dash, scale)


@lru_cache(maxsize=512)
def _pen(rgb: int, width: float, dash: Dash, scale: float) -> QPen:
    made = QPen(QColor(rgb), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dash != "solid":
        unit = max(scale, 0.6 * width) / (width or 1)
        made.setDashPattern([length * unit for length in PATTERNS[dash]])
    return made


def _past_middles(ends: Floats, look: Look) -> Iterator[tuple[complex, complex]]:
    """The place and direction of each leg's arrowhead, where no spot hides it."""
    shortest = SHORTEST_ARROW * look.weight
    for x0, y0, x1, y1 in ends.tolist():
        leg = complex(x1 - x0, y1 - y0)
        if abs(leg) > shortest:
            yield complex(x0, y0) + 0.56 * leg, leg


def arrowheads(
    brush: Brush, heads: Iterable[tuple[complex, complex]], width: float, ink: QColor, small: bool
) -> None:
    """`heads` has the place and the direction of each."""
    painter = brush.painter
    weight = brush.look.weight
    size = min((2.8 if small else 3.6) * weight + 0.7 * width, 7)
    rgb = ink.rgb()
    ratio = brush.ratio
    for middle, direction in heads:
        angle = math.degrees(cmath.phase(direction))
        if brush.look.vector or not small:
            symbols.draw_arrow(painter, middle, angle, size, ink)
        else:
            image = symbols.arrow_stamp(round(angle / 6) * 6, round(2 * size) / 2, rgb, ratio)
            corner = middle - symbols.ARROW_REACH * (1 + 1j)
            painter.drawImage(QPointF(corner.real, corner.imag), image)


def curve_points(curve: Curve, pixels: Floats) -> Floats:
    """The corners, with a row each."""
    x, y = pixels[:2, np.isfinite(pixels[:2]).all(axis=0)]
    if curve.stepped:
        x = np.repeat(x, 2)[1:]
        y = np.repeat(y, 2)[:-1]
    return np.column_stack((x, y))


def paint_curve(brush: Brush, curve: Curve, pixels: Floats) -> None:
    painter = brush.painter
    look = brush.look
    points = curve_points(curve, pixels)
    faded = bool(np.all(curve.faded))
    ink = brush.colour(curve.colour, faded)
    width = curve.width * look.weight
    if len(points) > CROWD and not (look.vector or curve.closed):
        ends = np.hstack((points[:-1], points[1:]))
        stroke(brush, ends, width if len(ends) < THRONG else 0, ink, curve.stroke)
        return
    outline = QPolygonF([QPointF(*point) for point in points.tolist()])
    painter.setPen(pen(ink, width, curve.stroke, look.weight) if width else Qt.PenStyle.NoPen)
    if curve.closed:
        alpha = _REGION_ALPHA // 3 if faded else _REGION_ALPHA
        painter.setBrush(theme.shade(curve.colour, look.mode, alpha))
        painter.drawPolygon(outline)
    else:
        painter.drawPolyline(outline)
