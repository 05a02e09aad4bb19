"""The inspector: why the selected customer is served or not, or else violations and notes."""

import textwrap
from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from travis.core.words import counted
from travis.formats.text import clock
from travis.gui import theme
from travis.gui.adapters.base import Adapter, Insight, Offer
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.document.turns import Turns
from travis.gui.forms import plain_label, sentence

MOST_LINES = 30
SHORT_NOTE = 120
_LEAST_LETTERS = 36
"""A button's text wraps after this many, or as many as the pane has room for."""
HINT = "Select a customer to see its place in the plan, or why it has none."


class Inspector(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.worker = Worker(self)
        self.title = plain_label()
        self.text = plain_label()
        self.buttons: list[QPushButton] = []
        self._about: Shown | None = None
        bold = self.title.font()
        bold.setBold(True)
        self.title.setFont(bold)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._page = page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(6, 4, 6, 4)
        self._column.setSpacing(4)
        self._column.addWidget(self.title)
        self._column.addWidget(self.text)
        self._column.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(90)
        self._refresher = Refresher(self, self._refresh, 80)
        document.changed.connect(self._outdated)
        self.worker.produced.connect(self._show)
        self.worker.failed.connect(
            lambda reason: self._show(Insight("No explanation", [sentence(reason)]))
        )

    def _current(self) -> bool:
        old = self._about
        new = self.document.shown
        return (
            old is not None
            and old.state is new.state
            and (old.selection, old.choices) == (new.selection, new.choices)
        )

    def _outdated(self) -> None:
        """What was said of an earlier state is greyed out at once, and its offers with it."""
        if not self._current():
            self.worker.cancel()
            self._about = None
            self._page.setEnabled(not self.document.selection)
            self.document.turns.request(self._refresher)

    def _refresh(self) -> None:
        document = self.document
        shown = self.document.shown
        if len(shown.selection) == 1 and document.dragging:
            self._refresher.request()
            return
        self._about = shown
        if len(shown.selection) == 1:
            self.worker.stream(partial(_insights, document.adapter, document.turns, shown))
        elif shown.selection:
            hint = "Drag them together, or type into one row of the table to change them all."
            self._show(
                Insight(f"{len(shown.selection)} selected", [hint], document.adapter.offers(shown))
            )
        elif shown.report and (violations := shown.report.violations):
            lines = [f"⚠ {violation.message}" for violation in violations[:MOST_LINES]]
            if len(violations) > MOST_LINES:
                lines.append(f"… and {len(violations) - MOST_LINES} more")
            self._show(Insight(counted(len(violations), "violation"), lines))
        else:
            notes = " ".join(getattr(shown.instance, "notes", "")[:2000].split())
            if shown.speech.clock:
                notes = notes.replace(clock.NOTE, "").strip()
            lines = [notes] if notes else []
            if len(notes) < SHORT_NOTE:
                lines.append(HINT)
            self._show(Insight(shown.instance.name or shown.problem.title, lines))

    def _show(self, insight: Insight) -> None:
        self._page.setEnabled(True)
        self.title.setText(insight.title)
        self.text.setText("\n".join(insight.lines))
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [self._button(offer) for offer in insight.offers]

    def _button(self, offer: Offer) -> QPushButton:
        letters = max(_LEAST_LETTERS, self.width() // self.fontMetrics().horizontalAdvance("n"))
        parts = offer.label.replace(" and ", "\nand ").splitlines()
        lines = "\n".join(textwrap.fill(part, letters) for part in parts)
        button = QPushButton(theme.menu_text(lines))
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.setToolTip(theme.tooltip(offer.label))
        button.clicked.connect(lambda: self._take(offer))
        self._column.insertWidget(self._column.count() - 1, button)
        return button

    def _take(self, offer: Offer) -> None:
        if self._current():
            self.document.attempt_slow(offer.label, offer.result)


def _insights(
    adapter: Adapter, turns: Turns, shown: Shown, stopped: Callable[[], bool]
) -> Iterator[Insight]:
    turns.give_way()
    yield from adapter.insights(shown, min(shown.selection), stopped)
