"""A strip above the map for what the user should read but need not answer."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from travis.gui import theme
from travis.gui.forms import plain_label

MOST_CHARACTERS = 600


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label()
        self.buttons: dict[str, QPushButton] = {}
        self.setObjectName("banner")
        self.setStyleSheet(
            "#banner { background: rgba(230, 159, 0, 45); border-bottom: 1px solid #d98e00 }"
        )
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 4, 6, 4)
        self._row.addWidget(self.label, 1)
        self.hide()

    def say(self, text: str, answers: Mapping[str, Callable[[], object]] | None = None) -> None:
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for name, answer in (answers or {"OK": lambda: None}).items():
            self.buttons[name] = button = QPushButton(f"&{name}")
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, answer=answer: answer())
            self._row.addWidget(button)
        self.label.setText(
            text
            if len(text) <= MOST_CHARACTERS
            else f"{text[:MOST_CHARACTERS]}… (point here for all)"
        )
        self.label.setToolTip(theme.tooltip(text))
        self.setVisible(bool(text))
