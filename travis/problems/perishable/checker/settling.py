"""The times of a day that has begun: those that were agreed, as far as it can keep them."""

from dataclasses import replace
from typing import NamedTuple

from travis.problems.base import Report, Violation
from travis.problems.perishable.checker import avoidable, check
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Plan
from travis.problems.perishable.timing import Timing


class Checked(NamedTuple):
    """A plan with a past, and the checker's verdict."""

    plan: Plan
    report: Report
    faults: list[Violation]  # those that are not of the past


def past_of(plan: Plan) -> Past:
    assert plan.past is not None
    return plan.past


def checked(instance: Instance, model: str, plan: Plan) -> Checked:
    report = check(instance, model, plan)
    return Checked(plan, report, avoidable(instance, model, plan, report))


def settled(instance: Instance, model: str, plan: Plan) -> Checked:
    """The plan at the times that were agreed, as far as it can keep them."""
    past = past_of(plan)
    as_agreed = replace(plan, schedule=past.agreed)
    if as_agreed.schedule is not None and not (kept := checked(instance, model, as_agreed)).faults:
        return kept
    timing = Timing(instance, model, plan)
    near = checked(instance, model, Plan.of(timing.near(past.agreed), past))
    return checked(instance, model, Plan.of(timing.earliest, past)) if near.faults else near
