"""The Gantt chart: a lane for each line and each vehicle. The ESS lies above the LSS."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from travis.core.words import counted
from travis.gui.adapters.names import short_name
from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.charts import binding, time_marks, wording
from travis.gui.adapters.perishable.charts.lanes import Lanes
from travis.gui.adapters.perishable.timetable import Indices, Stops, floats
from travis.gui.adapters.perishable.timings import Timed, Timetables
from travis.gui.document.state import Shown
from travis.gui.scene import NO_TOUR, Axis, Bars, Fill, Floats, Layer, Scene, Segments

JOB = "job"
STOP = "stop"
"""The handles of an order in production and of a delivery. The schedule's key follows them."""
FEW = 10
"""With no more orders than this, each is linked to its delivery; otherwise only the selected."""
MOST_LINKS = 120
LANE_FOR_MARKS = 16
"""In a lane of fewer pixels, only the deliveries of one schedule are marked."""
ALONE = ((-0.18, 0.18),)
BOTH = ((-0.21, -0.025), (0.025, 0.21))
"""The top and the bottom of each schedule's bars, from the middle of a vehicle's lane."""
JOBS = 2.0
JOBS_IN_STRIPS = 1.4
"""A line's bars are this many times as high: enough for their numbers, or what a strip holds."""


def scene(shown: Shown) -> Scene:
    lanes = shown.derived(Lanes)
    stops = shown.derived(Stops)
    tables = shown.derived(Timetables)
    layers = list(lanes.backdrop())
    if not stops.plan.tours:
        return Scene(layers, _idle_axis(shown), lanes.axis, note=wording.nobody_served(shown))
    wanted = [lanes.limits(), stops.release[stops.release > 0]]
    if len(stops.sites) <= FEW:
        wanted += [tables.earliest.times.expiry, tables.latest.times.expiry]
    on_show = timings.on_show(shown)
    pictures = [
        _Picture(shown, timed, *band, leads=timed is on_show[0])
        for timed, band in zip(on_show, bands(len(on_show)), strict=True)
    ]
    for part in (_Picture.links, _Picture.production, _Picture.tours, _Picture.marks):
        for picture in pictures:
            layers += part(picture)
    above = pictures[0].jobs * pictures[0].top - 0.04
    layers.append(time_marks.releases(shown, lanes.of_job + above, 6))
    layers += binding.layers(shown, lanes.top / 2 - 0.25, partial(_height, lanes))
    return Scene(
        layers,
        timings.time_axis(shown, wanted),
        lanes.bare_axis if shown.planning else lanes.axis,
        note=binding.caption(shown),
        tours=shown.derived(wording.tours),
    )


def _idle_axis(shown: Shown) -> Axis:
    """With no times to show, it runs to the last end of a window."""
    closes = shown.derived(derived.numbers).closes
    end = float(closes[np.isfinite(closes)].max(initial=0))
    axis = timings.time_axis(shown)
    start = float(shown.instance.sites[0].opens) if axis.hours else 0
    return axis._replace(span=(start, end)) if end else axis._replace(ticks=())


def _height(lanes: Lanes, limit: binding.Limit) -> float:
    heights = {"job": lanes.of_job, "tour": lanes.of_tour}
    return float(heights.get(limit.of, lanes.of_stop)[limit.at])


def _batch_label(tour: int, orders: int) -> tuple[str, str]:
    return f"T{tour + 1}: {counted(orders, 'order')}", f"T{tour + 1}"


def bands(schedules: int) -> tuple[tuple[float, float], ...]:
    return BOTH if schedules > 1 else ALONE


