"""The functions of the Python interface. `travis/__init__.py` names the ones that are public."""

import contextlib
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from travis.core.errors import InputError, SolverError, place
from travis.core.notices import is_warning
from travis.core.numbers import exact
from travis.core.options import Options
from travis.problems.audit import audit
from travis.problems.base import Report, Settings, Solution
from travis.problems.carry_over import customer_warnings, present_numbers
from travis.problems.catalogue import MODELS, problem_of, require_same_problem
from travis.problems.rules import FIRST_RULES
from travis.solvers.catalogue import Entry, register
from travis.solvers.method import Method
from travis.solvers.protocol import Pins, Solver, Task
from travis.solvers.search import Limits, Request, Search

File = str | os.PathLike[str]
DEFAULT_TIMING = "earliest"


class Notice(UserWarning):
    """What a reader assumed, or what a format could not hold."""


class DataWarning(Notice):
    """A file was read, but probably not as its author meant it."""


def read(path: File, **options: Any) -> Any:
    """Read an instance in any format.

    `options` are the import flags of the command line, with underscores.
    """
    from travis.formats import catalogue

    reading = catalogue.read(path, catalogue.ImportOptions.build(options))
    _warn(reading.notices)
    return reading.instance


def read_solution(path: File, instance: Any = None) -> Solution:
    """Read a solution file. A VRPLIB `.sol` needs its instance."""
    from travis.formats import solution_file

    solution = solution_file.read(path, instance)
    _warn(_other_customers(instance, solution))
    return solution


def write(content: Any, path: File, format: str | None = None, *, instance: Any = None) -> None:
    """Write an instance or a solution, in the format that the ending names.

    A plan table needs its `instance`.
    """
    from travis.formats import catalogue, solution_file

    if not isinstance(content, Solution):
        problem_of(content)
        _warn(catalogue.write(content, path, format))
    elif format is not None:
        raise InputError("a solution's format follows from the ending of the file's name")
    else:
        solution_file.write(content, path, instance)
        _warn(_other_customers(instance, content))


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
    timing: str = DEFAULT_TIMING,
    **settings: Any,
) -> Solution:
    """Solve an instance and return the best plan found, checked.

    `options` are the solver's own. `start` is a solution or a plan to begin from. `pins` are
    customers that must be served, and `pinned_tours` the tours of `start`, counted from 1, that
    must stay. `timing` is earliest, latest or fresh. `settings` override the instance.

    Ctrl-C raises `KeyboardInterrupt`. Its `solution` is the best so far, checked, or else None.
    """
    search = None
    try:
        task = make_task(instance, model, settings, start, pins, pinned_tours)
        require_timing(instance, timing)
        _warn(_other_customers(instance, start))
        search = Search(
            Request(task, solver, options or {}, Limits(time_limit, iterations, seed, threads))
        )
        solution = retimed(task.instance, search.run(), timing)
        _warn(filter(None, [solution.warning]))
        return solution
    except KeyboardInterrupt as interrupt:
        _attach_best(interrupt, search)
        raise
    finally:
        if search is not None:
            search.close()


def check(instance: Any, solution: Any, model: str | None = None, **settings: Any) -> Report:
    """Recompute the value of a solution, or of a bare plan, and list every violation.

    A solution is checked under its own model and settings unless others are given. Under its own, a
    misstated objective is a violation too.
    """
    report = report_on(instance, solution, model, settings)
    _warn(_other_customers(instance, solution))
    return report


def report_on(instance: Any, solution: Any, model: str | None, settings: Settings) -> Report:
    """`check`, for callers that give their own warnings."""
    problem = problem_of(instance)
    if not isinstance(solution, Solution):
        _require_plan(instance, solution)
        return problem.check(adjusted(instance, settings), problem.model(model).name, solution)
    require_same_problem(instance, solution.model)
    own = problem.adjust(instance, solution.settings)
    asked = adjusted(own, settings)
    name = problem.model(model or solution.model).name
    return audit(
        asked, solution, name, own_settings=problem.settings(asked) == problem.settings(own)
    )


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
    rules: Iterable[str] | None = None,
    description: str = "",
    source: str = "",
    pseudocode: str | Iterable[str] = "",
) -> None:
    """Offer `solve(task, options, control)`, a generator of steps, wherever Travis offers its own
    solvers.

    `rules` names the rules that it honours; by default, those of the first release. The debugger
    shows `description`, `source` and `pseudocode`, whose lines may have names: `name | text`.
    """
    if not isinstance(name, str) or not name.strip():
        raise InputError("a solver needs a name")
    if not callable(solve):
        raise InputError(f"solver '{name}' must be a function, not {type(solve).__name__}")
    if not (isinstance(options, type) and issubclass(options, Options)):
        raise InputError(f"the options of solver '{name}' must be a subclass of travis.Options")
    lines = _names(pseudocode) if isinstance(pseudocode, Iterable) else (pseudocode,)
    if not all(isinstance(text, str) for text in (description, source, *lines)):
        raise InputError(f"the description, source and pseudocode of solver '{name}' must be text")
    honoured = FIRST_RULES if rules is None else frozenset(_names(rules))
    entry = Entry(
        name,
        _names(models),
        title or name,
        solve,
        exact,
        takes_start,
        takes_pins,
        options,
        rules=honoured,
        about=Method(description, source, "\n".join(lines)),
    )
    register(entry)


