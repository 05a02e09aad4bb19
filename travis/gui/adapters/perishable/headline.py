"""The figures of the result bar."""

from travis.core.numbers import pretty
from travis.gui.adapters.base import Fact
from travis.gui.document.state import Shown
from travis.problems.base import Report
from travis.problems.perishable.problem import travel_time

_OBJECTIVES = {
    "value": ("Value", "What the served orders are worth, less any costs. More is better."),
    "cost": ("Cost", "What the plan costs. Less is better."),
    "makespan": ("Makespan", "When the plan's work is over. Earlier is better."),
}


def figures(shown: Shown, report: Report) -> list[Fact]:
    instance = shown.instance
    plan = shown.plan
    label, help = _OBJECTIVES[instance.objective]
    delivered = sum(instance.sites[i].demand for i in plan.served)
    return [
        Fact(label, pretty(report.objective), help),
        Fact(
            "Served",
            f"{len(plan.served):,} of {instance.n:,}",
            f"Customers who get their order: {pretty(delivered)} of the"
            f" {pretty(instance.total_demand)} units ordered. The Unserved pane explains the rest.",
        ),
        Fact("Tours", f"{len(plan.tours):,}", "Trips from the plant and back."),
        Fact(
            "Travel time",
            pretty(travel_time(instance, plan)),
            "How long all vehicles drive together, without waiting and service.",
        ),
    ]
