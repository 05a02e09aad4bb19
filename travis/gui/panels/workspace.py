"""The middle of the window: the map above, and the other charts and the run's tabs below."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget, QTabWidget, QWidget

from travis.gui.document.document import Document
from travis.gui.views.chart_view import ChartView
from travis.gui.views.plot import Plot


class Workspace(QSplitter):
    """`views` holds the problem's charts by name.

    They are made again when a file of another problem opens.
    """

    menu_wanted = Signal(QPoint)
    rebuilt = Signal()
    enlarged = Signal(bool)

    def __init__(self, document: Document, run_tabs: Sequence[tuple[str, QWidget]]) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.document = document
        self.tabs = QTabWidget()
        self._top = QStackedWidget()
        self.views: dict[str, ChartView] = {}
        self._tool = "select"
        self._enlarged = False
        self.tabs.setDocumentMode(True)
        for title, widget in run_tabs:
            self.tabs.addTab(widget, title)
        for widget, share in ((self._top, 58), (self.tabs, 42)):
            self.addWidget(widget)
            self.setStretchFactor(self.count() - 1, share)
        self.reset_sizes()
        self.tabs.tabBarDoubleClicked.connect(lambda: self.enlarge(not self._enlarged, self.tabs))
        document.replaced.connect(self._rebuild)
        self._rebuild()

    @property
    def map(self) -> ChartView:
        return next(iter(self.views.values()))

    def figures(self) -> dict[str, Any]:
        """Everything that can be exported, by title."""
        tabs = (
            (self.tabs.tabText(index), self.tabs.widget(index))
            for index in range(self.tabs.count())
        )
        return {self.map.chart.title: self.map} | {
            title: tab for title, tab in tabs if hasattr(tab, "figure")
        }

    def focused_plot(self) -> Plot:
        focus = QApplication.focusWidget()
        return focus if isinstance(focus, Plot) else self.map.plot

    def set_tool(self, tool: str) -> None:
        self._tool = tool
        for view in self.views.values():
            view.plot.tool = tool
            view.plot.pointing(None)

    def reset_sizes(self) -> None:
        self.setSizes([5800, 4200])

    def enlarge(self, alone: bool, part: QWidget | None = None) -> None:
        """Show one part alone, the map or the tabs, or else both."""
        for other in (self._top, self.tabs):
            other.setVisible(not alone or other is part)
        self._enlarged = alone
        self.enlarged.emit(alone)

    def toggle_enlarged(self) -> None:
        focus = QApplication.focusWidget()
        self.enlarge(
            not self._enlarged, self.tabs if focus and self.tabs.isAncestorOf(focus) else self._top
        )

    def show_map(self) -> None:
        self._go_to(self._top, self.map)

    def show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self._go_to(self.tabs, self.tabs.currentWidget())

    def _go_to(self, part: QWidget, page: QWidget) -> None:
        self.enlarge(self._enlarged, part)
        (page.findChild(Plot) or page).setFocus()
        if not self._enlarged and not self.sizes()[self.indexOf(part)]:
            self.reset_sizes()

    def _rebuild(self) -> None:
        charts = self.document.adapter.charts
        if self.views and self.map.chart is charts[0]:
            return
        for view in self.views.values():
            self.tabs.removeTab(self.tabs.indexOf(view))
            self._top.removeWidget(view)
            view.hide()
            view.deleteLater()
        self.views = {chart.name: ChartView(self.document, chart) for chart in charts}
        for index, view in enumerate(self.views.values()):
            view.plot.menu_wanted.connect(self.menu_wanted)
            if index:
                self.tabs.insertTab(index - 1, view, view.chart.title)
        self._top.addWidget(self.map)
        self.tabs.setCurrentIndex(0)
        self.set_tool(self._tool)
        self.rebuilt.emit()
