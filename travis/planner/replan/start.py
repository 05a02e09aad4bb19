"""A solution as the start of a replan, on an instance that may have changed since."""

from dataclasses import replace

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.problems.base import Solution
from travis.problems.identity import match
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.editing import follow
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.past.freezing import frozen
from travis.problems.perishable.plan import Plan, Schedule
from travis.problems.perishable.problem import PROBLEM


def start_at(instance: Instance, solution: Solution, now: Number | None) -> Plan:
    """The solution's plan in today's numbers, frozen up to `now`, or else up to its own now.

    A new order that has the number of a deleted one is not taken for it.
    """
    plan: Plan = solution.plan
    if now is None:
        assert plan.past is not None
        now = plan.past.now
    before = solution.customers
    numbers = {i: i for i in instance.customers}
    if before:
        numbers = match(before, PROBLEM.identities(instance))
        if instance.n and plan.tours and not numbers:
            raise InputError("the start was made for another day: it shares no order with this one")
    schedule = PROBLEM.complete(instance, solution.model, plan).schedule or Schedule()
    known = {
        i: (who.name or who.number or f"customer {i}", None) for i, who in enumerate(before, 1)
    }
    present = follow(instance, frozen(instance, plan, schedule, now), numbers, known)
    if not can_be_timed(instance, present):
        raise InputError("the start does not make and deliver each of its orders once")
    assert present.past is not None
    return replace(present, schedule=present.past.agreed)
