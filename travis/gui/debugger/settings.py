"""What to run: the model, the solver, its options and the limits."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.core.options import Options
from travis.gui import theme
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.forms import OptionsForm, plain_label
from travis.gui.shell.memory import settle
from travis.solvers.catalogue import Entry, entries, find
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request


class Settings(QWidget):
    """The two choosers. The panel places `limit` and `details` itself.

    A solver's options are in its module, which is slow to import: that waits until `details` is
    seen.
    """

    chosen = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.model = _Chooser("Model")
        self.solver = _Chooser("Solver")
        self.limit = QLineEdit(placeholderText="no limit")
        self.limit.setAccessibleName("Time limit in seconds")
        self.limit.setToolTip(
            theme.tooltip("The time limit, in seconds. With none, the solver ends by itself.")
        )
        self.from_plan = QCheckBox("Start from the plan on screen")
        self.limits = OptionsForm(Limits, only=("iterations", "seed", "threads"))
        self.form: OptionsForm | None = None
        self.details = QWidget()
        self._note = plain_label()
        self._values: dict[Entry, dict[str, Any]] = {}
        self._forms: dict[Entry, OptionsForm] = {}
        self._listed = ""
        self._described: Entry | None = None
        self._loader = Worker(self)
        self._loader.produced.connect(self._add_form)
        self._loader.failed.connect(self._note.setText)
        self._refresher = Refresher(self.details, self._load_form)
        self._lay_out()
        self.model.activated.connect(lambda: self._pick_model(self.model.currentData()))
        self.solver.activated.connect(self._pick_solver)
        document.task_changed.connect(self._follow)
        self._follow()

    @property
    def entry(self) -> Entry:
        return find(self.solver.currentData(), self._listed)

    @property
    def has_usual_model(self) -> bool:
        return self.document.state.model == self.document.shown.problem.default_model

    @property
    def is_auto(self) -> bool:
        return self.solver.currentData() in ("auto", None)

    def request(self) -> Request:
        """The run that the fields describe. An invalid one raises `InputError`."""
        state = self.document.state
        entry = self.entry
        limits = Limits.build(self.limits.values() | {"time_limit": self.limit.text()})
        options = (
            self._forms[entry].values() if entry in self._forms else self._values.get(entry, {})
        )
        goes_on = state.now is not None or (self.from_plan.isChecked() and entry.takes_start)
        start = self.document.shown.plan if goes_on else None
        return Request(
            Task(state.instance, state.model, start, state.pins), entry.name, options, limits
        )

    def choose(self, solver: str, options: Mapping[str, Any] | None = None) -> None:
        entry = find(solver, self._listed)
        if options is not None:
            self._values[entry] = dict(options)
            if old := self._forms.pop(entry, None):
                old.hide()
                old.deleteLater()
        self._list_solvers(solver)
        self._solver_changed()

    def choose_defaults(self, solver: str) -> None:
        """Choose a solver, and put its options, the seed and the limits back to their defaults."""
        self.limits.set_values({"iterations": None, "seed": 0, "threads": 1})
        self.limit.clear()
        self.from_plan.setChecked(False)
        self.choose(solver, {})

    def show_solver(self, solver: str) -> None:
        """Name the solver of the run on screen, if it is installed."""
        if (index := self.solver.findData(solver)) >= 0:
            self.solver.setCurrentIndex(index)
            self._describe()

    def shutdown(self) -> None:
        self._loader.shutdown()

    def _lay_out(self) -> None:
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(4)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.addRow("Model", self.model)
        rows.addRow("Solver", self.solver)
        self._column = QVBoxLayout(self.details)
        self._column.setContentsMargins(0, 0, 4, 0)
        for widget in (self.from_plan, self.limits, self._note):
            self._column.addWidget(widget)
        self._column.addStretch()

    def _pick_model(self, name: str) -> None:
        self.document.set_model(name)
        self.model.setCurrentIndex(self.model.findData(self.document.state.model))

    def _follow(self) -> None:
        if (name := self.document.state.model) == self._listed:
            return
        self._listed = name
        problem = self.document.shown.problem
        _fill(
            self.model,
            [(model.name, f"{model.title} ({model.name})", model.help) for model in problem.models],
            name,
        )
        self._list_solvers(self.solver.currentData())
        self._describe()

    def _list_solvers(self, wanted: str) -> None:
        rows = [(entry.name, _title(entry), _about(entry)) for entry in entries(self._listed)]
        _fill(self.solver, rows, wanted)

    def _pick_solver(self) -> None:
        if self.entry != self._described:
            self._solver_changed()

    def _solver_changed(self) -> None:
        self._describe()
        self.chosen.emit()

    def _describe(self) -> None:
        for combo in (self.model, self.solver):
            combo.setToolTip(combo.currentData(Qt.ItemDataRole.ToolTipRole))
        self._described = self.entry
        able = self.entry.takes_start
        self.from_plan.setEnabled(able)
        why = (
            "The solver repairs the plan if it must, and then improves it."
            if able
            else "This solver starts afresh."
        )
        self.from_plan.setToolTip(theme.tooltip(why))
        self._refresher.request()

    def _load_form(self) -> None:
        entry = self.entry
        self.form = self._forms.get(entry)
        for form in self._forms.values():
            form.setVisible(form is self.form)
        if self.form:
            self._note.setText(
                f"Options of {entry.name}:"
                if self.form.editors
                else f"{entry.name} has no options."
            )
        else:
            self._note.setText("Loading the solver's options…")
            self._loader.call(lambda: (entry, _options_type(entry)))

    def _add_form(self, loaded: tuple[Entry, type[Options]]) -> None:
        entry, kind = loaded
        if entry not in self._forms:
            self._forms[entry] = form = OptionsForm(kind)
            for row in form.findChildren(QFormLayout):
                row.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
            form.set_values(self._values.get(entry, {}))
            self._column.insertWidget(self._column.count() - 1, form)
            for first, second in pairwise((self.limits.editors["threads"], *form.editors.values())):
                self.setTabOrder(first, second)
        self._load_form()


def _options_type(entry: Entry) -> type[Options]:
    try:
        return entry.options_type()
    except ImportError as error:
        raise InputError(f"{entry.name} cannot be loaded: {error}") from None
    finally:
        settle()


def _title(entry: Entry) -> str:
    title = "Automatic" if entry.name == "auto" else entry.marked_title
    return (
        title
        if title.lower().replace(" ", "-") == entry.name.lower()
        else f"{title} ({entry.name})"
    )


def _about(entry: Entry) -> str:
    traits = {
        "It proves its result, given time.": entry.exact,
        "It can start from the plan on screen.": entry.takes_start,
        "It honours pins.": entry.takes_pins,
    }
    lead = (
        f"The strongest method for this model: {entry.title.lower()}."
        if entry.name == "auto"
        else f"{entry.title}."
    )
    if entry.ours:
        lead += f" {entry.ours}"
    return " ".join([lead, *(text for text, holds in traits.items() if holds)])


class _Chooser(QComboBox):
    """A narrow box for long names: it cuts them short with an ellipsis."""

    filled = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setMaxVisibleItems(20)

    def twin(self) -> "_Chooser":
        """Another box for the same choice."""
        twin = _Chooser(self.accessibleName())
        twin.setModel(self.model())

        def follow() -> None:
            twin.setCurrentIndex(self.currentIndex())
            twin.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole) or "")

        def lead(index: int) -> None:
            self.setCurrentIndex(index)
            self.activated.emit(index)
            follow()

        self.currentIndexChanged.connect(follow)
        self.filled.connect(follow)
        twin.activated.connect(lead)
        follow()
        return twin

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(600, self.view().sizeHintForColumn(0) + 30))
        super().showPopup()

    def initStyleOption(self, option: Any) -> None:
        super().initStyleOption(option)
        option.currentText = self.fontMetrics().elidedText(
            option.currentText, Qt.TextElideMode.ElideRight, self.width() - 26
        )


def twin_field(field: QLineEdit) -> QLineEdit:
    """Another field for the same text."""
    twin = QLineEdit(field.text(), placeholderText=field.placeholderText())
    twin.setAccessibleName(field.accessibleName())
    twin.setToolTip(field.toolTip())
    field.textChanged.connect(partial(_copy_text, twin))
    twin.textChanged.connect(partial(_copy_text, field))
    twin.returnPressed.connect(field.returnPressed)
    return twin


def _copy_text(field: QLineEdit, text: str) -> None:
    if field.text() != text:  # setting it again would move the cursor
        field.setText(text)


def _fill(combo: _Chooser, rows: list[tuple[str, str, str]], wanted: str) -> None:
    """Each row is a name, its text and its help."""
    combo.clear()
    for index, (name, text, help) in enumerate(rows):
        combo.addItem(text, name)
        combo.setItemData(index, theme.tooltip(f"{text}\n{help}"), Qt.ItemDataRole.ToolTipRole)
    combo.setCurrentIndex(max(0, combo.findData(wanted)))
    combo.filled.emit()
