"""One of the adapter's charts, bound to the document: it redraws, selects and edits."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QWidget

from travis.gui.adapters.base import NOW, Chart, Choice
from travis.gui.adapters.maps import MOVE
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.scene import Scene
from travis.gui.views import editing
from travis.gui.views.annotations import moment_of, scene_of
from travis.gui.views.canvas import Canvas
from travis.gui.views.choices import ChoiceControl
from travis.gui.views.gestures import Gesture, Outline, Pan, Point
from travis.gui.views.picking import Hit, sites_within
from travis.gui.views.plot import Plot
from travis.gui.views.sheet import on_sheet
from travis.gui.views.subject import Subject

ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class ChartPlot(Plot):
    """`tool` is select, lasso, pan, and on the map also add and plan."""

    menu_wanted = Signal(QPoint)

    def __init__(self, document: Document, chart: Chart, is_map: bool) -> None:
        super().__init__()
        self.document = document
        self.chart = chart
        self.is_map = is_map
        self.tool = "select"
        self.setAccessibleName(chart.title)

    def begin(self, point: Point, event: QMouseEvent) -> Gesture:
        document = self.document
        frame = self.frame()
        adding = bool(event.modifiers() & ADDING)
        found = [hit for hit in self.hits(point) if hit.site is not None or hit.layer.handle]
        if event.button() == Qt.MouseButton.RightButton:
            return Pan(
                point, self.shift, partial(self._menu, found, event.globalPosition().toPoint())
            )
        if event.button() != Qt.MouseButton.LeftButton or self.tool == "pan":
            return Pan(point, self.shift, lambda: None)
        if (
            self.is_map
            and not found
            and (self.tool == "add" or event.type() == event.Type.MouseButtonDblClick)
        ):
            return Pan(point, self.shift, partial(self.add_customer, point))
        if not found or self.tool == "lasso":
            return Outline(point, self.tool == "lasso", partial(self._outlined, adding, found))
        hit = next((hit for hit in found if hit.site in document.selection), found[0])
        click = self._press(hit, found, adding)
        if hit.layer.handle == MOVE and self.tool == "plan" and hit.site:
            label = "Replan"
            result = editing.dropping(document, self.picture, frame, hit.site)
        elif hit.layer.handle == MOVE and self.is_map:
            label = "Move"
            result = editing.moving(document, frame, point, hit.site)
        elif hit.layer.handle and self.chart.drag:
            label = "Move the Now line" if hit.layer.handle == NOW else self.chart.edit
            result = editing.handling(document, self.chart.drag, frame, point, hit)
        else:
            return Pan(point, self.shift, click)
        return editing.EditGesture(document, label, result, click)

    def _press(self, hit: Hit, found: Sequence[Hit], adding: bool) -> partial[None]:
        """Select on the press, so that a drag takes the site along.

        Return what a mere click does after that.

        Clicking a selected site again goes on to the next one at that spot.
        """
        document = self.document
        site = hit.site
        before = self.document.selection
        if site is None:
            return partial(document.select, before)
        if site not in before:
            document.select(before | {site} if adding else {site})
            return partial(document.select, document.selection)
        if adding:
            return partial(document.select, before - {site})
        stack = sorted({other.site for other in found if other.site is not None})
        following = stack[(stack.index(site) + 1) % len(stack)] if before == {site} else site
        return partial(document.select, {following})

    def _outlined(self, adding: bool, pressed: Sequence[Hit], outline: list[Point]) -> None:
        inside = sites_within(self.picture, self.frame(), outline)
        if not outline:
            inside = {hit.site for hit in pressed[:1] if hit.site is not None}
        self.document.select(self.document.selection | inside if adding else inside)

    def _menu(self, found: Sequence[Hit], where: QPoint) -> None:
        sites = [hit.site for hit in found if hit.site is not None]
        if sites and self.document.selection.isdisjoint(sites):
            self.document.select(sites[:1])
        self.menu_wanted.emit(where)

    def add_customer(self, point: Point | None = None) -> None:
        """At a pixel, or else near the middle of the view."""
        document = self.document
        frame = self.frame()
        at = point or (frame.width / 2 + 30, frame.height / 2 - 30)
        x, y = editing.position(document, frame, at)
        if document.attempt(
            "Add a customer", lambda: document.adapter.add_site(document.shown.state, x, y)
        ):
            document.select({document.state.instance.n})

    def pointing(self, point: Point | None) -> None:
        found = [hit for hit in self.hits(point) if hit.site is not None] if point else []
        shapes = Qt.CursorShape
        cursor = {
            "add": shapes.CrossCursor,
            "lasso": shapes.CrossCursor,
            "pan": shapes.OpenHandCursor,
        }.get(self.tool)
        if found and found[0].layer.handle and self.tool not in ("lasso", "pan"):
            cursor = shapes.SizeHorCursor if found[0].part else shapes.SizeAllCursor
        self.viewport().setCursor(cursor or shapes.ArrowCursor)
        self.document.set_hover(found[0].site if found else None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """On the map, the arrows nudge the selection; with Shift, by ten times as much."""
        document = self.document
        if self.gesture is None and event.key() == Qt.Key.Key_Escape:
            document.select(())
        elif self.gesture is None and self.is_map and document.selection and event.key() in _ARROWS:
            places = editing.decimals(self.frame())
            step = 10.0 ** (bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier) - places)
            dx, dy = _ARROWS[Qt.Key(event.key())]
            document.attempt(
                "Move", lambda: editing.shifted(document.shown, dx * step, dy * step, places)
            )
        else:
            super().keyPressEvent(event)


class ChartView(Canvas):
    plot: ChartPlot

    def __init__(self, document: Document, chart: Chart, parent: QWidget | None = None) -> None:
        plot = ChartPlot(document, chart, chart is document.adapter.charts[0])
        super().__init__(parent, plot, f"{document.shown.problem.name}/{chart.name}")
        self.title = chart.title
        self.document = document
        self.chart = chart
        self.controls: list[ChoiceControl] = []
        self._choices: Sequence[Choice] = ()
        self._refresher = Refresher(self, self._refresh)
        document.changed.connect(self._changed)
        self._ticker = Refresher(self, self._show_moment)
        document.moment_changed.connect(self._ticker.request)
        document.hovered.connect(self._light)
        document.replaced.connect(self._start_over)

    def figure(self) -> Scene:
        return scene_of(self.chart, self.document.shown)

    def subject(self) -> Subject:
        self._refresher.flush()  # a hidden view is behind
        self._ticker.flush()
        return super().subject()

    def source(self) -> str:
        return self.document.title

    def _changed(self) -> None:
        """In a drag of a large document, only the view under the pointer follows at once."""
        turns = self.document.turns
        if self.document.large and self.plot.gesture is None:
            turns.queue(self._refresher)
        else:
            turns.request(self._refresher)

    def _refresh(self) -> None:
        shown = self.document.shown
        if self.chart not in self.document.adapter.charts:
            return
        if (choices := self.chart.choices(shown)) != self._choices:
            for control in self.controls:
                control.hide()
                control.deleteLater()
            self._choices = choices
            self.controls = [ChoiceControl(choice, self.document) for choice in choices]
            for control in self.controls:
                self.bar.addWidget(control)
        for control in self.controls:
            control.refresh()
        self._light()
        scene = on_sheet(self.document, self.figure()) if self.plot.is_map else self.figure()
        self.show_scene(scene, passing=self.document.dragging or self.document.sliding)
        self._show_moment()

    def _show_moment(self) -> None:
        time = self.document.moment
        if time is None or self.chart not in self.document.adapter.charts:
            self.show_moment(None)
        else:
            self.show_moment(moment_of(self.chart, self.plot.picture, self.document.shown, time))

    def _light(self) -> None:
        self.plot.light(self.document.selection, self.document.hover)

    def _start_over(self) -> None:
        self.plot.gesture = None
        self.show_scene(Scene())
        self.switch.change(vehicle=None, tour=None)
        self.plot.fit()
