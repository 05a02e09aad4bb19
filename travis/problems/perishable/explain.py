"""Why a customer is not in a plan: its cheapest insertion, and what blocks that."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from heapq import nsmallest
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from travis.core.numbers import INF, Number, pretty
from travis.problems.base import Report, Violation
from travis.problems.perishable.checker import check
from travis.problems.perishable.editing import Place, placements
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.timing import Timing

EFFORT = 6000
"""Places tried, times the customers in the plan.

A large plan is tried only where the customer suits it best.
"""


class Insertion(NamedTuple):
    plan: Plan
    report: Report

    @property
    def cost(self) -> tuple[bool, Number, Number]:
        """A missing road is worst; then the summed size of the violations; then the value lost."""
        violations = self.report.violations
        return (
            any(v.rule == "road" for v in violations),
            sum(v.size for v in violations),
            -self.report.objective,
        )


class Blocker(NamedTuple):
    """`rule` is window, lifespan, capacity, line, plant or road."""

    rule: str
    size: Number
    text: str


def insertions(
    instance: Instance, model: str, plan: Plan, customer: int, effort: int = EFFORT
) -> list[Insertion]:
    """The ways to add an unserved customer to the plan, the cheapest first."""
    places = _places(instance, model, plan, customer, max(4, effort // (len(plan.production) + 1)))
    return tried(
        instance,
        model,
        (new for place in places for new in placements(instance, model, plan, customer, place)),
    )


def tried(instance: Instance, model: str, plans: Iterable[Plan]) -> list[Insertion]:
    found = (Insertion(plan, check(instance, model, plan)) for plan in dict.fromkeys(plans))
    return sorted(found, key=lambda insertion: insertion.cost)


def _places(instance: Instance, model: str, plan: Plan, customer: int, most: int) -> list[Place]:
    """The places whose time lies nearest to the customer's window, the detour included."""
    if traits(model).fixed_order or (traits(model).single_tour and not plan.tours):
        return [Place(0)]
    site = instance.sites[customer]
    trips = Timing(instance, model, plan).earliest.trips

    def rating(before: int, after: int, early: Number, late: Number) -> Number:
        detour = instance.travel(before, customer) + instance.travel(customer, after)
        return max(0, early - site.closes, site.opens - late) + detour

    rated = []
    for index, trip in enumerate(trips):
        stops = [(0, trip.departure), *trip.stops, (0, INF)]
        for position, ((before, early), (after, late)) in enumerate(pairwise(stops)):
            rated.append((rating(before, after, early, late), Place(index, position)))
    if not traits(model).single_tour:
        gaps = pairwise([0, *(trip.departure for trip in trips), INF])
        best = nsmallest(most, ((rating(0, 0, *gap), index) for index, gap in enumerate(gaps)))
        vehicles = _vehicles(instance, model, plan)
        rated += [
            (cost, Place(index, vehicle=vehicle)) for vehicle in vehicles for cost, index in best
        ]
    return [place for _, place in nsmallest(most, rated, key=itemgetter(0))]


def _vehicles(instance: Instance, model: str, plan: Plan) -> list[int]:
    """Those in use, and one idle vehicle of each capacity."""
    fleet = instance.capacities if traits(model).whole_fleet else instance.capacities[:1]
    used = {tour.vehicle for tour in plan.tours}
    idle = {
        capacity: vehicle
        for vehicle, capacity in reversed(list(enumerate(fleet, 1)))
        if vehicle not in used
    }
    return sorted({vehicle for vehicle in used if vehicle <= len(fleet)} | set(idle.values()))


def blockers(
    instance: Instance, model: str, insertion: Insertion, customer: int
) -> Iterator[Blocker]:
    """The worst violation of each kind.

    Lateness that instant production would cure is the line's fault.
    """
    worst: dict[str, Violation] = {}
    for violation in sorted(insertion.report.violations, key=lambda violation: -violation.size):
        worst.setdefault(violation.rule, violation)
    instant = {v.rule for v in check(replace(instance, rate=INF), model, insertion.plan).violations}
    for rule, violation in worst.items():
        size = pretty(violation.size)
        own = violation.customer == customer
        who = "it" if own else f"customer {violation.customer}"
        texts = {
            "window": f"{who} would be served {size} after its window closes",
            "lifespan": (
                f"{'it' if own else f'order {violation.customer}'} would arrive {size} after it"
                " expires"
            ),
            "capacity": f"the vehicle would be overloaded by {size}",
            "plant": f"the tour would be back {size} after the plant closes",
        }
        text = texts.get(rule, violation.message)
        if rule in ("window", "plant") and rule not in instant:
            yield Blocker(
                "line", violation.size, f"the line cannot make the orders in time: {text}"
            )
        else:
            yield Blocker(rule, violation.size, text)
