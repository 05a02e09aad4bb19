"""The kernels of the multi-vehicle ILS: insertion (Algorithm 5.2) and shaking (Algorithm 5.3)."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.perishable.published.mvmtp.carlier import Line, carlier
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    drivable,
    insert,
    make_offers,
    place_of,
    redundant,
    remove,
)
from travis.solvers.perishable.published.sites import EPS, NEVER, SLICE, Sites, as_int


class Rules(NamedTuple):
    split_load: float  # the share of the capacity above which a tour is split
    split_slack: float  # the lifespan flexibility below which a tour is split
    latest_completions: bool
    split_on_demand: bool  # see `_split_for`
    own_tours: bool
    skip_losses: bool
    most_nodes: int


class Ledger(NamedTuple):
    """What the last feasible schedule left behind. Trials overwrite the line, but never this."""

    sequence: np.ndarray  # the production order, ended by a 0
    completion: np.ndarray  # by customer, timed as the rules say
    earliest_completion: np.ndarray  # by customer, as Carlier's algorithm times it
    work: np.ndarray  # one number


def new_ledger(n: int) -> Ledger:
    return Ledger(
        np.zeros(n + 1, np.int64), np.zeros(n + 1), np.zeros(n + 1), np.zeros(1, np.int64)
    )


@kernel
def _commit(routes: Routes, line: Line, rules: Rules, ledger: Ledger) -> bool:
    """Lines 10 to 12: plan production for the routes as they are, and keep the result if it is
    feasible.
    """
    job = line.job
    sequence = line.sequence
    lateness, nodes = carlier(line, rules.most_nodes)
    ledger.work[0] += 4 * len(job) * nodes
    if lateness > 0:
        return False
    count = 0
    while sequence[count]:
        count += 1
    ledger.sequence[count] = 0
    clock = NEVER
    for place in range(count - 1, -1, -1):
        it = job[sequence[place]]
        end = min(clock, it.due) if rules.latest_completions else it.start + it.duration
        ledger.sequence[place], ledger.completion[sequence[place]], clock = (
            sequence[place],
            end,
            end - it.duration,
        )
        ledger.earliest_completion[sequence[place]] = it.start + it.duration
    for index in range(len(routes.vehicle)):
        routes.vehicle[index].checked = False
    return True


@kernel
def _try(
    sites: Sites,
    routes: Routes,
    line: Line,
    rules: Rules,
    ledger: Ledger,
    index: int,
    gap: int,
    site: int,
    alone: int,
) -> bool:
    """Insert the site if the whole schedule stays feasible."""
    insert(sites, routes, line.job, index, gap, site, alone)
    ledger.work[0] += 3 * routes.vehicle[index].stops
    if drivable(routes, index) and _commit(routes, line, rules, ledger):
        return True
    remove(sites, routes, line.job, index, gap + 1)
    return False


@kernel
def _flexibility(
    sites: Sites, stop: np.ndarray, completion: np.ndarray, start: int
) -> tuple[float, int]:
    """The least lifespan left at a delivery of the tour that leaves at `start`, and its end."""
    flexibility = np.inf
    end = start + 1
    while stop[end].site:
        flexibility = min(
            flexibility, completion[stop[end].site] + sites.lifespan - stop[end].delivery
        )
        end += 1
    return flexibility, end


@kernel
def _split_delay(sites: Sites, stop: np.ndarray, gap: int) -> float:
    """How much a return to the plant in this gap delays the next delivery; infinite if too much."""
    at = stop[gap]
    after = stop[gap + 1]
    arrival = (
        at.earliest
        + sites.site[at.site].service
        + sites.travel[at.site, 0]
        + sites.travel[0, after.site]
    )
    if arrival > after.latest + EPS:
        return np.inf
    return float(max(arrival, sites.site[after.site].opens) - after.earliest)


@kernel
def split_tours(
    sites: Sites, routes: Routes, line: Line, rules: Rules, ledger: Ledger, index: int
) -> None:
    """CHECKDEPOTINSERTION: split each tour that is nearly full or nearly stale, where that delays
    the next delivery least. A route stays `checked` for as long as the schedule does not change.
    """
    stop = routes.stop[index]
    vehicle = routes.vehicle[index]
    if vehicle.checked:
        return
    vehicle.checked = True
    start = as_int(0)
    delays = np.empty(len(stop))
    while start < vehicle.stops - 1:
        flexibility, end = _flexibility(sites, stop, ledger.completion, start)
        if (
            stop[start].load > rules.split_load * vehicle.capacity
            or flexibility < rules.split_slack
        ):
            for gap in range(start + 1, end - 1):
                delays[gap] = _split_delay(sites, stop, gap)
            while end > start + 2:
                best = start + 1
                for gap in range(start + 1, end - 1):
                    best = gap if delays[gap] < delays[best] else best
                if delays[best] == np.inf:
                    break
                if _try(sites, routes, line, rules, ledger, index, best, as_int(0), as_int(0)):
                    end += 1
                    break
                delays[best] = np.inf
        start = end


@kernel
def _insert_between(
    sites: Sites,
    routes: Routes,
    line: Line,
    rules: Rules,
    ledger: Ledger,
    index: int,
    start: int,
    end: int,
    customer: int,
) -> bool:
    """Insert the customer at the most valuable feasible position between two stops of a route."""
    offer = routes.offer
    make_offers(sites, routes, index, customer)
    while True:
        best = -1
        for gap in range(start, end):
            it = offer[gap, 0]
            allowed = (
                it.late <= EPS and it.overload <= EPS and (it.gain >= 0 or not rules.skip_losses)
            )
            if allowed and (best < 0 or it.gain > offer[best, 0].gain):
                best = gap
        if best < 0:
            return False
        if _try(sites, routes, line, rules, ledger, index, best, customer, as_int(0)):
            return True
        offer[best, 0].late = np.inf


@kernel
def _split_for(
    sites: Sites, routes: Routes, line: Line, rules: Rules, ledger: Ledger, customer: int
) -> None:
    """Split one tour for a customer who fits nowhere, if that lets the customer in.

    Made as late as possible, the orders of a short tour look fresh even when no further order can
    join them, and without a split the vehicle never gets another tour. So here a tour is nearly
    stale if it is so with production as Carlier's algorithm starts it.
    """
    newcomer = sites.site[customer]
    plant = as_int(0)
    for index in range(len(routes.vehicle)):
        stop = routes.stop[index]
        vehicle = routes.vehicle[index]
        start = as_int(0)
        while start < vehicle.stops - 1:
            flexibility, end = _flexibility(sites, stop, ledger.earliest_completion, start)
            ledger.work[0] += end - start
            under_way = (
                stop[start].earliest <= newcomer.closes and newcomer.opens <= stop[end].latest
            )
            best = -1
            if under_way and flexibility < rules.split_slack:
                least = np.inf
                for gap in range(start + 1, end - 1):
                    delay = _split_delay(sites, stop, gap)
                    if delay < least:
                        best = gap
                        least = delay
            if best >= 0:
                ledger.work[0] += 4 * vehicle.stops
                insert(sites, routes, line.job, index, best, plant, as_int(0))
                if _insert_between(
                    sites, routes, line, rules, ledger, index, start, end + 1, customer
                ):
                    return
                remove(sites, routes, line.job, index, best + 1)
            start = end


@kernel
def insert_each(
    sites: Sites, routes: Routes, line: Line, rules: Rules, ledger: Ledger, queue: np.ndarray
) -> int:
    """Lines 3 to 17 for the customers of the queue, until a slice's work is done. Return how many
    were tried.

    The text checks every position and takes the best feasible one. Checking them best first gives
    the same one.
    """
    vehicle = routes.vehicle
    offer = routes.offer
    room = 3 * len(line.job) + len(vehicle)
    gains = np.empty(room)
    spots = np.empty((room, 3), np.int64)
    ledger.work[0] = tried = 0
    while tried < len(queue) and ledger.work[0] < SLICE // 2:
        customer = queue[tried]
        count = 0
        tried = tried + 1
        for index in range(len(vehicle)):
            split_tours(sites, routes, line, rules, ledger, index)
            if redundant(routes, index):
                continue
            make_offers(sites, routes, index, customer)
            idle = vehicle[index].stops == 1
            ledger.work[0] += 10 + vehicle[index].stops
            for gap in range(vehicle[index].stops):
                for alone in range(2 if idle or rules.own_tours else 1):
                    it = offer[gap, alone]
                    if (
                        it.late <= EPS
                        and it.overload <= EPS
                        and (idle or it.gain >= 0 or not rules.skip_losses)
                    ):
                        gains[count] = it.gain
                        spots[count, 0] = index
                        spots[count, 1] = gap
                        spots[count, 2] = alone
                        count += 1
        for _ in range(count):
            best = 0
            for other in range(count):
                best = other if gains[other] > gains[best] else best
            if _try(
                sites,
                routes,
                line,
                rules,
                ledger,
                spots[best, 0],
                spots[best, 1],
                customer,
                spots[best, 2],
            ):
                break
            gains[best] = -np.inf
        if rules.split_on_demand and routes.carrier[customer] < 0:
            _split_for(sites, routes, line, rules, ledger, customer)
    return tried


@kernel
def shake(
    sites: Sites,
    routes: Routes,
    line: Line,
    rules: Rules,
    ledger: Ledger,
    count: int,
    position: int,
) -> None:
    """Remove `count` successive customers from each route, from its customer number `position` (0
    is the first) on.

    That can leave a schedule infeasible: a tour that may now leave later needs the line at another
    time, or a short cut is gone. Then more go: the next of a route that cannot be driven, or the
    order that is most overdue.
    """
    job = line.job
    for index in range(len(routes.vehicle)):
        stop = routes.stop[index]
        vehicle = routes.vehicle[index]
        served = 0
        for place in range(vehicle.stops):
            served += stop[place].site > 0
        left = count
        skip = position % max(1, served)
        while served and (left > 0 or not drivable(routes, index)):
            skip = skip if skip < served else 0
            place = 1
            passed = 0
            while passed < skip or not stop[place].site:
                passed += stop[place].site > 0
                place += 1
            remove(sites, routes, job, index, place)
            left = left - 1
            served = served - 1
    while not _commit(routes, line, rules, ledger):
        worst = 0
        most = -np.inf
        for customer in range(1, len(job)):
            overdue = job[customer].start + job[customer].duration - job[customer].due
            if routes.carrier[customer] >= 0 and overdue > most:
                worst = customer
                most = overdue
        index = routes.carrier[worst]
        place = place_of(routes, worst)
        remove(sites, routes, job, index, place)
        while not drivable(routes, index):
            place = min(place, routes.vehicle[index].stops - 2)
            place -= routes.stop[index, place].site == 0
            remove(sites, routes, job, index, place)
