"""The strip that holds a view's legend."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from travis.gui import theme
from travis.gui.scene import Layer
from travis.gui.views.paint import legend
from travis.gui.views.paint.brush import Look
from travis.gui.views.viewport import small_font

_MOST_KEPT = 24
"""Painted legends. The steps of a run switch among a few."""


class Legend(QWidget):
    """It takes the lines that it needs, up to a limit. Its tooltip lists every entry."""

    def __init__(self) -> None:
        super().__init__()
        self.layers: Sequence[Layer] = ()
        self.lines = 1
        self._most_lines = 1
        self._painted: dict[object, QPixmap] = {}
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._grow(1)

    def entries(self) -> list[Layer]:
        return legend.abridged(self.layers, self._metrics(), self.width(), self.lines)

    def show_layers(self, layers: Sequence[Layer]) -> None:
        old = self.layers
        self.layers = layers
        if list(map(_entry, old)) != list(map(_entry, layers)):
            self.setToolTip(theme.tooltip("\n".join(layer.legend for layer in layers)))
            self._grow(self.lines)
            self.update()

    def limit(self, pixels: float) -> None:
        """Take at most this height, or else one line."""
        most = max(1, int(pixels / legend.line_height(self._metrics())))
        if most != self._most_lines:
            self._most_lines = most
            self._grow(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._grow(1)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._grow(1)

    def paintEvent(self, event: QPaintEvent) -> None:
        entries = tuple(map(_entry, self.layers))
        key = entries, self.size().toTuple(), self.font(), theme.mode(), self.devicePixelRatioF()
        if key not in self._painted:
            if len(self._painted) >= _MOST_KEPT:
                self._painted.clear()
            self._painted[key] = self._pixels()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._painted[key])

    def _pixels(self) -> QPixmap:
        ratio = self.devicePixelRatioF()
        pixels = QPixmap(self.size() * ratio)
        pixels.setDevicePixelRatio(ratio)
        pixels.fill(theme.shade("paper", theme.mode()))
        with QPainter(pixels) as painter:
            painter.setFont(small_font(self))
            legend.draw(painter, self.entries(), self.width(), Look(theme.mode()))
        return pixels

    def _metrics(self) -> QFontMetricsF:
        return QFontMetricsF(small_font(self))

    def _grow(self, least: int) -> None:
        """Make room for the entries. Only a resize shrinks it, lest the picture jump."""
        metrics = self._metrics()
        needed = legend.arrange(self.layers, metrics, self.width())[1]
        self.lines = min(self._most_lines, max(least, needed))
        self.setFixedHeight(self.lines * legend.line_height(metrics) + 1)


def _entry(layer: Layer) -> tuple[object, ...]:
    return layer.legend, layer.colour, layer.stroke, type(layer)
