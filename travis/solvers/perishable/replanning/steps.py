"""The steps of a replan."""

from travis.problems.perishable.checker.settling import Checked
from travis.solvers.protocol import Outcome, Step


def step_for(best: Checked, iteration: int, move: str, improved: bool) -> Step:
    """A step that shows the best plan so far."""
    value = float(best.report.objective)
    return Step(
        iteration,
        move,
        Outcome.BEST if improved else Outcome.REJECTED,
        "" if improved else "nothing gains more than the change would cost",
        current=best.plan,
        current_value=value,
        best=best.plan,
        best_value=value,
    )
