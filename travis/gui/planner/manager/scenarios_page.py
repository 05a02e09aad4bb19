"""Scenarios side by side, above the views of the one that is selected."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.forms import ErrorLabel, action, plain_label, sentence
from travis.gui.planner.manager.preview import Preview
from travis.gui.planner.manager.scenario_form import ScenarioForm
from travis.gui.planner.manager.study import Study
from travis.gui.planner.manager.table import AnswerTable, Line
from travis.planner.scenarios import Change, Scenario
from travis.planner.what_if import answers
from travis.planner.what_if.changes import changed
from travis.planner.what_if.comparison import (
    OUTDATED,
    Row,
    baseline_of,
    unused_name,
    with_baseline,
)
from travis.planner.what_if.kinds import KINDS, VEHICLES, usual_name
from travis.problems.perishable.instance import Instance
from travis.solvers.search import Limits

_USUAL = (*(Change(key, kind.usual) for key, kind in KINDS.items()), Change(VEHICLES, -1))
_REST_MILLISECONDS = 150
_STEPS = 100


class ScenariosPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.study = Study(document, self)
        self.table = AnswerTable("Scenarios")
        self.preview = Preview(State(document.state.instance, document.state.model))
        self.questions = QMenu(self)
        self.add = _button("&Add a scenario", "Ask what a change would bring.")
        self.edit = _button("&Edit…", "Change the selected scenario.", self._edit)
        self.remove = _button("&Remove", "Remove the selected scenario.", self._remove)
        self.compare = _button("&Compare", "Solve what has no result, or else all again.", self._go)
        self.fewest = _button(
            "&Fewest vehicles", "Find the fewest that serve all orders.", self.find_fewest
        )
        self.adopt = _button(
            "Ad&opt",
            "Make the selected scenario and its plan the day. Undo leads back.",
            self._adopt,
        )
        self.cancel = _button("Cancel", "Stop. The results so far stay.", self.study.stop)
        self.seconds = QDoubleSpinBox(minimum=0.1, maximum=3600, decimals=1, value=2)
        self.progress = QProgressBar(textVisible=False)
        self.doing = plain_label(wrap=False)
        self.answer = plain_label()
        self.note = plain_label()
        self.caption = plain_label()
        self.error = ErrorLabel()
        self._wanted = ""  # the name of the scenario to select
        self._earlier: dict[tuple[Change, ...], list[str]] = {}  # the figures last shown
        self._ticker = QTimer(self, interval=100)
        self._reviewer = Refresher(self, self._review, _REST_MILLISECONDS)
        self._filler = Refresher(self, self._fill)
        self._lay_out()
        self._connect()

    def limits(self) -> Limits:
        return Limits(self.seconds.value())

    def find_fewest(self) -> None:
        self.error.say()
        self.study.find_fewest(self.limits())

    def _lay_out(self) -> None:
        self.add.setMenu(self.questions)
        self.seconds.setSuffix(" s each")
        self.seconds.setAccessibleName("Seconds")
        self.seconds.setToolTip(theme.tooltip("How long each search may take."))
        self.progress.setFixedSize(120, 8)
        self.doing.setMinimumWidth(1)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        buttons = QHBoxLayout()
        for widget in (self.add, self.edit, self.remove, self.compare, self.fewest, self.seconds):
            buttons.addWidget(widget)
        buttons.addStretch()
        for indicator in (self.doing, self.progress, self.cancel):
            buttons.addWidget(indicator)
        heading = QHBoxLayout()
        heading.addWidget(self.caption, 1)
        heading.addWidget(self.adopt)
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        above = _column(parts, self.table, self.note)
        below = _column(parts, self.preview)
        above.setStretch(0, 1)
        below.insertLayout(0, heading)
        below.setStretch(1, 1)
        parts.setSizes([1000, 2200])
        policy = self.preview.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.preview.setSizePolicy(policy)
        page = QVBoxLayout(self)
        page.addLayout(buttons)
        page.addWidget(self.error)
        page.addWidget(self.answer)
        page.addWidget(parts, 1)

    def _connect(self) -> None:
        self.questions.aboutToShow.connect(self._offer_questions)
        self.study.changed.connect(self._filler.request)
        self.study.due.connect(self._reviewer.request)
        self.study.failed.connect(self.error.say)
        self.study.answered.connect(self._select)
        self.preview.document.refused.connect(self.error.say)
        self.document.replaced.connect(self._earlier.clear)
        self.document.replaced.connect(self.error.say)
        self.document.changed.connect(self.preview.document.changed)  # roads arrive through it
        self.table.picked.connect(self._picked)
        self.table.activated.connect(self._edit)
        self._ticker.timeout.connect(self._show_progress)

    def _review(self) -> None:
        if self.document.dragging:
            self._reviewer.request()
        elif isinstance(self.document.state.instance, Instance):
            self.study.review()

    def _offer_questions(self) -> None:
        self.questions.clear()
        for change in sorted(_USUAL, key=lambda change: change.kind != VEHICLES):
            name = usual_name(self.document.state.instance, [change])
            ask = partial(self._ask, Scenario(name, (change,)))
            self.questions.addAction(action(self.questions, theme.menu_text(name), ask))
        self.questions.addSeparator()
        other = partial(self._open_form, Scenario(""))
        self.questions.addAction(action(self.questions, "&Other amounts, or several…", other))

    def _ask(self, scenario: Scenario) -> None:
        try:
            changed(self.study.day, scenario.changes)
        except InputError as error:
            self.error.say(str(error))
            return
        known = [each for each in self.study.scenarios if each.changes == scenario.changes]
        name = unused_name(scenario.name, self.study.scenarios)
        scenario = known[0] if known else Scenario(name, scenario.changes)
        self._put(scenario.name, scenario)

    def _edit(self) -> None:
        if (row := self._chosen()) and row.scenario.changes:
            self._open_form(row.scenario)

    def _open_form(self, scenario: Scenario) -> None:
        taken = {each.name for each in with_baseline(self.study.scenarios)} - {scenario.name}
        form = ScenarioForm(self, self.study.day, scenario, taken)
        form.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form.accepted.connect(lambda: self._put(scenario.name, form.scenario))
        form.open()

    def _put(self, name: str, scenario: Scenario) -> None:
        """In the place of the one with this name, or else at the end. Then solve it."""
        scenarios = {each.name: each for each in self.study.scenarios}
        label = "Change a scenario" if name in scenarios else "Add a scenario"
        self.study.set_scenarios(label, list((scenarios | {name: scenario}).values()))
        self._wanted = scenario.name
        self.error.say()
        self.study.solve(self.limits())

    def _remove(self) -> None:
        if row := self._chosen():
            others = [each for each in self.study.scenarios if each.name != row.scenario.name]
            self.study.set_scenarios("Remove a scenario", others)

    def _go(self) -> None:
        self.error.say()
        rows = self.study.rows
        self.study.solve(self.limits(), again=all(row.plan or row.fault for row in rows))

    def _adopt(self) -> None:
        self.error.say()
        if row := self._chosen():
            self.study.adopt(row)

    def _chosen(self) -> Row | None:
        """As it is by now, whatever the table still shows."""
        return next((row for row in self.study.rows if row.scenario.name == self._wanted), None)

    def _select(self, name: str) -> None:
        self._wanted = name
        self._filler.request()

    def _picked(self) -> None:
        if (index := self.table.chosen) is not None:
            self._wanted = self.table.answers.lines[index].cells[0]
        self._show_chosen()

    def _fill(self) -> None:
        study = self.study
        instance = self.document.state.instance
        if not isinstance(instance, Instance):
            return
        self.table.fill(answers.comparison_headers(instance), list(map(self._line, study.rows)))
        names = [row.scenario.name for row in study.rows]
        if names:
            self.table.selectRow(names.index(self._wanted) if self._wanted in names else 0)
        self.note.setText(answers.comparison_note(study.day))
        outdated = "Outdated by an edit. " if study.answer_outdated else ""
        self.answer.setText(study.answer and f"{outdated}{study.answer}")
        self.answer.setVisible(bool(study.answer))
        for widget in (self.doing, self.progress, self.cancel):
            widget.setVisible(study.searching)
        for button in (self.compare, self.fewest):
            button.setEnabled(not study.searching)
        self._show_progress()
        self._show_chosen()

    def _line(self, row: Row) -> Line:
        """An outdated row keeps the figures that it last showed, in grey."""
        instance = self.document.state.instance
        cells = answers.comparison_cells(instance, row, baseline_of(self.study.rows))
        earlier = self._earlier.get(row.scenario.changes, [])
        if row.figures:
            self._earlier[row.scenario.changes] = answers.comparison_cells(instance, row, None)
        elif row.status == OUTDATED and len(earlier) == len(cells):
            cells[1:-1] = earlier[1:-1]
        return Line(cells, "" if row.figures else "bad" if row.fault else "muted")

    def _show_chosen(self) -> None:
        row = self._chosen()
        for button in (self.edit, self.remove):
            button.setEnabled(bool(row and row.scenario.changes))
        self.adopt.setEnabled(bool(row and row.plan))
        self.preview.setVisible(bool(row and row.plan))
        if row and row.task and row.plan:
            state = State(row.task.instance, row.task.model, row.plan, row.task.pins)
            self.preview.show_state(state, row.scenario.name, self.document.shown.choices)
            tours = self.document.state.plan.tours if self.document.state.plan else ()
            on_screen = row.scenario.changes or sorted(row.plan.tours) == sorted(tours)
            aside = "" if on_screen else ". It differs from the plan in the main window"
            self.caption.setText(f"The plan for: {row.scenario.name}{aside}")
        elif row and not (row.fault or self.study.searching):
            self.caption.setText(f"{row.scenario.name}: {row.status}. Press Compare.")
        else:
            self.caption.setText(sentence(row.fault) if row and row.fault else "")

    def _show_progress(self) -> None:
        purpose, share = self.study.progress
        self.doing.setText(purpose)
        self.progress.setRange(0, 0 if share is None else _STEPS)
        self.progress.setValue(round(_STEPS * (share or 0)))
        self._ticker.start() if self.study.searching else self._ticker.stop()


def _button(text: str, help: str, run: Callable[[], object] | None = None) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setToolTip(theme.tooltip(help))
    if run:
        button.clicked.connect(lambda: run())
    return button


def _column(parts: QSplitter, *widgets: QWidget) -> QVBoxLayout:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        column.addWidget(widget)
    parts.addWidget(holder)
    return column
