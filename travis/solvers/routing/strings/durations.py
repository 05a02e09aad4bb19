"""The limit on a route's duration. Time beyond it counts as an overload.

The table's own edits know nothing of it, so a search without a limit pays nothing for it. With one,
`measure` must follow every change of a route.
"""

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.routing.network import Network
from travis.solvers.routing.strings.table import RouteTable


@inner_kernel(inline="source")
def overtime(network: Network, duration: float) -> float:
    """A route's time beyond the limit, as an overload by the same share of the capacity."""
    return max(duration - network.longest, 0.0) * (network.capacity / network.longest)


@kernel(allocates=False)
def measure(network: Network, table: RouteTable, r: int) -> None:
    """Give a route its duration, and the totals the change in its overtime."""
    route = table.routes[r]
    duration = 0.0
    for p in range(route.customers + 1):
        duration += table.legs[r][p].length + network.service[table.stops[r, p]]
    table.totals.excess += overtime(network, duration) - overtime(network, route.duration)
    route.duration = duration


@inner_kernel
def measure_touched(network: Network, table: RouteTable) -> None:
    for t in range(table.totals.touched):
        measure(network, table, table.touched[t])


@inner_kernel
def farthest(network: Network, table: RouteTable, r: int) -> float:
    """How long the route's legs may be in all without adding overtime."""
    route = table.routes[r]
    service = 0.0
    for p in range(1, route.customers + 1):
        service += network.service[table.stops[r, p]]
    return max(network.longest, route.duration) - service


@kernel(allocates=False)
def recount_excess(network: Network, table: RouteTable) -> None:
    """Take the running sum afresh: unlike loads, durations do not add exactly."""
    excess = 0.0
    for r in range(table.totals.used):
        route = table.routes[r]
        excess += max(route.load - network.capacity, 0.0) + overtime(network, route.duration)
    table.totals.excess = excess
