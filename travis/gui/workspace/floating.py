"""A pane in a window of its own."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QCloseEvent, QGuiApplication
from PySide6.QtWidgets import QVBoxLayout, QWidget

from travis.gui.workspace.group import Group
from travis.gui.workspace.layout import Rectangle


class Floating(QWidget):
    """As a tool window, it stays above the main one and shares its shortcuts."""

    dismissed = Signal()

    def __init__(self, parent: QWidget, group: Group, title: str, place: Rectangle) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.group = group
        self.setWindowTitle(title)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(group)
        group.maximise.hide()
        rectangle = QRect(*place)
        if QGuiApplication.screenAt(rectangle.center()) is None:  # that screen is gone
            room = parent.screen().availableGeometry()
            rectangle.setSize(rectangle.size().boundedTo(room.size()))
            rectangle.moveCenter(room.center())
        self.setGeometry(rectangle)

    @property
    def place(self) -> Rectangle:
        geometry = self.geometry()
        return geometry.x(), geometry.y(), geometry.width(), geometry.height()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.dismissed.emit()
