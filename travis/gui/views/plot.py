"""The mouse and the keys on a scene: gestures, the wheel, the arrows and tooltips."""

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from travis.gui import theme
from travis.gui.views.gestures import Gesture, Outline, Pan, Point
from travis.gui.views.picking import Hit, hits
from travis.gui.views.viewport import Viewport

SLACK = 4
"""Pixels that the pointer may slip during a click."""
_ZOOM_PER_NOTCH = 1.2
_NOTCH = 120
"""Qt's unit of a wheel's turn, in eighths of a degree."""
_ARROW_PIXELS = 40
_ARROWS = {
    Qt.Key.Key_Left: (_ARROW_PIXELS, 0),
    Qt.Key.Key_Right: (-_ARROW_PIXELS, 0),
    Qt.Key.Key_Up: (0, _ARROW_PIXELS),
    Qt.Key.Key_Down: (0, -_ARROW_PIXELS),
}
_MOST_TIPS = 4


class Plot(Viewport):
    """A scene that dragging pans. With `drawing` set, dragging draws a free outline instead."""

    clicked = Signal(float, float)
    outlined = Signal(object)
    """The outline's points, in the scene's units."""

    def __init__(self) -> None:
        super().__init__()
        self.drawing = False
        self._pressed: Point = (0, 0)
        self._moved = False

    def hits(self, point: Point) -> list[Hit]:
        return hits(self.picture, self.frame(), *point)

    def begin(self, point: Point, event: QMouseEvent) -> Gesture:
        """The gesture that a press starts."""
        frame = self.frame()
        if self.drawing and event.button() == Qt.MouseButton.LeftButton:
            return Outline(
                point,
                True,
                lambda outline: self.outlined.emit([frame.units(*at) for at in outline]),
            )
        return Pan(point, self.shift, lambda: self.clicked.emit(*frame.units(*point)))

    def pointing(self, point: Point | None) -> None:
        """The pointer is here with no button down, or has left."""

    def abandon(self) -> None:
        gesture = self.gesture
        self.gesture = None
        if gesture is not None:
            gesture.cancel()
            self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.gesture is None:
            self._pressed = self._point(event.position())
            self._moved = False
            self.gesture = self.begin(self._pressed, event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = point = self._point(event.position())
        if self.gesture is None:
            self.pointing(point)
        elif self._moved or abs(x - self._pressed[0]) + abs(y - self._pressed[1]) > SLACK:
            self._moved = True
            self.gesture.move(point)
            if self.gesture and self.gesture.outline:
                self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture = self.gesture
        self.gesture = None
        if gesture is not None:
            (gesture.finish if self._moved else gesture.click)()
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Over an axis, or with Ctrl for the horizontal one, only that axis zooms."""
        x, y = point = self._point(event.position())
        flat = y > self.box.height() or bool(
            event.modifiers() & Qt.KeyboardModifier.ControlModifier
        )
        notches = event.angleDelta().y() / _NOTCH
        self.zoom(_ZOOM_PER_NOTCH**notches, point, across=x >= 0, up=not flat)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.gesture is not None:
            self.abandon()
        elif event.key() in _ARROWS:
            self.shift(*_ARROWS[Qt.Key(event.key())])
        else:
            event.ignore()

    def hideEvent(self, event: QHideEvent) -> None:
        """The release that would end a gesture does not come to a hidden view."""
        self.abandon()
        super().hideEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointing(None)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        tips = (
            hit.layer.tip(hit.element)
            for hit in self.hits(self._point(QPointF(event.pos())))[:_MOST_TIPS]
            if hit.layer.tip
        )
        QToolTip.showText(event.globalPos(), theme.tooltip("\n\n".join(dict.fromkeys(tips))), self)
        return True

    def _point(self, position: QPointF) -> Point:
        inside = position - self.box.scenePos()
        return inside.x(), inside.y()
