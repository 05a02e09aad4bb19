"""A scene on screen, with axes, zoom and pan. pyqtgraph keeps the view and draws the axes."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QFont, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from travis.gui import theme
from travis.gui.scene import Box, Layer, Scene
from travis.gui.views.axes import Axes
from travis.gui.views.frame import Frame, fitted
from travis.gui.views.gestures import Gesture, Point
from travis.gui.views.picture import Picture

_LEAST_FILL_OF_MAP = 0.7
_LEAST_FILL_OF_CHART = 0.85
"""A scene that shrinks to less of the view than this is fitted anew."""
_REFIT_MILLISECONDS = 250
"""In a drag, the axes hold still for at least this long."""
_SETTLE_MILLISECONDS = 120
"""A pan over streets moves the pixels. After a rest this long, the labels are placed anew."""


def small_font(widget: QWidget) -> QFont:
    font = widget.font()
    font.setPointSizeF(max(7.0, font.pointSizeF() - 1))
    return font


class _Item(pg.GraphicsObject):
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
        self.moving: Sequence[Layer] = ()
        self.selection: frozenset[int] = frozenset()
        self.hover: int | None = None
        self.gesture: Gesture | None = None
        self._zoomed = False  # the user chose the view
        self._painted: Picture | None = None
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.axes = Axes(self.box, small_font(self))
        self.setCentralItem(self.axes)
        self._item = _Item(self)
        self._last_frame = self.frame()
        self._refitter = QTimer(self, singleShot=True, interval=_REFIT_MILLISECONDS)
        self._refitter.timeout.connect(self._refit)
        self._settler = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settler.timeout.connect(self._repaint)
        self.box.sigResized.connect(self._resized)
        self.setMinimumSize(160, 90)
        self._restyle()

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
        old = self.picture
        before = self._painted
        self.picture = scene
        self._painted = None
        if scene.y.inverted != self.box.yInverted():
            self.box.invertY(scene.y.inverted)
        still = passing or self.gesture is not None
        self.axes.describe(scene, still)
        if not old.layers and not self._zoomed and self.gesture is None:
            self.fit()
        elif not passing:
            self._refit()
        elif not self._refitter.isActive():
            self._refitter.start()
        self.axes.mark(self.frame(), still)
        if not passing or before is None:
            self.redraw()
        elif patch := self._current().follow(before):
            self._item.update(QRectF(QPointF(patch.x0, patch.y0), QPointF(patch.x1, patch.y1)))

    def show_moving(self, layers: Sequence[Layer]) -> None:
        self.moving = layers
        self.redraw()

    def light(self, selection: frozenset[int], hover: int | None) -> None:
        if selection != self.selection:
            self._painted = None
        if (selection, hover) != (self.selection, self.hover):
            self.selection = selection
            self.hover = hover
            self.redraw()

    def chosen_part(self) -> Box | None:
        """What the user has zoomed or moved to, if they have."""
        return self.frame().view if self._zoomed else None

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
        before = self._painted
        self._look_at(Box(x0 + to_x - x, y0 + to_y - y, x1 + to_x - x, y1 + to_y - y))
        if before and self.gesture and self.picture.kilometres and self.frame()[:2] == frame[:2]:
            self._painted = before.panned(self.frame())
            self._settler.start()

    def pixel(self, x: float, y: float) -> QPointF:
        """Where a point of the scene is in this widget."""
        frame = self.frame()
        return QPointF(frame.px(x), frame.py(y)) + self.box.scenePos()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        restyling = (QEvent.Type.PaletteChange, QEvent.Type.FontChange)
        if event.type() in restyling and "_item" in vars(self):
            self._restyle()

    def paint_picture(self, painter: QPainter, exposed: Box) -> None:
        picture = self._current()
        frame = picture.frame
        x0, y0, x1, y1 = exposed
        patch = Box(max(x0, 0), max(y0, 0), min(x1, frame.width), min(y1, frame.height))
        picture.paint(painter, patch, self.moving, self.hover)
        if self.picture.is_empty:
            painter.setPen(theme.colour("muted"))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(
                QRectF(6, 0, frame.width - 12, frame.height), centred, self.picture.note
            )
        if self.gesture and self.gesture.outline:
            painter.setPen(QPen(theme.colour("accent"), 1, Qt.PenStyle.DashLine))
            painter.setBrush(theme.colour("accent", alpha=30))
            painter.drawPolygon(QPolygonF([QPointF(*point) for point in self.gesture.outline]))

    def _current(self) -> Picture:
        if self._painted is None:
            self._painted = Picture(
                self.picture, self.frame(), self.axes.rules, self.selection, small_font(self)
            )
        return self._painted

    def _refit(self) -> None:
        if not (self._zoomed or self.gesture or self._suits(self.picture)):
            self.fit()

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
        self._painted = None
        self.axes.mark(self._last_frame, still=self.gesture is not None)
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

    def _restyle(self) -> None:
        self.setBackground(theme.colour("paper"))
        self.axes.restyle(small_font(self))
        self._repaint()

    def _repaint(self) -> None:
        self._painted = None
        self.redraw()
