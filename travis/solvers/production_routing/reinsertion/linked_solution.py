"""The solution under search: routes as linked lists, and quantities as a flow in a network.

With T periods and K vehicles, the nodes of the network are:

    0 to T − 1      the plant in each period
    T               the outside world, which supplies production and takes what is left at the end
    T + 1 + tK + k  the k-th route of period t

A route is known by its node. Vehicles, production and the plant's store may exceed their limits,
at a penalty.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.production_routing.problem_data import ProblemData

if TYPE_CHECKING:
    SiteNumber = int
else:
    SiteNumber = np.uint16  # holds MOST_CUSTOMERS, and keeps a period's links in the cache

# The bits of `LinkedSolution.changed`.
SINCE_SAVED = 1
SINCE_BEST = 2
CHANGED = SINCE_SAVED | SINCE_BEST


class Link(Struct):
    """A customer's place in the route that visits it in one period."""

    previous: SiteNumber  # the stop before it; 0 is the plant
    next: SiteNumber  # the stop after it


class Node(Struct):
    """A node of the flow network."""

    price: float  # the shadow price of a unit here
    surplus: float  # inflow less outflow; 0 everywhere when the flow is balanced
    flow: float  # what the plant produces, or what the route loads
    stock: float  # the plant's stock at the end of the period
    visits: int  # the number of visits in the plant's period
    first_stop: SiteNumber  # of a route; 0 if it is not driven
    has_setup: bool  # whether the plant may produce


class Objective(Struct):
    """What a solution costs. `evaluate` fills in `cost`, `excess` and `value`."""

    travel: float  # of all routes
    holding: float  # at the customers
    cost: float  # setups, production, holding and travel
    excess: float  # the units by which limits are exceeded
    penalty: float  # for a unit of excess
    value: float  # what the search minimises: the cost, unused setups and penalties


class LinkedSolution(NamedTuple):
    """Setups, routes and quantities, in the form in which kernels change them."""

    links: Structs[Structs[Link]]  # (T, n + 1)
    route_of: np.ndarray  # (n + 1, T) the route that visits the customer, or 0
    delivered: np.ndarray  # (n + 1, T + 1) the customer's deliveries before each period
    nodes: Structs[Node]  # (T + 1 + TK,)
    changed: np.ndarray  # (n + 1 + T,) for each site, then each period: which copies are stale
    objective: Objective
    fleet: int  # K
    tolerance: float  # prices that differ by no more than this count as equal


class Solutions(NamedTuple):
    """The three solutions that a search holds."""

    current: LinkedSolution
    saved: LinkedSolution  # the last one accepted, to which a rejected move returns
    best: LinkedSolution  # the cheapest feasible one; its cost is infinite while there is none


def empty_solution(data: ProblemData, fleet: int, tolerance: float) -> LinkedSolution:
    """No visits, and the plant's initial stock not yet sent anywhere."""
    sites = data.n + 1
    periods = data.periods
    nodes = Node.array(periods + 1 + periods * fleet)
    nodes[0].surplus = data.initial_stock
    nodes[periods].surplus = -data.initial_stock
    # Stock is deliveries less demand. The demand's part of the holding cost never changes.
    holding = -data.holding @ data.cumulative_demand.sum(axis=1)
    return LinkedSolution(
        links=Link.table(periods, sites),
        route_of=np.zeros((sites, periods), np.int32),
        delivered=np.zeros((sites, periods + 1)),
        nodes=nodes,
        changed=np.zeros(sites + periods, np.uint8),
        objective=Objective.one(holding=holding, cost=np.inf),
        fleet=fleet,
        tolerance=tolerance,
    )


def routes_in(data: ProblemData, solution: LinkedSolution, t: int) -> list[list[int]]:
    """The period's routes, as lists of customers."""
    first = data.periods + 1 + t * solution.fleet
    first_stops = solution.nodes["first_stop"][first : first + solution.fleet].tolist()
    routes = [[i] for i in first_stops if i]
    following = solution.links[t]["next"].tolist() if routes else []
    for route in routes:
        while i := following[route[-1]]:
            route.append(i)
    return routes


@inner_kernel
def first_route(periods: int, fleet: int, t: int) -> int:
    """The node of the period's first route."""
    return periods + 1 + t * fleet


@inner_kernel
def period_of(periods: int, fleet: int, route: int) -> int:
    return (route - periods - 1) // fleet


@inner_kernel
def detour(travel_cost: np.ndarray, previous: int, i: int, following: int) -> float:
    """What it costs to visit i between two stops. Costs are symmetric, so i's row serves twice."""
    return travel_cost[i, previous] + travel_cost[i, following] - travel_cost[previous, following]


