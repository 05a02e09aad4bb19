"""A day, and what a project holds beside its instance and its plan."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from travis.formats.base import ImportOptions, Reading
from travis.formats.catalogue import FORMATS
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.problems.perishable.editing import rearranged
from travis.problems.perishable.instance import Instance
from travis.problems.pins import NO_PINS, Pins
from travis.problems.speech import Speech
from travis.problems.travel import with_roads

if TYPE_CHECKING:
    from travis.planner.scenarios import Scenario


@dataclass(frozen=True)
class Origin:
    """The table that the day was read from, and how it was read."""

    file: str  # its name, to show; Travis never opens it again
    options: ImportOptions
    instance: Instance  # as read, less the orders: what differs now is the planner's correction


def mapping_only(options: ImportOptions) -> ImportOptions:
    """Without those about travel: they name a file or a server, to which no project may lead."""
    return replace(options, matrix=None, roads=None, osrm=None, traffic=None)


def _without_orders(instance: Instance) -> Instance:
    unmeasured = with_roads(instance, None) if instance.geometry.roads else instance
    return rearranged(unmeasured, ())[0]


@dataclass(frozen=True)
class Project:
    scenarios: tuple["Scenario", ...] = ()
    origin: Origin | None = None

    @classmethod
    def read_as(cls, reading: Reading, path: Path) -> "Project":
        """It has an origin if the file is a table of perishable orders."""
        format = FORMATS.get(reading.format)
        if format is None or format.module is not None or reading.options is None:
            return cls()
        if not isinstance(reading.instance, Instance):
            return cls()
        resources = _without_orders(reading.instance)
        return cls(origin=Origin(path.name, mapping_only(reading.options), resources))


NO_PROJECT = Project()


@dataclass(frozen=True)
class Day:
    """All that a project file holds."""

    instance: Any
    solution: Solution  # has the Now line, and the model and the pins even without a plan
    project: Project = NO_PROJECT
    timing: str | int | None = None  # the choice of times that was on show, if any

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
    def shown_timing(self) -> str | int | None:
        """By default a planner's day shows its freshest times, until it has begun."""
        if self.timing is None and Speech.of(self.instance).has_units:
            return "fresh" if problem_of(self.instance).now(self.plan) is None else "given"
        return self.timing

    @property
    def pins(self) -> Pins:
        return self.solution.pins
