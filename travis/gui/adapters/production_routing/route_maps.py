"""The map of one period, and the maps of all periods side by side."""

import math

import numpy as np

from travis.core.numbers import pretty
from travis.gui.adapters import maps
from travis.gui.adapters.fields import heading, positions
from travis.gui.adapters.names import short_name
from travis.gui.adapters.production_routing import derived
from travis.gui.document.state import Shown
from travis.gui.scene import (
    SERIES,
    Axis,
    Bars,
    Floats,
    Layer,
    Marks,
    Scene,
    Segments,
    nth_dash,
    series,
)

_WORDS = maps.Words("visited (delivery)", "not visited", travel="Distances")
_PANEL = 1.0
_MARGIN = 0.07
_HEADING = 0.22
_GAP = 0.06
_ASPECT = 1.5
"""The width of a usual pane or figure, over its height."""


def one_period(shown: Shown) -> Scene:
    instance = shown.instance
    t = derived.period(shown)
    period = derived.plan_of(shown).periods[t - 1]
    delivered = shown.derived(derived.deliveries)
    sizes = [
        0,
        *(delivered.get((i, t), instance.sites[i].demands[t - 1]) for i in instance.customers),
    ]
    routes = [
        maps.numbered_route(k, [stop.customer for stop in route])
        for k, route in enumerate(period.routes)
    ]
    sites = maps.Sites(
        positions(instance),
        np.array(sizes, dtype=float),
        lambda i: short_name(instance, i, plant=""),
        lambda i: delivered.get((i, t)),
        lambda i: _tip(shown, i, t),
        instance.distance,
        shown.selection,
    )
    return maps.route_map(sites, routes, _WORDS, note=_caption(shown, t), period=t)


def all_periods(shown: Shown) -> Scene:
    """Small maps in reading order. The periods with production are shaded, and say how much."""
    instance = shown.instance
    across = _columns(instance.periods)
    row, column = np.divmod(np.arange(instance.periods), across)
    corners = np.column_stack((column * (_PANEL + _GAP), -row * (_PANEL + _HEADING + _GAP)))
    points = positions(instance)
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    points = points / (2 * np.abs(points).max() or 1) * (_PANEL - 2 * _MARGIN) + _PANEL / 2
    x, y = corners.T
    layers: list[Layer] = [
        Bars(x, y, x + _PANEL, y + _PANEL + _HEADING, "none", colour="faint"),
        _small_headings(shown, corners, making=False),
        _small_headings(shown, corners, making=True),
        *_small_routes(shown, points, corners),
        *_small_sites(shown, points, corners),
        *_small_violations(shown, points, corners),
        *_moved_periods(shown, corners),
    ]
    axes = _axes(corners + _PANEL / 2, across)
    return Scene(layers, *axes, equal_aspect=True, note="" if shown.plan else derived.NO_PLAN)


def _small_headings(shown: Shown, corners: Floats, making: bool) -> Bars:
    """The headings of the periods with production, or of those without."""
    periods = derived.plan_of(shown).periods
    chosen = [t for t, period in enumerate(periods) if (period.production > 0) == making]
    texts = [
        f"{t + 1}: makes {pretty(periods[t].production)}" if making else str(t + 1) for t in chosen
    ]
    tips = [_caption(shown, t + 1) for t in chosen]
    x, y = corners[chosen].T
    return Bars(
        x,
        y + _PANEL,
        x + _PANEL,
        y + _PANEL + _HEADING,
        "light" if making else "none",
        colour=derived.PRODUCED if making else "faint",
        legend="with production" if making else "",
        label=texts.__getitem__,
        tip=tips.__getitem__,
    )


