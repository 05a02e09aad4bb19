"""The distribution schedule of section 5.3.1, and the production windows that follow from it.

A vehicle's route is the plant, then each tour followed by the plant: 0 4 7 0 2 0. Gap g lies after
stop g.
"""

from collections import Counter
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.data import Data
from travis.solvers.perishable.published.mvmtp.carlier import Line
from travis.solvers.perishable.published.sites import EPS, NEVER, Sites
from travis.solvers.protocol import Table


class Routes(NamedTuple):
    """`retime` keeps everything here up to date, and the release and due date of every served
    order.
    """

    # [vehicle, place]: site, earliest, latest, late_before, late_after, load (of the tour),
    # delivery
    stop: np.ndarray
    vehicle: (
        np.ndarray
    )  # number, capacity, cost; stops, value, overload, late, stale; checked (see `split_tours`)
    offer: np.ndarray  # [gap, on a tour of its own]: gain, overload, late; see `make_offers`
    carrier: np.ndarray  # each customer's vehicle, or −1


def empty_routes(data: Data, sites: Sites, job: np.ndarray) -> Routes:
    """Vehicles that no plan can need, because there are as many like them as customers, are left
    out.
    """
    real = np.float64
    whole = np.int64
    n = len(sites.site) - 1
    seen = Counter[float]()
    useful = []
    for index, capacity in enumerate(data.capacity.tolist()):
        seen[capacity] += 1
        if seen[capacity] <= max(1, n):
            useful.append(index)
    sums = dict.fromkeys(("capacity", "cost", "value", "overload", "late", "stale"), real)
    vehicle = records(len(useful), number=whole, stops=whole, checked=np.bool_, **sums)
    vehicle["number"] = np.array(useful) + 1
    vehicle["stops"] = 1
    vehicle["capacity"], vehicle["cost"] = (
        np.minimum(data.capacity[useful], NEVER),
        data.fleet_cost[useful],
    )
    times = dict.fromkeys(
        ("earliest", "latest", "late_before", "late_after", "load", "delivery"), real
    )
    stop = records((len(useful), 2 * n + 3), site=whole, **times)
    routes = Routes(
        stop,
        vehicle,
        records((2 * n + 3, 2), gain=real, overload=real, late=real),
        np.full(n + 1, -1),
    )
    for index in range(len(useful)):
        retime(sites, routes, job, index)
    return routes


def _tours(routes: Routes) -> list[tuple[float, Tour]]:
    """Each tour with its latest departure, by departure.

    A vehicle's tours stay in order, even if they are late.
    """
    found = []
    for index in np.flatnonzero(routes.vehicle["stops"] > 1):
        stop = routes.stop[index, : routes.vehicle[index].stops]
        visits = stop["site"].tolist()
        number = int(routes.vehicle[index].number)
        starts = [place for place, site in enumerate(visits) if not site]
        departures = accumulate(stop["latest"][starts].tolist(), max)
        for (start, end), departure in zip(pairwise(starts), departures, strict=False):
            found.append((departure, Tour(number, tuple(visits[start + 1 : end]))))
    return sorted(found, key=lambda entry: entry[0])


def plan_of(routes: Routes, production: tuple[int, ...]) -> Plan:
    return Plan(tuple(tour for _, tour in _tours(routes)), production)


def served_by(routes: Routes) -> np.ndarray:
    return np.flatnonzero(routes.carrier >= 0)


def production_table(sites: Sites, line: Line, jobs: tuple[int, ...]) -> Table:
    times = (line.job[name][list(jobs)] / sites.time_scale for name in ("release", "due"))
    rows = zip(jobs, *(column.tolist() for column in times), strict=True)
    return Table("Production windows", ("order", "start from", "complete by"), tuple(rows))


