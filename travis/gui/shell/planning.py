"""What the arrangement "Plan the day" changes beyond its panes, and when it opens by itself."""

from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from travis.gui.debugger.assembly import Debugger
from travis.gui.document.document import Document
from travis.gui.document.state import PLANNING
from travis.gui.shell.menus import Menus
from travis.gui.workspace.presets import PLAN
from travis.gui.workspace.workspace import Workspace
from travis.problems.speech import Speech

_RESEARCH_ENTRIES = (
    "Generate",
    "Move up in the fixed order",
    "Move down in the fixed order",
    "Make the table's order the fixed order",
    "Reshape with sliders",
    "Sweep a parameter",
    "Experiments",
    "Stepping opens Debug",
)
_RESEARCH_PANES = ("reshape", "sweep")
"""Beside those of the debugger."""


def is_a_day(instance: Any) -> bool:
    """Whether it is a planner's: it goes by the clock, or has units and vehicles or lines."""
    if not Speech.of(instance).has_units:
        return False
    has_resources = instance.vehicles or instance.lines or instance.terms.serve_most
    return bool(instance.units.clock or has_resources)


class Planning(QObject):
    """Tells the views whether a planner is looking, and hides the research controls meanwhile.

    A planner's day turns to the arrangement, and the next document that is none turns back.
    """

    def __init__(
        self, document: Document, workspace: Workspace, menus: Menus, debugger: Debugger
    ) -> None:
        super().__init__(workspace)
        self._document = document
        self._workspace = workspace
        self._menus = menus
        self._debugger = debugger
        self._left: str | None = None  # the arrangement that a day turned away from
        self._hiding = False
        document.replaced.connect(self._follow_document)
        workspace.rearranged.connect(self._follow_arrangement)
        workspace.rebuilt.connect(self._follow_arrangement)
        self._follow_document()

    def leave(self) -> None:
        """Before the arrangements are stored: the next start has the user's own choice."""
        if self._left in self._workspace.arrangements.names:
            self._workspace.arrangements.name = self._left

    def _follow_document(self) -> None:
        workspace = self._workspace
        if not is_a_day(self._document.state.instance):
            if self._left in workspace.arrangements.names:
                workspace.arrange(self._left)
        elif not workspace.arranged.day:
            left = workspace.arrangements.name
            workspace.arrange(PLAN)
            self._left = left
        self._follow_arrangement()

    def _follow_arrangement(self) -> None:
        planning = self._workspace.arranged.day
        if not planning:
            self._left = None
        self._document.choose(PLANNING, planning)
        self._debugger.strip.set_planning(planning)
        if planning or self._hiding:
            self._hiding = planning
            for entry in self._research():
                entry.setVisible(not planning)

    def _research(self) -> list[QAction]:
        menus = self._menus
        debugger = self._debugger
        kept = (debugger.transport.run, debugger.transport.stop, debugger.panel.live_mode)
        entries = [menus.named[name] for name in _RESEARCH_ENTRIES]
        entries += [entry for entry in debugger.actions if entry and entry not in kept]
        panes = (*_RESEARCH_PANES, *debugger.panes)
        entries += [entry for entry in menus.layout.panes.actions() if entry.data() in panes]
        return [*entries, *menus.studies]
