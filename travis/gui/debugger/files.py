"""The debugger's files: runs, animations, MIP models and users' solvers.

The slow part is off the GUI thread, and so are the imports that only it needs.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from travis.gui.background import Worker
from travis.gui.debugger.animation.dialog import AnimationDialog
from travis.gui.debugger.animation.script import Script
from travis.gui.dialogs.program import ProgramDialog
from travis.gui.document.document import Document
from travis.gui.forms import complain, sentence
from travis.gui.shell.file_dialogs import ask_open, ask_save, stem_of
from travis.gui.work import Stopped, Work
from travis.plugins import load_plugin
from travis.programs.command import Command
from travis.solvers.catalogue import Entry, find
from travis.solvers.protocol import Task
from travis.solvers.trace.record import Trace

RUNS = {"Travis run": ".travisrun"}
ANIMATIONS = {"GIF": ".gif", "WebP": ".webp", "Animated PNG": ".png"}
MODELS = {"LP": ".lp", "MPS": ".mps"}


class Files(QObject):
    """Each job has a thread of its own, so none cancels another. One with no path asks for it."""

    run_read = Signal(object, str)
    solvers_added = Signal(object)

    def __init__(self, document: Document, owner: QWidget) -> None:
        super().__init__(owner)
        self.document = document
        self.owner = owner
        self._jobs: dict[Worker, bool] = {}

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def open_run(self, path: Path | None = None) -> None:
        if source := path or ask_open(
            self.owner.window(), "Open a run", "Travis runs (*.travisrun)"
        ):
            self._job(
                "The run cannot be opened",
                lambda _: [_read_run(source)],
                lambda trace: self.run_read.emit(trace, source.stem),
            )

    def save_run(self, trace: Trace, path: Path | None = None) -> None:
        if target := path or self._target("Save the run", RUNS, trace.request.solver):
            self._write("The run", target, lambda: _write_run(trace, target))

    def export_model(self, path: Path | None = None) -> None:
        state = self.document.state
        task = Task(state.instance, state.model, None, state.pins)
        if target := path or self._target("Export the MIP", MODELS, state.model):
            self._write("The MIP", target, lambda: find("mip", task.model).export(task, target))

    def ask_animation(self, trace: Trace) -> None:
        dialog = AnimationDialog(trace, self.owner.window())
        dialog.accepted.connect(lambda: self.export_animation(trace, dialog.script))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def export_animation(self, trace: Trace, script: Script, path: Path | None = None) -> None:
        title = "Export the run as an animation"
        if (target := path or self._target(title, ANIMATIONS, trace.request.solver)) is None:
            return
        choices = self.document.shown.choices

        def work(_: Stopped) -> Iterator[str]:
            from travis.gui.debugger.animation.export import export

            for share in export(trace, target, script, choices):
                yield f"Drawing the animation: {share:.0%}"
            yield f"Saved {target.name}."

        self._job("The animation cannot be saved", work, self.document.said.emit)

    def load_solver(self, path: Path | None = None) -> None:
        if source := path or ask_open(
            self.owner.window(), "Load a solver (Travis runs the file)", "Python (*.py)"
        ):
            self._job(
                "The solver cannot be loaded",
                lambda _: [load_plugin(source)],
                self.solvers_added.emit,
            )

    def use_program(self) -> None:
        dialog = ProgramDialog(self.owner.window(), Path.cwd())
        dialog.chosen.connect(
            lambda command: self._job(
                "The program cannot be used", lambda _: [_install(command)], self.solvers_added.emit
            )
        )
        dialog.open()

    def shutdown(self) -> None:
        """A file that is being saved gets time to be completed."""
        for worker, saving in self._jobs.items():
            worker.shutdown(30 if saving else 1)
        self._jobs.clear()

    def _write(self, what: str, path: Path, write: Callable[[], object]) -> None:
        self.document.said.emit(f"Saving {path.name}…")
        self._job(
            f"{what} cannot be saved", lambda _: [write()], lambda _: self._saved(path), saving=True
        )

    def _saved(self, path: Path) -> None:
        self.document.said.emit(f"Saved {path.name}.")

    def _job(
        self, failure: str, work: Work, receive: Callable[[Any], None], saving: bool = False
    ) -> None:
        worker = Worker(self)
        self._jobs[worker] = saving
        worker.produced.connect(receive)
        worker.failed.connect(
            lambda reason: complain(self.owner.window(), f"{failure}.", _spoken(reason))
        )
        worker.finished.connect(lambda: self._jobs.pop(worker, None))
        worker.finished.connect(worker.deleteLater)
        worker.stream(work)

    def _target(self, title: str, kinds: dict[str, str], subject: str) -> Path | None:
        chosen = ask_save(
            self.owner.window(), title, f"{stem_of(self.document.title)}-{subject}", kinds
        )
        return chosen[0] if chosen else None


def _install(command: Command) -> list[Entry]:
    from travis.programs.solver import install

    return [install(command)]


def _read_run(path: Path) -> Trace:
    from travis.experiments import run_file

    return run_file.load(path)


def _write_run(trace: Trace, path: Path) -> None:
    from travis.experiments import run_file

    run_file.save(trace, path)


def _spoken(reason: str) -> str:
    """A reason that begins with a file's name keeps its spelling."""
    return reason if ":" in reason else sentence(reason)
