"""The calendar: sites by periods, with deliveries and batches as tiles that can be dragged."""

import numpy as np

from travis.core.numbers import Number, pretty
from travis.gui.adapters.base import Drag
from travis.gui.adapters.fields import heading
from travis.gui.adapters.production_routing import derived
from travis.gui.document.state import Shown, State
from travis.gui.scene import SERIES, Axis, Bars, Layer, Marks, Scene, series
from travis.problems.production_routing import edits

_HALF_WIDTH = 0.42
_HALF_HEIGHT = 0.42
Tile = tuple[int, int, Number, str]
"""The site, the period, the quantity and what happens."""


def scene(shown: Shown) -> Scene:
    instance = shown.instance
    plan = derived.plan_of(shown)
    batches = [(0, t, made, "produces") for t, (made, _) in enumerate(plan.periods, 1) if made]
    tiles: list[list[Tile]] = [[] for _ in range(SERIES)]
    for t, period in enumerate(plan.periods, 1):
        for k, route in enumerate(period.routes):
            tiles[k % SERIES] += [
                (i, t, quantity, f"route {k + 1} brings") for i, quantity in route
            ]
    crowded = any(len(period.routes) > SERIES for period in plan.periods)
    layers = [
        _tiles(shown, batches, "muted", "production"),
        *(
            _tiles(shown, own, series(k), "deliveries" if crowded else f"route {k + 1}")
            for k, own in enumerate(tiles)
        ),
        *_faults(shown),
        _row_heads(shown),
    ]
    across = Axis("period", span=(0.3, instance.periods + 0.5), whole=True)
    down = Axis("customer", span=(-0.5, instance.n + 0.5), inverted=True, whole=True)
    return Scene(layers, across, down, note="" if shown.plan else derived.NO_PLAN)


def drag(shown: Shown, drag: Drag) -> State:
    """A delivery or a batch that lands on another one joins it."""
    instance = shown.instance
    plan = derived.plan_of(shown)
    own = [
        t
        for t in range(1, instance.periods + 1)
        if (drag.site, t) in shown.derived(derived.deliveries)
    ]
    source = min(own if drag.site else plan.setups, key=lambda t: abs(t - drag.start[0]))
    target = min(max(round(drag.now[0]), 1), instance.periods)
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


def _tiles(shown: Shown, tiles: list[Tile], colour: str, legend: str) -> Layer:
    y, x = np.array([tile[:2] for tile in tiles], dtype=np.int64).reshape(-1, 2).T

    def tip(k: int) -> str:
        site, t, quantity, what = tiles[k]
        return (
            f"{heading(shown.instance, site)}, period {t}\n{what} {pretty(quantity)}\nDrag it to"
            " another period."
        )

    return Bars(
        x - _HALF_WIDTH,
        y - _HALF_HEIGHT,
        x + _HALF_WIDTH,
        y + _HALF_HEIGHT,
        "light",
        colour=colour,
        legend=legend,
        sites=y,
        handle="tile",
        label=lambda k: pretty(tiles[k][2]),
        tip=tip,
    )


def _faults(shown: Shown) -> list[Layer]:
    layers: list[Layer] = []
    for rule, colour, legend in (
        ("stock-out", "bad", "stock-out"),
        ("storage", "warning", "above storage"),
    ):
        found = [
            fault
            for fault in (shown.report.violations if shown.report else ())
            if fault.rule == rule
        ]
        x, y = (
            np.array([(fault.period, fault.customer) for fault in found], dtype=float)
            .reshape(-1, 2)
            .T
        )
        x += [
            0.3 * ((fault.customer, fault.period) in shown.derived(derived.deliveries))
            for fault in found
        ]
        tips = [fault.message for fault in found]
        shape = "cross" if rule == "stock-out" else "triangle"
        layers.append(Marks(x, y, 9, shape, colour=colour, legend=legend, tip=tips.__getitem__))  # type: ignore[arg-type]
    return layers


def _row_heads(shown: Shown) -> Layer:
    """A spot before each row, to select the site by and to carry the solver's marks."""
    sites = np.arange(shown.instance.n + 1)
    return Marks(
        0.4,
        sites,
        4,
        colour="muted",
        sites=sites,
        anchors=True,
        tip=lambda k: heading(shown.instance, k),
    )
