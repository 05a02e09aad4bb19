"""Layers that look the same in every chart with a time axis."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.charts import wording
from travis.gui.adapters.perishable.timetable import Indices
from travis.gui.adapters.perishable.timings import Timed, Timetables
from travis.gui.document.state import Shown
from travis.gui.scene import Bars, Floats, Layer, Marks, Segments

WINDOW = 0.42
"""Half the height of a window, in rows."""
UNSERVED = "Unserved orders"
_DELIVERIES = {
    timings.ESS.short: "earliest delivery (ESS)",
    timings.LSS.short: "latest delivery (LSS)",
    "Earliest": "earliest delivery",
    "Latest": "latest delivery",
}
_RANKS = {timings.ESS: -2, timings.LSS: -1}


def mark_size(rows: float) -> float:
    """The size of a delivery's mark in a chart of so many rows."""
    return 7 if rows <= 30 else 5.5 if rows <= 80 else 4 if rows <= 300 else 3


def of_sites(shown: Shown, sites: Indices) -> dict[str, Any]:
    """What makes a layer's elements select their customers and tell of them."""
    return {"sites": sites, "tip": lambda k: wording.site_tip(shown, int(sites[k]))}


def windows(
    shown: Shown,
    sites: Indices,
    y: Floats | Indices,
    pitch: float = 1,
    served: bool = True,
    **style: Any,
) -> Bars:
    """Filled for the served and hollow for the unserved, as their spots are on the map."""
    numbers = shown.derived(derived.numbers)
    return Bars(
        numbers.opens[sites],
        y - WINDOW * pitch,
        numbers.closes[sites],
        y + WINDOW * pitch,
        "light" if served else "none",
        resizable=True,
        colour="window",
        legend="window" if served else "unserved",
        group="" if served else UNSERVED,
        handle="window",
        anchors=True,
        **of_sites(shown, sites),
        **style,
    )


def deliveries(shown: Shown, timed: Timed, y: ArrayLike, size: float, **style: Any) -> Marks:
    look, times = timed
    return Marks(
        times.delivery,
        y,
        size,
        colour=look.colour,
        legend=_DELIVERIES.get(look.short, "delivery"),
        rank=_RANKS.get(look, -3),
        tours=times.stops.tour,
        **of_sites(shown, times.stops.sites),
        **style,
    )


def extremes(shown: Shown, y: ArrayLike, size: float) -> list[Layer]:
    """Beside any other times, the deliveries of the ESS and the LSS show how far each can move."""
    if shown.planning or timings.on_show(shown)[0].look in (timings.ESS, timings.LSS):
        return []
    tables = shown.derived(Timetables)
    return [deliveries(shown, timed, y, 0.7 * size) for timed in (tables.latest, tables.earliest)]


def departures(shown: Shown, timed: Timed, y: ArrayLike, size: float, **style: Any) -> Marks:
    """Squares, as the plant is on the map."""
    look, times = timed
    return Marks(
        times.departure,
        y,
        size,
        "square",
        colour=look.colour,
        legend="departure",
        rank=1,
        tours=np.arange(len(times.departure)),
        tip=partial(wording.tour_tip, shown),
        **style,
    )


def expiries(
    shown: Shown,
    timed: Timed,
    at: Indices,
    y: Floats,
    size: float,
    colour: str = "expiry",
    **style: Any,
) -> Marks:
    """The expiries of the stops `at`, as far as they have one. `y` goes by stop."""
    times = timed.times
    at = at[np.isfinite(times.expiry[at])]
    return Marks(
        times.expiry[at],
        y[at],
        size,
        "triangle",
        colour=colour,
        legend="expiry",
        tours=times.stops.tour[at],
        **of_sites(shown, times.stops.sites[at]),
        **style,
    )


def releases(shown: Shown, y: Floats, size: float) -> Marks:
    """The moments before which orders may not be made. `y` goes by stop."""
    stops = shown.derived(Timetables).stops
    at = np.flatnonzero(stops.release)
    return Marks(
        stops.release[at],
        y[at],
        size,
        "pointer",
        filled=False,
        colour="muted",
        legend="release",
        group="Release times",
        tours=stops.tour[at],
        **of_sites(shown, stops.sites[at]),
    )


def path(
    timed: Timed, y: Floats, plant: Floats | float, home: Floats | None, width: float, **style: Any
) -> Segments:
    """The vehicle's way through the rows `y`: slanted while it drives, level while it stands.

    Each tour leaves from the row `plant`, and returns to the row `home` if that is given.
    """
    look, times = timed
    stops = times.stops
    stands = np.flatnonzero(times.done > times.arrival)
    parts = [
        (times.left, stops.before(y, plant), times.arrival, y, stops.tour),
        (times.arrival[stands], y[stands], times.done[stands], y[stands], stops.tour[stands]),
    ]
    if home is not None:
        last = stops.last
        parts.append((times.done[last], y[last], times.back, home, stops.tour[last]))
    x0, y0, x1, y1, tours = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Segments(
        x0, y0, x1, y1, width, colour=look.colour, legend="vehicle", tours=tours, **style
    )
