"""Timing a day that has begun: the rest of it is timed, and the past is put back as it was."""

from travis.core.numbers import Number
from travis.problems.perishable.plan import Past, Plan, Schedule
from travis.problems.perishable.timing.network import Network
from travis.problems.perishable.timing.outline import Times


def rest_of(plan: Plan, past: Past) -> Plan:
    """The plan without the tours that have begun."""
    tours = [tour for tour in plan.tours if tour not in past.trip_of]
    waiting = {i for tour in tours for i in tour.customers}
    return plan.rearranged(tours, (i for i in plan.production if i in waiting))


def spliced(plan: Plan, past: Past, rest: Schedule) -> Schedule:
    """The whole plan's schedule, from one for `rest_of` it."""
    jobs = {job.customer: job for job in rest.production} | past.job_of
    to_come = iter(rest.trips)
    return Schedule(
        tuple(jobs[i] for i in plan.production if i in jobs),
        tuple(past.trip_of.get(tour) or next(to_come) for tour in plan.tours),
    )


def near(network: Network, earliest: Times, latest: Times, agreed: Schedule) -> Times:
    """The earliest times at which nothing is sooner than agreed, unless it has to be."""
    outline = network.outline
    ends = {job.customer: job.end for job in agreed.production}
    leaves = {(trip.vehicle, i): trip.departure for trip in agreed.trips for i, _ in trip.stops}
    times = network.events(earliest)
    last = network.events(latest)

    def raise_to(event: int, time: Number) -> bool:
        later = min(time, last[event])
        if later <= times[event]:
            return False
        times[event] = later
        return True

    for event, i in zip(network.ends, outline.orders, strict=True):
        raise_to(event, ends.get(i, 0))
    for event, (vehicle, stops) in zip(network.departures, outline.plan.tours, strict=True):
        raise_to(
            event, min((leaves[vehicle, i] for i in stops if (vehicle, i) in leaves), default=0)
        )
    gaps = [constraint.gap for constraint in network.constraints]
    for _ in times:  # Bellman and Ford's passes
        if not sum(raise_to(later, times[earlier] + least) for earlier, later, least in gaps):
            break
    return Times([times[end] for end in network.ends], [times[k] for k in network.departures])
