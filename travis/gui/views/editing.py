"""The gestures that edit: moving sites, dropping a customer on a leg, and dragging handles."""

import math
from collections.abc import Callable
from decimal import Decimal

from travis.core.errors import TravisError
from travis.core.numbers import exact, plain
from travis.gui.adapters.base import NOW, Drag
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.document import Document
from travis.gui.document.state import Shown, State
from travis.gui.scene import Scene
from travis.gui.views.frame import Frame
from travis.gui.views.gestures import Gesture, Point
from travis.gui.views.picking import Hit, hits, nearest_place
from travis.gui.views.sheet import grid_step

DROP_REACH = 40


class EditGesture(Gesture):
    """A drag that shows `result(point)` as it goes, and makes the last one a step of Undo."""

    def __init__(
        self,
        document: Document,
        label: str,
        result: Callable[[Point], State],
        click: Callable[[], None],
    ) -> None:
        self._document = document
        self._label = label
        self._result = result
        self._click = click

    def move(self, point: Point) -> None:
        try:
            state = self._result(point)
        except TravisError as error:
            self._document.refused.emit(str(error))
        else:
            self._document.drag_to(state)

    def finish(self) -> None:
        self._document.end_drag(self._label)

    def click(self) -> None:
        self._click()

    def cancel(self) -> None:
        self._document.cancel_drag()


def decimals(frame: Frame) -> int:
    """The decimals of a dragged position: none, until a unit spans many pixels."""
    return max(0, -math.floor(math.log10(14 * (frame.view.x1 - frame.view.x0) / frame.width)))


def _pointed_decimals(document: Document, frame: Frame) -> int:
    """On streets a site must land where the pointer is, or it would be on another road."""
    return decimals(frame) + bool(document.state.instance.geometry.roads)


def shifted(shown: Shown, dx: float, dy: float, places: int) -> State:
    """The selected sites, moved by an offset that is rounded to some decimal places."""
    return _moved(shown, round(Decimal(dx), places), round(Decimal(dy), places))


def _moved(shown: Shown, dx: Decimal, dy: Decimal) -> State:
    adapter = adapter_for(shown.problem)
    cells = {}
    positions = shown.derived(_positions)
    for site in shown.selection:
        for name, old, offset in zip("xy", positions[site], (dx, dy), strict=True):
            cells[site, name] = plain(exact(exact(old) + offset))
    return adapter.set_cells(shown.state, cells)


def _positions(shown: Shown) -> list[list[float]]:
    positions: list[list[float]] = adapter_for(shown.problem).positions(shown.instance).tolist()
    return positions


def position(document: Document, frame: Frame, point: Point) -> tuple[str, str]:
    """Where a site goes that is put at this pixel."""
    x, y = (
        plain(
            exact(
                _snapped(value, frame)
                if document.snapping
                else round(Decimal(value), _pointed_decimals(document, frame))
            )
        )
        for value in frame.units(*point)
    )
    return x, y


def _snapped(value: float, frame: Frame) -> Decimal:
    step = Decimal(f"{grid_step(frame):.1g}")
    return round(Decimal(value) / step) * step


def moving(
    document: Document, frame: Frame, start: Point, site: int | None
) -> Callable[[Point], State]:
    """The selection follows `site`, which is the one that snaps to the grid."""
    shown = document.shown
    x, y = frame.units(*start)

    def result(point: Point) -> State:
        to_x, to_y = frame.units(*point)
        base = with_latest_plan(document, shown)
        if not document.snapping or site is None:
            return shifted(base, to_x - x, to_y - y, _pointed_decimals(document, frame))
        at = shown.derived(_positions)[site]
        dx, dy = (
            _snapped(old + offset, frame) - Decimal(exact(old))
            for old, offset in zip(at, (to_x - x, to_y - y), strict=True)
        )
        return _moved(base, dx, dy)

    return result


def with_latest_plan(document: Document, shown: Shown) -> Shown:
    """A plan that live mode finds in mid-drag is carried on, so that the tours do not flicker."""
    state = document.state
    if not document.dragging or state.plan is shown.plan:
        return shown
    return Shown(
        State(
            shown.instance,
            shown.model,
            state.plan,
            state.pins,
            by_hand=state.by_hand,
            costly=state.costly,
        ),
        shown.selection,
        shown.choices,
    )


def dropping(
    document: Document, scene: Scene, frame: Frame, customer: int
) -> Callable[[Point], State]:
    """Over a leg the customer joins it, and over the plant it gets a tour of its own.

    Elsewhere nothing changes.
    """
    shown = document.shown
    adapter = document.adapter
    results: dict[object, State] = {}

    def result(point: Point) -> State:
        gap, place = nearest_place(scene, frame, *point)
        if any(hit.site == 0 for hit in hits(scene, frame, *point)):
            place = None
        elif gap > DROP_REACH:
            return shown.state
        if place not in results:
            results[place] = adapter.place(shown, customer, place)
        return results[place]

    return result


def handling(
    document: Document, drag: Callable[[Shown, Drag], State], frame: Frame, start: Point, hit: Hit
) -> Callable[[Point], State]:
    shown = document.shown
    origin = frame.units(*start)

    def result(point: Point) -> State:
        same_task = document.state.instance is shown.instance or hit.layer.handle == NOW
        base = shown if same_task else with_latest_plan(document, shown)
        return drag(
            base,
            Drag(hit.layer.handle, hit.part, hit.site, hit.element, origin, frame.units(*point)),
        )

    return result
