"""What a change has to gain before it is made."""

from travis.problems.base import Report
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan

_COST_SHARE = 0.25
"""Of what the plan spends on an order."""
_PRIZE_SHARE = 0.05
"""Of the mean prize. It is the price where nothing is spent, and the most where something is."""
_MAKESPAN_SHARE = 0.005

BROKEN_PROMISE = 0.25
"""The share of its prize that an order of the old plan is worth more than one that was left out."""


def price_of_a_change(instance: Instance, plan: Plan, report: Report) -> float:
    """What it costs to give an order to another vehicle, in the objective's unit."""
    if instance.minimises_makespan:
        return _MAKESPAN_SHARE * float(report.objective)
    costs = ("travel", "fleet", "vehicles", "tardiness")
    spent = sum(float(report.parts.get(name, 0)) for name in costs)
    prices = (
        _COST_SHARE * spent / max(1, len(plan.served)),
        _PRIZE_SHARE * float(instance.total_prize) / max(1, instance.n),
    )
    return min(filter(None, prices), default=0.0)