def _small_routes(shown: Shown, points: Floats, corners: Floats) -> list[Segments]:
    """`points` are the sites within one small map, and `corners` each period's lower left."""
    legs: list[list[np.ndarray]] = [[] for _ in range(SERIES)]
    for corner, period in zip(corners, derived.plan_of(shown).periods, strict=True):
        for k, route in enumerate(period.routes):
            path = points[[0, *(stop.customer for stop in route), 0]] + corner
            legs[k % SERIES].append(np.hstack((path[:-1], path[1:])))
    return [
        Segments(*np.vstack(own).T, colour=series(k), dash=nth_dash(k), group="Routes")
        for k, own in enumerate(legs)
        if own
    ]


def _small_sites(shown: Shown, points: Floats, corners: Floats) -> list[Marks]:
    delivered = shown.derived(derived.deliveries)
    visits = np.array(list(delivered), dtype=np.int64).reshape(-1, 2)
    spots = points[visits[:, 0]] + corners[visits[:, 1] - 1]
    plants = points[0] + corners
    return [
        Marks(
            spots[:, 0],
            spots[:, 1],
            4,
            sites=visits[:, 0],
            legend="visit",
            tip=lambda k: _tip(shown, *visits[k].tolist()),
        ),
        Marks(
            plants[:, 0],
            plants[:, 1],
            6,
            "square",
            sites=[0] * len(plants),
            legend="plant",
            tip=lambda k: _tip(shown, 0, k + 1),
        ),
    ]


def _small_violations(shown: Shown, points: Floats, corners: Floats) -> list[Marks]:
    if not (faults := list(shown.report.violations if shown.report else ())):
        return []
    spots = [points[fault.customer or 0] + corners[(fault.period or 1) - 1] for fault in faults]
    x, y = np.array(spots).T
    tips = [fault.message for fault in faults]
    return [Marks(x, y, 9, "cross", colour="bad", legend="violation", tip=tips.__getitem__)]


def _moved_periods(shown: Shown, corners: Floats) -> list[Segments]:
    """A frame around each period that the solver's move touched."""
    touched = [t - 1 for t in shown.step.periods if 0 < t <= len(corners)] if shown.step else []
    outline = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * (_PANEL, _PANEL + _HEADING)
    sides = [np.hstack((outline[:-1] + corners[t], outline[1:] + corners[t])) for t in touched]
    x0, y0, x1, y1 = np.array(sides).reshape(-1, 4).T
    return [Segments(x0, y0, x1, y1, 2.5, colour="moved", legend="period of the move")]


def _columns(periods: int) -> int:
    """How many maps to a row make them largest."""
    return min(
        range(1, periods + 1),
        key=lambda k: max(k / _ASPECT, math.ceil(periods / k) * (_PANEL + _HEADING)),
    )


def _axes(centres: Floats, across: int) -> tuple[Axis, Axis]:
    """The axes number the maps too, since a small map has no room for its heading."""
    periods = len(centres)
    x, y = centres.T.tolist()
    if periods == across:
        return Axis("period", [(at, str(t)) for t, at in enumerate(x, 1)]), Axis(ticks=())
    rows = [(y[t], f"{t + 1}–{min(t + across, periods)}") for t in range(0, periods, across)]
    return Axis(ticks=()), Axis("periods", rows)


def _caption(shown: Shown, t: int) -> str:
    title = f"Period {t} of {shown.instance.periods}"
    if shown.plan is None:
        return title
    period = shown.plan.periods[t - 1]
    made = f"{pretty(period.production)} produced" if period.production else "no production"
    return f"{title}: {made}, {pretty(period.shipped)} delivered"


def _tip(shown: Shown, site: int, t: int) -> str:
    lines = [f"{heading(shown.instance, site)}, period {t}"]
    if site:
        lines.append(f"Consumes {pretty(shown.instance.sites[site].demands[t - 1])}.")
    if shown.plan is not None:
        got = (
            shown.derived(derived.deliveries).get((site, t), 0)
            if site
            else shown.plan.periods[t - 1].production
        )
        lines += [
            f"{'Receives' if site else 'Produces'} {pretty(got)}.",
            f"Has {pretty(shown.derived(derived.stocks)[site][t - 1])} in stock at the end.",
        ]
    return "\n".join(lines)
