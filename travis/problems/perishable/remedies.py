"""The smallest edits of an instance that admit a blocked customer.

Each kind of edit is a lever, pulled by a whole number of units. Bisection finds the pull that
admits one of the insertions while one unit less admits none.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.problems.perishable.checker import check_from_now
from travis.problems.perishable.explain import Insertion, blocking
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.levers import Lever, levers_for
from travis.problems.perishable.plan import Plan

EFFORT = 1500
"""Insertions tried with each lever, times the customers in the plan."""
LEVERS = 2000
"""Levers that are pulled for the violations, times the customers in the plan.

A large plan that would need more of them at once gets no such remedy.
"""
_LEAST_LEVERS = 4
_LIKELY_SIZES = 2


class Remedy(NamedTuple):
    """Levers with their amounts, the edited instance, and the plan that then
    serves the customer.
    """

    pulls: tuple[tuple[Lever, Number], ...]
    instance: Instance
    plan: Plan

    @property
    def text(self) -> str:
        return " and ".join(lever.words(amount) for lever, amount in self.pulls)


def remedies(
    instance: Instance,
    model: str,
    blocked: Sequence[Insertion],
    customer: int,
    stopped: Callable[[], bool] = lambda: False,
) -> list[Remedy]:
    """Each single edit that is enough, the smallest first.

    Where no violation's own lever is, also one of several. Once `stopped()`, no more are sought.
    """
    most = max(2, EFFORT // len(blocked[0].plan.production))
    plans = [insertion.plan for insertion in blocked[:most]]
    needed, alternatives = levers_for(instance, blocked[0], customer)
    sizes = sorted({violation.size for violation in blocking(blocked[0].report)}, reverse=True)

    def singly(levers: Sequence[Lever]) -> list[Remedy]:
        found = (_least(instance, model, plans, each, sizes) for each in levers if not stopped())
        return list(filter(None, found))

    affordable = max(_LEAST_LEVERS, LEVERS // len(blocked[0].plan.production))
    direct = singly(needed[:affordable])
    indirect = singly(alternatives)
    if stopped():
        return []
    if not direct and len(needed) <= affordable:
        direct = list(_together(instance, model, plans[0], needed, sizes))
    found = direct + indirect
    return sorted(
        found,
        key=lambda remedy: (
            remedy.pulls[0][0].last_resort,
            sum(size for _, size in remedy.pulls),
        ),
    )


def _least(
    instance: Instance, model: str, plans: Sequence[Plan], lever: Lever, sizes: Sequence[Number]
) -> Remedy | None:
    """The pull is most often none, or the size of a violation, so those are tried first."""

    @cache
    def pulled(units: int) -> Instance | None:
        try:
            return lever.pull(instance, units * lever.unit)
        except InputError:
            return None

    def admits(plan: Plan, units: int) -> bool:
        return (edited := pulled(units)) is not None and not blocking(
            check_from_now(edited, model, plan)
        )

    likely = [math.ceil(size / lever.unit) for size in sizes[:_LIKELY_SIZES]]
    guesses = [0, *(units for guess in likely for units in (guess, guess - 1))]
    found = None
    enough = int(lever.limit / lever.unit) + 1
    for plan in plans:
        if enough > 0 and admits(plan, enough - 1):
            enough = enough - 1
            short = -1
            while enough - short > 1:
                untried = (guess for guess in guesses if short < guess < enough)
                middle = next(untried, (enough + short) // 2)
                enough, short = (middle, short) if admits(plan, middle) else (enough, middle)
            found = Remedy(((lever, enough * lever.unit),), pulled(enough) or instance, plan)
    return found


def _together(
    instance: Instance, model: str, plan: Plan, levers: Sequence[Lever], sizes: Sequence[Number]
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
        if (least := _least(relaxed, model, [plan], lever, sizes)) is None:
            return
        if amount := least.pulls[0][1]:
            instance = lever.pull(instance, amount)
            pulls.append((lever, amount))
    if pulls:
        yield Remedy(tuple(pulls), instance, plan)
