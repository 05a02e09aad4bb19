"""The status line: remarks and refusals, and between them the finer points of the plan."""

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.forms import plain_label, sentence

_DRAG_MILLISECONDS = 120


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.line = plain_label(wrap=False)
        self._about = document.shown.state
        self._message_is_new = False  # it came after the last change, so it is about the new plan
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.line.setIndent(6)
        self.addWidget(self.line, 1)
        self.refresher = Refresher(self, self._refresh)
        document.changed.connect(self._changed)
        document.said.connect(self.say)
        document.refused.connect(self.refuse)

    def say(self, text: str) -> None:
        self._message_is_new = True
        self.showMessage(text, 5000)

    def refuse(self, reason: str) -> None:
        self._message_is_new = True
        self.showMessage(f"⚠ {sentence(' '.join(reason.split()))}", 8000)

    def _changed(self) -> None:
        self._message_is_new = False
        self.refresher.set_delay(_DRAG_MILLISECONDS if self.document.dragging else 0)
        self.document.turns.request(self.refresher)

    def _refresh(self) -> None:
        shown = self.document.shown
        if shown.state is not self._about and not self._message_is_new and shown.step is None:
            self.clearMessage()
        self._about = shown.state
        parts = self.document.adapter.status(shown) if shown.report else ()
        text = " ".join(map(sentence, parts))
        if text != self.line.text():
            self.line.setText(text)
            self.line.setToolTip(theme.tooltip(text))
