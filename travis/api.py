"""The functions of the Python interface. `travis/__init__.py` names the ones that are public."""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from travis.core.errors import InputError, place
from travis.core.lazy import load
from travis.core.notices import is_warning
from travis.core.numbers import exact, plain
from travis.core.options import Options
from travis.problems.base import Report, Settings, Solution, Violation
from travis.problems.catalogue import MODELS, problem_of, require_same_problem
from travis.solvers.catalogue import Entry, register
from travis.solvers.protocol import Pins, Solver, Task
from travis.solvers.search import Limits, Request, Search

File = str | os.PathLike[str]
OBJECTIVE_TOLERANCE = 1e-3
"""How far a stated objective may lie from the recomputed one: files hold rounded numbers."""


class Notice(UserWarning):
    """What a reader assumed, or what a format could not hold."""


class DataWarning(Notice):
    """A file was read, but probably not as its author meant it."""


def read(path: File, **options: Any) -> Any:
    """Read an instance in any format. `options` are the import flags of the command line, with underscores."""
    from travis.formats import catalogue

    reading = catalogue.read(path, catalogue.ImportOptions.build(options))
    _warn(reading.notices)
    return reading.instance


def read_solution(path: File, instance: Any = None) -> Solution:
    """Read a solution file. A VRPLIB `.sol` needs its instance."""
    from travis.formats import solution_file

    return solution_file.read(path, instance)


def write(content: Any, path: File, format: str | None = None, *, instance: Any = None) -> None:
    """Write an instance or a solution, in the format that the ending names. A plan table needs its `instance`."""
    from travis.formats import catalogue, solution_file

    if not isinstance(content, Solution):
        problem_of(content)
        _warn(catalogue.write(content, path, format))
    elif format is not None:
        raise InputError("a solution's format follows from the ending of the file's name")
    else:
        solution_file.write(content, path, instance)


def generate(problem: str = "perishable", **parameters: Any) -> Any:
    """Generate an instance. The same parameters and `seed` always give the same one."""
    from travis.generator import catalogue

    return catalogue.generate(problem_name(problem), parameters)


def solve(
    instance: Any,
    model: str | None = None,
    solver: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    options: Mapping[str, Any] | None = None,
    start: Any = None,
    pins: Iterable[int] = (),
    pinned_tours: Iterable[int] = (),
    **settings: Any,
) -> Solution:
    """Solve an instance and return the best plan found, checked.

    `options` are the solver's own. `start` is a solution or a plan to begin from. `pins` are customers that must be
    served, and `pinned_tours` the tours of `start`, counted from 1, that must stay. `settings` override the instance.
    """
    task = make_task(instance, model, settings, start, pins, pinned_tours)
    search = Search(Request(task, solver, options or {}, Limits(time_limit, iterations, seed, threads)))
    try:
        return search.run()
    finally:
        search.close()


def check(instance: Any, solution: Any, model: str | None = None, **settings: Any) -> Report:
    """Recompute the value of a solution, or of a bare plan, and list every violation.

    A solution is checked under its own model and settings unless others are given. Under its own, a misstated
    objective is a violation too.
    """
    problem = problem_of(instance)
    if not isinstance(solution, Solution):
        _require_plan(instance, solution)
        return problem.check(adjusted(instance, settings), problem.model(model).name, solution)
    require_same_problem(instance, solution.model)
    if solution.plan is None:
        return Report(0, (Violation("plan", f"the solution holds no plan: its status is {solution.status}"),))
    own = problem.adjust(instance, solution.settings)
    asked = adjusted(own, settings)
    report = problem.check(asked, problem.model(model or solution.model).name, solution.plan)
    if solution.objective is None or problem.settings(asked) != problem.settings(own):
        return report
    error = exact(abs(exact(solution.objective) - report.objective))
    if error <= OBJECTIVE_TOLERANCE:
        return report
    stated, worth = (plain(exact(round(exact(value), 4))) for value in (solution.objective, report.objective))
    misstated = Violation("objective", f"the objective is stated as {stated}, but the plan is worth {worth}", error)
    return dataclasses.replace(report, violations=(*report.violations, misstated))


def register_solver(
    name: str,
    solve: Solver,
    *,
    models: Iterable[str],
    title: str = "",
    options: type[Options] = Options,
    exact: bool = False,
    takes_start: bool = False,
    takes_pins: bool = False,
) -> None:
    """Offer `solve(task, options, control)`, a generator of steps, wherever Travis offers its own solvers."""
    if not isinstance(name, str) or not name.strip():
        raise InputError("a solver needs a name")
    if not callable(solve):
        raise InputError(f"solver '{name}' must be a function, not {type(solve).__name__}")
    if not (isinstance(options, type) and issubclass(options, Options)):
        raise InputError(f"the options of solver '{name}' must be a subclass of travis.Options")
    names = (models,) if isinstance(models, str) else tuple(models)
    register(Entry(name, names, title or name, solve, exact, takes_start, takes_pins, options))


def problem_name(name: str) -> str:
    """The problem that a user means by its name, or by the name of one of its models."""
    for problem, models in MODELS.items():
        if name in (problem, problem.replace("_", "-"), *models):
            return problem
    raise InputError(f"unknown problem '{name}'; choose from {', '.join(MODELS).replace('_', '-')}")


def adjusted(instance: Any, settings: Settings) -> Any:
    """The instance under settings as a user gives them: numbers may be text, and 'none' is None."""
    parsed = {}
    for name, value in settings.items():
        with place(name.replace("_", " ")):
            parsed[name] = _setting(name, value)
    return problem_of(instance).adjust(instance, parsed)


def make_task(
    instance: Any,
    model: str | None,
    settings: Settings,
    start: Any = None,
    pins: Iterable[int] = (),
    pinned_tours: Iterable[int] = (),
) -> Task:
    """What `solve` solves, from the arguments that it documents."""
    name = problem_of(instance).model(model).name
    if isinstance(start, Solution):
        require_same_problem(instance, start.model)
        if start.plan is None:
            raise InputError(f"the solution to start from holds no plan: its status is {start.status}")
        start = start.plan
    elif start is not None:
        _require_plan(instance, start)
    customers, numbers, tours = frozenset(pins), list(pinned_tours), getattr(start, "tours", ())
    for customer in customers:
        if customer not in range(1, instance.n + 1):
            raise InputError(f"customer {customer} cannot be pinned: the instance has {instance.n} customers")
    for number in numbers:
        if number not in range(1, len(tours) + 1):
            cause = "there is no plan to start from" if start is None else f"the start has {len(tours)} tours to pin"
            raise InputError(f"tour {number} cannot be pinned: {cause}")
    kept = tuple(tours[number - 1] for number in sorted(set(numbers)))
    return Task(adjusted(instance, settings), name, start, Pins(customers, kept))


def _setting(name: str, value: Any) -> Any:
    if name == "distance_rule" or (name == "vehicles" and value is None):
        return value
    return None if name == "tardiness_weight" and str(value).lower() == "none" else exact(value)


def _require_plan(instance: Any, plan: object) -> None:
    problem = problem_of(instance)
    if not isinstance(plan, load(f"travis.problems.{problem.name}.plan:Plan")):
        raise InputError(f"expected a solution or a plan for {problem.title.lower()}, not {type(plan).__name__}")


def _warn(notices: Iterable[object]) -> None:
    for notice in notices:
        warnings.warn(str(notice), DataWarning if is_warning(notice) else Notice, stacklevel=3)
