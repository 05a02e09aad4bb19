"""Running the shown run again step by step, for exact counts of its moves and its whole tree."""

import math
import threading
import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QToolButton

from travis.gui import theme
from travis.gui.background import Worker
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.playhead import QUICK_REPLAY_SECONDS
from travis.gui.debugger.control.run import Run
from travis.gui.work import Stopped
from travis.solvers.driving.search_thread import warm_up
from travis.solvers.trace.tally import Tally, survey

_NEWS_SECONDS = 0.5
_SKETCHED_STEPS = 2_000


class Survey(QObject):
    """`tally` holds the counts of the playhead's run once they are complete."""

    changed = Signal()

    def __init__(self, driver: Driver, parent: QObject) -> None:
        super().__init__(parent)
        self.driver = driver
        self.tally: Tally | None = None
        self.share = 0.0  # of the iterations that are done
        self._run: Run | None = None
        self._sketched: set[int] = set()  # the numbers of runs
        self._stop = threading.Event()
        self._worker = Worker(self)
        self._worker.produced.connect(self._take)
        self._worker.failed.connect(self._failed)
        self._worker.finished.connect(self.changed)
        driver.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._worker.busy and not self._stop.is_set()

    @property
    def would_add(self) -> bool:
        """Whether the run has iterations that only a survey would show."""
        run = self._run
        if run is None or not run.repeatable or self.driver.state.follows_best:
            return False
        return self.tally is None and run.trace.skipped > 0

    def toggle(self) -> None:
        if self.busy:
            self._cancel()
        elif run := self._run:
            self._begin(run)
        self.changed.emit()

    def sketch(self) -> None:
        """Once for a quick run that is over: see so many of its steps as take a moment."""
        run = self._run
        if run is None or run.thread or run.number in self._sketched or self.busy:
            return
        self._sketched.add(run.number)
        if self.would_add and run.seconds <= QUICK_REPLAY_SECONDS:
            self._begin(run, math.ceil(run.trace.records[-1].iteration / _SKETCHED_STEPS))
            self.changed.emit()

    def shutdown(self) -> None:
        self._stop.set()
        self._worker.shutdown()

    def _begin(self, run: Run, stride: int = 1) -> None:
        trace = run.trace
        self.share = 0.0
        self._stop = stop = threading.Event()

        def work(_: Stopped) -> Iterator[float | Tally]:
            warm_up(trace.request, stop)
            tally = Tally()
            last = max(1, trace.records[-1].iteration)
            due = 0.0
            for iteration in survey(trace, tally, stop, stride):
                if time.monotonic() > due:
                    due = time.monotonic() + _NEWS_SECONDS
                    yield iteration / last
            if stride == 1:
                yield tally

        self._worker.stream(work)

    def _cancel(self) -> None:
        self._stop.set()
        self._worker.cancel()

    def _follow(self) -> None:
        run = self.driver.playhead.run
        records = run.trace.records if run else []
        outgrown = self.tally and records and records[-1].iteration > self.tally.iterations
        if run is not self._run or outgrown or (self.busy and self.driver.state.follows_best):
            self._cancel()
            self._run = run
            self.tally = None
            self.changed.emit()

    def _take(self, news: float | Tally) -> None:
        if isinstance(news, Tally):
            self.tally = news
        else:
            self.share = news
        self.changed.emit()

    def _failed(self, reason: str) -> None:
        if self._run:
            self._run.repeatable = False
        self.driver.document.refused.emit(f"Only the recorded steps can be shown: {reason}.")


class SurveyButton(QToolButton):
    def __init__(self, survey: Survey, text: str) -> None:
        super().__init__()
        self.setText(text)
        self.survey = survey
        self._text = text
        self.setToolTip(
            theme.tooltip(
                "Run the solver again, one iteration at a time. That takes much longer than the"
                " run did, and you can work meanwhile."
            )
        )
        self.clicked.connect(survey.toggle)
        survey.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.setText(f"Cancel ({self.survey.share:.0%})" if self.survey.busy else self._text)
