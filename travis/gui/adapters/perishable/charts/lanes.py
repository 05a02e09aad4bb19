"""Where the Gantt chart puts each line and vehicle, and the hours in which they work."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from travis.core.numbers import INF, Number
from travis.gui.adapters.names import clipped
from travis.gui.adapters.perishable.charts import wording
from travis.gui.adapters.perishable.timetable import Stops, floats
from travis.gui.document.state import Shown
from travis.gui.scene import Axis, Bars, Floats, Layer, Segments
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.speech import Speech

MOST_IDLE = 5
"""The first so many lines and vehicles show even while they are idle, and so does a spare one."""
MOST_STRIPS = 6
"""A line's lane has a strip for each product, unless it can make more than this many."""
STRIP = 0.68
"""The height of such a strip. A lane without strips is 1 high."""
PADDING = 0.1


class Lane(NamedTuple):
    """A line's or a vehicle's."""

    number: int
    title: str
    top: float
    bottom: float
    opens: Number
    closes: Number

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


class Lanes:
    """The lines from the top down, and then the vehicles. Ask through `Shown.derived`."""

    def __init__(self, shown: Shown) -> None:
        instance = shown.instance
        stops = shown.derived(Stops)
        self.speech = shown.speech
        self.lines: list[Lane] = []
        self.vehicles: list[Lane] = []
        self.ticks: list[tuple[float, str]] = []
        self.mixed = False  # whether several products share a strip
        self.has_strips = False
        self._strips: dict[tuple[int, int], float] = {}
        self._bottom = -0.5
        ordered = sorted(
            {site.product for site in instance.sites[1:]} if instance.products else {0}
        )
        made = set(zip(stops.line.tolist(), stops.product.tolist(), strict=True))
        wasted = {job.line for job in stops.plan.waste}
        for number in _listed(instance.line_count, {line for line, _ in made} | wasted):
            able = [k for k in ordered if instance.rate_of(k, number) or (number, k) in made]
            self._add_line(instance, number, able, named=len(ordered) > 1)
        self._bottom += PADDING * 3  # for the first vehicle's labels
        fleet = len(instance.capacities) if traits(shown.model).whole_fleet else 1
        for number in _listed(fleet, set(stops.vehicle.tolist())):
            self._add_vehicle(instance, number)
        middles = {lane.number: lane.middle for lane in self.vehicles}
        self.of_tour: Floats = floats(map(middles.__getitem__, stops.vehicle.tolist()))
        self.of_stop: Floats = self.of_tour[stops.tour]
        pairs = zip(stops.line.tolist(), stops.product.tolist(), strict=True)
        self.of_job: Floats = floats(map(self._strips.__getitem__, pairs))  # by stop
        self.top = -0.5 - max(0.2, (self._bottom + 0.5) / 14)

    @property
    def axis(self) -> Axis:
        brief = [(lane.middle, lane.title) for lane in (*self.lines, *self.vehicles)]
        span = self.top, self._bottom
        return Axis(ticks=self.ticks, span=span, inverted=True, row_lines=2.6, brief=brief)

    @property
    def bare_axis(self) -> Axis:
        """Without the room for F above the lanes."""
        return self.axis._replace(span=(-0.5, self._bottom))

    def _add_line(self, instance: Instance, number: int, products: list[int], named: bool) -> None:
        own = instance.line(number) if number <= instance.line_count else instance.line(1)
        title = clipped(wording.line(instance, number))
        top = self._bottom
        if named and 0 < len(products) <= MOST_STRIPS:
            self.has_strips = True
            self._bottom += STRIP * len(products) + 2 * PADDING
            for index, product in enumerate(products):
                y = self._strips[number, product] = top + PADDING + STRIP * (index + 0.5)
                made = clipped(wording.product(instance, product))
                self.ticks.append((y, f"{title}: {made}"))
        else:
            self._bottom += 1
            self.mixed |= len(products) > 1
            self._strips.update({(number, product): top + 0.5 for product in products})
            self.ticks.append((top + 0.5, title))
        self.lines.append(Lane(number, title, top, self._bottom, own.opens, own.closes))

    def _add_vehicle(self, instance: Instance, number: int) -> None:
        """Where there are shifts, it works while both its own and the plant's window last."""
        own = instance.vehicle(number)
        opens = own.opens
        closes = own.closes
        if instance.vehicles:
            opens = max(opens, instance.sites[0].opens)
            closes = min(closes, instance.closing_time)
        title = clipped(wording.vehicle(instance, number))
        self.vehicles.append(Lane(number, title, self._bottom, self._bottom + 1, opens, closes))
        self.ticks.append((self._bottom + 0.5, title))
        self._bottom += 1

    def height_of(self, line: int, product: int | None) -> float:
        """The middle of the line's strip for the product, or else of its lane."""
        middle = next((lane.middle for lane in self.lines if lane.number == line), 0.0)
        return self._strips.get((line, product or 0), middle)

    def limits(self) -> Floats:
        """The times at which lines and vehicles begin and end their work."""
        limited = [lane for lane in (*self.lines, *self.vehicles) if _is_limited(lane)]
        return floats(time for lane in limited for time in (lane.opens, lane.closes))

    def backdrop(self) -> Iterator[Layer]:
        """Working hours where they are limited, and a rule between production and delivery."""
        limited = [lane for lane in (*self.lines, *self.vehicles) if _is_limited(lane)]
        yield Bars(
            floats(lane.opens for lane in limited),
            floats(lane.top + 0.04 for lane in limited),
            floats(lane.closes for lane in limited),
            floats(lane.bottom - 0.04 for lane in limited),
            "wash",
            colour="window",
            legend="working hours",
            group="Working hours",
            tip=lambda k: _hours(limited[k], self.speech),
        )
        rules = [lane.bottom for lane in self.lines]
        yield Segments(-np.inf, rules, np.inf, rules, 0.6, colour="faint")


def nearest(lanes: list[Lane], height: float) -> int:
    """The number of the line or vehicle whose lane is at this height, or nearest to it."""
    return min(lanes, key=lambda lane: max(lane.top - height, height - lane.bottom)).number


def _listed(count: int, used: set[int]) -> list[int]:
    spare = next((number for number in range(1, count + 1) if number not in used), 1)
    return sorted({*used, spare, *range(1, min(count, MOST_IDLE) + 1)})


def _is_limited(lane: Lane) -> bool:
    return lane.opens > 0 or lane.closes < INF


def _hours(lane: Lane, speech: Speech) -> str:
    until = f"to {speech.moment(lane.closes)}" if lane.closes < INF else "on"
    return f"{lane.title}: works from {speech.moment(lane.opens)} {until}"
