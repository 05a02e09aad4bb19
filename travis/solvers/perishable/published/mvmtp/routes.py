"""The distribution schedule of section 5.3.1, and the production windows that follow from it.

A vehicle's route is the plant, then each tour followed by the plant: 0 4 7 0 2 0. Gap g lies after
stop g.
"""

from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.mvmtp.schrage import Job
from travis.solvers.perishable.published.setup import NEVER


class Stop(Struct):
    """A visit. Where a window cannot be kept, the clock is set back to it: a time warp."""

    site: int
    earliest: float  # its start, as the stops before it allow
    latest: float  # its start, as the stops after it allow
    warp_before: float  # the time warp up to and at it
    warp_after: float  # the time warp from it on
    load: float  # of its whole tour
    delivery: float  # its start, if its tour leaves at the latest


class Vehicle(Struct):
    number: int
    capacity: float
    cost: float
    stop_count: int  # 1 while it is idle
    value: float  # of its route
    overload: float  # summed over its tours
    time_warp: float
    excess_age: float  # of its orders, even if each were complete only as its tour leaves
    checked: bool  # whether `split_tours` has seen the schedule as it is


class Offer(Struct):
    """What a route would be with one more customer; see `make_offers`."""

    gain: float
    overload: float
    time_warp: float  # infinite if there is no such position


class Routes(NamedTuple):
    stops: Structs[Structs[Stop]]  # by vehicle and place
    vehicles: Structs[Vehicle]
    offers: Structs[Structs[Offer]]  # by gap, then 0 within a tour and 1 on a tour of its own
    carrier: np.ndarray  # by customer: its vehicle, or −1
    jobs: Structs[Job]  # the line's, whose release and due dates follow the routes


def empty_routes(data: ProblemData, jobs: Structs[Job]) -> Routes:
    n = len(data.sites) - 1
    useful = _useful_vehicles(data, n)
    vehicles = Vehicle.array(len(useful))
    vehicles["number"] = useful + 1
    vehicles["capacity"] = data.vehicles["capacity"][useful]
    vehicles["cost"] = data.vehicles["cost"][useful]
    vehicles["stop_count"] = 1
    places = 2 * n + 3
    stops = Stop.table(len(useful), places)
    routes = Routes(stops, vehicles, Offer.table(places, 2), np.full(n + 1, -1), jobs)
    for index in range(len(useful)):
        retime(data, routes, index)
    return routes


def _useful_vehicles(data: ProblemData, n: int) -> np.ndarray:
    """No plan needs more vehicles of one capacity than there are customers."""
    seen = Counter[float]()
    useful = []
    for index, capacity in enumerate(data.vehicles["capacity"].tolist()):
        seen[capacity] += 1
        if seen[capacity] <= max(1, n):
            useful.append(index)
    return np.array(useful)


def plan_of(routes: Routes, production: tuple[int, ...]) -> Plan:
    """The tours by their latest departures. A vehicle's stay in order, even if they are late."""
    tours = []
    for index in np.flatnonzero(routes.vehicles["stop_count"] > 1):
        vehicle = routes.vehicles[index]
        number = int(vehicle.number)
        stops = routes.stops[index][: vehicle.stop_count]
        visits = stops["site"].tolist()
        starts = [place for place, site in enumerate(visits) if not site]
        departures = accumulate(stops["latest"][starts].tolist(), max)
        for (start, end), departure in zip(pairwise(starts), departures, strict=False):
            tours.append((departure, Tour(number, tuple(visits[start + 1 : end]))))
    tours.sort(key=lambda entry: entry[0])
    return Plan(tuple(tour for _, tour in tours), production)


def served_by(routes: Routes) -> np.ndarray:
    return np.flatnonzero(routes.carrier >= 0)


def value_of(routes: Routes) -> float:
    return float(routes.vehicles["value"].sum())


@kernel(allocates=False)
def retime(data: ProblemData, routes: Routes, index: int) -> None:
    """Time one route: each tour leaves as late as the windows allow, and then never idles."""
    _time_backwards(data, routes.stops[index], routes.vehicles[index])
    _time_forwards(data, routes.stops[index], routes.vehicles[index], routes.jobs)


@inner_kernel(inline="always")
def _time_backwards(data: ProblemData, stops: Structs[Stop], vehicle: Vehicle) -> None:
    """Set the latest starts and the vehicle's sums. A tour's load reaches its first stop only."""
    last = vehicle.stop_count - 1
    clock = data.sites[0].closes
    time_warp = 0.0
    load = 0.0
    overload = 0.0
    length = 0.0
    demand = 0.0
    for place in range(last, -1, -1):
        stop = stops[place]
        site = data.sites[stop.site]
        if place < last:
            leg = data.travel[stop.site, stops[place + 1].site]
            clock = min(site.closes, clock - leg - site.service)
            length += leg
        if clock < site.opens:
            time_warp = time_warp + site.opens - clock
            clock = site.opens
        load += site.load
        demand += site.value
        stop.latest = clock
        stop.warp_after = time_warp
        stop.load = load
        if not stop.site:
            overload += max(0.0, load - vehicle.capacity)
            load = 0.0
    vehicle.value = demand - data.travel_weight * length - vehicle.cost if last else 0.0
    vehicle.overload = overload
    vehicle.time_warp = time_warp


