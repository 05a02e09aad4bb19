"""The one geometry: positions, the distance rule, given times and the degrees behind the map."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from travis.core.numbers import LARGEST, Number
from travis.problems import vocabulary
from travis.problems.attributes import Unit, attribute
from travis.problems.geometry.distances import RULES, distance
from travis.problems.geometry.given import Matrix, TravelTimes
from travis.problems.geometry.globe import Degrees, Georeference, Point
from travis.problems.geometry.metrics import METRICS, measure
from travis.problems.rules import CORE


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
    given: TravelTimes | Matrix | None = None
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
        if self.given and isinstance(self.given, Matrix):
            return "as given in a matrix"
        return f"{METRICS[self.metric]}, {RULES[self.rule]}"
