"""What several views need of a state. Ask through `Shown.derived`, which computes each once."""

from travis.gui.adapters.fields import heading
from travis.gui.document.state import Shown, check_plan
from travis.problems.base import Report
from travis.problems.loading import checker
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan


def plan_of(shown: Shown) -> Plan:
    return shown.plan or Plan()


def bills(shown: Shown) -> list[checker.Bill]:
    return checker.bills(shown.instance, plan_of(shown))


@check_plan.register
def _check(instance: Instance, shown: Shown) -> Report:
    """The views need the bills anyway, so the check shares them."""
    return checker.audit(instance, shown.plan, shown.derived(bills))


def places(shown: Shown) -> dict[int, tuple[int, int]]:
    """Each served customer's route and position, counted from 0."""
    return {i: (r, k) for r, route in enumerate(plan_of(shown).routes) for k, i in enumerate(route)}


def full_load(shown: Shown) -> float:
    """The load that is drawn at full size: the heaviest on the road."""
    return float(max((bill.carried for bill in shown.derived(bills)), default=0)) or 1.0


def title(instance: Instance, site: int) -> str:
    return heading(instance, site, "Depot")
