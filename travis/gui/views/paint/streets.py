"""Painting the streets behind a map. On screen they are tiles, which outlast a pan or an edit."""

import math
from collections import OrderedDict
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter

from travis.gui import theme
from travis.gui.roads.polylines import Polylines
from travis.gui.roads.street_map import StreetMap
from travis.gui.scene import Box, Streets
from travis.gui.views.paint import bends
from travis.gui.views.paint.brush import Brush
from travis.gui.views.paint.lines import THINNEST, pen

TILE = 256
"""The side of a tile, in the device's pixels."""
_MOST_TILES = 256  # 64 MB, and more than a 4K screen shows
_OVERLAP = 4
_GRAIN_ON_SCREEN = 2.5
_GRAIN_IN_FIGURES = 1.0
_FINER_IN_PRINT = 1.6
"""A figure's thin lines leave room for the streets of a screen that much larger."""
_WIDTH_IN_PRINT = 0.8

TileKey = tuple[float, float, theme.Mode, int, int]
"""The device's pixels to a unit, its ratio, the mode, the column and the row."""
_tiles: WeakKeyDictionary[StreetMap, OrderedDict[TileKey, QImage | None]] = WeakKeyDictionary()


def paint_streets(brush: Brush, layer: Streets) -> None:
    if brush.look.vector:
        _as_outlines(brush, layer.map)
    else:
        _as_tiles(brush, layer.map)


def _as_outlines(brush: Brush, streets: StreetMap) -> None:
    frame = brush.frame
    look = brush.look
    scale = _FINER_IN_PRINT * frame.width / (frame.view.x1 - frame.view.x0)
    for stroke, lines in streets.within(frame.view, scale, _FINER_IN_PRINT * _GRAIN_IN_FIGURES):
        width = max(stroke.width * look.weight * _WIDTH_IN_PRINT, THINNEST)
        pixels = Polylines(bends.in_pixels(lines.points, frame), lines.starts)
        bends.outline(brush.painter, pixels, pen(brush.colour(stroke.colour), width, "solid"))


def _as_tiles(brush: Brush, streets: StreetMap) -> None:
    """The tiles' corner is the scene's origin, to the nearest pixel of the device."""
    frame = brush.frame
    ratio = brush.ratio
    # A pan changes the last digits of the view's width.
    scale = float(f"{ratio * frame.width / (frame.view.x1 - frame.view.x0):.9g}")
    left = round(ratio * frame.px(0))
    top = round(ratio * frame.py(0))
    x0, y0, x1, y1 = brush.exposed or (0, 0, frame.width, frame.height)
    columns = _spanned(ratio * x0 - left, ratio * x1 - left)
    rows = _spanned(ratio * y0 - top, ratio * y1 - top)
    kept = _tiles.setdefault(streets, OrderedDict())
    for column, row in product(columns, rows):
        key = scale, ratio, brush.look.mode, column, row
        if key not in kept:
            kept[key] = _tile(streets, key)
        kept.move_to_end(key)
        if (image := kept[key]) is not None:
            corner = QPointF(left + TILE * column, top + TILE * row)
            brush.painter.drawImage(corner / ratio, image)
    while len(kept) > _MOST_TILES:
        kept.popitem(last=False)


def _spanned(low: float, high: float) -> range:
    return range(math.floor(low / TILE), math.floor(high / TILE) + 1)


def _tile(streets: StreetMap, key: TileKey) -> QImage | None:
    """None where there is no street."""
    scale, ratio, mode, column, row = key
    left = TILE * column
    top = TILE * row
    low = -_OVERLAP * ratio
    high = TILE + _OVERLAP * ratio
    area = np.array([left + low, -top - high, left + high, -top - low]) / scale
    found = list(streets.within(area.tolist(), scale / ratio, _GRAIN_ON_SCREEN))
    if not found:
        return None
    image = QImage(TILE, TILE, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for stroke, lines in found:
            pixels = Polylines(lines.points.conj() * scale - complex(left, top), lines.starts)
            widths = np.full(len(lines), stroke.width * ratio)
            ink = theme.shade(stroke.colour, mode)
            bends.strands(painter, pixels, widths, ink, "solid", Box(0, 0, TILE, TILE))
    image.setDevicePixelRatio(ratio)
    return image
