"""What a project adds to the commands that read one, and how they write one."""

from dataclasses import replace
from typing import Any

from travis.planner.project import file
from travis.planner.project.contents import Day
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.problems.pins import Pins
from travis.solvers.catalogue import find
from travis.solvers.protocol import Task


def continuing(task: Task, day: Day, solver: str) -> Task:
    """The task with the project's pins, and from its plan if the solver can start from one."""
    if task.model != day.model or not (day.pins or day.plan is not None):
        return task
    pins = Pins(task.pins.customers | day.pins.customers, task.pins.tours + day.pins.tours)
    has_past = day.plan is not None and problem_of(day.instance).now(day.plan) is not None
    starts = has_past or find(solver, task.model).takes_start
    return replace(task, start=day.plan if starts else None, pins=pins)


def timing_for(day: Day) -> str | None:
    """The times that a project is planned at, unless a flag asks for others: the window's."""
    timing = day.shown_timing
    return str(timing) if timing in problem_of(day.instance).timings else None


def write(day: Day, instance: Any, solution: Solution, name: str, timing: str | int | None) -> None:
    """The day's project with this instance and plan. A search without a plan leaves the old one."""
    if solution.plan is None and day.plan is not None:
        solution = day.solution
    file.write(replace(day, instance=instance, solution=solution, timing=timing), name)