@kernel
def retime(sites: Sites, routes: Routes, job: np.ndarray, index: int) -> None:
    """Time one route: every tour leaves as late as the windows allow, and then delivers as early as
    it can.

    Where a window cannot be kept, the clock is set back to it and the difference counts as `late`.
    `stale` is the time by which orders would expire even if each were complete only as its tour
    leaves.
    """
    site = sites.site
    travel = sites.travel
    stop = routes.stop[index]
    vehicle = routes.vehicle[index]
    last = vehicle.stops - 1
    clock = site[0].closes
    late = 0.0
    load = 0.0
    length = 0.0
    demand = 0.0
    overload = 0.0
    for place in range(last, -1, -1):
        at = stop[place]
        here = site[at.site]
        if place < last:
            leg = travel[at.site, stop[place + 1].site]
            clock = min(here.closes, clock - leg - here.service)
            length = length + leg
        if clock < here.opens:
            clock, late = here.opens, late + here.opens - clock
        load = load + here.load
        demand = demand + here.value
        at.latest = clock
        at.late_after = late
        at.load = load
        if not at.site:
            load, overload = 0.0, overload + max(0.0, load - vehicle.capacity)
    vehicle.value = demand - sites.travel_weight * length - vehicle.cost if last else 0.0
    vehicle.overload = overload
    vehicle.late = late

    earliest = site[0].opens
    late = 0.0
    stale = 0.0
    clock = 0.0
    departure = 0.0
    for place in range(last + 1):
        at = stop[place]
        here = site[at.site]
        leg = 0.0
        if place:
            leg = site[stop[place - 1].site].service + travel[stop[place - 1].site, at.site]
        earliest = max(here.opens, earliest + leg)
        if earliest > here.closes:
            earliest, late = here.closes, late + earliest - here.closes
        at.earliest = earliest
        at.late_before = late
        if at.site:
            at.delivery = clock = min(here.closes, max(here.opens, clock + leg))
            at.load = load
            stale += max(0.0, clock - sites.lifespan - departure)
            job[at.site].release = max(
                0.0, min(clock - sites.lifespan, departure) - here.production
            )
            job[at.site].due = departure
        else:
            clock = at.latest
            departure = at.latest
            load = at.load
    vehicle.stale = stale


@kernel
def drivable(routes: Routes, index: int) -> bool:
    vehicle = routes.vehicle[index]
    return vehicle.overload + vehicle.late + vehicle.stale <= EPS


@kernel
def redundant(routes: Routes, index: int) -> bool:
    """Whether this vehicle is idle, and so is an earlier one just like it."""
    vehicle = routes.vehicle
    if vehicle[index].stops == 1:
        for other in range(index - 1, -1, -1):
            if vehicle[other].stops == 1 and vehicle[other].capacity == vehicle[index].capacity:
                return True
    return False


@kernel
def insert(
    sites: Sites, routes: Routes, job: np.ndarray, index: int, gap: int, site: int, alone: int
) -> None:
    """Put a customer, or a visit of the plant, in a gap.

    With `alone` 1, a visit of the plant follows it.
    """
    stop = routes.stop[index]
    vehicle = routes.vehicle[index]
    for place in range(vehicle.stops - 1, gap, -1):
        stop[place + 1 + alone].site = stop[place].site
    stop[gap + 1 + alone].site = 0
    stop[gap + 1].site = site
    vehicle.stops += 1 + alone
    if site:
        routes.carrier[site] = index
    retime(sites, routes, job, index)


@kernel
def remove(sites: Sites, routes: Routes, job: np.ndarray, index: int, place: int) -> int:
    """Take out a stop, and its tour if that is then empty.

    Return the `alone` with which `insert` undoes it.
    """
    stop = routes.stop[index]
    vehicle = routes.vehicle[index]
    site = stop[place].site
    alone = int(stop[place - 1].site == 0 and stop[place + 1].site == 0)
    vehicle.stops -= 1 + alone
    for later in range(place, vehicle.stops):
        stop[later].site = stop[later + 1 + alone].site
    routes.carrier[site] = -1
    job[site].release = NEVER
    retime(sites, routes, job, index)
    return alone


@kernel
def place_of(routes: Routes, customer: int) -> int:
    stop = routes.stop[routes.carrier[customer]]
    place = 1
    while stop[place].site != customer:
        place += 1
    return place


@kernel
def make_offers(sites: Sites, routes: Routes, index: int, customer: int) -> None:
    """For every gap, in constant time: what the customer would add to the route's value, and the
    route's overload and lateness then. A tour of its own can only follow a visit of the plant; what
    cannot be is infinitely late.
    """
    site = sites.site
    travel = sites.travel
    stop = routes.stop[index]
    vehicle = routes.vehicle[index]
    offer = routes.offer
    it = site[customer]
    last = vehicle.stops - 1
    worth = it.value if last else it.value - vehicle.cost
    for gap in range(last + 1):
        at = stop[gap]
        within = offer[gap, 0]
        alone = offer[gap, 1]
        there = travel[at.site, customer]
        arrival = at.earliest + site[at.site].service + there
        late = at.late_before + max(0.0, arrival - it.closes)
        leaves = max(it.opens, min(arrival, it.closes)) + it.service
        within.late = alone.late = np.inf
        if gap < last:
            after = stop[gap + 1]
            onward = travel[customer, after.site]
            within.late = late + max(0.0, leaves + onward - after.latest) + after.late_after
            within.gain = worth - sites.travel_weight * (
                there + onward - travel[at.site, after.site]
            )
            within.overload = vehicle.overload + max(
                0.0, min(it.load, at.load + it.load - vehicle.capacity)
            )
        if not at.site:
            back = leaves + travel[customer, 0]
            alone.late = late + max(0.0, back - at.latest) + at.late_after
            alone.gain = worth - sites.travel_weight * (there + travel[customer, 0])
            alone.overload = vehicle.overload + max(0.0, it.load - vehicle.capacity)
