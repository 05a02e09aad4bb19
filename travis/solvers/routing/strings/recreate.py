"""Greedy insertion with blinks: each removed customer goes to nearly the cheapest position."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.routing.network import Network
from travis.solvers.routing.strings.durations import (
    farthest,
    measure,
    measure_touched,
    overtime,
    recount_excess,
)
from travis.solvers.routing.strings.table import (
    NO_ROUTE,
    RouteTable,
    insert,
    orient,
    spare_route,
    touch,
)
from travis.solvers.routing.strings.workspace import Workspace, new_mark

_BLINK_RATE = 0.01  # the chance that a better position is overlooked

# The paper's four orders have the weights 4, 4, 2 and 1. These are their running sums.
_AT_RANDOM = 4
_LARGEST_FIRST = 8
_FARTHEST_FIRST = 10
_NEAREST_FIRST = 11
_TIE_NOISE = 0.01  # shuffles the customers of equal quantity


class Insertion(NamedTuple):
    """The best position so far for a customer."""

    route: int  # `NO_ROUTE` while there is none
    after: int  # the stop that it follows
    price: float  # what it adds to the route's cost
    to_beat: float  # the same with the penalties; at first, the most that will do


@inner_kernel(inline="source")
def sort_removed(network: Network, table: RouteTable, work: Workspace) -> None:
    """Put the removed customers into one of four orders, by insertion sort: they are few."""
    removed = table.removed
    keys = work.keys
    order = uniform(work.rng) * _NEAREST_FIRST
    for k in range(table.totals.removed):
        customer = removed[k]
        if order < _AT_RANDOM:
            key = uniform(work.rng)
        elif order < _LARGEST_FIRST:
            key = -network.quantity[customer] * (1 + _TIE_NOISE * uniform(work.rng))
        elif order < _FARTHEST_FIRST:
            key = -network.distance[0, customer]
        else:
            key = network.distance[0, customer]
        at = k
        while at and keys[at - 1] > key:
            keys[at] = keys[at - 1]
            removed[at] = removed[at - 1]
            at -= 1
        keys[at] = key
        removed[at] = customer


@kernel(allocates=False)
def recreate(network: Network, table: RouteTable, work: Workspace, limit: float) -> bool:
    """Insert the removed customers in their order, and say whether all found a place.

    With a finite `limit`, it tries nearby routes only, and gives up once the penalised cost is
    bound to pass the limit. Both presume the triangle inequality.
    """
    if network.longest < math.inf:
        return _recreate_timed(network, table, work, limit)
    return _recreate(network, table, work, limit, False)


@inner_kernel
def _recreate_timed(network: Network, table: RouteTable, work: Workspace, limit: float) -> bool:
    """Under a limit on the routes' duration. It is compiled apart, to keep the usual case fast."""
    measure_touched(network, table)
    complete = _recreate(network, table, work, limit, True)
    measure_touched(network, table)
    recount_excess(network, table)
    return complete


@inner_kernel(inline="source")
def _recreate(
    network: Network, table: RouteTable, work: Workspace, limit: float, timed: bool
) -> bool:
    totals = table.totals
    spare = spare_route(table.routes)
    # Under a load cost greedy insertion opens too few routes, so the first customer may have to.
    must_open = (
        spare != NO_ROUTE and network.load_cost > 0 and uniform(work.rng) < work.tuning.new_route
    )
    pending = 0.0  # the least that the customers who are still out will add
    for k in range(totals.removed):
        pending += _direct_haul(network, table.removed[k])
    for k in range(totals.removed):
        customer = table.removed[k]
        pending -= _direct_haul(network, customer)
        allowance = limit - totals.cost - work.state.penalty * totals.excess - pending
        best = _on_a_new_route(network, work, customer, spare, allowance, timed)
        if k > 0 or not must_open:
            for t in range(_list_candidates(table, work, customer, limit == math.inf)):
                best = _best_in_route(
                    network, table, work, customer, work.candidates[t], best, timed
                )
        if best.route == NO_ROUTE:
            return False
        touch(table, best.route)
        insert(network, table, best.route, best.after, customer, best.price)
        if timed:
            measure(network, table, best.route)
        if best.route == spare:
            spare = spare_route(table.routes)
    if work.directed:
        for t in range(totals.touched):
            r = table.touched[t]
            orient(network, table, r, farthest(network, table, r) if timed else math.inf)
    return True


