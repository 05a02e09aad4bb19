"""Planning by hand: dropping a customer on a route, the Plan menu, and the inspector."""

from collections.abc import Iterator
from functools import partial

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, pretty, signed
from travis.gui.adapters.base import Insight, Offer
from travis.gui.adapters.fields import heading
from travis.gui.adapters.production_routing import derived
from travis.gui.document.state import Shown, State
from travis.problems.production_routing import edits
from travis.problems.production_routing.checker import check
from travis.problems.speech import capitalised

_MOST_LINES = 6
MOST_INSERTIONS = 1_000_000
"""Deliveries to move times places to try. More would take many seconds."""


def dropped(shown: Shown, customer: int, place: tuple[int, int] | None) -> State:
    """Within the period shown.

    A customer that had no visit then gets what it lacks, or else its next delivery.
    """
    t = derived.period(shown)
    plan = derived.plan_of(shown)
    delivered = shown.derived(derived.deliveries)
    plan = edits.place_visit(plan, customer, t, place)
    if (customer, t) not in delivered:
        later = next(
            (s for s in range(t + 1, shown.instance.periods + 1) if (customer, s) in delivered),
            None,
        )
        quantity = _lack(shown, customer, t)
        if not quantity and later:
            quantity = delivered[customer, later]
            plan = edits.set_delivery(shown.instance, plan, customer, later, 0)
        plan = edits.with_quantity(
            plan, customer, t, quantity or shown.instance.sites[customer].demands[t - 1]
        )
    return shown.state.edited(plan=plan)


def offers(shown: Shown) -> Iterator[Offer]:
    instance = shown.instance
    t = derived.period(shown)
    delivered = shown.derived(derived.deliveries)
    visited = sorted(i for i in shown.selection if (i, t) in delivered)

    if visited:
        for target, key in ((t - 1, "Alt+Left"), (t + 1, "Alt+Right")):
            if 1 <= target <= instance.periods:
                label = f"Deliver in period {target} instead of {t}"
                yield Offer(label, partial(_moved, shown, visited, t, target), key)
        yield Offer(f"Drop the delivery in period {t}", partial(_without, shown, set(visited), t))
    if shown.plan is not None:
        yield _refit(shown)


def _moved(shown: Shown, customers: list[int], source: int, target: int) -> State:
    if len(customers) * shown.instance.n > MOST_INSERTIONS:
        raise InputError(
            f"{len(customers):,} deliveries are too many to move one by one; run a solver instead"
        )
    plan = shown.plan
    for customer in customers:
        plan = edits.move_delivery(shown.instance, plan, customer, source, target)
    return shown.state.edited(plan=plan)


def _without(shown: Shown, customers: set[int], t: int) -> State:
    period = shown.plan.periods[t - 1]
    routes = (
        tuple(stop for stop in route if stop.customer not in customers) for route in period.routes
    )
    return shown.state.edited(
        plan=shown.plan.with_period(t, period._replace(routes=tuple(filter(None, routes))))
    )


def inspect(shown: Shown, site: int) -> Insight:
    instance = shown.instance
    title = heading(shown.instance, site)
    if shown.report is None:
        total = sum(instance.sites[site].demands) if site else instance.total_demand
        return Insight(
            title,
            [
                f"{'It consumes' if site else 'The customers consume'} {pretty(total)} in all.",
                derived.NO_PLAN,
            ],
        )
    faults = [fault for fault in shown.report.violations if (fault.customer or 0) == site]
    levels = shown.derived(derived.stocks)[site]
    storage = instance.sites[site].storage
    if site:
        events = [
            (t, size) for (i, t), size in shown.derived(derived.deliveries).items() if i == site
        ]
    else:
        events = [(t, shown.plan.periods[t - 1].production) for t in shown.plan.setups]
    listed = ", ".join(f"{pretty(size)} in period {t}" for t, size in events) or "nothing"
    holding = instance.sites[site].holding * sum(max(level, 0) for level in levels)
    of_limit = "" if storage == INF else f" of {pretty(storage)}"
    lines = [
        *(f"{capitalised(fault.message)}." for fault in faults[:_MOST_LINES]),
        f"It {'gets' if site else 'produces'} {listed}.",
        f"Its stock peaks at {pretty(max(levels))}{of_limit}.",
        f"Holding it costs {pretty(holding)}.",
    ]
    if not site:
        return Insight(title, lines, [_refit(shown)] if faults else [])
    short = next((fault.period for fault in faults if fault.rule == "stock-out"), None)
    return Insight(
        title, lines, [_cover(shown, site, short)] if short else list(_alternatives(shown, site))
    )


def _lack(shown: Shown, customer: int, t: int) -> Number:
    """What the customer needs in period t to last until its next delivery."""
    delivered = shown.derived(derived.deliveries)
    periods = shown.instance.periods
    until = next((s for s in range(t + 1, periods + 1) if (customer, s) in delivered), periods + 1)
    return max(0, -shown.derived(derived.stocks)[customer][until - 2])


def _refit(shown: Shown) -> Offer:
    return Offer(
        "Fit production to the deliveries",
        lambda: shown.state.edited(plan=edits.refit_production(shown.instance, shown.plan)),
    )


def _cover(shown: Shown, customer: int, t: int) -> Offer:
    lack = _lack(shown, customer, t)
    there = shown.derived(derived.deliveries).get((customer, t), 0)

    def result() -> State:
        plan = edits.set_delivery(shown.instance, shown.plan, customer, t, there + lack)
        return shown.state.edited(plan=edits.refit_production(shown.instance, plan))

    return Offer(f"Supply {pretty(lack)} more in period {t}", result)


def _alternatives(shown: Shown, customer: int) -> Iterator[Offer]:
    """Offers to deliver a period earlier or later, where that breaks no further rule."""
    t = derived.period(shown)
    instance = shown.instance
    report = shown.report
    for target in (t - 1, t + 1):
        try:
            plan = edits.refit_production(
                instance, edits.move_delivery(instance, shown.plan, customer, t, target)
            )
        except InputError:
            continue
        if report and len((moved := check(instance, plan)).violations) <= len(report.violations):
            change = moved.objective - report.objective
            label = f"Deliver in period {target} instead of {t} ({signed(change)})"
            yield Offer(label, partial(shown.state.edited, plan=plan))
