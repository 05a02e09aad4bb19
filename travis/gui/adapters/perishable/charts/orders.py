"""The Orders chart: a row per order, from its production to its expiry, and the vehicle's path
through the rows (after Figures 2.1 and 6.1(b) of Viergutz and Knust).
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, Literal

import numpy as np

from travis.gui.adapters.names import row_names
from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.charts import binding, time_marks, wording
from travis.gui.adapters.perishable.charts.rows import Rows, offsets
from travis.gui.adapters.perishable.timetable import Indices, Stops
from travis.gui.adapters.perishable.timings import Timed, Timetables
from travis.gui.document.state import Shown
from travis.gui.scene import NO_TOUR, Axis, Bars, Floats, Layer, Scene, Segments, Texts

JOB = 0.38
AGE = 0.22
"""Half the height of an order's production and of its ageing. Two schedules share that room."""
FEW = 24
"""With more orders than this, the path is thin and a figure's rows are low."""
MOST_SHAPED = 80
"""With more orders than this, marks are too small for their shapes to tell them apart."""
FEW_TOURS = 12
"""With more tours than this, they go by their numbers alone."""
ROW_FOR_DOTS = 13
ROW_FOR_TWO = 4
ROW_FOR_PATH = 1.5
"""The pixels that a row needs: for the time left after a delivery, for the age and the expiry of a
second schedule, and for the vehicle's path.
"""


def scene(shown: Shown) -> Scene:
    stops = shown.derived(Stops)
    rows = shown.derived(Rows)
    numbers = shown.derived(derived.numbers)
    tables = shown.derived(Timetables)
    extremes = tables.earliest.times, tables.latest.times
    wanted = [numbers.opens[1:], numbers.closes[1:], *(times.expiry for times in extremes)]
    across = timings.time_axis(shown, wanted)
    unserved = _within(shown, rows.unserved, across)
    heights, pitch = rows.below(len(unserved))
    layers: list[Layer] = [
        time_marks.windows(shown, stops.sites, rows.served, tours=stops.tour),
        time_marks.windows(shown, unserved, heights, pitch, served=False, tours=NO_TOUR),
    ]
    note = wording.nobody_served(shown) if shown.instance.n else wording.NO_CUSTOMERS
    if across.span and rows.count:
        layers += _headings(shown, *across.span, len(unserved))
        layers += _schedules(shown)
        shift = offsets(len(timings.on_show(shown)))[0]
        layers += binding.layers(shown, rows.top + 0.4, partial(_height, rows, shift))
        layers.append(_figures(shown, across.span[1]))
        note = binding.caption(shown)
    sites = [*stops.plan.served, *unserved.tolist()]
    names = row_names(shown.instance, sites)
    ticks = list(zip([*rows.served.tolist(), *heights.tolist()], names, strict=True))
    lines = 1.5 if rows.count <= FEW else 1
    span = rows.top, rows.foot
    down = Axis("order", ticks, span, inverted=True, row_lines=lines, staggers=True)
    return Scene(layers, across, down, note=note, tours=shown.derived(wording.tours))


def _within(shown: Shown, sites: Indices, across: Axis) -> Indices:
    """Those whose windows reach into the time that the chart shows."""
    if across.span is None:
        return sites
    numbers = shown.derived(derived.numbers)
    low, high = across.span
    return sites[(numbers.closes[sites] >= low) & (numbers.opens[sites] <= high)]


def _height(rows: Rows, shift: float, limit: binding.Limit) -> float:
    if limit.of == "tour":
        return float((rows.home if limit.late else rows.plant)[limit.at])
    return float(rows.served[limit.at]) + (shift if limit.of == "expiry" else 0)


def _headings(shown: Shown, left: float, right: float, unserved: int) -> Iterator[Layer]:
    """A rule under each tour, and the names of the tours and of the unserved."""
    rows = shown.derived(Rows)
    titles = shown.derived(wording.tours)
    rules = rows.home[:-1] + 0.1
    yield Segments(-np.inf, rules, np.inf, rules, 0.6, colour="faint", needs=2)
    if len(titles) > 1:
        # A name stands on the side that its tour's first order leaves freer.
        tables = shown.derived(Timetables)
        first = tables.stops.first
        early = tables.earliest.times.start[first] - left < right - _row_ends(shown)[first]
        yield _tour_names(shown, right, np.flatnonzero(early), "right")
        yield _tour_names(shown, left, np.flatnonzero(~early), "left")
    if total := len(rows.unserved):
        outside = f", {total - unserved:,} of them at other times" if unserved < total else ""
        yield Segments(
            -np.inf, rows.foot, np.inf, rows.foot, 0.6, colour="faint", group=time_marks.UNSERVED
        )
        yield Texts(
            left,
            (rows.foot + rows.below(1)[0] - 0.5) / 2,
            "left",
            colour="muted",
            group=time_marks.UNSERVED,
            label=lambda _: f"{total:,} unserved{outside}",
        )


