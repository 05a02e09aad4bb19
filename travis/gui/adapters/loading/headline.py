"""The figures of the result bar."""

from travis.core.numbers import pretty
from travis.gui.adapters.base import Fact
from travis.gui.adapters.loading import derived
from travis.gui.document.state import Shown
from travis.problems.base import Report


def figures(shown: Shown, report: Report) -> list[Fact]:
    routes = shown.plan.routes
    served = len({customer for route in routes for customer in route})
    split = " + ".join(f"{pretty(part)} for {name}" for name, part in report.parts.items())
    length = sum(bill.length for bill in shown.derived(derived.bills))
    return [
        Fact("Cost", pretty(report.objective), f"{split}. Less is better."),
        Fact("Served", f"{served:,} of {shown.instance.n:,}", "Every customer must be served."),
        Fact("Routes", f"{len(routes):,}", "Each takes one vehicle from the depot and back."),
        Fact("Distance", pretty(length), "How far all vehicles drive together."),
    ]
