"""A run's result beside the document's plan: which is better, and which of them stays."""

from dataclasses import replace

from travis.core.errors import TravisError
from travis.core.numbers import Number, pretty
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.debugger.control.ports import Document
from travis.gui.debugger.control.run import Handover, Run
from travis.gui.document.state import Shown, is_costly
from travis.problems.base import Solution
from travis.solvers.catalogue import entries, find
from travis.solvers.search import Request


def is_auto(request: Request) -> bool:
    """Whether it asks for our strongest method, under either of its names."""
    model = request.task.model
    method = find("auto", model).method
    return any(entry.name == request.solver and entry.method == method for entry in entries(model))


def worth(shown: Shown) -> Number | None:
    """The checked value of the plan, or None if it breaks a rule or a pin."""
    return shown.derived(_worth)


def value_to_beat(shown: Shown) -> Number | None:
    """The plan's `worth`, unless it is the empty plan, which nobody would miss.

    A replan has weighed the plan on screen already, and waste and changes with it.
    """
    if shown.state.now is not None:
        return None
    return worth(shown) if shown.derived(_has_routes) else None


def is_unbeaten(shown: Shown, value: Number | float | None) -> bool:
    """Whether the plan is worth keeping, and a run with this best value has yet to beat it."""
    if (held := value_to_beat(shown)) is None:
        return False
    return value is None or not shown.better(value, held)


def hand_over(document: Document, run: Run) -> None:
    """Make a run's result the document's plan, unless it yields to a better one there."""
    trace = run.trace
    if trace.solution is None or run.gave_no_plan:
        return
    try:
        if run.yields_to_better and (reason := _keep_better(document, trace.solution)):
            run.remark = f"Kept the plan on screen, which is better: {reason}."
            run.handover = Handover.OUTDONE
        else:
            run.remark = _adopt(document, run, trace.solution)
            run.handover = Handover.COVERED
    except TravisError as error:
        trace.solution = None
        trace.failure = str(error)


def _keep_better(document: Document, solution: Solution) -> str:
    """Why the document's plan is better, if it is. A proof that holds for it goes to it."""
    own = document.own
    if (held := value_to_beat(own)) is None or not (reason := _why_worse(solution, own, held)):
        return ""
    if solution.status == "optimal" and not own.better(held, solution.objective or 0):
        _take_proof(document, solution, held)
    return reason


def _adopt(document: Document, run: Run, solution: Solution) -> str:
    """Make the solution the document's. Return a sentence on the plan that it replaced, if any."""
    own = document.own
    continued = run.task.start is not None and (own.state.costly or own.state.by_hand)
    replaced = None if run.yields_to_better else value_to_beat(own)
    costly = continued or is_costly(solution.seconds)
    document.show_solution(solution, run.task.instance, costly=costly, replaced=replaced)
    if replaced is None or solution.objective is None:
        return ""
    values = f"{pretty(solution.objective)} replaced {pretty(replaced)}"
    if own.problem.hides_objective(own.instance):
        values = "plan replaced the one on screen"
    if own.better(replaced, solution.objective):
        return f"Its {values}, which was better. Undo brings that plan back."
    return f"Its {values}."


def _why_worse(solution: Solution, own: Shown, value: Number) -> str:
    """How the solution falls short of the plan of this value, if it does. Travel decides a tie."""
    found = solution.objective
    if found is None or own.better(found, value):
        return ""
    hidden = own.problem.hides_objective(own.instance)
    if own.better(value, found):
        figures = f"{pretty(value)} against this run's {pretty(found)}"
        return "it serves more, or as much for less" if hidden else figures
    adapter = adapter_for(own.problem)
    ours = adapter.travel(own)
    theirs = adapter.travel(Shown(replace(own.state, plan=solution.plan)))
    if ours >= theirs:
        return ""
    if hidden:
        return "it drives less"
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
    if report is None or not report.feasible:
        return None
    if pins and shown.problem.unmet_pins(shown.plan, pins):
        return None
    return report.objective


def _has_routes(shown: Shown) -> bool:
    return shown.plan is not None and bool(shown.problem.arcs(shown.plan))
