"""The calendar: sites by periods, with deliveries and batches as tiles that can be dragged."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from travis.core.numbers import Number, pretty
from travis.gui.adapters.base import Drag
from travis.gui.adapters.fields import heading
from travis.gui.adapters.names import row_names, short_name
from travis.gui.adapters.production_routing import derived
from travis.gui.document.state import Shown, State
from travis.gui.scene import Axis, Bars, Layer, Marks, Scene, Segments, Texts
from travis.problems.production_routing import edits

_HALF_WIDTH = 0.47
_HALF_HEIGHT = 0.48
_HEAD = 0.4
"""Where the spot before each row is."""
_ROWS = 30
_COLUMNS = 26
"""So many rows and columns leave room for a quantity in each tile, in a pane of the usual size."""
_ILLEGIBLE = 1.5
"""With this many times as many, no quantity can be read without zooming in."""
_NOTE = "The fuller a tile, the larger its quantity, which is written where it fits."
Tile = tuple[int, int, Number, str]
"""The site, the period, the quantity and what happens."""


class Fold(NamedTuple):
    """A long calendar is cut into blocks of `rows` sites, which stand side by side."""

    blocks: int
    rows: int
    pitch: int  # the columns of a block: its periods, and the room for its sites' names

    def x(self, site: Any, period: Any) -> Any:
        return period + self.pitch * (site // self.rows)

    def y(self, site: Any) -> Any:
        return site % self.rows


def fold(shown: Shown) -> Fold:
    """The fold that leaves the most room in a tile."""
    instance = shown.instance
    sites = instance.n + 1
    named = any(site.name for site in instance.sites[1:])
    pitch = instance.periods + (4 if named else 1)

    def crowding(blocks: int) -> float:
        return max(blocks * pitch / _COLUMNS, math.ceil(sites / blocks) / _ROWS)

    blocks = min(range(1, 9), key=lambda blocks: max(crowding(blocks), 1))
    if crowding(blocks) > _ILLEGIBLE:
        blocks = 1
    return Fold(blocks, math.ceil(sites / blocks), pitch)


def scene(shown: Shown) -> Scene:
    periods = derived.plan_of(shown).periods
    batches = [(0, t, made, "Produces") for t, (made, _) in enumerate(periods, 1) if made]
    deliveries = [
        (i, t, quantity, f"Route {k} brings")
        for t, period in enumerate(periods, 1)
        for k, route in enumerate(period.routes, 1)
        for i, quantity in route
    ]
    layers = [
        *_tiles(shown, batches, derived.PRODUCED, "produced"),
        *_tiles(shown, deliveries, derived.DELIVERED, "delivered"),
        *_faults(shown),
        *_row_heads(shown),
    ]
    note = _NOTE if shown.plan else derived.NO_PLAN
    return Scene(layers, *_axes(shown), note=note)


def _axes(shown: Shown) -> tuple[Axis, Axis]:
    instance = shown.instance
    blocks, rows, pitch = shown.derived(fold)
    down = Axis("customer", span=(-0.5, rows - 0.5), inverted=True, whole=True)
    if blocks == 1:
        across = Axis("period", span=(0.3, instance.periods + 0.5), whole=True)
        rows_named = list(enumerate(row_names(instance, range(instance.n + 1))))
        return across, down._replace(ticks=rows_named)
    periods = range(1, instance.periods + 1)
    ticks = [(block * pitch + t, str(t)) for block in range(blocks) for t in periods]
    span = instance.periods - pitch + 0.5, ticks[-1][0] + 0.5
    return Axis("period", ticks, span), down._replace(ticks=())


def drag(shown: Shown, drag: Drag) -> State:
    """A delivery or a batch that lands on another one joins it."""
    instance = shown.instance
    plan = derived.plan_of(shown)
    own = [
        t
        for t in range(1, instance.periods + 1)
        if (drag.site, t) in shown.derived(derived.deliveries)
    ]
    origin = shown.derived(fold).x(drag.site or 0, 0)
    source = min(own if drag.site else plan.setups, key=lambda t: abs(origin + t - drag.start[0]))
    target = min(max(round(drag.now[0] - origin), 1), instance.periods)
    if source == target:
        return shown.state
    if drag.site:
        return shown.state.edited(
            plan=edits.move_delivery(instance, plan, drag.site, source, target)
        )
    both = plan.periods[source - 1].production + plan.periods[target - 1].production
    return shown.state.edited(
        plan=edits.set_production(
            instance, edits.set_production(instance, plan, source, 0), target, both
        )
    )


def _tiles(shown: Shown, tiles: list[Tile], colour: str, legend: str) -> Iterator[Layer]:
    """Each is filled as far as its quantity is of the largest, which shows at any size."""
    sites, periods = np.array([tile[:2] for tile in tiles], dtype=np.int64).reshape(-1, 2).T
    quantities = np.array([tile[2] for tile in tiles], dtype=float)
    folded = shown.derived(fold)
    left = folded.x(sites, periods) - _HALF_WIDTH
    top = folded.y(sites) - _HALF_HEIGHT
    bottom = top + 2 * _HALF_HEIGHT
    filled = 2 * _HALF_WIDTH * quantities / (quantities.max(initial=0) or 1)

    def tip(k: int) -> str:
        site, t, quantity, what = tiles[k]
        return (
            f"{heading(shown.instance, site)}, period {t}\n{what} {pretty(quantity)}.\nDrag it to"
            " another period."
        )

    yield Bars(left, top, left + filled, bottom, "wash", colour=colour)
    yield Bars(
        left,
        top,
        left + 2 * _HALF_WIDTH,
        bottom,
        "wash",
        colour=colour,
        legend=legend,
        sites=sites,
        handle="tile",
        label=lambda k: pretty(tiles[k][2]),
        tip=tip,
    )


def _faults(shown: Shown) -> Iterator[Layer]:
    violations = shown.report.violations if shown.report else ()
    delivered = shown.derived(derived.deliveries)
    folded = shown.derived(fold)
    kinds: Any = ("stock-out", "cross", "runs out"), ("storage", "triangle", "more than it holds")
    for rule, shape, legend in kinds:
        found = [fault for fault in violations if fault.rule == rule]
        cells = [(fault.customer or 0, fault.period) for fault in found]
        sites, periods = np.array(cells, dtype=np.int64).reshape(-1, 2).T
        x = folded.x(sites, periods) + np.array([0.3 * (cell in delivered) for cell in cells])
        tips = [fault.message for fault in found]
        yield Marks(x, folded.y(sites), 9, shape, colour="bad", legend=legend, tip=tips.__getitem__)


def _row_heads(shown: Shown) -> Iterator[Layer]:
    """A spot before each row, to select the site by and to carry the solver's marks.

    A folded calendar writes the sites' names there, since no axis can.
    """
    instance = shown.instance
    folded = shown.derived(fold)
    sites = np.arange(instance.n + 1)
    x = folded.x(sites, _HEAD)
    y = folded.y(sites)
    if folded.blocks > 1:
        rules = folded.pitch * np.arange(folded.blocks - 1) + instance.periods + 0.52
        yield Segments(rules, -np.inf, rules, np.inf, 0.8, colour="muted")
        yield Texts(
            x - 0.1, y, "right", colour="muted", label=lambda k: short_name(instance, k, "0")
        )
    yield Marks(
        x, y, 4, colour="muted", sites=sites, anchors=True, tip=lambda k: heading(instance, k)
    )
