"""The bar above a run's views: the transport, the timeline, and the shown step in words."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from travis.gui import theme
from travis.gui.debugger.breaks import BreakButton
from travis.gui.debugger.card import Card
from travis.gui.debugger.live import Live
from travis.gui.debugger.settings import Settings
from travis.gui.debugger.tabs.steady import Steady
from travis.gui.debugger.timeline import Timeline
from travis.gui.debugger.transport import Transport, button

SPEEDS = (1, 2, 5, 10, 30)


class Bar(QWidget):
    """`buttons` holds the button of each command of the transport."""

    def __init__(
        self, settings: Settings, transport: Transport, live: Live, go_on: QAction
    ) -> None:
        super().__init__()
        self.driver = driver = transport.driver
        self.live = live
        self.solver = settings.solver.twin()
        self.card = Card(driver)
        self.timeline = Timeline()
        self.breaks = BreakButton(driver)
        self.speed = QComboBox()
        commands = (
            transport.run,
            transport.stop,
            *transport.moves,
            transport.why,
            transport.show_best,
        )
        self.buttons = {command: button(command) for command in commands}
        self.go_on = button(go_on)
        self.go_on.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._lay_out(transport)
        for signal in (driver.changed, driver.ticked, live.changed):
            signal.connect(self.refresh)
        for change in (settings.chosen, settings.document.task_changed):
            change.connect(self.teach)
        self.timeline.valueChanged.connect(self._scrub)
        self.speed.currentIndexChanged.connect(lambda: driver.set_speed(self.speed.currentData()))
        self.refresh()

    def refresh(self) -> None:
        run = self.driver.playhead.run
        record = self.driver.playhead.record
        if run and record:
            self.timeline.show_place(run.trace.records, run.trace.index(record.key))
        else:
            self.timeline.show_place([], 0)
        self.card.refresh(self.live.compiled)

    def teach(self, lesson: str = "") -> None:
        if lesson != self.card.lesson:
            self.card.lesson = lesson
            self.refresh()

    def _lay_out(self, transport: Transport) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.buttons[transport.run] = button(transport.run, room_for="Resume")
        for command, word in (
            (transport.forward, "Step"),
            (transport.into, "Into"),
            (transport.out, "Out"),
        ):
            command.setIconText(word)
            self.buttons[command].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        repeating: tuple[QAction, ...] = (
            transport.back,
            transport.forward,
            transport.into,
            transport.back_into,
        )
        for command in repeating:
            self.buttons[command].setAutoRepeat(True)
        for speed in SPEEDS:
            self.speed.addItem(f"{speed}/s", speed)
        self.speed.setCurrentIndex(SPEEDS.index(5))
        self.speed.setAccessibleName("Steps per second")
        self.speed.setToolTip(theme.tooltip("How many steps Play shows in a second."))
        self.solver.setMinimumWidth(80)
        self.solver.setMaximumWidth(260)
        self.timeline.setMinimumWidth(80)
        row = QHBoxLayout()
        row.setSpacing(2)
        row.addWidget(self.solver, 1)
        for command in (transport.run, transport.stop):
            row.addWidget(self.buttons[command])
        row.addSpacing(8)
        for command in transport.moves:
            if command is transport.back_into:
                row.addSpacing(8)
            row.addWidget(self.buttons[command])
        row.addWidget(self.speed)
        row.addWidget(self.timeline, 3, Qt.AlignmentFlag.AlignVCenter)
        row.addWidget(self.buttons[transport.show_best])
        row.addWidget(self.buttons[transport.why])
        row.addWidget(self.go_on)
        row.addWidget(self.breaks)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 4)
        column.setSpacing(4)
        column.addLayout(row)
        column.addWidget(Steady(self.card, shrinks=True))

    def _scrub(self, index: int) -> None:
        self.driver.hold()
        self.driver.playhead.seek(index)
