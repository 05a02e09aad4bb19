"""The dialog that asks what an animation holds."""

from contextlib import suppress

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QSpinBox,
    QWidget,
)

from travis.core.errors import InputError
from travis.core.words import counted
from travis.gui import theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.debugger.animation.script import MOST_FRAMES, PSEUDOCODE, TREE, Script, cues
from travis.gui.forms import ErrorLabel, plain_label
from travis.solvers.catalogue import find
from travis.solvers.trace.record import Trace

_PACES = {
    "Time to read each caption": None,
    "2 s a step": 2.0,
    "1 s a step": 1.0,
    "0.3 s a step": 0.3,
}
_LARGEST_INT = 2**31 - 1
_VIEWS_IN_A_ROW = 3


class AnimationDialog(QDialog):
    """It begins with every step of a short run, and with the improvements of a long one."""

    def __init__(self, trace: Trace, parent: QWidget) -> None:
        super().__init__(parent)
        self.trace = trace
        self.setWindowTitle("Export the run as an animation")
        self.views = {name: QCheckBox(theme.menu_text(title)) for name, title in _views(trace)}
        end = min(trace.records[-1].iteration, _LARGEST_INT)
        self.first = QSpinBox(maximum=end)
        self.last = QSpinBox(maximum=end)
        self.improvements = QCheckBox("Only the improvements")
        self.parts = QCheckBox("Also the parts of iterations that were stepped through")
        self.pace = QComboBox()
        self.extent = plain_label()
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = self.buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        for text, seconds in _PACES.items():
            self.pace.addItem(text, seconds)
        next(iter(self.views.values())).setChecked(True)
        self.last.setValue(end)
        self.improvements.setChecked(len(trace.records) > MOST_FRAMES)
        self._lay_out()
        for box in (*self.views.values(), self.improvements, self.parts):
            box.toggled.connect(self._check)
        for field in (self.first, self.last):
            field.valueChanged.connect(self._check)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._check()

    @property
    def script(self) -> Script:
        return Script(
            tuple(name for name, box in self.views.items() if box.isChecked()),
            self.first.value(),
            self.last.value(),
            self.improvements.isChecked(),
            self.parts.isChecked(),
            self.pace.currentData(),
        )

    def _lay_out(self) -> None:
        self.first.setAccessibleName("First iteration")
        self.last.setAccessibleName("Last iteration")
        grid = QGridLayout()
        for index, box in enumerate(self.views.values()):
            grid.addWidget(box, *divmod(index, _VIEWS_IN_A_ROW))
        span = QHBoxLayout()
        span.addWidget(self.first, 1)
        span.addWidget(QLabel("to"))
        span.addWidget(self.last, 1)
        rows = QFormLayout(self)
        rows.addRow("Views", grid)
        rows.addRow("Iterations", span)
        rows.addRow("", self.improvements)
        rows.addRow("", self.parts)
        rows.addRow("Pace", self.pace)
        for widget in (self.extent, self.error, self.buttons):
            rows.addRow(widget)

    def _check(self) -> None:
        script = self.script
        fault = "" if script.views else "choose at least one view"
        text = ""
        try:
            listed = cues(self.trace, script)
            text = f"{counted(len(listed), 'frame')}."
            steps = [cue.record for cue in listed if cue.part is None and not cue.result]
            if not script.improvements_only and any(map(self.trace.skipped_before, steps[1:])):
                text += " Some of these iterations ran at full speed, and have no recorded step."
        except InputError as error:
            fault = str(error)
        self.extent.setText(text)
        self.error.say(fault)
        self.save.setEnabled(not fault)


def _views(trace: Trace) -> list[tuple[str, str]]:
    views = [(chart.name, chart.title) for chart in adapter_for(trace.problem).charts]
    with suppress(InputError):  # the run's solver need not be installed
        if find(trace.request.solver, trace.request.task.model).pseudocode:
            views.append((PSEUDOCODE, "Pseudocode"))
    return [*views, (TREE, "Search tree")] if trace.tree.count else views
