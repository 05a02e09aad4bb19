"""What differs from the day as it was agreed, in words: what is lost, by vehicle and by line."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from travis.core.numbers import TOLERANCE, Number
from travis.core.words import and_more, counted
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.past.following import renumbered_schedule
from travis.problems.perishable.plan import Job, Past, Plan, Schedule, Trip
from travis.problems.speech import Speech, capitalised

NOTHING = "Nothing has changed."
MOST_NAMED = 12
_NOTICEABLE_MINUTES = Decimal("0.5")
_WORTH_A_CALL_MINUTES = 5
"""Stops that move by less are counted, not named."""


class Section(NamedTuple):
    """Plain text, with the user's names in it."""

    title: str
    sentences: tuple[str, ...]


class Visit(NamedTuple):
    trip: Trip
    time: Number


def changes(instance: Instance, plan: Plan, schedule: Schedule) -> list[Section]:
    """`schedule` has the times of the plan, which has a past. Empty if nothing differs."""
    assert plan.past is not None
    day = _Comparison(instance, plan, plan.past, schedule)
    speech = day.speech
    sections = [
        ("No longer served", day.dropped()),
        ("Wasted", day.wasted()),
        *((speech.vehicle(k), day.of_vehicle(k)) for k in day.vehicles),
        *((speech.line(k), day.of_line(k)) for k in range(1, instance.line_count + 1)),
    ]
    told = (Section(capitalised(title), tuple(sentences)) for title, sentences in sections)
    return [section for section in told if section.sentences]


def left_out(instance: Instance, plan: Plan) -> list[Section]:
    """The orders that neither the agreed day nor this plan serves, such as a new one."""
    assert plan.past is not None
    served = {*plan.served, *_visits(plan.past.agreed)}
    unserved = [i for i in reversed(instance.customers) if i not in served]
    names = tuple(capitalised(Speech.of(instance).customer(i)) for i in unserved[:MOST_NAMED])
    more = and_more(len(unserved) - MOST_NAMED).strip()
    return [Section("Not served", (*names, more) if more else names)] if names else []


def as_lines(sections: Iterable[Section]) -> Iterator[str]:
    for title, sentences in sections:
        yield title
        yield from (f"  {sentence}" for sentence in sentences)


def _visits(schedule: Schedule) -> dict[int, Visit]:
    trips = sorted(schedule.trips, key=lambda trip: trip.departure)
    return {i: Visit(trip, time) for trip in trips for i, time in trip.stops}


def _gap(one: Number, other: Number) -> Number:
    return max(one - other, other - one)


