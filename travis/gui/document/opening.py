"""Turning files into states of the document.

Nothing here touches a widget, so it can run in the background.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.files import assets, fingerprint
from travis.core.notices import WarningText
from travis.formats import catalogue, project_file, solution_file
from travis.formats.detect import is_routes
from travis.formats.text.source import FileError, Source
from travis.gui.adapters.base import TIMING
from travis.gui.document.document import opening_state
from travis.gui.document.state import Shown, State
from travis.planner.project.contents import NO_PROJECT, Day, Project
from travis.problems.base import Solution
from travis.problems.carry_over import carried_over, customer_warnings
from travis.problems.catalogue import problem_of, require_same_problem
from travis.problems.pins import Pins
from travis.solvers.catalogue import find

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
    """A state that is ready to become the document.

    `path` is where Save may write: None where that would replace a file by one that holds less.
    """

    state: State
    title: str
    path: Path | None = None
    notices: Sequence[str] = ()
    fingerprint: str | None = None  # of the file at `path`, as it was read
    project: Project = NO_PROJECT
    timing: str | int | None = None  # the choice of times to show


def from_reading(reading: catalogue.Reading, path: Path) -> Opened:
    own = reading.format == catalogue.OWN[problem_of(reading.instance).name] and not reading.notices
    return Opened(
        opening_state(reading.instance),
        path.name,
        path if own else None,
        reading.notices,
        project=Project.read_as(reading, path),
    )


def instance(path: Path) -> Opened:
    before = fingerprint(path)  # a change during the reading then counts as one after it
    return from_reading(catalogue.read(path), path)._replace(fingerprint=before)


def project(path: Path) -> Opened:
    """Its plan is checked again. As with a solution file, a proof is not taken over."""
    from travis.planner.project import file  # not needed to start the window

    before = fingerprint(path)
    day = file.read(path)
    state = opening_state(day.instance, day.model)
    if day.plan is not None:
        state = _vouched_for(replace(state, plan=day.plan), day.solution)
    else:
        state = replace(state, pins=Pins(day.pins.customers))
    own = path if project_file.has_ending(path) else None
    return Opened(state, path.name, own, (), before, day.project, day.timing)


def day_of(shown: Shown, held: Project) -> Day:
    """All that a project file is to keep of the document."""
    state = shown.state
    if state.plan is None:
        return replace(Day.unplanned(state.instance, state.model, state.pins), project=held)
    usual = "fresh" if state.now is None else "given"
    timing = shown.choices.get(TIMING) or (usual if shown.planning else None)
    return Day(state.instance, replace(solution_of(shown), pins=state.pins), held, timing)


def as_perishable(path: Path) -> Opened:
    """A VRPLIB file with its windows, prizes, reloads and release times."""
    return from_reading(catalogue.read(path, catalogue.ImportOptions(problem="perishable")), path)


def example(title: str) -> Opened:
    """An example, with the solution that ships beside it.

    Its proof is kept: a test proves each one again.
    """
    path = assets() / "examples" / EXAMPLES[title]
    state, _ = with_solution(instance(path).state, path.with_suffix(".json"))
    shipped = solution_file.read(path.with_suffix(".json"), state.instance)
    if state.solution is not None and shipped.status == "optimal":
        state = replace(
            state, solution=replace(state.solution, status="optimal", bound=shipped.bound)
        )
    return Opened(state, path.name)


def with_solution(state: State, path: Path) -> tuple[State, list[str]]:
    """The state under a solution file's model, settings, plan and pins, and what to warn of.

    A file cannot show that its proof was for this very instance, so its bound is not taken over.
    """
    problem = problem_of(state.instance)
    # A .sol does not say what problem it is for, and is a loading-cost plan unless told otherwise.
    needs_instance = problem.name not in catalogue.ROUTES.problems and is_routes(Source.open(path))
    solution = solution_file.read(path, state.instance if needs_instance else None)
    if solution.plan is None:
        raise InputError(f"{path}: the solution holds no plan: its status is {solution.status}")
    try:
        require_same_problem(state.instance, solution.model)
        solution, warnings = _for_present_customers(state, solution)
        if not solution.customers and not warnings:  # a .sol takes its settings from the instance
            solution = solution_file.read(path, state.instance)
        if waiver := problem.waived_in(state.instance, solution):  # the document keeps its rule
            kept = solution.settings.keys() - waiver.settings.keys()
            solution = replace(solution, settings={key: solution.settings[key] for key in kept})
            warnings.append(WarningText(waiver.note))
        adjusted = problem.adjust(state.instance, solution.settings)
        return _vouched_for(State(adjusted, solution.model, solution.plan), solution), warnings
    except FileError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _vouched_for(state: State, solution: Solution) -> State:
    """The state with the solution's pins and, if the checker accepts its plan, with its story."""
    loaded = replace(state, pins=_usable_pins(state, solution))
    report = Shown(loaded).report
    if report is None or not report.feasible:
        return loaded
    solution = replace(
        solution,
        objective=report.objective,
        status="feasible",
        bound=None,
        pins=loaded.pins,
        customers=problem_of(state.instance).identities(state.instance),
    )
    return replace(loaded, solution=solution)


def _for_present_customers(state: State, solution: Solution) -> tuple[Solution, list[str]]:
    """The solution under its customers' present numbers, without the absent; and warnings."""
    problem = problem_of(state.instance)
    warnings = customer_warnings(state.instance, solution)
    carried = carried_over(state.instance, solution)
    if carried is not solution:
        warnings.append("the plan follows the customers that are still there")
    elif warnings:
        warnings.append("the plan was loaded by the customers' numbers")
    count = state.instance.n
    if (highest := max(problem.served(carried.plan), default=0)) > count:
        present = {customer: customer for customer in range(1, count + 1)}
        carried = replace(carried, plan=problem.renumbered(carried.plan, present))
        warnings.append(
            f"the solution serves customer {highest}, but the instance has {count:,} customers; "
            "those beyond were left out"
        )
    return carried, [WarningText("; ".join(warnings))] if warnings else []


def _usable_pins(state: State, solution: Solution) -> Pins:
    """Those that the Plan menu can show and remove."""
    if not find("auto", solution.model).takes_pins:
        return Pins()
    customers = frozenset(i for i in solution.pins.customers if 1 <= i <= state.instance.n)
    return Pins(
        customers, tuple(tour for tour in solution.pins.tours if tour in solution.plan.tours)
    )


def solution_of(shown: Shown) -> Solution:
    """The plan on screen as a solution.

    One that breaks a rule is saved too, with no claim on it.
    """
    problem = shown.problem
    report = shown.report
    if report is None:
        raise InputError("there is no plan yet: run a solver (F5)")
    if shown.state.solution is not None:
        return shown.state.solution
    plan = problem.complete(shown.instance, shown.model, shown.plan)
    settings = problem.settings(shown.instance)
    solution = Solution(
        shown.model,
        plan,
        report.objective,
        settings=settings,
        pins=shown.state.pins,
        customers=problem.identities(shown.instance),
    )
    if report.feasible:
        return solution
    note = f"This plan breaks a rule: {report.violations[0].message}"
    return replace(solution, status="unknown", note=note)
