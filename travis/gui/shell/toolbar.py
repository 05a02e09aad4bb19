"""The mouse's tools, and the toolbar, which repeats entries of the menus."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QToolBar

from travis.gui.workspace.workspace import Workspace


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


def fill(bar: QToolBar, new: QAction, named: Mapping[str, QAction], tools: list[QAction]) -> None:
    """Only the tools get words beside their icons, where there is room."""
    new.setIconText("New")
    files = [new, *(named[name] for name in ("Open", "Save", "Generate"))]
    history = [named[name] for name in ("Undo", "Redo")]
    rest = [named[name] for name in ("Snap to the grid", "Fit", "Experiments")]
    for group in (files, history, tools, rest):
        bar.addActions(group)
        bar.addSeparator()
    for entry in (*files, *history, rest[0]):
        entry.setPriority(QAction.Priority.LowPriority)
