"""Whether an insertion can keep the rules of timing, in constant time.

`splice_at` is the tour that an insertion would make, `availability_at` is what the vehicle's other
tours leave to it, and `departure_window` applies the windows, the lifespan and the line to both.

With one vehicle and orders made as delivered the filters are exact. Otherwise they are necessary
conditions, and `evaluation.evaluate` has the last word.
"""

from typing import NamedTuple

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.perishable.model.problem_data import EPS, SiteData
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    INF,
    PLANT,
    SearchProblem,
    Switches,
    leg,
)
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, Stop
from travis.solvers.perishable.ruin_recreate.kernels.workspace import (
    BETWEEN_STOPS,
    ENDS_TOUR,
    STARTS_TOUR,
)


class Request(NamedTuple):
    """The customer to insert."""

    customer: int
    prize: float  # a position must cost less
    deadline: float  # no later delivery is allowed, or under soft windows can pay
    kinds: int  # the kinds of position to try are those below this one
    from_plant: float  # the travel time
    to_plant: float


class Arc(NamedTuple):
    """Two consecutive sites of a tour, between which the customer would go."""

    tour: int
    before: int
    after: int
    earliest: float  # the delivery at `before`, or the departure, as the day allows it
    length: float  # the travel time from `before` to `after`
    leg_in: float  # from `before` to the customer
    leg_out: float  # from the customer to `after`


class Splice(NamedTuple):
    """The tour that an insertion makes: `head`'s prefix, the customer, and `tail`'s suffix."""

    head: int  # 0 if the customer comes first
    tail: int  # 0 if it comes last
    step_in: float  # from the delivery at `head`, or the departure, to the customer
    leg_out: float  # from the customer to `tail`, or to the plant
    load: float  # without the customer's
    detour: float  # the travel that the insertion adds to the day


class Availability(NamedTuple):
    """What the rest of a vehicle's day leaves to a spliced tour."""

    vehicle_from: float
    vehicle_until: float
    line_from: float
    line_until: float
    tail_production: float  # what the line makes for the stops after the customer


@inner_kernel(inline="always")
def splice_at(
    problem: SearchProblem, solution: Solution, request: Request, arc: Arc, kind: int
) -> Splice:
    """The tour that the customer would be on."""
    load = solution.tours[arc.tour].load
    head_load = solution.stops[arc.before].prefix.load
    step_in = arc.leg_in + problem.data.sites[arc.before].service
    if kind == BETWEEN_STOPS:
        detour = arc.leg_in + arc.leg_out - arc.length
        return Splice(arc.before, arc.after, step_in, arc.leg_out, load, detour)
    if kind == ENDS_TOUR:
        detour = arc.leg_in + request.to_plant + leg(problem, PLANT, arc.after) - arc.length
        return Splice(arc.before, PLANT, step_in, request.to_plant, head_load, detour)
    detour = leg(problem, arc.before, PLANT) + request.from_plant + arc.leg_out - arc.length
    return Splice(PLANT, arc.after, request.from_plant, arc.leg_out, load - head_load, detour)


@inner_kernel(inline="always")
def availability_at(
    problem: SearchProblem, solution: Solution, arc: Arc, kind: int
) -> Availability:
    """When the vehicle and the line are free for the tour that the customer would be on."""
    tour = solution.tours[arc.tour]
    interleaved = solution.totals.interleaved
    head_production = solution.stops[arc.before].prefix.production
    tail_production = tour.production - head_production
    vehicle_from = solution.tours[tour.previous].earliest_return
    vehicle_until = solution.tours[tour.next].latest_departure
    line_from = solution.tours[tour.previous].earliest_production_end
    line_until = solution.tours[tour.next].latest_production_start

    if kind == ENDS_TOUR:
        # The stops after the arc become a tour that needs the vehicle and the line afterwards.
        if arc.before:
            suffix = solution.stops[arc.after].suffix
            latest = min(suffix.latest_start, vehicle_until - suffix.duration)
            vehicle_until = latest - leg(problem, PLANT, arc.after)
        else:
            vehicle_until = tour.latest_departure
        line_until = INF if interleaved else min(vehicle_until, line_until) - tail_production
        tail_production = 0.0
    elif kind == STARTS_TOUR:
        # The stops before the arc become a tour that needs them first.
        if arc.after:
            service = problem.data.sites[arc.before].service
            vehicle_from = arc.earliest + service + leg(problem, arc.before, PLANT)
            line_from = 0.0 if interleaved else line_from + head_production
        else:
            vehicle_from = tour.earliest_return
            line_from = tour.earliest_production_end
    return Availability(vehicle_from, vehicle_until, line_from, line_until, tail_production)


