"""The What if window. It stays open beside the day, and follows its edits."""

from PySide6.QtGui import QHideEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QTabWidget, QVBoxLayout, QWidget

from travis.gui.document.document import Document
from travis.gui.forms import action, resize_within_screen
from travis.gui.planner.host import Host
from travis.gui.planner.manager.delays_page import DelaysPage
from travis.gui.planner.manager.scenarios_page import ScenariosPage
from travis.problems.perishable.instance import Instance


class WhatIfWindow(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.document = document
        self.scenarios = ScenariosPage(document)
        self.delays = DelaysPage(document)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.scenarios, "&Scenarios")
        self.tabs.addTab(self.delays, "&Delay test")
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.addWidget(self.tabs)
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "Undo", document.history.undo, keys.Undo))
        self.addAction(action(self, "Redo", document.history.redo, keys.Redo))
        self.setWindowTitle("What if")
        resize_within_screen(self, 1240, 800)
        document.replaced.connect(self._follow_problem)

    def turn_to(self, page: QWidget) -> None:
        self.tabs.setCurrentWidget(page)
        self.show()
        self.raise_()
        self.activateWindow()

    def hideEvent(self, event: QHideEvent) -> None:
        """Closing it ends a search; minimising it does not."""
        if not event.spontaneous():
            self.scenarios.study.cancel()
        super().hideEvent(event)

    def _follow_problem(self) -> None:
        if not isinstance(self.document.state.instance, Instance):
            self.hide()


def _window(host: Host) -> WhatIfWindow:
    return host.window.findChild(WhatIfWindow) or WhatIfWindow(host.document, host.window)


def show_scenarios(host: Host) -> None:
    window = _window(host)
    window.turn_to(window.scenarios)


def find_fewest(host: Host) -> None:
    show_scenarios(host)
    _window(host).scenarios.find_fewest()


def show_delays(host: Host) -> None:
    window = _window(host)
    window.turn_to(window.delays)
