"""Many shortcuts are bare letters.

Where a letter means something to the widget with the focus, the widget gets it.
"""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QComboBox, QWidget

from travis.gui.panels.table import SiteTable

_COMMANDS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


class TypingFirst(QObject):
    """Qt does this for text fields only.

    Here a list is searched by letter, and a cell begins its entry.
    """

    def __init__(self, window: QWidget, table: SiteTable) -> None:
        super().__init__(window)
        self.table = table
        table.view.installEventFilter(self)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._follow)

    def _follow(self, _: QWidget | None, focus: QWidget | None) -> None:
        if isinstance(focus, QComboBox):
            focus.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        text = "" if event.modifiers() & _COMMANDS else event.text()
        if text.isalpha() if isinstance(watched, QComboBox) else self._begins_entry(text):
            event.accept()
            return True
        return False

    def _begins_entry(self, text: str) -> bool:
        cell = self.table.view.currentIndex()
        if not cell.flags() & Qt.ItemFlag.ItemIsEditable:
            return False
        return (
            text.isalpha()
            if self.table.model.columns[cell.column()].is_text
            else text in (".", ",")
        )
