"""The debugger as the main window sees it: its panes, a bar, a strip and a menu."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from travis.core.errors import InputError, TravisError
from travis.gui.debugger.bar import Bar
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.gui.debugger.event_loop import QtEventLoop
from travis.gui.debugger.files import Files
from travis.gui.debugger.lessons import continue_menu, examples_menu
from travis.gui.debugger.live import Live
from travis.gui.debugger.menu import solve_menu
from travis.gui.debugger.panel import Panel
from travis.gui.debugger.settings import Settings
from travis.gui.debugger.strip import Strip
from travis.gui.debugger.survey import Survey
from travis.gui.debugger.tabs.moves_tab import MovesTab
from travis.gui.debugger.tabs.progress import ProgressTab
from travis.gui.debugger.tabs.pseudocode import PseudocodeTab
from travis.gui.debugger.tabs.runs_tab import RunsTab
from travis.gui.debugger.tabs.state_tab import StateTab
from travis.gui.debugger.tabs.step_log import StepLog
from travis.gui.debugger.tabs.tree_tab import TreeTab
from travis.gui.debugger.task_switch import TaskSwitch
from travis.gui.debugger.unsaved_runs import UnsavedRuns
from travis.gui.document import opening
from travis.gui.document.document import Document
from travis.gui.forms import action
from travis.solvers.catalogue import Entry
from travis.solvers.protocol import Task
from travis.solvers.search import Request
from travis.solvers.trace.record import Trace


class Debugger(QObject):
    """The debugger's parts, joined to each other and to the document.

    A run on another instance replaces the document if `may_discard()`; the window sets that to its
    prompt. A new run first calls `take_typing()`, and does not begin if an entry is refused.

    The window places `panes`, `bar` and `strip`. `stepped` says that the user moves through a run,
    and so needs the bar. `wanted` names a pane that the user has asked for, and `suggested` one
    to show in place of the tree or the state, which this run does not have.
    """

    stepped = Signal()
    wanted = Signal(str)
    suggested = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.may_discard: Callable[[], bool] = self._nothing_to_lose
        self.take_typing: Callable[[], bool] = lambda: True
        self.settings = Settings(document)
        self.driver = Driver(document, self._request, QtEventLoop(self))
        self.unsaved_runs = UnsavedRuns(document, self.driver.runs)
        self.live = Live(document, self)
        self._switch = TaskSwitch(document, self.driver.runs, self.live, lambda: self.may_discard())
        self.panel = Panel(self.settings, self.driver, self.live)
        self.transport = self.panel.transport
        self.go_on = continue_menu(self.panel, document, self.continue_with)
        self.examples = examples_menu(self.panel, self.open_example)
        self.bar = Bar(self.settings, self.transport, self.live, self.go_on)
        self.strip = Strip(self.panel, self.driver)
        self.files = Files(document, self.panel)
        self.survey = Survey(self.driver, self)
        self.pseudocode = PseudocodeTab(self.driver, self.settings)
        self.steps = StepLog(self.driver)
        self.tree = TreeTab(self.driver, self.survey)
        self.moves = MovesTab(self.driver, self.survey)
        self.progress = ProgressTab(self.driver)
        self.state = StateTab(self.driver)
        self.runs = RunsTab(self.driver, document)
        self.panes: dict[str, tuple[str, QWidget]] = {
            "pseudocode": ("Pseudocode", self.pseudocode),
            "steps": ("Steps", self.steps),
            "state": ("State", self.state),
            "tree": ("Tree", self.tree),
            "moves": ("Moves", self.moves),
            "progress": ("Progress", self.progress),
            "runs": ("Runs", self.runs),
            "solver": ("Solver", self.panel),
        }
        self._suggestion: tuple[int, str] = (0, "")  # the last, with its run's number
        self._needing_steps = [
            action(self.panel, "Sa&ve the run…", lambda: self._with_trace(self.files.save_run)),
            action(
                self.panel,
                "Export the run as an &animation…",
                lambda: self._with_trace(self.files.ask_animation),
            ),
        ]
        self.actions = solve_menu(
            self.panel, self.files, (self.go_on, self.examples), self._needing_steps
        )
        self._connect()

    @property
    def busy(self) -> bool:
        """Whether anything is at work, or a run is paused."""
        return (
            self.driver.active is not None
            or self.driver.playhead.replaying
            or self.survey.busy
            or self.live.busy
            or self.files.busy
        )

    def set_large(self, large: bool) -> None:
        """Text that can be read from the back of a room, or else of the usual size."""
        self.bar.card.set_large(large)

    def choose(self, solver: str, options: Mapping[str, Any] | None = None) -> None:
        self.settings.choose(solver, options)

    def run(self, request: Request | None = None, recorded: float | None = None) -> None:
        """Run at full speed what the panel says, or the request, whose task becomes the document's.

        `recorded` is the objective that the request reached in an experiment.
        """
        if request is None:
            self.driver.start()
        elif task := self._switch.bring(request.task, request.task.instance.name):
            self.driver.start(replace(request, task=task), recorded=recorded)
            self.settings.show_solver(request.solver)

    def open_run(self, path: str | os.PathLike[str]) -> None:
        """Read a run in the background, and go to its first step."""
        self.files.open_run(Path(path))

    def open_example(self, entry: Entry) -> None:
        """Open a method's teaching example, with the method chosen and ready for its first step."""
        if (example := entry.example) is None:
            return
        try:
            instance = opening.instance(example.path).state.instance
        except InputError as error:
            self.document.refused.emit(str(error))
            return
        if self._switch.bring(Task(instance, example.model), example.path.stem):
            self.settings.choose_defaults(entry.name)
            self.stepped.emit()
            self.wanted.emit("pseudocode")
            self.bar.teach(example.lesson)

    def continue_with(self, entry: Entry) -> None:
        """Begin a run from the plan on screen, and pause at its first step."""
        plan = self.document.shown.plan
        self.choose(entry.name)
        if request := self._request():
            self.driver.start(replace(request, task=replace(request.task, start=plan)), paused=True)
            self.stepped.emit()

    def shutdown(self) -> None:
        panes = (self.survey, self.steps, self.moves)
        for part in (self.live, self.driver, self.settings, self.files, *panes):
            part.shutdown()

    def _connect(self) -> None:
        self.settings.chosen.connect(self.driver.leave)
        self.panel.wanted.connect(lambda: self.wanted.emit("solver"))
        for command in (*self.transport.moves, self.transport.why):
            command.triggered.connect(self.stepped)
        self.driver.started.connect(self.live.rest)
        self.driver.changed.connect(self._enable)
        self.driver.changed.connect(self._suggest)
        self.pseudocode.example_wanted.connect(self.open_example)
        self.files.run_read.connect(self._run_read)
        self.files.solvers_added.connect(self._solvers_added)
        self.runs.replay_asked.connect(self._replay)
        self.runs.plan_asked.connect(self._use_plan)
        self.runs.save_asked.connect(lambda run: self.files.save_run(run.trace))
        self._enable()

    def _enable(self) -> None:
        for command in self._needing_steps:
            command.setEnabled(self.driver.playhead.record is not None)

    def _suggest(self) -> None:
        """Once for each run that is stepped through, and again if it turns out to have a tree."""
        run = self.driver.playhead.run
        step = self.driver.step
        if run is None or step is None or self.driver.state.follows_best:
            return
        key = "tree" if run.trace.tree.count else "state"
        if (run.number, key) != self._suggestion and not self.driver.playhead.at_result:
            self._suggestion = (run.number, key)
            if self.tree.isVisible() or self.state.isVisible():
                self.suggested.emit(key)

    def _request(self) -> Request | None:
        if not self.take_typing():
            self.document.refused.emit("the solver was not started: an entry is refused")
            return None
        try:
            return self.settings.request()
        except InputError as error:
            self.panel.complained.emit(str(error))
            self.document.refused.emit(str(error))
            return None

    def _with_trace(self, use: Callable[[Trace], None]) -> None:
        if run := self.driver.playhead.run:
            use(run.trace)

    def _run_read(self, trace: Trace, title: str) -> None:
        if task := self._switch.bring(trace.request.task, title):
            trace.request = replace(trace.request, task=task)
            self._replay(self.driver.runs.add(trace))

    def _replay(self, run: Run) -> None:
        if self._switch.return_to(run):
            self.driver.watch(run)
            self.settings.show_solver(run.trace.request.solver)
            self.stepped.emit()

    def _use_plan(self, run: Run) -> None:
        if run.trace.solution is None or not self._switch.return_to(run):
            return
        self.driver.leave()
        try:
            self.document.show_solution(run.trace.solution, run.task.instance)
        except TravisError as error:
            self.document.refused.emit(str(error))
        self.driver.show_result(run)

    def _nothing_to_lose(self) -> bool:
        return not (
            self.document.modified or self.document.plan_unsaved or self.document.run_bests()
        )

    def _solvers_added(self, added: list[Entry]) -> None:
        """Choose one of them, under another model of this problem if none solves the present."""
        offered = {model for entry in added for model in entry.models}
        near = [model.name for model in self.document.shown.problem.models if model.name in offered]
        if near and self.document.state.model not in offered:
            self.document.set_model(near[0])
        if usable := [entry for entry in added if self.document.state.model in entry.models]:
            self.choose(usable[0].name)
        listed = "; ".join(
            f"{entry.name} for {', '.join(entry.models)}" if entry.repeats else entry.title
            for entry in added
        )
        self.document.said.emit(f"Loaded {listed}.")
