"""The document's scenarios, with their results kept up to date by a thread. It has no widget."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from travis.gui.background import Worker
from travis.gui.document.document import Document
from travis.gui.work import Stopped as Cancelled
from travis.planner.scenarios import Scenario
from travis.planner.what_if import answers
from travis.planner.what_if.comparison import (
    OUTDATED,
    PAST_IS_FIXED,
    UNSOLVED,
    Comparison,
    Row,
    has_begun,
    with_answer,
    with_baseline,
)
from travis.planner.what_if.fewest import fewest_vehicles
from travis.solvers.driving.series import Searcher, Stopped
from travis.solvers.protocol import Task
from travis.solvers.search import Limits


class _Result(NamedTuple):
    fingerprint: str  # of the day
    rows: list[Row]
    scenarios: tuple[Scenario, ...] | None = None  # to be stored, if a search has changed them
    answer: str = ""  # on the fewest vehicles
    answered_by: str = ""  # the name of the scenario with that fleet


class Study(QObject):
    """`progress` says what the search is doing; the thread writes it, and anybody may poll it."""

    changed = Signal()
    """The rows, the answer, or whether a search is under way."""
    due = Signal()
    """The document has changed, so that the rows want a `review`."""
    answered = Signal(str)
    """The fewest vehicles are those of the scenario with this name."""
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.rows: list[Row] = []
        self.answer = ""
        self.answer_outdated = False
        self.searching = False
        self.progress: tuple[str, float | None] = ("", None)
        self.worker = Worker(self)
        self._answer_for = ""
        self._state = document.state
        self._storing = False
        self._stop = threading.Event()
        self.worker.produced.connect(self._take)
        self.worker.failed.connect(self.failed)
        self.worker.finished.connect(self._finish)
        document.replaced.connect(self._forget)
        document.task_changed.connect(self._outdate)
        document.project_changed.connect(self._follow_scenarios)
        document.changed.connect(self._follow_plan)

    @property
    def day(self) -> Task:
        state = self.document.state
        return Task(state.instance, state.model, state.plan, state.pins)

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return self.document.project.scenarios

    def review(self) -> None:
        """Check the stored plans against the day as it is now, without a search."""
        if not self.searching:
            self._state = self.document.state
            self.worker.call(partial(_reviewed, self.day, self.scenarios))

    def solve(self, limits: Limits, again: bool = False) -> None:
        self._search(partial(_solved, self.day, self.scenarios, again), limits)

    def find_fewest(self, limits: Limits) -> None:
        self.answer = ""
        self._search(partial(_fewest, self.day, self.scenarios), limits)

    def stop(self) -> None:
        """End the search with what it has found."""
        self._stop.set()

    def cancel(self) -> None:
        """End it at once. The results so far stay."""
        self.worker.cancel()
        self._finish()

    def set_scenarios(self, label: str | None, scenarios: Sequence[Scenario]) -> None:
        """As one step of the undo history, unless there is no `label`."""
        project = replace(self.document.project, scenarios=tuple(scenarios))
        self.document.change_project(label, project)

    def adopt(self, row: Row) -> None:
        """Make the row's instance and plan the day's, in one step. Its changes are then used up."""
        document = self.document
        if row.task is None or row.plan is None:
            return
        if has_begun(self.day):
            self.failed.emit(PAST_IS_FIXED)
            return
        instance = row.task.instance if row.scenario.changes else document.state.instance
        state = document.state.edited(instance=instance, plan=row.plan, pins=row.task.pins)
        if state.same_as(document.state):
            document.said.emit("The day has this plan already")
            return
        label = f"Adopt '{row.scenario.name}'"
        others = [each for each in self.scenarios if each.name != row.scenario.name]
        document.history.beginMacro(label)
        document.apply(label, replace(state, stale=False, costly=True))
        self.set_scenarios(label, others)
        document.history.endMacro()

    def _search(self, work: Callable[[Searcher], Iterator[_Result]], limits: Limits) -> None:
        stop = self._stop = threading.Event()

        def results(cancelled: Cancelled) -> Iterator[_Result]:
            searcher = Searcher(limits, lambda: cancelled() or stop.is_set(), self._note_progress)
            with suppress(Stopped):
                yield from work(searcher)

        self._state = self.document.state
        self.searching = True
        self.progress = ("", None)
        self.worker.stream(results)
        self.changed.emit()

    def _note_progress(self, purpose: str, share: float | None) -> None:
        self.progress = purpose, share

    def _take(self, result: _Result) -> None:
        self.rows = result.rows
        if result.answer:
            self.answer = result.answer
            self._answer_for = result.fingerprint
        self.answer_outdated = result.fingerprint != self._answer_for
        if result.scenarios is not None:
            self._storing = True
            self.set_scenarios(None, result.scenarios)
            self._storing = False
        self.changed.emit()
        if result.answered_by:
            self.answered.emit(result.answered_by)

    def _finish(self) -> None:
        if self.searching:
            self.searching = False
            self.changed.emit()
            self.due.emit()

    def _forget(self) -> None:
        self.rows = []
        self.answer = ""

    def _outdate(self) -> None:
        """At once, so that nothing of the earlier day can be adopted."""
        if self.searching:
            self.failed.emit("the search was stopped, because the day has changed")
        self.cancel()
        self.answer_outdated = True
        self.rows = [Row(row.scenario, OUTDATED) if row.plan else row for row in self.rows]
        self.changed.emit()
        self.due.emit()

    def _follow_scenarios(self) -> None:
        """The rows come and go at once, and get their results later."""
        if not self._storing:
            self.cancel()
            known = {row.scenario.changes: row for row in self.rows}
            self.rows = [
                known.get(each.changes, Row(each, UNSOLVED))._replace(scenario=each)
                for each in with_baseline(self.scenarios)
            ]
            self.changed.emit()
            self.due.emit()

    def _follow_plan(self) -> None:
        if self.document.state is not self._state:
            self.due.emit()


def _reviewed(day: Task, scenarios: Sequence[Scenario]) -> _Result:
    comparison = Comparison(day, scenarios)
    return _Result(comparison.fingerprint, comparison.rows())


def _solved(
    day: Task, scenarios: Sequence[Scenario], again: bool, searcher: Searcher
) -> Iterator[_Result]:
    comparison = Comparison(day, scenarios)
    yield _Result(comparison.fingerprint, comparison.rows())
    for _ in comparison.solve(searcher, again):
        yield _Result(comparison.fingerprint, comparison.rows(), comparison.scenarios)


def _fewest(day: Task, scenarios: Sequence[Scenario], searcher: Searcher) -> Iterator[_Result]:
    yield _reviewed(day, scenarios)
    fewest = fewest_vehicles(day, searcher)
    scenarios, name = with_answer(scenarios, fewest.scenario)
    comparison = Comparison(day, scenarios)
    row = next((row for row in comparison.rows() if row.scenario.name == name), None)
    answer = " ".join(answers.fewest_sentences(day.instance, fewest, row))
    yield _Result(
        comparison.fingerprint,
        comparison.rows(),
        comparison.scenarios if name else None,
        answer,
        name,
    )
