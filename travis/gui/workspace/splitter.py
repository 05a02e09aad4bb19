"""A split of the layout on screen. The sizes that the user drags are written back to it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSplitter, QSplitterHandle

from travis.gui import theme
from travis.gui.workspace.layout import Node

MOST_FIXED = 0.45
"""The share of a small split that its fixed parts may take."""
_HANDLE = 5


def sizes(parts: Sequence[Node], room: int) -> list[int]:
    """Each part's pixels. The parts that are not fixed share what the others leave."""
    fixed = sum(part.size for part in parts if part.fixed)
    shares = sum(part.size for part in parts if not part.fixed)
    taken = min(fixed, MOST_FIXED * room) if shares else room
    return [
        round(part.size * (taken / fixed if part.fixed else (room - taken) / shares))
        for part in parts
    ]


class _Handle(QSplitterHandle):
    def paintEvent(self, event: QPaintEvent) -> None:
        middle = _HANDLE // 2
        with QPainter(self) as painter:
            painter.setPen(theme.colour("faint"))
            if self.orientation() == Qt.Orientation.Horizontal:
                painter.drawLine(middle, 0, middle, self.height())
            else:
                painter.drawLine(0, middle, self.width(), middle)


class Splitter(QSplitter):
    def __init__(self, across: bool, parts: Sequence[Node]) -> None:
        super().__init__(Qt.Orientation.Horizontal if across else Qt.Orientation.Vertical)
        self._across = across
        self._parts = parts
        self.setChildrenCollapsible(False)
        self.setHandleWidth(_HANDLE)
        self.splitterMoved.connect(self._moved)

    def createHandle(self) -> QSplitterHandle:
        return _Handle(self.orientation(), self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        length = self.width() if self._across else self.height()
        self.setSizes(sizes(self._parts, length - _HANDLE * (len(self._parts) - 1)))

    def _moved(self) -> None:
        """The shares keep their sum, so that an absent part returns at its old size."""
        measured = list(zip(self._parts, self.sizes(), strict=True))
        shares = sum(part.size for part in self._parts if not part.fixed)
        pixels = sum(size for part, size in measured if not part.fixed)
        for part, size in measured:
            part.size = size if part.fixed else shares * size / pixels
