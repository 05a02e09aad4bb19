"""The slider over a run's recorded steps, with a tick at each improvement."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractSlider, QSizePolicy

from travis.gui import theme
from travis.solvers.trace.record import Record

_EDGE = 8


class Timeline(QAbstractSlider):
    """`valueChanged` fires for the user's moves only."""

    def __init__(self) -> None:
        super().__init__()
        self._records: list[Record] = []
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(22)
        self.setAccessibleName("Timeline")
        self.setToolTip(
            theme.tooltip("Drag through the recorded steps. Green ticks are improvements.")
        )

    def show_place(self, records: list[Record], index: int) -> None:
        self._records = records
        self.blockSignals(True)
        self.setRange(0, max(0, len(records) - 1))
        self.setPageStep(max(1, len(records) // 10))
        self.setValue(index)
        self.blockSignals(False)
        self.setEnabled(len(records) > 1)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.setValue(round((event.position().x() - _EDGE) / self._length() * self.maximum()))

    def paintEvent(self, event: QPaintEvent) -> None:
        y = self.height() - 8
        last = self.maximum()
        length = self._length()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("faint"), 4, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(_EDGE, y, _EDGE + length, y))
            if not self.isEnabled() or not last:
                return
            x = _EDGE + length * self.value() / last
            painter.setPen(QPen(theme.colour("accent"), 4, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(_EDGE, y, x, y))
            painter.setPen(QPen(theme.colour("good"), 1.5))
            painter.drawLines(
                [QLineF(_EDGE + at, 1, _EDGE + at, y - 5) for at in self._improvements(length)]
            )
            painter.setPen(QPen(theme.colour("ink" if self.hasFocus() else "paper"), 1.5))
            painter.setBrush(theme.colour("accent"))
            painter.drawEllipse(QPointF(x, y), 6.5, 6.5)

    def _length(self) -> int:
        return max(1, self.width() - 2 * _EDGE)

    def _improvements(self, length: int) -> list[float]:
        """The pixels at which the best value changes.

        One record per two pixels is enough to look at: the best value never returns to an old one.
        """
        records = self._records
        last = self.maximum()
        places = sorted({last * x // length for x in range(0, length, 2)} | {last})
        pairs = pairwise(places)
        return [
            length * after / last
            for before, after in pairs
            if records[after].best != records[before].best
        ]
