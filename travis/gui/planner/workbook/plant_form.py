"""The form for a day that is typed in, which starts with its plant."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.gui.forms import OptionsForm
from travis.planner.empty_day import Plant, empty_day
from travis.problems.perishable.instance import Instance

_WIDTH = 420


class PlantForm(QDialog):
    """It closes only on a sound plant, whose empty day is then `day`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("An empty day")
        self.day: Instance | None = None
        self.form = OptionsForm(Plant)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self._confirm)
        self.buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.form)
        column.addWidget(self.buttons)
        self.setMinimumWidth(_WIDTH)

    def _confirm(self) -> None:
        try:
            self.day = empty_day(self.form.options())
        except InputError as error:
            self.form.error.say(str(error))
        else:
            self.accept()
