"""Play the day: what each chart shows over its scene at one moment."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from travis.gui.adapters import maps
from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.charts import gantt, route_map, time_marks
from travis.gui.adapters.perishable.charts.lanes import Lanes
from travis.gui.adapters.perishable.charts.rows import Rows, offsets
from travis.gui.adapters.perishable.timetable import Indices, Stops, Timetable
from travis.gui.document.state import Shown
from travis.gui.scene import Floats, Layer, Marks, series

VEHICLE = 21
PIE = 13
"""The sizes of a vehicle and of an ageing order on the map."""


class Underway(NamedTuple):
    """The tours that are on the road, and how far each has come on which leg.

    `behind` and `ahead` are the stops at the leg's ends; -1 is the plant.
    """

    tours: Indices
    behind: Indices
    ahead: Indices
    share: Floats

    def along(self, by_stop: Floats, left: Floats, returning: Floats) -> Floats:
        """A value at each vehicle's place. The plant's is `left` or `returning`, by tour."""
        start = np.where(self.behind < 0, left[self.tours], by_stop[self.behind])
        end = np.where(self.ahead < 0, returning[self.tours], by_stop[self.ahead])
        return start + self.share * (end - start)


def underway(times: Timetable, time: float) -> Underway:
    """A vehicle that waits or serves a customer is at the end of the leg that led there."""
    stops = times.stops
    tours = np.flatnonzero((times.departure <= time) & (time < times.back))
    finished = np.bincount(stops.tour[times.done <= time], minlength=len(stops.first))[tours]
    following = stops.first[tours] + finished
    ahead = np.where(following <= stops.last[tours], following, -1)
    behind = np.where(finished > 0, following - 1, -1)
    left = np.where(behind < 0, times.departure[tours], times.done[behind])
    arrival = np.where(ahead < 0, times.back[tours], times.arrival[ahead])
    share = np.ones(len(tours))
    np.divide(time - left, arrival - left, out=share, where=arrival > time)
    return Underway(tours, behind, ahead, share)


def ageing(times: Timetable, time: float) -> tuple[Indices, Floats]:
    """The stops whose orders are made but not delivered, and the share of life each has used."""
    at = np.flatnonzero((times.end <= time) & (time < times.delivery))
    age = np.maximum(time - times.ages_from[at], 0)
    lifespan = times.stops.lifespan[at]
    used = np.ones(len(at))
    np.divide(age, lifespan, out=used, where=age < lifespan)
    return at, used


def on_map(shown: Shown, time: float) -> list[Layer]:
    """Orders age at their customers' spots. Beside the ESS, the LSS's vehicles are hollow."""
    stops = shown.derived(Stops)
    if not stops.plan.tours:
        return []
    first, *others = timings.on_show(shown)
    x, y = shown.derived(derived.positions)[stops.sites].T
    at, used = ageing(first.times, time)
    done = np.flatnonzero(first.times.delivery <= time)
    size = PIE if shown.instance.n <= 100 else 8
    layers = [
        Marks(
            x[done],
            y[done],
            size,
            "check",
            colour="good",
            legend="delivered",
            tours=stops.tour[done],
        ),
        _pies(shown, x[at], y[at], size + 2, used, stops.tour[at]),
    ]
    for look, times in others:
        layers += _vehicles(shown, underway(times, time), f"vehicle, {look.short}", filled=False)
    legend = f"vehicle, {first.look.short}" if others else "vehicle"
    return [*layers, *_vehicles(shown, underway(first.times, time), legend, filled=True)]


def _vehicles(shown: Shown, road: Underway, legend: str, filled: bool) -> Iterator[Layer]:
    """In the colours of their routes, and pointing along them."""
    x, y, angle = _whereabouts(shown, road)
    turn = angle / (2 * np.pi) % 1
    routes = shown.derived(route_map.routes)
    colours = np.array([series(routes[tour].shade) for tour in road.tours.tolist()])
    for colour in sorted(set(colours.tolist())):
        at = colours == colour
        style: dict[str, Any] = {"colour": colour, "legend": legend, "tours": road.tours[at]}
        yield Marks(x[at], y[at], VEHICLE, "pointer", filled, turn[at], **style)


def _whereabouts(shown: Shown, road: Underway) -> tuple[Floats, Floats, Floats]:
    """Each vehicle's x, y and heading: on its road, or else on the straight line."""
    positions = shown.derived(derived.positions)
    stops = shown.derived(Stops)
    if shown.instance.geometry.roads:
        legs = maps.Legs(shown.derived(route_map.routes))
        if courses := maps.courses_of(shown, positions, legs):
            done = np.where(road.behind < 0, 0, road.behind + 1 - stops.first[road.tours])
            return courses.whereabouts(legs.first[road.tours] + done, road.share)
    ends = road.behind, road.ahead
    start, end = (positions[np.where(at < 0, 0, stops.sites[at])].T for at in ends)
    x, y = start + road.share * (end - start)
    return x, y, np.arctan2(end[1] - start[1], end[0] - start[0])


def in_orders(shown: Shown, time: float) -> list[Layer]:
    """The ageing orders and the vehicles ride on the cursor."""
    rows = shown.derived(Rows)
    on_show = timings.on_show(shown) if rows.count else []
    size = time_marks.mark_size(rows.foot) + 2
    layers = []
    for (look, times), shift in zip(on_show, offsets(len(on_show)), strict=False):
        at, used = ageing(times, time)
        y = rows.served + shift
        road = underway(times, time)
        height = road.along(y, rows.plant + shift, rows.home)
        layers.append(_pies(shown, time, y[at], size, used, times.stops.tour[at]))
        layers.append(_pointers(time, height, look.colour, road.tours))
    return layers


def in_windows(shown: Shown, time: float) -> list[Layer]:
    stops = shown.derived(Stops)
    if not stops.plan.tours:
        return []
    at, used = ageing(timings.on_show(shown)[0].times, time)
    size = time_marks.mark_size(shown.instance.n) + 2
    return [_pies(shown, time, stops.sites[at], size, used, stops.tour[at])]


def in_gantt(shown: Shown, time: float) -> list[Layer]:
    lanes = shown.derived(Lanes)
    on_show = timings.on_show(shown) if len(lanes.of_tour) else []
    layers = []
    for (look, times), band in zip(on_show, gantt.bands(len(on_show)), strict=False):
        tours = underway(times, time).tours
        layers.append(_pointers(time, lanes.of_tour[tours] + sum(band) / 2, look.colour, tours))
    return layers


def _pies(
    shown: Shown, x: ArrayLike, y: ArrayLike, size: float, used: Floats, tours: Indices
) -> Layer:
    legend = f"share of its {shown.speech.lifespan} used"
    return Marks(x, y, size, "pie", turn=used, colour="expiry", legend=legend, tours=tours)


def _pointers(time: float, y: Floats, colour: str, tours: Indices) -> Layer:
    return Marks(time, y, 14, "pointer", colour=colour, tours=tours)
