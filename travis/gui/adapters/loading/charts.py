"""The map with arcs as thick as their load, each route's load profile, and the cost split."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from travis.core.numbers import INF, pretty
from travis.gui.adapters import maps
from travis.gui.adapters.base import Choice
from travis.gui.adapters.fields import positions
from travis.gui.adapters.loading import derived
from travis.gui.adapters.names import short_name
from travis.gui.document.state import Shown
from travis.gui.scene import SERIES, Axis, Bars, Floats, Layer, Marks, Scene, Segments, series

EMPTY_WIDTH = 0.8
FULL_WIDTH = 6.0
_ROW = 0.8
"""The share of a row that the largest load fills."""
_NO_ROUTE = "There is no route yet."
WORDS = maps.Words("customer (demand)", "not visited", "depot", "Distances")
ROUTES = Choice(
    "routes",
    "Routes",
    "Every route, or only those of the selected customers.",
    ("All", "Selected"),
)
NUMBERS = Choice(
    "numbers",
    "",
    "Write the load on each leg, or the customer at each stop.",
    ("Loads", "Customers"),
)


class _Loaded:
    """The legs of all routes, with their lengths and loads. Ask through `Shown.derived`."""

    def __init__(self, shown: Shown) -> None:
        legs = [leg for bill in shown.derived(derived.bills) for leg in bill.legs]
        self.length = np.array([leg.length for leg in legs], dtype=float)
        self.load = np.array([leg.load for leg in legs], dtype=float)
        widest = float(np.clip(60 / np.sqrt(shown.instance.n + 1), 3, FULL_WIDTH))
        widths = EMPTY_WIDTH + (widest - EMPTY_WIDTH) * self.load / shown.derived(derived.full_load)
        self.routes = []
        first = 0
        for index, customers in enumerate(derived.plan_of(shown).routes):
            following = first + len(customers) + 1
            self.routes.append(maps.numbered_route(index, customers, widths[first:following]))
            first = following
        self.legs = maps.Legs(self.routes)
        driven = self.length.cumsum()
        self.end: Floats = driven - (driven - self.length)[self.legs.first][self.legs.route]


def route_map(shown: Shown) -> Scene:
    instance = shown.instance
    routes = shown.derived(_Loaded).routes
    notes = ["The wider an arc, the heavier its load."] if routes else []
    if instance.matrix and not instance.geometry.roads:
        source = (
            "The map is laid out from the distance matrix"
            if instance.laid_out
            else "Costs come from the matrix"
        )
        notes.append(f"{source}: positions are only a picture.")
    axes = ("latitude", "longitude") if instance.metric == "geographical" else ("x", "y")
    sites = maps.Sites(
        positions(instance),
        [site.demand for site in instance.sites],
        lambda i: short_name(instance, i, plant=""),
        lambda i: instance.sites[i].demand,
        partial(_tip, shown),
        instance.distance,
        shown.selection,
    )
    note = " ".join(notes)
    x, y = map(Axis, axes)
    return maps.route_map(sites, routes, WORDS, shown=shown, note=note, x=x, y=y)


def _tip(shown: Shown, site: int) -> str:
    lines = [derived.title(shown.instance, site)]
    if site:
        lines.append(f"Wants {pretty(shown.instance.sites[site].demand)}.")
    if place := shown.derived(derived.places).get(site):
        leg = shown.derived(derived.bills)[place[0]].legs[place[1]]
        lines.append(
            f"Stop {place[1] + 1} of route {place[0] + 1}, reached with {pretty(leg.load)} on"
            " board."
        )
    return "\n".join(lines)


def _chosen(shown: Shown) -> list[int]:
    """The routes to draw. With no served customer selected, that is all of them."""
    everything = list(range(len(shown.derived(derived.bills))))
    if ROUTES.value(shown) != "Selected":
        return everything
    places = shown.derived(derived.places)
    return sorted({places[i][0] for i in shown.selection if i in places}) or everything


def load_profile(shown: Shown) -> Scene:
    """A row per route, the first on top.

    A leg is a bar as long as the leg and as high as its load. The numbers in the picture are
    either loads or customers.
    """
    loaded = shown.derived(_Loaded)
    bills = shown.derived(derived.bills)
    chosen = _chosen(shown)
    capacity = shown.instance.capacity
    heaviest = max((float(bills[r].carried) for r in chosen), default=0) or 1.0
    limit = float(capacity) if capacity != INF and capacity <= 2 * heaviest else None
    scale = _ROW / max(heaviest, limit or 0)
    row_of = np.full(len(bills), np.nan)
    row_of[chosen] = rows = np.arange(len(chosen), dtype=float)[::-1]
    base = row_of[loaded.legs.route]
    with_loads = NUMBERS.value(shown) == "Loads"
    layers = list(_profiles(shown, base, scale, with_loads))
    lengths = [float(bills[r].length) for r in chosen]
    layers.append(Segments(0, rows, lengths, rows, 1, colour="muted", tours=chosen))
    if limit and chosen:
        top = rows + limit * scale
        legend = f"capacity {pretty(limit)}"
        layers.append(
            Segments(
                0, top, lengths, top, 1, dash="dashed", colour="muted", legend=legend, tours=chosen
            )
        )
    layers.append(_deliveries(shown, base, labelled=not with_loads))
    ticks = [(row + _ROW / 2, f"route {r + 1}") for row, r in zip(rows, chosen, strict=True)]
    what = "the load on board" if with_loads else "the customers"
    return Scene(
        layers,
        Axis("distance driven", span=(0, 0)),
        Axis("load", ticks, (0, len(rows) or 1)),
        note=f"The labels give {what}." if chosen else _NO_ROUTE,
        tours=[route.title for route in loaded.routes],
    )


def _profiles(shown: Shown, base: Floats, scale: float, labelled: bool) -> Iterator[Layer]:
    """`base` has the height of each leg's row, or NaN for a leg that is left out."""
    route = shown.derived(_Loaded).legs.route
    for shade in range(SERIES):
        if len(at := np.flatnonzero((route % SERIES == shade) & ~np.isnan(base))):
            yield _profile(shown, at, base[at], scale, series(shade), labelled)


