"""A solution beside a later version of its instance: who differs, and the plan
in today's numbers.
"""

from collections.abc import Sequence
from dataclasses import replace

from travis.core.notices import WarningText
from travis.core.words import first_few
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.problems.identity import Identity, match
from travis.problems.pins import Pins
from travis.problems.sites import NumberedSites

MOST_NAMED = 3


def customer_warnings(instance: object, solution: Solution) -> list[str]:
    """Who is gone or has another number since the solution was made, if it knows its customers.

    Customers added at the end, and edits of a customer or of the limits, get no warning.
    """
    before = solution.customers
    if not before:
        return []
    now = problem_of(instance).identities(instance)
    numbers = match(before, now)
    gone = [old for old in range(1, len(before) + 1) if old not in numbers]
    shifted = [old for old, new in numbers.items() if old != new]
    findings = []
    if gone:
        names = first_few([_title(old, before) for old in gone], MOST_NAMED)
        verb = "is" if len(gone) == 1 else "are"
        findings.append(f"{names} {verb} not in the instance")
    if shifted:
        moves = [f"{_title(old, before)} is now {numbers[old]}" for old in shifted]
        findings.append(first_few(moves, MOST_NAMED))
    if not findings:
        return []
    return [WarningText(f"the solution was made for other customers: {'; '.join(findings)}")]


def carried_over(instance: object, solution: Solution) -> Solution:
    """The solution with its plan and pins in the instance's numbers, less those who are gone.

    It then claims no value and no proof. The very same solution comes back if no number changes, or
    if most customers are strangers, so that there is nobody to follow.
    """
    numbers = present_numbers(instance, solution)
    if numbers is None or solution.plan is None:
        return solution
    problem = problem_of(instance)
    pins = Pins(
        frozenset(numbers[old] for old in solution.pins.customers if old in numbers),
        problem.renumbered_tours(solution.pins.tours, numbers),
    )
    return replace(
        solution,
        plan=problem.renumbered(solution.plan, numbers),
        objective=None,
        status="feasible",
        bound=None,
        pins=pins,
        customers=problem.identities(instance),
    )


def outside(instance: NumberedSites, solution: Solution) -> list[int]:
    """Numbers in the plan that an earlier version of the instance had, and that it has no more."""
    problem = problem_of(instance)
    count = instance.n
    if solution.plan is None or len(solution.customers) <= count:
        return []
    named = problem.served(solution.plan) | problem.wasted(solution.plan)
    beyond = sorted(site for site in named if site > count)
    known = beyond and beyond[-1] <= len(solution.customers)
    return beyond if known and present_numbers(instance, solution) is not None else []


def present_numbers(instance: object, solution: Solution) -> dict[int, int] | None:
    """Today's number for each of the solution's customers, or None where the numbers stand."""
    before = solution.customers
    if not before:
        return None
    now = problem_of(instance).identities(instance)
    numbers = match(before, now)
    if 2 * len(numbers) < min(len(before), len(now)):
        return None
    # Where a stranger has the number of one who is gone, it may be that one, edited throughout.
    strangers = set(range(1, len(now) + 1)) - set(numbers.values())
    numbers |= {
        old: old
        for old in strangers
        if old <= len(before) and old not in numbers and not before[old - 1].number
    }
    unchanged = all(numbers.get(old) == old for old in range(1, len(before) + 1))
    return None if unchanged else numbers


def _title(number: int, customers: Sequence[Identity]) -> str:
    who = customers[number - 1]
    return f"customer {number} ({who.name or who.place})"
