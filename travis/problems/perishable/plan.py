"""Plans (who is served, by whom, in which order) and schedules (when)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from travis.core.numbers import Number


class Tour(NamedTuple):
    """One trip from the plant and back. Vehicles count from 1."""

    vehicle: int
    customers: tuple[int, ...]


class Job(NamedTuple):
    """An order's time on the line."""

    customer: int
    start: Number
    end: Number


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


@dataclass(frozen=True)
class Plan:
    """The decisions. A vehicle drives its tours in the order listed; empty tours are dropped.

    `production` defaults to the order of delivery. Without a `schedule`, the plan runs at its
    earliest times. A schedule of other decisions, such as `dataclasses.replace` leaves behind, is
    dropped.
    """

    tours: tuple[Tour, ...] = ()
    production: tuple[int, ...] = ()
    schedule: Schedule | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        tours = tuple(
            Tour(int(vehicle), tuple(map(int, stops)))
            for vehicle, stops in self.tours
            if len(stops)
        )
        object.__setattr__(self, "tours", tours)
        object.__setattr__(self, "production", tuple(map(int, self.production)) or self.served)
        if self.schedule is not None and not self._follows(self.schedule):
            object.__setattr__(self, "schedule", None)

    def _follows(self, schedule: Schedule) -> bool:
        """Whether these are the times of this plan, in whatever order they are listed."""
        trips = [trip for trip in schedule.trips if trip.stops]
        jobs = schedule.production
        driven = self._drives(trips) or self._drives(sorted(trips, key=lambda trip: trip.departure))
        return driven and (
            self._makes(jobs) or self._makes(sorted(jobs, key=lambda job: job.start))
        )

    def _drives(self, trips: Sequence[Trip]) -> bool:
        """Whether each vehicle drives these trips, in this order."""
        tours = [Tour(trip.vehicle, tuple(i for i, _ in trip.stops)) for trip in trips]
        by_vehicle = attrgetter("vehicle")
        return sorted(tours, key=by_vehicle) == sorted(self.tours, key=by_vehicle)

    def _makes(self, jobs: Sequence[Job]) -> bool:
        """Whether the line makes these orders, in this order.

        Those that take no time have no turn.
        """
        made = tuple(job.customer for job in jobs) or self.served
        if made == self.production:
            return True
        lasting = {job.customer for job in jobs if job.end != job.start}
        same_order = [i for i in made if i in lasting] == [
            i for i in self.production if i in lasting
        ]
        return same_order and sorted(made) == sorted(self.production)

    @cached_property
    def served(self) -> tuple[int, ...]:
        """The customers, tour by tour."""
        return tuple(customer for tour in self.tours for customer in tour.customers)

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan":
        """The plan behind a schedule, which it keeps."""
        trips = tuple(
            sorted((trip for trip in schedule.trips if trip.stops), key=lambda trip: trip.departure)
        )
        jobs = tuple(sorted(schedule.production, key=lambda job: (job.start, job.end)))
        tours = tuple(
            Tour(trip.vehicle, tuple(stop.customer for stop in trip.stops)) for trip in trips
        )
        return cls(tours, tuple(job.customer for job in jobs), Schedule(jobs, trips))
