"""The Gantt chart: a lane for the line and one per vehicle.

Each order is linked to its delivery and its expiry.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.gui.adapters.base import Choice, Drag
from travis.gui.adapters.perishable import derived, planning
from travis.gui.document.state import Shown, State
from travis.gui.scene import SERIES, Axis, Bars, Floats, Layer, Marks, Scene, Segments, series
from travis.problems.perishable import editing
from travis.problems.perishable.editing import Place
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Schedule

HALF = 0.17
MOST_IDLE_LANES = 8
MOST_LINKS = 120


def choices(shown: Shown) -> list[Choice]:
    given = shown.plan and shown.plan.schedule
    own = bool(given) and given != shown.derived(derived.timing).earliest
    help = (
        "ESS starts everything as early as the plan allows, LSS as late. Given: the times in the"
        " solution."
    )
    texts = ("ESS", "LSS", "Given") if own else ("ESS", "LSS")
    return [Choice("schedule", "", help, texts)]


def _schedule(shown: Shown) -> tuple[str, Schedule]:
    timing = shown.derived(derived.timing)
    chosen = choices(shown)[0].value(shown)
    if chosen == "Given" and timing.plan.schedule:
        return "the solution's own times", timing.plan.schedule
    return (
        ("latest start schedule", timing.latest)
        if chosen == "LSS"
        else ("earliest start schedule", timing.earliest)
    )


def _lanes(shown: Shown) -> list[int]:
    """The vehicle of each lane below the line's."""
    fleet = len(shown.instance.capacities) if traits(shown.model).whole_fleet else 1
    used = {tour.vehicle for tour in shown.derived(derived.timing).plan.tours}
    return sorted(used | set(range(1, min(fleet, MOST_IDLE_LANES) + 1)))


def scene(shown: Shown) -> Scene:
    name, schedule = _schedule(shown)
    lanes = _lanes(shown)
    rows = [
        (0.0, "line"),
        *((float(lane), f"vehicle {vehicle}") for lane, vehicle in enumerate(lanes, 1)),
    ]
    y = Axis(ticks=rows, span=(-0.4, len(lanes) + 0.55), inverted=True)
    if not schedule.trips:
        return Scene(
            (),
            Axis("time"),
            y,
            note="Nobody is served yet. Run a solver (F5), or serve a customer (S).",
        )
    return Scene(list(_Picture(shown, schedule, lanes).layers()), Axis(f"time ({name})"), y)


