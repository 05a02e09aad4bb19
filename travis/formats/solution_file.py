"""Solutions in files: our JSON, VRPLIB's `.sol`, and the plan as a table."""

import json
import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, get_args

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.core.numbers import LARGEST_VALUE, Number, jsonable
from travis.formats import detect, project_file
from travis.formats.catalogue import FORMATS, ROUTE_READERS, ROUTES, table_function
from travis.formats.endings import FOREIGN, GEOJSON
from travis.formats.tables import sheets
from travis.formats.text.numerals import quoted
from travis.formats.text.source import File, FileError, Source, is_blank
from travis.problems.base import Problem, Solution, Status
from travis.problems.carry_over import carried_over, outside
from travis.problems.catalogue import problem_of, problem_with, require_same_problem
from travis.problems.fields import Node
from travis.problems.identity import Identity
from travis.problems.pins import Pins, under_pins

VERSION = 1
FORMAT = f"travis-solution/{VERSION}"
_TABLES = {
    ending: name
    for name, format in FORMATS.items()
    if format.module is None
    for ending in format.endings
}


def encode(solution: Solution) -> dict[str, Any]:
    """The content of the solution file. The plan must be complete: see `Problem.complete`."""
    return {
        "format": FORMAT,
        "model": solution.model,
        "solver": solution.solver,
        "status": solution.status,
        "objective": _finite(solution.objective),
        "bound": _finite(solution.bound),
        "seed": solution.seed,
        "threads": solution.threads,
        "iterations": solution.iterations,
        "seconds": solution.seconds,
        "options": dict(solution.options),
        **({"note": solution.note} if solution.note else {}),
        **({"warning": solution.warning} if solution.warning else {}),
        **_encode_pins(solution),
        **problem_with(solution.model).encode(solution.plan, solution.settings),
        **({"made_for": _encode_customers(solution.customers)} if solution.customers else {}),
    }


def dumps(solution: Solution) -> str:
    """JSON with a line for each key, and for each tour, route or period."""
    entries = []
    for key, value in encode(solution).items():
        if isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"  {_json(item)}" for item in value) + "\n ]"
        else:
            text = _json(value)
        entries.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def decode(data: Any) -> Solution:
    """The inverse of `encode`. Only the model and the plan must be there."""
    root = Node(data)
    if "format" in root:
        _require_version(data["format"])
    if not isinstance(model := root["model"].value, str):
        raise InputError("model must be text")
    problem = problem_with(model := model.strip().lower())
    status = _field(root, "status", Node.text, "feasible").strip().lower()
    if status not in get_args(Status):
        raise InputError(
            f"status must be one of {', '.join(get_args(Status))}, not {quoted(status)}"
        )
    objective = _field(root, "objective", _value, None)
    planless = objective is None and status in ("infeasible", "unknown")
    plan, settings = problem.decode({**problem.encode(None, {}), **data} if planless else data)
    bound = _field(root, "bound", _value, None)
    return Solution(
        model,
        None if planless else plan,
        objective,
        status,
        None if bound is None else float(bound),
        settings,
        _field(root, "solver", Node.text, "file"),
        _field(root, "options", _mapping, {}),
        _field(root, "seed", Node.whole, 0),
        _field(root, "threads", Node.whole, 1),
        _field(root, "iterations", Node.whole, 0),
        float(_field(root, "seconds", Node.number, 0)),
        _field(root, "note", Node.text, ""),
        _field(root, "pins", partial(_decode_pins, problem), Pins()),
        _field(root, "made_for", _decode_customers, ()),
        _field(root, "warning", Node.text, ""),
    )


def loads(text: str) -> Solution:
    return _read(Source(text, "the solution"), None)


def read(path: File, instance: Any = None) -> Solution:
    """Read a solution file or a `.sol`. With its `instance`, a plan that cannot be for it is
    refused.

    One for an earlier version of the instance is not: see `problems.carry_over`.
    """
    return _read(Source.open(path), instance)


