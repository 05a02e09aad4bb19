"""The control for a chart's choice: a row of buttons, or a slider."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QSlider, QToolButton, QWidget

from travis.gui import theme
from travis.gui.adapters.base import Choice
from travis.gui.document.document import Document
from travis.gui.forms import plain_label


class ChoiceControl(QWidget):
    def __init__(self, choice: Choice, document: Document) -> None:
        super().__init__()
        self.choice = choice
        self.document = document
        self.setToolTip(theme.tooltip(choice.help))
        self.label = plain_label(choice.label, wrap=False)
        self.buttons = QButtonGroup(self)
        self.buttons.setExclusive(False)  # `refresh` sets them, and may leave all of them up
        self.slider: QSlider | None = None
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 6, 0)
        row.setSpacing(2)
        row.addWidget(self.label)
        for index, text in enumerate(choice.texts):
            button = QToolButton()
            button.setText(theme.menu_text(text))
            button.setCheckable(True)
            button.setStyleSheet(theme.TOGGLE)
            self.buttons.addButton(button, index)
            row.addWidget(button)
        self.buttons.idClicked.connect(self._clicked)
        if not choice.texts:
            self.slider = QSlider(Qt.Orientation.Horizontal)
            self.slider.setRange(choice.numbers[0], choice.numbers[-1])
            self.slider.setPageStep(max(1, len(choice.numbers) // 10))
            self.slider.setFixedWidth(min(160, 70 + 4 * len(choice.numbers)))
            self.slider.setAccessibleName(choice.label)
            self.slider.valueChanged.connect(self._slid)
            self.slider.sliderPressed.connect(self._held)
            self.slider.sliderReleased.connect(self._held)
            self.label.setMinimumWidth(
                self.fontMetrics().horizontalAdvance(f"{choice.label} {choice.numbers[-1]} ")
            )
            row.addWidget(self.slider)

    def refresh(self) -> None:
        value = self.choice.value(self.document.shown)
        if self.slider is None:
            for button, meant in zip(self.buttons.buttons(), self.choice.offer, strict=True):
                button.setChecked(meant == value)
            return
        wording = self.choice.wording(self.document.shown) if self.choice.wording else value
        self.label.setText(f"{self.choice.label} {wording}")
        # It only grows, or the slider would move from under the pointer.
        self.label.setMinimumWidth(max(self.label.minimumWidth(), self.label.sizeHint().width()))
        self.slider.setEnabled(value is not None)
        with QSignalBlocker(self.slider):
            self.slider.setValue(self.choice.numbers[0] if value is None else value)

    def _clicked(self, index: int) -> None:
        self.document.choose(self.choice.name, self.choice.offer[index])
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        """A slider that goes while it is held is never released."""
        if self.slider and self.slider.isSliderDown():
            self.slider.setSliderDown(False)

    def _held(self) -> None:
        self.document.set_sliding(bool(self.slider and self.slider.isSliderDown()))

    def _slid(self, value: int) -> None:
        self.document.choose(self.choice.name, value)
