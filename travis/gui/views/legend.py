"""The legend: a sample of each layer and its text, flowing over as many lines as they need."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from travis.gui import theme
from travis.gui.scene import Bars, Box, Curve, Layer, Marks, Segments
from travis.gui.views.frame import Frame
from travis.gui.views.painting import Painter

LINE = 17
SAMPLE = 18
MOST_LINES = 3


def arrange(
    layers: Sequence[Layer], metrics: QFontMetricsF, width: float
) -> tuple[list[QPointF], int]:
    """The corner of each entry, and the height of them all."""
    corners = []
    x = 0.0
    line = 0
    for layer in layers:
        needed = SAMPLE + 4 + metrics.horizontalAdvance(layer.legend)
        if x and x + needed > width:
            x = 0.0
            line = line + 1
        corners.append(QPointF(x, line * LINE))
        x += needed + 12
    return corners, LINE * (line + 1)


def abridged(
    layers: Sequence[Layer], metrics: QFontMetricsF, width: float, height: float
) -> list[Layer]:
    """The entries that fit. The last routes give way first: the symbols cannot be guessed."""
    kept = list(layers)
    while arrange(kept, metrics, width)[1] > height:
        series = [index for index, layer in enumerate(kept) if layer.colour.startswith("series")]
        if len(series) < 2:
            break
        del kept[series[-1]]
        kept[series[-2]] = replace(kept[series[-2]], legend=f"{kept[series[-2]].legend} …")
    return kept


def draw(painter: QPainter, layers: Sequence[Layer], width: float, dark: bool) -> None:
    metrics = QFontMetricsF(painter.font(), painter.device())
    for layer, corner in zip(layers, arrange(layers, metrics, width)[0], strict=True):
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(corner)
        Painter(painter, Frame(SAMPLE, LINE, Box(0, 0, 1, 1)), dark, vector=True).layer(
            _sample(layer)
        )
        painter.setPen(theme.colour("ink", dark))
        text = metrics.elidedText(layer.legend, Qt.TextElideMode.ElideRight, width - SAMPLE - 3)
        painter.drawText(QPointF(SAMPLE + 4, (LINE + metrics.capHeight()) / 2), text)
        painter.restore()


def _sample(layer: Layer) -> Layer:
    if isinstance(layer, Marks):
        return replace(layer, x=0.6, y=0.45, size=9, sites=None)
    if isinstance(layer, Segments | Curve) and not getattr(layer, "closed", False):
        return Segments(0, 0.5, 1, 0.5, 2, dash=layer.stroke, colour=layer.colour)
    return Bars(
        0, 0.2, 1, 0.8, layer.fill if isinstance(layer, Bars) else "light", colour=layer.colour
    )


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.layers: Sequence[Layer] = ()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(LINE)

    def show_layers(self, layers: Sequence[Layer]) -> None:
        old = self.layers
        self.layers = layers
        if [(layer.legend, layer.colour) for layer in old] != [
            (layer.legend, layer.colour) for layer in layers
        ]:
            self.setToolTip(theme.tooltip("\n".join(layer.legend for layer in layers)))
            self._grow(self.height())
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._grow(LINE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            layers = abridged(self.layers, QFontMetricsF(self.font()), self.width(), self.height())
            draw(painter, layers, self.width(), theme.is_dark())

    def _grow(self, least: int) -> None:
        """Make room for the entries. Only a resize shrinks it, lest the picture jump."""
        needed = arrange(self.layers, QFontMetricsF(self.font()), self.width())[1]
        self.setFixedHeight(min(MOST_LINES * LINE, max(least, needed)))
