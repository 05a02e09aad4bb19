"""What can be said of the plan on screen: whether it holds, whence it comes, and what is proved."""

import math
from typing import NamedTuple

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui.document.state import Shown
from travis.problems.pins import Pins, under_pins

_ORIGINS = {"hand": "planned by hand", "file": "read from a file"}
_HOLDS = "Keeps every rule"


class Verdict(NamedTuple):
    """`word` is the judgement, and `detail` what follows it. `colour` is one of the theme's."""

    word: str
    detail: str
    colour: str = "muted"

    @property
    def text(self) -> str:
        return f"{self.word}: {self.detail}" if self.detail else self.word


def verdict(shown: Shown, bound: float | None = None) -> Verdict:
    """`bound` holds for the instance and the model, whatever the plan."""
    if not shown.instance.n:
        return Verdict("No customers yet", "double-click the map to add one")
    if shown.report is None or _untouched(shown):
        if shown.planning:
            return Verdict("Not planned yet", "F5 finds a plan")
        return Verdict("Not solved yet", "Run (F5) finds a plan")
    judged = _for_a_planner(shown) if shown.planning else _judged(shown, bound)
    replaced = None if shown.problem.hides_objective(shown.instance) else shown.state.replaced
    details = [
        *_step(shown),
        judged.detail,
        "" if replaced is None else f"in place of {pretty(replaced)}",
        _unmet_pins(shown),
    ]
    return judged._replace(detail=" · ".join(filter(None, details)))


def _untouched(shown: Shown) -> bool:
    state = shown.state
    if state.solution or state.by_hand or shown.step:
        return False
    return bool(shown.plan == shown.problem.empty_plan(shown.instance))


def _step(shown: Shown) -> list[str]:
    if shown.step is None:
        return []
    return ["best so far" if shown.best else f"step {shown.step.iteration:,}"]


def _broken(shown: Shown) -> Verdict | None:
    if shown.report and (violations := shown.report.violations):
        return Verdict(f"⚠ {counted(len(violations), 'violation')}", violations[0].message, "bad")
    return None


def _for_a_planner(shown: Shown) -> Verdict:
    """Without solvers' names and bounds."""
    state = shown.state
    solution = state.solution
    if broken := _broken(shown):
        return broken
    if solution and solution.status == "optimal":
        return Verdict(under_pins("✓ Optimal", solution.pins), "no plan is better", "good")
    if solution:
        return Verdict(_HOLDS, _ORIGINS.get(solution.solver, "the best plan found"), "good")
    if state.now is not None and not shown.step:
        return Verdict(_HOLDS, "not replanned yet" if state.stale else "", "good")
    if state.by_hand:
        return Verdict(_HOLDS, _ORIGINS["hand"], "good")
    if shown.step or not state.stale:
        return Verdict(_HOLDS, "", "good")
    return Verdict("Out of date", "it keeps every rule; F5 plans again", "warning")


def _judged(shown: Shown, bound: float | None) -> Verdict:
    state = shown.state
    solution = state.solution
    if broken := _broken(shown):
        return broken
    if solution and solution.status == "optimal":
        word = under_pins("✓ Optimal", solution.pins)
        return Verdict(word, f"proved by {solution.solver}", "good")
    bounds = [(bound, Pins())]
    if solution:
        bounds.append((solution.bound, solution.pins))
    if shown.step:
        bounds.append((shown.step.bound, state.pins))
    gap = "" if shown.problem.hides_objective(shown.instance) else _gap(shown, bounds)
    if solution and solution.solver:
        origin = _ORIGINS.get(solution.solver, f"found by {solution.solver}")
        return Verdict("Feasible", f"{origin}, {gap or 'not proved optimal'}")
    if state.by_hand:
        return Verdict("Feasible", ", ".join(filter(None, (_ORIGINS["hand"], gap))))
    if shown.step or not state.stale:
        return Verdict("Feasible", gap)
    holds = ", ".join(filter(None, ("feasible after the edit", gap)))
    return Verdict("Out of date", f"{holds}; Run (F5) solves again", "warning")


def _unmet_pins(shown: Shown) -> str:
    pins = shown.state.pins
    count = len(shown.problem.unmet_pins(shown.plan, pins)) if pins else 0
    if not count:
        return ""
    return "1 pin is not met" if count == 1 else f"{count:,} pins are not met"


def _gap(shown: Shown, bounds: list[tuple[float | None, Pins]]) -> str:
    """To the tightest bound, as a share of the value, like the command line and the report.

    Each bound comes with the pins under which it holds. Of two equal ones, the first counts.
    """
    value = float(shown.report.objective if shown.report else 0)
    sign = 1 if shown.problem.maximises_on(shown.instance) else -1
    valid = [
        (bound, pins)
        for bound, pins in bounds
        if bound is not None and math.isfinite(bound) and sign * (bound - value) > -1e-9
    ]
    if not valid or value <= 0:
        return ""
    bound, pins = min(valid, key=lambda known: sign * known[0])
    named = under_pins(f"the bound {pretty(bound)}", pins)
    if (gap := abs(bound - value) / value) < 1e-12:
        return f"at {named}"
    if gap > 1:
        return f"far from {named}"
    return f"gap {f'{gap:.1%}' if gap >= 0.0005 else 'under 0.1%'} to {named}"
