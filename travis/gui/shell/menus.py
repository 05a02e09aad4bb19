"""The menus and the toolbar. Every action has a menu entry."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from travis.gui import theme
from travis.gui.adapters.base import adapter_for
from travis.gui.background import Refresher
from travis.gui.dialogs import about
from travis.gui.document import opening
from travis.gui.forms import action
from travis.gui.shell import commands, settings
from travis.problems.catalogue import MODELS, problem_named

if TYPE_CHECKING:
    from travis.gui.shell.window import Window

_TOOLS = (
    (
        "select",
        "&Select and move",
        "V",
        "cursor-default-outline",
        "Click, drag a site, or draw a rectangle",
    ),
    ("add", "&Add customers", "A", "map-marker-plus-outline", "Click on the map to add a customer"),
    ("lasso", "&Lasso", "L", "lasso", "Draw around the customers to select"),
    (
        "plan",
        "Plan by &hand",
        "H",
        "vector-polyline-edit",
        "Drag a customer onto a leg, or to the plant for a tour",
    ),
    (
        "pan",
        "&Pan",
        "G",
        "hand-back-right-outline",
        "Drag the view; the right and middle buttons always do",
    ),
)
_PROBLEMS = (
    "&Perishable production and delivery",
    "Routing with a &loading cost",
    "Production &routing",
)


class Menus(QObject):
    """`named` holds the lasting actions by their plain text."""

    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self.window = window
        self.document = window.document
        self.named: dict[str, QAction] = {}
        self._offers: list[QAction] = []
        self._studies: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self.plan = bar.addMenu("&Plan")
        self._view(bar.addMenu("&View"))
        self.solve = self._solve(bar.addMenu("&Solve"))
        examples = bar.addMenu("E&xamples")
        for title in opening.EXAMPLES:
            self._add(examples, title, partial(window.files.open_example, title))
        helping = bar.addMenu("&Help")
        self._add(helping, "&Mouse and keys", partial(about.show_keys, window), "F1")
        self._add(helping, "&About Travis", partial(about.show_about, window))
        self.named["About Travis"].setMenuRole(QAction.MenuRole.AboutRole)
        self.named["Quit"].setMenuRole(QAction.MenuRole.QuitRole)
        self._toolbar()
        self._refresher = Refresher(window, self._list_offers)
        self.document.changed.connect(self._refresher.request)
        window.workspace.rebuilt.connect(self._follow_problem)
        window.workspace.menu_wanted.connect(self.pop_up)
        self._follow_problem()

    def _add(
        self, menu: QMenu, text: str, run: Any, shortcut: Any = None, icon: str = "", help: str = ""
    ) -> QAction:
        made = self.named[text.replace("&", "").rstrip("…")] = self._action(
            text, run, shortcut, icon, help
        )
        menu.addAction(made)
        return made

    def _action(self, text: str, run: Any, *details: Any) -> QAction:
        """Shortcuts and the toolbar leave the focus where it is, so a field would keep its entry to
        itself.
        """
        return action(self.window, text, partial(self.window.after_typing, run), *details)

    def _file(self, menu: QMenu) -> None:
        window = self.window
        files = self.window.files
        add = partial(self._add, menu)
        new = menu.addMenu("&New")
        for index, (name, title) in enumerate(zip(MODELS, _PROBLEMS, strict=True)):
            first = ("Ctrl+N", "file-outline", "Start an empty instance") if index == 0 else ()
            self._add(
                new,
                title,
                lambda name=name: files.start(adapter_for(problem_named(name)).blank()),
                *first,
            )
        add(
            "&Generate…",
            window.generate,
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
        add("&Import travel times…", files.load_matrix)
        add("Import &demands by period…", files.load_demands)
        menu.addSeparator()
        add("&Save", files.save, "Ctrl+S", "content-save-outline", "Save the instance")
        add("Save &as…", files.save_as, "Ctrl+Shift+S")
        add("&Export the instance…", files.export)
        menu.addSeparator()
        add("&Load a solution…", files.load_solution)
        add("Save the sol&ution…", files.save_solution)
        add("Export the plan as a &table…", files.export_plan)
        self.figures = menu.addMenu("Export a &figure")
        menu.addSeparator()
        add("&Quit", window.close, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        window = self.window
        document = self.document
        add = partial(self._add, menu)
        history = document.history
        for name, made, keys in (
            ("Undo", history.createUndoAction(window, "&Undo"), ["Ctrl+Z"]),
            ("Redo", history.createRedoAction(window, "&Redo"), ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ):
            made.setShortcuts([QKeySequence(key) for key in keys])
            made.setIcon(theme.icon(name.lower()))
            made.setProperty("icon_name", name.lower())
            menu.addAction(self.named.setdefault(name, made))
        menu.addSeparator()
        add("Cu&t", partial(commands.cut, document), "Ctrl+X")
        add("&Copy", partial(commands.copy, document), "Ctrl+C")
        add("&Paste", partial(commands.paste, document), "Ctrl+V")
        add("Dupl&icate", partial(commands.duplicate, document), "Ctrl+D")
        add("&Delete", partial(commands.delete, document), "Del")
        add("&Add a customer", lambda: window.workspace.map.plot.add_customer(), ["Ins", "Ctrl+I"])
        menu.addSeparator()
        add("Select a&ll", partial(commands.select_all, document), "Ctrl+A")
        add("Select &none", partial(document.select, ()), "Ctrl+Shift+A")
        add("Select the next", partial(commands.select_next, document, 1), "]")
        add("Select the previous", partial(commands.select_next, document, -1), "[")
        menu.addSeparator()
        add("Move up in the fixed order", partial(commands.shift, document, -1), "Alt+Up")
        add("Move down in the fixed order", partial(commands.shift, document, 1), "Alt+Down")
        add("Make the table's order the &fixed order", window.adopt_order)
        add("Re&scale…", window.rescale, help="Change DV, RWTW, RPL or RPT")
        menu.addSeparator()
        tools = menu.addMenu("T&ool")
        group = QActionGroup(self)
        for name, text, key, icon, help in _TOOLS:
            tool = self._add(tools, text, partial(window.workspace.set_tool, name), key, icon, help)
            tool.setCheckable(True)
            tool.setChecked(name == "select")
            group.addAction(tool)
        self.tools = group.actions()

    def _view(self, menu: QMenu) -> None:
        window = self.window
        workspace = self.window.workspace
        add = partial(self._add, menu)
        add(
            "&Fit",
            lambda: workspace.focused_plot().fit(),
            ["F", "Ctrl+0"],
            "fit-to-screen-outline",
            "Show everything",
        )
        add("Zoom &in", lambda: workspace.focused_plot().zoom(1.4), ["Ctrl++", "Ctrl+="])
        add("Zoom &out", lambda: workspace.focused_plot().zoom(1 / 1.4), "Ctrl+-")
        enlarge = add(
            "&Enlarge the chart",
            workspace.toggle_enlarged,
            "Z",
            "arrow-expand-all",
            "Give the whole window to the map or the chart that has the focus, or take it back",
        )
        enlarge.setCheckable(True)
        enlarge.setIconText("Enlarge")
        workspace.enlarged.connect(enlarge.setChecked)
        menu.addSeparator()
        self.charts = menu.addMenu("&Chart")
        going = menu.addMenu("&Go to")
        self._add(going, "The map", workspace.show_map, "Alt+0")
        panels = menu.addMenu("&Panels")
        for number, dock in enumerate(window.docks, 1):
            self._add(going, dock.windowTitle(), partial(window.go_to, dock), f"Alt+{number}")
            panels.addAction(dock.toggleViewAction())
        add("&Reset the layout", window.reset_layout)
        themes = menu.addMenu("&Theme")
        group = QActionGroup(self)
        for name in ("system", "light", "dark"):
            choice = self._add(themes, f"&{name.capitalize()}", partial(window.set_theme, name))
            choice.setCheckable(True)
            choice.setChecked(name == settings.store().value("theme", "system"))
            group.addAction(choice)

    def _solve(self, menu: QMenu) -> QMenu:
        for entry in self.window.debugger.actions:
            menu.addSeparator() if entry is None else menu.addAction(entry)
        menu.addSeparator()
        self._add(
            menu,
            "E&xperiments…",
            self.window.experiments,
            "Ctrl+E",
            "flask-outline",
            "Compare methods on many instances",
        )
        return menu

    def _toolbar(self) -> None:
        bar = self.window.addToolBar("Tools")
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(bar.iconSize() * 0.85)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        new = self.named[_PROBLEMS[0].replace("&", "")]
        short = {new: "New", self.named["Undo"]: "Undo", self.named["Redo"]: "Redo"}
        for tool, text in zip(
            self.tools, ("Select", "Add", "Lasso", "Plan by hand", "Pan"), strict=True
        ):
            short[tool] = text
        for entry, text in short.items():
            entry.setIconText(text)
        groups = (
            ("Open", "Save", "Generate"),
            ("Undo", "Redo"),
            ("Fit", "Enlarge the chart", "Experiments"),
        )
        files, history, rest = ([self.named[name] for name in group] for group in groups)
        for group in ([new, *files], history, self.tools, rest):
            bar.addActions(group)
            bar.addSeparator()
        if bar.sizeHint().width() > self.window.width():
            for entry in (new, *files, *history):
                entry.setPriority(QAction.Priority.LowPriority)  # its icon alone

    def _follow_problem(self) -> None:
        window = self.window
        adapter = self.document.adapter
        tabs = self.window.workspace.tabs
        for entry in (*self.figures.actions(), *self.charts.actions(), *self._studies):
            self.solve.removeAction(entry)
            entry.setShortcuts([])
            entry.deleteLater()
        self.figures.clear()
        self.charts.clear()
        for title in window.workspace.figures():
            self.figures.addAction(self._action(f"{title}…", partial(window.export_figure, title)))
        for index in range(tabs.count()):
            key = f"Ctrl+{index + 1}" if index < 9 else None
            self.charts.addAction(
                action(window, tabs.tabText(index), partial(window.workspace.show_tab, index), key)
            )
        self._studies = [
            self._action(f"{study.title}…", partial(window.study, study))
            for study in adapter.studies
        ]
        self.solve.insertActions(self.named["Experiments"], self._studies)
        for name in ("Rescale", "Import travel times"):
            self.named[name].setEnabled(adapter.rescalable)
        self.named["Import demands by period"].setEnabled(adapter.has_periods)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in settings.recent_files():
            self.recent.addAction(
                action(
                    self.recent, theme.menu_text(str(path)), partial(self.window.files.open, path)
                )
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _list_offers(self) -> None:
        """Entries are reused, since the list changes at every step of a run."""
        if self.document.dragging:
            return
        offers = self.document.adapter.offers(self.document.shown)
        while len(self._offers) < max(len(offers), 1):
            self._offers.append(
                entry := action(self.window, "", partial(self._take, len(self._offers)))
            )
            self.plan.addAction(entry)
        for index, entry in enumerate(self._offers):
            label, _, key = (
                offers[index]
                if index < len(offers)
                else ("Select a customer to plan by hand", None, "")
            )
            entry.setText(theme.menu_text(label))
            entry.setData(label)
            entry.setShortcut(QKeySequence(key))
            entry.setVisible(index < max(len(offers), 1))
            entry.setEnabled(index < len(offers))

    def _take(self, index: int) -> None:
        document = self.document
        label = self._offers[index].data()
        for offer in document.adapter.offers(document.shown):
            if offer.label == label:
                document.attempt_slow(label, offer.result)
                return

    def pop_up(self, where: QPoint) -> None:
        self._refresher.flush()
        menu = QMenu(self.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([entry for entry in self._offers if entry.isEnabled()])
        menu.addSeparator()
        menu.addActions(
            [self.named[name] for name in ("Copy", "Paste", "Duplicate", "Delete", "Fit")]
        )
        menu.addMenu(self.figures)
        menu.popup(where)
