"""The commands that move a run, shared by the panel's buttons and the Solve menu."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from travis.gui import icons, theme
from travis.gui.debugger.control.driver import Driver
from travis.gui.forms import action


class Transport:
    def __init__(self, driver: Driver, owner: QWidget) -> None:
        self.driver = driver
        head = driver.playhead

        def moving(
            text: str, move: Callable[[], object], shortcut: str, icon: str, help: str
        ) -> QAction:
            return action(owner, text, lambda: self._move(move), shortcut, icon, help)

        self.run = action(
            owner, "Run", driver.run_or_pause, "F5", "play", "Solve at full speed, or pause"
        )
        self.stop = action(
            owner, "Stop", driver.stop, "Shift+F5", "stop", "End the run and keep its best plan"
        )
        self.first = moving(
            "First step",
            self._go_to_first,
            "Ctrl+Shift+F10",
            "page-first",
            "Go to the first step",
        )
        self.previous = moving(
            "Previous improvement",
            self._go_to_previous,
            "Shift+F11",
            "chevron-double-left",
            "Go to the previous improvement",
        )
        self.back = moving(
            "Step back", lambda: head.step(-1), "Shift+F10", "chevron-left", "Go back one step"
        )
        self.play = action(
            owner,
            "Play",
            driver.play_or_pause,
            "F6",
            "play-speed",
            "Go from step to step at the chosen speed",
        )
        self.forward = action(
            owner, "Step", driver.forward, "F10", "chevron-right", "Go forward one step"
        )
        self.into = action(
            owner,
            "Step into",
            lambda: driver.forward(into=True),
            "F9",
            "debug-step-into",
            "Go through this iteration part by part, and then through the next",
        )
        self.back_into = moving(
            "Step back into",
            lambda: head.step(-1, into=True),
            "Shift+F9",
            "arrow-left-bottom",
            "Go backwards part by part",
        )
        self.out = moving(
            "Step out", head.step_out, "Ctrl+F9", "debug-step-out", "Go to this iteration's verdict"
        )
        self.next = action(
            owner,
            "Next improvement",
            self._improve,
            "F11",
            "chevron-double-right",
            "Go to the next improvement; from the newest step, run on to it",
        )
        self.why = moving(
            "&When did this customer leave the plan?",
            self._ask,
            "F12",
            "account-question-outline",
            "Go to the step at which the selected customer last left the plan, and say why",
        )
        self.last = moving(
            "Last step", lambda: head.go(None), "Ctrl+F10", "page-last", "Go to the last step"
        )
        self.show_best: QAction = action(
            owner,
            "Show the &best plan at each step",
            lambda: driver.set_show_best(self.show_best.isChecked()),
            icon="star-outline",
            help="Show each step's best plan, not the one that the search is working on",
        )
        self.show_best.setCheckable(True)
        self.moves = (
            self.first,
            self.previous,
            self.back,
            self.play,
            self.forward,
            self.next,
            self.last,
            self.back_into,
            self.into,
            self.out,
        )
        driver.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        driver = self.driver
        head = self.driver.playhead
        if not driver.resumable:
            _dress(self.run, "Run", "play")
        elif driver.state.follows_best:
            _dress(self.run, "Pause", "pause")
        else:
            _dress(self.run, "Resume", "play")
        if driver.state.playing:
            _dress(self.play, "Pause playing", "pause")
        else:
            _dress(self.play, "Play", "play-speed")
        self.stop.setEnabled(driver.resumable or driver.state.playing or head.replaying)
        past_start = bool(
            head.run
            and head.record
            and (head.record.key != head.run.trace.records[0].key or head.part or head.at_result)
        )
        for command in (self.first, self.previous, self.back):
            command.setEnabled(past_start)
        for command in (self.back_into, self.why):
            command.setEnabled(head.record is not None)
        self.out.setEnabled(head.part is not None)
        self.next.setEnabled(not head.at_result)
        self.last.setEnabled(not head.at_end)

    def _move(self, move: Callable[[], object]) -> None:
        self.driver.hold()
        move()
        self.driver.changed.emit()

    def _go_to_first(self) -> None:
        if run := self.driver.playhead.run:
            self.driver.playhead.go(next(iter(run.trace.records), None))

    def _go_to_previous(self) -> None:
        if not self.driver.playhead.jump(-1):
            self.driver.document.said.emit("There is no earlier improvement.")

    def _improve(self) -> None:
        if not self.driver.improve() and self.driver.playhead.run:
            self.driver.document.said.emit("There is no later improvement.")
        self.driver.changed.emit()

    def _ask(self) -> None:
        head = self.driver.playhead
        shown = self.driver.document.shown
        if len(selected := shown.selection - {0}) == 1:
            head.ask_about(min(selected), of_best=shown.best or head.at_result)
        else:
            self.driver.document.said.emit("Select one customer first.")


def button(command: QAction, room_for: str = "") -> QToolButton:
    """A command's button: its icon alone, or with its text if `room_for` gives the longest."""
    made = QToolButton(autoRaise=not room_for)
    made.setIconSize(QSize(18, 18))
    made.setDefaultAction(command)
    if command.isCheckable():
        made.setStyleSheet(theme.TOGGLE)
    if room_for:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        made.setFixedWidth(made.fontMetrics().horizontalAdvance(room_for) + 42)
    return made


def _dress(command: QAction, text: str, icon: str) -> None:
    command.setText(text)
    if command.property("icon_name") != icon:
        command.setProperty("icon_name", icon)
        command.setIcon(icons.icon(icon))
