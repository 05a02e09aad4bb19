"""Listing and removing products, lines and vehicles, with the plan kept in step."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from travis.core.errors import InputError
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.resources import Line, Vehicle


def fleet_of(instance: Instance) -> tuple[Vehicle, ...]:
    """Every vehicle, also where all are plain."""
    return tuple(map(instance.vehicle, range(1, len(instance.capacities) + 1)))


def lines_of(instance: Instance) -> tuple[Line, ...]:
    return tuple(map(instance.line, range(1, instance.line_count + 1)))


def without_products(instance: Instance, removed: Collection[int]) -> Instance:
    """Their orders get product 0, and the later products move up."""
    numbers = {0: 0} | _renumbering(len(instance.products), removed)
    sites = tuple(site._replace(product=numbers.get(site.product, 0)) for site in instance.sites)
    lines = tuple(
        line._replace(rates={numbers[k]: rate for k, rate in line.rates.items() if k in numbers})
        for line in instance.lines
    )
    products = tuple(instance.products[k - 1] for k in numbers if k)
    held = (site._replace(product=numbers.get(site.product, 0)) for site in instance.terms.held)
    terms = replace(instance.terms, held=tuple(held))
    return replace(instance, sites=sites, lines=lines, products=products, terms=terms)


def without_lines(
    instance: Instance, plan: Plan, removed: Collection[int]
) -> tuple[Instance, Plan]:
    """Each of their orders goes to the remaining line that makes it quickest."""
    _require_no_past(plan, "line")
    numbers = _renumbering(instance.line_count, removed)
    if not numbers:
        raise InputError("the plant needs at least one line")
    smaller = replace(instance, lines=tuple(map(instance.line, numbers)))

    def line_of(customer: int) -> int:
        quickest = min(numbers.values(), key=lambda line: smaller.making_time(customer, line))
        return numbers.get(plan.line_of(customer), quickest)

    return smaller, Plan(plan.tours, plan.production, lines=tuple(map(line_of, plan.production)))


def without_vehicles(instance: Instance, removed: Collection[int]) -> Instance:
    kept = _renumbering(len(instance.capacities), removed)
    if not kept:
        raise InputError("the fleet needs at least one vehicle")
    capacities = tuple(instance.capacities[k - 1] for k in kept)
    return replace(instance, capacities=capacities, vehicles=tuple(map(instance.vehicle, kept)))


def plan_without_vehicles(plan: Plan, removed: Collection[int]) -> Plan:
    """The orders of their tours are no longer served."""
    _require_no_past(plan, "vehicle")
    dropped = {i for tour in plan.tours if tour.vehicle in removed for i in tour.customers}
    rest = editing.without(plan, dropped)
    return replace(rest, tours=tours_without_vehicles(rest.tours, removed), schedule=None)


def tours_without_vehicles(tours: Iterable[Tour], removed: Collection[int]) -> tuple[Tour, ...]:
    """The other tours, under their vehicles' new numbers."""
    return tuple(
        Tour(vehicle - sum(other < vehicle for other in removed), customers)
        for vehicle, customers in tours
        if vehicle not in removed
    )


def _require_no_past(plan: Plan, noun: str) -> None:
    if plan.past is not None:
        raise InputError(f"the day has begun: take the {noun} out from a time, or cut its hours")


def _renumbering(count: int, removed: Collection[int]) -> dict[int, int]:
    """The new number of each of 1 to `count` that stays."""
    kept = (number for number in range(1, count + 1) if number not in removed)
    return {old: new for new, old in enumerate(kept, 1)}
