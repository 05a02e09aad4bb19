"""Edits by hand. Each returns a new plan or instance, and leaves it to the checker to say what it
breaks.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from travis.core.numbers import INF, Number
from travis.problems.loading.checker import bill, overtime
from travis.problems.loading.instance import Instance
from travis.problems.loading.joining import concatenated
from travis.problems.loading.plan import Plan, Route

Place = tuple[int, int]
"""A route, and the position in it to insert at. Both count from 0."""


def without(plan: Plan, customers: Collection[int]) -> Plan:
    return Plan(tuple(tuple(i for i in route if i not in customers) for route in plan.routes))


def placed(plan: Plan, customer: int, place: Place | None) -> Plan:
    """Move the customer to a place of the plan as it is now, or to a route of its own."""
    if place is None:
        return (
            plan
            if (customer,) in plan.routes
            else Plan((*without(plan, {customer}).routes, (customer,)))
        )
    routes = [[0 if i == customer else i for i in route] for route in plan.routes]
    routes[place[0]].insert(place[1], customer)
    return Plan(tuple(tuple(filter(None, route)) for route in routes))


def cheapest_place(instance: Instance, plan: Plan, customer: int) -> tuple[Place | None, Number]:
    """Where a customer who is not in the plan adds least within the limits, and how much."""
    costs = instance.costs
    demand = instance.sites[customer].demand
    service = instance.sites[customer].service
    breaks, cost = _worth(instance, (customer,))
    best: tuple[Place | None, Number] = (None, INF if breaks else cost)
    for r, route in enumerate(plan.routes):
        priced = bill(instance, route)
        reach: Number = 0
        for position, leg in enumerate(
            priced.legs if priced.carried + demand <= instance.capacity else ()
        ):
            there = instance.distance(leg.start, customer)
            onward = instance.distance(customer, leg.end)
            if INF not in (there, onward):
                detour = there + onward - leg.length
                price = costs.distance * detour + costs.load * (
                    detour * leg.load + demand * (reach + there)
                )
                if price < best[1] and not overtime(instance, priced.duration + detour + service):
                    best = ((r, position), price)
            reach += leg.length
    return best


def reinserted(instance: Instance, plan: Plan, customers: Sequence[int]) -> Plan:
    """Take the customers out, and put each in turn where it costs least."""
    plan = without(plan, set(customers))
    for customer in customers:
        plan = placed(plan, customer, cheapest_place(instance, plan, customer)[0])
    return plan


def reversed_at(plan: Plan, customers: Collection[int]) -> Plan:
    """Drive the routes of these customers the other way round."""
    return Plan(
        tuple(route[::-1] if any(i in customers for i in route) else route for route in plan.routes)
    )


def cut_before(plan: Plan, customer: int) -> Plan:
    """Let the customer and those after it make a route of their own."""
    tails = tuple(route[route.index(customer) :] for route in plan.routes if customer in route)
    return Plan(
        (
            *(
                route[: route.index(customer)] if customer in route else route
                for route in plan.routes
            ),
            *tails,
        )
    )


def joined(instance: Instance, plan: Plan, customers: Collection[int]) -> Plan:
    """Make one route of the routes of these customers, adding each at the end and in the direction
    that is cheapest.
    """
    wanted = set(customers)
    chosen = [route for route in plan.routes if not wanted.isdisjoint(route)]
    if not chosen:
        return plan
    whole = concatenated(instance, chosen)
    first = plan.routes.index(chosen[0])
    later = (route for route in plan.routes[first:] if wanted.isdisjoint(route))
    return Plan((*plan.routes[:first], whole, *later))


def turned(instance: Instance, plan: Plan) -> Plan:
    """Drive each route in its cheaper direction."""
    return Plan(
        tuple(
            min(route, route[::-1], key=lambda way: _worth(instance, way)) for route in plan.routes
        )
    )


def _worth(instance: Instance, route: Route) -> tuple[int, Number]:
    """How many rules its direction could mend, and its cost."""
    priced = bill(instance, route)
    too_long = overtime(instance, priced.duration) > 0
    return sum(not leg.road for leg in priced.legs) + too_long, priced.total


def rearranged(instance: Instance, plan: Plan, order: Sequence[int]) -> tuple[Instance, Plan]:
    """Keep these customers, in this order.

    A repeat is a new customer, whom the plan does not serve.
    """
    kept = (0, *order)
    numbers = {old: new for new, old in reversed(list(enumerate(kept)))}
    matrix = instance.matrix
    if matrix and not instance.geometry.roads:  # which follow their sites by themselves
        matrix = tuple(tuple(matrix[i][j] for j in kept) for i in kept)
    routes = tuple(tuple(numbers[i] for i in route if i in numbers) for route in plan.routes)
    return replace(instance, sites=tuple(instance.sites[i] for i in kept), matrix=matrix), Plan(
        routes
    )
