"""Painting marks, with the halo of the selected ones and the ring of the hovered."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from travis.gui.scene import Floats, Marks
from travis.gui.views.paint import symbols
from travis.gui.views.paint.brush import FADED, Brush, Indices, by_fading, draw_all, tint
from travis.gui.views.paint.symbols import Symbol

RING = 8
"""How much wider than a selected or hovered mark its halo or ring is."""
_FEW = 30
"""The screen stamps the marks of a layer that has more."""
_SPECK = 4.5
"""The screen cannot show the shape of a mark that is no wider."""
_TURNS = {"pie": 24, "pointer": 72}
"""How many different turns are stamped."""


def paint_marks(brush: Brush, marks: Marks, pixels: Floats, seen: Indices) -> None:
    look = brush.look
    spots = _spots(brush, marks, pixels)
    seen = seen[spots[2, seen] > 0]
    put = _outline if look.vector or marks.count <= _FEW else _stamp
    specks = put is _stamp and marks.filled and spots[2].max() <= _SPECK
    if len(selected := brush.selected(marks, seen)):
        halos = spots[:, selected]
        halos[2] += RING * look.weight
        put(brush, halos, Symbol(_around(marks), True, "selected", look.mode, weight=0.01))
    for which, faded in by_fading(marks, seen):
        strength = FADED if faded else 1
        symbol = Symbol(marks.symbol, marks.filled, marks.colour, look.mode, strength, look.weight)
        (_specks if specks else put)(brush, spots[:, which], symbol)


def ring_marks(brush: Brush, marks: Marks, pixels: Floats, which: Indices) -> None:
    rings = _spots(brush, marks, pixels)[:, which]
    rings[2] += RING
    _outline(brush, rings, Symbol(_around(marks), False, "accent", brush.look.mode))


def _around(marks: Marks) -> str:
    return "square" if marks.symbol == "square" else "circle"


def _spots(brush: Brush, marks: Marks, pixels: Floats) -> Floats:
    """The rows x, y, size and turn."""
    spots = pixels.copy()
    spots[2] = brush.look.sizes(marks)
    spots[3] = marks.turn
    return spots


def _outline(brush: Brush, spots: Floats, symbol: Symbol) -> None:
    for x, y, size, turn in spots.T.tolist():
        symbols.draw(brush.painter, complex(x, y), size, symbol, turn)


def _stamp(brush: Brush, spots: Floats, symbol: Symbol) -> None:
    """Marks that look alike share a stamp, and those on one pixel are stamped once."""
    ratio = brush.ratio
    turns = _TURNS.get(symbol.shape, 1)
    spots[:2] = np.rint(spots[:2] * ratio) / ratio
    spots[3] = np.rint(spots[3] * turns) / turns
    put = brush.painter.drawImage
    stamps = {}
    for x, y, size, turn in dict.fromkeys(zip(*spots.tolist(), strict=True)):
        if (size, turn) not in stamps:
            stamps[size, turn] = symbols.stamp(size, symbol, turn, ratio), symbols.reach(size)
        image, reach = stamps[size, turn]
        put(QPointF(x - reach, y - reach), image)


def _specks(brush: Brush, spots: Floats, symbol: Symbol) -> None:
    painter = brush.painter
    x, y, size, _ = spots
    side = np.floor(size)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint(symbol.colour, symbol.mode, symbol.strength))
    draw_all(painter.drawRects, QRectF, np.column_stack((x - side / 2, y - side / 2, side, side)))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
