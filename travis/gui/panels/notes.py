"""A few remarks in a list, each with the button that answers it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QScrollArea, QSizePolicy, QWidget

from travis.gui import theme
from travis.gui.adapters.base import Insight, Offer
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import plain_label

_MOST_LINES = 9
"""More than this scrolls."""


class Notes(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.document = document
        self.buttons: list[QPushButton] = []
        self.texts: list[tuple[str, ...]] = []
        self._notes: Sequence[Insight] = ()
        self._about = document.shown
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def list_notes(self, shown: Shown, notes: Sequence[Insight]) -> None:
        """The widgets stay while the words do, so that a run's next plan costs no click."""
        self._about = shown
        self._notes = notes
        texts = [(note.title, *note.lines, note.offers[0].label) for note in notes]
        if texts != self.texts:
            self.texts = texts
            self._lay_out()
        self.setVisible(bool(notes))

    def sizeHint(self) -> QSize:
        page = self.widget()
        wanted = page.heightForWidth(self.width()) if page else 0
        return QSize(100, min(wanted, _MOST_LINES * self.fontMetrics().lineSpacing()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _lay_out(self) -> None:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(6, 4, 6, 4)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        self.buttons = []
        for index, note in enumerate(self._notes):
            title = plain_label(note.title)
            title.setStyleSheet("font-weight: bold")
            button = QPushButton(theme.menu_text(note.offers[0].label))
            button.setAccessibleName(f"{note.offers[0].label}: {note.title}")
            button.clicked.connect(partial(self._take, index))
            grid.addWidget(title, 2 * index, 0, 1 if note.lines else 2, 1)
            if note.lines:
                grid.addWidget(plain_label(" ".join(note.lines)), 2 * index + 1, 0)
            grid.addWidget(button, 2 * index, 1, 2, 1)
            self.buttons.append(button)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.updateGeometry()

    def _take(self, index: int) -> None:
        """From the plan as it is now, which a run may have changed since the list was drawn."""
        shown = self.document.shown
        if shown.instance is self._about.instance:
            offer: Offer = self.document.adapter.notes(shown)[index].offers[0]
            self.document.attempt(offer.label, offer.result)
