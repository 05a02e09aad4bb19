"""The earliest and the latest times, by passes forward and backward through an outline.

Only a lifespan points against a pass. A longest path meets each departure once, so one pass per
tour settles either timing.
"""

from itertools import accumulate, repeat
from operator import add, le, sub
from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.problems.perishable.timing.outline import (
    Outline,
    PerOrder,
    PerTour,
    Times,
    greater,
    lesser,
)


class Limits(NamedTuple):
    """How late things may be: as the rules say, or no later than in a timing that breaks them."""

    due: PerOrder  # the delivery
    ages: PerOrder  # from the order's end to its delivery
    made_by: PerOrder | None  # its end
    back_by: PerTour


def earliest(outline: Outline) -> Times:
    times = _forward(outline, outline.ready)
    if outline.traits.starts_at_zero:
        return times
    ages = map(sub, outline.deliveries(times.departures), times.ends)
    if not all(map(le, ages, outline.lifespans)):
        times = _kept_fresh(outline, times, _reachable_ages(outline), _caps(outline, times))
    return _in_one_block(outline, times) if outline.in_one_block else times


def postponed(outline: Outline, times: Times, limits: Limits, start: Number) -> Times:
    """The earliest times from `times` on at which nothing is made before `start`."""
    release = greater(times.ends, (start + duration for duration in outline.durations))
    return _kept_fresh(outline, _forward(outline, release), limits.ages, [INF] * len(release))


def limits_around(outline: Outline, times: Times) -> Limits:
    """The limits that add no lateness, no makespan and no violation to these times."""
    deliveries = outline.deliveries(times.departures)
    back_by = _back_by(outline, times)
    if outline.instance.minimises_makespan:
        back_by = lesser(back_by, repeat(max(outline.returns(times.departures), default=0)))
    return Limits(
        due=greater(outline.closes, deliveries),
        ages=greater(map(sub, deliveries, times.ends), outline.lifespans),
        made_by=_made_by(outline, times),
        back_by=back_by,
    )


def latest(outline: Outline, first: Times, limits: Limits) -> Times:
    """`first` are the earliest times."""
    due, ages, made_by, back_by = limits
    if outline.traits.starts_at_zero:
        due = lesser(map(add, first.ends, ages), due)
        return Times(first.ends, _backward(outline, due, made_by, back_by).departures)
    for _ in range(len(outline.rounds) + 2):
        times = _backward(outline, due, made_by, back_by)
        expiries = list(map(add, times.ends, ages))
        if all(map(le, due, expiries)):
            break
        due = lesser(due, expiries)
    return times


def _kept_fresh(outline: Outline, times: Times, ages: PerOrder, caps: PerOrder) -> Times:
    """Make orders later until none is older than its age, but none later than its cap."""
    for _ in range(len(outline.rounds) + 1):
        release = lesser(map(sub, outline.deliveries(times.departures), ages), caps)
        if all(map(le, release, times.ends)):
            break
        times = _forward(outline, greater(release, times.ends))
    return times


def _forward(outline: Outline, release: PerOrder) -> Times:
    """The earliest times at which no order is complete before its release."""
    steps = outline.steps
    ends: PerOrder = []
    departures: PerTour = []
    back: dict[int, Number] = {}
    clock: Number = 0
    for orders, tours in outline.sections:
        releases = release[orders]
        if departures:
            releases[0] = max(releases[0], departures[-1] + outline.durations[orders.start])
        for step, released in zip(steps[orders], releases, strict=True):
            clock += step
            ends.append(clock := clock if clock > released else released)
        for rank in reversed(_joined_within(outline, orders)):
            ends[rank - 1] = ends[rank] - steps[rank]
        for vehicle, lasts, length, floor, loading, opens, _ in outline.rounds[tours]:
            time = back.get(vehicle, opens)
            for last in lasts:
                if ends[last] > time:
                    time = ends[last]
            departures.append(time := time + loading)
            back[vehicle] = floor if floor > time + length else time + length
    return Times(ends, departures)


def _backward(outline: Outline, due: PerOrder, made_by: PerOrder | None, back_by: PerTour) -> Times:
    """The latest times at which no delivery, no order's end and no return is after its limit."""
    rounds = outline.rounds
    steps = outline.steps
    departures = [time - tour.length for time, tour in zip(back_by, rounds, strict=True)]
    for index, limit in zip(outline.tour, map(sub, due, outline.offsets), strict=True):
        if limit < departures[index]:
            departures[index] = limit
    loads = list(departures)  # when each tour's loading starts
    ends: PerOrder = [0] * len(steps)
    loads_again: dict[int, Number] = {}
    clock: Number = INF
    for orders, tours in reversed(outline.sections):
        for index in reversed(range(tours.start, tours.stop)):
            tour = rounds[index]
            time = departures[index]
            if tour.vehicle in loads_again and loads_again[tour.vehicle] - tour.length < time:
                time = loads_again[tour.vehicle] - tour.length
            if orders.stop < len(ends):
                time = min(time, ends[orders.stop] - outline.durations[orders.stop])
            departures[index] = time
            loads[index] = loads_again[tour.vehicle] = time - tour.loading
        limits = list(map(loads.__getitem__, outline.tour[orders]))
        if made_by is not None:
            limits = lesser(limits, made_by[orders])
        section: PerOrder = []
        for limit, step in zip(limits[::-1], steps[orders][::-1], strict=True):
            section.append(clock := clock if clock < limit else limit)
            clock -= step
        ends[orders] = section[::-1]
        for rank in _joined_within(outline, orders):
            ends[rank] = ends[rank - 1] + steps[rank]
    return Times(ends, departures)


def _joined_within(outline: Outline, orders: slice) -> list[int] | range:
    if outline.tour_by_tour and outline.joined:
        return range(orders.start + 1, orders.stop)
    return outline.joined


def _made_by(outline: Outline, times: Times) -> PerOrder | None:
    return None if outline.line_closes is None else greater(outline.line_closes, times.ends)


def _back_by(outline: Outline, times: Times) -> PerTour:
    closing = [tour.closes for tour in outline.rounds]
    if closing.count(INF) == len(closing):
        return closing
    return greater(closing, outline.returns(times.departures))


def _caps(outline: Outline, times: Times) -> PerOrder:
    """How late each order may be completed before keeping it fresh would break a hard limit."""
    due: PerOrder = [INF] * len(times.ends)
    if not outline.instance.soft_windows:
        due = greater(outline.closes, outline.deliveries(times.departures))
    return _backward(outline, due, _made_by(outline, times), _back_by(outline, times)).ends


def _reachable_ages(outline: Outline) -> PerOrder:
    """The lifespan, or for an order that no delay keeps fresh, the least age at its delivery."""
    ages = map(add, outline.work_after, outline.offsets)
    if outline.instance.vehicles:
        ages = map(add, ages, (outline.rounds[index].loading for index in outline.tour))
    return greater(ages, outline.lifespans)


def _in_one_block(outline: Outline, times: Times) -> Times:
    start = times.departures[0] - sum(outline.durations)
    return Times([start + work for work in accumulate(outline.durations)], times.departures)
