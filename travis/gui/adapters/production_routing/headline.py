"""The figures of the result bar."""

from travis.core.numbers import pretty
from travis.gui.adapters.base import Fact
from travis.gui.document.state import Shown
from travis.problems.base import Report


def figures(shown: Shown, report: Report) -> list[Fact]:
    plan = shown.plan
    split = " + ".join(f"{pretty(part)} for {name}" for name, part in report.parts.items())
    routes = sum(bool(route) for period in plan.periods for route in period.routes)
    return [
        Fact("Cost", pretty(report.objective), f"{split}. Less is better."),
        Fact("Setups", f"{len(plan.setups):,}", "Periods in which the plant produces."),
        Fact("Routes", f"{routes:,}", "Trips from the plant and back, in all periods."),
        Fact("Visits", f"{len(plan.deliveries()):,}", "Deliveries to customers, in all periods."),
        Fact("Travel cost", pretty(report.parts.get("travel", 0)), "What all routes cost."),
    ]
