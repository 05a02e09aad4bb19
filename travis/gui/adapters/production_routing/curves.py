"""Stock, production and cost over the periods."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from travis.core.numbers import INF, Number, pretty
from travis.gui.adapters.base import Drag
from travis.gui.adapters.fields import heading
from travis.gui.adapters.names import short_name
from travis.gui.adapters.production_routing import derived
from travis.gui.document.state import Shown, State
from travis.gui.scene import SERIES, Axis, Bars, Curve, Layer, Marks, Scene, Segments, series
from travis.problems.production_routing import edits
from travis.problems.production_routing.checker import route_cost

_FAR = 5
"""A limit that is this many times the largest value would flatten the chart, so it is only named.
"""
_COSTS = (
    ("setups", "hatched", "cost"),
    ("production", "solid", "cost"),
    ("holding", "none", "cost"),
    ("travel", "light", "cost"),
)


def stock(shown: Shown) -> Scene:
    """The stock of the plant and the selection, or else of all customers, with limits dashed.

    A plant that dwarfs them is drawn to scale.
    """
    instance = shown.instance
    chosen = sorted(shown.selection - {0})
    if shown.plan is None:
        return _chart(shown, [], "stock", derived.NO_PLAN)
    levels = {
        i: [instance.sites[i].initial, *shown.derived(derived.stocks)[i]]
        for i in (0, *chosen[:SERIES])
    }
    plant, *peaks = (max(abs(float(level)) for level in row) for row in levels.values())
    unit = 1
    while max(peaks, default=0) and plant / unit > _FAR * max(peaks):
        unit *= 10
    largest = max(plant / unit, *peaks, 0)
    layers = [
        Segments(0, 0, instance.periods, 0, 1, colour="faint"),
        *_stock_layers(shown, 0, levels[0], "ink", largest, unit),
    ]
    for k, i in enumerate(chosen[:SERIES]):
        layers += _stock_layers(shown, i, levels[i], series(k), largest, 1)
    if not chosen and instance.n:
        layers.append(_customers_stock(shown))
    hint = "" if chosen else "Select customers to see their own."
    note = f"The first {SERIES} of the selection." if len(chosen) > SERIES else ""
    across = Axis("end of period", span=(0, instance.periods), whole=True)
    return Scene(layers, across, Axis("stock", span=(0, 1)), note=note, hint=hint)


def _customers_stock(shown: Shown) -> Layer:
    """A plant often ships all that it makes, and the stock is then wholly at the customers."""
    initial = sum(site.initial for site in shown.instance.sites[1:])
    held = np.array(shown.derived(derived.stocks)[1:], dtype=float).sum(axis=0)
    levels = [float(initial), *held.tolist()]
    return Curve(range(len(levels)), levels, 2, colour=derived.DELIVERED, legend="all customers")


def production(shown: Shown) -> Scene:
    instance = shown.instance
    plan = derived.plan_of(shown)
    t = np.arange(1, instance.periods + 1)
    made = np.array([period.production for period in plan.periods], dtype=float)
    shipped = np.array([period.shipped for period in plan.periods], dtype=float)
    demand = np.array(instance.period_demands, dtype=float)
    setups = made > 0
    layers: list[Layer] = [
        _bars(
            t - 0.4,
            t,
            np.zeros_like(made),
            made,
            "produced",
            colour=derived.PRODUCED,
            legend="produced",
        ),
        _bars(
            t,
            t + 0.4,
            np.zeros_like(made),
            shipped,
            "delivered",
            fill="light",
            colour=derived.DELIVERED,
            legend="delivered",
        ),
        Curve(t, demand, colour="muted", legend="demand"),
        *_limit(
            instance.production_capacity,
            max(made.max(), demand.max()),
            0.5,
            instance.periods + 0.5,
            "ink",
            "production capacity",
        ),
    ]
    layers.append(_batch_handles(t[setups], made, setup=True))
    layers.append(_batch_handles(t[~setups], made, setup=False))
    return _chart(shown, layers, "quantity", "" if shown.plan else derived.NO_PLAN)


def _batch_handles(periods: np.ndarray, made: np.ndarray, setup: bool) -> Marks:
    """The diamonds by which the production of these periods is dragged."""
    tips = [f"{_amount(t - 1, 'produced', made)}\nDrag up or down to change it." for t in periods]
    return Marks(
        periods - 0.2,
        made[periods - 1],
        9 if setup else 6,
        "diamond",
        setup,
        tip=tips.__getitem__,
        legend="setup" if setup else "no setup",
        colour="ink" if setup else "faint",
        handle="batch",
    )


def drag_production(shown: Shown, drag: Drag) -> State:
    t = min(max(round(drag.start[0] + 0.2), 1), shown.instance.periods)
    plan = edits.set_production(
        shown.instance, derived.plan_of(shown), t, max(0, round(drag.now[1]))
    )
    return shown.state.edited(plan=plan)


def costs(shown: Shown) -> Scene:
    """Each period's cost, stacked by kind. The legend has the totals."""
    if shown.report is None:
        return _chart(shown, [], "cost", derived.NO_PLAN)
    t = np.arange(1, shown.instance.periods + 1)
    bottom = np.zeros(shown.instance.periods)
    layers = []
    for (name, fill, colour), heights in zip(_COSTS, shown.derived(period_costs), strict=True):
        if total := shown.report.parts[name]:
            legend = f"{name} {pretty(total)} ({pretty(100 * total / shown.report.objective, 0)}%)"
            layers.append(
                _bars(
                    t - 0.35,
                    t + 0.35,
                    bottom,
                    heights,
                    f"for {name}",
                    fill=fill,
                    colour=colour,
                    legend=legend,
                )
            )
            bottom = bottom + heights
    return _chart(shown, layers, "cost", "")


