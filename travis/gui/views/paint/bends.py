"""Stroking lines with many bends: as outlines in a figure, and as hairlines on screen."""

from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF
from shiboken6 import VoidPtr

from travis.core.arrays import ranges
from travis.gui.roads.polylines import Indices, Points, Polylines
from travis.gui.scene import Box, Dash, Floats
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import REACH, draw_all
from travis.gui.views.paint.lines import PATTERNS, STRAND_GAP, pen


def in_pixels(points: Points, frame: Frame) -> Points:
    pixels: Points = frame.px(points.real) + 1j * frame.py(points.imag)
    return pixels


def outline(painter: QPainter, lines: Polylines, stroke: QPen) -> None:
    """All the lines as one path."""
    if not len(lines):
        return
    corners = QPolygonF()
    corners.resize(len(lines.points))
    memory: Any = VoidPtr(corners.data(), lines.points.nbytes, True)  # type: ignore[call-arg, arg-type]
    np.frombuffer(memory, complex)[:] = lines.points
    path = QPainterPath()
    for start, end in pairwise(lines.starts.tolist()):
        path.addPolygon(QPolygonF(corners.mid(start, end - start)))
    painter.setPen(stroke)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(path)


def strands(
    painter: QPainter, lines: Polylines, widths: Floats, ink: QColor, dash: Dash, area: Box
) -> None:
    """What reaches into the area, as hairlines side by side. `widths` goes by line."""
    tails = _near(lines, area)
    if not len(tails):
        return
    ratio = painter.device().devicePixelRatioF()
    shares = np.array([[0.0], [1.0]])
    if dash != "solid":
        stretch = np.maximum(1, 0.6 * widths)
        tails, shares = _dashes(lines, tails, PATTERNS[dash], stretch)
    ends = _between(lines.points, tails, shares)
    spread = np.maximum(widths * ratio - 1, 0)
    counts = np.where(spread < 0.2, 1, np.ceil(spread / STRAND_GAP).astype(np.intp) + 1)
    if counts.max() > 1:
        owners = lines.owners[tails]
        normals = _between(lines.normals(), tails, shares)
        piece = np.repeat(np.arange(len(tails)), counts[owners])
        strand = ranges(np.zeros_like(tails), counts[owners])
        gaps = spread / ratio / np.maximum(counts - 1, 1)
        line = owners[piece]
        ends = ends[:, piece] + normals[:, piece] * ((strand - (counts[line] - 1) / 2) * gaps[line])
    painter.setPen(pen(ink, 0, "solid"))
    draw_all(painter.drawLines, QLineF, np.ascontiguousarray(ends.T).view(float))


def _near(lines: Polylines, area: Box) -> Indices:
    """The tails of the pieces that are not wholly beyond one side of the area."""
    x = lines.points.real
    y = lines.points.imag
    beyond = (x < area.x0 - REACH).view(np.uint8) | (x > area.x1 + REACH).view(np.uint8) << 1
    beyond |= (y < area.y0 - REACH).view(np.uint8) << 2 | (y > area.y1 + REACH).view(np.uint8) << 3
    tails = lines.tails
    near: Indices = tails[(beyond[tails] & beyond[tails + 1]) == 0]
    return near


def _between(values: Points, tails: Indices, shares: Floats) -> Points:
    """Two rows: the values at the two shares of the way from each tail to the next point."""
    start = values[tails]
    return start + shares * (values[tails + 1] - start)


def _dashes(
    lines: Polylines, tails: Indices, pattern: tuple[float, ...], stretch: Floats
) -> tuple[Indices, Floats]:
    """The piece of each dash, and the shares of it at which the dash begins and ends.

    Qt would begin its pattern anew on each piece, and short pieces would make a solid line.
    """
    owners = lines.owners[tails]
    origin = lines.travelled[lines.starts[owners]]
    begin, end = (lines.travelled[[tails, tails + 1]] - origin) / stretch[owners]
    marks = np.cumsum((0, *pattern))
    period = marks[-1]
    first = (begin // period).astype(np.intp)
    counts = (end // period).astype(np.intp) - first + 1
    piece = np.repeat(np.arange(len(tails)), counts)
    periods = ranges(first, counts) * period
    low = np.maximum(periods + marks[:-1:2, None], begin[piece])
    high = np.minimum(periods + marks[1::2, None], end[piece])
    inked = high > low
    piece = np.broadcast_to(piece, inked.shape)[inked]
    shares = (np.array([low[inked], high[inked]]) - begin[piece]) / (end - begin)[piece]
    return tails[piece], shares
