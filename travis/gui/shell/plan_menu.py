"""The Plan menu: the edits that the adapter offers for the selection."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.forms import action

_NO_OFFERS = "Select a customer to plan by hand"


class PlanMenu(QObject):
    """Keeps the menu up to date. It reuses entries, since they change at every step of a run."""

    def __init__(self, menu: QMenu, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._menu = menu
        self._document = document
        self._window = window
        self._entries: list[QAction] = []
        self._refresher = Refresher(window, self._refresh)
        document.changed.connect(lambda: document.turns.request(self._refresher))
        menu.aboutToShow.connect(self._refresher.flush)

    def enabled(self) -> list[QAction]:
        """The entries that can be chosen now."""
        self._refresher.flush()
        return [entry for entry in self._entries if entry.isEnabled()]

    def _refresh(self) -> None:
        if self._document.dragging:
            return
        offers = self._document.adapter.offers(self._document.shown)
        visible = max(len(offers), 1)
        for index in range(len(self._entries), visible):
            self._entries.append(action(self._window, "", partial(self._take, index)))
            self._menu.addAction(self._entries[index])
        for index, entry in enumerate(self._entries):
            offer = offers[index] if index < len(offers) else None
            label = offer.label if offer else _NO_OFFERS
            entry.setText(theme.menu_text(label))
            entry.setData(label)
            entry.setShortcut(QKeySequence(offer.shortcut if offer else ""))
            entry.setVisible(index < visible)
            entry.setEnabled(offer is not None)

    def _take(self, index: int) -> None:
        document = self._document
        label = self._entries[index].data()
        for offer in document.adapter.offers(document.shown):
            if offer.label == label:
                document.attempt_slow(label, offer.result)
                return
