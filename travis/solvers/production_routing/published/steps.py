"""The steps that the papers' methods report, and how they stop between two."""

from typing import Any

from travis.core.numbers import signed
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.production_routing.problem_data import MARGIN, RELATIVE_MARGIN
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control, Outcome, Step


class Interrupted(Exception):
    """The run was stopped, or its time ran out, in the middle of an iteration."""


def stop_if_interrupted(control: Control) -> None:
    if control.interrupted:
        raise Interrupted


def empty_incumbent() -> Incumbent[Plan]:
    return Incumbent(maximises=False, margin=MARGIN, relative_margin=RELATIVE_MARGIN)


def report(
    incumbent: Incumbent[Plan],
    iteration: int,
    at: str,
    move: str,
    outcome: Outcome,
    reason: str,
    solution: Solution | None = None,
    **details: object,
) -> Step:
    """Offer the solution to the incumbent, and show it in a step; without one, show the best."""
    if solution and incumbent.offer(solution.plan, solution.cost):
        outcome = Outcome.BEST
    best_cost = None if incumbent.plan is None else incumbent.value
    return incumbent.step(
        iteration,
        move,
        outcome,
        reason,
        at=at,
        current=solution.plan if solution else incumbent.plan,
        current_value=solution.cost if solution else best_cost,
        tried=solution.plan if solution and outcome is Outcome.REJECTED else None,
        **{"kind": at} | details,
    )


def shown(solution: Solution) -> dict[str, Any]:
    """The fields with which a part of a step shows this solution."""
    return {"current": solution.plan, "current_value": solution.cost}


def cost_change(solution: Solution, before: Solution) -> str:
    return f"cost {signed(round(solution.cost - before.cost, 6))}"
