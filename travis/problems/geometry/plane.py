"""The one geometry: positions, the distance rule, given times and the degrees behind the map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from travis.core.numbers import LARGEST, Number, exact
from travis.problems import vocabulary
from travis.problems.attributes import Unit, attribute
from travis.problems.geometry.distances import RULES, distance
from travis.problems.geometry.following import RoadMatrix, ScaledTimes
from travis.problems.geometry.given import Matrix, TravelTimes
from travis.problems.geometry.globe import Degrees, Georeference, Point, project
from travis.problems.geometry.metrics import METRICS, measure
from travis.problems.rules import CORE

if TYPE_CHECKING:
    from travis.problems.geometry.road_table import RoadTable


def x_attribute() -> Any:
    return _coordinate("x", "The position from west to east.", vocabulary.X)


def y_attribute() -> Any:
    return _coordinate("y", "The position from south to north.", vocabulary.Y)


def distance_rule_attribute(default: str) -> Any:
    meanings = "\n".join(f"{rule}: {words}" for rule, words in RULES.items())
    return attribute(
        "the distance rule",
        f"How a distance is rounded.\n{meanings}",
        rule=CORE,
        default=default,
        label="Distances",
        key="distance",
        choices=tuple(RULES),
    )


def _coordinate(name: str, help: str, headers: str) -> Any:
    return attribute(
        name, help, rule=CORE, label=name, headers=headers, unit=Unit.LENGTH, minimum=-LARGEST
    )


class Placed(Protocol):
    @property
    def x(self) -> Number: ...
    @property
    def y(self) -> Number: ...


@dataclass(frozen=True)
class Geometry:
    """How far it is from site to site. What is `given` wins over the positions and the rule.

    `heights` are third coordinates, or empty if all are 0. Every instance has a `geometry`.
    """

    sites: Sequence[Placed]
    rule: str
    given: TravelTimes | ScaledTimes | Matrix | None = None
    georeference: Georeference | None = None
    metric: str = "euclidean"
    heights: Sequence[Number] = ()

    def distance(self, i: int, j: int) -> Number:
        """From site i to site j; infinite where there is no road."""
        if i == j:
            return 0
        if self.given and (given := self.given.between(i, j)) is not None:
            return given
        here = self.sites[i]
        there = self.sites[j]
        if self.is_flat:
            return distance(here.x - there.x, here.y - there.y, self.rule)
        low, high = (self.heights[k] if self.heights else 0 for k in (i, j))
        return measure((here.x, here.y, low), (there.x, there.y, high), self.metric, self.rule)

    def degrees(self, i: int) -> Degrees | None:
        """Where on the globe site i is, if that is known."""
        site = self.sites[i]
        return self.georeference.degrees((site.x, site.y)) if self.georeference else None

    def kilometres(self, i: int, j: int) -> Number | None:
        """From site i to site j: by road, or else as the crow flies. None if that is unknown."""
        if self.roads:
            return self.roads.kilometres(self.points[i], self.points[j])
        here = self.degrees(i)
        there = self.degrees(j)
        if here is None or there is None:
            return None
        return exact(round(math.hypot(*project(there, here)), 3))

    @property
    def mean_speed(self) -> float | None:
        """Kilometres per hour of travel time, under the factors. None if that is unknown."""
        speed: Number | float | None = self.georeference.speed if self.georeference else None
        if self.roads:
            speed = self.roads.mean_speed or speed
        return float(speed) / float(self.traffic * self.margin) if speed else None

    @property
    def roads(self) -> "RoadTable | None":
        """The stored trips by road, if the distances are theirs."""
        return self.given.roads if isinstance(self.given, ScaledTimes | RoadMatrix) else None

    @cached_property
    def estimated(self) -> tuple[int, ...]:
        """The sites whose trips by road are estimates."""
        guessed = self.roads.estimated if self.roads else ()
        return tuple(i for i, point in enumerate(self.points) if point in guessed)

    @property
    def traffic(self) -> Number:
        """The factor on all travel times that stands for the traffic."""
        return self.given.traffic if isinstance(self.given, ScaledTimes) else 1

    @property
    def margin(self) -> Number:
        """The factor on all travel times that the planner keeps in reserve."""
        return self.given.margin if isinstance(self.given, ScaledTimes) else 1

    @cached_property
    def points(self) -> list[Point]:
        return [(site.x, site.y) for site in self.sites]

    @cached_property
    def is_flat(self) -> bool:
        """Whether what is not given is a straight line on the plane."""
        return self.metric == "euclidean" and not self.heights

    @property
    def is_metric(self) -> bool:
        """Whether the triangle inequality is sure to hold. Rounding down can break it."""
        return self.is_flat and not self.given and self.rule in ("ceil", "exact")

    @property
    def source(self) -> str:
        """Where the distances come from, in words."""
        if self.roads:
            return "by road"
        if self.given and isinstance(self.given, Matrix):
            return "as given in a matrix"
        return f"{METRICS[self.metric]}, {RULES[self.rule]}"
