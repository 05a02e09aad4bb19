"""The work behind the experiment window, all of it off the GUI thread."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from travis.experiments.campaign import Run, expand
from travis.experiments.folder import Folder
from travis.experiments.plan import Plan, parse_plan
from travis.experiments.report import conclusion
from travis.experiments.runner import Resources, Runner
from travis.experiments.scores import Scores
from travis.gui.background import Worker
from travis.gui.work import Stopped
from travis.solvers.search import Request


class Order(NamedTuple):
    """What the window's fields ask for."""

    text: str
    path: Path
    quick: bool
    folder: Path
    resources: Resources

    def plan(self) -> Plan:
        return parse_plan(self.text, self.path, self.quick)

    def runner(self, stopped: Stopped) -> Runner:
        folder = Folder(self.folder)
        return Runner(
            expand(self.plan(), folder.instances.resolve(), stopped), folder, self.resources
        )


def _named(request: Request, name: str) -> Request:
    """A generated instance has no title of its own, and the window would call it Untitled."""
    instance = request.task.instance
    return replace(
        request, task=replace(request.task, instance=replace(instance, name=instance.name or name))
    )


class Session(QObject):
    """`folder` is where the campaign that was last shown lives."""

    said = Signal(str)
    refused = Signal(str)
    shown = Signal(object, object)
    stored = Signal(str, object)
    progressed = Signal(str, float)
    concluded = Signal(str)
    ended = Signal()
    replayable = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.folder: Folder | None = None
        self._stop = threading.Event()
        self._checker = Worker(self)
        self._runner = Worker(self)
        self._reader = Worker(self)
        self._workers = (self._checker, self._runner, self._reader)
        for worker in self._workers:
            worker.produced.connect(self._deliver)
            worker.failed.connect(self.refused)
        self._runner.finished.connect(self.ended)

    @property
    def running(self) -> bool:
        return self._runner.busy

    def check(self, order: Order) -> None:
        if not self.running:
            self._checker.stream(lambda stopped: self._checking(order, stopped))

    def run(self, order: Order) -> None:
        self._checker.cancel()
        self._stop = stop = threading.Event()
        self._runner.stream(
            lambda stopped: self._running(order, lambda: stopped() or stop.is_set())
        )

    def stop(self) -> None:
        self._stop.set()

    def open_folder(self, path: Path) -> None:
        self._reader.stream(lambda _: self._reading(Folder(path)))

    def replay(self, run: Run, instance_name: str, objective: float | None) -> None:
        if folder := self.folder:
            self._reader.call(
                lambda: (
                    self.replayable.emit,
                    _named(folder.request(run), instance_name),
                    objective,
                )
            )

    def shutdown(self) -> None:
        for worker in self._workers:
            worker.shutdown(5)

    def _deliver(self, message: tuple[Callable[..., None], ...]) -> None:
        """A worker's message is a function, and the arguments to call it with on the GUI thread."""
        message[0](*message[1:])

    def _show(self, folder: Folder, campaign: object, results: object) -> None:
        self.folder = folder
        self.shown.emit(campaign, results)

    def _checking(self, order: Order, stopped: Stopped) -> Iterator[tuple[Any, ...]]:
        if code := order.plan().code:
            yield (
                self.said.emit,
                (f"This plan runs {', '.join(code)}, so it is checked only on Run."),
            )
            return
        runner = order.runner(stopped)
        runner.survey()
        yield self.said.emit, runner.outlook()

    def _running(self, order: Order, stopped: Stopped) -> Iterator[tuple[Any, ...]]:
        runner = order.runner(stopped)
        if stopped():
            yield self.said.emit, "Stopped before the first run."
            return
        work = runner.run(stopped)
        next(work)
        yield self._show, runner.folder, runner.campaign, dict(runner.results)
        yield self.said.emit, runner.outlook()
        yield self.progressed.emit, *runner.progress()
        for key in filter(None, work):
            yield self.stored.emit, key, runner.results[key]
            yield self.progressed.emit, *runner.progress()
        left = len(runner.missing)
        yield (
            self.said.emit,
            f"Stopped with {left:,} runs to do. Run resumes." if left else runner.outlook(),
        )
        yield self.concluded.emit, conclusion(Scores(runner.campaign, runner.results))[0]

    def _reading(self, folder: Folder) -> Iterator[tuple[Any, ...]]:
        campaign = folder.campaign()
        results = folder.results(campaign)
        total = len({run.key for run in campaign.runs})
        yield self._show, folder, campaign, results
        yield (
            self.progressed.emit,
            f"{len(results):,} of {total:,} runs",
            len(results) / max(1, total),
        )
        yield self.concluded.emit, conclusion(Scores(campaign, results))[0]
