"""Turning files into states of the document. Nothing here touches a widget, so it can run in the background."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.files import assets
from travis.formats import catalogue, solution_file
from travis.gui.document import opening_state
from travis.gui.state import Shown, State
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of

START = "A day of deliveries"
EXAMPLES = {
    START: "deliveries.txt",
    "Fixed order, start at 0: thesis Example 1": "example-1.txt",
    "Fixed order, later start: waiting pays": "later-start.txt",
    "Free route, same production order: a morning round": "free-route.txt",
    "Free route, free production order: thesis Example 2": "example-2.txt",
    "One vehicle, several tours: a small van": "several-tours.txt",
    "A fleet, interleaved production: thesis Example 3": "example-3.txt",
    "Routing with a loading cost": "loading.vrp",
    "Production routing over several periods": "production-routing.prp",
}


class Opened(NamedTuple):
    """`path` is where Save may write: None where that would replace a file by something that holds less."""

    state: State
    title: str
    path: Path | None = None
    notices: Sequence[str] = ()


def from_reading(reading: catalogue.Reading, path: Path) -> Opened:
    own = reading.format == catalogue.OWN[problem_of(reading.instance).name] and not reading.notices
    return Opened(opening_state(reading.instance), path.name, path if own else None, reading.notices)


def instance(path: Path) -> Opened:
    return from_reading(catalogue.read(path), path)


def example(title: str) -> Opened:
    """An example, with the solution that ships beside it. Its proof is kept: a test proves each one again."""
    path = assets() / "examples" / EXAMPLES[title]
    state = with_solution(instance(path).state, path.with_suffix(".json"))
    shipped = solution_file.read(path.with_suffix(".json"), state.instance)
    if state.solution is not None and shipped.status == "optimal":
        state = replace(state, solution=replace(state.solution, status="optimal", bound=shipped.bound))
    return Opened(state, path.name)


def with_solution(state: State, path: Path) -> State:
    """The state under a solution file's model, settings and plan.

    A file cannot show that its proof was for this very instance, so its bound is not taken over.
    """
    solution = solution_file.read(path, state.instance)
    if solution.plan is None:
        raise InputError(f"{path}: the solution holds no plan: its status is {solution.status}")
    loaded = State(problem_of(state.instance).adjust(state.instance, solution.settings), solution.model, solution.plan)
    report = Shown(loaded).report
    if report is None or not report.feasible:
        return loaded
    return replace(loaded, solution=replace(solution, objective=report.objective, status="feasible", bound=None))


def solution_of(shown: Shown) -> Solution:
    """The plan on screen as a solution. One that breaks a rule is saved too, with no claim on it."""
    problem, report = shown.problem, shown.report
    if report is None:
        raise InputError("there is no plan yet: run a solver (F5)")
    if shown.state.solution is not None:
        return shown.state.solution
    plan, settings = problem.complete(shown.instance, shown.model, shown.plan), problem.settings(shown.instance)
    if report.feasible:
        return Solution(shown.model, plan, report.objective, settings=settings)
    note = f"This plan breaks a rule: {report.violations[0].message}"
    return Solution(shown.model, plan, report.objective, "unknown", settings=settings, note=note)