@inner_kernel(inline="always")
def departure_window(
    switches: Switches,
    lifespan: float,
    site: SiteData,
    head: Stop,
    tail: Stop,
    splice: Splice,
    available: Availability,
) -> tuple[float, float]:
    """The earliest and the latest departure of a spliced tour. They cross if it has none.

    This is merge(prefix, the customer, suffix) of `model.segment`, unrolled.
    """
    prefix = head.prefix
    suffix = tail.suffix
    step_out = splice.leg_out + site.service

    # The windows: the customer's own, those before it and after it, and the vehicle's.
    duration = prefix.duration + splice.step_in
    earliest = max(site.opens, prefix.earliest_end + splice.step_in)
    latest_at_tail = min(suffix.latest_start, available.vehicle_until - suffix.duration)
    latest = min(site.closes, latest_at_tail - step_out)
    if earliest > latest + EPS:
        return INF, 0.0
    latest_departure = min(prefix.latest_start, latest - duration)
    if not switches.perishes:
        return available.vehicle_from, latest_departure

    # A free production order may make this order, or a later one, before those of the prefix.
    # They are then younger by `relief` at the most.
    lead_time = site.production
    relief = 0.0
    if switches.free_production:
        lead_time = max(lead_time, tail.lead_time - step_out)
        relief = max(0.0, lead_time - splice.step_in - head.lead_time)

    # The lifespan. The oldest order is one of the prefix, or one of the customer's own suffix.
    # Both ages count from the end of the batch.
    production = prefix.production + site.production + available.tail_production
    own_age = available.tail_production + site.production - lead_time
    onward_age = max(own_age, step_out + suffix.driving_age)
    driving_age = max(prefix.driving_age + production - relief, duration + onward_age)
    window_age = max(
        prefix.window_age + production - relief, earliest + onward_age, suffix.window_age
    )

    # The line, as in `timing`.
    batch_ready = max(available.line_from + production, window_age - lifespan)
    if driving_age > lifespan + EPS or batch_ready > available.line_until + EPS:
        return INF, 0.0
    shelf_time = lifespan - driving_age if switches.free_production else 0.0
    return (
        max(available.vehicle_from, batch_ready),
        min(latest_departure, available.line_until + shelf_time),
    )


@inner_kernel(inline="always")
def added_lateness(
    problem: SearchProblem,
    solution: Solution,
    request: Request,
    arc: Arc,
    kind: int,
    delivery: float,
    limit: float,
) -> float:
    """An estimate of what an insertion costs in lateness on its tour, counted up to `limit`."""
    sites = problem.data.sites
    stops = solution.stops
    site = sites[request.customer]
    own = site.late_weight * max(0.0, delivery - site.due)
    if kind == ENDS_TOUR:
        arrival = delivery + (request.to_plant + site.service) + leg(problem, PLANT, arc.after)
    else:
        arrival = delivery + (arc.leg_out + site.service)

    # Solomon's push forward, which ends where waiting has absorbed the delay.
    departure = solution.tours[arc.tour].departure
    pushed = 0.0
    i = arc.after
    while i and pushed < limit - own:
        so_far = max(stops[i].prefix.earliest_end, departure + stops[i].prefix.duration)
        if arrival <= so_far:
            break
        pushed += sites[i].late_weight * max(0.0, arrival - max(so_far, sites[i].due))
        arrival += stops[i].step
        i = stops[i].next
    return own + pushed
