"""Freezing a plan up to a moment, and thawing it."""

from dataclasses import replace

from travis.core.numbers import Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Plan, Schedule, Trip, in_sequence, tour_of


def frozen(instance: Instance, plan: Plan, schedule: Schedule, now: Number) -> Plan:
    """The plan at these times, with all that begins before `now` as its past.

    Only the vehicles are read from the instance, so the plan may be for an earlier version of it.
    """
    before = plan.past or Past(now)

    def has_begun(trip: Trip) -> bool:
        # A tour that was reported late may leave after now, although it is loaded.
        stays = now >= before.now and tour_of(trip) in before.trip_of
        return stays or trip.departure - instance.vehicle(trip.vehicle).loading < now

    driven = sorted((trip for trip in schedule.trips if trip.stops), key=_departure)
    trips = tuple(filter(has_begun, driven))
    loaded = {i for trip in trips for i, _ in trip.stops}
    jobs = in_sequence(schedule.production)
    past = Past(
        now,
        jobs=tuple(job for job in jobs if job.start < now or job.customer in loaded),
        trips=trips,
        waste=tuple(job for job in plan.waste if job.start < now),
        cancelled=tuple(
            order._replace(
                vehicle=0, job=order.job if order.job and order.job.start < now else None
            )
            for order in before.cancelled
            if not order.held
        ),
        away=tuple((vehicle, time) for vehicle, time in before.away if time > now >= before.now),
        agreed=schedule,
    )
    return replace(plan, schedule=schedule, past=past)


def thawed(plan: Plan) -> Plan:
    """The plan for a day that has not begun. Its waste is forgotten."""
    return replace(plan, past=None)


def _departure(trip: Trip) -> Number:
    return trip.departure
