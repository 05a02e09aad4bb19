"""The checker: a plan's cost and every rule that it breaks, in exact arithmetic.

It shares no code with the solvers.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise

from travis.core.errors import InputError
from travis.core.numbers import TOLERANCE, Number, pretty
from travis.problems.base import Report, Violation
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Period, Plan, Route
from travis.problems.sites import site_title

Stocks = list[list[Number]]


def check(instance: Instance, plan: Plan) -> Report:
    """The parts are `setups`, `production`, `holding` and `travel`.

    A shortage is carried on, and costs no holding.
    """
    levels = stocks(instance, plan)
    parts = {
        "setups": (
            instance.setup_cost * sum(period.production > TOLERANCE for period in plan.periods)
        ),
        "production": instance.unit_cost * sum(period.production for period in plan.periods),
        "holding": sum(
            site.holding * sum(level for level in row if level > 0)
            for site, row in zip(instance.sites, levels, strict=True)
        ),
        "travel": sum(
            route_cost(instance, route) for period in plan.periods for route in period.routes
        ),
    }
    violations = [
        violation
        for t, period in enumerate(plan.periods, 1)
        for found in (
            _production(instance, period, t),
            _routes(instance, period, t),
            _stocks(instance, levels, t),
        )
        for violation in found
    ]
    return Report(sum(parts.values()), tuple(violations), parts)


def stocks(instance: Instance, plan: Plan) -> Stocks:
    """For each site, its stock at the end of each period; negative where it has run out."""
    _require_fit(instance, plan)
    changes: Stocks = [[period.production - period.shipped for period in plan.periods]]
    changes += [[-demand for demand in site.demands] for site in instance.sites[1:]]
    for t, period in enumerate(plan.periods):
        for customer, quantity in period.stops:
            changes[customer][t] += quantity
    return [
        list(accumulate(row, initial=site.initial))[1:]
        for site, row in zip(instance.sites, changes, strict=True)
    ]


def route_cost(instance: Instance, route: Route) -> Number:
    legs = pairwise((0, *(stop.customer for stop in route), 0))
    return instance.distance_cost * sum(instance.distance(i, j) for i, j in legs)


def _require_fit(instance: Instance, plan: Plan) -> None:
    if len(plan.periods) != instance.periods:
        raise InputError(
            f"the plan has {len(plan.periods)} periods, but the instance has {instance.periods}"
        )
    for t, period in enumerate(plan.periods, 1):
        for customer, _ in period.stops:
            if not 1 <= customer <= instance.n:
                raise InputError(
                    f"period {t} visits customer {customer}, but the instance has {instance.n}"
                    " customers"
                )


def _production(instance: Instance, period: Period, t: int) -> Iterator[Violation]:
    made = period.production
    if made < 0:
        yield Violation(
            "production", f"period {t}: production is negative ({pretty(made)})", -made, 0, period=t
        )
    elif t < instance.first_production and made > TOLERANCE:
        message = (
            f"period {t}: {pretty(made)} is produced, but production begins in period"
            f" {instance.first_production}"
        )
        yield Violation("first production", message, made, 0, period=t)
    elif (over := made - instance.production_capacity) > TOLERANCE:
        message = (
            f"period {t}: production is {pretty(over)} above the capacity of {pretty(made - over)}"
        )
        yield Violation("production capacity", message, over, 0, period=t)


def _routes(instance: Instance, period: Period, t: int) -> Iterator[Violation]:
    driven = sum(map(bool, period.routes))
    if instance.vehicles is not None and driven > instance.vehicles:
        message = (
            f"period {t}: there are {driven} routes, but the fleet has only {instance.vehicles}"
        )
        yield Violation("fleet", message, driven - instance.vehicles, period=t)
    for customer, visits in Counter(stop.customer for stop in period.stops).items():
        if visits > 1:
            message = f"period {t}: customer {customer} is visited {visits} times"
            yield Violation("one visit", message, visits - 1, customer, period=t)
    for number, route in enumerate(period.routes, 1):
        if (over := sum(stop.quantity for stop in route) - instance.capacity) > TOLERANCE:
            message = (
                f"period {t}: route {number} is {pretty(over)} above the capacity of"
                f" {pretty(instance.capacity)}"
            )
            yield Violation("capacity", message, over, tour=number, period=t)
        for customer, quantity in route:
            if quantity < 0:
                message = (
                    f"period {t}: customer {customer} gets a negative quantity ({pretty(quantity)})"
                )
                yield Violation("quantity", message, -quantity, customer, number, t)


def _stocks(instance: Instance, levels: Stocks, t: int) -> Iterator[Violation]:
    for number, site in enumerate(instance.sites):
        level = levels[number][t - 1]
        if 0 <= level <= site.storage:
            continue
        if level < -TOLERANCE:
            message = f"period {t}: {site_title(number)} runs out, {pretty(-level)} short"
            yield Violation("stock-out", message, -level, number, period=t)
        elif (over := level - site.storage) > TOLERANCE:
            message = (
                f"period {t}: {site_title(number)} is {pretty(over)} above its storage of"
                f" {pretty(site.storage)}"
            )
            yield Violation("storage", message, over, number, period=t)
