"""A past in the numbers of a later instance, from which orders may have been deleted."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from travis.core.numbers import TOLERANCE, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Cancelled, Job, Past, Schedule, Stop, Trip, in_sequence

Numbers = Mapping[int, int]
"""The present number of each customer that is still there."""

Known = Mapping[int, tuple[str, int | None]]
"""The name of each deleted order, and its product if that is known, by its old number."""


def renumbered_past(past: Past, numbers: Numbers, known: Known | None = None) -> Past:
    """A deleted order becomes a cancelled one, which occupies its line if it was begun."""
    vehicles = {i: trip.vehicle for trip in past.agreed.trips for i, _ in trip.stops}
    begun = {job.customer: job for job in past.jobs}
    gone = [(i, vehicles.get(i, 0), begun.get(i)) for i in vehicles | begun if i not in numbers]
    gone += [(job.customer, 0, job) for job in past.waste if job.customer not in numbers]
    cancelled = []
    for i, vehicle, job in gone:
        name, product = (known or {}).get(i, (f"customer {i}", None))
        cancelled.append(Cancelled(name, vehicle, job and job._replace(customer=0), product))
    return replace(
        past,
        jobs=_jobs(past.jobs, numbers),
        trips=_trips(past.trips, numbers),
        waste=_jobs(past.waste, numbers),
        cancelled=(*past.cancelled, *cancelled),
        agreed=renumbered_schedule(past.agreed, numbers),
    )


def followed(instance: Instance, past: Past, numbers: Numbers, known: Known) -> Past:
    """`renumbered_past`, with what the later `instance` tells about the deleted orders."""
    products = _products(instance, past, numbers)
    present = renumbered_past(past, numbers, known)
    cancelled = tuple(
        order._replace(product=products.get(order.job, order.product)) if order.job else order
        for order in present.cancelled
    )
    away = (*past.away, *_errands(instance, past, numbers))
    return replace(present, cancelled=cancelled, away=away)


def renumbered_schedule(schedule: Schedule, numbers: Numbers) -> Schedule:
    return Schedule(_jobs(schedule.production, numbers), _trips(schedule.trips, numbers))


def _jobs(jobs: Iterable[Job], numbers: Numbers) -> tuple[Job, ...]:
    return tuple(
        job._replace(customer=numbers[job.customer]) for job in jobs if job.customer in numbers
    )


def _trips(trips: Iterable[Trip], numbers: Numbers) -> tuple[Trip, ...]:
    shorter = (
        trip._replace(stops=tuple(Stop(numbers[i], time) for i, time in trip.stops if i in numbers))
        for trip in trips
    )
    return tuple(trip for trip in shorter if trip.stops)


def _products(instance: Instance, past: Past, numbers: Numbers) -> dict[Job, int]:
    """The product of each deleted order that was made right beside one whose product is known."""
    jobs = in_sequence({*past.agreed.production, *past.jobs, *past.waste})
    known = {
        job: instance.sites[numbers[job.customer]].product
        for job in jobs
        if job.customer in numbers
    }
    alike = [
        (one, other)
        for one, other in pairwise(sorted(jobs, key=lambda job: job.line))
        if one.line == other.line
        and other.start - one.end + TOLERANCE < instance.line(one.line).changeover
    ]
    for one, other in (*alike, *(pair[::-1] for pair in reversed(alike))):
        if one in known:
            known.setdefault(other, known[one])
    return {job._replace(customer=0): known[job] for job in known if job.customer not in numbers}


def _errands(instance: Instance, past: Past, numbers: Numbers) -> Iterator[tuple[int, Number]]:
    """A vehicle that has set off for a deleted last stop has to come back from there.

    That is taken to last as long as the way there, but to end in time for its next tour.
    """
    for trip in past.trips:
        kept = [k for k, (i, _) in enumerate(trip.stops) if i in numbers]
        if kept and (kept[-1] == len(trip.stops) - 1 or trip.stops[kept[-1]].time >= past.now):
            continue
        left = trip.stops[kept[-1]].time if kept else trip.departure
        loading = instance.vehicle(trip.vehicle).loading
        later = [
            other.departure - loading
            for other in past.agreed.trips
            if other.vehicle == trip.vehicle and other.departure > trip.departure
        ]
        yield trip.vehicle, min([2 * trip.stops[-1].time - left, *later])
