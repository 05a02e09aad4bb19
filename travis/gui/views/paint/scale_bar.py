"""The foot of a map of real places: a scale bar on the left, and the credit on the right."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from travis.gui import theme
from travis.gui.scene import Scene
from travis.gui.views.frame import Frame

_LONGEST = 110
_SHARE = 0.22
"""The bar is at most so many pixels long, and this share of the map's width."""
_PAD = 4
_SMALLER = 0.85
_BACKING_ALPHA = 205
_METRES = 1000


def round_length(most: float) -> tuple[float, str]:
    """The longest of 1, 2 or 5 times a power of ten within so many kilometres, and its text."""
    power = 10.0 ** math.floor(math.log10(most))
    length = max(power * k for k in (0.5, 1, 2, 5) if power * k <= most)
    return length, f"{length:,.0f} km" if length >= 1 else f"{length * _METRES:g} m"


def paint_foot(
    painter: QPainter, scene: Scene, frame: Frame, top: float, height: float, mode: theme.Mode
) -> None:
    """In a strip as wide as the frame."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    strip = QRectF(0, top, frame.width, height)
    if scene.kilometres:
        pixels = frame.width / (frame.view.x1 - frame.view.x0) / scene.kilometres
        strip.setLeft(_paint_bar(painter, pixels, strip, mode))
    if scene.credit:
        _paint_credit(painter, scene.credit, strip, mode)
    painter.restore()


def _paint_bar(painter: QPainter, per_kilometre: float, strip: QRectF, mode: theme.Mode) -> float:
    """Return where it ends."""
    length, text = round_length(min(_LONGEST, _SHARE * strip.width()) / per_kilometre)
    metrics = QFontMetricsF(painter.font(), painter.device())
    cap = metrics.capHeight()
    right = _PAD + length * per_kilometre
    end = right + metrics.horizontalAdvance(text) + 2 * _PAD
    baseline = strip.center().y() + cap / 2
    backing = QRectF(0, strip.top(), end, strip.height())
    painter.fillRect(backing, theme.shade("paper", mode, _BACKING_ALPHA))
    painter.setPen(QPen(theme.shade("ink", mode), 1, j=Qt.PenJoinStyle.MiterJoin))
    tip = baseline - 0.7 * cap
    corners = (_PAD, tip), (_PAD, baseline), (right, baseline), (right, tip)
    painter.drawPolyline([QPointF(*corner) for corner in corners])
    painter.drawText(QPointF(right + _PAD, baseline), text)
    return end


def _paint_credit(painter: QPainter, credit: str, strip: QRectF, mode: theme.Mode) -> None:
    """It shrinks rather than lose a word."""
    metrics = QFontMetricsF(painter.font(), painter.device())
    natural = metrics.horizontalAdvance(credit)
    size = max(0.1, min(_SMALLER, (strip.width() - 2 * _PAD) / natural))
    left = strip.right() - size * natural - _PAD
    backing = QRectF(left - _PAD, strip.top(), strip.right() - left + _PAD, strip.height())
    painter.fillRect(backing, theme.shade("paper", mode, _BACKING_ALPHA))
    painter.setPen(theme.shade("muted", mode))
    painter.translate(left, strip.center().y() + metrics.capHeight() / 2)
    painter.scale(size, size)
    painter.drawText(QPointF(), credit)
