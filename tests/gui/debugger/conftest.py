import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QTabWidget, QWidget

from tests.solvers import toy, toy_method
from travis.gui.debugger.assembly import Debugger
from travis.gui.debugger.control import playhead
from travis.gui.document.document import Document, opening_state
from travis.solvers.driving.phases import Phase
from travis.solvers.trace import recorder


class DebuggerWindow(QWidget):
    """The debugger around a document, driven by clicks."""

    def __init__(self, qtbot):
        super().__init__()
        self.qtbot, self.document = qtbot, Document(opening_state(toy.INSTANCE, "svmtp"))
        self.debugger = Debugger(self.document, self)
        self.panel, self.driver = self.debugger.panel, self.debugger.driver
        self.bar = self.debugger.bar
        self.card, self.head, self.tabs = self.bar.card, self.driver.playhead, QTabWidget()
        self.refusals, self.remarks = [], []
        self.document.refused.connect(self.refusals.append)
        self.document.said.connect(self.remarks.append)
        for title, tab in self.debugger.panes.values():
            if tab is not self.panel:
                self.tabs.addTab(tab, title)
        self.addActions([action for action in self.debugger.actions if action])
        grid = QGridLayout(self)
        grid.addWidget(self.bar, 0, 0, 1, 2)
        grid.addWidget(self.tabs, 1, 0)
        grid.addWidget(self.panel, 1, 1)
        grid.addWidget(self.debugger.strip, 2, 0, 1, 2)
        grid.setColumnStretch(0, 1)
        self.resize(1000, 560)

    def click(self, command):
        self.press(
            (self.debugger.strip.buttons | self.bar.buttons)[
                getattr(self.panel.transport, command, None) or getattr(self.panel, command)
            ]
        )

    def press(self, widget, **where):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=180_000)

    def idle(self):
        self.until(lambda: not self.debugger.busy)

    def settled(self):
        """Wait until the solver rests and the window has caught up with it."""

        def rests():
            thread, record, step = self.driver.thread, self.head.record, self.driver.step
            paused = thread is None or thread.phase is Phase.PAUSED
            caught_up = step and self.driver.presenter.whole == self.head.run.trace.step_alone(
                record
            )
            return (
                paused and not self.head.busy and caught_up and not self.driver.state.follows_best
            )

        self.until(rests)
        self.qtbot.wait(10)

    def solve(self, **limits):
        self.debugger.settings.limits.set_values(limits)
        self.click("run")
        self.idle()
        return self.head.run

    def look_at(self, tab):
        self.tabs.setCurrentWidget(tab)
        self.qtbot.wait(20)
        return tab


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """What is recorded and what is replayed must not depend on the machine's load."""
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 60)
    monkeypatch.setattr(recorder, "_SHARE", 1e9)
    monkeypatch.setattr(playhead, "QUICK_REPLAY_SECONDS", 60)


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    """A large instance's plans are checked in the background."""
    monkeypatch.setattr(
        "travis.gui.document.document.LARGE", 0 if request.param == "large" else 100
    )


@pytest.fixture
def bench(qtbot, monkeypatch):
    toy.install(monkeypatch)
    made = DebuggerWindow(qtbot)
    qtbot.addWidget(made)
    made.show()
    made.debugger.choose("toy")
    yield made
    made.debugger.shutdown()


@pytest.fixture
def explained(bench, monkeypatch):
    """The bench with a solver that has pseudocode and parts."""
    toy_method.install(monkeypatch)
    bench.debugger.choose(toy_method.NAME)
    return bench
