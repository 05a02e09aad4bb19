"""Moving deliveries between periods.

Forward and backward transfers are Moin and Yuliana's inventory updates. With the swap and the
transfer they are Kyee and Moin's neighbourhoods. Each returns None unless its result is feasible.
"""

import enum
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from travis.solvers.production_routing.construction import cheapest_insertion, nonempty
from travis.solvers.production_routing.solution import Solution, routing_problem
from travis.solvers.routing.network import Routes, fits

_FARTHEST_FORWARD = 2  # periods


class TransferKind(enum.Enum):
    """The neighbourhoods, with the papers' names."""

    FORWARD = "forward transfer"
    BACKWARD = "backward transfer"
    SWAP = "swap"
    TRANSFER = "transfer"


class Shift(NamedTuple):
    """A quantity that changes its period."""

    customer: int
    source: int  # the period that delivers less
    target: int  # the period that delivers more
    quantity: float


class Transfer(NamedTuple):
    """A move that has been made."""

    solution: Solution  # after it
    kind: TransferKind
    shifts: tuple[Shift, ...]

    @property
    def customers(self) -> tuple[int, ...]:
        """Whose deliveries it moved."""
        return tuple(shift.customer for shift in self.shifts)

    @property
    def periods(self) -> tuple[int, int]:
        """Whose routes it changed: the first shift's source, and its target."""
        return self.shifts[0].source, self.shifts[0].target


def forward(solution: Solution, customer: int, t: int) -> Transfer | None:
    """Postpone what the customer would only hold, by one or two periods: whichever costs less."""
    stock = solution.stock(customer)
    feasible = []
    for target in range(t + 1, min(t + _FARTHEST_FORWARD + 1, solution.data.periods)):
        quantity = min(solution.quantity[customer, t], stock[target - 1])
        if move := _apply(solution, TransferKind.FORWARD, Shift(customer, t, target, quantity)):
            feasible.append(move)
    return min(feasible, key=lambda move: move.solution.cost, default=None)


def backward(solution: Solution, customer: int, t: int) -> Transfer | None:
    """Bring the delivery a period earlier, or as much of it as the customer can store."""
    if t == 0:
        return None
    room = solution.data.storage[customer] - solution.stock(customer)[t - 1]
    quantity = min(solution.quantity[customer, t], room)
    return _apply(solution, TransferKind.BACKWARD, Shift(customer, t, t - 1, quantity))


def transfer(solution: Solution, customer: int, t: int) -> Transfer | None:
    """Bring the whole delivery to the latest period with routes that is two or more earlier."""
    for target in range(t - 2, -1, -1):
        if solution.routes[target]:
            shift = Shift(customer, t, target, solution.quantity[customer, t])
            return _apply(solution, TransferKind.TRANSFER, shift)
    return None


def swap(solution: Solution, customer: int, t: int, other: int) -> Transfer | None:
    """Exchange as much of the delivery as can wait for the other customer's next one."""
    later = np.flatnonzero(solution.quantity[other, t + 1 :])
    if other == customer or not len(later):
        return None
    target = t + 1 + int(later[0])
    can_wait = min(solution.quantity[customer, t], solution.stock(customer)[target - 1])
    postponed = Shift(customer, t, target, can_wait)
    advanced = Shift(other, target, t, solution.quantity[other, target])
    return _apply(solution, TransferKind.SWAP, postponed, advanced)


def random_transfer(
    kind: TransferKind, solution: Solution, rng: np.random.Generator, tabu: Container[int] = ()
) -> Transfer | None:
    """A move of this kind on one of two random visits, or for a swap on both.

    A forward transfer takes the customer whose holding is dearer, and a backward one the cheaper.
    """
    if not len(solution.visits):
        return None
    visits = solution.visits[rng.integers(len(solution.visits), size=2)].tolist()
    if kind in (TransferKind.FORWARD, TransferKind.BACKWARD):
        holding = solution.data.holding
        visits.sort(key=lambda visit: holding[visit[0]], reverse=kind is TransferKind.FORWARD)
    (customer, t), (other, _) = visits
    if customer in tabu:
        return None
    match kind:
        case TransferKind.FORWARD:
            return forward(solution, customer, t)
        case TransferKind.BACKWARD:
            return backward(solution, customer, t)
        case TransferKind.TRANSFER:
            return transfer(solution, customer, t)
        case TransferKind.SWAP:
            return None if other in tabu else swap(solution, customer, t, other)


def _apply(solution: Solution, kind: TransferKind, *shifts: Shift) -> Transfer | None:
    data = solution.data
    quantity = solution.quantity.copy()
    for shift in shifts:
        i = shift.customer
        quantity[i, shift.source] -= shift.quantity
        quantity[i, shift.target] += shift.quantity
        stock = quantity[i].cumsum() - data.cumulative_demand[i]
        if shift.quantity <= 0 or stock.min() < 0 or stock.max() > data.storage[i]:
            return None
    routes = {}
    for t in sorted({t for shift in shifts for t in (shift.source, shift.target)}):
        repaired = _repair_routes(solution, quantity, shifts, t)
        if repaired is None:
            return None
        routes[t] = repaired
    result = solution.with_routes(routes, quantity)
    if result.production is None:
        return None
    return Transfer(result, kind, shifts)


def _repair_routes(
    before: Solution, quantity: np.ndarray, shifts: tuple[Shift, ...], t: int
) -> Routes | None:
    """The period's routes for its new deliveries.

    Whoever gets nothing is dropped. Whoever gets more is inserted anew, unless it is already
    visited by a vehicle with room.
    """
    network = routing_problem(before.data, quantity[:, t])
    routes = before.routes[t]
    dropped = {shift.customer for shift in shifts if not quantity[shift.customer, t]}
    receiver = next((shift.customer for shift in shifts if shift.target == t), None)
    if receiver is None or (before.quantity[receiver, t] and fits(network, routes)):
        return _without(routes, dropped)
    return cheapest_insertion(network, _without(routes, dropped | {receiver}), receiver)


def _without(routes: Routes, customers: set[int]) -> Routes:
    return nonempty([i for i in route if i not in customers] for route in routes)
