"""A holder for text that changes at every step."""

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget


class Steady(QWidget):
    """Keeps its content's changes from laying the whole window out again.

    It is as high as its content needs. Unless it `shrinks`, it keeps the greatest such height
    until `reset`, so that its neighbours stand still.
    """

    def __init__(self, content: QWidget, shrinks: bool = False) -> None:
        super().__init__()
        self._content = content
        self._shrinks = shrinks
        content.setParent(self)
        self.reset()

    def reset(self) -> None:
        self._fit(0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self.width() != self._content.width():
            self.reset()
        elif event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._fit(0 if self._shrinks else self.height())
        return super().event(event)

    def _fit(self, least: int) -> None:
        content = self._content
        needed = content.heightForWidth(self.width())
        if needed < 0:
            needed = content.sizeHint().height()
        height = max(least, needed, content.minimumHeight())
        content.setGeometry(0, 0, self.width(), height)
        if height != self.maximumHeight():
            self.setFixedHeight(height)
