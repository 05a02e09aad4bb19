"""Where a pulled tab would land, and the tinted rectangle that shows it."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from travis.gui.workspace.group import Group
from travis.gui.workspace.layout import Side

EDGE = 0.25
"""Within this share of a group's edge, a dropped pane splits the group."""


class Landing(NamedTuple):
    group: Group
    side: Side

    def rectangle(self) -> QRect:
        """The room that the pane would get, within the group."""
        width = self.group.width()
        height = self.group.height()
        return {
            Side.LEFT: QRect(0, 0, width // 2, height),
            Side.RIGHT: QRect(width // 2, 0, width // 2, height),
            Side.ABOVE: QRect(0, 0, width, height // 2),
            Side.BELOW: QRect(0, height // 2, width, height // 2),
            Side.INSIDE: QRect(0, 0, width, height),
        }[self.side]


def landing(groups: Iterable[Group], point: QPoint) -> Landing | None:
    """For a point on the screen. None outside every group."""
    for group in groups:
        inside = group.mapFromGlobal(point)
        if group.rect().contains(inside):
            x = inside.x() / group.width()
            y = inside.y() / group.height()
            gaps = {Side.LEFT: x, Side.RIGHT: 1 - x, Side.ABOVE: y, Side.BELOW: 1 - y}
            side = min(gaps, key=gaps.__getitem__)
            on_tabs = inside.y() <= group.bar.geometry().bottom()
            return Landing(group, Side.INSIDE if on_tabs or gaps[side] > EDGE else side)
    return None


class LandingMark(QWidget):
    def __init__(self, area: QWidget) -> None:
        super().__init__(area)
        self._area = area
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def mark(self, found: Landing | None) -> None:
        if found:
            self.setGeometry(found.rectangle().translated(found.group.mapTo(self._area, QPoint())))
            self.raise_()
        self.setVisible(found is not None)

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().highlight().color()
        tint = QColor(colour)
        tint.setAlpha(60)
        with QPainter(self) as painter:
            painter.setPen(QPen(colour, 2))
            painter.setBrush(tint)
            painter.drawRect(self.rect().adjusted(1, 1, -1, -1))
