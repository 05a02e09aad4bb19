"""The status line: what the plan is worth, whether it is feasible, and what is proved about it."""

import math
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.adapter import adapter_for
from travis.gui.background import Refresher, Worker
from travis.gui.document import Document
from travis.gui.forms import plain_label, sentence
from travis.gui.state import Shown

REST_MILLISECONDS = 300


def status_line(shown: Shown, bound: float | None = None) -> str:
    """`bound` holds for the instance and the model, whatever the plan."""
    if shown.report is None:
        return "No plan yet: run a solver (F5)"
    summary = shown.problem.summary(shown.instance, shown.model, shown.plan, shown.report)
    step = ["best so far" if shown.best else f"step {shown.step.iteration:,}"] if shown.step else []
    return " · ".join([*step, summary, _verdict(shown, bound), *adapter_for(shown.problem).status(shown)])


def _verdict(shown: Shown, bound: float | None) -> str:
    solution, broken = shown.state.solution, len(shown.report.violations) if shown.report else 0
    if broken:
        return f"⚠ {broken} violation{'s' * (broken > 1)}"
    if solution and solution.status == "optimal":
        return f"optimal, proved by {solution.solver}"
    origin = f"found by {solution.solver}" if solution and solution.solver else "feasible"
    return origin + _gap(shown, (bound, solution.bound if solution else None, shown.step.bound if shown.step else None))


def _gap(shown: Shown, bounds: tuple[float | None, ...]) -> str:
    """To the tightest bound, as a share of the value, like the command line and the report."""
    value, sign = float(shown.report.objective if shown.report else 0), 1 if shown.problem.maximises else -1
    valid = [bound for bound in bounds if bound is not None and math.isfinite(bound) and sign * (bound - value) > -1e-9]
    if not valid or value <= 0:
        return ""
    bound = min(valid, key=lambda bound: sign * bound)
    if (gap := abs(bound - value) / value) < 1e-12:
        return f", at the bound {pretty(bound)}"
    if gap > 1:
        return f", far from the bound {pretty(bound)}"
    return f", gap {f'{gap:.1%}' if gap >= 0.0005 else 'under 0.1%'} to the bound {pretty(bound)}"


class StatusBar(QStatusBar):
    """The bound that needs no search is found in the background, once the instance rests."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.line, self.worker = document, plain_label(wrap=False), Worker(self)
        self._bound: float | None = None
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.line, 1)
        self._refresher = Refresher(self, self._refresh)
        self._rest = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._rest.timeout.connect(self._find_bound)
        self.worker.produced.connect(self._found)
        document.changed.connect(self._refresher.request)
        document.task_changed.connect(self._task_changed)
        document.said.connect(self.say)
        document.refused.connect(self.refuse)
        self._task_changed()

    def say(self, text: str) -> None:
        self.showMessage(text, 5000)

    def refuse(self, reason: str) -> None:
        self.showMessage(f"⚠ {sentence(' '.join(reason.split()))}", 8000)

    def shutdown(self) -> None:
        self._rest.stop()
        self.worker.shutdown()

    def _task_changed(self) -> None:
        # The start window of a large plan takes a while, so it gets a turn of its own after the views'.
        self._refresher.set_delay(120 * self.document.large)
        self._bound = None
        self.worker.cancel()
        self._rest.start()

    def _find_bound(self) -> None:
        state = self.document.state
        self.worker.call(partial(self.document.adapter.bound, state.instance, state.model))

    def _found(self, bound: float | None) -> None:
        self._bound = bound
        self._show(status_line(self.document.shown, bound))

    def _refresh(self) -> None:
        if (text := status_line(self.document.shown, self._bound)) != self.line.text():
            self.clearMessage()
            self._show(text)

    def _show(self, text: str) -> None:
        self.line.setText(text)
        self.line.setToolTip(theme.tooltip(text))
