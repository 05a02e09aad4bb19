"""The one painter of scenes, for the screen and for figures alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from travis.gui import theme
from travis.gui.scene import Bars, Box, Curve, Floats, Layer, Marks, Scene, Segments
from travis.gui.views import symbols
from travis.gui.views.frame import Frame
from travis.gui.views.labels import BAR_LABELS, RING, Label, bar_labels, place_labels

CROWD = 150
"""Past this many elements, the screen gets thin lines and no ornaments: Qt strokes wide ones
slowly.
"""
FAR = 1e5
REACH = 20
"""No element is drawn further than this from its coordinates."""


@dataclass
class Painter:
    """`vector` asks for outlines throughout, at any cost in time.

    With `exposed`, only those pixels are wanted.
    """

    painter: QPainter
    frame: Frame
    dark: bool = False
    vector: bool = False
    selection: frozenset[int] = frozenset()
    hover: int | None = None
    exposed: Box | None = None

    def scene(self, scene: Scene, labels: Iterable[Label] | None = None) -> None:
        """`labels` are the scene's, if they have been placed already."""
        self.painter.save()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        lines = sum(layer.count for layer in scene.layers if isinstance(layer, Segments))
        for layer in scene.layers:
            self.layer(layer, crowded=lines > CROWD)
        metrics = QFontMetricsF(self.painter.font(), self.painter.device())
        self._labels(
            place_labels(scene, self.frame, metrics, self.selection) if labels is None else labels,
            metrics,
        )
        self.painter.restore()

    def layer(self, layer: Layer, crowded: bool = False) -> None:
        if not layer.count:
            return
        pixels = self.frame.pixels(layer)
        pixels = np.nan_to_num(pixels, nan=np.nan, posinf=FAR, neginf=-FAR)
        if isinstance(layer, Curve):
            self._curve(layer, pixels[0], pixels[1])
            return
        low = np.minimum(pixels[:2], pixels[2:])
        high = np.maximum(pixels[:2], pixels[2:])
        whole = Box(0, 0, self.frame.width, self.frame.height)
        if not len(seen := _near(low, high, self.exposed or whole)):
            return
        # The style follows all that is in view, so that a patch matches its surroundings.
        in_view = _near(low, high, whole) if self.exposed else seen
        if isinstance(layer, Marks):
            self._marks(layer, pixels[0], pixels[1], seen, len(in_view))
        elif isinstance(layer, Segments):
            self._segments(layer, pixels.T[seen], layer.widths[seen], crowded, len(in_view))
        elif isinstance(layer, Bars):
            low = low.clip(-FAR, FAR)
            high = high.clip(-FAR, FAR)
            self._bars(layer, np.concatenate((low, np.maximum(high - low, 1))).T, seen, in_view)

    def _colour(self, name: str, alpha: int = 255) -> QColor:
        return theme.colour(name, self.dark, alpha)

    def _lit(self, layer: Layer, seen: Any) -> tuple[Any, Any]:
        """Which of the elements seen are selected, and which are hovered over."""
        if layer.sites is None:
            return seen[:0], seen[:0]
        hovered = seen[:0] if self.hover is None else seen[layer.owners[seen] == self.hover]
        return seen[layer.owned_by(self.selection)[seen]], hovered

    def _marks(self, marks: Marks, x: Floats, y: Floats, seen: Any, in_view: int) -> None:
        selected, hovered = self._lit(marks, seen)
        sizes = np.round(marks.sizes * 2) / 2
        self._symbols(
            x[seen], y[seen], sizes[seen], marks.symbol, marks.filled, marks.colour, in_view
        )
        if not len(selected) + len(hovered):
            return
        self._symbols(
            x[selected],
            y[selected],
            sizes[selected] + 1,
            marks.symbol,
            marks.filled,
            "selected",
            len(selected),
        )
        for lit, name in ((selected, "selected"), (hovered, "accent")):
            ring = "square" if marks.symbol == "square" else "circle"
            self._symbols(x[lit], y[lit], sizes[lit] + RING, ring, False, name, len(lit))

    def _symbols(
        self, x: Floats, y: Floats, sizes: Floats, shape: str, filled: bool, name: str, in_view: int
    ) -> None:
        painter = self.painter
        if self.vector or in_view < 30:
            for spot in zip(x.tolist(), y.tolist(), sizes.tolist(), strict=True):
                symbols.draw(painter, *spot, shape, filled, name, self.dark)
            return
        ratio = painter.device().devicePixelRatioF()
        put = painter.drawImage
        spots = dict.fromkeys(
            zip(sizes.tolist(), x.round().tolist(), y.round().tolist(), strict=True)
        )
        for size, alike in groupby(sorted(spots, key=itemgetter(0)), itemgetter(0)):
            image = symbols.stamp(size, shape, filled, name, self.dark, ratio)
            reach = symbols.reach(size)
            for _, across, down in alike:
                put(QPointF(across - reach, down - reach), image)

    def _pen(self, name: str, width: float, dashed: bool) -> QPen:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return QPen(
            self._colour(name), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin
        )

    def _segments(
        self, layer: Segments, ends: Floats, widths: Floats, crowded: bool, in_view: int
    ) -> None:
        hurried = crowded and not self.vector
        widths = np.round(widths * (0.6 if crowded else 1) * 4) / 4
        for width in sorted(set(widths.tolist())):
            pen = self._pen(layer.colour, width, layer.stroke != "solid" and not hurried)
            if hurried and width <= 1.5:
                pen.setWidth(0)
            self.painter.setPen(pen)
            self.painter.drawLines([QLineF(*line) for line in ends[widths == width].tolist()])
        if layer.arrows and not (hurried and in_view > CROWD):
            self._arrowheads(layer.colour, ends, widths, hurried)

    def _arrowheads(self, name: str, ends: Floats, widths: Floats, hurried: bool) -> None:
        """Past the middle of each leg, where no spot hides them."""
        tails = ends[:, 0] + 1j * ends[:, 1]
        heads = ends[:, 2] + 1j * ends[:, 3]
        long = np.abs(heads - tails) > 22
        middles = (tails + 0.56 * (heads - tails))[long]
        angles = np.angle(heads - tails, deg=True)[long]
        arrows = zip(middles.tolist(), angles.tolist(), widths[long].tolist(), strict=True)
        ratio = self.painter.device().devicePixelRatioF()
        put = self.painter.drawImage
        for middle, angle, width in arrows:
            if hurried:
                image = symbols.arrow_stamp(
                    round(angle / 5) * 5, round(width), name, self.dark, ratio
                )
                put(
                    QPointF(middle.real - symbols.ARROW_REACH, middle.imag - symbols.ARROW_REACH),
                    image,
                )
            else:
                symbols.draw_arrow(self.painter, middle, angle, width, name, self.dark)

    def _curve(self, curve: Curve, x: Floats, y: Floats) -> None:
        known = np.isfinite(x) & np.isfinite(y)
        x = x[known]
        y = y[known]
        if curve.stepped:
            x = np.repeat(x, 2)[1:]
            y = np.repeat(y, 2)[:-1]
        points = np.column_stack((x, y))
        pen = self._pen(curve.colour, curve.width, curve.stroke != "solid")
        if len(points) > CROWD and not self.vector:
            pen.setWidth(0)
        outline = QPolygonF([QPointF(*point) for point in points.tolist()])
        self.painter.setPen(pen)
        if curve.closed:
            self.painter.setBrush(self._colour(curve.colour, 45))
            self.painter.drawPolygon(outline)
        else:
            self.painter.drawPolyline(outline)

    def _bars(self, bars: Bars, boxes: Floats, seen: Any, in_view: Any) -> None:
        """`boxes` has a row of left, top, width and height per bar."""
        painter = self.painter
        roomy = 2 * np.count_nonzero(np.minimum(boxes[in_view, 2], boxes[in_view, 3]) > 3) >= len(
            in_view
        )
        rectangles = [QRectF(*box) for box in boxes[seen].tolist()]
        alpha = {
            "solid": 255,
            "light": 70 if roomy else 130,
            "hatched": 30 if roomy else 70,
            "none": 0,
            "wash": 55,
            "clear": 0,
        }[bars.fill]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.vector)
        painter.setBrush(self._colour(bars.colour, alpha))
        edge = QPen(
            self._colour("paper" if bars.fill == "solid" else bars.colour),
            0.7 if self.vector else 0,
        )
        outlined = bars.fill == "none" or (roomy and bars.fill not in ("wash", "clear"))
        painter.setPen(edge if outlined else Qt.PenStyle.NoPen)
        painter.drawRects(rectangles)
        if bars.fill == "hatched" and roomy:
            self._hatch(bars.colour, rectangles)
        for lit, name in zip(self._lit(bars, seen), ("selected", "accent"), strict=True):
            if len(lit):
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(QPen(self._colour(name), 2 if len(lit) < CROWD else 0))
                painter.drawRects([QRectF(*box) for box in boxes[lit].tolist()])
        painter.restore()
        if bars.label:
            self._bar_labels(bars)

    def _hatch(self, name: str, rectangles: list[QRectF]) -> None:
        if not self.vector:
            self.painter.setBrush(QBrush(self._colour(name), Qt.BrushStyle.BDiagPattern))
            self.painter.drawRects(rectangles)
            return
        # A pattern brush would become a bitmap in a PDF.
        self.painter.setPen(QPen(self._colour(name), 0.6))
        for box in rectangles:
            width = box.width()
            height = box.height()
            for offset in np.arange(3, width + height, 6).tolist():
                low = max(0, offset - height)
                high = min(width, offset)
                self.painter.drawLine(
                    QLineF(low, offset - low, high, offset - high).translated(box.topLeft())
                )

    def _bar_labels(self, bars: Bars) -> None:
        metrics = QFontMetricsF(self.painter.font(), self.painter.device())
        self.painter.setPen(self._colour("paper" if bars.fill == "solid" else "ink"))
        most = None if self.vector else BAR_LABELS
        for (left, top, width, height), text in bar_labels(bars, self.frame, metrics, most):
            if self._wanted(left, top, width, height):
                self.painter.drawText(QPointF(left, top + height), text)

    def _wanted(self, left: float, top: float, width: float, height: float) -> bool:
        """Whether a label with this box may reach the exposed pixels.

        Its descenders hang below the box.
        """
        x0, y0, x1, y1 = self.exposed or (-FAR, -FAR, FAR, FAR)
        return x0 - width - 4 < left < x1 + 4 and y0 - height - 4 < top < y1 + 4

    def _labels(self, labels: Iterable[Label], metrics: QFontMetricsF) -> None:
        for (left, top, width, height), text, name in labels:
            if self._wanted(left, top, width, height):
                self.painter.fillRect(QRectF(left, top, width, height), self._colour("paper", 170))
                self.painter.setPen(self._colour(name))
                self.painter.drawText(
                    QPointF(left + 1, top + (height + metrics.capHeight()) / 2), text
                )


def _near(low: Floats, high: Floats, area: Box) -> Any:
    """The elements that may reach into the area.

    `low` and `high` hold their least and greatest x and y.
    """
    across = (high[0] > area.x0 - REACH) & (low[0] < area.x1 + REACH)
    return (across & (high[1] > area.y0 - REACH) & (low[1] < area.y1 + REACH)).nonzero()[0]
