"""The symbols of marks: drawn as outlines for figures, and stamped from small images on screen."""

import cmath
import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from travis.gui import theme
from travis.gui.views.paint.brush import tint

ARROW_REACH = 10
_STAR = tuple(cmath.rect(0.52 if k % 2 else 1.2, math.pi * (k / 5 - 0.5)) for k in range(10))
_CORNERS: dict[str, tuple[complex, ...]] = {
    "square": (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j),
    "diamond": (-1.15j, 1.15, 1.15j, -1.15),
    "triangle": (1j, 1 - 0.8j, -1 - 0.8j),
    "star": _STAR,
    "pointer": (1.15, -0.85 + 0.85j, -0.4, -0.85 - 0.85j),
}
_STROKES: dict[str, tuple[tuple[complex, complex], ...]] = {
    "cross": ((-1 - 1j, 1 + 1j), (-1 + 1j, 1 - 1j)),
    "tick": ((-1j, 1j),),
    "check": ((-0.5, -0.15 + 0.38j), (-0.15 + 0.38j, 0.5 - 0.35j)),
    "barred": ((-0.7 + 0.7j, 0.7 - 0.7j),),
}
_BADGES: dict[str, tuple[tuple[complex, complex], ...]] = {
    "plus": ((-1, 1), (-1j, 1j)),
    "minus": ((-1, 1),),
    "arrow": ((-1, 1), (0.1 - 0.9j, 1), (0.1 + 0.9j, 1)),
}
_QT_TURN = 360 * 16


class Symbol(NamedTuple):
    """All that decides how a mark looks, but for its size."""

    shape: str
    filled: bool
    colour: str
    mode: theme.Mode
    strength: float = 1.0  # the share of its colour that it keeps
    weight: float = 1.0  # of its lines


def draw(
    painter: QPainter, centre: complex, size: float, symbol: Symbol, turn: float = 0.0
) -> None:
    shape = symbol.shape
    radius = size / 2
    ink = tint(symbol.colour, symbol.mode, symbol.strength)
    paper = theme.shade("paper", symbol.mode)
    line = symbol.weight * min(1.8, 0.7 + size / 14)
    if shape in ("cross", "tick"):
        _lines(painter, centre, radius, _STROKES[shape], ink, 1.3 * line)
        return
    if symbol.filled and shape not in (*_BADGES, "barred", "pie"):
        painter.setPen(QPen(paper, 0.7 * symbol.weight) if size > 5 else Qt.PenStyle.NoPen)
        painter.setBrush(ink)
    else:
        painter.setPen(QPen(ink, line, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(paper if shape == "pie" else Qt.BrushStyle.NoBrush)
    if shape in _CORNERS:
        arm = cmath.rect(radius, -2 * math.pi * turn) if shape == "pointer" else radius
        painter.drawPolygon(_polygon(centre + arm * corner for corner in _CORNERS[shape]))
    else:
        painter.drawEllipse(_point(centre), radius, radius)
    if shape == "pie" and turn > 0:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        box = QRectF(centre.real - radius, centre.imag - radius, size, size)
        painter.drawPie(box, _QT_TURN // 4, -round(_QT_TURN * min(turn, 1)))
    elif shape == "barred":
        _lines(painter, centre, radius, _STROKES[shape], ink, line)
    elif shape == "check":
        _lines(painter, centre, radius, _STROKES[shape], paper, line)
    elif shape in _BADGES:
        badge = min(4.8, 0.55 * radius)
        corner = centre - 0.72 * radius * (1 + 1j)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        painter.drawEllipse(_point(corner), badge, badge)
        _lines(painter, corner, 0.55 * badge, _BADGES[shape], paper, 0.28 * badge)


def draw_arrow(
    painter: QPainter, middle: complex, degrees: float, size: float, ink: QColor
) -> None:
    """An arrowhead that reaches `size` before and behind its middle."""
    along = cmath.rect(size, math.radians(degrees))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.drawPolygon(_polygon(middle + along * to for to in (1, -1 - 0.7j, -0.6, -1 + 0.7j)))


def reach(size: float) -> int:
    """Half the side of a symbol's stamp."""
    return math.ceil(0.65 * size) + 3


@lru_cache(maxsize=4096)
def stamp(size: float, symbol: Symbol, turn: float, ratio: float) -> QImage:
    return _image(reach(size), ratio, lambda painter, at: draw(painter, at, size, symbol, turn))


@lru_cache(maxsize=4096)
def arrow_stamp(degrees: float, size: float, rgb: int, ratio: float) -> QImage:
    return _image(
        ARROW_REACH, ratio, lambda painter, at: draw_arrow(painter, at, degrees, size, QColor(rgb))
    )


def _image(half: int, ratio: float, paint: Callable[[QPainter, complex], None]) -> QImage:
    side = math.ceil(2 * half * ratio)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint(painter, complex(half, half))
    return image


def _lines(
    painter: QPainter,
    centre: complex,
    radius: float,
    ends: Iterable[tuple[complex, complex]],
    ink: QColor,
    width: float,
) -> None:
    painter.setPen(QPen(ink, width, c=Qt.PenCapStyle.RoundCap))
    painter.drawLines(
        [QLineF(_point(centre + radius * a), _point(centre + radius * b)) for a, b in ends]
    )


def _point(at: complex) -> QPointF:
    return QPointF(at.real, at.imag)


def _polygon(corners: Iterable[complex]) -> QPolygonF:
    return QPolygonF([_point(corner) for corner in corners])
