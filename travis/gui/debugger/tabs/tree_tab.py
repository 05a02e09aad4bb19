"""The Tree pane: a run's search tree as it was known at the shown step."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton

from travis.core.words import counted
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.survey import Survey, SurveyButton
from travis.gui.debugger.tabs.tree_layout import MOST_ROWS, Folding, Spot, TreeLayout
from travis.gui.debugger.tabs.tree_scene import Fit, about, figure_of, tree_scene
from travis.gui.forms import plain_label
from travis.gui.scene import Axis, Scene
from travis.gui.views.canvas import Canvas
from travis.gui.views.viewport import small_font
from travis.solvers.trace.record import Trace

_REACH = 12
"""How many pixels from a node a click may be."""
_NO_TREE = "A solver that branches, such as branch and bound, shows its search tree here."


class TreeTab(Canvas):
    """A click folds or unfolds a node, and says all that is known of it."""

    def __init__(self, driver: Driver, survey: Survey) -> None:
        super().__init__(key="run/tree")
        self.title = "Tree"
        self.driver = driver
        self.drawn: TreeLayout | None = None
        self.unfold = QToolButton()
        self.complete = SurveyButton(survey, "Recover all nodes")
        self.note = plain_label()
        self._folding = Folding()
        self._trace: Trace | None = None
        self._shown: object = None
        self._refresher = Refresher(self, self._refresh)
        self._lay_out()
        for signal in (driver.changed, survey.changed):
            signal.connect(self._refresher.request)
        self.unfold.toggled.connect(self._unfold_all)
        self.plot.clicked.connect(self._clicked)

    def figure(self) -> Scene:
        """What is unfolded, with more room for words than a pane has."""
        self._refresher.flush()
        if self.drawn is None or self._trace is None:
            return Scene(note=_NO_TREE)
        return figure_of(self.drawn, self._trace)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresher.request()

    def _lay_out(self) -> None:
        self.plot.setAccessibleName("Search tree")
        self.unfold.setText("Unfold all")
        self.unfold.setCheckable(True)
        self.unfold.setStyleSheet(theme.TOGGLE)
        self.unfold.setToolTip(
            theme.tooltip(f"Unfold up to {MOST_ROWS:,} rows. The wheel zooms, and dragging pans.")
        )
        self.note.setMinimumWidth(1)
        self.note.setMargin(3)
        row = QHBoxLayout()
        row.setContentsMargins(2, 0, 2, 2)
        row.addWidget(self.note, 1)
        row.addWidget(self.complete)
        row.addWidget(self.unfold)
        self.layout().addLayout(row)  # type: ignore[union-attr]

    def _refresh(self) -> None:
        playhead = self.driver.playhead
        trace = playhead.run.trace if playhead.run else None
        step = self.driver.step
        if trace is not self._trace:
            self._trace = trace
            self._folding = Folding()
            self.unfold.setChecked(False)
            self.plot.fit()
        if trace is None or step is None or not (trace.tree.count or step.nodes):
            self.drawn = self._shown = None
            self.show_scene(Scene(x=Axis(ticks=()), y=Axis(ticks=()), note=_NO_TREE))
            self._say(None)
            return
        self.complete.survey.sketch()
        situation = (step, playhead.at_result, trace.tree.size, self.size(), self.font())
        if situation != self._shown:
            self._shown = situation
            step = replace(step, nodes=()) if playhead.at_result else step
            frame = self.plot.frame()
            rows = int(frame.height / (self.fontMetrics().height() + 1)) - 1
            self.drawn = layout = TreeLayout(trace.tree, step, self._folding, max(6, rows))
            maximises = trace.problem.maximises_on(trace.request.task.instance)
            self.show_scene(tree_scene(layout, maximises, (frame.width, frame.height), self._fit()))
        self._say(trace)

    def _fit(self) -> Fit:
        def fit(text: str, x: float) -> str:
            frame = self.plot.frame()
            room = int(frame.width - frame.px(x)) - 6
            return metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)

        metrics = QFontMetrics(small_font(self.plot))
        return fit

    def _say(self, trace: Trace | None) -> None:
        partial = trace is not None and self.complete.survey.would_add
        for button in (self.unfold, self.note):
            button.setVisible(trace is not None)
        self.complete.setVisible(partial and not (trace and trace.tree.full))
        if trace is not None and self.drawn is not None:
            nodes = counted(self.drawn.count, "node")
            if trace.tree.full:
                self.note.setText(f"{nodes}; the tree holds no more")
            else:
                self.note.setText(f"{nodes} known so far" if partial else nodes)

    def _unfold_all(self, everything: bool) -> None:
        self._folding = Folding(everything=everything)
        self.redraw()
        self.plot.fit()

    def redraw(self) -> None:
        self._shown = None
        self._refresher.request()

    def _clicked(self, x: float, y: float) -> None:
        frame = self.plot.frame()

        def distance(spot: Spot) -> float:
            return abs(frame.px(spot.depth) - frame.px(x)) + abs(frame.py(spot.row) - frame.py(y))

        spots = self.drawn.spots if self.drawn else []
        if spots and distance(spot := min(spots, key=distance)) <= _REACH:
            self._folding.toggle(spot)
            self.redraw()
            self.driver.document.said.emit(about(spot))
