"""The status line: what the plan is worth, whether it is feasible, and what is proved about it."""

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.adapter import adapter_for
from travis.gui.background import Refresher
from travis.gui.document import Document
from travis.gui.forms import plain_label, sentence
from travis.gui.state import Shown


def status_line(shown: Shown) -> str:
    if shown.report is None:
        return "No plan yet: run a solver (F5)"
    summary = shown.problem.summary(shown.instance, shown.model, shown.plan, shown.report)
    step = [f"step {shown.step.iteration:,}"] if shown.step else []
    return " · ".join([*step, summary, _verdict(shown), *adapter_for(shown.problem).status(shown)])


def _verdict(shown: Shown) -> str:
    solution, broken = shown.state.solution, len(shown.report.violations) if shown.report else 0
    if broken:
        return f"⚠ {broken} violation{'s' * (broken > 1)}"
    if solution is None or solution.objective is None:
        return "feasible"
    if solution.status == "optimal":
        return f"optimal, proved by {solution.solver}"
    if solution.bound is None:
        return f"found by {solution.solver}"
    value = float(solution.objective)
    gap = abs(solution.bound - value) / max(abs(solution.bound), abs(value), 1e-9)
    return f"found by {solution.solver}, gap {gap:.1%} to the bound {pretty(solution.bound)}"


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.line = document, plain_label(wrap=False)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.line, 1)
        self._refresher = Refresher(self, self._refresh)
        document.changed.connect(self._refresher.request)
        document.said.connect(self.say)
        document.refused.connect(self.refuse)

    def say(self, text: str) -> None:
        self.showMessage(text, 5000)

    def refuse(self, reason: str) -> None:
        self.showMessage(f"⚠ {sentence(' '.join(reason.split()))}", 8000)

    def _refresh(self) -> None:
        if (text := status_line(self.document.shown)) != self.line.text():
            self.clearMessage()
            self.line.setText(text)
            self.line.setToolTip(theme.tooltip(text))
