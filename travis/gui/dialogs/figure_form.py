"""The fields of the export dialog: the style, which is remembered, and what the figure shows."""

import json
from dataclasses import replace

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QGroupBox,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.gui import fonts, theme
from travis.gui.figure_style import FigureStyle
from travis.gui.forms import OptionsForm
from travis.gui.shell import settings
from travis.gui.views.subject import Subject
from travis.gui.views.switch_menu import subjects

_STYLE_KEY = "figure/style"
_SELECTION_KEY = "figure/selection"
_NUMBERS = ("width_mm", "height_mm", "font_size", "dpi")


def remembered_style() -> FigureStyle:
    """The last export's style. A damaged one, or one whose font is gone, gives way."""
    try:
        style = FigureStyle.build(json.loads(str(settings.store().value(_STYLE_KEY))))
    except (InputError, ValueError, AttributeError):
        return FigureStyle()
    try:
        fonts.families(style.font)
    except InputError:
        return replace(style, font=FigureStyle.font)
    return style


def marks_selection() -> bool:
    return settings.store().value(_SELECTION_KEY) == "yes"


class FigureForm(QWidget):
    changed = Signal()

    def __init__(self, subject: Subject) -> None:
        super().__init__()
        self._subject = subject
        style = remembered_style()
        fields = {field.name: field for field in FigureStyle.fields()}
        self.numbers = OptionsForm(FigureStyle, only=_NUMBERS)
        self.numbers.set_values(style.as_dict())
        self.numbers.editors["height_mm"].setProperty("placeholderText", "to suit the picture")
        self.numbers.changed.connect(self.changed)
        self.fonts = self._combo(fields["font"].help, [*fonts.USUAL, *QFontDatabase.families()])
        self.fonts.setCurrentIndex(self.fonts.findText(style.font, Qt.MatchFlag.MatchFixedString))
        rows = self.numbers.layout()
        assert isinstance(rows, QFormLayout)
        rows.insertRow(_NUMBERS.index("dpi"), "&Font", self.fonts)
        self.ticks = {
            name: self._tick(field.label, field.help, getattr(style, name))
            for name, field in fields.items()
            if field.kind is bool
        }
        self.ticks["note"].setEnabled(bool(subject.scene.note))
        self.selection = self._tick("Selection", "Mark the selected customers.", marks_selection())
        self.selection.setEnabled(bool(subject.selection))
        self.part = self._tick("Zoomed part", "Only what the view shows now.", bool(subject.part))
        self.part.setEnabled(bool(subject.part))
        filled = [layer for layer in subject.scene.layers if layer.count]
        self.groups = {
            group: self._tick(theme.menu_text(group), "A layer of the view.", on)
            for group, on in subject.switches.states(filled).items()
        }
        self._subjects = subjects(subject.scene, subject.selection, subject.switches)
        self.single = self._combo(
            "Single out one vehicle or tour.", [title for title, _ in self._subjects]
        )
        now = {"vehicle": subject.switches.vehicle, "tour": subject.switches.tour}
        self.single.setCurrentIndex(
            next((index for index, (_, one) in enumerate(self._subjects) if one == now), 0)
        )
        column = QVBoxLayout(self)
        column.addWidget(self.numbers)
        column.addWidget(_group("Look", [*self.ticks.values(), self.selection, self.part]))
        if self.groups:
            column.addWidget(_group("Layers", list(self.groups.values())))
        column.addWidget(self.single)
        self.single.setVisible(len(subject.scene.tours) > 1)
        column.addStretch()

    def chosen_style(self) -> FigureStyle:
        """An invalid entry is shown, and raises `InputError`."""
        ticked = {name: tick.isChecked() for name, tick in self.ticks.items()}
        return FigureStyle.build(
            self.numbers.values() | ticked | {"font": self.fonts.currentText()}
        )

    def chosen_subject(self) -> Subject:
        scene, switches, selection, part = self._subject
        groups = {group: tick.isChecked() for group, tick in self.groups.items()}
        return Subject(
            scene,
            replace(switches, groups=groups, **self._subjects[self.single.currentIndex()][1]),
            selection if self.selection.isChecked() else frozenset(),
            part if self.part.isChecked() else None,
        )

    def remember(self) -> None:
        store = settings.store()
        store.setValue(_STYLE_KEY, json.dumps(self.chosen_style().as_dict()))
        store.setValue(_SELECTION_KEY, "yes" if self.selection.isChecked() else "no")

    def _tick(self, text: str, help: str, on: bool) -> QCheckBox:
        tick = QCheckBox(text)
        tick.setChecked(on)
        tick.setToolTip(theme.tooltip(help))
        tick.toggled.connect(self.changed)
        return tick

    def _combo(self, help: str, texts: list[str]) -> QComboBox:
        combo = QComboBox()
        combo.setModel(QStringListModel(texts, combo))
        combo.setSizeAdjustPolicy(combo.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        combo.setMinimumContentsLength(12)
        combo.setToolTip(theme.tooltip(help))
        combo.setAccessibleName(help)
        combo.activated.connect(self.changed)
        return combo


def _group(title: str, ticks: list[QCheckBox]) -> QGroupBox:
    box = QGroupBox(title)
    cells = QGridLayout(box)
    cells.setVerticalSpacing(2)
    for index, tick in enumerate(ticks):
        cells.addWidget(tick, index // 2, index % 2)
    return box
