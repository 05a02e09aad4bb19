"""The menus. Every action has a menu entry."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu
from shiboken6 import isValid

from travis.gui import theme
from travis.gui.adapters.base import Study
from travis.gui.adapters.catalogue import ADAPTERS, adapter_for
from travis.gui.dialogs import about
from travis.gui.document import opening
from travis.gui.document.document import Document
from travis.gui.forms import action
from travis.gui.planner import workbook
from travis.gui.planner.host import Host
from travis.gui.planner.menu import DayMenu
from travis.gui.shell import commands, settings, toolbar
from travis.gui.shell.files import Files
from travis.gui.shell.layout_menu import LayoutMenu
from travis.gui.shell.plan_menu import PlanMenu
from travis.gui.shell.top import Top
from travis.gui.workspace.workspace import Workspace
from travis.problems.catalogue import problem_named

_ZOOM = 1.4


class Parts(NamedTuple):
    """The parts of the window that the menus work on."""

    document: Document
    files: Files
    workspace: Workspace
    host: Host
    top: Top
    solver_actions: Sequence[QAction | None]  # None is a separator
    player_actions: Sequence[QAction]


class Commands(NamedTuple):
    """What the menus ask of the window itself."""

    take_typing: Callable[[], object]
    generate: Callable[[], object]
    adopt_order: Callable[[], object]
    study: Callable[[Study], object]
    experiments: Callable[[], object]
    export_figure: Callable[[str], object]
    set_theme: Callable[[str], object]
    choose_roads: Callable[[], object]
    export_geojson: Callable[[], object]


class Menus(QObject):
    """`named` holds the lasting actions by their plain text."""

    def __init__(self, window: QMainWindow, parts: Parts, asks: Commands) -> None:
        super().__init__(window)
        self.window = window
        self.document = parts.document
        self.files = parts.files
        self.workspace = parts.workspace
        self.asks = asks
        self.named: dict[str, QAction] = {}
        self.studies: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self.plan = bar.addMenu("&Plan")
        self._offers = PlanMenu(self.plan, self.document, window)
        self.day = DayMenu(bar.addMenu("&Day"), parts.top.day, parts.host, self._add)
        self._view(bar.addMenu("&View"), parts.top, parts.player_actions)
        self.solve = self._solve(bar.addMenu("&Solve"), parts.solver_actions)
        examples = bar.addMenu("E&xamples")
        for title in opening.EXAMPLES:
            self._add(examples, title, partial(self.files.open_example, title))
        examples.addSeparator()
        self._add(examples, workbook.EXAMPLE, partial(workbook.run, "open_example", self.files))
        helping = bar.addMenu("&Help")
        self._add(helping, "&Mouse and keys", partial(about.show_keys, window), "F1")
        self._add(helping, "&About Travis", partial(about.show_about, window))
        self.named["About Travis"].setMenuRole(QAction.MenuRole.AboutRole)
        self.named["Quit"].setMenuRole(QAction.MenuRole.QuitRole)
        parts.top.tools.fill(self.new.actions()[0], self.named, self.tools)
        self.workspace.rebuilt.connect(self._follow_problem)
        self.workspace.menu_wanted.connect(self.pop_up)
        self._follow_problem()

    def _add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        shortcut: Any = None,
        icon: str = "",
        help: str = "",
    ) -> QAction:
        made = self.named[text.replace("&", "").rstrip("…")] = self._action(
            text, run, shortcut, icon, help
        )
        menu.addAction(made)
        return made

    def _action(self, text: str, run: Callable[[], object], *details: Any) -> QAction:
        return action(self.window, text, partial(self._after_typing, run), *details)

    def _after_typing(self, run: Callable[[], object]) -> None:
        """Shortcuts and the toolbar leave the focus in a field, which would keep its entry."""
        self.asks.take_typing()
        run()

    def _file(self, menu: QMenu) -> None:
        window = self.window
        files = self.files
        add = partial(self._add, menu)
        self.new = menu.addMenu("&New")
        self._new(self.new)
        add(
            "&Generate…",
            self.asks.generate,
            "Ctrl+G",
            "dice-5-outline",
            "Generate an instance, or a batch of them",
        )
        add(
            "&Open…",
            files.open,
            "Ctrl+O",
            "folder-open-outline",
            "Open an instance, a table, a solution or a run",
        )
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        add(
            "&Import travel times…",
            files.load_matrix,
            help="Take the times between sites from a table",
        )
        add(
            "Roads and traffi&c…",
            self.asks.choose_roads,
            help="Drive on the streets of an OpenStreetMap extract or an OSRM server",
        )
        add(
            "Import &demands by period…",
            files.load_demands,
            help="Take each customer's demand in each period from a table",
        )
        menu.addSeparator()
        add(
            "&Save",
            files.save,
            "Ctrl+S",
            "content-save-outline",
            "Save the instance, or the project",
        )
        add("Save &as…", files.save_as, "Ctrl+Shift+S")
        add("&Export the instance…", files.export, help="Write it in another format")
        menu.addSeparator()
        add("&Load a solution…", files.load_solution, help="Show a saved plan on this instance")
        add("Save the sol&ution…", files.save_solution, help="Save the plan, which Save leaves out")
        add(
            "Export the plan as a &table…",
            files.export_plan,
            help="Write the plan for a spreadsheet",
        )
        add(
            "Export the plan as Geo&JSON…",
            self.asks.export_geojson,
            help="Write the tours and the customers for a map program",
        )
        self.figures = menu.addMenu("Export a &figure")
        menu.addSeparator()
        add("&Quit", window.close, "Ctrl+Q")

    def _new(self, menu: QMenu) -> None:
        """An entry for each problem. The first has the shortcut, and a place in the toolbar."""
        details: tuple[str, ...] = ("Ctrl+N", "file-outline", "Start an empty instance")
        for problem, entry in ADAPTERS.items():
            self._add(menu, entry.menu_text, partial(self._start_blank, problem), *details)
            details = ()
        menu.addSeparator()
        for text, command, help in workbook.NEW:
            self._add(menu, text, partial(workbook.run, command, self.files), help=help)

    def _start_blank(self, problem: str) -> None:
        self.files.start(adapter_for(problem_named(problem)).blank())

    def _edit(self, menu: QMenu) -> None:
        window = self.window
        document = self.document
        add = partial(self._add, menu)
        for name, made in zip(("Undo", "Redo"), _undo_and_redo(window, document), strict=True):
            self.named[name] = made
            menu.addAction(made)
        menu.addSeparator()
        add("Cu&t", partial(commands.cut, document), "Ctrl+X")
        add("&Copy", partial(commands.copy, document), "Ctrl+C")
        add("Copy the fi&gure", lambda: self.workspace.focused_canvas().copy(), "Ctrl+Shift+C")
        add("&Paste", partial(commands.paste, document), "Ctrl+V")
        add("Dupl&icate", partial(commands.duplicate, document), "Ctrl+D")
        add("&Delete", partial(commands.delete, document), "Del")
        add("&Add a customer", lambda: self.workspace.map.plot.add_customer(), ["Ins", "Ctrl+I"])
        menu.addSeparator()
        add("Select a&ll", partial(commands.select_all, document), "Ctrl+A")
        add("Select &none", partial(document.select, ()), "Ctrl+Shift+A")
        add("Select the next", partial(commands.select_next, document, 1), "]")
        add("Select the previous", partial(commands.select_next, document, -1), "[")
        menu.addSeparator()
        add("Move up in the fixed order", partial(commands.shift, document, -1), "Alt+Up")
        add("Move down in the fixed order", partial(commands.shift, document, 1), "Alt+Down")
        add(
            "Make the table's order the &fixed order",
            self.asks.adopt_order,
            help="Number the customers as the table lists them, for the fixed-order models",
        )
        add(
            "Re&shape with sliders",
            partial(self.workspace.go_to, "reshape"),
            help="Stretch the demands, windows, lifespan or costs of the whole instance",
        )
        menu.addSeparator()
        snap = add(
            "Snap to the grid",
            lambda: self._snap(not document.snapping),
            "Ctrl+Shift+G",
            "magnet",
            "Put new and dragged sites on round positions, which get finer as you zoom in",
        )
        snap.setCheckable(True)
        self._snap(bool(settings.store().value("snapping", False, bool)))
        self.tools = toolbar.add_tools(partial(self._add, menu.addMenu("T&ool")), self.workspace)

    def _snap(self, snapping: bool) -> None:
        if snapping != self.document.snapping:
            settings.store().setValue("snapping", snapping)
        self.document.snapping = snapping
        self.named["Snap to the grid"].setChecked(snapping)

    def _view(self, menu: QMenu, top: Top, player_actions: Sequence[QAction]) -> None:
        workspace = self.workspace
        add = partial(self._add, menu)
        add(
            "&Fit",
            lambda: workspace.focused_plot().fit(),
            ["F", "Ctrl+0"],
            "fit-to-screen-outline",
            "Show everything",
        )
        add("Zoom &in", lambda: workspace.focused_plot().zoom(_ZOOM), ["Ctrl++", "Ctrl+="])
        add("Zoom &out", lambda: workspace.focused_plot().zoom(1 / _ZOOM), "Ctrl+-")
        add("La&yers and labels…", lambda: workspace.focused_canvas().switch.pop_up(), "Y")
        menu.addSeparator()
        menu.addActions(player_actions)
        menu.addSeparator()
        self.layout = LayoutMenu(menu, self._add, workspace, top.arrangements)
        menu.addSeparator()
        themes = menu.addMenu("&Theme")
        group = QActionGroup(self)
        for name in ("system", "light", "dark"):
            choice = self._add(themes, f"&{name.capitalize()}", partial(self.asks.set_theme, name))
            choice.setCheckable(True)
            choice.setChecked(name == settings.store().value("theme", "system"))
            group.addAction(choice)

    def _solve(self, menu: QMenu, actions: Sequence[QAction | None]) -> QMenu:
        for entry in actions:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry)
        menu.addSeparator()
        self._add(
            menu,
            "Sw&eep a parameter",
            partial(self.workspace.go_to, "sweep"),
            help="Solve at each value of one parameter, and chart the results",
        )
        self._add(
            menu,
            "E&xperiments…",
            self.asks.experiments,
            "Ctrl+E",
            "flask-outline",
            "Compare methods on many instances",
        )
        return menu

    def _follow_problem(self) -> None:
        adapter = self.document.adapter
        for entry in (*self.figures.actions(), *self.studies):
            self.solve.removeAction(entry)
            entry.setShortcuts([])
            entry.deleteLater()
        self.figures.clear()
        for title in self.workspace.figures():
            self.figures.addAction(
                self._action(f"{title}…", partial(self.asks.export_figure, title))
            )
        self.studies = [
            self._action(f"{study.title}…", partial(self.asks.study, study), None, "", study.help)
            for study in adapter.studies
        ]
        self.solve.insertActions(self.named["Experiments"], self.studies)
        self.named["Import travel times"].setEnabled(adapter.takes_travel_times)
        self.named["Import demands by period"].setEnabled(adapter.has_periods)
        for name in ("Roads and traffic", "Export the plan as GeoJSON"):
            self.named[name].setEnabled(not adapter.has_periods)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in settings.recent_files():
            self.recent.addAction(
                action(self.recent, theme.menu_text(str(path)), partial(self.files.open, path))
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def pop_up(self, where: QPoint) -> None:
        menu = QMenu(self.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._offers.enabled())
        menu.addSeparator()
        menu.addActions(
            [self.named[name] for name in ("Copy", "Paste", "Duplicate", "Delete", "Fit")]
        )
        menu.addMenu(self.figures)
        menu.popup(where)


def _undo_and_redo(window: QMainWindow, document: Document) -> tuple[QAction, QAction]:
    """Each names its edit. PySide loses hold of the actions that the stack itself would make."""
    history = document.history
    undo = action(window, "&Undo", history.undo, "Ctrl+Z", "undo")
    redo = action(window, "&Redo", history.redo, ["Ctrl+Shift+Z", "Ctrl+Y"], "redo")
    for made, possible, named, edit in (
        (undo, history.canUndoChanged, history.undoTextChanged, history.undoText()),
        (redo, history.canRedoChanged, history.redoTextChanged, history.redoText()),
    ):
        name_edit = partial(_name_edit, made, made.text())
        name_edit(edit)
        named.connect(name_edit)
        possible.connect(made.setEnabled)
    undo.setEnabled(history.canUndo())
    redo.setEnabled(history.canRedo())
    return undo, redo


def _name_edit(entry: QAction, verb: str, edit: str) -> None:
    if not isValid(entry):  # a history that is being destroyed reports that it is empty
        return
    entry.setText(f"{verb} {theme.menu_text(edit)}".strip())
    entry.setToolTip(theme.tooltip(f"{verb.lstrip('&')} {edit}".strip()))
