"""The Solve controls in one row, for the arrangements that show no steps."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from travis.gui import theme
from travis.gui.debugger.card import show_progress
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.summary import in_short, summary
from travis.gui.debugger.panel import Panel
from travis.gui.debugger.settings import twin_field
from travis.gui.debugger.transport import button
from travis.gui.forms import ErrorLabel


class _ElidedLabel(QLabel):
    """Plain text on one line, which ends in an ellipsis where it lacks room."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class Strip(QWidget):
    """Its fields are twins of the Solver panel's. `headline` says where the run stands."""

    def __init__(self, panel: Panel, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.live = panel.live
        self._settings = panel.settings
        self._planning = False
        transport = panel.transport
        self.model = panel.settings.model.twin()
        self.solver = panel.settings.solver.twin()
        self.limit = twin_field(panel.settings.limit)
        self.headline = _ElidedLabel()
        self.progress = QProgressBar(textVisible=False)
        self.error = ErrorLabel()
        commands = (transport.stop, transport.forward, panel.live_mode, panel.options)
        self.buttons = {transport.run: button(transport.run, room_for="Resume")}
        self.buttons |= {command: button(command) for command in commands}
        self._research = [self.buttons[transport.forward], self.buttons[panel.options]]
        self._titles = {self.model: QLabel("Model"), self.solver: QLabel("Solver")}
        self._run = self.buttons[transport.run]
        self._search = QLabel("Search for")
        self._lay_out()
        self._show_controls()
        for chooser in self._titles:
            chooser.currentIndexChanged.connect(self._follow_task)
        panel.settings.document.task_changed.connect(self._follow_task)
        for signal in (driver.changed, driver.ticked, self.live.changed):
            signal.connect(self.refresh)
        panel.complained.connect(self.error.say)
        self.refresh()

    def set_planning(self, planning: bool) -> None:
        """Leave out what only research needs, or bring it back."""
        if planning != self._planning:
            self._planning = planning
            self._show_controls()
            self.refresh()

    def _show_controls(self) -> None:
        """A model or a solver that is not the usual one stays in view: it explains the result."""
        usual = {self.model: self._settings.has_usual_model, self.solver: self._settings.is_auto}
        for chooser, title in self._titles.items():
            chooser.setHidden(self._planning and usual[chooser])
            title.setHidden(self._planning and usual[chooser])
        for widget in self._research:
            widget.setHidden(self._planning)
        self._search.setHidden(not self._planning)
        self.limit.setPlaceholderText("auto" if self._planning else "no limit")
        # For a day with the planner's aim, the Day row's Plan does the same.
        shown = self._settings.document.shown
        twice = self._planning and shown.problem.hides_objective(shown.instance)
        self._run.setHidden(twice)

    def _follow_task(self) -> None:
        if self._planning:
            self._show_controls()

    def refresh(self) -> None:
        said = (in_short if self._planning else summary)(self.driver, self.live.compiled)
        idle = self.driver.playhead.run is None and self.live.compiled is None
        self.headline.setText("" if idle else said.headline)
        self.headline.setToolTip(theme.tooltip(f"{said.headline}\n{said.sentence}".strip()))
        show_progress(self.progress, said)

    def _lay_out(self) -> None:
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.limit.setFixedWidth(self.limit.fontMetrics().horizontalAdvance("no limit") + 16)
        self.progress.setFixedSize(70, 6)
        self.headline.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout()
        row.setSpacing(4)
        for chooser, title in self._titles.items():
            chooser.setMaximumWidth(320)
            row.addWidget(title)
            row.addWidget(chooser, 4 if chooser is self.model else 3)
        row.addWidget(self._search)
        row.addWidget(self.limit)
        row.addWidget(QLabel("s "))
        for widget in (*self.buttons.values(), self.progress):
            row.addWidget(widget)
        row.addWidget(self.headline, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 3, 6, 3)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(self.error)
