"""What the parts of the heuristics' steps share: routes to show, and customers that go back."""

import math
from collections.abc import Container, Sequence
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.problems.loading.plan import Plan
from travis.solvers.kit.parts import MOST_PLACES, Parts
from travis.solvers.kit.wording import between, dearer, variables
from travis.solvers.loading.repair import insertion_prices
from travis.solvers.protocol import Place
from travis.solvers.routing.network import Network, Routes, cost, flatten


def shown(network: Network, routes: Routes) -> dict[str, Any]:
    """The fields with which a part of a step shows these routes."""
    return {"current": Plan(routes), "current_value": cost(network, routes)}


def without(routes: Routes, customers: Container[int]) -> Routes:
    kept = (tuple(i for i in route if i not in customers) for route in routes)
    return tuple(filter(None, kept))


def tell_insertions(
    network: Network, routes: Routes, customers: Sequence[int], parts: Parts
) -> None:
    """A part for each of the customers, whose insertion in this order gave these routes."""
    for count, customer in enumerate(customers):
        if not parts:
            return
        after = without(routes, set(customers[count + 1 :]))
        route = (0, *next(route for route in after if customer in route), 0)
        place = route.index(customer)
        leg = route[place - 1], route[place + 1]
        before = without(after, {customer})
        added = cost(network, after) - cost(network, before)
        reason = f"it adds a cost of {pretty(added)}"
        if network.quantity[list(route)].sum() > network.capacity:
            reason += ", and overloads the vehicle, at a price"
        parts.add(
            "insert",
            f"Insert customer {customer} {between(*leg, home='the depot')}",
            reason,
            inserted=(customer,),
            variables=variables(customer=customer, cost=added),
            places=_passed_over(network, before, customer, leg, added),
            **shown(network, after),
        )


def _passed_over(
    network: Network, routes: Routes, customer: int, taken: tuple[int, int], paid: float
) -> tuple[Place, ...]:
    """The cheapest legs that the customer did not get, with or without room."""
    flat = flatten(routes)
    prices = insertion_prices(network._replace(capacity=math.inf), flat, customer)
    has_room = insertion_prices(network, flat, customer) < math.inf
    places = []
    for at in np.argsort(prices, kind="stable")[: MOST_PLACES + 1].tolist():
        after, before = flat[at : at + 2].tolist()
        price = float(prices[at])
        if (after, before) == taken:
            continue
        if not has_room[at]:
            places.append(Place(customer, after, before, None, "the vehicle has no room"))
        elif price >= paid or math.isclose(price, paid):
            places.append(Place(customer, after, before, price, dearer(price, paid)))
        else:
            reason = "the search skips some places on purpose; skipped"
            if network.longest < math.inf:
                reason = "the route would last too long, or the search skipped it; ruled out"
            places.append(Place(customer, after, before, price, reason))
    return tuple(places[:MOST_PLACES])
