"""Painting bars: their fill, their edges, and the frames of selected and hovered ones."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from travis.gui import theme
from travis.gui.scene import Bars, Floats
from travis.gui.views.paint.batches import batched
from travis.gui.views.paint.brush import FADED, REACH, Brush, Indices, by_fading, draw_all
from travis.gui.views.paint.lines import CROWD, pen

_ALPHAS = {
    "solid": (255, 255),
    "light": (70, 130),
    "hatched": (30, 70),
    "wash": (55, 55),
    "none": (0, 0),
}
"""Of a fill: with edges, and where the bars are too small for edges."""
_ROOMY = 3
"""Pixels that a bar needs in each direction for edges."""
_PARTED = 8
"""Narrower solid bars run together, or their edges would make a bar code of them."""
_HATCH_GAP = 6


def paint_bars(brush: Brush, bars: Bars, pixels: Floats, seen: Indices) -> None:
    filled, places = batched(bars, pixels)
    boxes = _boxes(brush, places)
    across, down = abs(places[2:] - places[:2])
    least = _ROOMY * brush.look.weight
    large = (across > (_PARTED if bars.fill == "solid" else least)) & (down > least)
    if filled is bars:
        # The style follows the whole layer, so that a patch matches its surroundings.
        parts = [(seen, bool(2 * np.count_nonzero(large) >= bars.count))]
    else:
        parts = [(np.flatnonzero(~large), False), (np.flatnonzero(large), True)]
    brush.painter.setRenderHint(QPainter.RenderHint.Antialiasing, brush.look.vector)
    for part, roomy in parts:
        for which, faded in by_fading(filled, part):
            _fill(brush, filled, boxes[which], roomy, faded)
    brush.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if len(selected := brush.selected(bars, seen)):
        frame_bars(brush, pixels[:, selected], "selected")


def frame_bars(brush: Brush, pixels: Floats, colour: str) -> None:
    painter = brush.painter
    look = brush.look
    width = 2.5 * look.weight if pixels.shape[1] < CROWD or look.vector else 0
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(brush.colour(colour), width, j=Qt.PenJoinStyle.MiterJoin))
    draw_all(painter.drawRects, QRectF, _boxes(brush, pixels))


def _boxes(brush: Brush, pixels: Floats) -> Floats:
    """A row of left, top, width and height per bar. None is too thin to be seen."""
    if not brush.look.vector:  # a move within a pixel must not shift the dashes of an outline
        pixels = np.rint(pixels * brush.ratio) / brush.ratio
    low = np.maximum(np.minimum(pixels[:2], pixels[2:]), -REACH)
    edges = [[brush.frame.width + REACH], [brush.frame.height + REACH]]
    high = np.minimum(np.maximum(pixels[:2], pixels[2:]), edges)
    return np.concatenate((low, np.maximum(high - low, 0.3 if brush.look.vector else 1))).T


def _fill(brush: Brush, bars: Bars, boxes: Floats, roomy: bool, faded: bool) -> None:
    painter = brush.painter
    look = brush.look
    ink = brush.colour(bars.colour, faded)
    alpha = round(_ALPHAS[bars.fill][not roomy] * (FADED if faded else 1))
    edge = 0.8 * look.weight if look.vector else 0
    if bars.fill == "solid":
        painter.setBrush(ink)
        outline = pen(brush.colour("paper"), edge, "solid")
    else:
        shade = theme.shade(bars.colour, look.mode, alpha)
        painter.setBrush(shade if alpha else Qt.BrushStyle.NoBrush)
        outline = pen(ink, edge, bars.stroke, look.weight if look.vector else brush.ratio)
    outlined = bars.fill == "none" or (roomy and bars.fill != "wash")
    painter.setPen(outline if outlined else Qt.PenStyle.NoPen)
    draw_all(painter.drawRects, QRectF, boxes)
    if bars.fill == "hatched" and roomy:
        _hatch(brush, boxes, ink)


def _hatch(brush: Brush, boxes: Floats, ink: QColor) -> None:
    painter = brush.painter
    if not brush.look.vector:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QBrush(ink, Qt.BrushStyle.BDiagPattern))
        draw_all(painter.drawRects, QRectF, boxes)
        return
    # A pattern brush would become a bitmap in a PDF.
    gap = _HATCH_GAP * brush.look.weight
    painter.setPen(QPen(ink, 0.6 * brush.look.weight))
    for left, top, width, height in boxes.tolist():
        offsets = np.arange(gap / 2, width + height, gap)
        start = np.maximum(0, offsets - height)
        end = np.minimum(width, offsets)
        lines = (left + start, top + offsets - start, left + end, top + offsets - end)
        draw_all(painter.drawLines, QLineF, np.column_stack(lines))
