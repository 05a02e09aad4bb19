"""The checker. It prices every leg from the instance in exact arithmetic, and shares no code with
the solvers.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import INF, TOLERANCE, Number, exact, pretty
from travis.problems.base import Report, Violation
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan, Route


class Leg(NamedTuple):
    """One arc of a route, and the load on it. Where there is no road, the length counts as 0."""

    start: int
    end: int
    length: Number
    load: Number
    road: bool


class Bill(NamedTuple):
    """A route's legs, and its cost in three parts."""

    legs: tuple[Leg, ...]
    length: Number
    distance: Number
    load: Number
    vehicle: Number
    duration: Number  # the length and the service times

    @property
    def total(self) -> Number:
        return self.distance + self.load + self.vehicle

    @property
    def carried(self) -> Number:
        """The load that leaves the depot."""
        return self.legs[0].load


def bill(instance: Instance, route: Route) -> Bill:
    """What one route of one or more customers costs."""
    aboard = sum(instance.sites[i].demand for i in route)
    legs = []
    for i, j in pairwise((0, *route, 0)):
        length = instance.distance(i, j)
        road = isinstance(length, int) or length != INF
        legs.append(Leg(i, j, length if road else 0, aboard, road))
        aboard -= instance.sites[j].demand
    costs = instance.costs
    driven = sum(leg.length for leg in legs)
    hauled = sum(leg.length * leg.load for leg in legs)
    duration = driven + sum(instance.sites[i].service for i in route)
    return Bill(
        tuple(legs), driven, costs.distance * driven, costs.load * hauled, costs.vehicle, duration
    )


def overtime(instance: Instance, duration: Number) -> Number:
    """How far a route of this duration is over the limit; 0 if it is within."""
    excess = duration - instance.route_duration
    return excess if excess > TOLERANCE else 0


def bills(instance: Instance, plan: Plan) -> list[Bill]:
    for customer in plan.served:
        if not 1 <= customer <= instance.n:
            raise InputError(
                f"the plan serves customer {customer}, but the instance has customers 1 to"
                f" {instance.n}: it is a solution for another instance"
            )
    return [bill(instance, route) for route in plan.routes]


def check(instance: Instance, plan: Plan) -> Report:
    return audit(instance, plan, bills(instance, plan))


def audit(instance: Instance, plan: Plan, priced: list[Bill]) -> Report:
    """The verdict on a plan whose `bills` are at hand."""
    parts = {
        "distance": exact(sum(route.distance for route in priced)),
        "load": exact(sum(route.load for route in priced)),
        "vehicles": exact(sum(route.vehicle for route in priced)),
    }
    return Report(
        exact(sum(parts.values())), (*_visits(instance, plan), *_routes(instance, priced)), parts
    )


def _visits(instance: Instance, plan: Plan) -> Iterator[Violation]:
    visits = Counter(plan.served)
    for i in instance.customers:
        if not visits[i]:
            yield Violation("visits", f"customer {i} is not visited", 1, i)
        elif visits[i] > 1:
            yield Violation(
                "visits", f"customer {i} is visited {visits[i]} times", visits[i] - 1, i
            )


def _routes(instance: Instance, priced: list[Bill]) -> Iterator[Violation]:
    for number, route in enumerate(priced, 1):
        if (excess := route.carried - instance.capacity) > 0:
            yield Violation(
                "capacity",
                f"route {number} overloads its vehicle by {pretty(excess)}",
                excess,
                tour=number,
            )
        if excess := overtime(instance, route.duration):
            yield Violation(
                "route-duration",
                f"route {number} takes {pretty(route.duration)}, which is {pretty(excess)} over"
                f" the limit of {pretty(instance.route_duration)}",
                excess,
                tour=number,
            )
        for i, j, _, _, road in route.legs:
            if not road:
                yield Violation(
                    "road",
                    f"there is no road from {i or 'the depot'} to {j or 'the depot'}",
                    1,
                    j,
                    number,
                )
