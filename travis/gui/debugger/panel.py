"""The Solver panel: what to run, and with which options."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.live import Live
from travis.gui.debugger.settings import Settings
from travis.gui.debugger.transport import Transport, button
from travis.gui.forms import ErrorLabel, action


class Panel(QWidget):
    """`wanted` asks to be brought into view. `complained` carries the text of `error`."""

    wanted = Signal()
    complained = Signal(str)

    def __init__(self, settings: Settings, driver: Driver, live: Live) -> None:
        super().__init__()
        self.settings = settings
        self.live = live
        self.transport = transport = Transport(driver, self)
        self.error = ErrorLabel()
        self.options = action(
            self,
            "&Options",
            self._show_options,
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
        self.live_mode.setCheckable(True)
        self.buttons = {transport.run: button(transport.run, room_for="Resume")}
        self.buttons |= {command: button(command) for command in (transport.stop, self.live_mode)}
        self._lay_out()
        self.complained.connect(self.error.say)
        driver.started.connect(lambda: self.complained.emit(""))
        settings.limit.returnPressed.connect(driver.start)
        settings.limit.textChanged.connect(lambda: self.complained.emit(""))

    def sizeHint(self) -> QSize:
        return QSize(290, 380)

    def _show_options(self) -> None:
        self.wanted.emit()
        self.settings.limits.editors["iterations"].setFocus()

    def _lay_out(self) -> None:
        run, stop, live = self.buttons.values()
        row = QHBoxLayout()
        row.setSpacing(3)
        for widget in (run, stop, self.settings.limit, QLabel("s "), live):
            row.addWidget(widget)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self.settings.details)
        self.settings.details.setAutoFillBackground(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 4)
        column.setSpacing(5)
        column.addWidget(self.settings)
        column.addLayout(row)
        column.addWidget(self.error)
        column.addWidget(area, 1)