class _Picture:
    """One schedule, between `top` and `bottom` in every lane. The one that `leads` has the labels
    and the links.
    """

    def __init__(self, shown: Shown, timed: Timed, top: float, bottom: float, leads: bool) -> None:
        self.shown = shown
        self.timed = timed
        self.look, self.times = timed
        self.stops = self.times.stops
        self.lanes = shown.derived(Lanes)
        self.top = top
        self.bottom = bottom
        self.leads = leads
        self.jobs = JOBS_IN_STRIPS if self.lanes.has_strips else JOBS
        self.edge = top if leads else bottom  # where its deliveries are marked
        self.headroom = 1 + 2 * top  # up to the bars of the lane above

    def production(self) -> Iterator[Layer]:
        times = self.times
        stops = self.stops
        y = self.lanes.of_job
        yield self._busy_periods()
        yield self._bars(
            times.start,
            times.end,
            y,
            "solid",
            self.jobs,
            colour=self.look.colour,
            legend="production",
            handle=f"{JOB} {self.look.key}",
            tours=stops.tour,
            label=self._job_label,
            brief=self._number,
            batches=stops.tour if len(stops.sites) > FEW else None,
            batch_label=_batch_label,
            **time_marks.of_sites(self.shown, stops.sites),
        )
        if any(line.changeover for line in stops.instance.lines):
            yield self._changeovers()

    def _busy_periods(self) -> Layer:
        """Under the orders: a figure would show a seam between each two that merely touch."""
        order = np.lexsort((self.times.start, self.lanes.of_job))
        y = self.lanes.of_job[order]
        start = self.times.start[order]
        end = self.times.end[order]
        pauses = (y[1:] != y[:-1]) | (start[1:] > end[:-1])
        first = np.concatenate(([True], pauses))
        last = np.concatenate((pauses, [True]))
        style: dict[str, Any] = {"colour": self.look.colour, "tours": NO_TOUR}
        return self._bars(start[first], end[last], y[first], "solid", self.jobs, **style)

    def _job_label(self, stop: int) -> str:
        instance = self.stops.instance
        name = short_name(instance, int(self.stops.sites[stop]))
        if self.lanes.mixed:
            return f"{name}: {wording.product(instance, int(self.stops.product[stop]))}"
        return name

    def _changeovers(self) -> Layer:
        """Each is drawn just before the order that needs it."""
        stops = self.stops
        turn = stops.stop_of[list(stops.plan.production)]
        turn = turn[np.argsort(stops.line[turn], kind="stable")]
        changes = (np.diff(stops.line[turn]) == 0) & (np.diff(stops.product[turn]) != 0)
        before = turn[:-1][changes]
        after = turn[1:][changes]
        pauses = floats(line.changeover for line in stops.instance.lines).take(
            stops.line[after] - 1, mode="clip"
        )
        before, after, pauses = (column[pauses > 0] for column in (before, after, pauses))

        def tip(k: int) -> str:
            old, new = (
                wording.product(stops.instance, int(stops.product[stop[k]]))
                for stop in (before, after)
            )
            takes = self.shown.speech.duration(pauses[k])
            return f"Changeover from {old} to {new}\nIt takes {takes}."

        start = self.times.start[after]
        y = self.lanes.of_job[after]
        style: dict[str, Any] = {
            "colour": "muted",
            "legend": "changeover",
            "group": "Changeovers",
            "tip": tip,
        }
        return self._bars(start - pauses, start, y, "hatched", self.jobs, **style)

    def tours(self) -> Iterator[Layer]:
        """A tour is an outline, filled while the vehicle drives or serves a customer."""
        times = self.times
        stops = self.stops
        lanes = self.lanes
        colour = self.look.colour
        numbers = np.arange(len(stops.first))
        tip = partial(wording.tour_tip, self.shown)
        yield self._bars(
            np.concatenate((times.left, times.done[stops.last])),
            np.concatenate((times.arrival, times.back)),
            np.concatenate((lanes.of_stop, lanes.of_tour)),
            "wash",
            colour=colour,
            legend="driving",
            tours=np.concatenate((stops.tour, numbers)),
        )
        yield self._bars(
            times.departure,
            times.back,
            lanes.of_tour,
            "none",
            colour=colour,
            legend="waiting" if len(times.waits) else "",
            tours=numbers,
            tip=tip,
        )
        if len(at := np.flatnonzero(stops.service)):
            start = times.delivery[at]
            style: dict[str, Any] = {
                "colour": "window",
                "legend": "unloading" if self.shown.planning else "service",
                "tours": stops.tour[at],
            }
            yield self._bars(start, times.done[at], lanes.of_stop[at], "solid", **style)
        if len(at := np.flatnonzero(stops.loading)):
            end = times.departure[at]
            style = {"colour": colour, "legend": "loading", "tours": at}
            yield self._bars(end - stops.loading[at], end, lanes.of_tour[at], "hatched", **style)

    def links(self) -> Iterator[Layer]:
        """From an order's completion to its delivery, and on to its expiry."""
        if not self.leads:
            return
        stops = self.stops
        few = len(stops.sites) <= FEW
        chosen = stops.among(self.shown.selection)[:MOST_LINKS]
        if few:
            yield self._links(np.arange(len(stops.sites)), 0.7, colour="faint", group="Links")
        yield self._links(chosen, 1.5, colour="selected")
        at = np.arange(len(stops.sites)) if few else chosen
        at = at[np.isfinite(self.times.expiry[at])]
        y = self.lanes.of_stop + 0.32 + 0.04 * (np.arange(len(stops.sites)) % 4)
        yield Segments(
            self.times.delivery[at],
            y[at],
            self.times.expiry[at],
            y[at],
            0.8,
            colour="expiry",
            dash="dotted",
            group="Expiries",
            tours=stops.tour[at],
        )
        yield time_marks.expiries(self.shown, self.timed, at, y, 6.5, group="Expiries")

    def _links(self, at: Indices, width: float, **style: Any) -> Layer:
        return Segments(
            self.times.end[at],
            self.lanes.of_job[at] + self.jobs * self.bottom,
            self.times.delivery[at],
            self.lanes.of_stop[at] + self.edge,
            width,
            tours=self.stops.tour[at],
            **style,
        )

    def marks(self) -> Iterator[Layer]:
        stops = self.stops
        named = self.leads and len(stops.first) > 1
        size = time_marks.mark_size(len(stops.sites) / 2)
        yield time_marks.deliveries(
            self.shown,
            self.timed,
            self.lanes.of_stop + self.edge,
            size,
            handle=f"{STOP} {self.look.key}",
            anchors=self.leads,
            needs=0 if self.leads else LANE_FOR_MARKS,
            label=self._stop_label if self.leads else None,
            headroom=self.headroom,
        )
        y = self.lanes.of_tour + self.edge
        label = (lambda k: f"T{k + 1}") if named else None
        yield time_marks.departures(
            self.shown,
            self.timed,
            y,
            size,
            label=label,
            headroom=self.headroom,
            needs=LANE_FOR_MARKS,
        )

    def _number(self, stop: int) -> str:
        return str(self.stops.sites[stop])

    def _stop_label(self, stop: int) -> str:
        """Among many, a name would span several stops, and read as that of their tour."""
        site = int(self.stops.sites[stop])
        crowded = self.shown.planning and len(self.stops.sites) > FEW
        if crowded and site not in self.shown.selection:
            return str(site)
        return short_name(self.stops.instance, site)

    def _bars(
        self, x0: Floats, x1: Floats, y: Floats, fill: Fill, scale: float = 1, **style: Any
    ) -> Bars:
        return Bars(x0, y + scale * self.top, x1, y + scale * self.bottom, fill, **style)
