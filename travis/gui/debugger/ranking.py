"""A run's result beside the document's plan: which is better, and which of them stays."""

from dataclasses import replace
from typing import NamedTuple

from travis.core.numbers import Number, pretty
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.document import Document
from travis.gui.document.state import Shown, is_costly
from travis.problems.base import Solution
from travis.solvers.catalogue import entries, find
from travis.solvers.search import Request


class Outcome(NamedTuple):
    """What became of a result, and a sentence on it where it met a valid plan."""

    adopted: bool
    remark: str = ""


def is_auto(request: Request) -> bool:
    """Whether it asks for our strongest method, under either of its names."""
    model = request.task.model
    method = find("auto", model).method
    return any(entry.name == request.solver and entry.method == method for entry in entries(model))


def worth(shown: Shown) -> Number | None:
    """The checked value of the plan, or None if it breaks a rule or a pin."""
    return shown.derived(_worth)


def value_to_beat(shown: Shown) -> Number | None:
    """The plan's `worth`, unless it is the empty plan, which nobody would miss."""
    return worth(shown) if shown.derived(_has_routes) else None


def offer(document: Document, request: Request, solution: Solution, keep_better: bool) -> Outcome:
    """Make the result the document's plan, unless `keep_better` and the document's is better."""
    own = document.own
    before = value_to_beat(own)
    if keep_better and before is not None and (reason := _why_worse(solution, own, before)):
        if solution.status == "optimal" and not own.problem.better(before, solution.objective or 0):
            _take_proof(document, solution, before)
        return Outcome(False, f"Kept the plan on screen, which is better: {reason}.")
    continued = request.task.start is not None and (own.state.costly or own.state.by_hand)
    compared = None if keep_better else before
    costly = continued or is_costly(solution.seconds)
    document.show_solution(solution, request.task.instance, costly=costly, replaced=compared)
    if compared is None or solution.objective is None:
        return Outcome(True)
    values = f"{pretty(solution.objective)} replaced {pretty(compared)}"
    if own.problem.better(compared, solution.objective):
        return Outcome(True, f"Its {values}, which was better. Undo brings that plan back.")
    return Outcome(True, f"Its {values}.")


def _why_worse(solution: Solution, own: Shown, value: Number) -> str:
    """How the solution falls short of the plan of this value, if it does. Travel decides a tie."""
    found = solution.objective
    if found is None or own.problem.better(found, value):
        return ""
    if own.problem.better(value, found):
        return f"{pretty(value)} against this run's {pretty(found)}"
    adapter = adapter_for(own.problem)
    ours = adapter.travel(own)
    theirs = adapter.travel(Shown(replace(own.state, plan=solution.plan)))
    if ours >= theirs:
        return ""
    return (
        f"the same {pretty(value)}, with travel {pretty(ours)} against this run's {pretty(theirs)}"
    )


def _take_proof(document: Document, optimum: Solution, value: Number) -> None:
    """The document's plan is as good as the proven optimum, so the proof holds for it too."""
    state = document.state
    if state.solution is None or state.solution.status != "optimal":
        plan = document.own.problem.complete(state.instance, state.model, state.plan)
        proven = replace(optimum, plan=plan, objective=value)
        document.apply("Solve", replace(state, solution=proven, replaced=None))


def _worth(shown: Shown) -> Number | None:
    report = shown.report
    pins = shown.state.pins
    if (
        report is None
        or not report.feasible
        or (pins and shown.problem.unmet_pins(shown.plan, pins))
    ):
        return None
    return report.objective


def _has_routes(shown: Shown) -> bool:
    return shown.plan is not None and bool(shown.problem.arcs(shown.plan))
