"""The arrangements that Travis comes with: one layout for each job."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from travis.gui.workspace.layout import Layout, Node, Split, Tabs, groups

EDIT = "Edit"
DEBUG = "Debug"
PLAN = "Plan the day"
PRESENT = "Present"

PLANNERS_TITLES = {"instance": "Settings"}
"""What panes are called in an arrangement for planning the day."""

# Charts by their shape. Those of a problem that is not open take no room.
_CHARTS = "orders windows loads calendar periods"
_TALL = f"{_CHARTS} records"
_WIDE = "gantt stock production costs"
_METHOD = "state tree moves"


def _tabs(keys: str, size: float = 1.0) -> Tabs:
    return Tabs(keys.split(), size)


def _row(*parts: Node, size: float = 1.0) -> Split:
    return Split(True, list(parts), size)


def _column(*parts: Node, size: float = 1.0) -> Split:
    return Split(False, list(parts), size)


def _sidebar(*parts: Node, pixels: int) -> Split:
    return Split(False, list(parts), pixels, fixed=True)


def _edit(low: bool) -> Layout:
    if low:
        side = _sidebar(
            _tabs("customers unserved"), _tabs("inspector instance reshape"), pixels=290
        )
        return Layout(_row(side, _tabs("map"), _tabs(f"{_TALL} {_WIDE} sweep", 1.1)))
    side = _sidebar(
        _tabs("customers unserved", 4),
        Tabs(["instance", "reshape", "solver"], 205, fixed=True),
        _tabs("inspector", 3),
        pixels=330,
    )
    views = _column(_row(_tabs("map", 4), _tabs(f"{_TALL} sweep", 5), size=2), _tabs(_WIDE))
    return Layout(_row(side, views))


def _debug(low: bool) -> Layout:
    if low:
        side = _sidebar(_tabs("pseudocode steps solver"), pixels=290)
        others = _tabs(f"{_METHOD} progress runs {_WIDE} {_TALL}")
        return Layout(_row(side, _tabs("map"), others), steps=True)
    side = _sidebar(
        _tabs("pseudocode solver", 3), _tabs("steps inspector customers", 2), pixels=360
    )
    views = _column(
        _row(_tabs("map"), _tabs(_METHOD), size=3),
        _row(_tabs(f"{_WIDE} {_TALL}"), _tabs("progress runs"), size=2),
    )
    return Layout(_row(side, views), steps=True)


def _plan(low: bool) -> Layout:
    """The table lies under the schedule, where its many columns have room."""
    side = _sidebar(_tabs("unserved instance", 2), _tabs("inspector now", 3), pixels=300)
    if low:
        return Layout(_row(_tabs(f"{_WIDE} customers {_TALL} map"), side), day=True)
    below = _row(_tabs("customers records", 2), _tabs("map"), size=4)
    views = _column(_tabs(f"{_WIDE} {_CHARTS}", 5), below)
    return Layout(_row(views, side), day=True)


def _present(low: bool) -> Layout:
    others = _tabs(f"{_TALL} {_WIDE} pseudocode {_METHOD} progress", 1.1)
    return Layout(_row(_tabs("map"), others), steps=True, large=True)


class Preset(NamedTuple):
    """`layout(low)` makes it afresh; a `low` window has room for one row of views."""

    help: str
    layout: Callable[[bool], Layout]


PRESETS = {
    EDIT: Preset("The instance beside its map and charts", _edit),
    DEBUG: Preset("A solver's steps, with its pseudocode and its state", _debug),
    PLAN: Preset("The schedule first, with the orders that it leaves out", _plan),
    PRESENT: Preset("Two views and the step's sentence, in large text", _present),
}


def companions(key: str) -> Sequence[str]:
    """The panes beside whose tabs this one belongs, nearest first.

    A pane that no preset names goes with the charts.
    """
    roots = [preset.layout(low).root for low in (False, True) for preset in PRESETS.values()]
    shared = [group.keys for root in roots for group in groups(root) if key in group.keys]
    return [*(other for keys in shared for other in keys), *_TALL.split(), *_WIDE.split()]
