"""What happens during the day. A new or a cancelled order is an ordinary edit of the instance."""

from collections.abc import Collection
from dataclasses import replace

from travis.core.errors import InputError
from travis.core.numbers import INF, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.past.frontier import Frontier, return_of
from travis.problems.perishable.plan import Cancelled, Past, Plan, Stop, Tour, Trip
from travis.problems.perishable.resource_edits import fleet_of, lines_of
from travis.problems.speech import Speech


def vehicle_out(instance: Instance, past: Past, number: int, since: Number) -> Instance:
    """The vehicle's shift ends then, or once it is back from a tour that has begun."""
    own = instance.vehicle(number)
    returns = (return_of(instance, trip) for trip in past.trips if trip.vehicle == number)
    closes = min(own.closes, max(own.opens, since, *returns))
    fleet = list(fleet_of(instance))
    fleet[number - 1] = own._replace(closes=closes)
    return replace(instance, vehicles=tuple(fleet))


def line_out(instance: Instance, past: Past, number: int, since: Number) -> Instance:
    """The line closes then, or once it has finished the order that it has begun."""
    own = instance.line(number)
    last = Frontier(instance, past).lines.get(number)
    closes = min(own.closes, max(own.opens, since, last.time if last else 0))
    lines = list(lines_of(instance))
    lines[number - 1] = own._replace(closes=closes)
    return replace(instance, lines=tuple(lines))


def require_undelivered(instance: Instance, past: Past, customer: int) -> None:
    for trip in past.trips:
        for i, time in trip.stops:
            if i == customer and time < past.now:
                speech = Speech.of(instance)
                raise InputError(f"{speech.goods(i)} was delivered at {speech.moment(time)}")


def as_held(plan: Plan, orders: Collection[Cancelled]) -> Plan:
    """The plan with these of its cancelled orders as held back. A begun one cannot wait."""
    past = plan.past
    assert past is not None
    for order in orders:
        if order.job:
            raise InputError(f"the order for {order.name} has been begun; cancel it instead")
    marked = (each._replace(held=True) if each in orders else each for each in past.cancelled)
    return replace(plan, past=replace(past, cancelled=tuple(marked)))


def latest_trips(past: Past) -> dict[int, Trip]:
    """The tour that each vehicle began last."""
    return {trip.vehicle: trip for trip in past.trips}


def late(instance: Instance, plan: Plan, tour: Tour, delay: Number) -> Plan:
    """The plan with a begun tour so far behind its times.

    What it was to do since `delay` ago is still to come. It makes up time only where it was to
    wait. Its vehicle is not back yet, so no later tour of that has begun after all.
    """
    past = plan.past
    assert past is not None
    if not 0 < delay < INF:
        raise InputError("a delay must be more than 0")
    if (trip := past.trip_of.get(tour)) is None:
        raise InputError("that tour has not begun, so it cannot be late")
    if return_of(instance, trip) + delay <= past.now:
        speech = Speech.of(instance)
        back = speech.moment(return_of(instance, trip))
        raise InputError(f"{speech.vehicle(trip.vehicle)} was back from that tour at {back}")
    behind = _behind(instance, trip, past.now - delay, delay)
    away = past.away
    if behind == trip:  # it is on its way home
        away = (*away, (trip.vehicle, return_of(instance, trip) + delay))
    trips = tuple(
        behind if each == trip else each
        for each in past.trips
        if each.vehicle != trip.vehicle or each.departure <= trip.departure
    )
    return replace(plan, schedule=None, past=replace(past, trips=trips, away=away))


def _behind(instance: Instance, trip: Trip, reached: Number, delay: Number) -> Trip:
    """The trip of a vehicle that has done what was planned before `reached`."""
    waits = trip.departure > reached
    departure = trip.departure + delay if waits else trip.departure
    here = 0
    clock = departure
    stops = []
    for i, time in trip.stops:
        if waits:
            leg = instance.travel(here, i)
            time = max(time, clock + (0 if leg == INF else leg))
        elif time > reached:
            time += delay
            waits = True
        stops.append(Stop(i, time))
        here = i
        clock = time + instance.sites[i].service
    return Trip(trip.vehicle, departure, tuple(stops))
