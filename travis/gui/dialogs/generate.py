"""Generate an instance of any problem, with a live preview and regions drawn on its map."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from travis.core.errors import InputError
from travis.generator.catalogue import GENERATORS, generate, options_type
from travis.generator.record import recorded
from travis.gui import theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.dialogs.batch import BatchDialog
from travis.gui.dialogs.live import LiveDialog, described
from travis.gui.dialogs.regions import region_layers, with_outline
from travis.gui.document.state import Shown, State
from travis.gui.forms import FieldHelp, OptionsForm, plain_label, resize_within_screen
from travis.gui.roads import town
from travis.gui.scene import Box, Scene
from travis.gui.views.canvas import Canvas
from travis.problems.catalogue import problem_named, problem_of

MOST_PREVIEWED = 2000
MOST_PREVIEWED_IN_TOWN = 200


class Preview(NamedTuple):
    """`windows` is None for a problem without time windows."""

    map: Scene
    windows: Scene | None
    facts: str


def preview_of(instance: Any, extract: str | None = None) -> Preview:
    problem = problem_of(instance)
    adapter = adapter_for(problem)
    choices = town.choices_on(extract, instance)
    shown = Shown(State(instance, problem.default_model), choices=choices)
    windows = next(
        (
            _unplanned(chart.scene(shown), "time window")
            for chart in adapter.charts
            if chart.name == "windows"
        ),
        None,
    )
    facts = " · ".join(f"{fact.label} {fact.text}" for fact in adapter.facts(shown))
    return Preview(_unplanned(adapter.charts[0].scene(shown), "customer"), windows, facts)


def _unplanned(scene: Scene, legend: str) -> Scene:
    """Before there is a plan, "unserved" says nothing about a customer."""
    layers = [
        replace(it, legend=legend) if it.legend and it.owners.any() else it for it in scene.layers
    ]
    return replace(scene, layers=layers, note="")


def _preview(problem: str, values: dict[str, Any]) -> Preview:
    extract = values.get(town.OPTION)
    most = MOST_PREVIEWED_IN_TOWN if extract else MOST_PREVIEWED
    made = preview_of(generate(problem, values | {"n": min(values["n"], most)}), extract)
    if values["n"] <= most:
        return made
    facts = f"A preview with {most:,} customers instead of {values['n']:,}: {made.facts}"
    return made._replace(facts=facts)


def _generated(problem: str, values: dict[str, Any]) -> Any:
    return town.with_its_town(values.get(town.OPTION), generate(problem, values))


class GenerateDialog(LiveDialog):
    """With `like`, it opens on that instance's problem and, if it was generated, on its recipe."""

    def __init__(self, parent: QWidget | None = None, like: Any = None) -> None:
        super().__init__(parent, "Generate an instance", "Generate")
        self._forms: dict[str, OptionsForm] = {}
        self._customers = Scene()
        self._extent = Box(0, 0, 100, 100)
        self.problems = described(QComboBox(), "Problem", "The kind of instance to make.")
        for name in GENERATORS:
            self.problems.addItem(problem_named(name).title, name)
        self.town = town.TownChooser()
        self.town.chosen.connect(self._choose_town)
        self.town.progress.failed.connect(self.error.say)
        self.town.progress.busy_changed.connect(self._wait_for_town)
        self._fields = QScrollArea(widgetResizable=True)
        self._fields.setFrameShape(QFrame.Shape.NoFrame)
        self.map = Canvas()
        self.windows = Canvas()
        self.facts = plain_label()
        self.help = FieldHelp()
        self.tabs = QTabWidget(tabBarAutoHide=True)
        self.tabs.addTab(self.map, "Map")
        self.tools = {
            "fill": self._tool(
                "Fill a region",
                "Draw round a part of the map. Customers then lie only in such parts.",
            ),
            "avoid": self._tool(
                "Avoid a region", "Draw round a part of the map in which no customer may lie."
            ),
        }
        for verb, tool in self.tools.items():
            tool.setCheckable(True)
            tool.setStyleSheet(theme.TOGGLE)
            tool.clicked.connect(partial(self._choose_tool, verb))
        self.clear = self._tool("Clear", "Remove every region.")
        self.clear.clicked.connect(lambda: self._enter(fill="", avoid=""))
        self.map.plot.outlined.connect(self._outlined)
        self.reseed = self._button(
            "Next seed", "Another instance by the same recipe.", self._next_seed
        )
        self.batch = self._button(
            "Batch…", "Write every combination of several values into a folder.", self._batch
        )
        self.buttons.setFocusProxy(None)  # type: ignore[arg-type]  # Tab would jump to Generate, past the others
        self.buttons.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._arrange()
        recipe = {}
        if like is not None:
            self.problems.setCurrentIndex(self.problems.findData(problem_of(like).name))
            with suppress(
                InputError
            ):  # a record that was edited by hand only costs the user the filled-in form
                recipe = recorded(like.generated)
                on_plane = {name: text for name, text in recipe.items() if name != town.OPTION}
                self.form.set_values(self.form.kind.build(on_plane).as_dict())
        self.problems.currentIndexChanged.connect(self._choose_problem)
        self._choose_problem()
        self.form.editors["n"].setFocus()
        if town.OPTION in recipe and self._has_towns:
            self.town.read_recorded(recipe[town.OPTION])

    @property
    def problem(self) -> str:
        return str(self.problems.currentData())

    @property
    def form(self) -> OptionsForm:
        """Each problem keeps what was typed for it."""
        if self.problem not in self._forms:
            kind = options_type(self.problem)
            typed = (field.name for field in kind.fields() if field.name != town.OPTION)
            form = self._forms[self.problem] = OptionsForm(kind, self, typed)
            form.layout().removeWidget(form.error)  # type: ignore[union-attr]
            self._faults.addWidget(form.error)  # where it cannot be scrolled out of sight
            form.changed.connect(self.refresh)
            self.help.follow(form)
        return self._forms[self.problem]

    @property
    def _has_towns(self) -> bool:
        return any(field.name == town.OPTION for field in self.form.kind.fields())

    def done(self, result: int) -> None:
        self.town.progress.cancel()
        super().done(result)

    def preview_work(self) -> Callable[[], Preview]:
        return partial(_preview, self.problem, self.form.values())

    def final_work(self) -> Callable[[], Any]:
        return partial(_generated, self.problem, self.form.values())

    def refresh(self) -> None:
        super().refresh()
        self._draw_map()

    def show_preview(self, preview: Preview) -> None:
        self._customers = preview.map
        self._draw_map()
        self.facts.setText(preview.facts)
        if preview.windows is None:
            self.tabs.removeTab(1)
        else:
            self.windows.show_scene(preview.windows)
            if self.tabs.count() == 1:
                self.tabs.addTab(self.windows, "Time windows")

    def _draw_map(self) -> None:
        """Draw the customers and the regions. The whole square stays in view, for drawing more."""
        try:
            regions = region_layers(self.form.values())
            scene = self._customers
        except InputError:
            return
        if scene.layers and not regions:
            self._extent = scene.bounds
        x0, y0, x1, y1 = self._extent
        x = scene.x._replace(span=(x0, x1))
        y = scene.y._replace(span=(y0, y1))
        self.map.show_scene(
            replace(scene, layers=[*regions, *scene.layers], x=x, y=y, equal_aspect=True)
        )

    def _arrange(self) -> None:
        left = QVBoxLayout()
        right = QVBoxLayout()
        both = QHBoxLayout()
        whole = QVBoxLayout(self)
        self._faults = QVBoxLayout()
        for widget in (self.town, self._fields, self.help):
            widget.setFixedWidth(300)
        left.addWidget(self.problems)
        left.addWidget(self.town)
        left.addWidget(self._fields, 1)
        left.addWidget(self.help)
        right.addWidget(self.tabs, 1)
        right.addWidget(self.facts)
        both.addLayout(left)
        both.addLayout(right, 1)
        whole.addLayout(both, 1)
        whole.addLayout(self._faults)
        whole.addWidget(self.error)
        whole.addWidget(self.buttons)
        resize_within_screen(self, 980, 620)

    def _tool(self, text: str, help: str) -> QToolButton:
        tool = described(QToolButton(), text, help)
        tool.setText(text)
        self.map.bar.addWidget(tool)
        return tool

    def _button(self, text: str, help: str, run: Callable[[], None]) -> QWidget:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.setToolTip(theme.tooltip(help))
        button.setAutoDefault(False)
        button.clicked.connect(lambda: run())
        return button

    def _choose_problem(self) -> None:
        if (old := self._fields.takeWidget()) is not None:
            old.setParent(self)
            old.hide()
            old.error.say()  # type: ignore[attr-defined]
        self._fields.setWidget(self.form)
        self.town.setVisible(self._has_towns)
        extract = self.form.hidden.get(town.OPTION) or ""
        self.town.show_town(extract)
        self._offer_regions(not extract)
        widgets = self.problems, self.town.towns, *self.form.editors.values()
        for first, second in pairwise(widgets):
            self.setTabOrder(first, second)
        self._customers = Scene()
        self.facts.clear()
        self.tabs.removeTab(1)
        self.refresh()

    def _choose_town(self, extract: str) -> None:
        """Regions belong to the square."""
        self._enter(fill="", avoid="", **{town.OPTION: extract or None})
        self._offer_regions(not extract)
        self.map.plot.fit()

    def _offer_regions(self, offered: bool) -> None:
        for tool in (*self.tools.values(), self.clear):
            tool.setEnabled(offered)
        if not offered:
            self.tools["fill"].setChecked(False)
            self._choose_tool("fill")

    def _wait_for_town(self, busy: bool) -> None:
        for widget in (self.problems, self._fields, self.confirm, self.batch, self.reseed):
            widget.setDisabled(busy)

    def _choose_tool(self, chosen: str, *_: object) -> None:
        checked = self.tools[chosen].isChecked()
        for verb, tool in self.tools.items():
            tool.setChecked(checked and verb == chosen)
        self.map.plot.drawing = checked
        self.map.plot.setCursor(
            Qt.CursorShape.CrossCursor if checked else Qt.CursorShape.ArrowCursor
        )

    def _outlined(self, outline: Sequence[tuple[float, float]]) -> None:
        verb = next(verb for verb, tool in self.tools.items() if tool.isChecked())
        with suppress(InputError):  # the form or the preview already says what is wrong
            self._enter(**{verb: with_outline(self.form.values()[verb], outline, verb)})

    def _next_seed(self) -> None:
        with suppress(InputError):
            self._enter(seed=self.form.values()["seed"] + 1)

    def _enter(self, **values: Any) -> None:
        self.form.set_values(values)
        self.refresh()

    def _batch(self) -> None:
        with suppress(InputError):
            dialog = BatchDialog(self, self.problem, self.form.values())
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.open()


def ask_generate(parent: QWidget | None, like: Any = None) -> Any:
    """The generated instance, or None if the user cancelled."""
    return GenerateDialog(parent, like).ask()