@inner_kernel(inline="source")
def _direct_haul(network: Network, customer: int) -> float:
    """The load cost of taking the customer's quantity straight to it."""
    return network.load_cost * network.quantity[customer] * network.distance[0, customer]


@inner_kernel(inline="source")
def _on_a_new_route(
    network: Network, work: Workspace, customer: int, spare: int, allowance: float, timed: bool
) -> Insertion:
    """The customer alone on the spare route, if there is one and that is within the allowance."""
    round_trip = network.distance[0, customer] + network.distance[customer, 0]
    price = network.distance_cost * round_trip + _direct_haul(network, customer)
    price += network.vehicle_cost
    penalised = price
    if timed:
        penalised += work.state.penalty * overtime(network, round_trip + network.service[customer])
    if spare != NO_ROUTE and penalised <= allowance:
        return Insertion(spare, 0, price, penalised)
    return Insertion(NO_ROUTE, 0, 0.0, allowance)


@inner_kernel(inline="source")
def _list_candidates(table: RouteTable, work: Workspace, customer: int, every_route: bool) -> int:
    """Fill `work.candidates`, and count them: the changed routes and those of near customers."""
    candidates = work.candidates
    if every_route:
        for r in range(table.totals.used):
            candidates[r] = r
        return table.totals.used
    listed = new_mark(work.marks)
    count = table.totals.touched
    for t in range(count):
        candidates[t] = table.touched[t]
        work.marks[table.touched[t]] = listed
    near = work.near[customer]
    for rank in range(1, min(len(near), work.tuning.neighbours + 1)):
        route = table.route_of[near[rank]]
        # Written always and counted only if new, since a branch here could not be predicted.
        candidates[count] = route
        count += work.marks[route] != listed
        work.marks[route] = listed
    return count


@inner_kernel(inline="source")
def _best_in_route(
    network: Network,
    table: RouteTable,
    work: Workspace,
    customer: int,
    r: int,
    best: Insertion,
    timed: bool,
) -> Insertion:
    """The best position in the route if it beats `best`, and else `best`."""
    route = table.routes[r]
    stops = table.stops[r]
    quantity = network.quantity[customer]
    overload = min(max(route.load + quantity - network.capacity, 0.0), quantity)
    penalty = work.state.penalty * overload
    row_is_full = route.customers + 2 == len(stops)
    if route.customers == 0 or row_is_full or (penalty > 0 and penalty >= best.to_beat):
        return best
    legs = table.legs[r]
    inbound = work.inbound[customer]
    outbound = network.distance[customer]
    for p in range(route.customers + 1):
        leg = legs[p]
        there = inbound[stops[p]]
        detour = there + outbound[stops[p + 1]] - leg.length
        price = network.distance_cost * detour
        if network.load_cost > 0:
            # What is aboard makes the detour, and the new quantity comes all the way.
            price += network.load_cost * (detour * leg.aboard + quantity * (leg.driven + there))
        penalised = price + penalty
        if timed and penalised < best.to_beat:
            longer = route.duration + detour + network.service[customer]
            added = overtime(network, longer) - overtime(network, route.duration)
            penalised += work.state.penalty * added
        if penalised < best.to_beat and not _blinks(work.rng, best):
            best = Insertion(as_int(r), p, price, penalised)
    return best


@inner_kernel(inline="always")
def _blinks(rng: np.ndarray, best: Insertion) -> bool:
    """Whether to overlook a better position. The first that will do is never overlooked."""
    return best.route != NO_ROUTE and uniform(rng) <= _BLINK_RATE