def period_costs(shown: Shown) -> np.ndarray:
    """(4, T), in the order of the checker's parts."""
    instance = shown.instance
    periods = shown.plan.periods
    made = np.array([period.production for period in periods], dtype=float)
    holding = np.array([site.holding for site in instance.sites], dtype=float)
    held = holding @ np.maximum(np.array(shown.derived(derived.stocks), dtype=float), 0)
    travel = [
        float(sum(route_cost(instance, route) for route in period.routes)) for period in periods
    ]
    return np.array(
        [float(instance.setup_cost) * (made > 0), float(instance.unit_cost) * made, held, travel]
    )


def _stock_layers(
    shown: Shown, i: int, levels: list[Number], colour: str, largest: float, unit: int
) -> Iterator[Layer]:
    t = np.arange(len(levels))
    y = np.array(levels, dtype=float) / unit
    storage = shown.instance.sites[i].storage
    name = heading(shown.instance, i)
    tips = [
        f"{name}\n{pretty(level)} in stock {f'after period {k}' if k else 'at the start'}"
        for k, level in enumerate(levels)
    ]
    yield from _limit(float(storage) / unit, largest, 0, t[-1], colour, "storage limit")
    scaled = f"{name} ÷ {unit:,}" if unit > 1 else name
    yield Curve(
        t,
        y,
        2,
        colour=colour,
        legend=f"{scaled} (holds up to {pretty(storage)})" if storage < INF else scaled,
    )
    peak = int(y.argmax())
    yield Marks(
        t,
        y,
        5,
        "circle" if i else "square",
        colour=colour,
        label=lambda k: short_name(shown.instance, i) if k == peak else "",
        tip=tips.__getitem__,
    )
    wrong = [k for k, level in enumerate(levels) if k and not 0 <= level <= storage]
    yield Marks(
        wrong,
        y[wrong],
        12,
        "cross",
        colour="bad",
        legend="outside the limits",
        tip=lambda k: tips[wrong[k]],
    )


def _limit(
    limit: Number | float, largest: float, start: float, end: float, colour: str, legend: str
) -> Iterator[Layer]:
    if limit <= _FAR * max(float(largest), 1.0):
        yield Segments(
            start, float(limit), end, float(limit), 1, dash="dashed", colour=colour, legend=legend
        )


def _bars(
    left: np.ndarray,
    right: np.ndarray,
    bottom: np.ndarray,
    heights: np.ndarray,
    what: str,
    **style: Any,
) -> Layer:
    at = np.flatnonzero(heights)
    return Bars(
        left[at],
        bottom[at],
        right[at],
        (bottom + heights)[at],
        tip=lambda k: _amount(at[k], what, heights),
        **style,
    )


def _amount(index: int, what: str, values: np.ndarray) -> str:
    return f"Period {index + 1}: {pretty(float(values[index]))} {what}"


def _chart(shown: Shown, layers: list[Layer], title: str, note: str) -> Scene:
    across = Axis("period", span=(0.5, shown.instance.periods + 0.5), whole=True)
    return Scene(layers, across, Axis(title, span=(0, 1)), note=note)
