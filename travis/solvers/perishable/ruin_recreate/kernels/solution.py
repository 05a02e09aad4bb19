"""A solution under search: linked lists of stops and of tours, in arrays of records.

Stop 0 and tour 0 end every list. Their records hold the neutral value of each field, so that the
ends of a tour and of a vehicle's day need no cases of their own. Times and loads are in the units
of `ProblemData`.

`Prefix` and `Suffix` have the fields of `model.segment.Segment`, for a piece of a tour that ends or
begins as a delivery starts. As there, an order is `made` once it and the piece's earlier orders
are. Neither depends on the departure or on another tour.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, PLANT, SearchProblem


class Prefix(Struct):
    """The segment from the plant to a delivery."""

    duration: float  # from the departure to the delivery, without waiting
    earliest_end: float  # the earliest delivery that the windows allow
    latest_start: float  # the latest departure that keeps every window
    load: float  # of its orders
    production: float  # the time that the line needs for its orders
    driving_age: float  # the greatest (time to a delivery, without waiting) − made
    window_age: float  # the greatest (earliest time of a delivery) − made


class Suffix(Struct):
    """The segment from a delivery back to the plant.

    Its ages count from the end of its production: they are `Segment`'s plus `production`.
    """

    duration: float  # from the delivery to the plant, without waiting
    latest_start: float  # the latest delivery that keeps every window
    driving_age: float  # the greatest (time to a delivery, without waiting) + production after it
    window_age: float  # the greatest (earliest time of a delivery) + production after it


class Stop(Struct):
    """A customer's place in its tour and on the line."""

    tour: int  # 0 if it is unserved
    previous: int  # the customer before it, or 0
    next: int  # the customer after it, or 0
    step: float  # its service, and the leg to the next stop
    prefix: Prefix
    suffix: Suffix
    lead_time: float  # the production that this delivery answers for; see `summaries`

    # In its tour's batch:
    batch_key: float  # a free production order is sorted by it
    made_before: int  # the customer whose order is made just before, or 0
    production_after: float  # what the line makes of the batch after this order

    # Under interleaved production:
    earliest_completion: float  # of its order
    latest_completion: float  # an upper bound; the true one may be earlier


class TourState(Struct):
    """A tour, its place in its vehicle's day, and its times."""

    vehicle: int
    previous: int  # the vehicle's tour before it, or 0
    next: int  # the vehicle's tour after it, or 0
    first: int  # its first customer
    last: int  # its last customer

    # The tour by itself, from `summaries`:
    stop_count: int
    pinned_count: int
    last_made: int  # the customer whose order ends the batch
    first_leg: float
    travel: float
    value: float  # what its customers earn
    load: float
    production: float  # the time that the line needs for its batch
    duration: float  # of travel and service, without waiting
    earliest_end: float  # it is back at max(departure + duration, earliest_end)
    latest_start: float  # the latest departure that keeps every hard window
    latest_punctual_start: float  # the latest departure that adds no lateness
    oldest_age: float  # the oldest order's age on delivery, if nothing ever waits
    fresh_from: float  # if the batch ends sooner, an order expires before a window opens

    # Within its vehicle's day, from `timing.time_day`:
    latest_departure: float  # that the later tours allow
    latest_production_start: float  # likewise
    earliest_production_end: float  # that the earlier tours allow
    earliest_return: float  # likewise
    line_key: float  # the line makes the batches by rising key

    # In the whole solution:
    departure: float
    production_end: float
    lateness_cost: float
    priced_departure: float  # the departure for which `lateness_cost` holds

    stale: bool  # edited since the last evaluation
    changed: bool  # edited since the last copy
    feasible_alone: bool
    feasible_in_day: bool


class Day(Struct):
    """A vehicle's tours."""

    first: int  # its first tour, or 0 if it is idle
    stale: bool  # edited since it was last timed
    barred: bool  # no move may put it to use


class Totals(Struct):
    """What holds for a solution as a whole."""

    value: float  # the objective, less the penalty for each unmet pin; −∞ if infeasible
    travel: float
    served: int  # customers
    tour_count: int  # the length of `tour_order` that is in use
    order_count: int  # the length of `production_order` that is in use
    highest_tour: int  # no greater tour number has been in use
    feasible: bool
    interleaved: bool  # `production_order` holds; otherwise each tour is one batch


class Solution(NamedTuple):
    """A plan in the form that the kernels change."""

    stops: Structs[Stop]  # by customer
    tours: Structs[TourState]  # by tour number, from 1
    days: Structs[Day]  # by vehicle, from 0
    tour_order: np.ndarray  # the tours in the order of their batches, then the free numbers
    production_order: np.ndarray  # customers, under interleaved production
    totals: Totals


def empty_solution(problem: SearchProblem) -> Solution:
    """The solution that serves nobody."""
    size = len(problem.data.sites)
    stops = Stop.array(size)
    no_stop = stops[0]
    no_stop.prefix.earliest_end = -INF
    for segment in (no_stop.prefix, no_stop.suffix):
        segment.latest_start = INF
        segment.driving_age = -INF
        segment.window_age = -INF

    # The plant's window enters the timing here, as the tour before and after every day.
    plant = problem.data.sites[PLANT]
    tours = TourState.array(size + 2)
    no_tour = tours[0]
    no_tour.earliest_end = plant.opens
    no_tour.earliest_return = plant.opens
    no_tour.latest_departure = plant.closes
    no_tour.latest_production_start = INF

    return Solution(
        stops=stops,
        tours=tours,
        days=Day.array(len(problem.data.vehicles)),
        tour_order=np.arange(1, size + 2, dtype=np.int64),
        production_order=np.zeros(size, np.int64),
        totals=Totals.one(value=-problem.pin_penalty * len(problem.pinned), feasible=True),
    )


def cloned(problem: SearchProblem, solution: Solution) -> Solution:
    twin = empty_solution(problem)
    copy(solution, twin)
    return twin


@kernel(allocates=False)
def copy(source: Solution, target: Solution) -> None:
    for i in range(1, len(source.stops)):
        target.stops[i] = source.stops[i]
    copy_all_but_stops(source, target)


@inner_kernel(inline="always")
def copy_all_but_stops(source: Solution, target: Solution) -> None:
    old = target.totals
    new = source.totals
    for k in range(max(new.highest_tour, old.highest_tour)):
        target.tour_order[k] = source.tour_order[k]
    for number in range(1, new.highest_tour + 1):
        source.tours[number].changed = False
        target.tours[number] = source.tours[number]
    for vehicle in range(len(source.days)):
        target.days[vehicle] = source.days[vehicle]
    for k in range(new.order_count):
        target.production_order[k] = source.production_order[k]
    old.value = new.value
    old.travel = new.travel
    old.served = new.served
    old.tour_count = new.tour_count
    old.order_count = new.order_count
    old.highest_tour = new.highest_tour
    old.feasible = new.feasible
    old.interleaved = new.interleaved
