"""The one painter of scenes, for the screen and for figures alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from travis.gui import theme
from travis.gui.scene import Bars, Curve, Floats, Layer, Marks, Scene, Segments
from travis.gui.views import symbols
from travis.gui.views.frame import Frame
from travis.gui.views.labels import place_labels

CROWD = 150
"""Past this many elements, the screen gets thin lines and no ornaments: Qt strokes wide ones slowly."""
FAR = 1e5


@dataclass
class Painter:
    """`vector` asks for outlines throughout, at any cost in time."""

    painter: QPainter
    frame: Frame
    dark: bool = False
    vector: bool = False
    selection: frozenset[int] = frozenset()
    hover: int | None = None

    def scene(self, scene: Scene) -> None:
        self.painter.save()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        lines = sum(layer.count for layer in scene.layers if isinstance(layer, Segments))
        for layer in scene.layers:
            self.layer(layer, crowded=lines > CROWD)
        self._labels(scene)
        self.painter.restore()

    def layer(self, layer: Layer, crowded: bool = False) -> None:
        if not layer.count:
            return
        pixels = self.frame.pixels(layer)
        if isinstance(layer, Curve):
            self._curve(layer, pixels[0], pixels[1])
            return
        seen = self._visible(*pixels)
        if isinstance(layer, Marks):
            self._marks(layer, pixels[0], pixels[1], seen)
        elif isinstance(layer, Segments):
            self._segments(layer, np.column_stack(pixels)[seen], layer.widths[seen], crowded)
        elif isinstance(layer, Bars):
            self._bars(layer, pixels, seen)

    def _colour(self, name: str, alpha: int = 255) -> QColor:
        return theme.colour(name, self.dark, alpha)

    def _visible(self, x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> Any:
        across = (np.maximum(x0, x1) > -20) & (np.minimum(x0, x1) < self.frame.width + 20)
        return np.flatnonzero(across & (np.maximum(y0, y1) > -20) & (np.minimum(y0, y1) < self.frame.height + 20))

    def _lit(self, layer: Layer, seen: Any) -> tuple[Any, Any]:
        """Which of the elements seen are selected, and which are hovered over."""
        if layer.sites is None:
            return seen[:0], seen[:0]
        owners = layer.owners[seen]
        return seen[np.isin(owners, list(self.selection))], seen[owners == self.hover]

    def _marks(self, marks: Marks, x: Floats, y: Floats, seen: Any) -> None:
        selected, hovered = self._lit(marks, seen)
        sizes = np.round(marks.sizes * 2) / 2
        self._symbols(x[seen], y[seen], sizes[seen], marks.shape, marks.filled, marks.colour)
        self._symbols(x[selected], y[selected], sizes[selected] + 1, marks.shape, marks.filled, "selected")
        for lit, name in ((selected, "selected"), (hovered, "ess")):
            ring = "square" if marks.shape == "square" else "circle"
            self._symbols(x[lit], y[lit], sizes[lit] + 6, ring, False, name)

    def _symbols(self, x: Floats, y: Floats, sizes: Floats, shape: str, filled: bool, name: str) -> None:
        painter = self.painter
        if self.vector or len(x) < 30:
            for spot in zip(x.tolist(), y.tolist(), sizes.tolist(), strict=True):
                symbols.draw(painter, *spot, shape, filled, name, self.dark)
            return
        ratio, put = painter.device().devicePixelRatioF(), painter.drawImage
        for size in np.unique(sizes).tolist():
            image, alike = symbols.stamp(size, shape, filled, name, self.dark, ratio), sizes == size
            corners = np.round(x[alike] - symbols.reach(size)) + 1j * np.round(y[alike] - symbols.reach(size))
            for corner in np.unique(corners).tolist():
                put(QPointF(corner.real, corner.imag), image)

    def _pen(self, name: str, width: float, dashed: bool) -> QPen:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return QPen(self._colour(name), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)

    def _segments(self, layer: Segments, ends: Floats, widths: Floats, crowded: bool) -> None:
        hurried = crowded and not self.vector
        widths = np.round(widths * (0.6 if crowded else 1) * 4) / 4
        for width in np.unique(widths).tolist():
            pen = self._pen(layer.colour, width, layer.dashed and not hurried)
            if hurried and width <= 1.5:
                pen.setWidth(0)
            self.painter.setPen(pen)
            self.painter.drawLines([QLineF(*line) for line in ends[widths == width].tolist()])
        if layer.arrows and not (hurried and len(ends) > CROWD):
            self._arrowheads(layer.colour, ends, widths, hurried)

    def _arrowheads(self, name: str, ends: Floats, widths: Floats, hurried: bool) -> None:
        """Past the middle of each leg, where no spot hides them."""
        tails, heads = ends[:, 0] + 1j * ends[:, 1], ends[:, 2] + 1j * ends[:, 3]
        long = np.abs(heads - tails) > 22
        middles, angles = (tails + 0.56 * (heads - tails))[long], np.angle(heads - tails, deg=True)[long]
        arrows = zip(middles.tolist(), angles.tolist(), widths[long].tolist(), strict=True)
        ratio, put = self.painter.device().devicePixelRatioF(), self.painter.drawImage
        for middle, angle, width in arrows:
            if hurried:
                image = symbols.arrow_stamp(round(angle / 5) * 5, round(width), name, self.dark, ratio)
                put(QPointF(middle.real - symbols.ARROW_REACH, middle.imag - symbols.ARROW_REACH), image)
            else:
                symbols.draw_arrow(self.painter, middle, angle, width, name, self.dark)

    def _curve(self, curve: Curve, x: Floats, y: Floats) -> None:
        known = np.isfinite(x) & np.isfinite(y)
        x, y = x[known], y[known]
        if curve.stepped:
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        points = np.column_stack((x, y))
        pen = self._pen(curve.colour, curve.width, curve.dashed)
        if len(points) > CROWD and not self.vector:
            pen.setWidth(0)
        outline = QPolygonF([QPointF(*point) for point in points.tolist()])
        self.painter.setPen(pen)
        if curve.closed:
            self.painter.setBrush(self._colour(curve.colour, 45))
            self.painter.drawPolygon(outline)
        else:
            self.painter.drawPolyline(outline)

    def _bars(self, bars: Bars, pixels: tuple[Floats, ...], seen: Any) -> None:
        x0, y0, x1, y1 = (np.clip(column, -FAR, FAR) for column in pixels)
        boxes = np.column_stack(
            (np.minimum(x0, x1), np.minimum(y0, y1), np.maximum(abs(x1 - x0), 1), np.maximum(abs(y1 - y0), 1))
        )
        painter, roomy = self.painter, len(seen) > 0 and np.median(boxes[seen, 2:].min(axis=1)) > 3
        rectangles = [QRectF(*box) for box in boxes[seen].tolist()]
        alpha = {"solid": 255, "light": 70 if roomy else 130, "hatched": 30 if roomy else 70, "none": 0}[bars.fill]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.vector)
        painter.setBrush(self._colour(bars.colour, alpha))
        edge = QPen(self._colour("paper" if bars.fill == "solid" else bars.colour), 0.7 if self.vector else 0)
        painter.setPen(edge if roomy or bars.fill == "none" else Qt.PenStyle.NoPen)
        painter.drawRects(rectangles)
        if bars.fill == "hatched" and roomy:
            self._hatch(bars.colour, rectangles)
        for lit, name in zip(self._lit(bars, seen), ("selected", "ess"), strict=True):
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(self._colour(name), 2 if len(lit) < CROWD else 0))
            painter.drawRects([QRectF(*box) for box in boxes[lit].tolist()])
        painter.restore()
        if bars.label:
            self._bar_labels(bars, boxes, seen)

    def _hatch(self, name: str, rectangles: list[QRectF]) -> None:
        if not self.vector:
            self.painter.setBrush(QBrush(self._colour(name), Qt.BrushStyle.BDiagPattern))
            self.painter.drawRects(rectangles)
            return
        self.painter.setPen(QPen(self._colour(name), 0.6))  # a pattern brush would become a bitmap in a PDF
        for box in rectangles:
            width, height = box.width(), box.height()
            for offset in np.arange(3, width + height, 6).tolist():
                low, high = max(0, offset - height), min(width, offset)
                self.painter.drawLine(QLineF(low, offset - low, high, offset - high).translated(box.topLeft()))

    def _bar_labels(self, bars: Bars, boxes: Floats, seen: Any) -> None:
        metrics = QFontMetricsF(self.painter.font(), self.painter.device())
        roomy = seen[(boxes[seen, 2] > metrics.averageCharWidth()) & (boxes[seen, 3] > metrics.capHeight() + 2)]
        self.painter.setPen(self._colour("paper" if bars.fill == "solid" else "ink"))
        for index in roomy[: None if self.vector else 5 * CROWD].tolist():
            text, (x, y, width, height) = bars.label(index) if bars.label else "", boxes[index].tolist()
            if (spare := width - metrics.horizontalAdvance(text)) >= 1:
                self.painter.drawText(QPointF(x + spare / 2, y + (height + metrics.capHeight()) / 2), text)

    def _labels(self, scene: Scene) -> None:
        metrics = QFontMetricsF(self.painter.font(), self.painter.device())
        first = self.selection | ({self.hover} if self.hover is not None else set())
        for box, text, name in place_labels(scene, self.frame, metrics, first):
            self.painter.fillRect(box, self._colour("paper", 170))
            self.painter.setPen(self._colour(name))
            self.painter.drawText(QPointF(box.x() + 1, box.center().y() + metrics.capHeight() / 2), text)
