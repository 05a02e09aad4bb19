"""What `solve` and `check` print for a planner's day: names, clock times, units and money."""

from typing import Any

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.problems.base import Report, Solution
from travis.problems.catalogue import problem_of
from travis.problems.pins import under_pins
from travis.problems.speech import Speech

HOLDS = "the plan keeps every rule"


def applies(instance: Any) -> bool:
    return Speech.of(instance).has_units or problem_of(instance).hides_objective(instance)


def solved(instance: Any, solution: Solution) -> str:
    """A solution that has a plan."""
    problem = problem_of(instance)
    model = solution.model
    plan = solution.plan
    report = problem.check(instance, model, plan)
    proof = "a better one may exist"
    if solution.status == "optimal":
        proof = f"it is {under_pins('optimal', solution.pins)}"
    head = (
        problem.summary(instance, model, plan, report),
        _day(instance, solution, report),
        f"Planned in {solution.seconds:.1f} s: {HOLDS}, and {proof}." if report.feasible else "",
        solution.note,
    )
    return "\n".join([*filter(None, head), "", *problem.describe(instance, model, plan)])


def _day(instance: Any, solution: Solution, report: Report) -> str:
    """The figures of the solution's own times."""
    from travis.planner.figures import DayFigures

    if not solution.plan.tours:
        return ""
    speech = Speech.of(instance)
    day = DayFigures.of(instance, solution.plan, solution.plan.schedule, solution.model, report)
    parts = [f"{counted(day.vehicles, 'vehicle')} at work for {speech.duration(day.vehicle_time)}"]
    if day.kilometres is not None:
        parts.append(speech.kilometres(day.kilometres))
    if day.freshness is not None:
        parts.append(f"{day.freshness:.0%} of the {speech.lifespan} left at delivery")
    if day.held:
        parts.append(f"{counted(day.held, 'order')} held back")
    return " · ".join(parts)


def checked(instance: Any, report: Report) -> str:
    from travis.problems.perishable import aim, explain

    speech = Speech.of(instance)
    count = len(report.violations)
    delivered = pretty(report.parts.get("delivered", 0))
    lines = [
        counted(count, "violation") if count else f"feasible: {HOLDS}",
        f"delivered: {delivered} of {speech.load(instance.total_demand)}",
        f"{instance.objective}: {explain.stated_text(instance, report)}",
    ]
    hidden = problem_of(instance).hides_objective(instance)
    money = aim.COSTS if hidden else (*aim.COSTS, "prizes", "unserved")
    lines += [
        f"  {name}: {speech.money(part)}" for name, part in report.parts.items() if name in money
    ]
    lines += [f"{fault.rule}: {fault.message}" for fault in report.violations]
    return "\n".join(lines)
