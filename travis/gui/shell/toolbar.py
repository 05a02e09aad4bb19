"""The mouse's tools, and the toolbar, which repeats entries of the menus."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QToolBar

from travis.gui.workspace.workspace import Workspace

_ROOM_FOR_FILES = 1150
_ROOM_FOR_WORDS = 1750
_PLANNERS = ("select", "plan")
"""The tools that a planner's toolbar has. The menu has all."""


class Tool(NamedTuple):
    """A way of using the mouse on the map."""

    name: str
    text: str
    short_text: str  # in the toolbar
    key: str
    icon: str
    help: str


_TOOLS = (
    Tool(
        "select",
        "&Select and move",
        "Select",
        "V",
        "cursor-default-outline",
        "Click, drag a site, or draw a rectangle",
    ),
    Tool(
        "add",
        "&Add customers",
        "Add",
        "A",
        "map-marker-plus-outline",
        "Click on the map to add a customer",
    ),
    Tool("lasso", "&Lasso", "Lasso", "L", "lasso", "Draw around the customers to select"),
    Tool(
        "plan",
        "Plan by &hand",
        "Plan by hand",
        "H",
        "vector-polyline-edit",
        "Drag a customer onto a leg, or to the plant for a tour",
    ),
    Tool(
        "pan",
        "&Pan",
        "Pan",
        "G",
        "hand-back-right-outline",
        "Drag the view; the right and middle buttons always do",
    ),
)


def add_tools(add: Callable[..., QAction], workspace: Workspace) -> list[QAction]:
    """A menu entry for each tool, made by `add(text, run, shortcut, icon, help)`."""
    group = QActionGroup(workspace)
    for tool in _TOOLS:
        choose = partial(workspace.set_tool, tool.name)
        entry = add(tool.text, choose, tool.key, tool.icon, tool.help)
        entry.setIconText(tool.short_text)
        entry.setCheckable(True)
        entry.setChecked(tool is _TOOLS[0])
        group.addAction(entry)
    return group.actions()


class Toolbar(QToolBar):
    """It shows as much as the window's width allows: the tools, the files, and words."""

    def __init__(self) -> None:
        super().__init__("Tools")
        self._narrow: list[list[QAction]] = []
        self._wide: list[list[QAction]] = []
        self._few: list[list[QAction]] = []
        self._listed: list[list[QAction]] = []
        self.planning = False  # it then leaves room for the Day's buttons

    def fill(self, new: QAction, named: Mapping[str, QAction], tools: list[QAction]) -> None:
        new.setIconText("New")
        files = [new, *(named[name] for name in ("Open", "Save", "Generate"))]
        history = [named[name] for name in ("Undo", "Redo")]
        snap = named["Snap to the grid"]
        self._narrow = [history, tools, [snap, named["Fit"]]]
        self._wide = [files, *self._narrow, [named["Experiments"]]]
        kept = [entry for entry, tool in zip(tools, _TOOLS, strict=True) if tool.name in _PLANNERS]
        self._few = [files[1:3], history, [*kept, named["Fit"]]]
        for entry in (*files, *history, snap):
            entry.setPriority(QAction.Priority.LowPriority)  # its icon alone
        self.suit(self.window().width())

    def suit(self, width: int) -> None:
        styles = Qt.ToolButtonStyle
        wordy = width >= _ROOM_FOR_WORDS
        self.setToolButtonStyle(
            styles.ToolButtonTextBesideIcon if wordy else styles.ToolButtonIconOnly
        )
        groups = self._wide if width >= _ROOM_FOR_FILES else self._narrow
        if self.planning:
            groups = self._few
        if groups != self._listed:
            self._listed = groups
            self.clear()
            for group in groups:
                self.addActions(group)
                self.addSeparator()
