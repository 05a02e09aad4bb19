"""A plan and its times as arrays, which every chart of it shares.

The arrays by stop list the deliveries tour by tour; those by tour follow the plan's tours.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from travis.core.numbers import Number
from travis.gui.adapters.perishable import derived
from travis.gui.document.state import Shown
from travis.gui.scene import Floats
from travis.problems.perishable.plan import Job, Schedule, Stop

Indices = NDArray[np.int64]


def floats(numbers: Iterable[Number | float]) -> Floats:
    return np.fromiter(numbers, dtype=float)


def _column(records: Iterable[object], name: str) -> Floats:
    return floats(map(attrgetter(name), records))


class Stops:
    """What no timing changes. Ask for it through `Shown.derived`."""

    def __init__(self, shown: Shown) -> None:
        self.instance = instance = shown.instance
        timing = shown.derived(derived.timing)
        self.plan = plan = timing.plan
        served = [instance.sites[i] for i in plan.served]
        lengths = np.array([len(tour.customers) for tour in plan.tours], dtype=np.int64)
        # By tour
        self.last: Indices = lengths.cumsum() - 1
        self.first: Indices = self.last - lengths + 1
        self.vehicle = np.array([tour.vehicle for tour in plan.tours], dtype=np.int64)
        self.loading = floats(instance.vehicle(tour.vehicle).loading for tour in plan.tours)
        # By stop
        self.sites = np.fromiter(plan.served, dtype=np.int64)
        self.tour: Indices = np.repeat(np.arange(len(lengths)), lengths)
        self.service = _column(served, "service")
        self.release = _column(served, "release")
        self.product = _column(served, "product").astype(np.int64)
        self.line = np.ones(len(served), dtype=np.int64)
        if plan.lines:
            self.line[:] = list(map(plan.line_of, plan.served))
        self.lifespan = np.full(len(served), float(instance.lifespan))
        if instance.products:
            self.lifespan = floats(map(instance.lifespan_of, plan.served))
        # The timing's legs include the service before them.
        legs = floats(chain.from_iterable(tour[:-1] for tour in timing.legs))
        self.travel = legs - self.before(self.service, 0.0)
        self.way_back = floats(tour[-1] for tour in timing.legs) - self.service[self.last]
        # By site: its stop, or -1
        self.stop_of = np.full(instance.n + 1, -1, dtype=np.int64)
        self.stop_of[self.sites] = np.arange(len(served))

    def before(self, by_stop: Floats, at_plant: Floats | float) -> Floats:
        """For each stop, the value of the stop before it, or of the plant for a tour's first."""
        shifted = np.empty(len(by_stop))
        shifted[1:] = by_stop[:-1]
        shifted[self.first] = at_plant
        return shifted

    def by_stop(self, records: Iterable[Job | Stop]) -> Indices:
        """The indices that sort these records by their customers' stops."""
        customers = np.fromiter(map(attrgetter("customer"), records), dtype=np.int64)
        return self.stop_of[customers].argsort()

    def among(self, sites: Iterable[int]) -> Indices:
        """The stops at those of these sites that are served."""
        found = self.stop_of[sorted(sites)]
        return found[found >= 0]


class Timetable:
    """One schedule of the plan."""

    def __init__(self, stops: Stops, schedule: Schedule) -> None:
        self.stops = stops
        self.schedule = schedule
        jobs = schedule.production
        trips = [trip for trip in schedule.trips if trip.stops]
        visits = list(chain.from_iterable(trip.stops for trip in trips))
        # A schedule from a file may list its jobs and trips in another order than its plan.
        made = stops.by_stop(jobs)
        visited = stops.by_stop(visits)
        driven = stops.by_stop(trip.stops[0] for trip in trips)
        # By tour
        self.departure = _column(trips, "departure")[driven]
        # By stop
        self.start = _column(jobs, "start")[made]
        self.end = _column(jobs, "end")[made]
        self.delivery = _column(visits, "time")[visited]
        self.done = self.delivery + stops.service
        self.left = stops.before(self.done, self.departure)  # the stop before
        self.arrival = np.minimum(self.left + stops.travel, self.delivery)
        self.back = self.done[stops.last] + stops.way_back

    @cached_property
    def ages_from(self) -> Floats:
        """When each order begins to age: at its own completion, or at that of its batch."""
        stops = self.stops
        if not (stops.instance.ages_by_batch and len(self.end)):
            return self.end
        batches: Floats = np.maximum.reduceat(self.end, stops.first)
        return batches[stops.tour]

    @cached_property
    def expiry(self) -> Floats:
        return self.ages_from + self.stops.lifespan

    @cached_property
    def age(self) -> Floats:
        """Each order's age at its delivery."""
        return self.delivery - self.ages_from

    @cached_property
    def waits(self) -> Indices:
        """The stops at which the vehicle waits for longer than rounding explains."""
        return np.flatnonzero(self.delivery - self.arrival > 1e-9 * (1 + self.delivery))

    @cached_property
    def span(self) -> tuple[float, float]:
        """From the start of production to the last return, for a plan that serves somebody."""
        return float(min(self.start.min(), self.departure.min())), float(self.back.max())
