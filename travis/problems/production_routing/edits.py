"""Changing a plan by hand. The result need not be feasible: the checker says what it breaks."""

from collections.abc import Mapping
from itertools import pairwise

from travis.core.errors import InputError
from travis.core.numbers import LARGEST, Number, plain
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Period, Plan, Route, Stop


def move_delivery(
    instance: Instance,
    plan: Plan,
    customer: int,
    source: int,
    target: int,
    quantity: Number | None = None,
) -> Plan:
    """Deliver `quantity` (by default, everything) in period `target` instead of `source`.

    Production stays.
    """
    _require_period(instance, target)
    delivered = plan.deliveries()
    if (customer, source) not in delivered:
        raise InputError(f"customer {customer} gets no delivery in period {source}")
    there = delivered[customer, source]
    moved = there if quantity is None else quantity
    if not 0 <= moved <= there:
        raise InputError(
            f"customer {customer} gets {plain(there)} in period {source}, so {plain(moved)} cannot"
            " move"
        )
    if source == target:
        return plan
    plan = set_delivery(instance, plan, customer, source, there - moved)
    return set_delivery(
        instance, plan, customer, target, delivered.get((customer, target), 0) + moved
    )


def set_delivery(
    instance: Instance, plan: Plan, customer: int, period: int, quantity: Number
) -> Plan:
    """0 drops the visit.

    A visit keeps its place while its vehicle has room; else it goes where it costs least.
    """
    _require_period(instance, period)
    _require_amount("a delivery", quantity)
    production, routes = plan.periods[period - 1]
    stop = Stop(customer, quantity)
    changed = with_quantity(plan, customer, period, quantity).periods[period - 1].routes
    if not quantity or not any(
        stop in route and _load(route) <= instance.capacity for route in changed
    ):
        rest = tuple(
            filter(
                None, (tuple(old for old in route if old.customer != customer) for route in routes)
            )
        )
        changed = _insert(instance, rest, stop) if quantity else rest
    return plan.with_period(period, Period(production, changed))


def place_visit(plan: Plan, customer: int, period: int, place: tuple[int, int] | None) -> Plan:
    """Move a visit within its period: to (route, position), both from 0 and as they are now, or to
    a new route.
    """
    production, routes = plan.periods[period - 1]
    stop = Stop(customer, plan.deliveries().get((customer, period), 0))
    r, at = place or (len(routes), 0)
    lists = [
        [old if old.customer != customer else None for old in route] for route in (*routes, ())
    ]
    lists[r].insert(at, stop)
    kept = (tuple(old for old in route if old is not None) for route in lists)
    return plan.with_period(period, Period(production, tuple(filter(None, kept))))


def with_quantity(plan: Plan, customer: int, period: int, quantity: Number) -> Plan:
    """Change what a visit brings, and nothing else."""
    production, routes = plan.periods[period - 1]
    changed = (
        tuple(Stop(i, quantity if i == customer else old) for i, old in route) for route in routes
    )
    return plan.with_period(period, Period(production, tuple(changed)))


def set_production(instance: Instance, plan: Plan, period: int, quantity: Number) -> Plan:
    _require_period(instance, period)
    _require_amount("production", quantity)
    return plan.with_period(period, plan.periods[period - 1]._replace(production=quantity))


def refit_production(instance: Instance, plan: Plan) -> Plan:
    """Produce just what is shipped, as late as the plan's setups allow.

    A setup is added where the plant runs out.
    """
    limits = [
        instance.production_capacity if period.production > 0 else 0 for period in plan.periods
    ]
    reserves: list[Number] = [0]
    for period, limit in zip(plan.periods[:0:-1], limits[:0:-1], strict=True):
        reserves.append(max(0, reserves[-1] + period.shipped - limit))
    stock = instance.sites[0].initial
    periods = []
    for t, (period, limit, reserve) in enumerate(
        zip(plan.periods, limits, reversed(reserves), strict=True), 1
    ):
        stock -= period.shipped
        allowed = (
            0
            if t < instance.first_production
            else instance.production_capacity
            if stock < 0
            else limit
        )
        made = min(allowed, max(0, reserve - stock))
        stock += made
        periods.append(period._replace(production=made))
    return Plan(tuple(periods))


def renumber(plan: Plan, numbers: Mapping[int, int], periods: int) -> Plan:
    """The plan for an edited instance: customers that `numbers` leaves out are dropped, and the
    horizon is fitted.
    """

    def kept(route: Route) -> Route:
        return tuple(
            Stop(numbers[customer], quantity) for customer, quantity in route if customer in numbers
        )

    fitted = (*plan.periods, *Plan.idle(periods).periods)[:periods]
    return Plan(
        tuple(Period(made, tuple(filter(None, map(kept, routes)))) for made, routes in fitted)
    )


def _insert(instance: Instance, routes: tuple[Route, ...], stop: Stop) -> tuple[Route, ...]:
    """With the least overload, and then the least detour."""
    if instance.vehicles is None or len(routes) < instance.vehicles:
        routes = (*routes, ())
    length = instance.distance
    i = stop.customer
    *_, r, place = min(
        (
            max(0, _load(route) + stop.quantity - instance.capacity),
            length(a, i) + length(i, b) - length(a, b),
            r,
            place,
        )
        for r, route in enumerate(routes)
        for place, (a, b) in enumerate(pairwise((0, *(old.customer for old in route), 0)))
    )
    return tuple(
        filter(
            None, (*routes[:r], (*routes[r][:place], stop, *routes[r][place:]), *routes[r + 1 :])
        )
    )


def _load(route: Route) -> Number:
    return sum(stop.quantity for stop in route)


def _require_period(instance: Instance, period: int) -> None:
    if not 1 <= period <= instance.periods:
        raise InputError(f"there is no period {period}; the periods are 1 to {instance.periods}")


def _require_amount(label: str, quantity: Number) -> None:
    if not 0 <= quantity <= LARGEST:
        raise InputError(f"{label} must be between 0 and {LARGEST:,}, not {plain(quantity)}")
