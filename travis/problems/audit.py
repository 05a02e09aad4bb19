"""Checking a solution: its plan under some settings, and the value that it states."""

from dataclasses import replace
from decimal import Decimal

from travis.core.numbers import Number, exact, plain
from travis.problems.base import Report, Solution, Violation
from travis.problems.carry_over import carried_over, outside
from travis.problems.catalogue import problem_of
from travis.problems.sites import NumberedSites

ABSOLUTE_TOLERANCE = Decimal("1e-3")
"""How far a stated objective may lie from the recomputed one: files hold rounded numbers."""

RELATIVE_TOLERANCE = Decimal("1e-15")
"""The same as a share of the objective's parts. JSON's floating point keeps about 16 digits."""


def audit(instance: NumberedSites, solution: Solution, model: str, own_settings: bool) -> Report:
    """The report on a solution whose plan is read by its numbers, as any other program would.

    The stated objective counts only under the solution's `own_settings`. A plan whose numbers run
    past the instance's cannot be read so. That is a violation, and the rest follows its customers.
    """
    problem = problem_of(instance)
    if solution.plan is None:
        text = f"the solution holds no plan: its status is {solution.status}"
        return Report(0, (Violation("plan", text),))
    if beyond := outside(instance, solution):
        report = problem.check(instance, model, carried_over(instance, solution).plan)
        text = (
            f"the plan serves customer {max(beyond)}, a number that the instance no longer has; "
            "the rest was checked under the customers' present numbers"
        )
        return replace(
            report, violations=(Violation("customers", text, len(beyond)), *report.violations)
        )
    report = problem.check(instance, model, solution.plan)
    if solution.objective is None or not own_settings:
        return report
    return replace(
        report, violations=(*report.violations, *_misstated(exact(solution.objective), report))
    )


def _misstated(stated: Number, report: Report) -> list[Violation]:
    error = exact(abs(stated - report.objective))
    scale = sum(Decimal(part).copy_abs() for part in report.parts.values())
    if error <= max(ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE * scale):
        return []
    text = (
        f"the objective is stated as {_figure(stated)}, but the plan is worth"
        f" {_figure(report.objective)}"
    )
    return [Violation("objective", text, error)]


def _figure(value: Number) -> str:
    return plain(exact(Decimal(f"{Decimal(value):.4f}")))