def is_solution(path: File) -> bool:
    """Whether the file is meant as a solution, sound or not."""
    try:
        source = Source.open(path)
    except InputError:
        return False
    named = re.search(r'"(model|travis-solution/\w*)"', source.text) is not None
    return detect.is_routes(source) or (detect.is_json(source) and named)


def require_ending(path: File, model: str, instance: Any = None) -> str:
    """The file's ending, unless it names a format that cannot hold a solution under this model."""
    ending = Path(path).suffix.lower()
    problem = problem_with(model)
    if ending in ROUTES.endings and problem.name not in ROUTES.problems:
        raise InputError(
            f"{os.fspath(path)}: a .sol file cannot hold {problem.title.lower()}; use .json"
        )
    if ending == GEOJSON and instance is not None:
        from travis.formats import geojson  # not needed to start the window

        geojson.require_degrees(instance)
    if ending in (".vrp", ".prp", project_file.ENDING, *FOREIGN):
        raise InputError(
            f"{os.fspath(path)}: a solution cannot be written as {ending}; use .json, .csv or .xlsx"
        )
    return ending


def write(solution: Solution, path: File, instance: Any = None, roads: Any = None) -> None:
    """Write by the ending: `.sol`, the plan as a table (`.csv`, `.tsv`, `.xlsx`), `.geojson` along
    any `geojson.Roads`, and otherwise JSON.
    """
    ending = require_ending(path, solution.model)
    problem = problem_with(solution.model)
    needs_instance = ending in (*_TABLES, GEOJSON)
    if instance is not None:
        require_same_problem(instance, solution.model)
        instance = problem.adjust(instance, solution.settings)
        if needs_instance:
            solution = carried_over(instance, solution)
        if solution.plan is not None:
            solution = replace(
                solution, plan=problem.complete(instance, solution.model, solution.plan)
            )
    if (needs_instance or ending in ROUTES.endings) and solution.plan is None:
        raise InputError(
            f"{os.fspath(path)}: there is no plan to write: the status is {solution.status}"
        )
    if ending in _TABLES:
        if instance is None:
            raise InputError(f"{os.fspath(path)}: a plan table needs the instance")
        sheet = table_function(problem.name, "plan_sheet")(instance, solution)
        content = sheets.render(sheet, _TABLES[ending], "Plan").content
    elif ending == GEOJSON:
        from travis.formats import geojson  # not needed to start the window

        if instance is None:
            raise InputError(f"{os.fspath(path)}: GeoJSON needs the instance")
        content = geojson.render(instance, solution, roads)
    elif ending in ROUTES.endings:
        content = ROUTES.function("render_solution")(solution, instance)
    else:
        content = dumps(solution)
    write_atomically(path, content)


def _encode_pins(solution: Solution) -> dict[str, object]:
    """The pins, and for a human reader what they mean for the proof."""
    pins = solution.pins
    if not pins:
        return {}
    tours = [{"vehicle": vehicle, "customers": list(stops)} for vehicle, stops in pins.tours]
    keys: dict[str, object] = {
        "pins": {"customers": sorted(map(int, pins.customers)), "tours": tours}
    }
    if solution.status in ("optimal", "infeasible"):
        keys["proof"] = under_pins(solution.status, pins)
    elif solution.bound is not None:
        keys["proof"] = under_pins("bound", pins)
    return keys


def _decode_pins(problem: Problem[Any, Any], node: Node) -> Pins:
    customers = frozenset(customer.whole() for customer in _field(node, "customers", list, []))
    return Pins(customers, tuple(map(problem.decode_tour, _field(node, "tours", list, []))))


def _encode_customers(customers: tuple[Identity, ...]) -> dict[str, object]:
    """In an object, so that they take one line of the file."""
    return {"customers": [who[: 4 if who.number else 3 if who.name else 2] for who in customers]}


