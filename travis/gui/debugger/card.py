"""The shown step in words: where the run stands, what was tried, and what came of it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QPushButton, QVBoxLayout

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui import theme
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.gui.forms import plain_label, sentence
from travis.problems.pins import Pins, under_pins
from travis.solvers.protocol import Outcome
from travis.solvers.search import share_used
from travis.solvers.trace.record import Record

OUTCOME_COLOURS = {
    Outcome.BEST: "good",
    Outcome.ACCEPTED: "accent",
    Outcome.REJECTED: "lss",
    Outcome.PRUNED: "warning",
}
_WELCOME = "Run (F5) solves the instance. Step (F10) shows the solver's moves one at a time."


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:,.1f} s"


class Card(QFrame):
    """The stripe at its edge repeats the outcome that the sentence names."""

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver
        self.headline, self.sentence, self.values, self.remark = (plain_label() for _ in range(4))
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(6)
        self.recover = QPushButton()
        self.recover.setToolTip(
            theme.tooltip("Run the solver again from its seed, and record every step around here.")
        )
        self.recover.clicked.connect(driver.playhead.recover)
        self._stripe = "faint"
        bold = self.headline.font()
        bold.setBold(True)
        self.headline.setFont(bold)
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 6, 6, 6)
        column.setSpacing(3)
        for widget in (
            self.headline,
            self.progress,
            self.values,
            self.sentence,
            self.remark,
            self.recover,
        ):
            widget.setMinimumWidth(1)
            column.addWidget(widget)
        column.addStretch()

    def refresh(self, live_compiled: float | None = None) -> None:
        driver = self.driver
        playhead = self.driver.playhead
        run = playhead.run
        record = playhead.record
        step = driver.step
        ended = run is not None and run.thread is None and playhead.at_end
        compiled = run.thread.compiled if run and run.thread else live_compiled
        headline = self._headline(run, record, ended)
        text = step.sentence if step else ""
        stripe = "faint"
        if compiled is not None:
            headline = "Compiling the solver…"
            text = "This happens once, and takes up to a minute. You can edit meanwhile."
        elif run is None:
            text = _WELCOME
        elif ended and run.gave_no_plan:
            headline = f"Run {run.number} gave no plan"
            text = sentence(run.verdict)
            stripe = "bad"
        elif step and ended:
            stripe = "good"
            text = run.remark or f"The last step: {text}"
        elif step:
            stripe = "accent" if driver.state.follows_best else OUTCOME_COLOURS[step.outcome]
        _say(self.headline, headline)
        _say(self.sentence, text)
        _say(self.values, _values(record, ended, run.task.pins) if run and record else "")
        self._show_progress(run, record, compiled)
        self._show_gap(run, record, ended)
        if stripe != self._stripe:
            self._stripe = stripe
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("paper"))
            painter.drawRoundedRect(QRectF(self.rect()), 4, 4)
            painter.setClipRect(0, 0, 4, self.height())
            painter.setBrush(theme.colour(self._stripe))
            painter.drawRoundedRect(QRectF(self.rect()), 4, 4)

    def _headline(self, run: Run | None, record: Record | None, ended: bool) -> str:
        if run is None:
            return "Ready"
        if ended:
            return run.verdict
        if run.stopped and run.thread:
            return "Stopping…"
        if record is None:
            return "Starting the solver…"
        return f"Iteration {record.iteration:,} · {duration(record.seconds)}"

    def _show_progress(
        self, run: Run | None, record: Record | None, compiled: float | None
    ) -> None:
        share = compiled or None
        preparing = self.driver.thread is not None and self.driver.thread.preparing
        if run and record and self.driver.state.follows_best:
            share = share_used(run.trace.request.limits, record.seconds, record.iteration)
        waiting = preparing or compiled is not None or self.driver.playhead.replaying
        self.progress.setRange(0, 0 if share is None and waiting else 1000)
        self.progress.setValue(min(1000, round(1000 * (share or 0))))
        self.progress.setVisible(waiting or share is not None)

    def _show_gap(self, run: Run | None, record: Record | None, ended: bool) -> None:
        driver = self.driver
        playhead = self.driver.playhead
        moving = driver.state.follows_best or driver.state.playing
        gap = 0 if ended or moving else playhead.passed_over
        remarks = [driver.presenter.fault, playhead.remark]
        if run and run.thread and run.thread.cause and playhead.at_end:
            remarks.append(f"Paused: {run.thread.cause}.")
        if playhead.replaying:
            remarks.append("Replaying the run up to here…")
        elif gap and playhead.improved_unseen:
            remarks.append("The views show the new best, found since the previous recorded step.")
        _say(self.remark, " ".join(filter(None, remarks)))
        self.recover.setVisible(bool(gap and run and run.repeatable and not playhead.replaying))
        if record:
            self.recover.setText(f"Recover skipped steps ({duration(record.seconds)})")


def _values(record: Record, ended: bool, pins: Pins) -> str:
    bound = under_pins("bound", pins)
    if ended:
        parts = [f"{counted(record.iteration, 'iteration')} in {duration(record.seconds)}"]
        named = {bound: record.bound if record.bound != record.best else None}
    else:
        parts = []
        named = {"best": record.best, "current": record.current, bound: record.bound}
    return " · ".join(
        parts
        + [f"{name}\u00a0{pretty(value)}" for name, value in named.items() if value is not None]
    )


def _say(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
