"""The checker's rules for a day that has begun: its past stays, and nothing else begins in it."""

from collections.abc import Iterator

from travis.core.numbers import TOLERANCE, Number
from travis.problems.base import Violation
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job, Past, Schedule, tour_of
from travis.problems.speech import Speech

RULE = "past"


def past_violations(instance: Instance, past: Past, schedule: Schedule) -> Iterator[Violation]:
    yield from _trips(instance, past, schedule)
    speech = Speech.for_messages(instance)
    for job in schedule.production:
        i = job.customer
        if begun := past.job_of.get(i):
            if job.line != begun.line or _differ(job.start, begun.start):
                yield Violation(RULE, f"{speech.goods(i)} has begun, and cannot move", 1, i)
        elif (early := past.now - job.start) > TOLERANCE:
            text = f"{speech.goods(i)} starts {speech.lapse(early)} before now"
            yield Violation(RULE, text, early, i)
        else:
            yield from _after_cancelled(instance, past, job)


def _trips(instance: Instance, past: Past, schedule: Schedule) -> Iterator[Violation]:
    speech = Speech.for_messages(instance)
    driven = {tour_of(trip): trip for trip in schedule.trips}
    for tour, begun in past.trip_of.items():
        trip = driven.get(tour)
        if trip is None or _differ(trip.departure, begun.departure) or trip.stops != begun.stops:
            which = (
                f"the tour of {speech.vehicle(tour.vehicle)} at {speech.moment(begun.departure)}"
            )
            yield Violation(RULE, f"{which} has begun, and cannot change")
    for number, trip in enumerate(schedule.trips, 1):
        if tour_of(trip) in past.trip_of:
            continue
        begins = trip.departure - instance.vehicle(trip.vehicle).loading
        away = [time for vehicle, time in past.away if vehicle == trip.vehicle]
        if (early := max([past.now, *away]) - begins) > TOLERANCE:
            moment = "now" if begins < past.now else f"{speech.vehicle(trip.vehicle)} is back"
            text = f"tour {number} begins {speech.lapse(early)} before {moment}"
            yield Violation(RULE, text, early, tour=number)


def _after_cancelled(instance: Instance, past: Past, job: Job) -> Iterator[Violation]:
    """An order that has not begun follows those that were begun and then cancelled."""
    for order in past.cancelled:
        if order.job is None or order.job.line != job.line:
            continue
        begun = (*past.jobs, *past.waste, *(other.job for other in past.cancelled if other.job))
        if any(other.line == job.line and other.end > order.job.end for other in begun):
            continue
        same = order.product == instance.sites[job.customer].product
        free = order.job.end + (0 if same else instance.line(job.line).changeover)
        if (early := free - job.start) > TOLERANCE:
            speech = Speech.for_messages(instance)
            text = (
                f"{speech.goods(job.customer)} starts {speech.lapse(early)} before"
                f" {speech.line(job.line)} is free of a cancelled order"
            )
            yield Violation(RULE, text, early, job.customer)


def _differ(one: Number, other: Number) -> bool:
    return max(one - other, other - one) > TOLERANCE
