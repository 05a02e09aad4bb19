"""Keeps the document's road times and paths up to date with what is attached to it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from travis.core.errors import TravisError
from travis.gui.background import Worker
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.roads.progress import watched
from travis.gui.roads.road_map import ROADS, RoadMap, Wish, attached
from travis.problems.geometry.plane import Geometry
from travis.roads.timing import Timed, retimed
from travis.roads.watch import UNWATCHED, Watch

IN_A_DRAG = 0.1
AT_ONCE = 0.2
"""The seconds that measuring may take on the window's thread. Longer work goes to another."""
_LABEL = "Measure road times"


class RoadKeeper(QObject):
    noticed = Signal(object)
    """What there is to say of the sites that an edit has placed, or why they stay estimated."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._notices: tuple[Any, Sequence[str]] = None, ()  # an instance, and what to say of it
        self._tried: Any = None  # the last instance that was not to be measured again
        self._wished: tuple[RoadMap, Wish] | None = None
        self._asked: Wish = {}
        self._failed: Wish = {}
        self._measurer = Worker(self)
        self._measurer.produced.connect(lambda finish: finish())
        self._measurer.failed.connect(self._not_measured)
        self._finder = Worker(self)
        self._finder.produced.connect(document.changed)
        self._finder.failed.connect(self._not_found)
        self._finder.finished.connect(self._find)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._catch_up)
        document.completed = self._completed
        document.changed.connect(self._soon.start)
        document.recalled.connect(self._leave_alone)
        document.replaced.connect(self._measurer.cancel)

    @property
    def busy(self) -> bool:
        return self._measurer.busy or self._finder.busy or self._soon.isActive()

    def attach(self, source: str, road_map: RoadMap) -> None:
        """Earlier ones stay, for Undo may return to their times."""
        road_map.wish = partial(self._wish, road_map)
        self._failed = {}
        others = self._document.shown.choices.get(ROADS, {})
        self._document.choose(ROADS, {**others, source: road_map})

    def _completed(self, state: State) -> State:
        """The state with its estimates measured, if that is quick."""
        document = self._document
        geometry = state.instance.geometry
        if state.instance is document.state.instance or not geometry.roads:
            return state
        road_map = attached(document.shown, geometry)
        if road_map is None or not unmeasured(geometry):
            return state
        expected = road_map.site_pace.seconds(len(geometry.estimated))
        if expected > (IN_A_DRAG if document.dragging else AT_ONCE):
            return state
        try:
            instance, notices = _retimed(state.instance, road_map)
        except TravisError:  # the thread tries again, and says why
            return state
        self._notices = instance, notices
        return replace(state, instance=instance)

    def _leave_alone(self) -> None:
        """Measuring a recalled state would undo the Undo."""
        self._tried = self._document.state.instance

    def _catch_up(self) -> None:
        self._find()
        document = self._document
        instance = document.state.instance
        if document.dragging or not instance.geometry.roads:
            return
        about, notices = self._notices
        self._notices = None, ()
        if about is instance:
            self.noticed.emit(notices)
        road_map = attached(document.shown)
        if road_map and instance is not self._tried and unmeasured(instance.geometry):
            self._tried = instance
            measure = partial(_retimed, instance, road_map)
            self._measurer.stream(
                lambda stopped: (
                    partial(self._measured, instance, timed) for timed in watched(measure, stopped)
                )
            )

    def _measured(self, before: Any, timed: Timed) -> None:
        document = self._document
        if document.state.instance is not before or document.dragging:
            self._tried = None
            return
        self._tried = timed.instance
        document.amend(_LABEL, with_instance(document, document.state, timed.instance))
        self.noticed.emit(timed.notices)

    def _not_measured(self, reason: str) -> None:
        self.noticed.emit([f"the marked travel times stay estimates: {reason}"])

    def _wish(self, road_map: RoadMap, wish: Wish) -> None:
        if not self._document.dragging and wish.keys() - self._failed.keys():
            self._wished = road_map, wish
            self._soon.start()

    def _find(self) -> None:
        """Only the latest wish is met, once the one before it is."""
        if self._wished is None or self._finder.busy:
            return
        road_map, wish = self._wished
        self._wished = None
        self._asked = wish
        self._finder.stream(partial(watched, partial(road_map.find, wish)))

    def _not_found(self, reason: str) -> None:
        self._failed = self._asked
        self._wished = None
        self._document.refused.emit(f"some legs are drawn straight: {reason}")


def _retimed(instance: Any, road_map: RoadMap, watch: Watch = UNWATCHED) -> Timed:
    with road_map.site_pace.timing(len(instance.geometry.estimated)):
        return retimed(instance, road_map.router, watch)


def unmeasured(geometry: Geometry) -> list[int]:
    """The sites with estimates that were never tried. One outside the roads has a remark."""
    remarks = geometry.roads.remarks if geometry.roads else {}
    return [i for i in geometry.estimated if geometry.points[i] not in remarks]


def with_instance(document: Document, state: State, instance: Any) -> State:
    """The state with other travel times. Its plan stays, and is timed anew."""
    return document.adapter.with_model(state.edited(instance=instance), state.model)
