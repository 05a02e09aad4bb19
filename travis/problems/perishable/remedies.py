"""The smallest edits of an instance that admit a blocked customer.

Each kind of edit is a lever, pulled by a whole number of units. Bisection finds the pull that
admits one of the insertions while one unit less admits none.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, decimals, exact, pretty
from travis.problems.perishable.checker import check
from travis.problems.perishable.explain import Insertion
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan

MOST_NAMED = 3
"""Up to this many late customers each get an amount of their own; more share one."""


class Lever(NamedTuple):
    """`text` has a place for the amount, which is at most `limit`."""

    text: str
    pull: Callable[[Instance, Number], Instance]
    unit: Number
    limit: Number


class Remedy(NamedTuple):
    """Levers with their amounts, the edited instance, and the plan that then
    serves the customer.
    """

    pulls: tuple[tuple[Lever, Number], ...]
    instance: Instance
    plan: Plan

    @property
    def text(self) -> str:
        return " and ".join(lever.text.format(pretty(amount, 6)) for lever, amount in self.pulls)


def remedies(
    instance: Instance, model: str, blocked: Sequence[Insertion], customer: int
) -> list[Remedy]:
    """Each single edit that is enough, the smallest first.

    Where no violation's own lever is, also one of several.
    """
    plans = [insertion.plan for insertion in blocked]
    needed, alternatives = _levers(instance, blocked[0], customer)
    direct, indirect = (
        [least for lever in levers if (least := _least(instance, model, plans, lever))]
        for levers in (needed, alternatives)
    )
    found = (direct or list(_together(instance, model, plans[0], needed))) + indirect
    return sorted(
        found,
        key=lambda remedy: (
            remedy.pulls[0][0].pull is _rate,
            sum(size for _, size in remedy.pulls),
        ),
    )


def _levers(
    instance: Instance, cheapest: Insertion, customer: int
) -> tuple[list[Lever], list[Lever]]:
    """Those that together clear every violation, and others that may do it alone."""
    violations = cheapest.report.violations
    site = instance.sites[customer]
    unit = exact(Decimal(1).scaleb(-min(2, decimals(violation.size for violation in violations))))
    far = min(
        LARGEST // 4,
        2 * int(sum(v.size for v in violations) + max(s.closes for s in instance.sites)) + 2,
    )
    late = tuple(v.customer for v in violations if v.rule == "window" and v.customer)
    needed = []
    others = []
    for group in [(i,) for i in late] if len(late) <= MOST_NAMED else [late]:
        whose = "its window" if group == (customer,) else f"the window of {group[0]}"
        text = f"extend {whose if len(group) == 1 else f'{len(group)} windows'} by {{}}"
        needed.append(Lever(text, partial(_closes, group), unit, far))
    if instance.closing_time != INF:
        needed.append(Lever("close the plant {} later", partial(_closes, (0,)), unit, far))
    if instance.lifespan != INF:
        needed.append(Lever("extend the lifespan by {}", _lifespan, unit, far))
    for vehicle in {
        cheapest.plan.tours[v.tour - 1].vehicle
        for v in violations
        if v.rule == "capacity" and v.tour
    }:
        needed.append(
            Lever(f"enlarge vehicle {vehicle} by {{}}", partial(_capacity, vehicle), unit, far)
        )
    if customer not in late or len(late) > MOST_NAMED:
        others.append(Lever("extend its window by {}", partial(_closes, (customer,)), unit, far))
    others.append(Lever("open its window {} earlier", partial(_opens, customer), unit, site.opens))
    if instance.rate != INF:
        step = exact(Decimal(1).scaleb(Decimal(instance.rate).adjusted() - 1))
        others.append(Lever("raise the rate by {}", _rate, step, 9 * instance.rate))
    return needed, others


def _least(instance: Instance, model: str, plans: Sequence[Plan], lever: Lever) -> Remedy | None:
    @cache
    def pulled(units: int) -> Instance | None:
        try:
            return lever.pull(instance, units * lever.unit)
        except InputError:
            return None

    def admits(plan: Plan, units: int) -> bool:
        return (edited := pulled(units)) is not None and check(edited, model, plan).feasible

    found = None
    enough = int(lever.limit / lever.unit) + 1
    for plan in plans:
        if enough > 0 and admits(plan, enough - 1):
            enough = enough - 1
            short = -1
            while enough - short > 1:
                middle = (enough + short) // 2
                enough, short = (middle, short) if admits(plan, middle) else (enough, middle)
            found = Remedy(((lever, enough * lever.unit),), pulled(enough) or instance, plan)
    return found


def _together(
    instance: Instance, model: str, plan: Plan, levers: Sequence[Lever]
) -> Iterator[Remedy]:
    """Pull each lever as little as it can be while those after it are pulled all the way."""
    pulls = []
    for index, lever in enumerate(levers):
        relaxed = instance
        try:
            for later in levers[index + 1 :]:
                relaxed = later.pull(relaxed, later.limit)
        except InputError:
            return
        if (least := _least(relaxed, model, [plan], lever)) is None:
            return
        if amount := least.pulls[0][1]:
            instance = lever.pull(instance, amount)
            pulls.append((lever, amount))
    if pulls:
        yield Remedy(tuple(pulls), instance, plan)


def _closes(sites: tuple[int, ...], instance: Instance, amount: Number) -> Instance:
    edited = list(instance.sites)
    for i in sites:
        edited[i] = edited[i]._replace(closes=edited[i].closes + amount)
    return replace(instance, sites=tuple(edited))


def _opens(customer: int, instance: Instance, amount: Number) -> Instance:
    edited = list(instance.sites)
    edited[customer] = edited[customer]._replace(opens=edited[customer].opens - amount)
    return replace(instance, sites=tuple(edited))


def _lifespan(instance: Instance, amount: Number) -> Instance:
    return replace(instance, lifespan=instance.lifespan + amount)


def _rate(instance: Instance, amount: Number) -> Instance:
    return replace(instance, rate=instance.rate + amount)


def _capacity(vehicle: int, instance: Instance, amount: Number) -> Instance:
    fleet = (
        capacity + amount * (number == vehicle)
        for number, capacity in enumerate(instance.capacities, 1)
    )
    return replace(instance, capacities=tuple(fleet))