def _profile(
    shown: Shown, at: maps.Indices, base: Floats, scale: float, colour: str, labelled: bool
) -> Layer:
    loaded = shown.derived(_Loaded)
    legs = loaded.legs

    def tip(k: int) -> str:
        leg = at[k]
        start, end = (
            derived.title(shown.instance, int(ends[leg])) for ends in (legs.tails, legs.heads)
        )
        return (
            f"Route {legs.route[leg] + 1}: {start} → {end}\n"
            f"{pretty(loaded.length[leg])} long, with {pretty(loaded.load[leg])} on board."
        )

    return Bars(
        (loaded.end - loaded.length)[at],
        base,
        loaded.end[at],
        base + scale * loaded.load[at],
        "light",
        colour=colour,
        legend="load on board",
        tours=legs.route[at],
        label=(lambda k: pretty(loaded.load[at[k]])) if labelled else None,
        tip=tip,
    )


def _deliveries(shown: Shown, base: Floats, labelled: bool) -> Marks:
    loaded = shown.derived(_Loaded)
    at = np.flatnonzero((loaded.legs.heads > 0) & ~np.isnan(base))
    sites = loaded.legs.heads[at]
    return Marks(
        loaded.end[at],
        base[at],
        5 if len(at) <= 150 else 3.5,
        sites=sites,
        tours=loaded.legs.route[at],
        anchors=True,
        legend="delivery",
        label=(lambda k: short_name(shown.instance, int(sites[k]))) if labelled else None,
        tip=lambda k: _tip(shown, int(sites[k])),
    )


def cost_split(shown: Shown) -> Scene:
    """A stacked bar per route."""
    bills = shown.derived(derived.bills)
    chosen = _chosen(shown)
    middle = np.arange(len(chosen), dtype=float)
    parts = np.array(
        [(bills[r].vehicle, bills[r].distance, bills[r].load) for r in chosen], dtype=float
    ).reshape(-1, 3)
    tops = parts.cumsum(axis=1)

    def bars(k: int, name: str, **style: object) -> Bars:
        def tip(j: int) -> str:
            total = pretty(tops[j, -1])
            return f"Route {chosen[j] + 1} costs {total}: {pretty(parts[j, k])} for {name}."

        return Bars(
            middle - 0.4,
            tops[:, k] - parts[:, k],
            middle + 0.4,
            tops[:, k],
            tip=tip,
            tours=chosen,
            legend=f"{pretty(parts[:, k].sum())} for {name}",
            label=lambda j: pretty(parts[j, k], 0),
            **style,  # type: ignore[arg-type]
        )

    layers = [
        bars(0, "vehicles", colour="cost", fill="hatched"),
        bars(1, "distance", colour="cost", fill="light"),
        bars(2, "load", colour="cost", fill="solid"),
    ]
    ticks = [(float(k), str(r + 1)) for k, r in enumerate(chosen)]
    return Scene(
        layers,
        Axis("route", ticks),
        Axis("cost", span=(0, 0)),
        note="" if chosen else _NO_ROUTE,
        tours=[route.title for route in shown.derived(_Loaded).routes],
    )
