"""The legend: a sample of each layer and its text, flowing over as many lines as they may take."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from travis.gui import theme
from travis.gui.scene import Bars, Box, Curve, Layer, Marks, Segments, Texts
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import Brush, Look
from travis.gui.views.paint.painter import paint_layers
from travis.gui.views.paint.projection import Projection

_BESIDE = 4
"""Pixels between a sample and its text."""
_BETWEEN = 11


def line_height(metrics: QFontMetricsF) -> int:
    return round(1.8 * metrics.capHeight())


def arrange(
    layers: Sequence[Layer], metrics: QFontMetricsF, width: float
) -> tuple[list[QPointF], int]:
    """The corner of each entry, and the number of lines."""
    corners = []
    x = 0.0
    line = 0
    for layer in layers:
        needed = _sample_width(layer) + metrics.horizontalAdvance(layer.legend)
        if x and x + needed > width:
            x = 0.0
            line += 1
        corners.append(QPointF(x, line * line_height(metrics)))
        x += needed + _BETWEEN
    return corners, line + 1 if layers else 0


def abridged(
    layers: Sequence[Layer], metrics: QFontMetricsF, width: float, lines: int
) -> list[Layer]:
    """The entries that fit, and a count of the rest.

    The last routes give way first: the symbols cannot be guessed.
    """
    kept = list(layers)
    rest: list[Layer] = []
    while len(kept) > 1 and arrange([*kept, *rest], metrics, width)[1] > lines:
        series = [index for index, layer in enumerate(kept) if layer.colour.startswith("series")]
        del kept[series[-1] if len(series) > 1 else -1]
        rest = [Texts(0, 0, colour="muted", legend=f"+{len(layers) - len(kept)} more")]
    return [*kept, *rest] if arrange([*kept, *rest], metrics, width)[1] <= lines else kept


def draw(painter: QPainter, layers: Sequence[Layer], width: float, look: Look) -> None:
    metrics = QFontMetricsF(painter.font(), painter.device())
    height = line_height(metrics)
    look = Look(look.mode, True, max(look.weight, 0.8))
    for layer, corner in zip(layers, arrange(layers, metrics, width)[0], strict=True):
        before = _sample_width(layer)
        painter.save()
        painter.translate(corner)
        if before:
            frame = Frame(before - _BESIDE, height, Box(0, 0, 1, 1))
            paint_layers(Brush(painter, frame, look), Projection([_sample(layer)], frame))
        painter.setPen(theme.shade("ink" if before else layer.colour, look.mode))
        text = metrics.elidedText(layer.legend, Qt.TextElideMode.ElideRight, width - before + 1)
        painter.drawText(QPointF(before, (height + metrics.capHeight()) / 2), text)
        painter.restore()


def _is_line(layer: Layer) -> bool:
    return isinstance(layer, Segments) or (isinstance(layer, Curve) and not layer.closed)


def _sample_width(layer: Layer) -> int:
    """With the gap after it."""
    if isinstance(layer, Texts):
        return 0
    return _BESIDE + (20 if _is_line(layer) else 13)


def _sample(layer: Layer) -> Layer:
    faded = layer.faded is True
    if isinstance(layer, Marks):
        turn = 0.35 if layer.symbol == "pie" else 0
        size = 8 if layer.filled else 9
        return replace(layer, x=0.55, y=0.5, size=size, turn=turn, sites=None, faded=faded, needs=0)
    if _is_line(layer):
        return Segments(0, 0.5, 1, 0.5, 1.8, dash=layer.stroke, colour=layer.colour, faded=faded)
    fill = layer.fill if isinstance(layer, Bars) else "light"
    return Bars(0, 0.2, 1, 0.8, fill, dash=layer.stroke, colour=layer.colour, faded=faded)
