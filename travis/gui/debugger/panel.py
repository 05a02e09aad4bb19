"""The solver panel: what to run, the transport, and below them the shown step or the options."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from travis.gui import theme
from travis.gui.debugger.card import Card
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.live import Live
from travis.gui.debugger.settings import Settings
from travis.gui.debugger.timeline import Timeline
from travis.gui.debugger.transport import Transport
from travis.gui.document.document import Document
from travis.gui.forms import ErrorLabel, action
from travis.solvers.driving.breakpoints import Breakpoints

SPEEDS = (1, 2, 5, 10, 30)


class Panel(QWidget):
    """`buttons` holds the button of each command of the transport.

    `wanted` asks to be brought into view.
    """

    wanted = Signal()

    def __init__(self, settings: Settings, driver: Driver, live: Live, document: Document) -> None:
        super().__init__()
        self.settings = settings
        self.driver = driver
        self.live = live
        self.document = document
        self.transport = Transport(driver, self)
        self.card = Card(driver)
        self.timeline = Timeline()
        self.error = ErrorLabel()
        self.buttons: dict[QAction, QToolButton] = {}
        self.options = action(
            self,
            "&Options",
            self._toggle_options,
            "F8",
            "tune",
            "The solver's options, the seed and limits",
        )
        self.live_mode: QAction = action(
            self,
            "&Live mode",
            lambda: live.enable(self.live_mode.isChecked()),
            "F7",
            "flash",
            "Solve again after every edit, and keep the plan unless another is better",
        )
        self.show_best: QAction = action(
            self,
            "Show the &best plan at each step",
            lambda: driver.set_show_best(self.show_best.isChecked()),
            icon="star-outline",
            help="Show each step's best plan, not the one that the search is working on",
        )
        for toggle in (self.options, self.live_mode, self.show_best):
            toggle.setCheckable(True)
        self.speed = QComboBox()
        self.on_best = QCheckBox("new best")
        self.on_customers = QCheckBox("selection")
        self._watched: frozenset[int] = frozenset()
        self._pages = QStackedWidget()
        self._lay_out()
        self._connect()
        self.refresh()

    def sizeHint(self) -> QSize:
        return QSize(290, 380)

    def refresh(self) -> None:
        run = self.driver.playhead.run
        record = self.driver.playhead.record
        if run and record:
            self.timeline.show_place(run.trace.records, run.trace.index(record.key))
        else:
            self.timeline.show_place([], 0)
        self.card.refresh(self.live.compiled)

    def show_page(self, options: bool) -> None:
        self.options.setChecked(options)
        self._turn()

    def _toggle_options(self) -> None:
        self._turn()
        if self.options.isChecked():
            self.wanted.emit()
            self.settings.limits.editors["iterations"].setFocus()

    def _turn(self) -> None:
        self._pages.setCurrentIndex(self.options.isChecked())

    def _button(self, command: QAction, flat: bool = True) -> QToolButton:
        self.buttons[command] = button = QToolButton(autoRaise=flat)
        button.setIconSize(QSize(18, 18))
        button.setDefaultAction(command)
        if command.isCheckable():
            button.setStyleSheet(theme.TOGGLE)
        return button

    def _lay_out(self) -> None:
        transport = self.transport
        run = self._button(transport.run, flat=False)
        run.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        run.setFixedWidth(run.fontMetrics().horizontalAdvance("Resume") + 42)
        moves = [self._button(command) for command in transport.moves]
        for command, button in zip(transport.moves, moves, strict=True):
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.setAutoRepeat(command in (transport.back, transport.forward))
        for speed in SPEEDS:
            self.speed.addItem(f"{speed}/s", speed)
        self.speed.setCurrentIndex(SPEEDS.index(5))
        self.speed.setAccessibleName("Steps per second")
        self.speed.setToolTip(theme.tooltip("How many steps Play shows in a second."))
        slower = " The search then goes one iteration at a time, which is slower."
        self.on_best.setToolTip(theme.tooltip(f"Pause when the best value improves.{slower}"))
        self.on_customers.setToolTip(
            theme.tooltip(f"Pause when a move touches one of the selected customers.{slower}")
        )
        for page in (self.card, self.settings.details):
            area = QScrollArea(widgetResizable=True)
            area.setFrameShape(QFrame.Shape.NoFrame)
            area.setWidget(page)
            page.setAutoFillBackground(False)
            self._pages.addWidget(area)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 4)
        column.setSpacing(5)
        column.addWidget(self.settings)
        stop = self._button(transport.stop, flat=False)
        toggles = map(self._button, (self.live_mode, self.options))
        column.addLayout(_row(3, run, stop, self.settings.limit, QLabel("s "), *toggles))
        column.addWidget(self.error)
        column.addLayout(_row(0, *moves, self.speed))
        column.addWidget(self.timeline)
        column.addWidget(self._pages, 1)
        breaks = _row(
            4, QLabel("Break on"), self.on_best, self.on_customers, self._button(self.show_best)
        )
        breaks.insertStretch(3)
        column.addLayout(breaks)

    def _connect(self) -> None:
        driver = self.driver
        driver.changed.connect(self.refresh)
        driver.ticked.connect(self.refresh)
        self.live.changed.connect(self.refresh)
        driver.started.connect(self._started)
        self.document.changed.connect(self._selection_changed)
        self.timeline.valueChanged.connect(self._scrub)
        self.speed.currentIndexChanged.connect(lambda: driver.set_speed(self.speed.currentData()))
        self.on_best.toggled.connect(self._set_breakpoints)
        self.on_customers.toggled.connect(self._set_breakpoints)
        self.settings.limit.returnPressed.connect(driver.start)
        self.settings.limit.textEdited.connect(lambda: self.error.say())

    def _started(self) -> None:
        self.error.say()
        self.show_page(options=False)

    def _scrub(self, index: int) -> None:
        self.driver.hold()
        self.driver.playhead.seek(index)

    def _selection_changed(self) -> None:
        if (selected := self.document.selection - {0}) != self._watched:
            self._watched = selected
            self._set_breakpoints()

    def _set_breakpoints(self) -> None:
        watching = self.on_customers.isChecked()
        self.driver.set_breakpoints(
            Breakpoints(self.on_best.isChecked(), self._watched if watching else frozenset())
        )
        if watching and not self._watched:
            self.document.said.emit("Select the customers on which the run should break.")


def _row(spacing: int, *widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(spacing)
    for widget in widgets:
        row.addWidget(widget)
    return row
