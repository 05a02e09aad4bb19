"""The delay test of the plan on screen. It follows every edit, so it is never out of date."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.gui.adapters.base import TIMING
from travis.gui.adapters.perishable import ADAPTER, timings
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import ErrorLabel, OptionsForm, plain_label
from travis.gui.planner.manager import risk_map
from travis.gui.planner.manager.table import AnswerTable, Line
from travis.gui.scene import Scene
from travis.gui.views.canvas import Canvas
from travis.planner.what_if import answers
from travis.planner.what_if.delays import DelayOptions, Risks, StopRisk, delay_test
from travis.problems.perishable.instance import Instance

_REST_MILLISECONDS = 150


class _Outcome(NamedTuple):
    shown: Shown
    risks: Risks
    stops: list[StopRisk]  # as the table lists them
    lines: list[Line]
    summary: str


class DelaysPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.outcome: _Outcome | None = None
        self.worker = Worker(self)
        self.form = OptionsForm(DelayOptions, only=("mean", "spread", "runs"))
        self.summary = plain_label()
        self.error = ErrorLabel()
        self.table = AnswerTable("Chances by stop")
        self.map = Canvas(key="delays")
        self.map.title = "Delay test"
        self._tested: Shown | None = None
        self._refresher = Refresher(self, self._test, _REST_MILLISECONDS)
        self._painter = Refresher(self, self._paint)
        self._lay_out()
        document.replaced.connect(self._forget)
        self.form.changed.connect(self._outdate)
        document.changed.connect(self._follow)
        self.worker.produced.connect(self._show)
        self.worker.failed.connect(self._refuse)
        self.table.picked.connect(self._picked)

    def _lay_out(self) -> None:
        self.form.setMaximumWidth(240)
        head = QHBoxLayout()
        head.setSpacing(24)
        head.addWidget(self.form)
        head.addWidget(self.summary, 1)
        parts = QSplitter()
        parts.addWidget(self.table)
        parts.addWidget(self.map)
        parts.setSizes([3000, 2100])
        page = QVBoxLayout(self)
        page.addLayout(head)
        page.addWidget(self.error)
        page.addWidget(parts, 1)

    def _follow(self) -> None:
        shown = self.document.shown
        tested = self._tested
        same_times = tested and tested.choices.get(TIMING) == shown.choices.get(TIMING)
        if tested and tested.state is shown.state and same_times:
            self._painter.request()
        else:
            self._outdate()

    def _outdate(self) -> None:
        self.worker.cancel()
        self._tested = None
        self.summary.setText("Driving the plan…")
        self.table.setEnabled(False)
        self._refresher.request()

    def _test(self) -> None:
        shown = self.document.shown
        if self.document.dragging:
            self._refresher.request()
        elif isinstance(shown.instance, Instance):
            self._tested = shown
            try:
                self.worker.call(partial(_tested, shown, self.form.options()))
            except InputError:  # the form says why
                self._refuse("")

    def _show(self, outcome: _Outcome) -> None:
        self.outcome = outcome
        self.error.say()
        self.summary.setText(outcome.summary)
        self.table.fill(answers.RISK_HEADERS, outcome.lines)
        self.table.setEnabled(True)
        self._paint()

    def _paint(self) -> None:
        shown = self.document.shown
        if self.outcome and self.outcome.shown.state is shown.state:
            self.map.show_scene(risk_map.scene(shown, self.outcome.risks))
            self.map.plot.light(shown.selection, None)

    def _refuse(self, reason: str) -> None:
        self.outcome = None
        self.error.say(reason)
        self.summary.clear()
        self.table.fill(answers.RISK_HEADERS, [])
        self.map.show_scene(Scene())

    def _forget(self) -> None:
        self._refuse("")
        self.map.plot.fit()

    def _picked(self) -> None:
        if self.outcome and (index := self.table.chosen) is not None:
            self.document.select({self.outcome.stops[index].customer})


def _tested(shown: Shown, options: DelayOptions) -> _Outcome:
    instance = shown.instance
    look = timings.on_show(replace(shown, defer=None))[0].look
    risks = delay_test(instance, ADAPTER.timed(shown), options)
    stops = answers.riskiest_first(risks)
    lines = [
        Line(answers.risk_cells(instance, stop), "" if stop.either >= answers.NOTABLE else "muted")
        for stop in stops
    ]
    how = f"The plan on screen at its {look.title}, driven without the safety margins."
    return _Outcome(
        shown, risks, stops, lines, "\n".join([how, *answers.risk_sentences(instance, risks)])
    )
