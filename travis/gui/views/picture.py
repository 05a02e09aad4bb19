"""The pixels of a scene on screen. They are kept, so that what moves can be painted over them."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QPixmap

from travis.gui import theme
from travis.gui.scene import Box, Layer, Scene
from travis.gui.views.damage import damage
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import Brush, Look, draw_all
from travis.gui.views.paint.labels import Label, Labeller, Ruler
from travis.gui.views.paint.painter import paint_hover, paint_layers


class Picture:
    """One scene in one frame, with its grid, its selection and its labels.

    `rules` holds the positions of the grid's lines, across and up.
    """

    def __init__(
        self,
        scene: Scene,
        frame: Frame,
        rules: tuple[list[float], list[float]],
        selection: frozenset[int],
        font: QFont,
    ) -> None:
        self.scene = scene
        self.frame = frame
        self._setting = frame, rules, selection, font, theme.mode()
        self._rules = rules
        self._selection = selection
        self._font = font
        self._look = Look(theme.mode()).suiting(scene, frame)
        self._ruler = Ruler(QFontMetricsF(font))
        self._labels: list[Label] | None = None
        self._pixels: QPixmap | None = None
        self._passing = False

    @property
    def labels(self) -> list[Label]:
        if self._labels is None:
            self._labels = self._labeller(self.scene).place()
        return self._labels

    def follow(self, old: "Picture") -> Box | None:
        """Be the frame of a drag that comes after `old`. Return the pixels that differ, if any."""
        self._passing = True
        if (self._setting, self._look) != (old._setting, old._look):
            return Box(0, 0, self.frame.width, self.frame.height)
        self._ruler = old._ruler
        self._labels = self._labeller(self.scene).follow(old.scene, old.labels)
        changed = set(old.labels).symmetric_difference(self._labels)
        return damage(old.scene, self.scene, self.frame, [label.box for label in changed])

    def paint(
        self, painter: QPainter, exposed: Box, moving: Sequence[Layer], hover: int | None
    ) -> None:
        """A frame of a drag is painted once, and so is not worth keeping."""
        painter.setFont(self._font)
        if self._passing:
            self._paint_still(painter, exposed)
        else:
            painter.drawPixmap(QPointF(), self._kept(painter.device().devicePixelRatioF()))
        brush = Brush(painter, self.frame, self._look, exposed=exposed)
        if hover is not None:
            paint_hover(brush, self.scene.layers, hover)
        if moving:
            labels = self._labeller(Scene(moving)).place()
            paint_layers(brush, moving, [label._replace(backed=True) for label in labels])

    def _labeller(self, scene: Scene) -> Labeller:
        return Labeller(scene, self.frame, self._ruler, self._look, self._selection)

    def _kept(self, ratio: float) -> QPixmap:
        if self._pixels is None or self._pixels.devicePixelRatio() != ratio:
            frame = self.frame
            self._pixels = QPixmap(math.ceil(frame.width * ratio), math.ceil(frame.height * ratio))
            self._pixels.setDevicePixelRatio(ratio)
            self._pixels.fill(theme.shade("paper", self._look.mode))
            with QPainter(self._pixels) as painter:
                painter.setFont(self._font)
                self._paint_still(painter, None)
        return self._pixels

    def _paint_still(self, painter: QPainter, exposed: Box | None) -> None:
        frame = self.frame
        across, up = self._rules
        lines = [(x, 0, x, frame.height) for x in map(frame.px, across)]
        lines += [(0, y, frame.width, y) for y in map(frame.py, up)]
        painter.setPen(QPen(theme.shade("grid", self._look.mode), 0, Qt.PenStyle.SolidLine))
        draw_all(painter.drawLines, QLineF, np.array(lines))
        brush = Brush(painter, frame, self._look, self._selection, exposed)
        paint_layers(brush, self.scene.layers, self.labels)
