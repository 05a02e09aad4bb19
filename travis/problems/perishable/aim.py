"""A planner's aim: serve as much as possible, then spend least.

That is the objective `cost` with prizes that outweigh any cost. An instance with this aim sets its
prizes itself, so they stay right through every edit.
"""

from dataclasses import replace

from travis.core.numbers import Number
from travis.problems.base import Report
from travis.problems.perishable.instance import Instance

COSTS = ("travel", "fleet", "vehicles", "tardiness")
"""The parts of a report that are money."""


def serving_most(instance: Instance) -> Instance:
    """The instance with the aim. Any prizes of its own are replaced."""
    return replace(instance, objective="cost", terms=replace(instance.terms, serve_most=True))


def without_aim(instance: Instance) -> Instance:
    """Each order is worth its demand again, and costs are taken off that."""
    return replace(instance, objective="value") if instance.terms.serve_most else instance


def money(instance: Instance, report: Report) -> Number:
    """What the plan costs, without the prizes of unserved orders."""
    return sum(report.parts.get(name, 0) for name in COSTS)


def has_costs(instance: Instance) -> bool:
    """Whether any plan can cost anything."""
    weights = instance.weights
    priced = any(vehicle.cost or vehicle.travel_cost for vehicle in instance.vehicles)
    return bool(priced or weights.travel or weights.fleet or weights.tardiness)