def _decode_customers(node: Node) -> tuple[Identity, ...]:
    customers = []
    for entry in node["customers"]:
        parts = list(map(Node.text, entry))
        if len(parts) not in (2, 3, 4):
            raise InputError(
                f"{entry.path} must list a place, an order and perhaps a name and a number"
            )
        customers.append(Identity(*parts))
    return tuple(customers)


def _read(source: Source, instance: Any) -> Solution:
    if source.packed is not None:
        source.refuse("this is a workbook or an archive, not a solution file")
    if is_blank(source.text):
        source.refuse("the file is empty")
    try:
        if detect.is_routes(source):
            solution = _read_routes(source, instance)
        elif project_file.holds_project(source):
            solution = decode(project_file.solution_data(source))
        else:
            solution = decode(_parse(source))
        if instance is not None:
            _require_fit(instance, solution)
    except FileError:
        raise
    except InputError as error:
        source.refuse(str(error))
    return solution


def _read_routes(source: Source, instance: Any) -> Solution:
    module = ROUTES.module
    if instance is not None:
        problem = problem_of(instance)
        if (module := ROUTE_READERS.get(problem.name)) is None:
            raise InputError(
                f"this is a {ROUTES.title}, but the instance is for {problem.title.lower()}"
            )
    solution: Solution = replace(ROUTES, module=module).function("read_solution")(source, instance)
    source.check()
    return solution


def _require_fit(instance: Any, solution: Solution) -> None:
    """Refuse a plan that the checker cannot even judge against this instance."""
    require_same_problem(instance, solution.model)
    if solution.plan is not None:
        problem = problem_of(instance)
        fitting = carried_over(instance, solution) if outside(instance, solution) else solution
        problem.check(problem.adjust(instance, solution.settings), solution.model, fitting.plan)


def _parse(source: Source) -> Any:
    text = source.text
    if not text.lstrip().startswith(("{", "[", "/")):
        line = next(source.lines(comment=None))
        source.refuse(
            f"this is not a solution file; it starts {quoted(line.text.strip())}", line.number
        )
    try:
        return json.loads(text, object_pairs_hook=_unique, parse_constant=str)
    except json.JSONDecodeError as error:
        rest = text[error.pos :].strip()
        cause = f"{error.msg.removesuffix(' at').lower()} at {quoted(rest)}"
        if rest.startswith(("//", "/*")):
            cause = "a comment is not allowed"
        elif rest[:1] in ("]", "}") and text[: error.pos].rstrip().endswith(","):
            cause = "a trailing comma is not allowed"
        elif not rest or not text.rstrip().endswith("}"):
            cause = "the file is cut short"
        source.refuse(f"the JSON cannot be read: {cause}", error.lineno)
    except InputError:
        raise
    except (RecursionError, ValueError):
        source.refuse("the JSON is nested too deeply, or has a number of thousands of digits")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {quoted(key)} is given twice")
        data[key] = value
    return data


def _require_version(format: object) -> None:
    match = re.fullmatch(r"travis-solution/([0-9]{1,6})(\.[0-9]+)*", str(format))
    if match is None:
        raise InputError(f"the format is {quoted(str(format))}, not '{FORMAT}'")
    if int(match[1]) > VERSION:
        raise InputError(
            f"the solution is from a newer release of Travis (format {format}; this release reads"
            f" {FORMAT}); update Travis to open it"
        )


def _field(root: Node, key: str, convert: Callable[[Node], Any], default: Any) -> Any:
    return convert(root[key]) if key in root and root[key].value is not None else default


def _value(node: Node) -> Number:
    return node.number(LARGEST_VALUE)


def _mapping(node: Node) -> dict[str, Any]:
    if not isinstance(node.value, Mapping):
        raise InputError(f"{node.path} must be an object in braces")
    return dict(node.value)


def _finite(value: Decimal | float | None) -> int | float | None:
    return jsonable(value) if value is not None and math.isfinite(value) else None


def _json(value: Any) -> str:
    return json.dumps(value, default=jsonable)
