"""A scene on paper: its legend, its axes and its note, laid out around the picture.

A page has units of its own, in which text is `figure_style.TEXT` high. The device scales them to
the text's size in points, so that everything keeps its proportion to the text.
"""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.scene import Box, Scene
from travis.gui.views.frame import ROW, Frame, fitted, framing, grid
from travis.gui.views.paint import legend
from travis.gui.views.paint.brush import Brush, Look, draw_all
from travis.gui.views.paint.grey import dashed
from travis.gui.views.paint.labels import Labeller, Ruler
from travis.gui.views.paint.painter import paint_layers
from travis.gui.views.paint.projection import Projection
from travis.gui.views.paint.scale_bar import paint_foot

_MARGIN = 3
_TICK = 3
_RULE = 0.7
_TICK_GAPS = 30, 44
_SCREEN_AREA = 760 * 480
"""A picture of this many square units has the marks and lines of the screen."""
_LIGHTEST = 0.6
_LEAST_SIDE = 30
_NAME_SHARE = 0.3
_LEGEND_SHARE = 0.3
_LEGEND_LINES = 8
_CHART_SHAPE = 0.58
_ROWS_SHAPE = 0.72
_ROW_HEIGHT = 44
_SHAPES = 0.25, 1.25
"""The least and greatest height of a picture, as a share of its width."""


