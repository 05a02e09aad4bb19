"""The File menu's work: opening, saving and exporting, and asking before work is lost."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from travis.core.errors import InputError, TravisError
from travis.core.files import fingerprint
from travis.core.numbers import pretty
from travis.formats import catalogue, project_file, solution_file
from travis.gui.adapters.base import TIMING
from travis.gui.background import Worker
from travis.gui.document import opening
from travis.gui.document.document import Document, opening_state
from travis.gui.document.opening import Opened
from travis.gui.document.state import RunBest, Shown, State
from travis.gui.forms import complain, sentence
from travis.gui.shell import settings
from travis.gui.shell.file_dialogs import (
    Answer,
    Button,
    ask_open,
    ask_overwrite,
    ask_save,
    question,
    stem_of,
)
from travis.problems.speech import capitalised

_INSTANCES = (
    "Instances, projects, solutions and runs"
    " (*.txt *.vrp *.prp *.csv *.tsv *.xlsx *.travis *.json *.sol *.travisrun)"
)
_PROJECT = {"Travis project, with the plan": project_file.ENDING}
_TABLES = {"CSV": ".csv", "Excel": ".xlsx", "Tab-separated": ".tsv"}
_TABLE_ENDINGS = [
    ending for kind in catalogue.FORMATS.values() if kind.module is None for ending in kind.endings
]


class Files(QObject):
    noticed = Signal(str)
    """What a reader assumed or a format could not hold; empty when there is nothing to say."""
    offered = Signal(str, object)
    """The same, with the buttons that answer it."""
    run_wanted = Signal(object)
    file_opened = Signal()
    """The document is now the instance of a file of the user's."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self.document = document
        self.window = window
        self.reader = Worker(self)
        self.reader.produced.connect(lambda finish: finish())
        self.reader.failed.connect(partial(complain, window, "The file was not opened."))

    @property
    def stem(self) -> str:
        return stem_of(self.document.title)

    def may_replace(self) -> bool:
        """Offer to save what no file has. False if the user would rather stay."""
        document = self.document
        as_one = document.suits_project and (document.modified or document.plan_unsaved)
        if as_one and not document.is_project:
            text = f"Save {self.stem} as a project, with its plan?"
            if not self._settled(text, self.save_project):
                return False
        elif document.modified and not self._settled(
            f"Save the changes to {document.title}?", self.save
        ):
            return False
        bests = {best.run: best for best in document.run_bests()}
        if not as_one and not self._plan_settled():
            return False
        bests |= {best.run: best for best in document.run_bests()}
        return all(map(self._run_settled, bests.values()))

    def _plan_settled(self) -> bool:
        """A run goes on behind the question, so the plan that it is about is held fast."""
        own = self.document.own
        if not self.document.plan_unsaved:
            return True
        if own.state.by_hand:
            subject = "the plan that you made by hand"
        elif own.state.costly:
            subject = "the plan that the solver took long to find"
        else:
            subject = "the plan with its pins"
        return self._settled(f"Save {subject}?", partial(self._save_solution, lambda: own))

    def _run_settled(self, best: RunBest) -> bool:
        if (checked := best.state()) is None:
            return True
        run = capitalised(best.run)
        hidden = Shown(checked).problem.hides_objective(checked.instance)
        value = "" if hidden else f" ({pretty(best.value)})"
        if best.under_way:
            text = f"{run} is still under way. Save its best plan so far{value}?"
        elif best.current:
            text = f"{run} took long to find a plan that is not on screen{value}. Save it?"
        else:
            text = f"{run} took long to find a plan{value} before the document changed. Save it?"
        return self._settled(
            text, partial(self._save_solution, lambda: Shown(best.state() or checked))
        )

    def _settled(self, text: str, save: Callable[[], bool]) -> bool:
        box = question(self.window, text, Button.Save | Button.Discard | Button.Cancel)
        answer = box.exec()
        box.deleteLater()
        return answer == Button.Discard or (answer == Button.Save and save())

    def show(self, opened: Opened, unsaved: bool = False) -> bool:
        if not self.may_replace():
            return False
        self.document.load(
            opened.state, opened.path, opened.title, unsaved, opened.fingerprint, opened.project
        )
        if opened.timing is not None:
            self.document.choose(TIMING, opened.timing)
        self.noticed.emit("\n".join(map(sentence, opened.notices)))
        return True

    def start(self, instance: Any, unsaved: bool = False) -> None:
        """Begin with a new or a generated instance. The model stays, where the problem does."""
        model = (
            self.document.state.model
            if type(instance) is type(self.document.state.instance)
            else None
        )
        self.show(Opened(opening_state(instance, model), "Untitled"), unsaved)

    def open_example(self, title: str) -> None:
        self.in_background(lambda: partial(self.show, opening.example(title)))

    def open(self, path: Path | None = None) -> None:
        """An instance, a solution for the open instance, or a run.

        The document changes only once it is read.
        """
        if path := path or ask_open(self.window, "Open", _INSTANCES):
            self.in_background(partial(self._recognise, path, self.document.state))

    def reopen_project(self) -> None:
        """The last one, if there is any. One that is gone or damaged is named once."""

        def read(path: Path) -> Callable[[], object]:
            try:
                return partial(self.take, opening.project(path), path)
            except InputError as error:
                return partial(give_up, error)

        def give_up(error: InputError) -> None:
            settings.forget_project()
            self.noticed.emit(f"The last project was not opened. {error}.")

        if path := settings.last_project():
            self.in_background(partial(read, path))

    def in_background(self, work: Callable[[], Callable[[], object]]) -> None:
        """`work` runs in the background, and returns what is then to be done in the window."""
        self.reader.call(work)

    def _recognise(self, path: Path, state: State) -> Callable[[], object]:
        if path.suffix.lower() == ".travisrun":
            return partial(self.run_wanted.emit, path)
        if project_file.is_project(path):
            return partial(self.take, opening.project(path), path)
        if solution_file.is_solution(path):
            return partial(self._adopt_solution, state, *opening.with_solution(state, path))
        if catalogue.needs_preview(path):
            return partial(self._import, path)
        if not catalogue.also_perishable(path):
            return partial(self.take, opening.instance(path), path)
        try:
            return partial(self._offer_perishable, path, opening.instance(path))
        except InputError as error:
            return partial(self._offer_perishable, path, error)

    def _offer_perishable(self, path: Path, outcome: Opened | InputError) -> None:
        """Show what came of the file as routing with a loading cost, and offer to read the rest."""
        if isinstance(outcome, Opened) and not self.take(outcome, path):
            return
        notices = outcome.notices if isinstance(outcome, Opened) else [str(outcome)]

        def reopen() -> None:
            self.in_background(lambda: partial(self.take, opening.as_perishable(path), path))

        answers = {"Open as a perishable instance": reopen, "Dismiss": lambda: None}
        self.offered.emit("\n".join(map(sentence, notices)), answers)

    def _import(self, path: Path) -> None:
        from travis.gui.dialogs.import_table import ask_import

        if reading := ask_import(self.window, path):
            opened = opening.from_reading(reading, path)
            self.take(opened._replace(notices=()), path)  # the preview listed the notices

    def take(self, opened: Opened, path: Path, unsaved: bool = False) -> bool:
        """Show what was read from a file of the user's."""
        if shown := self.show(opened, unsaved):
            settings.remember(path)
            self.file_opened.emit()
        return shown

    def _adopt(self, label: str, before: State, after: State, notices: Sequence[str] = ()) -> None:
        if self.document.state.instance is not before.instance:
            self.document.refused.emit(
                "the instance changed while the file was read; open it again"
            )
            return
        self.document.apply(label, after)
        self.noticed.emit("\n".join(map(sentence, notices)))

    def _adopt_solution(self, before: State, after: State, warnings: Sequence[str]) -> None:
        self._adopt("Load a solution", before, after, warnings)
        if self.document.state is after:
            self.document.mark_plan_saved(self.document.own)

    def load_solution(self) -> None:
        state = self.document.state
        if path := ask_open(self.window, "Load a solution", "Solutions (*.json *.sol)"):
            self.in_background(
                lambda: partial(self._adopt_solution, state, *opening.with_solution(state, path))
            )

    def load_matrix(self) -> None:
        state = self.document.state
        adapter = self.document.adapter

        def read(path: Path) -> Callable[[], object]:
            instance, notices, *_ = catalogue.with_matrix(state.instance, path)
            edited = adapter.with_model(state.edited(instance=instance), state.model)
            return partial(self._adopt, "Import travel times", state, edited, notices)

        if path := ask_open(
            self.window, "Import travel times", "Tables (*.csv *.tsv *.xlsx *.txt)"
        ):
            self.in_background(partial(read, path))

    def load_demands(self) -> None:
        state = self.document.state
        adapter = self.document.adapter
        if path := ask_open(self.window, "Import demands", "Tables (*.csv *.tsv *.xlsx *.txt)"):
            self.in_background(
                lambda: partial(
                    self._adopt, "Import demands", state, *adapter.with_demands(state, path)
                )
            )

    def save(self) -> bool:
        path = self.document.path
        if self.document.scenarios_unsaved and not self.document.is_project:
            return self.save_project()
        answer = (
            ask_overwrite(self.window, path, self.document.fingerprint) if path else Answer.RENAME
        )
        if path and answer is Answer.WRITE:
            return self.save_to(path)
        return answer is Answer.RENAME and self.save_as()

    def save_as(self) -> bool:
        own = catalogue.FORMATS[catalogue.OWN[self.document.shown.problem.name]]
        kinds = {own.title: own.endings[0]}
        if self.document.suits_project:
            title = "Save the project"
            kinds = _PROJECT | kinds
        else:
            title = "Save the instance"
            kinds |= _PROJECT
        chosen = ask_save(self.window, title, self.stem, kinds, _TABLE_ENDINGS)
        return chosen is not None and self.save_to(chosen[0])

    def save_project(self) -> bool:
        """Under a name that is asked for."""
        chosen = ask_save(self.window, "Save the project", self.stem, _PROJECT)
        return chosen is not None and self.save_to(chosen[0])

    def _save_project_to(self, path: Path) -> bool:
        from travis.planner.project import file  # not needed to start the window

        document = self.document
        shown = replace(document.own, choices=document.shown.choices)
        if not self._write(path, lambda: file.write(opening.day_of(shown, document.project), path)):
            return False
        document.mark_saved(path, fingerprint(path))
        settings.remember(path)
        return True

    def save_to(self, path: Path) -> bool:
        """A table, or a project's instance alone, is an export: the document stays unsaved."""
        if project_file.has_ending(path):
            return self._save_project_to(path)
        own = catalogue.OWN[self.document.shown.problem.name]
        other = path != self.document.path and path.suffix.lower() in _TABLE_ENDINGS
        other = other or self.document.is_project  # whose plan an instance file would lose
        if not self._write(
            path,
            partial(catalogue.write, self.document.state.instance, path, None if other else own),
        ):
            return False
        if not other:
            self.document.mark_saved(path, fingerprint(path))
            settings.remember(path)
            if self.document.shown.report and self.document.shown.report.objective:
                self.document.said.emit(
                    f"Wrote the instance to {path}. For the plan: File > Save the solution."
                )
        return not other

    def export(self) -> None:
        name = self.document.shown.problem.name
        formats = {kind.title: kind for kind in catalogue.FORMATS.values() if name in kind.problems}
        kinds = {title: kind.endings[0] for title, kind in formats.items()}
        if chosen := ask_save(self.window, "Export the instance", self.stem, kinds, _TABLE_ENDINGS):
            path = chosen[0]
            kind = formats[chosen[1]]
            format = kind.name if path.suffix.lower() in kind.endings else None
            self._write(path, partial(catalogue.write, self.document.state.instance, path, format))

    def save_solution(self) -> bool:
        shown = self.document.shown
        return self._save_solution(lambda: shown)

    def _save_solution(self, latest: Callable[[], Shown]) -> bool:
        kinds = {"Solution": ".json"}
        if other := catalogue.SOLUTION_FORMATS.get(self.document.shown.problem.name):
            kinds[other.title] = other.endings[0]
        return self._save_plan(latest, "Save the solution", f"{self.stem}-solution", kinds)

    def export_plan(self) -> None:
        shown = self.document.shown
        if (
            shown.plan is not None
            and (plan := self.document.adapter.timed(shown)) is not shown.plan
        ):
            shown = Shown(shown.state.edited(plan=plan))
        self._save_plan(lambda: shown, "Export the plan as a table", f"{self.stem}-plan", _TABLES)

    def _save_plan(
        self, latest: Callable[[], Shown], title: str, stem: str, kinds: Mapping[str, str]
    ) -> bool:
        """`latest` gives the plan. A run may improve it while the name is asked for."""
        if latest().plan is None:
            self.document.refused.emit("there is no plan yet: run a solver (F5)")
            return False
        if not (chosen := ask_save(self.window, title, stem, kinds, _TABLE_ENDINGS)):
            return False
        path = chosen[0]
        shown = latest()
        if not self._write(
            path, lambda: solution_file.write(opening.solution_of(shown), path, shown.instance)
        ):
            return False
        if shown.report and shown.report.violations:
            self.noticed.emit(
                f"The plan that was written breaks a rule: {shown.report.violations[0].message}."
            )
        if path.suffix.lower() not in _TABLE_ENDINGS:
            self.document.mark_plan_saved(shown)
        return True

    def _write(self, path: Path, write: Callable[[], tuple[str, ...] | None]) -> bool:
        try:
            notices = write()
        except TravisError as error:
            complain(self.window, "Nothing was written. Your work is still open.", str(error))
            return False
        if notices:
            self.noticed.emit("\n".join(map(sentence, notices)))
        self.document.said.emit(f"Wrote {path}")
        return True
