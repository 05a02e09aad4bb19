"""A plan as a form. It reports each edit as a new value for one of the plan's keys."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.generator import catalogue as generators
from travis.gui import theme
from travis.gui.experiments import draft
from travis.gui.experiments.axes import AxesEditor, Offered
from travis.gui.experiments.methods import MethodsEditor
from travis.problems.catalogue import MODELS, problem_named, problem_with

_COUNT = Offered("Instances of each", "How many to generate for each combination of the others.")
_SETTING_LABELS = {
    "distance_rule": "Distances",
    "travel_weight": "Travel cost",
    "fleet_weight": "Fleet cost",
    "tardiness_weight": "Late cost",
    "route_duration": "Longest route",
}
"""Where the Instance pane's label is not the setting's name."""


def _setting(name: str) -> Offered:
    label = _SETTING_LABELS.get(name, name.replace("_", " ").capitalize())
    return Offered(label, "Takes the place of each instance's own value.")


class PlanForm(QWidget):
    edited = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self._data: dict[str, Any] = {}
        self.lines: dict[str, QLineEdit] = {}
        self.model = QComboBox()
        self.baseline = QComboBox()
        self.methods = MethodsEditor()
        self.grid = AxesEditor("Add a parameter")
        self.settings = AxesEditor("Add a weight, a cost or a fleet size")
        self._layout = QVBoxLayout(self)
        self._lay_out_runs()
        self._lay_out_methods()
        self._lay_out_instances()
        self._lay_out_report()
        self._layout.addStretch()

    def show_plan(self, data: Mapping[str, Any]) -> None:
        self._data = dict(data)
        models = draft.listed(data.get("model"))
        self.model.setCurrentIndex(max(0, self.model.findData(str(models[0]))) if models else 0)
        table = self._references()
        shown = self._data | {
            "more": models[1:],
            "references": table.get("file"),
            "column": table.get("column"),
        }
        for key, line in self.lines.items():
            files = "; ".join(map(str, draft.listed(shown.get(key))))
            line.setText(files if key == "files" else draft.values_text(shown.get(key)))
        self._show_for_model()

    def _lay_out_methods(self) -> None:
        form = self._group("Methods")
        self.model.addItem("As the instances suggest", "")
        for model in (model for name in MODELS for model in problem_named(name).models):
            self.model.addItem(f"{model.title} ({model.name})", model.name)
        self.model.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.model.activated.connect(self._choose_model)
        self._row(form, "Model", self.model, "The rules that the instances are solved under.")
        more = self._line("more", lambda _: self._report_models(), "such as svdsp, mvmtp")
        self._row(form, "Also under", more, "Further models. Every solver runs under each.")
        self.methods.changed.connect(self._report_methods)
        form.addRow(self.methods)
        self.baseline.activated.connect(
            lambda index: self._report("baseline", index and self.baseline.currentText())
        )
        self._row(
            form,
            "Baseline",
            self.baseline,
            "The method that the others' gains are measured against.",
        )

    def _lay_out_instances(self) -> None:
        form = self._group("Instances")
        files = self._line("files", self._report_files, "such as mine/*.txt")
        about = "Files or patterns, with semicolons between, relative to the plan."
        self._row(form, "Files", self._with_chooser(files, several=True), about)
        for title, key, editor in (
            ("Generated instances", "generate", self.grid),
            ("Settings", "settings", self.settings),
        ):
            editor.changed.connect(lambda key=key, editor=editor: self._report(key, editor.grid()))
            self._group(f"{title}: every combination").addRow(editor)

    def _lay_out_runs(self) -> None:
        form = self._group("Runs")
        limits = (
            ("time_limit", "Time limit (s)", "Each run stops after this many seconds of search."),
            ("iterations", "Iteration limit", "Each run stops after this many iterations."),
        )
        for key, label, about in limits:
            line = self._line(key, lambda text, key=key: self._report_limit(key, text), "no limit")  # type: ignore[misc]
            self._row(form, label, line, about)
        seeds = self._line(
            "seeds", lambda text: self._report("seeds", draft.values(text)), "such as 1-5"
        )
        self._row(form, "Seeds", seeds, "Each method runs once with each seed.")

    def _lay_out_report(self) -> None:
        form = self._group("Report")
        table = self._line("references", lambda _: self._report_references(), "a CSV table")
        self._row(
            form,
            "References",
            self._with_chooser(table),
            "Known values, in a table with a column 'instance'.",
        )
        column = self._line("column", lambda _: self._report_references(), "best_known")
        self._row(
            form, "Their column", column, "The column of the table that gaps are measured to."
        )
        self._row(
            form,
            "Title",
            self._line("title", lambda text: self._report("title", text), ""),
            "The report's heading.",
        )

    def _group(self, title: str) -> QFormLayout:
        self._layout.addWidget(box := QGroupBox(title))
        form = QFormLayout(box)
        form.setVerticalSpacing(4)
        return form

    def _row(self, form: QFormLayout, label: str, field: QWidget, about: str) -> None:
        (field.focusProxy() or field).setAccessibleName(label)
        field.setToolTip(theme.tooltip(about))
        form.addRow(label, field)

    def _line(self, key: str, entered: Callable[[str], None], hint: str) -> QLineEdit:
        line = self.lines[key] = QLineEdit(placeholderText=hint, maxLength=2**24)
        line.textEdited.connect(entered)
        return line

    def _with_chooser(self, line: QLineEdit, several: bool = False) -> QWidget:
        def choose() -> None:
            names = (
                QFileDialog.getOpenFileNames(self)[0]
                if several
                else [QFileDialog.getOpenFileName(self)[0]]
            )
            if any(names):
                line.setText("; ".join(filter(None, [line.text() * several, *names])))
                line.textEdited.emit(line.text())

        holder = QWidget()
        button = QPushButton("Choose…")
        holder.setFocusProxy(line)
        button.clicked.connect(choose)
        layout = QHBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(line)
        layout.addWidget(button)
        return holder

    def _show_for_model(self) -> None:
        model = self.model.currentData()
        problem = problem_with(model) if model else problem_named(next(iter(MODELS)))
        solvers = draft.listed(self._data.get("solvers"))
        self.methods.show_methods(solvers, problem.model(model).name)
        self._show_baseline()
        fields = generators.options_type(problem.name).fields()
        parameters = {"count": _COUNT} | {
            each.name: Offered(each.label, each.help) for each in fields
        }
        settings = {name: _setting(name) for name in problem.setting_names}
        for key, editor, offered in (
            ("generate", self.grid, parameters),
            ("settings", self.settings, settings),
        ):
            table = self._data.get(key, {})
            single = isinstance(table, dict)
            editor.show_grid(table if single else {}, offered)
            editor.setEnabled(single)
            editor.setToolTip(
                "" if single else "The plan has several such tables. Edit them as text."
            )

    def _show_baseline(self) -> None:
        chosen = str(self._data.get("baseline", ""))
        self.baseline.clear()
        self.baseline.addItems(list(dict.fromkeys(["", *self.methods.labels(), chosen])))
        self.baseline.setCurrentText(chosen)

    def _choose_model(self) -> None:
        self._report_models()
        with contextlib.suppress(InputError):
            self._show_for_model()

    def _references(self) -> dict[str, Any]:
        table = self._data.get("references", {})
        return table if isinstance(table, dict) else {"file": table}

    def _report(self, key: str, value: Any) -> None:
        """An empty value removes the key."""
        self._data = {
            name: old for name, old in (self._data | {key: value}).items() if name != key or value
        }
        self.edited.emit(key, value or None)

    def _report_limit(self, key: str, text: str) -> None:
        self.edited.emit(key, draft.scalar(text) if text.strip() else None)

    def _report_models(self) -> None:
        models = [
            *filter(None, [self.model.currentData()]),
            *draft.values(self.lines["more"].text()),
        ]
        self._report("model", models[0] if len(models) == 1 else models)

    def _report_methods(self) -> None:
        before = [self.baseline.itemText(index) for index in range(1, self.baseline.count())]
        labels = self.methods.labels()
        baseline = self._data.get("baseline")
        self._report("solvers", self.methods.items())
        if baseline in before and baseline not in labels and "references" not in self._data:
            self._report(
                "baseline", labels[before.index(baseline)] if len(labels) == len(before) else None
            )
        self._show_baseline()

    def _report_files(self, text: str) -> None:
        self._report("files", [name.strip() for name in text.split(";") if name.strip()])

    def _report_references(self) -> None:
        table = self._references() | {
            "file": self.lines["references"].text(),
            "column": self.lines["column"].text(),
        }
        self._report(
            "references",
            {key: value for key, value in table.items() if value} if table["file"] else None,
        )
