"""The one checker for all six models. It reads a schedule's times and trusts none of them."""

from collections.abc import Iterable
from dataclasses import replace

from travis.core.errors import InputError
from travis.problems.base import Report, Violation
from travis.problems.perishable.checker.audit import Audit, each_order_once
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Plan, Schedule, tour_of
from travis.problems.perishable.timing import Timing
from travis.problems.speech import Speech


def check(instance: Instance, model: str, plan: Plan) -> Report:
    """Check the plan at the times it carries, or else at its earliest times."""
    require_known(instance, (*plan.served, *plan.production, *(job.customer for job in plan.waste)))
    if plan.schedule is not None:
        return check_schedule(instance, model, plan.schedule, plan.past)
    speech = Speech.for_messages(instance)
    if mismatches := tuple(each_order_once(plan.production, plan.served, speech)):
        return Report(0, mismatches)
    return check_schedule(instance, model, Timing(instance, model, plan).earliest, plan.past)


def of_the_past(instance: Instance, model: str, plan: Plan, report: Report) -> list[Violation]:
    """The violations that had happened by now, and that no plan for the rest of the day mends."""
    past = plan.past
    if past is None or report.feasible:
        return []
    trips = plan.schedule.trips if plan.schedule else ()
    tours = list(map(tour_of, trips)) or plan.tours
    begun = {number for number, tour in enumerate(tours, 1) if tour in past.trip_of}
    made = tuple(job for job in past.jobs if job.customer in past.loaded)
    alone = check_schedule(instance, model, Schedule(made, past.trips), past).violations
    on_lines = {each for each in alone if each.tour is None and each.rule != "required"}
    return [each for each in report.violations if each.tour in begun or each in on_lines]


def check_from_now(instance: Instance, model: str, plan: Plan) -> Report:
    """`check`, without the violations of the past, for which no decision is to blame."""
    report = check(instance, model, plan)
    if not (happened := set(of_the_past(instance, model, plan, report))):
        return report
    return replace(report, violations=tuple(v for v in report.violations if v not in happened))


def avoidable(instance: Instance, model: str, plan: Plan, report: Report) -> list[Violation]:
    """The violations for which a plan is refused.

    Once the day has begun, it goes on even if its past breaks a rule, or a required order is lost.
    """
    if plan.past is None:
        return list(report.violations)
    happened = set(of_the_past(instance, model, plan, report))
    return [each for each in report.violations if each.rule != "required" and each not in happened]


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


def check_schedule(
    instance: Instance, model: str, schedule: Schedule, past: Past | None = None
) -> Report:
    """Tours are numbered as the schedule lists them."""
    return Audit(instance, model, schedule, past).report()
