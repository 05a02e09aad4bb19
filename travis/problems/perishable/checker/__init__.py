"""The one checker for all six models. It reads a schedule's times and trusts none of them."""

from collections.abc import Iterable

from travis.core.errors import InputError
from travis.problems.base import Report
from travis.problems.perishable.checker.audit import Audit, each_order_once
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Schedule
from travis.problems.perishable.timing import Timing
from travis.problems.speech import Speech


def check(instance: Instance, model: str, plan: Plan) -> Report:
    """Check the plan at the times it carries, or else at its earliest times."""
    require_known(instance, (*plan.served, *plan.production))
    if plan.schedule is not None:
        return check_schedule(instance, model, plan.schedule)
    speech = Speech.for_messages(instance)
    if mismatches := tuple(each_order_once(plan.production, plan.served, speech)):
        return Report(0, mismatches)
    return check_schedule(instance, model, Timing(instance, model, plan).earliest)


def can_be_timed(instance: Instance, plan: Plan) -> bool:
    """Whether the plan makes and delivers the same customers of this instance, each once."""
    served = set(plan.served)
    once = len(served) == len(plan.served) == len(plan.production) and served == set(
        plan.production
    )
    return once and (not served or 1 <= min(served) <= max(served) <= instance.n)


def require_known(instance: Instance, customers: Iterable[int]) -> None:
    for customer in customers:
        if not 1 <= customer < len(instance.sites):
            raise InputError(
                f"the plan serves customer {customer}, but the instance has {instance.n} customers:"
                " it is a solution for another instance"
            )


def check_schedule(instance: Instance, model: str, schedule: Schedule) -> Report:
    """Tours are numbered as the schedule lists them."""
    return Audit(instance, model, schedule).report()