class Page:
    """Without a `height`, it takes the one that suits the scene.

    `footer` fixes the lines under the picture, for frames of an animation that must agree.
    """

    def __init__(
        self,
        scene: Scene,
        font: QFont,
        width: float,
        height: float | None = None,
        *,
        mode: theme.Mode = "light",
        explained: bool = True,
        selection: frozenset[int] = frozenset(),
        part: Box | None = None,
        footer: int | None = None,
    ) -> None:
        self.scene = replace(scene, layers=dashed(scene.layers)) if mode == "grey" else scene
        self.font = font
        self.width = width
        self._selection = selection
        self._part = part
        self._metrics = metrics = QFontMetricsF(font)
        inner = width - 2 * _MARGIN
        line = legend.line_height(metrics)
        most = _LEGEND_LINES if height is None else max(1, int(_LEGEND_SHARE * height / line))
        self._legend = legend.abridged(self.scene.legend, metrics, inner, most) if explained else []
        self._top = 2 * _MARGIN + line * legend.arrange(self._legend, metrics, inner)[1]
        self._under = (0 if scene.x.ticks == () else _TICK + ROW) + (ROW if scene.x.title else 0)
        note = metrics.boundingRect(QRectF(0, 0, inner, 1e4), Qt.TextFlag.TextWordWrap, scene.note)
        self._note = (note.height() + _MARGIN) if scene.note else 0
        if footer is not None:
            self._note = footer * metrics.lineSpacing() + _MARGIN
        self._foot = ROW + _MARGIN if scene.kilometres or scene.credit else 0
        around = self._top + self._under + self._foot + self._note + _MARGIN
        self._left = self._right = 0.0
        for _ in range(2):  # the ticks decide the margins, and the margins the ticks
            across = width - self._left - self._right
            down = self._suitable(across) if height is None else height - around
            self._set_margins(self._framed(across, down)[0])
        self.frame, weight = self._framed(width - self._left - self._right, down)
        self._ticks = self._ticked(self.frame)
        self.height = self.frame.height + around
        self._look = Look(mode, True, weight).suiting(scene, self.frame)

    def paint(self, painter: QPainter) -> None:
        frame = self.frame
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font)
        self._paint_legend(painter)
        painter.setPen(self._pen("ink"))
        top = self.height - self._note
        room = QRectF(_MARGIN, top, self.width - 2 * _MARGIN, self._note + _MARGIN)
        painter.drawText(room, Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip, self.scene.note)
        painter.translate(self._left, self._top)
        if not self.scene.equal_aspect:
            self._paint_grid(painter)
        ruler = Ruler(self._metrics)
        projection = Projection(self.scene.layers, frame)
        labels = Labeller(projection, ruler, self._look, self._selection).place()
        painter.save()
        painter.setClipRect(QRectF(0, 0, frame.width, frame.height))
        paint_layers(Brush(painter, frame, self._look, self._selection), projection, labels)
        painter.restore()
        if self._foot:
            below = frame.height + self._under + 1
            paint_foot(painter, self.scene, frame, below, self._foot - 1, self._look.mode)
        self._paint_axes(painter)

    def _suitable(self, across: float) -> float:
        """The picture's height: a map's own, or enough for its rows."""
        x0, y0, x1, y1 = self._part or self.scene.bounds
        height = _CHART_SHAPE * across
        if self.scene.equal_aspect:
            height = across * (y1 - y0) / (x1 - x0)
        elif self.scene.y.has_rows:
            rows = (y1 - y0) * self.scene.y.row_lines
            height = max(ROW * rows + _TICK_GAPS[0], min(_ROW_HEIGHT * rows, _ROWS_SHAPE * across))
        elif self.scene.y.ticks:
            height = max(height, 2 * ROW * len(self.scene.y.ticks))
        return max(min(height, _SHAPES[1] * across), _SHAPES[0] * across, 2 * _LEAST_SIDE)

    def _set_margins(self, frame: Frame) -> None:
        xs, ys = self._ticked(frame)
        advance = self._metrics.horizontalAdvance
        widest = max((advance(text) + _TICK + 2 for _, text in ys), default=0)
        self._left = _MARGIN + widest + (ROW + 1 if self.scene.y.title else 0)
        overhang = max((x + advance(text) / 2 - frame.width for x, text in xs), default=0)
        self._right = _MARGIN + max(0, overhang)

    def _framed(self, across: float, down: float) -> tuple[Frame, float]:
        """The picture's frame, and the weight of its marks and lines."""
        if min(across, down) < _LEAST_SIDE:
            raise InputError(
                "the text leaves no room for the picture; use a larger figure or smaller text"
            )
        weight = min(1.0, max(_LIGHTEST, math.sqrt(across * down / _SCREEN_AREA)))
        if self._part:
            return framing(self.scene, self._part, across, down), weight
        return fitted(self.scene, across, down, math.sqrt(weight)), weight

    def _ticked(self, frame: Frame) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
        """The ticks of both axes, each with its place on the picture's edge."""
        xs, ys = grid(self.scene, frame, *_TICK_GAPS)
        most = _NAME_SHARE * self.width
        shorten = self._metrics.elidedText
        return [(frame.px(x), text) for x, text in xs], [
            (frame.py(y), shorten(text, Qt.TextElideMode.ElideRight, most)) for y, text in ys
        ]

    def _pen(self, colour: str) -> QPen:
        return QPen(theme.shade(colour, self._look.mode), _RULE, j=Qt.PenJoinStyle.MiterJoin)

    def _paint_legend(self, painter: QPainter) -> None:
        """Over the picture, or from the margin if that saves a line."""
        whole = self.width - 2 * _MARGIN
        narrow, wide = (
            legend.arrange(self._legend, self._metrics, width)[1]
            for width in (self.frame.width, whole)
        )
        advance = self._metrics.horizontalAdvance
        longest = max((advance(layer.legend) + 2 * ROW for layer in self._legend), default=0)
        aligned = narrow == wide and longest < self.frame.width
        painter.save()
        painter.translate(self._left if aligned else _MARGIN, _MARGIN - 1)
        legend.draw(painter, self._legend, self.frame.width if aligned else whole, self._look)
        painter.restore()

    def _paint_grid(self, painter: QPainter) -> None:
        xs, ys = self._ticks
        lines = [(x, 0.0, x, self.frame.height) for x, _ in xs]
        lines += [(0.0, y, self.frame.width, y) for y, _ in ys]
        painter.setPen(self._pen("grid"))
        draw_all(painter.drawLines, QLineF, np.array(lines))

    def _paint_axes(self, painter: QPainter) -> None:
        width = self.frame.width
        height = self.frame.height
        xs, ys = self._ticks
        advance = self._metrics.horizontalAdvance
        cap = self._metrics.capHeight()
        painter.setPen(self._pen("ink"))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(QRectF(0, 0, width, height))
        lines = [(x, height, x, height + _TICK) for x, _ in xs]
        lines += [(-_TICK, y, 0, y) for y, _ in ys]
        draw_all(painter.drawLines, QLineF, np.array(lines))
        baseline = height + _TICK + 3 + cap
        for x, text in xs:
            painter.drawText(QPointF(x - advance(text) / 2, baseline), text)
        for y, text in ys:
            painter.drawText(QPointF(-_TICK - 2 - advance(text), y + cap / 2), text)
        title = self._metrics.elidedText(self.scene.x.title, Qt.TextElideMode.ElideRight, width)
        painter.drawText(QPointF((width - advance(title)) / 2, height + self._under - 2), title)
        title = self._metrics.elidedText(
            self.scene.y.title, Qt.TextElideMode.ElideRight, height + 2 * ROW
        )
        painter.rotate(-90)
        painter.drawText(QPointF(-(height + advance(title)) / 2, _MARGIN + cap - self._left), title)
