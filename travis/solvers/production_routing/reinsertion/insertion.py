"""Recreate: giving a customer its best delivery schedule, at the flow's shadow prices.

The routes with room for the customer become the offers of `delivery_schedule`. A unit costs the
plant's shadow price in that period, plus its holding until the end of the horizon.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.delivery_schedule import (
    MOST_OFFERS,
    NO_VISIT,
    Offer,
    Schedule,
    best_schedule,
    empty_schedule,
)
from travis.solvers.production_routing.reinsertion.linked_solution import (
    CHANGED,
    LinkedSolution,
    Node,
    add_visit,
    book_delivery,
    detour,
    drop_visit,
    production_limit,
)
from travis.solvers.production_routing.reinsertion.positions import Position, find_positions


class Insertion(NamedTuple):
    """What a reinsertion looks up, and its working space."""

    neighbours: np.ndarray  # (n + 1, k) each customer itself, then its nearest customers
    spare_supply: np.ndarray  # (T,) how far the setups let deliveries run ahead of all demand
    positions: Structs[Position]  # in one period
    schedule: Schedule


class Pricing(NamedTuple):
    """How one reinsertion sees the costs.

    Shadow prices hold for small changes only. Varying the rest at random brings out schedules that
    they would hide for good.
    """

    first: int  # the first period in which a new visit is allowed
    last: int  # and the last
    shadow_share: float  # of a full route's shadow price, charged for its free room
    overload_rate: float  # the least price of a unit beyond that room
    new_route_share: float  # of a new route's cost, borne by its first customer
    tilt: float  # added to a unit's price for each later period


def empty_insertion(data: ProblemData, neighbours: np.ndarray) -> Insertion:
    return Insertion(
        neighbours=neighbours,
        spare_supply=np.zeros(data.periods),
        positions=Position.array(data.n),
        schedule=empty_schedule(data.periods),
    )


@kernel(allocates=False)
def update_spare_supply(data: ProblemData, nodes: Structs[Node], spare_supply: np.ndarray) -> None:
    """Fill in `Insertion.spare_supply` for the present setups."""
    supply = data.initial_stock
    for t in range(data.periods):
        supply += production_limit(nodes[t], data.production_capacity)
        spare = supply
        for i in range(1, data.n + 1):
            spare -= max(data.cumulative_demand[i, t], 0.0)
        spare_supply[t] = max(spare, 0.0)


@kernel(allocates=False)
def reinsert(
    data: ProblemData, solution: LinkedSolution, insertion: Insertion, pricing: Pricing, i: int
) -> bool:
    """Reschedule customer i from its visit before the pricing's periods to its visit after them.

    Returns whether a schedule was found. The flow is left unbalanced.
    """
    schedule = insertion.schedule
    delivered = solution.delivered[i]
    first, last = _enclosing_visits(solution.route_of[i], pricing)
    # A later visit ends with the stock that it had, so that nothing changes beyond it.
    final = delivered[last + 1] if last < data.periods else np.inf
    last = min(last, data.periods - 1)
    for t in range(first, last + 1):
        stage = schedule.stages[t]
        demand = data.cumulative_demand[i, t]
        most = min(demand + data.storage[i], max(demand, 0.0) + insertion.spare_supply[t], final)
        stage.least = demand
        stage.most = max(most, delivered[t + 1])
        stage.offers = 0
        if solution.route_of[i, t]:
            book_delivery(data, solution, i, t, delivered[t] - delivered[t + 1])
            _offer_present_visit(data, solution, schedule.offers[t][0], i, t)
            stage.offers = 1
        elif pricing.first <= t <= pricing.last:
            consumed = data.cumulative_demand[i, t - 1] if t else 0.0
            largest = stage.most - max(consumed, delivered[first])
            if largest > 0:
                stage.offers = _offer_new_visits(data, solution, insertion, pricing, i, t, largest)
        for number in range(stage.offers):
            offer = schedule.offers[t][number]
            _price_units(data, solution, pricing, offer, i, t)
            offer.rate += pricing.tilt * (t - last)
    if final < np.inf:
        schedule.stages[last].least = final
    if best_schedule(schedule, first, last, delivered[first]) == np.inf:
        return False
    _adopt(data, solution, schedule, i, first, last)
    return True


@inner_kernel(inline="source")
def _enclosing_visits(route_of: np.ndarray, pricing: Pricing) -> tuple[int, int]:
    """A customer's last visit before the pricing's periods, or 0, and its first after, or T."""
    first = max(pricing.first - 1, 0)
    while first and not route_of[first]:
        first -= 1
    last = pricing.last + 1
    while last < len(route_of) and not route_of[last]:
        last += 1
    return first, last


@inner_kernel(inline="source")
def _offer_present_visit(
    data: ProblemData, solution: LinkedSolution, offer: Offer, i: int, t: int
) -> None:
    link = solution.links[t][i]
    offer.fee = detour(data.travel_cost, link.previous, i, link.next)
    offer.route = solution.route_of[i, t]


@inner_kernel
def _offer_new_visits(
    data: ProblemData,
    solution: LinkedSolution,
    insertion: Insertion,
    pricing: Pricing,
    i: int,
    t: int,
    largest: float,
) -> int:
    """Offer routes by rising detour and rising room, until one can take the `largest` delivery.

    The last place in the list is kept for such a route. Returns the number of offers.
    """
    positions = insertion.positions
    listed = find_positions(data, solution, insertion.neighbours, positions, i, t)
    ample = min(largest, data.capacity)
    count = 0
    most_room = -np.inf
    while count < MOST_OFFERS and most_room < largest:
        chosen = -1
        least_fee = np.inf
        for at in range(listed):
            vehicle = solution.nodes[positions[at].route]
            fee = positions[at].detour * (1.0 if vehicle.first_stop else pricing.new_route_share)
            if fee < least_fee:
                room = _room(vehicle, data.capacity)
                if room > most_room and (count < MOST_OFFERS - 1 or room >= ample):
                    chosen = at
                    least_fee = fee
        if chosen < 0:
            break
        offer = insertion.schedule.offers[t][count]
        offer.fee = least_fee
        offer.route = positions[chosen].route
        offer.previous = positions[chosen].previous
        most_room = max(_room(solution.nodes[offer.route], data.capacity), 0.0)
        count += 1
    return count


@inner_kernel
def _room(vehicle: Node, capacity: float) -> float:
    """Negative if overloaded. A surplus was loaded for visits that are gone, so it is room too."""
    return capacity - vehicle.flow + vehicle.surplus


@inner_kernel(inline="source")
def _price_units(
    data: ProblemData, solution: LinkedSolution, pricing: Pricing, offer: Offer, i: int, t: int
) -> None:
    """Fill in the offer's room and rates."""
    plant = solution.nodes[t]
    vehicle = solution.nodes[offer.route]
    capacity_price = max(0.0, vehicle.price - plant.price) if vehicle.first_stop else 0.0
    charged = pricing.shadow_share * capacity_price
    offer.room = max(0.0, _room(vehicle, data.capacity))
    offer.rate = plant.price + charged + data.holding[i] * (data.periods - t)
    offer.overload_rate = max(capacity_price, pricing.overload_rate) - charged


@inner_kernel(inline="source")
def _adopt(
    data: ProblemData, solution: LinkedSolution, schedule: Schedule, i: int, first: int, last: int
) -> None:
    """Give the customer the visits and quantities of the schedule."""
    solution.changed[i] = CHANGED
    for t in range(first, last + 1):
        stage = schedule.stages[t]
        solution.delivered[i, t + 1] = solution.delivered[i, t] + stage.quantity
        if stage.taken != NO_VISIT:
            if not solution.route_of[i, t]:
                offer = schedule.offers[t][stage.taken]
                add_visit(data, solution, i, t, offer.route, offer.previous)
            book_delivery(data, solution, i, t, stage.quantity)
        elif solution.route_of[i, t]:
            drop_visit(data, solution, i, t)
