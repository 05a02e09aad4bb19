"""The symbols of marks: drawn as outlines for figures, and stamped from small images on screen."""

import cmath
import math
from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen, QPolygonF

from travis.gui.theme import colour

ARROW_REACH = 10
_CORNERS = {
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "triangle": ((0, 1), (1, -0.8), (-1, -0.8)),
}


def draw(
    painter: QPainter,
    x: float,
    y: float,
    size: float,
    shape: str,
    filled: bool,
    name: str,
    dark: bool,
) -> None:
    r = size / 2
    ink = colour(name, dark)
    if shape in ("cross", "tick"):
        painter.setPen(QPen(ink, 2.2 if shape == "cross" else 1.8, c=Qt.PenCapStyle.RoundCap))
        ends = [(-r, -r), (-r, r)] if shape == "cross" else [(0, r)]
        painter.drawLines([QLineF(x + dx, y + dy, x - dx, y - dy) for dx, dy in ends])
        return
    if filled:
        painter.setPen(QPen(colour("paper", dark), 0.8))
        painter.setBrush(ink)
    else:
        painter.setPen(QPen(ink, 1.3 if size < 15 else 1.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
    if shape == "square":
        painter.drawRect(QRectF(x - r, y - r, size, size))
    elif shape in _CORNERS:
        painter.drawPolygon(
            QPolygonF([QPointF(x + dx * r, y + dy * r) for dx, dy in _CORNERS[shape]])
        )
    else:
        painter.drawEllipse(QPointF(x, y), r, r)
    if shape in ("plus", "minus"):
        _badge(painter, QPointF(x - 0.7 * r, y - 0.7 * r), shape == "plus", name, dark)


def _badge(painter: QPainter, centre: QPointF, plus: bool, name: str, dark: bool) -> None:
    painter.setBrush(colour(name, dark))
    painter.drawEllipse(centre, 4, 4)
    painter.setPen(QPen(colour("paper", dark), 1.4))
    for arm in (QPointF(2.2, 0), QPointF(0, 2.2))[: 1 + plus]:
        painter.drawLine(centre - arm, centre + arm)


def reach(size: float) -> int:
    """Half the side of a symbol's stamp."""
    return math.ceil(size / 2) + 4


def draw_arrow(
    painter: QPainter, middle: complex, degrees: float, width: float, name: str, dark: bool
) -> None:
    """The arrowhead for a line of this width."""
    along = cmath.rect(3.6 + 0.7 * width, math.radians(degrees))
    corners = (middle + along, middle - along * (1 + 0.75j), middle - along * (1 - 0.75j))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(name, dark))
    painter.drawPolygon(QPolygonF([QPointF(corner.real, corner.imag) for corner in corners]))


@lru_cache(maxsize=2048)
def stamp(size: float, shape: str, filled: bool, name: str, dark: bool, ratio: float) -> QImage:
    half = reach(size)
    return _image(
        half, ratio, lambda painter: draw(painter, half, half, size, shape, filled, name, dark)
    )


@lru_cache(maxsize=4096)
def arrow_stamp(degrees: int, width: int, name: str, dark: bool, ratio: float) -> QImage:
    middle = complex(ARROW_REACH, ARROW_REACH)
    return _image(
        ARROW_REACH, ratio, lambda painter: draw_arrow(painter, middle, degrees, width, name, dark)
    )


def _image(half: int, ratio: float, paint: Callable[[QPainter], None]) -> QImage:
    side = math.ceil(2 * half * ratio)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint(painter)
    return image
