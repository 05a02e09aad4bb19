"""The result at the top of the window: the plan's figures, and the verdict on it."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QFontMetricsF, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from travis.gui import theme
from travis.gui.adapters.base import Fact
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.panels.verdict import Verdict, verdict

REST_MILLISECONDS = 300
_LARGER = 1.3
_MARGIN = 10
_GAP = 16
_LEAST_DETAIL = 16
"""Figures give way, last first, until the verdict has room for this many wide letters."""
_MEANING = (
    "Every plan is checked against all rules. A bound is a value that no plan can beat, and the gap"
    " is how far this plan may be from the best. Optimal is said only with a proof."
)
_MEANING_IN_SHORT = "Every plan is checked against all windows, shelf lives, shifts and loads."


class _Tile(NamedTuple):
    fact: Fact
    place: QRectF


class ResultBar(QWidget):
    """It paints itself, since labels would have the window laid out again at each frame of a drag.

    The bound that needs no search is found in the background, once the instance rests.
    """

    verdict_clicked = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.figures: Sequence[Fact] = ()
        self.verdict = Verdict("", "")
        self.bound: float | None = None
        self.worker = Worker(self)
        self.setAccessibleName("Result")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.refresher = Refresher(self, self._refresh)
        self._rest = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._rest.timeout.connect(self._find_bound)
        self.worker.produced.connect(self._found)
        document.changed.connect(lambda: document.request_text(self.refresher))
        document.task_changed.connect(self._task_changed)
        self._task_changed()

    def text(self) -> str:
        figures = (f"{fact.label} {fact.text}" for fact in self.figures)
        return " · ".join((*figures, self.verdict.text))

    def shutdown(self) -> None:
        self._rest.stop()
        self.worker.shutdown()

    def sizeHint(self) -> QSize:
        return QSize(400, round(QFontMetricsF(self._bold(_LARGER)).height()) + 10)

    def paintEvent(self, event: QPaintEvent) -> None:
        tiles = self._tiles()
        metrics = QFontMetricsF(self._bold(_LARGER))
        baseline = round((self.height() + metrics.capHeight()) / 2)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for fact, place in tiles:
                painter.setFont(self.font())
                painter.setPen(theme.colour("muted"))
                painter.drawText(round(place.left()), baseline, fact.label)
                painter.setFont(self._bold(_LARGER))
                # The figures of a plan that breaks a rule count for nothing.
                painter.setPen(theme.colour("muted" if self.verdict.colour == "bad" else "ink"))
                left = place.right() - metrics.horizontalAdvance(fact.text)
                painter.drawText(round(left), baseline, fact.text)
            self._paint_verdict(painter, self._verdict_left(tiles), baseline)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.position().x() >= self._verdict_left(self._tiles()):
            self.verdict_clicked.emit()

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        helps = (fact.help for fact, place in self._tiles() if event.x() <= place.right())
        meaning = _MEANING_IN_SHORT if self.document.shown.planning else _MEANING
        text = next(helps, f"{self.text()}\n\n{meaning}")
        QToolTip.showText(event.globalPos(), theme.tooltip(text), self)
        return True

    def _bold(self, scale: float = 1.0) -> QFont:
        font = QFont(self.font())
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * scale)
        return font

    def _word_width(self) -> float:
        return QFontMetricsF(self._bold()).horizontalAdvance(self.verdict.word) + 2 * _MARGIN

    def _tiles(self) -> list[_Tile]:
        """The figures that fit. The first always does."""
        plain = QFontMetricsF(self.font())
        large = QFontMetricsF(self._bold(_LARGER))
        room = self.width() - self._word_width() - plain.horizontalAdvance("M" * _LEAST_DETAIL)
        tiles: list[_Tile] = []
        for fact in self.figures:
            left = self._verdict_left(tiles)
            width = plain.horizontalAdvance(f"{fact.label} ") + large.horizontalAdvance(fact.text)
            if tiles and left + width > room:
                break
            tiles.append(_Tile(fact, QRectF(left, 0, width + 2, self.height())))
        return tiles

    def _verdict_left(self, tiles: Sequence[_Tile]) -> float:
        return tiles[-1].place.right() + _GAP if tiles else _MARGIN

    def _paint_verdict(self, painter: QPainter, left: float, baseline: int) -> None:
        word, detail, colour = self.verdict
        metrics = QFontMetricsF(self.font())
        height = metrics.height() + 4
        top = baseline - (height + metrics.capHeight()) / 2
        badge = QRectF(left, top, self._word_width(), height)
        painter.setPen(theme.colour(colour))
        painter.setBrush(theme.colour(colour, alpha=45))
        painter.drawRoundedRect(badge, height / 2, height / 2)
        painter.setPen(theme.colour("ink"))
        painter.setFont(self._bold())
        painter.drawText(round(left + _MARGIN), baseline, word)
        painter.setFont(self.font())
        start = badge.right() + 6
        cut = metrics.elidedText(detail, Qt.TextElideMode.ElideRight, self.width() - start - 4)
        painter.drawText(round(start), baseline, cut)

    def _task_changed(self) -> None:
        self.bound = None
        self.worker.cancel()
        self._rest.start()

    def _find_bound(self) -> None:
        state = self.document.state
        bound = partial(self.document.adapter.bound, state.instance, state.model)
        self.worker.call(self.document.turns.afterwards(bound))

    def _found(self, bound: float | None) -> None:
        self.bound = bound
        self.document.turns.request(self.refresher)

    def _refresh(self) -> None:
        shown = self.document.shown
        before = self.text()
        self.figures = self.document.adapter.figures(shown)
        self.verdict = verdict(shown, self.bound)
        if self.text() != before:
            self.setAccessibleDescription(self.text())
            self.update()
