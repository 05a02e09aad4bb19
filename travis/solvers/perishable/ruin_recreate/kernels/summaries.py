"""A tour by itself: the prefix and the suffix at each stop, and the order of its batch.

The recurrences are `model.segment.merge` with a single stop, unrolled (Savelsbergh 1992, Vidal et
al. 2013). There is no time warp: a tour that misses a hard window is infeasible.

They depart from `merge` in one point. Where the production order is free, an order with a long
production time may be made before one that is delivered earlier. So the ages use a stop's
`lead_time` in place of its own production time: the greatest (production time − time from this
delivery to that one), over this stop and the later ones.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS, SiteData
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    INF,
    NO_ROAD,
    PLANT,
    SearchProblem,
    leg,
)
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, Stop, TourState

_NEVER_PRICED = -1.0


@inner_kernel(inline="always")
def summarise(problem: SearchProblem, solution: Solution, number: int) -> None:
    """Fill in the fields of a tour and of its stops that depend on no other tour."""
    data = problem.data
    stops = solution.stops
    tour = solution.tours[number]
    keeps_windows, reorder = _summarise_suffixes(problem, stops, tour, number)
    _summarise_prefixes(problem, stops, tour)
    tour.last_made = tour.last
    tour.priced_departure = _NEVER_PRICED

    if reorder and not solution.totals.interleaved and data.lifespan < INF:
        # Sort for the departure that waits least, or under soft windows for the least late one.
        plant = data.sites[PLANT]
        if data.soft_windows:
            departure = max(plant.opens, tour.production, tour.fresh_from)
        else:
            departure = min(tour.latest_start, plant.closes - tour.duration)
        _sort_batch(data.sites, stops, tour, departure)
        _age_batch(data.sites, stops, tour, data.lifespan)

    tour.feasible_alone = (
        keeps_windows
        and tour.travel < NO_ROAD
        and tour.oldest_age <= data.lifespan + EPS
        and tour.load <= data.vehicles[tour.vehicle].capacity + EPS
    )


@inner_kernel(inline="source")
def _summarise_suffixes(
    problem: SearchProblem, stops: Structs[Stop], tour: TourState, number: int
) -> tuple[bool, bool]:
    """From the last stop to the first: its suffix is merge(the stop, the next stop's suffix).

    Return whether the windows can be kept, and whether the batch may gain by another order.
    """
    perishes = problem.switches.perishes
    free_production = problem.switches.free_production
    keeps_windows = True
    reorder = False
    travel = 0.0
    lead_time = 0.0

    # The suffix so far, which begins as the empty segment.
    duration = 0.0
    latest_start = INF
    production = 0.0
    driving_age = -INF
    window_age = -INF
    i = tour.last
    while i:
        site = problem.data.sites[i]
        stop = stops[i]
        length = leg(problem, i, stop.next)
        step = length + site.service
        travel += length
        duration += step
        latest_start = min(site.closes, latest_start - step)
        keeps_windows &= site.opens <= latest_start + EPS
        stop.tour = number
        stop.step = step
        stop.suffix.duration = duration
        stop.suffix.latest_start = latest_start
        if perishes:
            lead_time = max(site.production, lead_time - step if free_production else 0.0)
            reorder |= lead_time > site.production
            production += site.production
            # The oldest order is this one, or a later one that is now a step further away.
            driving_age = max(production - lead_time, driving_age + step)
            # The vehicle waits for a later window, or for this one and then drives on.
            window_age = max(window_age, site.opens + driving_age)
            stop.lead_time = lead_time
            stop.suffix.driving_age = driving_age
            stop.suffix.window_age = window_age
        i = stop.previous
    tour.first_leg = leg(problem, PLANT, tour.first)
    tour.travel = travel + tour.first_leg
    tour.production = production
    return keeps_windows, reorder


@inner_kernel(inline="source")
def _summarise_prefixes(problem: SearchProblem, stops: Structs[Stop], tour: TourState) -> None:
    """From the first stop to the last: its prefix is merge(the previous prefix, the stop)."""
    perishes = problem.switches.perishes
    step = tour.first_leg
    punctual = INF
    value = 0.0
    stop_count = 0
    pinned_count = 0

    # The prefix so far.
    duration = 0.0
    earliest_end = -INF
    latest_start = INF
    load = 0.0
    production = 0.0
    driving_age = -INF
    window_age = -INF
    i = tour.first
    while i:
        site = problem.data.sites[i]
        stop = stops[i]
        duration += step
        earliest_end = max(site.opens, earliest_end + step)
        latest_start = min(latest_start, site.closes - duration)
        load += site.load
        stop.prefix.duration = duration
        stop.prefix.earliest_end = earliest_end
        stop.prefix.latest_start = latest_start
        stop.prefix.load = load
        if perishes:
            # The oldest order is an earlier one, or this one.
            driving_age = max(driving_age, duration - production - stop.lead_time)
            window_age = max(window_age, earliest_end - production - stop.lead_time)
            production += site.production
            stop.prefix.driving_age = driving_age
            stop.prefix.window_age = window_age
            stop.prefix.production = production
            stop.production_after = tour.production - production
            stop.made_before = stop.previous
            punctual = min(punctual, site.due - duration)
        value += site.value
        stop_count += 1
        pinned_count += problem.pins[i].must_serve
        step = stop.step
        i = stop.next
    tour.latest_punctual_start = punctual
    tour.value = value
    tour.stop_count = stop_count
    tour.pinned_count = pinned_count
    _return_to_plant(problem, stops[tour.last], tour)


@inner_kernel(inline="source")
def _return_to_plant(problem: SearchProblem, last: Stop, tour: TourState) -> None:
    """The whole tour is merge(the last prefix, the plant)."""
    prefix = last.prefix
    tour.load = prefix.load
    tour.duration = prefix.duration + last.step
    tour.earliest_end = prefix.earliest_end + last.step
    tour.latest_start = prefix.latest_start
    if problem.switches.perishes:
        # Adding the production counts the ages from the end of the batch.
        tour.oldest_age = prefix.driving_age + tour.production
        tour.fresh_from = prefix.window_age + tour.production - problem.data.lifespan
    else:
        tour.oldest_age = -INF
        tour.fresh_from = -INF


@inner_kernel(inline="always")
def _sort_batch(
    sites: Structs[SiteData], stops: Structs[Stop], tour: TourState, departure: float
) -> None:
    """Link the orders by rising (delivery − production time), by insertion sort.

    An order may start no sooner than that key less the lifespan, and a single machine ends
    soonest if it takes its jobs by rising release date. So this order is the best for the
    departure.
    """
    last_made = as_int(0)
    i = tour.first
    while i:
        stop = stops[i]
        delivery = max(stop.prefix.earliest_end, departure + stop.prefix.duration)
        stop.batch_key = delivery - sites[i].production
        later = as_int(0)
        earlier = last_made
        while earlier and stops[earlier].batch_key > stop.batch_key:
            later = earlier
            earlier = stops[earlier].made_before
        stop.made_before = earlier
        if later:
            stops[later].made_before = i
        else:
            last_made = i
        i = stop.next
    tour.last_made = last_made


@inner_kernel(inline="always")
def _age_batch(
    sites: Structs[SiteData], stops: Structs[Stop], tour: TourState, lifespan: float
) -> None:
    """The ages of a sorted batch: each order waits for those that are made after it."""
    production_after = 0.0
    driving_age = -INF
    window_age = -INF
    i = tour.last_made
    while i:
        stop = stops[i]
        stop.production_after = production_after
        driving_age = max(driving_age, stop.prefix.duration + production_after)
        window_age = max(window_age, stop.prefix.earliest_end + production_after)
        production_after += sites[i].production
        i = stop.made_before
    tour.oldest_age = driving_age
    tour.fresh_from = window_age - lifespan
