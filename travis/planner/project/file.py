"""The project file. Reading one runs nothing, and opens nothing that it names."""

import json
from dataclasses import replace
from typing import Any

from travis.core.errors import InputError, place
from travis.core.files import write_atomically
from travis.core.numbers import jsonable
from travis.formats import catalogue, project_file, solution_file
from travis.formats.base import ImportOptions
from travis.formats.text.source import File, FileError, Source
from travis.planner.project.contents import Day, Origin, Project, mapping_only
from travis.planner.scenarios import Scenario
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of, require_same_problem
from travis.problems.fields import Node
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.past.codec import listed_tours
from travis.problems.perishable.plan import Plan, listed_as


def write(day: Day, path: File) -> None:
    write_atomically(path, dumps(day))


def dumps(day: Day) -> str:
    data = {
        "format": project_file.FORMAT,
        "instance": _lines(day.instance),
        "solution": solution_file.encode(_completed(day)),
        "timing": day.shown_timing,
        **encode_project(day.project),
    }
    return _laid_out(data) + "\n"


def read(path: File) -> Day:
    return read_source(Source.open(path))


def read_source(source: Source) -> Day:
    root = project_file.parse(source)
    try:
        return _day(root)
    except FileError as error:
        raise FileError(f"{source.name}: {error}") from None
    except InputError as error:
        source.refuse(str(error))


def encode_project(project: Project) -> dict[str, Any]:
    origin = project.origin
    return {
        "scenarios": [scenario.to_data() for scenario in project.scenarios],
        "origin": None if origin is None else _encode_origin(origin),
    }


def decode_project(root: Node) -> Project:
    scenarios = tuple(map(Scenario.from_data, root["scenarios"]))
    origin = root["origin"]
    return Project(scenarios, None if origin.value is None else _decode_origin(origin))


def _completed(day: Day) -> Solution:
    """At the times on show, so that whoever reads the plan has the times of its sheets."""
    problem = problem_of(day.instance)
    solution = replace(
        day.solution,
        settings=problem.settings(day.instance),
        customers=problem.identities(day.instance),
    )
    if day.plan is None:
        return solution
    plan = problem.complete(day.instance, day.model, day.plan)
    timing = day.shown_timing
    if timing in problem.timings and problem.check(day.instance, day.model, plan).feasible:
        plan = problem.timed(day.instance, day.model, plan, str(timing))
    return replace(solution, plan=plan)


def _day(root: Node) -> Day:
    instance = _instance(root["instance"])
    with place("solution"):
        solution = solution_file.decode(root["solution"].value)
        require_same_problem(instance, solution.model)
        _require_fit(instance, solution)
    if isinstance(solution.plan, Plan):  # its tours keep the numbers that its sheets have
        solution = replace(solution, plan=listed_as(solution.plan, listed_tours(root["solution"])))
    timing = root["timing"].value
    if not isinstance(timing, str | int | None):
        raise InputError("timing must be a name or a whole number")
    return Day(instance, solution, decode_project(root), timing)


def _require_fit(instance: Any, solution: Solution) -> None:
    if solution.plan is not None:
        problem_of(instance).check(instance, solution.model, solution.plan)
    for customer in sorted(solution.pins.customers):
        if not 1 <= customer <= instance.n:
            raise InputError(f"customer {customer} is pinned, but the instance has {instance.n}")


def _encode_origin(origin: Origin) -> dict[str, Any]:
    defaults = ImportOptions().as_dict()
    options = origin.options.as_dict()
    return {
        "file": origin.file,
        "options": {name: value for name, value in options.items() if value != defaults[name]},
        "instance": _lines(origin.instance),
    }


def _decode_origin(node: Node) -> Origin:
    options = node["options"]
    if not isinstance(options.value, dict):
        raise InputError(f"{options.path} must be an object in braces")
    with place(options.path):
        built = mapping_only(ImportOptions.build(options.value))
    if not isinstance(instance := _instance(node["instance"]), Instance):
        raise InputError(f"{node['instance'].path} must be a perishable instance")
    return Origin(str(node["file"].value), built, instance)


def _lines(instance: Any) -> list[str]:
    return catalogue.dumps(instance).removesuffix("\n").split("\n")


def _instance(lines: Node) -> Any:
    return catalogue.read_source(Source(project_file.joined(lines), lines.path)).instance


def _laid_out(value: Any, depth: int = 0, in_list: bool = False) -> str:
    """JSON with a line for each key, and for each entry of a list."""
    if in_list or not value or not isinstance(value, dict | list):
        return json.dumps(value, default=jsonable)
    if isinstance(value, dict):
        brackets = "{}"
        entries = [f'"{key}": {_laid_out(each, depth + 1)}' for key, each in value.items()]
    else:
        brackets = "[]"
        entries = [_laid_out(each, in_list=True) for each in value]
    indent = " " * depth
    body = ",\n".join(f"{indent} {entry}" for entry in entries)
    return f"{brackets[0]}\n{body}\n{indent}{brackets[1]}"
