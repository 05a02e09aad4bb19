"""Recompute a solution's value under its own model and settings, and list every violation with its
size.
"""

import json
from typing import Any

from travis import api
from travis.cli import console, inputs, plain_words
from travis.cli.flags import Parser, given
from travis.core.numbers import Number, jsonable, pretty
from travis.core.words import counted
from travis.problems.base import Report


def run(words: list[str]) -> int:
    parser = Parser("check", __doc__)
    parser.flag("--model", help="Check under this model instead of the solution's own.")
    parser.flag("--json", action="store_true", help="Print the verdict as JSON.")
    inputs.add_instance(parser)
    inputs.add_solution(parser)
    arguments = parser.parse_intermixed_args(words)
    day = inputs.read_day(arguments)
    instance = day.instance
    solution = inputs.solution_for(day, arguments.solution)
    settings = given(arguments, "setting")
    report = api.report_on(instance, solution, arguments.model, settings)
    inputs.tell_assumption(instance, {**solution.settings, **settings})
    model = arguments.model or solution.model
    if arguments.json:
        console.say(json.dumps(_as_json(report, model), indent=1))
    elif plain_words.applies(instance):
        console.say(plain_words.checked(instance, report))
    else:
        console.say(verdict(report, model))
    return console.DONE if report.feasible else console.VIOLATED


def verdict(report: Report, model: str) -> str:
    count = len(report.violations)
    state = "feasible" if report.feasible else counted(count, "violation")
    lines = [f"{model}: {state}", f"objective: {_figure(report.objective)}"]
    lines += [f"  {name}: {_figure(value)}" for name, value in report.parts.items()]
    lines += [
        f"{fault.rule}: {fault.message} (size {_figure(fault.size)})" for fault in report.violations
    ]
    return "\n".join(lines)


def _figure(value: Number) -> str:
    """Without separators, for scripts and for pasting."""
    return pretty(value, 4).replace(",", "")


def _as_json(report: Report, model: str) -> dict[str, Any]:
    return {
        "model": model,
        "feasible": report.feasible,
        "objective": _finite(report.objective),
        "parts": {name: _finite(value) for name, value in report.parts.items()},
        "violations": [vars(fault) | {"size": _finite(fault.size)} for fault in report.violations],
    }


def _finite(value: Number) -> int | float | None:
    return None if abs(float(value)) == float("inf") else jsonable(value)
