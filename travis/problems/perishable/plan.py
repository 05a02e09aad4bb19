"""Plans (who is served, by whom, in which order), schedules (when), and what is past of them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.problems.attributes import attribute
from travis.problems.record import Record
from travis.problems.rules import CORE

_AS_THEY_ARE: Mapping[int, int] = MappingProxyType({})


class Tour(NamedTuple):
    """One trip from the plant and back. Vehicles count from 1."""

    vehicle: int
    customers: tuple[int, ...]


class Job(Record, unpacks=3):
    """An order's time on its line. It unpacks into three, so `line` is given by name."""

    customer: int = attribute("the customer", rule=CORE)
    start: Number = attribute("the start", rule=CORE)
    end: Number = attribute("the end", rule=CORE)
    line: int = attribute("the line", rule=None, default=1)


class Stop(NamedTuple):
    """The moment at which a delivery starts."""

    customer: int
    time: Number


class Trip(NamedTuple):
    """A tour with its times."""

    vehicle: int
    departure: Number
    stops: tuple[Stop, ...]


class Schedule(NamedTuple):
    production: tuple[Job, ...] = ()
    trips: tuple[Trip, ...] = ()

    def ageing_from(self, by_batch: bool) -> dict[int, Number]:
        """When each order starts to age: at its own end, or at the end of its tour's batch."""
        ends = {job.customer: job.end for job in self.production}
        for trip in self.trips if by_batch else ():
            made = [i for i, _ in trip.stops if i in ends]
            ends |= dict.fromkeys(made, max(map(ends.__getitem__, made), default=0))
        return ends


class Cancelled(NamedTuple):
    """An order that was planned, and that the instance no longer has."""

    name: str
    vehicle: int  # that was to bring it, or 0
    job: Job | None = None  # if it was begun; its customer is 0
    product: int | None = None  # if that is known
    held: bool = False  # it was only held back, and may return


@dataclass(frozen=True)
class Past:
    """What began before `now`, and so cannot change. Nothing else begins before `now`.

    An order in `jobs` is delivered as it was made, or not at all. One in `waste` is given up, and
    may be made again. `agreed` is the whole day as it stood, against which changes are told.
    """

    now: Number
    jobs: tuple[Job, ...] = ()
    trips: tuple[Trip, ...] = ()
    waste: tuple[Job, ...] = ()
    cancelled: tuple[Cancelled, ...] = ()
    away: tuple[tuple[int, Number], ...] = ()  # vehicles that are back later than their trips say
    agreed: Schedule = field(default=Schedule(), compare=False, repr=False)

    @cached_property
    def job_of(self) -> dict[int, Job]:
        return {job.customer: job for job in self.jobs}

    @cached_property
    def trip_of(self) -> dict[Tour, Trip]:
        return {tour_of(trip): trip for trip in self.trips}

    @cached_property
    def loaded(self) -> frozenset[int]:
        """The customers on the trips."""
        return frozenset(i for trip in self.trips for i, _ in trip.stops)

    def wasted(self, made: Collection[int]) -> tuple[Job, ...]:
        """The waste, with the begun orders that are not among those `made` for delivery."""
        left = (job for job in self.jobs if job.customer not in made)
        return tuple(in_sequence((*self.waste, *left)))

    def giving_up(self, customers: Collection[int]) -> "Past":
        """With these begun orders as waste, so that they may be made again."""
        kept = tuple(job for job in self.jobs if job.customer not in customers)
        return replace(self, jobs=kept, waste=self.wasted({job.customer for job in kept}))


def tour_of(trip: Trip) -> Tour:
    return Tour(trip.vehicle, tuple(stop.customer for stop in trip.stops))


def _as_tours(given: tuple[Tour, ...]) -> tuple[Tour, ...]:
    """Pairs of any numbers and sequences as tours. A solver's own need no rebuilding."""
    if set(map(type, given)) == {Tour}:
        vehicles, routes = zip(*given, strict=True)
        plain = set(map(type, routes)) == {tuple} and all(routes)
        if plain and set(map(type, chain(vehicles, *routes))) == {int}:
            return given
    return tuple(
        Tour(int(vehicle), tuple(map(int, stops))) for vehicle, stops in given if len(stops)
    )


