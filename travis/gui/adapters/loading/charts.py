"""The map with arcs as thick as their load, each route's load profile, and the cost split."""

from itertools import accumulate

import numpy as np

from travis.core.numbers import INF, pretty
from travis.gui.adapters import maps
from travis.gui.adapters.base import Choice
from travis.gui.adapters.fields import positions
from travis.gui.adapters.loading import derived
from travis.gui.document.state import Shown
from travis.gui.scene import SERIES, Axis, Bars, Layer, Marks, Scene, Segments, series
from travis.problems.loading.checker import Bill, Leg

EMPTY_WIDTH = 0.8
FULL_WIDTH = 6.0
_ROW = 0.8
"""The share of a row that the largest load fills."""
ROUTES = Choice(
    "routes",
    "Show",
    "Every route, or only those of the selected customers.",
    ("All routes", "Selected"),
)


def route_map(shown: Shown) -> Scene:
    instance = shown.instance
    bills = shown.derived(derived.bills)
    full = shown.derived(derived.full_load)
    widest = float(np.clip(60 / np.sqrt(instance.n + 1), 3, FULL_WIDTH))
    routes = [
        maps.Route(route, r, f"route {r + 1}", [_width(leg, full, widest) for leg in bill.legs])
        for r, (route, bill) in enumerate(zip(derived.plan_of(shown).routes, bills, strict=True))
    ]
    notes = ["Labels: number (demand)."]
    if routes:
        notes.append("Arc width: load.")
    if instance.matrix:
        source = (
            "The map is laid out from the distance matrix"
            if instance.laid_out
            else "Costs come from the matrix"
        )
        notes.append(f"{source}: positions are only a picture.")
    axes = ("latitude", "longitude") if instance.metric == "geographical" else ("x", "y")
    return maps.route_map(
        positions(instance),
        [site.demand for site in instance.sites],
        routes,
        lambda i: f"{i} ({pretty(instance.sites[i].demand)})" if i else "",
        lambda i: _tip(shown, i),
        unserved="not visited",
        plant="depot",
        note=" ".join(notes),
        x=Axis(axes[0]),
        y=Axis(axes[1]),
    )


def _width(leg: Leg, full: float, widest: float) -> float:
    return EMPTY_WIDTH + (widest - EMPTY_WIDTH) * float(leg.load) / full


def _tip(shown: Shown, site: int) -> str:
    lines = [derived.title(shown.instance, site)]
    if site:
        lines.append(f"demand {pretty(shown.instance.sites[site].demand)}")
    if place := shown.derived(derived.places).get(site):
        leg = shown.derived(derived.bills)[place[0]].legs[place[1]]
        lines.append(
            f"stop {place[1] + 1} of route {place[0] + 1}, reached with {pretty(leg.load)} on board"
        )
    return "\n".join(lines)


def _chosen(shown: Shown) -> list[tuple[int, Bill]]:
    """The routes to draw. With no served customer selected, that is all of them."""
    places = shown.derived(derived.places)
    wanted = (
        {places[i][0] for i in shown.selection if i in places}
        if ROUTES.value(shown) == "Selected"
        else set()
    )
    return [
        (r, bill)
        for r, bill in enumerate(shown.derived(derived.bills))
        if not wanted or r in wanted
    ]


def _deliveries(shown: Shown, stops: list[tuple[float, float, int]]) -> Marks:
    """A mark for each stop, given as distance driven, row and customer."""
    sites = [site for _, _, site in stops]
    return Marks(
        [x for x, _, _ in stops],
        [y for _, y, _ in stops],
        5,
        sites=sites,
        anchors=True,
        legend="delivery",
        label=lambda k: str(sites[k]),
        tip=lambda k: _tip(shown, sites[k]),
    )