def _names(given: Iterable[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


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
    """What `solve` solves, from the arguments that it documents.

    A start follows its customers to their present numbers. The pins that it was made under do not
    apply: only those given here do.
    """
    problem = problem_of(instance)
    name = problem.model(model).name
    present = None
    if isinstance(start, Solution):
        require_same_problem(instance, start.model)
        if start.plan is None:
            raise InputError(
                f"the solution to start from holds no plan: its status is {start.status}"
            )
        present = present_numbers(instance, start)
        start = start.plan
    elif start is not None:
        _require_plan(instance, start)
    customers = frozenset(pins)
    numbers = list(pinned_tours)
    tours = getattr(start, "tours", ())
    for customer in customers:
        if customer not in range(1, instance.n + 1):
            raise InputError(
                f"customer {customer} cannot be pinned: the instance has {instance.n} customers"
            )
    for number in numbers:
        if number not in range(1, len(tours) + 1):
            cause = (
                "there is no plan to start from"
                if start is None
                else f"the start has {len(tours)} tours to pin"
            )
            raise InputError(f"tour {number} cannot be pinned: {cause}")
    kept = tuple(tours[number - 1] for number in sorted(set(numbers)))
    if present is not None:
        start = problem.renumbered(start, present)
        kept = problem.renumbered_tours(kept, present)
    return Task(adjusted(instance, settings), name, start, Pins(customers, kept))


def require_timing(instance: Any, timing: str | None) -> None:
    problem = problem_of(instance)
    if timing in (None, DEFAULT_TIMING) or timing in problem.timings:
        return
    if not problem.timings:
        raise InputError(f"a timing does not apply to {problem.title.lower()}")
    raise InputError(f"the timing must be one of {', '.join(problem.timings)}, not '{timing}'")


def retimed(instance: Any, solution: Solution, timing: str | None) -> Solution:
    """A checked solution at other times, checked again. `instance` has its settings.

    With no `timing` it stays as it is: at its earliest times, or after a replan near its old ones.
    """
    problem = problem_of(instance)
    is_earliest = problem.now(solution.plan) is None
    if timing is None or (timing == DEFAULT_TIMING and is_earliest) or solution.plan is None:
        return solution
    plan = problem.timed(instance, solution.model, solution.plan, timing)
    report = problem.check(instance, solution.model, plan)
    if faults := problem.avoidable(instance, solution.model, plan, report):
        raise SolverError(f"the {timing} timing breaks a rule: {faults[0].message}")
    return replace(solution, plan=plan, objective=report.objective)


def _other_customers(instance: Any, solution: object) -> list[str]:
    if instance is None or not isinstance(solution, Solution):
        return []
    return customer_warnings(instance, solution)


def _attach_best(interrupt: KeyboardInterrupt, search: Search | None) -> None:
    vars(interrupt)["solution"] = None
    if search is None or search.last is None:
        return
    with contextlib.suppress(
        SolverError
    ):  # a plan that fails its check must not hide the interrupt
        vars(interrupt)["solution"] = search.solution()
        interrupt.add_note("The best solution so far is this exception's `solution`.")


def _setting(name: str, value: Any) -> Any:
    if name == "distance_rule" or (name == "vehicles" and value is None):
        return value
    return None if name == "tardiness_weight" and str(value).lower() == "none" else exact(value)


def _require_plan(instance: Any, plan: object) -> None:
    problem = problem_of(instance)
    if not isinstance(plan, problem.plan_type):
        raise InputError(
            f"expected a solution or a plan for {problem.title.lower()}, not {type(plan).__name__}"
        )


def _warn(notices: Iterable[object]) -> None:
    for notice in notices:
        warnings.warn(str(notice), DataWarning if is_warning(notice) else Notice, stacklevel=3)
