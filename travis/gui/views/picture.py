"""The pixels of a scene on screen. They are kept, so that what moves can be painted over them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QPixmap

from travis.gui import theme
from travis.gui.scene import Box, Layer, Scene
from travis.gui.views.damage import damage
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import Brush, Look, draw_all
from travis.gui.views.paint.labels import Label, Labeller, Ruler, thinned
from travis.gui.views.paint.painter import paint_hover, paint_layers
from travis.gui.views.paint.projection import Mask, Projection

_MOST_LOOSE = 100
_STEADY_FRAMES = 2
_FOOT = 15
"""The height of a map's scale bar and credit."""


@dataclass
class _Backdrop:
    """The part of a map that a drag has left alone. It is painted once the drag is steady."""

    loose: Mask  # the other elements
    frames: int = 0  # in which no further element has moved
    pixels: QPixmap | None = None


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
        self._ruler = _ruler(font)
        self._placed: list[Label] | None = None  # with those that a drag has pushed out of sight
        self._labels: list[Label] = []
        self._pixels: QPixmap | None = None
        self._passing = False
        self._backdrop: _Backdrop | None = None

    @cached_property
    def _projection(self) -> Projection:
        return Projection(self.scene.layers, self.frame)

    @property
    def labels(self) -> list[Label]:
        if self._placed is None:
            self._labels = self._placed = self._labeller(self._projection).place()
        return self._labels

    def follow(self, old: "Picture") -> Box | None:
        """Be the frame of a drag that comes after `old`. Return the pixels that differ, if any."""
        self._passing = True
        if (self._setting, self._look) != (old._setting, old._look):
            return Box(0, 0, self.frame.width, self.frame.height)
        self._labels = old.labels
        self._placed = self._labeller(self._projection).follow(
            old._projection.layers, old._placed or ()
        )
        changed = set()
        if self._placed != old._placed:
            self._labels = thinned(self._placed, self.frame)
            changed = set(old.labels).symmetric_difference(self._labels)
        patch, moved = damage(old._projection, self._projection, [label.box for label in changed])
        if moved is not None and self.scene.equal_aspect:
            self._backdrop = self._loosened(old._backdrop, moved)
        return patch

    def panned(self, frame: Frame) -> "Picture | None":
        """This picture in a frame of the same scale, from the pixels that both have, if any.

        Only the new ground is painted, and it gets no labels.
        """
        if self._pixels is None:
            return None
        ratio = self._pixels.devicePixelRatio()
        old = self.frame
        dx = round(ratio * frame.px(old.view.x0)) / ratio
        dy = round(ratio * frame.py(old.view.y1)) / ratio
        if abs(dx) > old.width / 2 or abs(dy) > old.height / 2:
            return None
        x0, y1 = old.units(-dx, -dy)
        x1, y0 = old.units(old.width - dx, old.height - dy)
        moved = old._replace(view=Box(x0, y0, x1, y1))
        new = Picture(self.scene, moved, self._rules, self._selection, self._font)
        new._placed = []
        new._pixels = QPixmap(self._pixels.size())
        new._pixels.setDevicePixelRatio(ratio)
        width, height = new._pixels.deviceIndependentSize().toTuple()
        with QPainter(new._pixels) as painter:
            painter.drawPixmap(QPointF(dx, dy), self._pixels)
            for strip in _uncovered(width, height, dx, dy):
                area = QRectF(QPointF(strip.x0, strip.y0), QPointF(strip.x1, strip.y1))
                painter.setClipRect(area)
                painter.fillRect(area, theme.shade("paper", self._look.mode))
                new._paint_scene(painter, strip, ())
        return new

    def _loosened(self, backdrop: _Backdrop | None, moved: Mask) -> _Backdrop | None:
        if backdrop is not None:
            if not (moved & ~backdrop.loose).any():
                backdrop.frames += 1
                return backdrop
            moved = moved | backdrop.loose
        if np.count_nonzero(moved) > _MOST_LOOSE:
            return None
        # The marks at the ends of loose lines must be painted over them.
        x0, y0, x1, y1 = self._projection.pixels
        starts = x0 + 1j * y0
        ends = x1 + 1j * y1
        return _Backdrop(moved | (starts == ends) & np.isin(starts, [starts[moved], ends[moved]]))

    def paint(
        self, painter: QPainter, exposed: Box, moving: Sequence[Layer], hover: int | None
    ) -> None:
        """Of a frame of a drag, only the backdrop is worth keeping."""
        painter.setFont(self._font)
        backdrop = self._backdrop
        if not self._passing:
            self._pixels = self._kept(self._pixels, painter, self.labels)
            painter.drawPixmap(QPointF(), self._pixels)
        elif backdrop is None or backdrop.frames < _STEADY_FRAMES:
            self._paint_grid(painter)
            self._paint_scene(painter, exposed, self.labels)
        else:
            backdrop.pixels = self._kept(backdrop.pixels, painter, (), ~backdrop.loose)
            painter.drawPixmap(QPointF(), backdrop.pixels)
            self._paint_scene(painter, exposed, self.labels, backdrop.loose)
        brush = Brush(painter, self.frame, self._look, exposed=exposed)
        if hover is not None:
            paint_hover(brush, self._projection.layers, hover)
        if moving:
            projection = Projection(moving, self.frame)
            labels = self._labeller(projection).place()
            paint_layers(brush, projection, [label._replace(backed=True) for label in labels])
        if self.scene.kilometres or self.scene.credit:
            from travis.gui.views.paint.scale_bar import paint_foot  # not needed to start

            top = self.frame.height - _FOOT
            paint_foot(painter, self.scene, self.frame, top, _FOOT, self._look.mode)

    def _labeller(self, projection: Projection) -> Labeller:
        labeller = Labeller(projection, self._ruler, self._look, self._selection)
        if self.scene.kilometres or self.scene.credit:
            width, height = self.frame[:2]
            labeller.keep_off((0, max(0, height - _FOOT), width, _FOOT))
        return labeller

    def _kept(
        self,
        kept: QPixmap | None,
        screen: QPainter,
        labels: Sequence[Label],
        among: Mask | None = None,
    ) -> QPixmap:
        """These pixels, unless they are missing or were painted for another screen."""
        ratio = screen.device().devicePixelRatioF()
        if kept is None or kept.devicePixelRatio() != ratio:
            kept = QPixmap(
                math.ceil(self.frame.width * ratio), math.ceil(self.frame.height * ratio)
            )
            kept.setDevicePixelRatio(ratio)
            kept.fill(theme.shade("paper", self._look.mode))
            with QPainter(kept) as painter:
                painter.setFont(self._font)
                self._paint_grid(painter)
                self._paint_scene(painter, None, labels, among)
        return kept

    def _paint_grid(self, painter: QPainter) -> None:
        frame = self.frame
        across, up = self._rules
        lines = [(x, 0, x, frame.height) for x in map(frame.px, across)]
        lines += [(0, y, frame.width, y) for y in map(frame.py, up)]
        painter.setPen(QPen(theme.shade("grid", self._look.mode), 0, Qt.PenStyle.SolidLine))
        draw_all(painter.drawLines, QLineF, np.array(lines))

    def _paint_scene(
        self,
        painter: QPainter,
        exposed: Box | None,
        labels: Sequence[Label],
        among: Mask | None = None,
    ) -> None:
        brush = Brush(painter, self.frame, self._look, self._selection, exposed)
        paint_layers(brush, self._projection, labels, among)


def _uncovered(width: float, height: float, dx: float, dy: float) -> Iterator[Box]:
    """The strips that a picture leaves bare when it is moved."""
    if dx:
        yield Box(0, 0, dx, height) if dx > 0 else Box(width + dx, 0, width, height)
    if dy:
        yield Box(0, 0, width, dy) if dy > 0 else Box(0, height + dy, width, height)


@lru_cache(maxsize=4)
def _ruler(font: QFont) -> Ruler:
    return Ruler(QFontMetricsF(font))
