"""A scenario in the usual views, beside the day and without touching it."""

from collections.abc import Mapping

from PySide6.QtWidgets import QSplitter, QTabWidget

from travis.gui.adapters.base import TIMING
from travis.gui.adapters.perishable.timings import FRESHEST
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.views.chart_view import ChartView

_FIRST = "gantt"


class _Exhibit(Document):
    """A document that takes no edit."""

    def apply(self, label: str, state: State) -> None:
        self.refused.emit("adopt a scenario to edit it")

    def drag_to(self, state: State) -> None:
        self.apply("Drag", state)


class Preview(QSplitter):
    """The charts in tabs, and the map beside them."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.document = _Exhibit(state, self)
        self.document.choose(TIMING, FRESHEST.key)
        route_map, *charts = self.document.adapter.charts
        self.views = {chart.name: ChartView(self.document, chart) for chart in (route_map, *charts)}
        tabs = QTabWidget(documentMode=True)
        for chart in sorted(charts, key=lambda chart: chart.name != _FIRST):
            tabs.addTab(self.views[chart.name], chart.title)
        self.addWidget(tabs)
        self.addWidget(self.views[route_map.name])
        self.setSizes([3000, 2000])

    def show_state(self, state: State, title: str, choices: Mapping[str, object]) -> None:
        """Under the `choices` of the day, such as its roads, but with its own choice of times."""
        document = self.document
        timing = document.shown.choices.get(TIMING)
        if not state.same_as(document.state) or title != document.title:
            document.load(state, title=title)
        for name, value in {**choices, TIMING: timing}.items():
            document.choose(name, value)