def load_profile(shown: Shown) -> Scene:
    """A row per route, the first on top.

    A leg is a bar as long as the leg and as high as its load.
    """
    chosen = _chosen(shown)
    capacity = shown.instance.capacity
    heaviest = max((float(bill.carried) for _, bill in chosen), default=0) or 1.0
    limit = float(capacity) if capacity != INF and capacity <= 2 * heaviest else None
    scale = _ROW / max(heaviest, limit or 0)
    legs = [
        (r, float(row), float(end - leg.length), float(end), leg)
        for row, (r, bill) in enumerate(reversed(chosen))
        for leg, end in zip(bill.legs, accumulate(leg.length for leg in bill.legs), strict=True)
    ]
    layers: list[Layer] = []
    for shade in range(SERIES):
        if own := [entry for entry in legs if entry[0] % SERIES == shade]:
            layers += _profile(own, scale, series(shade))
    rows = np.arange(len(chosen), dtype=float)
    if limit and chosen:
        lengths = [float(bill.length) for _, bill in reversed(chosen)]
        top = rows + limit * scale
        layers.append(
            Segments(
                0,
                top,
                lengths,
                top,
                1,
                dash="dashed",
                colour="muted",
                legend=f"capacity {pretty(limit)}",
            )
        )
    layers.append(
        _deliveries(shown, [(end, base, leg.end) for _, base, _, end, leg in legs if leg.end])
    )
    ticks = [
        (row + _ROW / 2, f"{r + 1} ({pretty(bill.carried)})")
        for row, (r, bill) in enumerate(reversed(chosen))
    ]
    note = "" if chosen else "There is no route."
    return Scene(
        layers,
        Axis("distance driven", span=(0, 0)),
        Axis("route (load)", ticks, (0, len(rows) or 1)),
        note=note,
    )


def _profile(
    legs: list[tuple[int, float, float, float, Leg]], scale: float, colour: str
) -> list[Layer]:
    base, begin, end = (np.array([entry[k] for entry in legs]) for k in (1, 2, 3))
    top = base + scale * np.array([float(entry[4].load) for entry in legs])

    def tip(k: int) -> str:
        route = legs[k][0]
        leg = legs[k][4]
        way = f"{leg.start or 'depot'} to {leg.end or 'depot'}"
        return (
            f"Route {route + 1}, {way}\n{pretty(leg.length)} long, with {pretty(leg.load)} on board"
        )

    def label(k: int) -> str:
        """Low bars leave the room to the customers' numbers."""
        return pretty(legs[k][4].load) if top[k] - base[k] > _ROW / 2 else ""

    return [
        Bars(
            begin,
            base,
            end,
            top,
            "light",
            colour=colour,
            legend="load on board",
            label=label,
            tip=tip,
        ),
        Segments(begin, base, end, base, 1, colour=colour),
    ]


def cost_split(shown: Shown) -> Scene:
    """A stacked bar per route."""
    chosen = _chosen(shown)
    middle = np.arange(len(chosen), dtype=float)
    parts = np.array(
        [(bill.vehicle, bill.distance, bill.load) for _, bill in chosen], dtype=float
    ).reshape(-1, 3)
    tops = parts.cumsum(axis=1)

    def bars(k: int, name: str, **style: object) -> Bars:
        def tip(j: int) -> str:
            return (
                f"Route {chosen[j][0] + 1}: {name} {pretty(parts[j, k])} of {pretty(tops[j, -1])}"
            )

        return Bars(
            middle - 0.4,
            tops[:, k] - parts[:, k],
            middle + 0.4,
            tops[:, k],
            tip=tip,
            legend=f"{name} {pretty(parts[:, k].sum())}",
            label=lambda j: pretty(parts[j, k], 0),
            **style,  # type: ignore[arg-type]
        )

    layers = [
        bars(0, "vehicles", colour="muted", fill="hatched"),
        bars(1, "distance", colour=series(1), fill="light"),
        bars(2, "load", colour=series(0), fill="solid"),
    ]
    ticks = [(float(k), str(r + 1)) for k, (r, _) in enumerate(chosen)]
    return Scene(
        layers,
        Axis("route", ticks),
        Axis("cost", span=(0, 0)),
        note="" if chosen else "There is no route.",
    )
