"""The dialog in which a scenario gets its name and its changes."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError, place
from travis.core.numbers import plain, typed
from travis.gui import theme
from travis.gui.forms import ErrorLabel, plain_label
from travis.planner.scenarios import Change, Scenario
from travis.planner.what_if import kinds
from travis.planner.what_if.changes import changed, references
from travis.planner.what_if.kinds import KINDS, LONGEST_NAME, Kind, usual_name
from travis.problems.speech import Speech
from travis.solvers.protocol import Task

_HINT = "Fill in what changes against the day as it is. A minus sign does the opposite."
_BY_DEFAULT = {
    kinds.VEHICLES: "copy the largest, remove the smallest",
    kinds.LINES: "copy the fastest, remove the slowest",
}


class _Field:
    """One change: an amount, and what it applies to."""

    def __init__(self, day: Task, key: str, change: Change | None) -> None:
        kind = KINDS[key]
        self.key = key
        self.amount = QLineEdit(plain(change.amount) if change else "")
        self.of = QComboBox()
        self.amount.setPlaceholderText("no change")
        self.amount.setAccessibleName(kind.label)
        self.amount.setToolTip(theme.tooltip(kind.help))
        self.of.setAccessibleName(f"{kind.label}: which")
        self.of.setMaximumWidth(280)
        self.of.addItem(_BY_DEFAULT.get(key, f"every {kind.subject}"), "")
        known = references(day.instance, kind.subject)
        for name in dict.fromkeys([*known, change.of] if change and change.of else known):
            self.of.addItem(f"{kind.subject} {name}" if name.isdecimal() else name, name)
        self.of.setCurrentIndex(self.of.findData(change.of if change else ""))

    def change(self) -> Change | None:
        if not (text := self.amount.text().strip().removesuffix("%")):
            return None
        with place(KINDS[self.key].label):
            amount = typed(text)
        return Change(self.key, amount, self.of.currentData()) if amount else None


class ScenarioForm(QDialog):
    """Once it is accepted, `scenario` is the one entered. The others have the names `taken`."""

    def __init__(
        self, parent: QWidget, day: Task, scenario: Scenario, taken: Collection[str]
    ) -> None:
        super().__init__(parent)
        self.scenario = scenario
        self._day = day
        self._taken = taken
        own_name = scenario.name != usual_name(day.instance, scenario.changes)
        self.name = QLineEdit(scenario.name if own_name else "", maxLength=LONGEST_NAME)
        self.name.setPlaceholderText("optional")
        self.name.setAccessibleName("Name")
        self.fields: list[_Field] = []
        for key in KINDS:
            present = [_Field(day, key, each) for each in scenario.changes if each.kind == key]
            self.fields += present or [_Field(day, key, None)]
        self.error = ErrorLabel()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        column = QVBoxLayout(self)
        column.addWidget(plain_label(_HINT))
        column.addLayout(self._grid())
        column.addWidget(self.error)
        column.addWidget(buttons)
        self.setWindowTitle("Scenario")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def accept(self) -> None:
        try:
            self.scenario = self._entered()
        except InputError as error:
            self.error.say(str(error))
            return
        super().accept()

    def _entered(self) -> Scenario:
        changes = tuple(filter(None, (field.change() for field in self.fields)))
        if not changes:
            raise InputError("fill in at least one change")
        changed(self._day, changes)
        name = " ".join(self.name.text().split()) or usual_name(self._day.instance, changes)
        if name in self._taken:
            raise InputError(f"another scenario is called '{name}'")
        if sorted(changes) == sorted(self.scenario.changes):
            return replace(self.scenario, name=name)
        return Scenario(name, changes)

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.addWidget(plain_label("Name"), 0, 0)
        grid.addWidget(self.name, 0, 1, 1, 3)
        for row, field in enumerate(self.fields, 1):
            kind = KINDS[field.key]
            grid.addWidget(plain_label(kind.label, wrap=False), row, 0)
            grid.addWidget(field.amount, row, 1)
            grid.addWidget(plain_label(self._unit(kind), wrap=False), row, 2)
            grid.addWidget(field.of, row, 3)
        return grid

    def _unit(self, kind: Kind) -> str:
        speech = Speech.of(self._day.instance)
        return {
            kinds.COUNT: "more",
            kinds.DURATION: "min" if speech.clock else "",
            kinds.LOAD: speech.load_unit,
            kinds.PERCENT: "%",
        }[kind.unit]
