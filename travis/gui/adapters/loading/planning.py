"""Edits of the routes: the Plan menu, and what the inspector says and offers."""

from collections.abc import Callable, Iterator
from functools import partial

from travis.core.errors import InputError
from travis.core.numbers import INF, TOLERANCE, pretty, signed
from travis.gui.adapters.base import Insight, Offer
from travis.gui.adapters.loading import derived
from travis.gui.document.state import Shown
from travis.problems.loading import editing
from travis.problems.loading.checker import bill, check
from travis.problems.loading.plan import Plan

MOST_INSERTIONS = 40_000
"""Customers to insert times places to try. More would keep the window waiting."""


def _offer(shown: Shown, label: str, plan: Callable[[], Plan], shortcut: str = "") -> Offer:
    return Offer(label, lambda: shown.state.edited(plan=plan()), shortcut)


def _reinserted(shown: Shown, customers: list[int]) -> Plan:
    if len(customers) * shown.instance.n > MOST_INSERTIONS:
        raise InputError(
            f"{len(customers):,} customers are too many to place one by one; run a solver instead"
        )
    return editing.reinserted(shown.instance, derived.plan_of(shown), customers)


def offers(shown: Shown) -> Iterator[Offer]:
    instance = shown.instance
    plan = derived.plan_of(shown)
    places = shown.derived(derived.places)
    chosen = sorted(shown.selection - {0})
    served = {i for i in chosen if i in places}
    if chosen:
        rest = editing.without(plan, set(chosen)).routes
        order = tuple(sorted(chosen, key=lambda i: places.get(i, (len(plan.routes), i))))
        yield _offer(shown, "Put where it costs least", lambda: _reinserted(shown, chosen), "S")
        yield _offer(shown, "Make a new route", lambda: Plan((*rest, order)), "N")
    if served:
        yield _offer(shown, "Take out of the route", lambda: editing.without(plan, served), "R")
        yield _offer(shown, "Reverse the route", lambda: editing.reversed_at(plan, served), "T")
    if len(chosen) == len(served) == 1:
        one = chosen[0]
        r, k = places[chosen[0]]
        if k:
            yield _offer(
                shown, "Deliver earlier", lambda: editing.placed(plan, one, (r, k - 1)), ","
            )
            yield _offer(
                shown, "Cut the route before this customer", lambda: editing.cut_before(plan, one)
            )
        if k + 1 < len(plan.routes[r]):
            yield _offer(shown, "Deliver later", lambda: editing.placed(plan, one, (r, k + 2)), ".")
    if len({places[i][0] for i in served}) > 1:
        yield _offer(shown, "Join the routes", lambda: editing.joined(instance, plan, served))
    if missing := [i for i in instance.customers if i not in places]:
        yield _offer(shown, "Visit everyone who is left out", lambda: _reinserted(shown, missing))
    if plan.routes:
        yield _offer(
            shown,
            "Drive every route in its cheaper direction",
            lambda: editing.turned(instance, plan),
        )
        yield _offer(shown, "Clear the routes", Plan)


def inspect(shown: Shown, site: int) -> Insight:
    instance = shown.instance
    plan = derived.plan_of(shown)
    title = derived.title(shown.instance, site)
    if not site:
        sent = sum(priced.carried for priced in shown.derived(derived.bills))
        return Insight(
            title, [f"The routes carry {pretty(sent)} of {pretty(instance.total_demand)}."]
        )
    rest = editing.without(plan, {site})
    spot, price = editing.cheapest_place(instance, rest, site)
    best = editing.placed(rest, site, spot)
    if (place := shown.derived(derived.places).get(site)) is None:
        if price == INF:
            cause = "no road leads to it from a route with room, and back"
            if instance.route_duration != INF:
                cause = "no route reaches it and returns within the capacity and the time limit"
            return Insight(title, [f"It is not visited, and {cause}."])
        offer = _offer(shown, f"Put where it costs least ({signed(price)})", lambda: best)
        return Insight(title, ["It is not visited, and every customer must be."], [offer])
    return Insight(title, _account(shown, site, *place), _changes(shown, site, best))


def _account(shown: Shown, site: int, index: int, position: int) -> list[str]:
    """Where a visited customer is on its route, and what the route and the visit cost."""
    instance = shown.instance
    route = derived.plan_of(shown).routes[index]
    priced = shown.derived(derived.bills)[index]
    others = tuple(i for i in route if i != site)
    driven = sum(leg.length for leg in priced.legs[: position + 1])
    added = priced.total - (bill(instance, others).total if others else 0)
    lines = [
        (
            f"Stop {position + 1} of {len(route)} on route {index + 1}, reached after "
            f"{pretty(driven)} with {pretty(priced.legs[position].load)} on board."
        ),
        (
            f"The route leaves with {pretty(priced.carried)} of {pretty(instance.capacity)} and"
            f" costs {pretty(priced.total)}: distance {pretty(priced.distance)}, load"
            f" {pretty(priced.load)}, vehicle {pretty(priced.vehicle)}."
        ),
        f"This customer adds {pretty(added)} to it.",
    ]
    if instance.route_duration != INF:
        lines.append(
            f"With its service times, the route takes {pretty(priced.duration)} of"
            f" {pretty(instance.route_duration)}."
        )
    return lines


def _changes(shown: Shown, site: int, best: Plan) -> list[Offer]:
    """The edits of a visit that mend a violation, or change the cost and add none."""
    instance = shown.instance
    plan = derived.plan_of(shown)
    now = check(instance, plan)
    choices = {
        "Move to where it costs least": best,
        "Reverse its route": editing.reversed_at(plan, {site}),
        "Give it a route of its own": editing.placed(plan, site, None),
    }
    found = []
    for label, other in choices.items():
        report = check(instance, other)
        change = report.objective - now.objective
        mends = len(report.violations) < len(now.violations)
        if mends or (
            abs(float(change)) > TOLERANCE and len(report.violations) == len(now.violations)
        ):
            found.append(_offer(shown, f"{label} ({signed(change)})", partial(Plan, other.routes)))
    return found
