"""A scene on screen, with axes, zoom and pan. pyqtgraph keeps the view and draws the axes."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QPainter,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QWidget

from travis.gui import theme
from travis.gui.scene import Axis, Box, Scene
from travis.gui.views.damage import damage
from travis.gui.views.frame import Frame, fitted, grid
from travis.gui.views.gestures import Gesture, Point
from travis.gui.views.labels import Label, place_labels
from travis.gui.views.painting import Painter

_LEAST_FILL_OF_MAP = 0.5
_LEAST_FILL_OF_CHART = 0.85
"""A scene that shrinks to less of the view than this is fitted anew."""


def small_font(widget: QWidget) -> QFont:
    font = widget.font()
    font.setPointSizeF(max(7.0, font.pointSizeF() - 1))
    return font


class _Picture(pg.GraphicsObject):
    """The scene, painted in the view box's own pixels."""

    def __init__(self, view: "Viewport") -> None:
        super().__init__(view.box)
        self.view = view
        self.setFlag(self.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 1e5, 1e5)

    def paint(self, painter: QPainter, option: Any, *_: Any) -> None:
        self.view.paint_picture(painter, Box(*option.exposedRect.getCoords()))


class Viewport(pg.GraphicsView):
    """The part of a scene that is in view, and its painting. `Plot` adds the mouse and the keys."""

    def __init__(self) -> None:
        super().__init__(background=None)
        self.picture = Scene()
        self.selection: frozenset[int] = frozenset()
        self.hover: int | None = None
        self.gesture: Gesture | None = None
        self._zoomed = False  # the user chose the view
        self._ticks: dict[str, list[tuple[float, str]]] = {}
        self._placed: tuple[object, list[Label]] = None, []
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.axes = {
            side: pg.AxisItem(side, linkView=self.box, maxTickLength=3)
            for side in ("left", "bottom")
        }
        cells = pg.GraphicsLayout()
        cells.setContentsMargins(2, 4, 14, 2)
        cells.setSpacing(0)
        for item, row, column in (
            (self.axes["left"], 0, 0),
            (self.box, 0, 1),
            (self.axes["bottom"], 1, 1),
        ):
            cells.addItem(item, row, column)
        self.axes["bottom"].setHeight(2 * self.fontMetrics().height())
        self.setCentralItem(cells)
        self._item = _Picture(self)
        self._last_frame = self.frame()
        self.box.sigResized.connect(self._resized)
        self.setMinimumSize(160, 90)
        self._recolour()

    def frame(self) -> Frame:
        (x0, x1), (y0, y1) = self.box.viewRange()
        return Frame(
            max(self.box.width(), 10),
            max(self.box.height(), 10),
            Box(x0, y0, x1, y1),
            self.box.yInverted(),
        )

    def show_scene(self, scene: Scene, passing: bool = False) -> None:
        """Show a scene, and fit it again if it has outgrown a view that the user did not choose.

        A `passing` scene is a frame of a drag, and is painted only where it differs from the last.
        """
        labels = self._labels() if passing else []
        ticks = self._ticks
        old = self.picture
        self.picture = scene
        for side, axis, before in (("bottom", scene.x, old.x), ("left", scene.y, old.y)):
            if axis.title != before.title:
                self._title(side, axis)
        if scene.y.inverted != self.box.yInverted():
            self.box.invertY(scene.y.inverted)
        if not self._zoomed and self.gesture is None and not (old.layers and self._suits(scene)):
            self.fit()
        self._update_ticks()
        if not passing or ticks != self._ticks:
            self.redraw()
        elif patch := damage(
            old, scene, self.frame(), set(labels).symmetric_difference(self._labels())
        ):
            self._item.update(QRectF(QPointF(patch.x0, patch.y0), QPointF(patch.x1, patch.y1)))

    def light(self, selection: frozenset[int], hover: int | None) -> None:
        if (selection, hover) != (self.selection, self.hover):
            self.selection = selection
            self.hover = hover
            self.redraw()

    def redraw(self) -> None:
        self._item.update()

    def fit(self) -> None:
        self._zoomed = False
        self._look_at(fitted(self.picture, self.box.width(), self.box.height()).view)

    def zoom(
        self, factor: float, at: Point | None = None, across: bool = True, up: bool = True
    ) -> None:
        frame = self.frame()
        whole = self.picture.bounds
        x, y = frame.units(*(at or (frame.width / 2, frame.height / 2)))
        both = self.picture.equal_aspect
        fx = 1 / factor if across or both else 1
        fy = 1 / factor if up or both else 1
        x0, y0, x1, y1 = frame.view
        shares = (x1 - x0) * fx / (whole.x1 - whole.x0), (y1 - y0) * fy / (whole.y1 - whole.y0)
        if min(shares) > 1e-5 if factor > 1 else min(shares) < 50 and max(shares) < 1e12:
            self._zoomed = True
            self._look_at(
                Box(x + (x0 - x) * fx, y + (y0 - y) * fy, x + (x1 - x) * fx, y + (y1 - y) * fy)
            )

    def shift(self, dx: float, dy: float) -> None:
        frame = self.frame()
        x, y = frame.units(0, 0)
        to_x, to_y = frame.units(-dx, -dy)
        x0, y0, x1, y1 = frame.view
        self._zoomed = True
        self._look_at(Box(x0 + to_x - x, y0 + to_y - y, x1 + to_x - x, y1 + to_y - y))

    def pixel(self, x: float, y: float) -> QPointF:
        """Where a point of the scene is in this widget."""
        frame = self.frame()
        return QPointF(frame.px(x), frame.py(y)) + self.box.scenePos()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_item" in vars(self):
            self._recolour()

    def paint_picture(self, painter: QPainter, exposed: Box) -> None:
        frame = self.frame()
        dark = theme.is_dark()
        painter.setFont(small_font(self))
        painter.setPen(QPen(theme.colour("grid", dark), 0))
        lines = [
            QLineF(frame.px(x), 0, frame.px(x), frame.height)
            for x, _ in self._ticks.get("bottom", ())
        ]
        lines += [
            QLineF(0, frame.py(y), frame.width, frame.py(y)) for y, _ in self._ticks.get("left", ())
        ]
        painter.drawLines(lines)
        patch = Box(
            max(exposed.x0, 0),
            max(exposed.y0, 0),
            min(exposed.x1, frame.width),
            min(exposed.y1, frame.height),
        )
        brush = Painter(
            painter, frame, dark, selection=self.selection, hover=self.hover, exposed=patch
        )
        brush.scene(self.picture, self._labels())
        if self.picture.note:
            empty = not any(layer.count for layer in self.picture.layers)
            where = Qt.AlignmentFlag.AlignCenter if empty else Qt.AlignmentFlag.AlignBottom
            painter.setPen(theme.colour("muted", dark))
            room = QRectF(6, 0, frame.width - 12, frame.height - 2)
            painter.drawText(room, where | Qt.TextFlag.TextWordWrap, self.picture.note)
        if self.gesture and self.gesture.outline:
            painter.setPen(QPen(theme.colour("accent", dark), 1, Qt.PenStyle.DashLine))
            painter.setBrush(theme.colour("accent", dark, 30))
            painter.drawPolygon(QPolygonF([QPointF(*point) for point in self.gesture.outline]))

    def _labels(self) -> list[Label]:
        frame = self.frame()
        first = self.selection if self.hover is None else self.selection | {self.hover}
        if (key := (self.picture, frame, first)) != self._placed[0]:
            metrics = QFontMetricsF(small_font(self), self.viewport())
            self._placed = key, list(place_labels(self.picture, frame, metrics, first))
        return self._placed[1]

    def _suits(self, scene: Scene) -> bool:
        view = self.frame().view
        whole = scene.bounds
        ideal = fitted(scene, self.box.width(), self.box.height()).view
        inside = (
            view.x0 <= whole.x0
            and view.y0 <= whole.y0
            and whole.x1 <= view.x1
            and whole.y1 <= view.y1
        )
        fill = min(
            (ideal.x1 - ideal.x0) / (view.x1 - view.x0), (ideal.y1 - ideal.y0) / (view.y1 - view.y0)
        )
        return inside and fill > (
            _LEAST_FILL_OF_MAP if scene.equal_aspect else _LEAST_FILL_OF_CHART
        )

    def _look_at(self, view: Box) -> None:
        self.box.setRange(xRange=(view.x0, view.x1), yRange=(view.y0, view.y1), padding=0)
        self._last_frame = self.frame()
        self._update_ticks()
        self.redraw()

    def _resized(self) -> None:
        """A view that the user chose, or is dragging in, keeps its scale."""
        if not self._zoomed and self.gesture is None:
            self.fit()
            return
        old = self._last_frame
        new = self.frame()
        left, top = old.units(0, 0)
        right, bottom = old.units(new.width, new.height)
        self._look_at(Box(left, min(top, bottom), right, max(top, bottom)))

    def _update_ticks(self) -> None:
        across, up = grid(self.picture, self.frame(), 36)
        wanted = {"bottom": across, "left": up}
        old = self._ticks
        self._ticks = wanted
        for side, marks in wanted.items():
            if marks != old.get(side):
                self.axes[side].setTicks([marks])
        if wanted["left"] != old.get("left") and self.gesture is None:
            widest = max(
                (self.fontMetrics().horizontalAdvance(text) for _, text in wanted["left"]),
                default=0,
            )
            if (needed := max(widest, 22) + 26) > self.axes["left"].width() or len(old) == 0:
                self.axes["left"].setWidth(needed)

    def _title(self, side: str, axis: Axis) -> None:
        self.axes[side].setLabel(axis.title.replace("&", "&amp;").replace("<", "&lt;") or None)

    def _recolour(self) -> None:
        self.setBackground(theme.colour("paper"))
        for axis in self.axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=small_font(self), hideOverlappingLabels=False)
            axis.label.setFont(small_font(self))
            axis.setPen(theme.colour("faint"))
            axis.setTextPen(theme.colour("muted"))
