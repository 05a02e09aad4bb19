"""Moving deliveries between periods: the inventory updates of Moin and Yuliana, and Kyee and Moin's
neighbourhoods.

Each returns None unless its result is feasible.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from travis.solvers.production_routing.draft import Draft, insert, network
from travis.solvers.routing.network import fits

_FARTHEST_FORWARD = 2


class Transfer(NamedTuple):
    draft: Draft
    words: str
    customers: tuple[int, ...]
    periods: tuple[int, ...]


class _Shift(NamedTuple):
    customer: int
    source: int
    target: int
    amount: float


def forward(draft: Draft, customer: int, t: int) -> Transfer | None:
    """Postpone what the customer would only hold, by one or two periods: whichever costs less."""
    stock = draft.stock(customer)
    found = []
    for target in range(t + 1, min(t + _FARTHEST_FORWARD + 1, draft.data.periods)):
        amount = min(draft.quantity[customer, t], stock[target - 1])
        found.append(_apply(draft, "forward transfer", _Shift(customer, t, target, amount)))
    return min(filter(None, found), key=lambda transfer: transfer.draft.cost, default=None)


def backward(draft: Draft, customer: int, t: int) -> Transfer | None:
    """Bring the delivery a period earlier, or as much of it as the customer can store."""
    if t == 0:
        return None
    amount = min(
        draft.quantity[customer, t], draft.data.storage[customer] - draft.stock(customer)[t - 1]
    )
    return _apply(draft, "backward transfer", _Shift(customer, t, t - 1, amount))


def transfer(draft: Draft, customer: int, t: int) -> Transfer | None:
    """Bring the whole delivery to the latest period with routes that is at least two periods
    earlier.
    """
    target = next((s for s in range(t - 2, -1, -1) if draft.routes[s]), None)
    return (
        None
        if target is None
        else _apply(draft, "transfer", _Shift(customer, t, target, draft.quantity[customer, t]))
    )


def swap(draft: Draft, customer: int, t: int, other: int) -> Transfer | None:
    """The other's next delivery comes to this period, and as much of the customer's as can wait
    takes its place.
    """
    later = np.flatnonzero(draft.quantity[other, t + 1 :])
    if other == customer or not len(later):
        return None
    target = t + 1 + int(later[0])
    amount = min(draft.quantity[customer, t], draft.stock(customer)[target - 1])
    return _apply(
        draft,
        "swap",
        _Shift(customer, t, target, amount),
        _Shift(other, target, t, draft.quantity[other, target]),
    )


def random_move(
    kind: str, draft: Draft, rng: np.random.Generator, allowed: Callable[[int], bool]
) -> Transfer | None:
    """Forward transfers favour customers whose holding is dear, and backward transfers those whose
    holding is cheap.
    """
    if not len(visits := draft.visits):
        return None
    two = visits[rng.integers(len(visits), size=2)].tolist()
    if kind in ("forward", "backward"):
        two.sort(key=lambda visit: draft.data.holding[visit[0]], reverse=kind == "forward")
    (customer, t), (other, _) = two
    if not allowed(customer):
        return None
    if kind == "swap":
        return swap(draft, customer, t, other) if allowed(other) else None
    return {"forward": forward, "backward": backward, "transfer": transfer}[kind](
        draft, customer, t
    )


def _apply(draft: Draft, name: str, *shifts: _Shift) -> Transfer | None:
    data = draft.data
    quantity = draft.quantity.copy()
    for i, source, target, amount in shifts:
        quantity[i, source] -= amount
        quantity[i, target] += amount
        stock = quantity[i].cumsum() - data.need[i]
        if amount <= 0 or stock.min() < 0 or stock.max() > data.storage[i]:
            return None
    routes = {}
    for t in sorted({t for shift in shifts for t in shift[1:3]}):
        roads = network(data, quantity[:, t])
        receiver = next((s.customer for s in shifts if s.target == t), None)
        gone = {shift.customer for shift in shifts if not quantity[shift.customer, t]}
        if receiver and not (draft.quantity[receiver, t] and fits(roads, draft.routes[t])):
            gone.add(receiver)
        kept = tuple(
            filter(None, (tuple(i for i in route if i not in gone) for route in draft.routes[t]))
        )
        if (
            placed := insert(roads, kept, receiver) if receiver and receiver in gone else kept
        ) is None:
            return None
        routes[t] = placed
    result = draft.changed(routes, quantity)
    (_, source, target, _) = shifts[0]
    customers = tuple(shift.customer for shift in shifts)
    words = (
        f"{name} of {' and '.join(map(str, customers))} from period {source + 1} to {target + 1}"
    )
    return Transfer(result, words, customers, tuple(routes)) if result.plant else None
