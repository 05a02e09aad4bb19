"""Lines of pseudocode, each with a margin that takes a breakpoint."""

import html
import re
from collections.abc import Collection, Mapping

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import (
    QAbstractButton,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from travis.gui import theme
from travis.solvers.method import Method

_VARIABLE = re.compile("`([^`]+)`")
_KEYWORD = re.compile(r"^(repeat|while|until|for each|for|if|else if|else|otherwise|return)\b")
_INDENT_PIXELS = 3
"""For each space before a line."""


def marked_up(text: str) -> str:
    """Plain text as HTML, with its `variables` in italics."""
    return _VARIABLE.sub(r"<i>\1</i>", html.escape(text))


class Margin(QAbstractButton):
    """The line's number, a dot while it has a breakpoint, and an arrow while it is the step's."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.number = number
        self.lit = False
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName(f"Break on line {number}")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Minimum)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.height() + metrics.horizontalAdvance("00") + 2, metrics.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self.fontMetrics().height()
        middle = QPointF(line / 2, line / 2)
        radius = 0.32 * line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("muted"))
            room = QRectF(0, 0, self.width(), line)
            painter.drawText(room, Qt.AlignmentFlag.AlignRight, str(self.number))
            pointed = self.underMouse() or self.hasFocus()
            if self.isEnabled():
                painter.setPen(QPen(theme.colour("bad" if pointed else "faint"), 1))
                if self.isChecked():
                    painter.setBrush(theme.colour("bad"))
                painter.drawEllipse(middle, radius, radius)
            if self.lit:
                corners = ((-0.6, -0.9), (1.0, 0.0), (-0.6, 0.9))
                painter.setPen(QPen(theme.colour("paper"), 1))
                painter.setBrush(theme.colour("ink"))
                painter.drawPolygon(QPolygonF([middle + QPointF(*at) * radius for at in corners]))


class Line(QWidget):
    def __init__(self, number: int, text: str, breakable: bool) -> None:
        super().__init__()
        self.margin = Margin(number)
        self.label = QLabel(_KEYWORD.sub(r"<b>\1</b>", marked_up(text.strip())), wordWrap=True)
        self.passes = 0  # how often this iteration has passed the line
        self.label.setTextFormat(Qt.TextFormat.RichText)
        self.label.setMinimumWidth(1)
        self.label.setIndent(_INDENT_PIXELS * (len(text) - len(text.lstrip())))
        self.margin.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.margin.setEnabled(breakable)
        self.margin.setToolTip(
            theme.tooltip("Break on this line." if breakable else "No step stops on this line.")
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(2, 1, self.fontMetrics().horizontalAdvance("00×") + 5, 1)
        row.addWidget(self.margin)
        row.addWidget(self.label, 1)

    def light(self, lit: bool, passes: int) -> None:
        if (lit, passes) != (self.margin.lit, self.passes):
            self.passes = passes
            self.margin.lit = lit
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.margin.lit:
                painter.fillRect(self.rect(), theme.colour("selected", alpha=90))
            if self.passes:
                painter.setPen(theme.colour("muted"))
                room = self.rect().adjusted(0, 1, -2, 0)
                painter.drawText(room, Qt.AlignmentFlag.AlignRight, f"{self.passes}×")


class Listing(QWidget):
    """`toggled` carries the number of a line whose margin was clicked."""

    toggled = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    def show_method(self, method: Method) -> None:
        for line in self.lines:
            line.hide()
            line.deleteLater()
        named = set(method.names.values())
        self.lines = [
            Line(number, text, number in named or not named)
            for number, text in enumerate(method.pseudocode, 1)
        ]
        for line in self.lines:
            self._column.addWidget(line)
            number = line.margin.number
            line.margin.clicked.connect(lambda _=False, number=number: self.toggled.emit(number))

    def mark(self, lit: int | None, passes: Mapping[int, int], breaks: Collection[int]) -> None:
        for number, line in enumerate(self.lines, 1):
            line.light(number == lit, passes.get(number, 0))
            line.margin.setChecked(number in breaks)
