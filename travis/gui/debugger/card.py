"""The card that shows a `Summary`: a headline with the run's values, and the step's sentence."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
)

from travis.gui import theme
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.summary import Summary, summary
from travis.gui.forms import plain_label

_SENTENCE_SCALE = 1.1
_LARGE_SENTENCE_SCALE = 1.7
_LARGE_HEADLINE_SCALE = 1.3


class Card(QFrame):
    """The stripe at its edge repeats the outcome that the sentence names.

    The sentence has room for two lines, so that the views below do not jump from step to step.
    """

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.headline = plain_label(wrap=False)
        self.values = plain_label(wrap=False)
        self.remark = plain_label(wrap=False)
        self.sentence = plain_label()
        self.answer = plain_label()
        self.progress = QProgressBar(textVisible=False)
        self.recover = QToolButton()
        self.lesson = ""  # what to watch for, while a method's example waits for its run
        self._stripe = "faint"
        self.recover.setToolTip(
            theme.tooltip("Run the solver again from its seed, and record every step around here.")
        )
        self.recover.clicked.connect(driver.playhead.recover)
        self._lay_out()
        self.set_large(False)

    def set_large(self, large: bool) -> None:
        for label in (self.headline, self.values, self.remark, self.answer):
            label.setFont(self._font(_LARGE_HEADLINE_SCALE if large else 1, label is self.headline))
        self.sentence.setFont(self._font(_LARGE_SENTENCE_SCALE if large else _SENTENCE_SCALE))
        self.sentence.setMinimumHeight(2 * self.sentence.fontMetrics().lineSpacing() + 2)
        self.recover.setMaximumHeight(self.headline.fontMetrics().height() + 4)
        self.headline.setMinimumHeight(self.recover.maximumHeight())

    def refresh(self, live_compiled: float | None = None) -> None:
        said = summary(self.driver, live_compiled)
        if self.lesson and self.driver.playhead.run is None:
            lesson = self.lesson.replace("`", "")
            said = said._replace(sentence=lesson, remark="Step (F10) begins.", colour="accent")
        self.sentence.setText(said.sentence)
        _say(self.headline, said.headline)
        _say(self.values, said.values)
        _say(self.answer, said.answer)
        self.remark.setText(said.remark)
        self.remark.setToolTip(theme.tooltip(said.remark))
        self.recover.setText(said.recovery)
        self.recover.setVisible(bool(said.recovery))
        show_progress(self.progress, said)
        if said.colour != self._stripe:
            self._stripe = said.colour
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("paper"))
            painter.drawRoundedRect(QRectF(self.rect()), 4, 4)
            painter.setClipRect(0, 0, 5, self.height())
            painter.setBrush(theme.colour(self._stripe))
            painter.drawRoundedRect(QRectF(self.rect()), 4, 4)

    def _font(self, scale: float, bold: bool = False) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        return font

    def _lay_out(self) -> None:
        self.progress.setFixedSize(120, 6)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout()
        row.setSpacing(14)
        row.addWidget(self.headline)
        row.addWidget(self.values)
        row.addWidget(self.progress)
        row.addWidget(self.remark, 1)
        row.addWidget(self.recover)
        for widget in (self.headline, self.values, self.sentence, self.answer, self.recover):
            widget.setMinimumWidth(1)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 3, 6, 3)
        column.setSpacing(0)
        column.addLayout(row)
        column.addWidget(self.sentence)
        column.addWidget(self.answer)


def show_progress(bar: QProgressBar, said: Summary) -> None:
    bar.setRange(0, 0 if said.share is None and said.waiting else 1000)
    bar.setValue(min(1000, round(1000 * (said.share or 0))))
    bar.setVisible(said.waiting or said.share is not None)


def _say(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