class _Picture:
    """The schedule as arrays, with one entry per delivery."""

    def __init__(self, shown: Shown, schedule: Schedule, lanes: Sequence[int]) -> None:
        self.instance = instance = shown.instance
        jobs = {job.customer: job for job in schedule.production}
        rows = []
        returns = []
        for index, (trip, legs) in enumerate(
            zip(schedule.trips, shown.derived(derived.timing).legs, strict=True)
        ):
            lane = lanes.index(trip.vehicle) + 1
            before = trip.departure
            clock = trip.departure
            for (i, time), leg in zip(trip.stops, legs, strict=False):
                arrival = min(time, before + leg)
                done = time + instance.sites[i].service
                rows.append(
                    (
                        i,
                        lane,
                        trip.vehicle - 1,
                        index,
                        jobs[i].start,
                        jobs[i].end,
                        clock,
                        arrival,
                        time,
                        done,
                    )
                )
                before = time
                clock = done
            returns.append((lane, trip.departure, clock, before + legs[-1]))
        table = np.array(rows, dtype=float).T
        self.sites = table[0].astype(np.int64)
        self.lane = table[1]
        vehicle = table[2]
        tour = table[3]
        self.start, self.end, self.left, self.arrival, self.time, self.done = table[4:]
        self.shade = (tour if len(set(vehicle)) == 1 else vehicle) % SERIES
        self.returns = np.array(returns, dtype=float).T
        self.selection = list(shown.selection)

    def layers(self) -> Iterator[Layer]:
        yield from self._links()
        lane, departure, left, back = self.returns
        for shade in np.unique(self.shade):
            yield from self._coloured(np.flatnonzero(self.shade == shade), series(int(shade)))
        yield self._bars(
            self.time > self.arrival,
            self.arrival,
            self.time,
            "hatched",
            colour="muted",
            legend="waiting",
        )
        yield self._bars(
            self.done > self.time, self.time, self.done, "solid", colour="muted", legend="service"
        )
        yield Bars(left, lane - HALF, back, lane + HALF, "none", colour="muted", legend="return")
        yield Marks(departure, lane, 7, "square", legend="departure")
        yield from self._expiries()
        yield Marks(
            self.time,
            self.lane - HALF,
            7,
            sites=self.sites,
            handle="stop",
            anchors=True,
            legend="delivery",
            label=lambda k: str(self.sites[k]),
            tip=self._tip,
        )

    def _bars(self, which: Any, x0: Floats, x1: Floats, fill: Any, **style: Any) -> Bars:
        return Bars(
            x0[which], self.lane[which] - HALF, x1[which], self.lane[which] + HALF, fill, **style
        )

    def _coloured(self, at: Any, colour: str) -> Iterator[Layer]:
        sites = self.sites[at]
        yield Bars(
            self.start[at],
            -HALF * 1.3,
            self.end[at],
            HALF * 1.3,
            sites=sites,
            handle="job",
            colour=colour,
            legend="production",
            label=lambda k: str(sites[k]),
            tip=lambda k: self._tip(at[k]),
        )
        yield self._bars(at, self.left, self.arrival, "light", colour=colour, legend="driving")

    def _links(self) -> Iterator[Layer]:
        chosen = np.isin(self.sites, self.selection)
        for which, colour, width in ((~chosen, "faint", 0.7), (chosen, "selected", 1.5)):
            if which.sum() <= MOST_LINKS:
                ends = self.end[which], HALF * 1.3, self.time[which], self.lane[which] - HALF
                yield Segments(*ends, width, colour=colour)

    def _expiries(self) -> Iterator[Layer]:
        """From each delivery to its order's expiry, on a few rows in turn.

        One far beyond the plan is left out.
        """
        expiry = self.end + float(self.instance.lifespan)
        at = np.flatnonzero(expiry <= 3 * self.returns[3].max() - 2 * self.start.min())
        y = self.lane[at] + HALF + 0.07 + 0.055 * (at % 5)
        if len(at) <= MOST_LINKS:
            yield Segments(self.time[at], y, expiry[at], y, 0.8, colour="faint")
        yield Marks(
            expiry[at],
            y,
            7,
            "triangle",
            sites=self.sites[at],
            colour="warning",
            legend="expiry",
            tip=lambda k: self._tip(at[k]),
        )

    def _tip(self, k: int) -> str:
        start, end, time = (
            pretty(float(column[k])) for column in (self.start, self.end, self.time)
        )
        expiry = pretty(float(self.end[k]) + float(self.instance.lifespan))
        return (
            f"Order {self.sites[k]}\nmade {start}–{end}, delivered at {time}, expires at {expiry}"
        )


def drag(shown: Shown, drag: Drag) -> State:
    """Drag an order to another place in production, or a delivery to another time or vehicle."""
    _, schedule = _schedule(shown)
    time, height = drag.now
    customer = drag.site or 0
    if drag.handle == "job" and traits(shown.model).free_production:
        rank = sum(
            float(job.start + job.end) / 2 < time
            for job in schedule.production
            if job.customer != customer
        )
        return planning.with_plan(
            shown, editing.produced_at(planning.plan_of(shown), customer, rank)
        )
    if drag.handle == "job" or traits(shown.model).fixed_order:
        raise planning.not_free(shown, "production" if drag.handle == "job" else "delivery")
    lanes = _lanes(shown)
    vehicle = lanes[min(max(round(height), 1), len(lanes)) - 1]
    for index, trip in enumerate(schedule.trips):
        back = float(trip.stops[-1].time + shown.instance.travel(trip.stops[-1].customer, 0))
        if traits(shown.model).single_tour or (
            trip.vehicle == vehicle and float(trip.departure) <= time <= back
        ):
            return planning.placed(
                shown, customer, Place(index, sum(float(stop.time) < time for stop in trip.stops))
            )
    index = max(
        (k + 1 for k, trip in enumerate(schedule.trips) if float(trip.departure) < time), default=0
    )
    return planning.placed(shown, customer, Place(index, vehicle=vehicle))
