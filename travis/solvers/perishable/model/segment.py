"""A segment: consecutive stops of a tour, summed up so that two of them merge in constant time.

The windows follow Savelsbergh (1992) and Vidal et al. (2013), as in PyVRP's `DurationSegment`, but
without time warp. The two ages add the lifespan, for orders that are made in the order of delivery
and without gaps.

Let the vehicle reach a segment at time t, and the line begin the segment's orders at time c. Then

    it keeps every window if                t ≤ latest_start,
    it leaves the last stop at              max(t + duration, earliest_end),
    the oldest order is delivered at age    max(t + driving_age, window_age) − c.

In each maximum, the first term holds if the vehicle never waits, and the second if it does.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.perishable.model.problem_data import EPS, ProblemData, SiteData


class Segment(NamedTuple):
    """Consecutive stops. An order is `made` once it and the segment's earlier orders are."""

    duration: float  # of travel and service, without waiting
    earliest_end: float  # when the windows let the vehicle leave the last stop
    latest_start: float  # the last arrival that keeps every window; −∞ if there is none
    production: float  # the time that the line needs for its orders
    driving_age: float  # the greatest (time to a delivery, without waiting) − made
    window_age: float  # the greatest (earliest time of a delivery) − made
    value: float  # what its customers earn, less the costs that it was given


@inner_kernel(inline="always")
def empty_segment() -> Segment:
    """No stop at all. Every tour begins with it, at the plant."""
    return Segment(0.0, -math.inf, math.inf, 0.0, -math.inf, -math.inf, 0.0)


@inner_kernel(inline="always")
def delivery(site: SiteData) -> Segment:
    """The delivery to one customer."""
    return Segment(
        duration=site.service,
        earliest_end=site.opens + site.service,
        latest_start=site.closes if site.opens <= site.closes + EPS else -math.inf,
        production=site.production,
        driving_age=-site.production,
        window_age=site.opens - site.production,
        value=site.value,
    )


@inner_kernel(inline="always")
def return_to(plant: SiteData, vehicle_cost: float) -> Segment:
    """The end of a tour, where its vehicle is paid for."""
    return Segment(0.0, -math.inf, plant.closes, 0.0, -math.inf, -math.inf, -vehicle_cost)


@inner_kernel(inline="always")
def merge(first: Segment, travel: float, second: Segment, travel_weight: float = 0.0) -> Segment:
    """`first`, then a leg that takes `travel` and costs `travel_weight` a unit, then `second`."""
    broken = travel == math.inf or first.earliest_end + travel > second.latest_start + EPS
    if travel == math.inf:
        travel = 0.0  # keeps ∞ − ∞ out of the other fields

    # Who reaches `first` at t reaches `second` at max(t + lead, arrival), and the line begins the
    # orders of `second` later by `first.production`. Put both into the three formulas for
    # `second`, and collect the terms with t and those without.
    lead = first.duration + travel
    arrival = first.earliest_end + travel
    second_window_age = max(arrival + second.driving_age, second.window_age)
    return Segment(
        duration=lead + second.duration,
        earliest_end=max(arrival + second.duration, second.earliest_end),
        latest_start=-math.inf if broken else min(first.latest_start, second.latest_start - lead),
        production=first.production + second.production,
        driving_age=max(first.driving_age, lead + second.driving_age - first.production),
        window_age=max(first.window_age, second_window_age - first.production),
        value=first.value + second.value - travel_weight * travel,
    )


@inner_kernel(inline="always")
def earliest_departure(data: ProblemData, tour: Segment) -> float:
    """When a segment that starts at the plant can first leave; infinite if it never can.

    This is Definition 1 of Viergutz's thesis if production starts at zero, and Theorem 3 if not.
    """
    departure = max(data.sites[0].opens, tour.production)
    production_start = 0.0
    if not data.starts_at_zero:
        # Production ends as the vehicle leaves, and late enough that no order expires by waiting.
        departure = max(departure, tour.window_age + tour.production - data.lifespan)
        production_start = departure - tour.production
    age = max(departure + tour.driving_age, tour.window_age) - production_start
    if age <= data.lifespan + EPS and departure <= tour.latest_start + EPS:
        return departure
    return math.inf


@inner_kernel(inline="always")
def feasible(data: ProblemData, tour: Segment) -> bool:
    """Whether a tour can keep its windows and the lifespan.

    Where production may start later, a part of a tour that fails is in no feasible tour.
    """
    if data.starts_at_zero:
        return earliest_departure(data, tour) < math.inf
    # The same in fewer operations: a later start mends all of an age that comes from waiting.
    departure = tour.production + max(0.0, tour.window_age - data.lifespan)
    on_time = max(departure, data.sites[0].opens) <= tour.latest_start + EPS
    return on_time and tour.driving_age + tour.production <= data.lifespan + EPS


def segment_table(rows: int) -> np.ndarray:
    """Room for a segment in each row, all of them empty."""
    return np.tile(empty_segment(), (rows, 1))


@inner_kernel(inline="always")
def read_segment(table: np.ndarray, row: int) -> Segment:
    return Segment(
        table[row, 0],
        table[row, 1],
        table[row, 2],
        table[row, 3],
        table[row, 4],
        table[row, 5],
        table[row, 6],
    )


@inner_kernel(inline="always")
def write_segment(table: np.ndarray, row: int, segment: Segment) -> None:
    table[row, 0] = segment.duration
    table[row, 1] = segment.earliest_end
    table[row, 2] = segment.latest_start
    table[row, 3] = segment.production
    table[row, 4] = segment.driving_age
    table[row, 5] = segment.window_age
    table[row, 6] = segment.value
