"""The import dialog's offers: to read a planner's day, and to use the plant's hours and service."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from travis.formats.base import ImportOptions
from travis.formats.preview import Preview
from travis.formats.text import clock
from travis.gui import theme
from travis.problems.perishable.instance import Instance

_TIPS = {
    "planner": "Show clock times and units, and read shelf lives and the workbook's other sheets.",
    "lines_open_with_plant": "Otherwise a line without hours of its own may start at midnight.",
    "plant_service_as_loading": "For each vehicle that has no loading time of its own.",
}
FIELDS = tuple(_TIPS)


class ImportOffers(QWidget):
    """A box shows what the reader does. Its option stays unset until the user clicks it."""

    changed = Signal()

    def __init__(self, options: ImportOptions) -> None:
        super().__init__()
        self._values: dict[str, bool | None] = {name: getattr(options, name) for name in FIELDS}
        self.boxes: dict[str, QCheckBox] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(24)
        for field in ImportOptions.fields():
            if field.name in FIELDS:
                box = self.boxes[field.name] = QCheckBox(field.label)
                box.setToolTip(theme.tooltip(_TIPS[field.name]))
                box.clicked.connect(partial(self._clicked, field.name))
                row.addWidget(box)
        row.addStretch()
        self.hide()

    def values(self) -> dict[str, bool | None]:
        return dict(self._values)

    def takes_as_day(self, shown: Preview) -> bool:
        """Tick the first box for a table of clock times, and say whether that is news."""
        instance = shown.reading.instance if shown.reading and shown.survey else None
        has_clock = isinstance(instance, Instance) and clock.NOTE in instance.notes
        if not has_clock or shown.is_day or self._values["planner"] is not None:
            return False
        self._values["planner"] = True
        return True

    def show_preview(self, shown: Preview) -> None:
        survey = shown.survey
        self.setVisible(survey is not None)
        if survey is None:
            return
        ticked = (survey.is_day, survey.opens_lines, survey.loads_at_plant)
        for box, is_ticked in zip(self.boxes.values(), ticked, strict=True):
            box.setChecked(is_ticked)
        plant = shown.reading.instance.sites[0] if shown.reading else None
        if plant is not None:
            self._offer("lines_open_with_plant", bool(plant.opens))
            self._offer("plant_service_as_loading", bool(plant.service))

    def _offer(self, name: str, applies: bool) -> None:
        box = self.boxes[name]
        box.setEnabled(applies)
        box.setChecked(applies and box.isChecked())

    def _clicked(self, name: str, _: bool = False) -> None:
        self._values[name] = self.boxes[name].isChecked()
        self.changed.emit()