def _row_ends(shown: Shown) -> Floats:
    """By stop, the later of its window's end and its latest expiry, as far as they are finite."""
    latest = shown.derived(Timetables).latest.times
    ends = np.array([shown.derived(derived.numbers).closes[latest.stops.sites], latest.expiry])
    found: Floats = np.where(np.isfinite(ends), ends, latest.delivery).max(axis=0)
    return found


def _tour_names(shown: Shown, x: float, tours: Indices, align: Literal["left", "right"]) -> Layer:
    titles = shown.derived(wording.tours)
    many = len(titles) > FEW_TOURS
    return Texts(
        x,
        shown.derived(Rows).plant[tours] + 0.2,
        align,
        colour="muted",
        group="Tour names",
        tours=tours,
        label=lambda k: f"T{tours[k] + 1}" if many else titles[tours[k]].title,
    )


def _schedules(shown: Shown) -> Iterator[Layer]:
    """The legend takes its samples from the first schedule."""
    rows = shown.derived(Rows)
    on_show = timings.on_show(shown)
    size = time_marks.mark_size(rows.foot)
    shifts = offsets(len(on_show))
    for timed, shift in zip(on_show, shifts, strict=True):
        yield from _lives(shown, timed, shift, size)
    yield time_marks.releases(shown, rows.served, size)
    yield from time_marks.extremes(shown, rows.served, size)
    for timed, shift in zip(on_show, shifts, strict=True):
        y = rows.served + shift
        width = 1.6 if rows.count <= FEW else 1.1
        yield time_marks.path(
            timed, y, rows.plant + shift, rows.home, width, group="Paths", needs=ROW_FOR_PATH
        )
        yield time_marks.departures(shown, timed, rows.plant + shift, size, needs=ROW_FOR_PATH)
        yield time_marks.deliveries(shown, timed, y, size)


def _lives(shown: Shown, timed: Timed, shift: float, size: float) -> Iterator[Layer]:
    """Each order is made, ages until its delivery, and has some time left."""
    look, times = timed
    stops = times.stops
    y = shown.derived(Rows).served + shift
    needs = ROW_FOR_TWO if shift > 0 else 0
    share = 0.5 if shift else 0.8
    style: dict[str, Any] = {"colour": look.colour, "tours": stops.tour}
    yield Bars(
        times.start,
        y - JOB * share,
        times.end,
        y + JOB * share,
        legend="production",
        **time_marks.of_sites(shown, stops.sites),
        **style,
    )
    half = share * (AGE if len(y) <= FEW else JOB)
    yield Bars(
        times.ages_from,
        y - half,
        times.delivery,
        y + half,
        "wash",
        legend="age",
        group="Ages",
        needs=needs,
        **style,
    )
    left = np.flatnonzero(np.isfinite(times.expiry) & (times.expiry > times.delivery))
    yield Segments(
        times.delivery[left],
        y[left],
        times.expiry[left],
        y[left],
        0.8,
        colour="expiry",
        dash="dotted",
        group="Expiries",
        needs=ROW_FOR_DOTS,
        tours=stops.tour[left],
    )
    # The expiries of two schedules need their colours to be told apart.
    colour = look.colour if shift and len(y) <= MOST_SHAPED else "expiry"
    yield time_marks.expiries(
        shown, timed, np.arange(len(y)), y, size - 0.5, colour, group="Expiries", needs=needs
    )


def _figures(shown: Shown, right: float) -> Layer:
    """Each order's slack and age in numbers, for those who ask."""
    tables = shown.derived(Timetables)
    on_show = timings.on_show(shown)

    def label(stop: int) -> str:
        slack = tables.latest.times.delivery[stop] - tables.earliest.times.delivery[stop]
        ages = " / ".join(shown.speech.duration(times.age[stop]) for _, times in on_show)
        return f"slack {shown.speech.duration(slack)}, age {ages}"

    y = shown.derived(Rows).served
    tours = tables.stops.tour
    return Texts(right, y, "right", group="Slack and age", off=True, tours=tours, label=label)