@dataclass(frozen=True)
class Plan:
    """The decisions. A vehicle drives its tours in the order listed; empty tours are dropped.

    `production` defaults to the order of delivery. `lines` has the line of each of its entries, and
    is empty if all are on line 1; each line makes its orders in that order. Without a `schedule`,
    the plan runs at its earliest times. A schedule of other decisions, such as
    `dataclasses.replace` leaves behind, is dropped. With a `past`, what has begun comes first on
    its vehicle and its line, and keeps its times under every timing.
    """

    tours: tuple[Tour, ...] = ()
    production: tuple[int, ...] = ()
    schedule: Schedule | None = field(default=None, compare=False)
    lines: tuple[int, ...] = ()
    past: Past | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tours", _as_tours(tuple(self.tours)))
        object.__setattr__(self, "production", tuple(map(int, self.production)) or self.served)
        lines = tuple(map(int, self.lines))
        if lines and len(lines) != len(self.production):
            raise InputError(
                f"the plan makes {len(self.production)} orders, but names a line for {len(lines)}"
            )
        object.__setattr__(self, "lines", lines if set(lines) - {1} else ())
        if self.past is not None:
            self._put_first(self.past)
        if self.schedule is not None and not self._follows(self.schedule):
            object.__setattr__(self, "schedule", None)

    def _put_first(self, past: Past) -> None:
        """Each vehicle keeps its places in the list of tours, so that tours keep their numbers."""
        turns = {tour: turn for turn, tour in enumerate(past.trip_of)}
        days: dict[int, list[Tour]] = {}
        for tour in sorted(self.tours, key=lambda tour: turns.get(tour, len(turns))):
            days.setdefault(tour.vehicle, []).append(tour)
        object.__setattr__(self, "tours", tuple(days[tour.vehicle].pop(0) for tour in self.tours))
        planned = list(zip(self.production, self.lines or repeat(1), strict=False))
        made = set(self.production)
        jobs = [(job.customer, job.line) for job in past.jobs if job.customer in made]
        jobs += [(i, line) for i, line in planned if i not in past.job_of]
        lines = tuple(line for _, line in jobs)
        object.__setattr__(self, "production", tuple(i for i, _ in jobs))
        object.__setattr__(self, "lines", lines if set(lines) - {1} else ())

    @property
    def waste(self) -> tuple[Job, ...]:
        """The orders that were begun and are not delivered as made. They occupy their lines."""
        return self.past.wasted(set(self.production)) if self.past else ()

    def _follows(self, schedule: Schedule) -> bool:
        """Whether these are the times of this plan, in whatever order they are listed."""
        trips = [trip for trip in schedule.trips if trip.stops]
        jobs = schedule.production
        driven = self._drives(trips) or self._drives(sorted(trips, key=lambda trip: trip.departure))
        return driven and (self._makes(jobs) or self._makes(in_sequence(jobs)))

    def _drives(self, trips: Sequence[Trip]) -> bool:
        """Whether each vehicle drives these trips, in this order."""
        tours = list(map(tour_of, trips))
        by_vehicle = attrgetter("vehicle")
        return sorted(tours, key=by_vehicle) == sorted(self.tours, key=by_vehicle)

    def _makes(self, jobs: Sequence[Job]) -> bool:
        """Whether the lines make these orders, in this order.

        Those that take no time have no turn.
        """
        made = tuple(job.customer for job in jobs) or self.served
        lines = tuple(job.line for job in jobs)
        if made == self.production and lines == (self.lines or (1,) * len(jobs)):
            return True
        if any(job.line != self.line_of(job.customer) for job in jobs):
            return False
        lasting = {job.customer for job in jobs if job.end != job.start}
        theirs = sorted((i for i in made if i in lasting), key=self.line_of)
        ours = sorted((i for i in self.production if i in lasting), key=self.line_of)
        return theirs == ours and sorted(made) == sorted(self.production)

    def line_of(self, customer: int) -> int:
        """The line that makes this customer's order."""
        return self._line_by_customer.get(customer, 1)

    @cached_property
    def _line_by_customer(self) -> dict[int, int]:
        return dict(zip(self.production, self.lines, strict=False))

    def sequence(self, line: int) -> tuple[int, ...]:
        """The orders that this line makes, in turn."""
        return tuple(i for i in self.production if self.line_of(i) == line)

    @cached_property
    def served(self) -> tuple[int, ...]:
        """The customers, tour by tour."""
        return tuple(customer for tour in self.tours for customer in tour.customers)

    def rearranged(
        self,
        tours: Iterable[Tour],
        production: Iterable[int],
        lines: Mapping[int, int] = _AS_THEY_ARE,
    ) -> "Plan":
        """Other decisions, in which each order keeps its line unless `lines` gives it another."""
        routed = Plan(tuple(tours), tuple(production))
        if not self.lines and not lines and self.past is None:
            return routed
        own = tuple(lines.get(i) or self.line_of(i) for i in routed.production)
        return replace(routed, lines=own, past=self.past)

    @classmethod
    def of(cls, schedule: Schedule, past: Past | None = None) -> "Plan":
        """The plan behind a schedule, which it keeps."""
        trips = tuple(
            sorted((trip for trip in schedule.trips if trip.stops), key=lambda trip: trip.departure)
        )
        jobs = tuple(in_sequence(schedule.production))
        tours = tuple(map(tour_of, trips))
        production = tuple(job.customer for job in jobs)
        lines = tuple(job.line for job in jobs)
        return cls(tours, production, Schedule(jobs, trips), lines=lines, past=past)


def listed_as(plan: Plan, tours: Sequence[Tour]) -> Plan:
    """The timed plan with its tours numbered in this order, if every vehicle keeps its own."""
    by_vehicle = attrgetter("vehicle")
    if plan.schedule is None or sorted(tours, key=by_vehicle) != sorted(plan.tours, key=by_vehicle):
        return plan
    trips = {tour_of(trip): trip for trip in plan.schedule.trips}
    if len(trips) != len(tours):  # a damaged plan drives one twice
        return plan
    schedule = Schedule(plan.schedule.production, tuple(trips[tour] for tour in tours))
    return replace(plan, tours=tuple(tours), schedule=schedule)


def in_sequence(jobs: Iterable[Job]) -> list[Job]:
    """The jobs by their middles, so that one of no length keeps its place under rounding."""
    return sorted(jobs, key=lambda job: job.start + job.end)