@inner_kernel
def add_visit(
    data: ProblemData, solution: LinkedSolution, i: int, t: int, route: int, previous: int
) -> None:
    """Visit customer i on the route, after the stop `previous`. It gets nothing yet."""
    links = solution.links[t]
    plant = solution.nodes[t]
    vehicle = solution.nodes[route]
    if not vehicle.first_stop:
        vehicle.price = plant.price
    if previous:
        following = links[previous].next
        links[previous].next = i
    else:
        following = vehicle.first_stop
        vehicle.first_stop = i
    links[i].previous = previous
    links[i].next = following
    links[following].previous = i
    solution.objective.travel += detour(data.travel_cost, previous, i, following)
    solution.route_of[i, t] = route
    plant.visits += 1
    solution.changed[i] = CHANGED
    solution.changed[data.n + 1 + t] = CHANGED


@inner_kernel
def drop_visit(data: ProblemData, solution: LinkedSolution, i: int, t: int) -> None:
    """Drop a visit whose quantity has been taken back."""
    links = solution.links[t]
    plant = solution.nodes[t]
    vehicle = solution.nodes[solution.route_of[i, t]]
    previous = links[i].previous
    following = links[i].next
    links[following].previous = previous
    if previous:
        links[previous].next = following
    else:
        vehicle.first_stop = following
    if not vehicle.first_stop:  # the route is gone, and its load is back at the plant
        plant.surplus += vehicle.flow
        vehicle.flow = 0.0
        vehicle.surplus = 0.0
    solution.objective.travel -= detour(data.travel_cost, previous, i, following)
    solution.route_of[i, t] = 0
    plant.visits -= 1
    solution.changed[i] = CHANGED
    solution.changed[data.n + 1 + t] = CHANGED


@inner_kernel
def book_delivery(
    data: ProblemData, solution: LinkedSolution, i: int, t: int, quantity: float
) -> None:
    """Account for more in a visit, or less. Updating `delivered` is left to the caller."""
    solution.nodes[solution.route_of[i, t]].surplus -= quantity
    solution.nodes[data.periods].surplus += quantity
    solution.objective.holding += data.holding[i] * quantity * (data.periods - t)


@inner_kernel
def deliver_earlier(
    data: ProblemData, solution: LinkedSolution, i: int, early: int, late: int, quantity: float
) -> None:
    """Deliver a quantity at the early visit instead of the late one. A `late` of T means never."""
    for t in range(early, late):
        solution.delivered[i, t + 1] += quantity
    relieved = solution.route_of[i, late] if late < data.periods else data.periods
    solution.nodes[solution.route_of[i, early]].surplus -= quantity
    solution.nodes[relieved].surplus += quantity
    solution.objective.holding += data.holding[i] * quantity * (late - early)
    solution.changed[i] = CHANGED


@kernel(allocates=False)
def evaluate(data: ProblemData, solution: LinkedSolution) -> float:
    """Update the objective, and return a lower bound on the value of any balanced flow.

    The bound is the value with each surplus taken at its shadow price, by weak duality.
    """
    nodes = solution.nodes
    objective = solution.objective
    cost = objective.travel + objective.holding
    unused_setups = 0.0
    excess = 0.0
    for t in range(data.periods):
        plant = nodes[t]
        setup_cost = data.setup_cost if plant.flow > 0 else 0.0
        cost += data.unit_cost * plant.flow + data.holding[0] * plant.stock + setup_cost
        if plant.has_setup and plant.flow == 0:
            unused_setups += data.setup_cost
        excess += max(0.0, plant.flow - production_limit(plant, data.production_capacity))
        excess += max(0.0, plant.stock - data.storage[0])
    surplus_worth = 0.0
    for v in range(len(nodes)):
        surplus_worth += nodes[v].price * nodes[v].surplus
        if v > data.periods:
            excess += max(0.0, nodes[v].flow - data.capacity)
    objective.cost = cost
    objective.excess = excess
    objective.value = cost + unused_setups + objective.penalty * excess
    return objective.value - surplus_worth


@inner_kernel
def production_limit(plant: Node, production_capacity: float) -> float:
    return production_capacity if plant.has_setup else 0.0


@inner_kernel
def copy_changes(
    source: LinkedSolution, target: LinkedSolution, changed: np.ndarray, since: int
) -> None:
    """Make the target equal to the source. They differ only where `changed` has the bit `since`."""
    sites, periods = source.route_of.shape
    for i in range(sites):
        if changed[i] & since:
            changed[i] ^= since
            for t in range(periods):
                target.route_of[i, t] = source.route_of[i, t]
                target.delivered[i, t + 1] = source.delivered[i, t + 1]
    for t in range(periods):
        if changed[sites + t] & since:
            changed[sites + t] ^= since
            source_links = source.links[t]
            target_links = target.links[t]
            for i in range(sites):
                target_links[i] = source_links[i]
    for v in range(len(source.nodes)):
        target.nodes[v] = source.nodes[v]
    target.objective.travel = source.objective.travel
    target.objective.holding = source.objective.holding
    target.objective.cost = source.objective.cost
    target.objective.excess = source.objective.excess
    target.objective.value = source.objective.value
