"""Where the results of two runs differ, in words."""

from collections.abc import Iterable

from travis.core.numbers import pretty
from travis.gui.debugger.control.run import Run

_LISTED = 200


def plan_of(run: Run) -> object:
    return run.trace.solution.plan if run.trace.solution else None


def differences(first: Run, second: Run) -> list[str]:
    """The gap in value, then the customers and the arcs that only one of the plans has."""
    ours = first.trace.solution
    theirs = second.trace.solution
    problem = first.trace.problem
    if problem is not second.trace.problem:
        return ["The runs solve different problems."]
    if ours is None or theirs is None or ours.objective is None or theirs.objective is None:
        return [
            f"Run {run.number} has no plan to compare."
            for run in (first, second)
            if plan_of(run) is None
        ]
    if (
        first.task.instance is not second.task.instance
        and first.task.instance != second.task.instance
    ):
        lines = [
            f"The instances differ. Values: {pretty(ours.objective)} and"
            f" {pretty(theirs.objective)}."
        ]
        if first.document != second.document:  # their customers share nothing but the numbers
            return lines
    elif (gap := abs(float(ours.objective) - float(theirs.objective))) > 1e-9:
        winner = (
            first
            if problem.better_on(first.task.instance, ours.objective, theirs.objective)
            else second
        )
        lines = [f"Run {winner.number} is better by {pretty(gap)}."]
    else:
        lines = [f"Both are worth {pretty(ours.objective)}."]
    arcs = {first: problem.arcs(ours.plan), second: problem.arcs(theirs.plan)}
    served = {run: {site for _, site in legs} - {0} for run, legs in arcs.items()}
    if arcs[first] == arcs[second]:
        return [*lines, "They drive the same arcs."]
    pairs = ((first, second), (second, first))
    for run, other in pairs:
        if only := sorted(served[run] - served[other]):
            lines.append(
                f"Customers only in run {run.number} ({len(only):,}): {_listed(map(str, only))}"
            )
    for run, other in pairs:
        if legs := sorted(arcs[run] - arcs[other]):
            lines.append(
                f"Arcs only in run {run.number} ({len(legs):,}):"
                f" {_listed(f'{i}→{j}' for i, j in legs)}"
            )
    return lines


def _listed(items: Iterable[str]) -> str:
    texts = list(items)
    return ", ".join(texts[:_LISTED]) + (", …" if len(texts) > _LISTED else "")
