"""The Runs tab: the runs so far. Selecting two compares them here, on the map and in Progress."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from travis.core.numbers import Number, pretty
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.gui.debugger.control.summary import duration
from travis.gui.debugger.tabs.comparison import differences, plan_of
from travis.gui.document.document import Document
from travis.gui.forms import plain_label
from travis.solvers.catalogue import ours_in

COLUMNS = ("Run", "Solver", "Model", "Value", "Status", "Time", "Iterations", "Seed", "Instance")
_INVITATION = "Select two runs to compare them."


class RunsTab(QWidget):
    """The signals carry the selected run."""

    replay_asked = Signal(object)
    plan_asked = Signal(object)
    save_asked = Signal(object)

    def __init__(self, driver: Driver, document: Document) -> None:
        super().__init__()
        self.driver = driver
        self.document = document
        self.runs = driver.runs
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAlternatingRowColors(True)
        self.table.setHeaderLabels(COLUMNS)
        self.table.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.comparison = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.hint = plain_label(_INVITATION)
        self.replay = self._button(
            "Replay", "Go to the run's first step, on the instance as it was."
        )
        self.use = self._button(
            "Use plan", "Make the run's result the document's plan, on the instance as it was."
        )
        self.save = self._button("Save…", "Write the run to a file, to replay it later.")
        self.remove = self._button("Remove", "Take the selected runs off the list.")
        self._items: dict[Run, QTreeWidgetItem] = {}
        self._marked = False
        self._refresher = Refresher(self, self._refresh)
        self.setFocusProxy(self.table)
        self._lay_out()
        self._connect()
        self._enable()

    @property
    def selected(self) -> list[Run]:
        return [
            run for run in self.runs.items if run in self._items and self._items[run].isSelected()
        ]

    def _button(self, text: str, help: str) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(theme.tooltip(help))
        return button

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        buttons = QHBoxLayout()
        column = QVBoxLayout(self)
        top.addWidget(self.table, 3)
        top.addWidget(self.comparison, 2)
        for button in (self.replay, self.use, self.save, self.remove):
            buttons.addWidget(button)
        buttons.addStretch()
        column.setContentsMargins(4, 4, 4, 4)
        column.setSpacing(4)
        column.addLayout(top, 1)
        column.addWidget(self.hint)
        column.addLayout(buttons)

    def _connect(self) -> None:
        for button, signal in (
            (self.replay, self.replay_asked),
            (self.use, self.plan_asked),
            (self.save, self.save_asked),
        ):
            button.clicked.connect(lambda _=False, signal=signal: signal.emit(self.selected[0]))
        self.remove.clicked.connect(self._remove)
        self.table.itemActivated.connect(lambda: self.replay.click())
        self.table.itemSelectionChanged.connect(self._selected)
        self.runs.changed.connect(self._refresher.request)
        self.driver.changed.connect(self._refresher.request)
        self.document.task_changed.connect(self._refresher.request)
        self.runs.changed.connect(self._mark_map)
        self.runs.changed.connect(self._enable)
        self.table.itemSelectionChanged.connect(self._enable)
        self.driver.started.connect(self.table.clearSelection)

    def _refresh(self) -> None:
        self.table.blockSignals(True)
        for run in [run for run in self._items if run not in self.runs.items]:
            self.table.takeTopLevelItem(self.table.indexOfTopLevelItem(self._items.pop(run)))
        resize = False
        for run in self.runs.items:
            if run not in self._items:
                self._items[run] = QTreeWidgetItem()
                self.table.insertTopLevelItem(0, self._items[run])
                for column in (3, 5, 6, 7):
                    self._items[run].setTextAlignment(
                        column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
            resize |= self._fill(self._items[run], run)
        if len(self.selected) == 2 and not self.runs.compared:
            self.table.clearSelection()
        self.table.blockSignals(False)
        for column in range(len(COLUMNS) if resize else 0):
            self.table.resizeColumnToContents(column)
        self._enable()
        self.comparison.setVisible(bool(self.runs.compared))
        text = "\n".join(differences(*self.runs.compared)) if self.runs.compared else ""
        if text != self.comparison.toPlainText():
            self.comparison.setPlainText(text)

    def _enable(self) -> None:
        chosen = self.selected
        self.replay.setEnabled(len(chosen) == 1 and bool(chosen[0].trace.records))
        self.use.setEnabled(len(chosen) == 1 and plan_of(chosen[0]) is not None)
        self.save.setEnabled(self.replay.isEnabled())
        self.remove.setEnabled(bool(chosen))

    def _fill(self, item: QTreeWidgetItem, run: Run) -> bool:
        """Bring a row up to date, and say whether it changed."""
        trace = run.trace
        last = trace.records[-1] if trace.records else None
        value = _best_value(run)
        ours = ours_in(trace.request.solver, run.task.model)
        solver = f"{trace.request.solver}, partly ours" if ours else trace.request.solver
        cells = (
            str(run.number),
            solver,
            run.task.model,
            "" if value is None else pretty(value),
            run.status,
            duration(last.seconds) if last else "",
            f"{last.iteration:,}" if last else "",
            str(trace.request.limits.seed),
            self._version(run),
        )
        if cells == tuple(map(item.text, range(len(cells)))):
            return False
        options = ", ".join(f"{name} = {value}"[:80] for name, value in trace.options.items())
        for column, text in enumerate(cells):
            item.setText(column, text)
        item.setToolTip(1, theme.tooltip(f"{ours} {options}".strip()))
        item.setToolTip(4, theme.tooltip("" if run.thread else run.verdict))
        return True

    def _version(self, run: Run) -> str:
        """The run's instance, as it relates to the document's."""
        if run.task.instance is self.document.state.instance:
            return "this one"
        if run.document == self.runs.document:
            return "another version"
        return run.task.instance.name or "another"

    def _selected(self) -> None:
        chosen = self.selected
        self.runs.compare(*(chosen[::-1] if len(chosen) == 2 else ()))
        self._refresher.request()

    def _mark_map(self) -> None:
        """The map keeps the plan that it shows, and marks where the other run's differs from it."""
        document = self.document
        pair = self.runs.compared
        plans = [plan_of(run) for run in pair if run.task.instance is document.state.instance]
        if len(plans) == 2 and None not in plans:
            if document.shown.plan not in plans:
                self.driver.show_result(pair[0])
            here = plans.index(document.shown.plan) if document.shown.plan in plans else 0
            document.compare_with(plans[1 - here], (pair[here].name, pair[1 - here].name))
            self.hint.setText(f"The map shows {pair[here].name}, and where the other differs.")
            self._marked = True
            return
        if self._marked:
            self._marked = False
            document.compare_with(None)
        self.hint.setText(
            "The map compares only plans for the instance on screen." if pair else _INVITATION
        )

    def _remove(self) -> None:
        for run in self.selected:
            if run is self.driver.playhead.run:
                self.driver.leave()
            self.runs.remove(run)


def _best_value(run: Run) -> Number | float | None:
    """The checked value of a run that is over, or the best so far of one under way."""
    if run.trace.solution:
        return run.trace.solution.objective
    return run.trace.records[-1].best if run.trace.records and run.thread else None