class _Comparison:
    def __init__(self, instance: Instance, plan: Plan, past: Past, schedule: Schedule) -> None:
        self.instance = instance
        self.speech = Speech.of(instance)
        self.plan = plan
        self.past = past
        # A file may name any customer.
        agreed = renumbered_schedule(past.agreed, {i: i for i in instance.customers})
        self.old = _visits(agreed)
        self.new = _visits(schedule)
        self.old_jobs = {job.customer: job for job in agreed.production}
        self.new_jobs = sorted(schedule.production, key=lambda job: job.start)
        driven = {trip.vehicle for trip in (*agreed.trips, *schedule.trips)}
        self.vehicles = sorted((driven | {order.vehicle for order in past.cancelled}) - {0})

    def of_vehicle(self, vehicle: int) -> Iterator[str]:
        name = self.speech.customer
        moment = self.speech.moment
        for order in self.past.cancelled:
            if order.vehicle == vehicle:
                why = "held back" if order.held else "cancelled"
                yield f"No longer goes to {order.name}: {why}."
        for i, (trip, _) in self.old.items():
            if trip.vehicle == vehicle and i not in self.new:
                yield f"No longer goes to {name(i)}."
            elif trip.vehicle == vehicle != (other := self.new.get(i, self.old[i]).trip.vehicle):
                yield f"Hands {name(i)} to {self.speech.vehicle(other)}."
        kept: set[Trip] = set()
        for trip in dict.fromkeys(visit.trip for visit in self.new.values()):
            if trip.vehicle == vehicle:
                yield from self._of_trip(trip, kept)
        for late, time in self.past.away:
            if late == vehicle:
                yield f"Is back at {moment(time)}."

    def _of_trip(self, trip: Trip, kept: set[Trip]) -> Iterator[str]:
        """`kept` collects the agreed trips that live on in one of the vehicle's new ones."""
        speech = self.speech
        moment = speech.moment
        own = {
            i: self.old[i]
            for i, _ in trip.stops
            if i in self.old and self.old[i].trip.vehicle == trip.vehicle
        }
        origins = Counter(visit.trip for visit in own.values() if visit.trip not in kept)
        if not origins:
            yield f"Drives a new tour at {moment(trip.departure)}."
        else:
            kept.add(before := origins.most_common(1)[0][0])
            if self._differ(before.departure, trip.departure):
                yield f"Leaves at {moment(trip.departure)} instead of {moment(before.departure)}."
        slight = []
        for i, time in trip.stops:
            visit = f"{speech.customer(i)} at {moment(time)}"
            if i not in self.old:
                yield f"New: {visit}."
            elif i not in own:
                yield f"Takes over {visit}, from {speech.vehicle(self.old[i].trip.vehicle)}."
            elif not self._differ(own[i].time, time):
                continue
            elif speech.clock and (shift := _gap(own[i].time, time)) < _WORTH_A_CALL_MINUTES:
                slight.append(shift)
            else:
                yield f"{capitalised(visit)} instead of {moment(own[i].time)}."
        if slight:
            which = f"{counted(len(slight), 'stop')} of the tour at {moment(trip.departure)}"
            yield f"Reaches {which} within {speech.duration(ceil(max(slight)))} of the old time."

    def of_line(self, line: int) -> Iterator[str]:
        speech = self.speech
        again = {job.customer for job in self.plan.waste}
        shifts = []
        for job in (job for job in self.new_jobs if job.line == line):
            i = job.customer
            old = self.old_jobs.get(i)
            start = speech.moment(job.start)
            if old is None:
                yield f"New: {speech.goods(i)} at {start}."
            elif i in again and old in self.plan.waste:
                yield f"Makes {speech.goods(i)} again at {start}."
            elif old.line != line:
                yield f"Takes over {speech.goods(i)} at {start}, from {speech.line(old.line)}."
            elif self._differ(old.start, job.start):
                shifts.append(job.start - old.start)
        for i, old in self.old_jobs.items():
            if old.line == line and i not in self.new and i not in again:
                yield f"No longer makes {speech.goods(i)}."
        for later, word in ((False, "earlier"), (True, "later")):
            if sizes := [_gap(shift, 0) for shift in shifts if (shift > 0) == later]:
                by = ("up to " if len(sizes) > 1 else "") + speech.duration(max(sizes))
                yield f"Starts {counted(len(sizes), 'order')} {by} {word}."

    def dropped(self) -> Iterator[str]:
        for i in self.old:
            if i not in self.new:
                yield capitalised(self.speech.customer(i))

    def wasted(self) -> Iterator[str]:
        speech = self.speech
        for job in self.plan.waste:
            i = job.customer
            amount = speech.load(self.instance.sites[i].demand)
            fate = "made again" if i in self.new else "not delivered"
            yield f"{capitalised(speech.goods(i))} ({amount}), {self._made(job)}: {fate}."
        for order in self.past.cancelled:
            if order.job:
                yield f"The order for {order.name}, {self._made(order.job)}: cancelled."

    def _made(self, job: Job) -> str:
        return f"begun on {self.speech.line(job.line)} at {self.speech.moment(job.start)}"

    def _differ(self, one: Number, other: Number) -> bool:
        return _gap(one, other) > (_NOTICEABLE_MINUTES if self.speech.clock else TOLERANCE)
