"""Splitting a tour by a return to the plant, which is how a vehicle gets further tours."""

import math

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.mvmtp.routes import Stop, insert, make_offers, remove
from travis.solvers.perishable.published.mvmtp.schedule import Schedule, acceptable, try_insert


@inner_kernel
def split_tours(data: ProblemData, schedule: Schedule, index: int, delays: np.ndarray) -> None:
    """CHECKDEPOTINSERTION: split each tour of a route that is nearly full or nearly stale.

    The split is the feasible one that delays the next delivery least. `delays` is room to work in.
    """
    settings = schedule.settings
    stops = schedule.routes.stops[index]
    vehicle = schedule.routes.vehicles[index]
    vehicle.checked = True
    start = as_int(0)
    while start < vehicle.stop_count - 1:
        flexibility, end = _flexibility(data, stops, schedule.completion, start)
        nearly_full = stops[start].load > settings.split_load * vehicle.capacity
        if nearly_full or flexibility < settings.split_slack:
            _set_delays(data, stops, start, end, delays)
            gap = _least_delay(delays, start, end)
            while gap >= 0 and not try_insert(data, schedule, index, gap, as_int(0), as_int(0)):
                delays[gap] = math.inf
                gap = _least_delay(delays, start, end)
            if gap >= 0:
                end += 1  # the new visit of the plant has moved it
        start = end


@inner_kernel(inline="source")
def split_for(data: ProblemData, schedule: Schedule, customer: int, delays: np.ndarray) -> None:
    """Split one tour for a customer who fits nowhere, if that lets the customer in.

    Made as late as possible, the orders of a short tour look fresh even when no further order can
    join them, and without a split the vehicle never gets another tour. So here a tour is nearly
    stale if it is so with production as Carlier's algorithm starts it.
    """
    routes = schedule.routes
    site = data.sites[customer]
    for index in range(len(routes.vehicles)):
        stops = routes.stops[index]
        vehicle = routes.vehicles[index]
        start = as_int(0)
        while start < vehicle.stop_count - 1:
            flexibility, end = _flexibility(data, stops, schedule.earliest_completion, start)
            schedule.effort.work += end - start
            under_way = stops[start].earliest <= site.closes and site.opens <= stops[end].latest
            gap = -1
            if under_way and flexibility < schedule.settings.split_slack:
                _set_delays(data, stops, start, end, delays)
                gap = _least_delay(delays, start, end)
            if gap >= 0:
                schedule.effort.work += 4 * vehicle.stop_count
                insert(data, routes, index, gap, as_int(0), as_int(0))
                if _insert_between(data, schedule, index, start, end + 1, customer):
                    return
                remove(data, routes, index, gap + 1)
            start = end


@inner_kernel
def _insert_between(
    data: ProblemData, schedule: Schedule, index: int, start: int, end: int, customer: int
) -> bool:
    """Insert the customer at the most valuable feasible position between two stops of a route."""
    offers = schedule.routes.offers
    make_offers(data, schedule.routes, index, customer)
    while True:
        best = -1
        for gap in range(start, end):
            offer = offers[gap][0]
            better = best < 0 or offer.gain > offers[best][0].gain
            if better and acceptable(offer, schedule.settings.skip_losses):
                best = gap
        if best < 0:
            return False
        if try_insert(data, schedule, index, best, customer, as_int(0)):
            return True
        offers[best][0].time_warp = math.inf


@inner_kernel
def _flexibility(
    data: ProblemData, stops: Structs[Stop], completion: np.ndarray, start: int
) -> tuple[float, int]:
    """The least lifespan left at a delivery of the tour that leaves at `start`, and its end."""
    flexibility = math.inf
    end = start + 1
    while stops[end].site:
        expiry = completion[stops[end].site] + data.lifespan
        flexibility = min(flexibility, expiry - stops[end].delivery)
        end += 1
    return flexibility, end


@inner_kernel
def _set_delays(
    data: ProblemData, stops: Structs[Stop], start: int, end: int, delays: np.ndarray
) -> None:
    """By how much a split of each inner gap delays the next delivery; infinite if too much."""
    for gap in range(start + 1, end - 1):
        stop = stops[gap]
        after = stops[gap + 1]
        leaves = stop.earliest + data.sites[stop.site].service
        arrival = leaves + data.travel[stop.site, 0] + data.travel[0, after.site]
        delay = max(arrival, data.sites[after.site].opens) - after.earliest
        delays[gap] = delay if arrival <= after.latest + EPS else math.inf


@inner_kernel
def _least_delay(delays: np.ndarray, start: int, end: int) -> int:
    """The inner gap of a tour with the least finite delay, or −1."""
    best = -1
    least = math.inf
    for gap in range(start + 1, end - 1):
        if delays[gap] < least:
            best = gap
            least = delays[gap]
    return best
