"""The status line: what the plan is worth, whether it is feasible, and what is proved about it."""

import math
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui import theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import plain_label, sentence
from travis.problems.pins import Pins, under_pins

REST_MILLISECONDS = 300


def status_line(shown: Shown, bound: float | None = None) -> str:
    """`bound` holds for the instance and the model, whatever the plan."""
    if shown.report is None:
        return "No plan yet: run a solver (F5)"
    summary = shown.problem.summary(shown.instance, shown.model, shown.plan, shown.report)
    step = ["best so far" if shown.best else f"step {shown.step.iteration:,}"] if shown.step else []
    replaced = shown.state.replaced
    before = [] if replaced is None else [f"in place of {pretty(replaced)}"]
    more = adapter_for(shown.problem).status(shown)
    return " · ".join([*step, summary, _verdict(shown, bound), *before, *_unmet_pins(shown), *more])


def _verdict(shown: Shown, bound: float | None) -> str:
    solution = shown.state.solution
    broken = len(shown.report.violations) if shown.report else 0
    if broken:
        return f"⚠ {counted(broken, 'violation')}"
    if solution and solution.status == "optimal":
        return f"{under_pins('optimal', solution.pins)}, proved by {solution.solver}"
    origin = f"found by {solution.solver}" if solution and solution.solver else "feasible"
    bounds = [(bound, Pins())]
    if solution:
        bounds.append((solution.bound, solution.pins))
    if shown.step:
        bounds.append((shown.step.bound, shown.state.pins))
    return origin + _gap(shown, bounds)


def _unmet_pins(shown: Shown) -> list[str]:
    pins = shown.state.pins
    count = len(shown.problem.unmet_pins(shown.plan, pins)) if pins else 0
    if not count:
        return []
    return ["1 pin is not met" if count == 1 else f"{count:,} pins are not met"]


def _gap(shown: Shown, bounds: list[tuple[float | None, Pins]]) -> str:
    """To the tightest bound, as a share of the value, like the command line and the report.

    Each bound comes with the pins under which it holds. Of two equal ones, the first counts.
    """
    value = float(shown.report.objective if shown.report else 0)
    sign = 1 if shown.problem.maximises else -1
    valid = [
        (bound, pins)
        for bound, pins in bounds
        if bound is not None and math.isfinite(bound) and sign * (bound - value) > -1e-9
    ]
    if not valid or value <= 0:
        return ""
    bound, pins = min(valid, key=lambda known: sign * known[0])
    named = under_pins(f"the bound {pretty(bound)}", pins)
    if (gap := abs(bound - value) / value) < 1e-12:
        return f", at {named}"
    if gap > 1:
        return f", far from {named}"
    return f", gap {f'{gap:.1%}' if gap >= 0.0005 else 'under 0.1%'} to {named}"


class StatusBar(QStatusBar):
    """The bound that needs no search is found in the background, once the instance rests."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.line = plain_label(wrap=False)
        self.worker = Worker(self)
        self._bound: float | None = None
        self._message_is_new = False  # it came after the last change, so it is about the new line
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.line, 1)
        self._refresher = Refresher(self, self._refresh)
        self._rest = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._rest.timeout.connect(self._find_bound)
        self.worker.produced.connect(self._found)
        document.changed.connect(self._changed)
        document.task_changed.connect(self._task_changed)
        document.said.connect(self.say)
        document.refused.connect(self.refuse)
        self._task_changed()

    def say(self, text: str) -> None:
        self._message_is_new = True
        self.showMessage(text, 5000)

    def refuse(self, reason: str) -> None:
        self._message_is_new = True
        self.showMessage(f"⚠ {sentence(' '.join(reason.split()))}", 8000)

    def shutdown(self) -> None:
        self._rest.stop()
        self.worker.shutdown()

    def _changed(self) -> None:
        self._message_is_new = False
        self._refresher.request()

    def _task_changed(self) -> None:
        # The start window of a large plan takes a while, so it gets a turn of its own after the
        # views'.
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
            if not self._message_is_new:
                self.clearMessage()
            self._show(text)

    def _show(self, text: str) -> None:
        self.line.setText(text)
        self.line.setToolTip(theme.tooltip(text))
