"""What surrounds a scene on screen: pyqtgraph's axes, and the scene's note under them."""

import html
import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from travis.gui import theme
from travis.gui.scene import Scene
from travis.gui.views.frame import Frame, grid

_ROW_GAP = 36
_TICK = 8
"""Pixels for a tick and the gap to its text."""
_NAME_SHARE = 0.25
"""The names of rows take at most this share of the width."""
_SLACK = 24
"""The left axis narrows only by more pixels than this, lest the picture jump."""
_RIGHT = 8
_NOTE_SHARE = 0.15
_UNSAID = ("x", "y")
"""A map needs no titles to say so."""


class _Note(pg.GraphicsWidget):
    """Plain text, on as many whole lines as it is given."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self.setFixedHeight(0)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setFont(self.font())
        painter.setPen(theme.colour("muted"))
        room = QRectF(4, 0, self.width() - 4, self.height())
        metrics = QFontMetricsF(self.font())
        text = self.text
        if self.lines(room.width()) * metrics.lineSpacing() > room.height() + 1:
            lines = int(room.height() / metrics.lineSpacing())
            fits = room.width() * (1 + 0.85 * (lines - 1))
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, fits)
        painter.drawText(room, Qt.TextFlag.TextWordWrap, text)

    def lines(self, width: float) -> int:
        metrics = QFontMetricsF(self.font())
        box = metrics.boundingRect(QRectF(0, 0, width, 1e4), Qt.TextFlag.TextWordWrap, self.text)
        return round(box.height() / metrics.lineSpacing()) if self.text else 0


class Axes(pg.GraphicsLayout):
    """With `still`, in a gesture, the box keeps its place."""

    def __init__(self, box: pg.ViewBox, font: QFont) -> None:
        super().__init__()
        self.rules: tuple[list[float], list[float]] = [], []
        self.left = pg.AxisItem("left", linkView=box, maxTickLength=3)
        self.bottom = pg.AxisItem("bottom", linkView=box, maxTickLength=3)
        self.note = _Note()
        self._shown = Scene()
        self._titles = "", ""
        self._ticks: tuple[list[tuple[float, str]], ...] = [], []
        self._marked: object = None
        self._metrics = QFontMetricsF(font)
        self.setContentsMargins(2, 3, _RIGHT, 1)
        self.setSpacing(0)
        self.addItem(self.left, 0, 0)
        self.addItem(box, 0, 1)
        self.addItem(self.bottom, 1, 1)
        self.addItem(self.note, 2, 0, colspan=2)
        for axis in (self.left, self.bottom):
            axis.enableAutoSIPrefix(False)
            axis.setTicks([[]])

    def restyle(self, font: QFont) -> None:
        self._metrics = QFontMetricsF(font)
        self._marked = None
        self.note.setFont(font)
        for axis in (self.left, self.bottom):
            axis.setStyle(tickFont=font, hideOverlappingLabels=False, tickTextOffset=3)
            axis.label.setFont(font)
            axis.setPen(theme.colour("faint"))
            axis.setTextPen(theme.colour("muted"))
        self._make_room()

    def describe(self, scene: Scene, still: bool) -> None:
        """Take the scene's titles and note."""
        self._shown = scene
        titles = scene.x.title, scene.y.title
        if titles == _UNSAID:
            titles = "", ""
        if titles != self._titles:
            self._titles = titles
            for axis, title in zip((self.bottom, self.left), titles, strict=True):
                axis.setLabel(html.escape(title) or None)
        note = "" if scene.is_empty else f"{scene.note} {scene.hint}".strip()
        if note != self.note.text:
            self.note.text = note
            self.note.setToolTip(theme.tooltip(note))
            self.note.update()
        if not still:
            self._make_room()

    def mark(self, frame: Frame, still: bool) -> None:
        """Set the ticks for what is in view."""
        if (marked := (frame, self._shown.x, self._shown.y, still)) == self._marked:
            return
        self._marked = marked
        across, up = grid(self._shown, frame, _ROW_GAP, text=self._metrics.capHeight() / 8)
        if across:
            last, text = across[-1]
            if frame.px(last) + self._metrics.horizontalAdvance(text) / 2 > frame.width + _RIGHT:
                across[-1] = last, ""  # a number cut short would be another number
        if self._shown.y.ticks:
            most = max(60, _NAME_SHARE * self.width())
            shorten = self._metrics.elidedText
            up = [(at, shorten(text, Qt.TextElideMode.ElideRight, most)) for at, text in up]
        for axis, new, old in zip((self.bottom, self.left), (across, up), self._ticks, strict=True):
            if new != old:
                axis.setTicks([new])
        self._ticks = across, up
        self.rules = [at for at, _ in across], [at for at, _ in up]
        if not still:
            self._make_room()

    def _make_room(self) -> None:
        metrics = self._metrics
        line = math.ceil(metrics.lineSpacing())
        below, aside = (line if title else 0 for title in self._titles)
        widest = max((metrics.horizontalAdvance(text) for _, text in self._ticks[1]), default=0)
        width = math.ceil(widest + _TICK + aside)
        height = line + 4 + below
        bare = self._shown.equal_aspect and self._shown.x.ticks == self._shown.y.ticks == ()
        if bare:  # a map with a scale bar
            width = height = 0
        for axis in (self.left, self.bottom):
            axis.setOpacity(0 if bare else 1)
        if not width <= (self.left.fixedWidth or 0) <= (0 if bare else width + _SLACK):
            self.left.setWidth(width)
        if self.bottom.fixedHeight != height:
            self.bottom.setHeight(height)
        most = max(1, int(_NOTE_SHARE * self.height() / line))
        height = line * min(most, self.note.lines(self.width() - 14))
        if self.note.maximumHeight() != height:
            self.note.setFixedHeight(height)
