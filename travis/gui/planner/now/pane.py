"""The Now pane: the time, the day's events, the replan, and what has changed."""

from collections.abc import Callable, Iterator
from datetime import datetime
from html import escape

from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.core.words import and_more
from travis.gui import theme
from travis.gui.adapters.base import TIMING
from travis.gui.adapters.perishable import now, timings
from travis.gui.background import Refresher
from travis.gui.document.state import Shown
from travis.gui.forms import ErrorLabel, sentence
from travis.gui.planner.host import Host
from travis.gui.planner.now.events import Events, as_typed, typed_time
from travis.gui.workspace.group import Pane
from travis.planner.replan import changes
from travis.planner.replan.changes import Section
from travis.problems.perishable.checker import avoidable, of_the_past
from travis.problems.perishable.instance import Instance
from travis.solvers.protocol import Task
from travis.solvers.search import Request

KEY = "now"
_MOST_FAULTS = 6
_HANGING = "margin: 0 0 0 14px; text-indent: -14px"
_INTRODUCTION = (
    "Type the time and press Enter. What began before it stays as it is. Then say what has"
    " happened, and replan the rest of the day."
)


class NowPane(QWidget):
    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host = host
        self.document = host.document
        self.events = Events(host, self._has_begun)
        self.time = QLineEdit()
        self.time.returnPressed.connect(self._take_time)
        self.error = ErrorLabel()
        self.told = QTextBrowser()
        self.told.setAccessibleName("What has changed")
        self.told.setOpenLinks(False)
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self._pane = Pane("Now", self)
        self._refresher = Refresher(self, self._refresh)
        self.document.changed.connect(lambda: self.document.request_text(self._refresher))
        self.document.replaced.connect(self._offer)
        self._offer()

    def ask_time(self) -> None:
        self.host.workspace.reveal(KEY)
        self._refresher.flush()
        units = self.document.state.instance.units
        clock = datetime.now()
        if not self.time.text() and units.clock and units.day == clock.date().isoformat():
            self.time.setText(clock.strftime("%H:%M"))
            self.time.setModified(True)
        self.time.setFocus()
        self.time.selectAll()

    def replan(self) -> None:
        """It ends by itself, whatever limits were set for research."""
        if self._has_begun() and self.host.debugger.take_typing():
            state = self.document.shown.state
            task = Task(state.instance, state.model, state.plan, state.pins)
            self.host.debugger.driver.start(Request(task))

    def _lay_out(self) -> None:
        label = QLabel("It is &now")
        label.setBuddy(self.time)
        first = QHBoxLayout()
        first.addWidget(label)
        first.addWidget(self.time, 1)
        first.addWidget(self._button("Unfreeze", "Plan as if the day had not begun", self._thaw))
        grid = QGridLayout()
        events = self.events
        for index, button in enumerate(
            (
                self._button("Rush order…", "Add an order", events.rush_order),
                self._button("Cancel an order…", "Take an order out", events.cancel_order),
                self._button("Take out…", "Stop using a vehicle or a line", events.take_out),
                self._button("Tour is late…", "Report a delay", events.report_late),
            )
        ):
            grid.addWidget(button, *divmod(index, 2))
        replan = self._button("Replan", "Plan the rest, and change as little as pays", self.replan)
        font = replan.font()
        font.setBold(True)
        replan.setFont(font)
        grid.addWidget(replan, 2, 0, 1, 2)
        grid.setSpacing(4)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 6)
        column.setSpacing(4)
        column.addLayout(first)
        column.addWidget(self.error)
        column.addLayout(grid)
        column.addWidget(self.told, 1)

    def _button(self, text: str, help: str, run: Callable[[], None]) -> QPushButton:
        button = self.buttons[text] = QPushButton(text)
        button.setToolTip(theme.tooltip(help))
        button.clicked.connect(lambda: run())
        return button

    def _offer(self) -> None:
        """The other problems have no day."""
        self.time.setModified(False)
        self.error.say("")
        has_day = isinstance(self.document.state.instance, Instance)
        self.host.workspace.set_panel(KEY, self._pane, has_day)

    def _has_begun(self) -> bool:
        """Take a time that is still being typed, or ask for one."""
        self.host.workspace.reveal(KEY)
        if self.time.isModified() and self.time.text().strip():
            return self._take_time()
        if self.document.state.now is None:
            self.ask_time()
            self.error.say("say first what time it is")
        return self.document.state.now is not None

    def _take_time(self) -> bool:
        shown = self.document.shown
        try:
            if not self.time.text().strip():
                raise InputError("type the time, such as 09:30")
            time = typed_time(shown.speech, self.time.text())
            state = shown.state if time == shown.state.now else now.at(shown, time)
        except InputError as error:
            self.error.say(str(error))
            return False
        self.error.say("")
        self.time.setModified(False)
        self.document.apply("Set the time", state)
        if shown.planning and shown.state.now is None:
            self.document.choose(TIMING, None)  # the times on show are the agreed ones now
        self._refresher.request()
        return True

    def _thaw(self) -> None:
        self.time.setModified(False)
        self.document.apply("Unfreeze the day", now.not_begun(self.document.shown.state))

    def _refresh(self) -> None:
        shown = self.document.shown
        moment = shown.state.now
        self.time.setPlaceholderText("09:30" if shown.speech.clock else "time")
        if not self.time.isModified():
            self.time.setText("" if moment is None else as_typed(shown.speech, moment))
        self.buttons["Unfreeze"].setEnabled(moment is not None)
        place = self.told.verticalScrollBar().value()
        self.told.setHtml(escape(_INTRODUCTION) if moment is None else _html(shown))
        self.told.verticalScrollBar().setValue(place)


def _html(shown: Shown) -> str:
    instance = shown.instance
    schedule = timings.on_show(shown)[0].times.schedule
    changed = changes.changes(instance, shown.plan, schedule)
    sections = [*_faults(shown), *changes.left_out(instance, shown.plan), *changed]
    parts = [] if changed else [f"<p>{changes.NOTHING}</p>"]
    for title, sentences in sections:
        parts.append(f'<p style="margin: 5px 0 0 0"><b>{escape(title)}</b></p>')
        parts += (f'<p style="{_HANGING}">{escape(text)}</p>' for text in sentences)
    return "".join(parts)


def _faults(shown: Shown) -> Iterator[Section]:
    if (report := shown.report) is None:
        return
    facts = shown.instance, shown.model, shown.plan, report
    kinds = {"Replan to mend": avoidable(*facts), "Too late to mend": of_the_past(*facts)}
    for title, faults in kinds.items():
        if faults:
            sentences = [sentence(fault.message) for fault in faults[:_MOST_FAULTS]]
            more = and_more(len(faults) - _MOST_FAULTS).strip()
            yield Section(title, tuple(filter(None, (*sentences, more))))
