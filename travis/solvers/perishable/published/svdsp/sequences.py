"""A pair of sequences for one tour: σP for production, and σD for delivery.

Gap g lies between `stops[g]` and `stops[g + 1]`.
"""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.setup import NEVER


class Stop(Struct):
    customer: int  # 0 for the plant
    deadline: float  # its arrival plus its maximum transport delay; see `price_gaps`
    cost: float  # of inserting the last newcomer in the gap after it


class Order(Struct):
    served: bool
    made_after: float  # the production time that follows it
    excess_age: float  # by how much it is too old at the latest departure
    tried: int  # how often its insertion was attempted
    taken: int  # how often that succeeded


class Totals(Struct):
    count: int  # of served customers
    value: float
    production: float  # the time that all orders take
    departure: float  # the earliest feasible one
    stalest: int  # the order that is most too old, or 0
    excess_age: float  # by how much
    gap: int  # the position that the last attempt chose


class Sequences(NamedTuple):
    production: np.ndarray  # σP
    stops: Structs[Stop]  # σD, between two visits of the plant
    orders: Structs[Order]  # by customer
    totals: Totals


def empty_sequences(data: ProblemData) -> Sequences:
    sites = len(data.sites)
    pair = Sequences(
        np.zeros(sites, np.int64), Stop.array(sites + 1), Order.array(sites), Totals.one()
    )
    settle(data, pair)
    return pair


def route_of(pair: Sequences) -> tuple[int, ...]:
    return tuple(pair.stops["customer"][1 : pair.totals.count + 1].tolist())


def plan_of(pair: Sequences) -> Plan:
    return Plan((Tour(1, route_of(pair)),), tuple(pair.production[: pair.totals.count].tolist()))


@kernel(allocates=False)
def settle(data: ProblemData, pair: Sequences) -> bool:
    """Bring the totals and the orders up to date, and say whether the pair is shift-feasible.

    The orders are freshest at the latest departure that keeps the windows, so that one decides.
    """
    sites = data.sites
    totals = pair.totals
    production = 0.0
    demand = 0.0
    for place in range(totals.count - 1, -1, -1):
        customer = pair.production[place]
        pair.orders[customer].made_after = production
        production += sites[customer].production
        demand += sites[customer].value

    latest = sites[0].closes
    on_time = True
    length = 0.0
    for place in range(totals.count, -1, -1):
        customer = pair.stops[place].customer
        leg = data.travel[customer, pair.stops[place + 1].customer]
        latest = min(sites[customer].closes, latest - leg - sites[customer].service)
        on_time = on_time and latest >= sites[customer].opens - EPS
        length += leg

    value = demand - data.travel_weight * length - data.vehicles[0].cost
    totals.value = value if totals.count else 0.0
    totals.production = production
    _age_orders(data, pair, latest)
    return on_time and latest >= production - EPS and totals.stalest == 0


@inner_kernel(inline="source")
def _age_orders(data: ProblemData, pair: Sequences, latest_departure: float) -> None:
    """Find each order's excess age, the stalest order, and the earliest feasible departure."""
    totals = pair.totals
    totals.departure = max(totals.production, data.sites[0].opens)
    totals.stalest = 0
    totals.excess_age = 0.0
    late = latest_departure  # the clock of the tour that leaves last
    early = -NEVER  # and of one that only the windows hold up
    for place in range(1, totals.count + 1):
        before = pair.stops[place - 1].customer
        customer = pair.stops[place].customer
        order = pair.orders[customer]
        leg = data.sites[before].service + data.travel[before, customer]
        late = max(late + leg, data.sites[customer].opens)
        early = max(early + leg, data.sites[customer].opens)
        order.excess_age = late - latest_departure + order.made_after - data.lifespan
        totals.departure = max(totals.departure, early + order.made_after - data.lifespan)
        if order.excess_age > max(totals.excess_age, EPS):
            totals.stalest = customer
            totals.excess_age = order.excess_age


@inner_kernel
def add(pair: Sequences, customer: int, gap: int) -> None:
    """Deliver to the customer in this gap, and make its order last."""
    stops = pair.stops
    totals = pair.totals
    for place in range(totals.count + 1, gap, -1):
        stops[place + 1].customer = stops[place].customer
    stops[gap + 1].customer = customer
    pair.production[totals.count] = customer
    pair.orders[customer].served = True
    totals.count += 1


@inner_kernel
def drop(pair: Sequences, place: int) -> None:
    """Take the customer of this stop out of both sequences."""
    stops = pair.stops
    production = pair.production
    totals = pair.totals
    customer = stops[place].customer
    for later in range(place, totals.count + 1):
        stops[later].customer = stops[later + 1].customer
    kept = 0
    for i in range(totals.count):
        if production[i] != customer:
            production[kept] = production[i]
            kept += 1
    pair.orders[customer].served = False
    totals.count -= 1


@kernel(allocates=False)
def shake(data: ProblemData, pair: Sequences, position: int, length: int) -> None:
    """Remove `length` consecutive deliveries, wrapping round.

    Without the triangle inequality a removal can break the tour. It then goes on until the tour is
    feasible.
    """
    totals = pair.totals
    while totals.count and (length > 0 or not settle(data, pair)):
        position = position if position < totals.count else 0
        drop(pair, position + 1)
        length -= 1
    settle(data, pair)
