"""A day, and what a project holds beside its instance and its plan."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from travis.core.numbers import Number
from travis.formats.base import ImportOptions, Reading
from travis.formats.catalogue import FORMATS
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.problems.pins import NO_PINS, Pins

if TYPE_CHECKING:
    from travis.planner.scenarios import Scenario


@dataclass(frozen=True)
class Origin:
    """The table that the day was read from, and how it was read."""

    file: str  # its name, to show; Travis never opens it again
    options: ImportOptions
    instance: Any  # as it was read: whatever differs from it now is the planner's correction


def origin_of(reading: Reading, path: Path, options: ImportOptions) -> Origin | None:
    """None for an instance file, which needs no mapping."""
    format = FORMATS.get(reading.format)
    is_table = format is not None and format.module is None
    return Origin(path.name, replace(options, osrm=None), reading.instance) if is_table else None


@dataclass(frozen=True)
class Project:
    scenarios: tuple["Scenario", ...] = ()
    origin: Origin | None = None


NO_PROJECT = Project()


@dataclass(frozen=True)
class Day:
    """All that a project file holds."""

    instance: Any
    solution: Solution  # has the model and the pins even while there is no plan
    now: Number | None = None
    project: Project = NO_PROJECT
    timing: str | int | None = None  # the choice of times on show; None for the plan's own

    @classmethod
    def unplanned(cls, instance: Any, model: str | None = None, pins: Pins = NO_PINS) -> "Day":
        name = problem_of(instance).model(model).name
        return cls(instance, Solution(name, None, None, "unknown", pins=pins))

    @property
    def model(self) -> str:
        return self.solution.model

    @property
    def plan(self) -> Any:
        return self.solution.plan

    @property
    def pins(self) -> Pins:
        return self.solution.pins
