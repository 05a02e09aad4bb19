"""Painting a scene: its layers from back to front, and then its labels."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QStaticText

from travis.gui import theme
from travis.gui.scene import Bars, Box, Curve, Layer, Marks, Paths, Segments, Streets
from travis.gui.views.paint.bars import frame_bars, paint_bars
from travis.gui.views.paint.brush import Brush
from travis.gui.views.paint.labels import Label
from travis.gui.views.paint.lines import crowd_of, paint_curve, paint_segments
from travis.gui.views.paint.marks import paint_marks, ring_marks
from travis.gui.views.paint.projection import Mask, Projection

_BACKING_ALPHA = 205
_OVERHANG = 4
"""Descenders and accents reach this far out of a label's box."""


def paint_layers(
    brush: Brush, projection: Projection, labels: Iterable[Label] = (), among: Mask | None = None
) -> None:
    """With `among`, only those elements."""
    brush.painter.save()
    brush.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    crowd = crowd_of(projection.layers)
    near = projection.near(brush.exposed or Box(0, 0, brush.frame.width, brush.frame.height), among)
    for index, (layer, seen) in enumerate(zip(projection.layers, near, strict=True)):
        # A curve may cross the view between two points that are far outside it.
        if isinstance(layer, Curve) and (
            among is None or among[projection.starts[index] :][:1].any()
        ):
            paint_curve(brush, layer, projection.of(index))
        elif not len(seen):
            continue
        elif isinstance(layer, Marks):
            paint_marks(brush, layer, projection.of(index), seen)
        elif isinstance(layer, Paths):
            from travis.gui.views.paint.paths import paint_paths  # not needed to start the window

            paint_paths(brush, layer, seen, crowd)
        elif isinstance(layer, Streets):
            from travis.gui.views.paint.streets import paint_streets

            paint_streets(brush, layer)
        elif isinstance(layer, Segments):
            paint_segments(brush, layer, projection.of(index), seen, crowd)
        elif isinstance(layer, Bars):
            paint_bars(brush, layer, projection.of(index), seen)
    _paint_labels(brush, labels)
    brush.painter.restore()


def paint_hover(brush: Brush, layers: Sequence[Layer], site: int) -> None:
    brush.painter.save()
    brush.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer in layers:
        if layer.sites is not None and len(which := layer.owned_by({site}).nonzero()[0]):
            pixels = brush.frame.pixels(layer)
            if isinstance(layer, Marks):
                ring_marks(brush, layer, pixels, which)
            elif isinstance(layer, Bars):
                frame_bars(brush, pixels[:, which], "accent")
    brush.painter.restore()


def _paint_labels(brush: Brush, labels: Iterable[Label]) -> None:
    painter = brush.painter
    look = brush.look
    metrics = QFontMetricsF(painter.font(), painter.device())
    cap = metrics.capHeight()
    ascent = metrics.ascent()
    backing = theme.shade("paper", look.mode, _BACKING_ALPHA)
    x0, y0, x1, y1 = brush.exposed or (0, 0, brush.frame.width, brush.frame.height)
    colour = ""
    for (left, top, width, height), text, name, backed, _ in labels:
        if not (x0 - width < left < x1 and y0 - height - _OVERHANG < top < y1 + _OVERHANG):
            continue
        if backed:
            painter.fillRect(QRectF(left, top, width, height), backing)
        if name != colour:
            colour = name
            painter.setPen(theme.shade(name, look.mode))
        baseline = top + (height + cap) / 2
        if look.vector:
            painter.drawText(QPointF(left + 1, baseline), text)
        else:
            painter.drawStaticText(QPointF(left + 1, round(baseline) - ascent), _laid_out(text))


@lru_cache(maxsize=4096)
def _laid_out(text: str) -> QStaticText:
    """Text that keeps its glyphs from one painting to the next."""
    made = QStaticText(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    return made
