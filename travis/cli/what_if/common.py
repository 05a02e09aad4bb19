"""What `scenarios` and `fewest` share: the day, the searches, and a row as JSON or as a project."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from travis import api
from travis.cli import inputs
from travis.cli.flags import Parser, given
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.core.errors import InputError
from travis.formats import project_file, solution_file
from travis.planner.project import file as projects
from travis.planner.project.contents import Day
from travis.planner.scenarios import Scenario
from travis.planner.what_if.comparison import PAST_IS_FIXED, Comparison, Row, baseline_of, has_begun
from travis.problems.base import Solution
from travis.problems.carry_over import carried_over
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.problem import PROBLEM
from travis.solvers.driving.search_thread import Policy
from travis.solvers.driving.series import SOLVER, Searcher
from travis.solvers.protocol import Task
from travis.solvers.search import Limits


def add_flags(parser: Parser) -> None:
    """Add a command's own flags first."""
    parser.flag("--model", help="The rules to solve under. Default: the project's, or mvmtp.")
    parser.flag("--start", metavar="SOLUTION", help="A plan for the day as it is.")
    parser.flag("--json", action="store_true", help="Print the answer as JSON.")
    parser.flag("-o", "--output", metavar="DAY.travis", help="Save a project with the scenarios.")
    parser.flag("-q", "--quiet", action="store_true", help="Show no progress.")
    parser.add_fields("limits of each search", Limits.fields(), "limit")
    inputs.add_instance(parser)


def require_day(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"this command applies to {PROBLEM.title.lower()} only")


def read_day(arguments: argparse.Namespace) -> tuple[Day, Task]:
    """The day under the flags, and the same as a task that starts from its plan."""
    if arguments.output is not None and not project_file.has_ending(Path(arguments.output)):
        raise InputError(f"{arguments.output}: a project's name ends in {project_file.ENDING}")
    inputs.require_writable(arguments.output)
    day = inputs.read_day(arguments)
    require_day(day.instance)
    instance = api.adjusted(day.instance, given(arguments, "setting"))
    model = PROBLEM.model(arguments.model or day.model).name
    plan = day.plan
    if arguments.start is not None:
        plan = carried_over(instance, inputs.read_solution(arguments.start, instance)).plan
    if (instance, model, plan) != (day.instance, day.model, day.plan):
        solution = Solution(model, plan, None, "unknown", pins=day.pins)
        day = replace(day, instance=instance, solution=solution)
    return day, Task(instance, model, plan, day.pins)


def searcher(arguments: argparse.Namespace, signals: StopSignals, meter: Meter) -> Searcher:
    limits = Limits.build(given(arguments, "limit"))
    return Searcher(limits, lambda: signals.asked, meter.show, Policy(may_block=True))


def solution_of(row: Row) -> Solution | None:
    """At the freshest times, of which the figures speak."""
    if row.task is None or row.plan is None or row.report is None:
        return None
    instance = row.task.instance
    plan = PROBLEM.timed(instance, row.task.model, row.plan, "fresh")
    return Solution(
        row.task.model,
        plan,
        PROBLEM.check(instance, row.task.model, plan).objective,
        settings=PROBLEM.settings(instance),
        solver=SOLVER,
        pins=row.task.pins,
        customers=PROBLEM.identities(instance),
    )


def row_data(row: Row) -> dict[str, Any]:
    solution = solution_of(row)
    return {
        "name": row.scenario.name,
        "changes": row.scenario.to_data()["changes"],
        "status": row.status,
        "fault": row.fault,
        "figures": row.figures and {**asdict(row.figures), "hours": row.figures.hours},
        "solution": solution and solution_file.encode(solution),
    }


def save(day: Day, scenarios: Sequence[Scenario], path: str, adopted: Row | None = None) -> None:
    """With the `adopted` row in the place of the day. A day without a plan gets the one found."""
    if adopted is None and day.plan is None:
        rows = Comparison(Task(day.instance, day.model, pins=day.pins), scenarios).rows()
        baseline = baseline_of(rows)
        day = replace(day, solution=(baseline and solution_of(baseline)) or day.solution)
    if adopted is not None:
        solution = solution_of(adopted)
        if solution is None or adopted.task is None:
            raise InputError(f"'{adopted.scenario.name}' has no plan to adopt")
        if has_begun(Task(day.instance, day.model, day.plan)):
            raise InputError(PAST_IS_FIXED)
        day = replace(day, instance=adopted.task.instance, solution=solution)
        scenarios = [each for each in scenarios if each.name != adopted.scenario.name]
    projects.write(replace(day, project=replace(day.project, scenarios=tuple(scenarios))), path)
