"""What several views need to know, worked out once for each state through `Shown.derived`."""

from travis.core.numbers import Number
from travis.gui.adapters.base import Choice
from travis.gui.document.state import Shown
from travis.problems.production_routing import checker
from travis.problems.production_routing.plan import Plan

NO_PLAN = "There is no plan yet."
PRODUCED = "produced"
DELIVERED = "delivered"
"""The colours of production and of deliveries in every chart."""


def plan_of(shown: Shown) -> Plan:
    plan: Plan = shown.plan or Plan.idle(shown.instance.periods)
    return plan


def deliveries(shown: Shown) -> dict[tuple[int, int], Number]:
    return plan_of(shown).deliveries()


def stocks(shown: Shown) -> checker.Stocks:
    return checker.stocks(shown.instance, plan_of(shown))


def period_choice(shown: Shown) -> list[Choice]:
    periods = range(1, shown.instance.periods + 1)
    return [Choice("period", "Period", "The period whose routes the map shows.", numbers=periods)]


def period(shown: Shown) -> int:
    return int(period_choice(shown)[0].value(shown))
