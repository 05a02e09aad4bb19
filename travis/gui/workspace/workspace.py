"""The middle of the window: the problem's charts and the panels, in a named arrangement."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QApplication

from travis.gui.adapters.base import Chart
from travis.gui.document.document import Document
from travis.gui.views.canvas import Canvas
from travis.gui.views.chart_view import ChartView
from travis.gui.views.plot import Plot
from travis.gui.workspace.area import PaneArea
from travis.gui.workspace.arrangements import Arrangements
from travis.gui.workspace.group import Pane
from travis.gui.workspace.layout import Layout, Side, groups
from travis.gui.workspace.presets import PLANNERS_TITLES

LOW_WINDOW = 620
"""A lower window has room for one row of views."""
_TWIN = "#"
"""A second view of the map has the key `map#2`."""


class Workspace(PaneArea):
    """`views` holds the problem's charts by name.

    They are made again when a file of another problem opens.
    """

    menu_wanted = Signal(QPoint)
    rebuilt = Signal()

    def __init__(self, document: Document, panels: Mapping[str, Pane]) -> None:
        super().__init__()
        self.document = document
        self.arrangements = Arrangements()
        self.views: dict[str, ChartView] = {}
        self._panels = dict(panels)
        self._twins: dict[str, ChartView] = {}
        self._tool = "select"
        for pane in panels.values():
            pane.widget.setParent(self.keeper)
        self._make_views()
        document.replaced.connect(self._follow_problem)

    @property
    def map(self) -> ChartView:
        return next(iter(self.views.values()))

    @property
    def low(self) -> bool:
        return self.window().height() < LOW_WINDOW

    def arrange(self, name: str) -> None:
        """Turn to a named arrangement."""
        self.arrangements.name = name
        self.use(self.arrangements.layout(self.low))

    def reset(self) -> None:
        self.arrangements.reset()
        self.arrange(self.arrangements.name)

    def use(self, layout: Layout) -> None:
        self._list_panes(layout)
        super().use(layout)

    def set_panel(self, key: str, pane: Pane, offered: bool) -> None:
        """Give a panel that only some documents need its place, or take it away."""
        if offered != (key in self._panels):
            if offered:
                self._panels[key] = pane
            else:
                del self._panels[key]
            pane.widget.setParent(self.keeper)
            self._list_panes(self.arranged)
            self.rebuild()

    def go_to(self, key: str) -> None:
        """Reveal a pane, and give it the focus."""
        if key not in self.views and self.group_of(key) is None:
            self.maximise(None)
        self.reveal(key).activateWindow()
        if group := self.group_of(key):
            group.focus_current()

    def is_chart(self, key: str) -> bool:
        return key in self.views or key in self._twins

    def split(self, key: str, side: Side) -> None:
        """Open a second view of a chart beside it. Any other pane leaves its group of tabs."""
        moved = key
        if self.is_chart(key):
            name = key.partition(_TWIN)[0]
            keys = (f"{name}{_TWIN}{number}" for number in count(2))
            moved = next(twin for twin in keys if not self.is_open(twin))
        self.arranged.place(moved, self._home(key), side)
        self._list_panes(self.arranged)
        self.maximised = None
        self.rebuild()

    def close_pane(self, key: str) -> None:
        if key in self._twins:
            self.arranged.remove(key)
            self._list_panes(self.arranged)
            self.rebuild()
        else:
            super().close_pane(key)

    def figures(self) -> dict[str, Any]:
        """Everything that can be exported, by title."""
        return {title: page for title, page in self.panes.values() if hasattr(page, "figure")}

    def focused_plot(self) -> Plot:
        focus = QApplication.focusWidget()
        return focus if isinstance(focus, Plot) else self.map.plot

    def focused_canvas(self) -> Canvas:
        holder = self.focused_plot().parentWidget()
        return holder if isinstance(holder, Canvas) else self.map

    def set_tool(self, tool: str) -> None:
        self._tool = tool
        for view in (*self.views.values(), *self._twins.values()):
            view.plot.tool = tool
            view.plot.pointing(None)

    def _view(self, chart: Chart) -> ChartView:
        view = ChartView(self.document, chart, self.keeper)
        view.plot.menu_wanted.connect(self.menu_wanted)
        view.plot.tool = self._tool
        return view

    def _make_views(self) -> None:
        self.views = {chart.name: self._view(chart) for chart in self.document.adapter.charts}
        self._list_panes(self.arranged)

    def _list_panes(self, layout: Layout) -> None:
        """The charts, the second views that this layout names, and the panels."""
        self.panes = {key: Pane(view.chart.title, view) for key, view in self.views.items()}
        old = self._twins
        self._twins = {}
        for key in (key for group in groups(layout.root) for key in group.keys):
            name, _, number = key.partition(_TWIN)
            if number and name in self.views:
                chart = self.views[name].chart
                self._twins[key] = old.pop(key) if key in old else self._view(chart)
                self.panes[key] = Pane(f"{chart.title} {number}", self._twins[key])
        for view in old.values():
            view.deleteLater()
        self.panes |= self._panels
        for key, title in PLANNERS_TITLES.items() if layout.day else ():
            self.panes[key] = self.panes[key]._replace(title=title)

    def _follow_problem(self) -> None:
        if self.map.chart is self.document.adapter.charts[0]:
            return
        for view in (*self.views.values(), *self._twins.values()):
            view.deleteLater()
        self._twins = {}
        self._make_views()
        self.rebuild()
        self.rebuilt.emit()
