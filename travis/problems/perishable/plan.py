"""Plans (who is served, by whom, in which order) and schedules (when)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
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
    `dataclasses.replace` leaves behind, is dropped.
    """

    tours: tuple[Tour, ...] = ()
    production: tuple[int, ...] = ()
    schedule: Schedule | None = field(default=None, compare=False)
    lines: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "tours", _as_tours(tuple(self.tours)))
        object.__setattr__(self, "production", tuple(map(int, self.production)) or self.served)
        lines = tuple(map(int, self.lines))
        if lines and len(lines) != len(self.production):
            raise InputError(
                f"the plan makes {len(self.production)} orders, but names a line for {len(lines)}"
            )
        object.__setattr__(self, "lines", lines if set(lines) - {1} else ())
        if self.schedule is not None and not self._follows(self.schedule):
            object.__setattr__(self, "schedule", None)

    def _follows(self, schedule: Schedule) -> bool:
        """Whether these are the times of this plan, in whatever order they are listed."""
        trips = [trip for trip in schedule.trips if trip.stops]
        jobs = schedule.production
        driven = self._drives(trips) or self._drives(sorted(trips, key=lambda trip: trip.departure))
        return driven and (self._makes(jobs) or self._makes(in_sequence(jobs)))

    def _drives(self, trips: Sequence[Trip]) -> bool:
        """Whether each vehicle drives these trips, in this order."""
        tours = [Tour(trip.vehicle, tuple(i for i, _ in trip.stops)) for trip in trips]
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
        if not self.lines and not lines:
            return routed
        own = tuple(lines.get(i) or self.line_of(i) for i in routed.production)
        return replace(routed, lines=own)

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan":
        """The plan behind a schedule, which it keeps."""
        trips = tuple(
            sorted((trip for trip in schedule.trips if trip.stops), key=lambda trip: trip.departure)
        )
        jobs = tuple(in_sequence(schedule.production))
        tours = tuple(
            Tour(trip.vehicle, tuple(stop.customer for stop in trip.stops)) for trip in trips
        )
        production = tuple(job.customer for job in jobs)
        lines = tuple(job.line for job in jobs)
        return cls(tours, production, Schedule(jobs, trips), lines=lines)


def in_sequence(jobs: Iterable[Job]) -> list[Job]:
    """The jobs by their middles, so that one of no length keeps its place under rounding."""
    return sorted(jobs, key=lambda job: job.start + job.end)