@inner_kernel(inline="always")
def _time_forwards(
    data: ProblemData, stops: Structs[Stop], vehicle: Vehicle, jobs: Structs[Job]
) -> None:
    """Set the earliest starts and the deliveries, and give each order its window on the line."""
    earliest = data.sites[0].opens
    time_warp = 0.0
    excess_age = 0.0
    clock = 0.0  # of the tour, when it leaves at the latest
    departure = 0.0
    load = 0.0
    for place in range(vehicle.stop_count):
        stop = stops[place]
        site = data.sites[stop.site]
        leg = 0.0
        if place:
            before = stops[place - 1].site
            leg = data.sites[before].service + data.travel[before, stop.site]
        earliest = max(site.opens, earliest + leg)
        if earliest > site.closes:
            time_warp = time_warp + earliest - site.closes
            earliest = site.closes
        stop.earliest = earliest
        stop.warp_before = time_warp
        if stop.site:
            clock = min(site.closes, max(site.opens, clock + leg))
            stop.delivery = clock
            stop.load = load
            fresh_from = clock - data.lifespan  # the earliest completion that keeps it fresh
            excess_age += max(0.0, fresh_from - departure)
            jobs[stop.site].release = max(0.0, min(fresh_from, departure) - site.production)
            jobs[stop.site].due = departure
        else:
            departure = stop.latest
            clock = departure
            load = stop.load
    vehicle.excess_age = excess_age


@inner_kernel(inline="always")
def drivable(vehicle: Vehicle) -> bool:
    """Whether its route is feasible, if the line can deliver."""
    return vehicle.overload + vehicle.time_warp + vehicle.excess_age <= EPS


@inner_kernel
def redundant(vehicles: Structs[Vehicle], index: int) -> bool:
    """Whether this vehicle is idle, and so is an earlier one just like it."""
    if vehicles[index].stop_count == 1:
        for other in range(index - 1, -1, -1):
            idle = vehicles[other].stop_count == 1
            if idle and vehicles[other].capacity == vehicles[index].capacity:
                return True
    return False


@kernel(allocates=False)
def insert(data: ProblemData, routes: Routes, index: int, gap: int, site: int, alone: int) -> None:
    """Put a customer, or a visit of the plant, in a gap. With `alone` 1, the plant follows it."""
    stops = routes.stops[index]
    vehicle = routes.vehicles[index]
    for place in range(vehicle.stop_count - 1, gap, -1):
        stops[place + 1 + alone].site = stops[place].site
    stops[gap + 1 + alone].site = 0
    stops[gap + 1].site = site
    vehicle.stop_count += 1 + alone
    if site:
        routes.carrier[site] = index
    retime(data, routes, index)


@kernel(allocates=False)
def remove(data: ProblemData, routes: Routes, index: int, place: int) -> int:
    """Take out a stop, and its tour if that is then empty. Return the `alone` that undoes it."""
    stops = routes.stops[index]
    vehicle = routes.vehicles[index]
    site = stops[place].site
    alone = int(stops[place - 1].site == 0 and stops[place + 1].site == 0)
    vehicle.stop_count -= 1 + alone
    for later in range(place, vehicle.stop_count):
        stops[later].site = stops[later + 1 + alone].site
    routes.carrier[site] = -1
    routes.jobs[site].release = NEVER
    retime(data, routes, index)
    return alone


@kernel(allocates=False)
def place_of(routes: Routes, customer: int) -> int:
    stops = routes.stops[routes.carrier[customer]]
    place = 1
    while stops[place].site != customer:
        place += 1
    return place


@inner_kernel
def make_offers(data: ProblemData, routes: Routes, index: int, customer: int) -> None:
    """Fill `offers` for the customer in this route, in constant time for each gap.

    The time warps add up as in Nagata, Bräysy and Dullaert (2010). A tour of its own can only
    follow a visit of the plant.
    """
    travel = data.travel
    stops = routes.stops[index]
    vehicle = routes.vehicles[index]
    site = data.sites[customer]
    last = vehicle.stop_count - 1
    worth = site.value if last else site.value - vehicle.cost
    for gap in range(last + 1):
        stop = stops[gap]
        there = travel[stop.site, customer]
        arrival = stop.earliest + data.sites[stop.site].service + there
        warp = stop.warp_before + max(0.0, arrival - site.closes)
        leaves = max(site.opens, min(arrival, site.closes)) + site.service
        within = routes.offers[gap][0]
        within.time_warp = np.inf
        if gap < last:
            after = stops[gap + 1]
            onward = travel[customer, after.site]
            detour = there + onward - travel[stop.site, after.site]
            excess_load = min(site.load, stop.load + site.load - vehicle.capacity)
            within.time_warp = warp + max(0.0, leaves + onward - after.latest) + after.warp_after
            within.gain = worth - data.travel_weight * detour
            within.overload = vehicle.overload + max(0.0, excess_load)
        alone = routes.offers[gap][1]
        alone.time_warp = np.inf
        if not stop.site:
            home = travel[customer, 0]
            alone.time_warp = warp + max(0.0, leaves + home - stop.latest) + stop.warp_after
            alone.gain = worth - data.travel_weight * (there + home)
            alone.overload = vehicle.overload + max(0.0, site.load - vehicle.capacity)
