"""Routes as the rows of a table, with running sums that price an insertion at once, and an undo."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.routing.network import Network, priced

NO_ROUTE = -1
_WORTH_TURNING = 1 - 1e-12  # a smaller gain is a rounding error


class Leg(Struct):
    """The way from a stop to the next. Without a load cost, only `length` is kept up to date."""

    length: float
    driven: float  # the distance from the depot to its start
    aboard: float  # the load on it


class RouteData(Struct):
    customers: int  # how many it has
    load: float
    cost: float
    duration: float  # as `durations.measure` last found it; 0 without a limit
    touched: bool  # whether this iteration has changed it


class Totals(Struct):
    cost: float  # of all routes
    excess: float  # the load beyond the capacity and the overtime, over all routes
    used: int  # no later row has ever held a route
    touched: int  # how many routes this iteration has changed
    removed: int  # how many customers it has taken out


class RouteTable(NamedTuple):
    """R routes of at most L − 2 customers each. A row begins and ends with the depot.

    Sites are unsigned, which spares numba its test for a negative index.
    """

    stops: np.ndarray  # (R, L) the sites
    saved: np.ndarray  # (R, L) those of a touched route before this iteration
    legs: Structs[Structs[Leg]]  # (R, L) by the stop at which they start
    routes: Structs[RouteData]  # (R,)
    route_of: np.ndarray  # (n + 1,) R for a customer that is out
    touched: np.ndarray  # (R,) the routes that this iteration has changed
    removed: np.ndarray  # (n,) the customers that it has taken out
    totals: Totals

    @classmethod
    def empty(cls, customers: int, routes: int, longest: int) -> "RouteTable":
        width = longest + 2
        return cls(
            stops=np.zeros((routes, width), np.uint32),
            saved=np.zeros((routes, width), np.uint32),
            legs=Leg.table(routes, width),
            routes=RouteData.array(routes),
            route_of=np.full(customers + 1, routes, np.uint32),
            touched=np.zeros(routes, np.int64),
            removed=np.zeros(customers, np.int64),
            totals=Totals.one(),
        )


@inner_kernel
def touch(table: RouteTable, r: int) -> None:
    """Save a route before it is changed, so that `restore` can bring it back."""
    route = table.routes[r]
    if route.touched:
        return
    totals = table.totals
    route.touched = True
    table.touched[totals.touched] = r
    totals.touched += 1
    totals.used = max(totals.used, r + 1)
    for p in range(route.customers + 2):
        table.saved[r, p] = table.stops[r, p]


@inner_kernel(inline="source")
def restore(network: Network, table: RouteTable) -> None:
    """Undo the iteration."""
    for k in range(table.totals.touched):
        r = table.touched[k]
        p = 1
        while table.saved[r, p]:
            table.stops[r, p] = table.saved[r, p]
            p += 1
        table.stops[r, p] = 0
        refresh(network, table, r)


@inner_kernel(inline="source")
def commit(table: RouteTable) -> None:
    """End the iteration: the routes as they stand are what the next `restore` returns to."""
    for k in range(table.totals.touched):
        table.routes[table.touched[k]].touched = False
    table.totals.touched = 0


@kernel(allocates=False)
def refresh(network: Network, table: RouteTable, r: int) -> None:
    """Recompute everything about a route from its stops."""
    stops = table.stops[r]
    legs = table.legs[r]
    customers = 0
    driven = 0.0
    delivered = 0.0
    haul = 0.0
    while True:
        there = stops[customers + 1]
        length = network.distance[stops[customers], there]
        leg = legs[customers]
        leg.length = length
        leg.driven = driven
        leg.aboard = delivered  # turned into what is left below, once the whole load is known
        driven += length
        if there == 0:
            break
        delivered += network.quantity[there]
        haul += driven * network.quantity[there]
        table.route_of[there] = r
        customers += 1
    if network.load_cost > 0:
        for p in range(customers + 1):
            legs[p].aboard = delivered - legs[p].aboard
    route = table.routes[r]
    route.customers = customers
    cost = priced(network, driven, haul) + network.vehicle_cost if customers else 0.0
    _book(table.totals, route, cost, delivered, network.capacity)


@inner_kernel(inline="always")
def _book(totals: Totals, route: RouteData, cost: float, load: float, capacity: float) -> None:
    """Give a route its new cost and load, and the totals their change."""
    totals.cost += cost - route.cost
    totals.excess += max(load - capacity, 0.0) - max(route.load - capacity, 0.0)
    route.cost = cost
    route.load = load


@inner_kernel(inline="source")
def insert(
    network: Network, table: RouteTable, r: int, after: int, customer: int, price: float
) -> None:
    """Put the customer behind the stop `after`, which adds `price` to the route's cost."""
    route = table.routes[r]
    stops = table.stops[r]
    legs = table.legs[r]
    last = route.customers
    quantity = network.quantity[customer]
    there = network.distance[stops[after], customer]
    onward = network.distance[customer, stops[after + 1]]
    if network.load_cost > 0:
        _shift_sums(legs, last, after, there, onward, quantity)
    stops[last + 2] = 0
    for p in range(last, after, -1):
        stops[p + 1] = stops[p]
        legs[p + 1].length = legs[p].length
    stops[after + 1] = customer
    legs[after].length = there
    legs[after + 1].length = onward
    table.route_of[customer] = r
    route.customers += 1
    _book(table.totals, route, route.cost + price, route.load + quantity, network.capacity)


@inner_kernel(inline="always")
def _shift_sums(
    legs: Structs[Leg], last: int, after: int, there: float, onward: float, quantity: float
) -> None:
    """Later legs start later by the detour, and earlier ones carry the new quantity too."""
    detour = there + onward - legs[after].length
    for p in range(last, after, -1):
        legs[p + 1].driven = legs[p].driven + detour
        legs[p + 1].aboard = legs[p].aboard
    legs[after + 1].driven = legs[after].driven + there
    legs[after + 1].aboard = legs[after].aboard
    for p in range(after + 1):
        legs[p].aboard += quantity


@inner_kernel
def reverse(stops: np.ndarray, customers: int) -> None:
    """Turn a route's stops round. It then needs a `refresh`."""
    for p in range(1, customers // 2 + 1):
        mirror = customers + 1 - p
        stops[p], stops[mirror] = stops[mirror], stops[p]


@inner_kernel(inline="source")
def orient(network: Network, table: RouteTable, r: int, farthest: float) -> None:
    """Drive the route backwards if that is cheaper, and no longer than `farthest`."""
    route = table.routes[r]
    stops = table.stops[r]
    driven = 0.0
    haul = 0.0
    for p in range(route.customers, -1, -1):
        driven += network.distance[stops[p + 1], stops[p]]
        haul += driven * network.quantity[stops[p]]
    cheaper = priced(network, driven, haul) + network.vehicle_cost < route.cost * _WORTH_TURNING
    if cheaper and driven <= farthest:
        reverse(stops, route.customers)
        refresh(network, table, r)


@inner_kernel
def spare_route(routes: Structs[RouteData]) -> int:
    """An empty route, or `NO_ROUTE` if every vehicle is in use."""
    for r in range(len(routes)):
        if routes[r].customers == 0:
            return r
    return NO_ROUTE


@kernel(allocates=False)
def write_flat(table: RouteTable, flat: np.ndarray) -> None:
    """Write the routes as `network.flatten` does, padded with zeros."""
    at = 1
    for r in range(table.totals.used):
        customers = table.routes[r].customers
        if customers:
            for p in range(1, customers + 2):
                flat[at] = table.stops[r, p]
                at += 1
    for k in range(at, len(flat)):
        flat[k] = 0
