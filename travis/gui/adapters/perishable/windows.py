"""The time-window chart (Viergutz and Knust, Figure 2.1): each customer's ESS and LSS."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from travis.core.numbers import exact
from travis.gui.adapters.base import Drag
from travis.gui.adapters.perishable import derived, edits
from travis.gui.adapters.perishable.route_map import tip
from travis.gui.document.state import Shown, State
from travis.gui.scene import Axis, Bars, Layer, Marks, Scene, Segments, Shape
from travis.problems.perishable.plan import Schedule

HALF = 0.34


def scene(shown: Shown) -> Scene:
    instance = shown.instance
    numbers = shown.derived(derived.numbers)
    timing = shown.derived(derived.timing)
    customers = np.arange(1, instance.n + 1)
    served = np.isin(customers, timing.plan.production)

    def bars(sites: Any, **style: Any) -> Bars:
        return Bars(
            numbers.opens[sites],
            sites - HALF,
            numbers.closes[sites],
            sites + HALF,
            "light",
            True,
            sites=sites,
            handle="window",
            anchors=True,
            tip=lambda k: tip(instance, int(sites[k])),
            **style,
        )

    size = 7 if instance.n <= 30 else 5 if instance.n <= 300 else 3
    layers = [
        bars(customers[~served], colour="faint", legend="unserved"),
        bars(customers[served], legend="served"),
        *_deliveries(timing.latest, "diamond", size + 3, "lss", "latest start (LSS)"),
        *_deliveries(timing.earliest, "circle", size, "ess", "earliest start (ESS)"),
    ]
    rows = Axis("customer", span=(0, instance.n + 0.5), inverted=True, whole=True)
    return Scene(
        layers, Axis("time"), rows, note="" if instance.n else "There are no customers yet."
    )


def _deliveries(
    schedule: Schedule, shape: Shape, size: float, colour: str, legend: str
) -> Iterator[Layer]:
    """One tour is also drawn as a path from the plant, row 0; several would only tangle."""
    stops = [stop for trip in schedule.trips for stop in trip.stops]
    times = [float(stop.time) for stop in stops]
    rows = [stop.customer for stop in stops]
    if len(schedule.trips) == 1 and len(stops) <= 200:
        departure = float(schedule.trips[0].departure)
        yield Segments(
            [departure, *times[:-1]],
            [0, *rows[:-1]],
            times,
            rows,
            1,
            colour=colour,
        )
    yield Marks(times, rows, size, shape, colour=colour, legend=legend)


def drag(shown: Shown, drag: Drag) -> State:
    """Move the selected windows, or one end of each.

    An end stops at the other, and none goes below 0.
    """
    sites = list(shown.instance.sites)
    chosen = [i for i in (shown.selection if drag.site in shown.selection else {drag.site}) if i]
    whole = all(isinstance(time, int) for i in chosen for time in (sites[i].opens, sites[i].closes))
    shift = exact(round(Decimal(drag.now[0] - drag.start[0]), 0 if whole else 1))
    for i in chosen:
        site = sites[i]
        if drag.part == "start":
            sites[i] = site._replace(opens=min(site.closes, max(0, site.opens + shift)))
        elif drag.part == "end":
            sites[i] = site._replace(closes=max(site.opens, site.closes + shift))
        else:
            moved = max(shift, -site.opens)
            sites[i] = site._replace(opens=site.opens + moved, closes=site.closes + moved)
    return edits.with_instance(shown.state, replace(shown.instance, sites=tuple(sites)))
