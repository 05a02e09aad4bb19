"""The instance: a depot, its customers, one size of vehicle and three cost coefficients."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, plain
from travis.problems.attributes import Unit, attribute, validate
from travis.problems.geometry.following import RoadMatrix
from travis.problems.geometry.given import GIVEN_TIMES, Matrix
from travis.problems.geometry.globe import Georeference
from travis.problems.geometry.metrics import METRICS
from travis.problems.geometry.plane import (
    Geometry,
    distance_rule_attribute,
    x_attribute,
    y_attribute,
)
from travis.problems.record import Record, record_fault, validated
from travis.problems.rules import CORE, Rule
from travis.problems.sites import NumberedSites, name_attribute, site_title

ROUTE_DURATION = Rule("route-duration", "a limit on a route's duration")

_title = partial(site_title, plant="depot")


class Site(Record, unpacks=5):
    """A customer, or the depot."""

    demand: Number = attribute(
        "the demand", "What the vehicle brings (q).", rule=CORE, unit=Unit.LOAD, at_plant=False
    )
    x: Number = x_attribute()
    y: Number = y_attribute()
    name: str = name_attribute()
    z: Number = attribute(
        "the third coordinate",
        "The third coordinate.",
        rule=CORE,
        default=0,
        label="z",
        unit=Unit.LENGTH,
        minimum=-LARGEST,
    )
    service: Number = attribute(
        "the service time",
        "What the stop adds to its route's duration. It costs nothing.",
        rule=ROUTE_DURATION,
        default=0,
        unit=Unit.DURATION,
        at_plant=False,
    )


@dataclass(frozen=True)
class Costs:
    """A leg of length d driven with load y costs d × (distance + load × y), and each route costs
    `vehicle`.

    `stated` says that a file gave them, even if they are the defaults.
    """

    distance: Number = attribute(
        "the distance cost",
        "The cost of driving a unit of distance (Cd).",
        rule=CORE,
        default=Decimal("1.5"),
        label="Distance cost",
    )
    load: Number = attribute(
        "the load cost",
        "The cost of carrying a unit of load over a unit of distance (Cg). With 0, the shortest"
        " routes win.",
        rule=CORE,
        default=Decimal("0.2"),
        label="Load cost",
    )
    vehicle: Number = attribute(
        "the vehicle cost",
        "The cost of sending out a vehicle (Cv).",
        rule=CORE,
        default=100,
        label="Vehicle cost",
    )
    stated: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        validate(self)


SHORTEST = Costs(1, 0, 0)
"""The coefficients of the plain capacitated routing problem."""


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the depot. There are as many vehicles as a plan needs.

    A `matrix` wins over the positions, the metric and the rule. `laid_out` says that nobody gave
    the positions: they were fitted to the matrix. `notes` holds a file's comments, and `generated`
    the generator's parameters.
    """

    sites: tuple[Site, ...]
    capacity: Number = attribute(
        "the capacity",
        "What a vehicle holds (Q); inf for no limit.",
        rule=CORE,
        default=INF,
        unit=Unit.LOAD,
        positive=True,
        infinite=True,
    )
    costs: Costs = field(default_factory=Costs)
    distance_rule: str = distance_rule_attribute("round")
    metric: str = "euclidean"
    matrix: tuple[tuple[Number, ...], ...] = attribute(
        "the distance matrix", rule=GIVEN_TIMES, default=Matrix(), hashed=False
    )
    laid_out: bool = False
    name: str = ""
    notes: str = ""
    generated: str = ""
    georeference: Georeference | None = field(default=None, compare=False, repr=False, kw_only=True)
    route_duration: Number = attribute(
        "the limit on a route's duration",
        "The most that a route's length and service times may add up to (DISTANCE); inf for no"
        " limit.",
        rule=ROUTE_DURATION,
        default=INF,
        label="Longest route",
        unit=Unit.DURATION,
        positive=True,
        infinite=True,
        kw_only=True,
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "sites", validated(Site, self.sites, _title))
        if isinstance(self.matrix, RoadMatrix) and self.sites:
            fitted = self.matrix.fitted([(site.x, site.y) for site in self.sites])
            object.__setattr__(self, "matrix", fitted)
        elif not isinstance(self.matrix, Matrix):
            object.__setattr__(self, "matrix", Matrix(self.matrix))
        validate(self)
        if fault := next(self._faults(), None):
            raise InputError(fault)

    def _faults(self) -> Iterator[str]:
        """What no attribute can tell by itself."""
        if not self.sites:
            yield "an instance needs a depot"
        if self.metric not in METRICS:
            yield f"the metric must be one of {', '.join(METRICS)}, not '{self.metric}'"
        if self.matrix and len(self.matrix) != len(self.sites):
            yield (
                f"the distance matrix has {len(self.matrix)} rows, but there are {len(self.sites)}"
                " sites"
            )
        if self.matrix and self.metric != "euclidean":
            yield "a distance matrix leaves no room for a metric"
        if self.metric in ("pseudo-euclidean", "geographical") and any(
            site.z for site in self.sites
        ):
            yield f"{self.metric} distances take no third coordinate"
        if self.laid_out and not self.matrix:
            yield "only a distance matrix can give a laid-out map"
        if self.sites[0].demand:
            yield f"the depot cannot have a demand ({plain(self.sites[0].demand)})"
        if self.sites[0].service:
            yield f"the depot cannot have a service time ({plain(self.sites[0].service)})"
        for number, site in enumerate(self.sites):
            if site.demand > self.capacity:
                yield f"{_title(number)}: {site_fault(site, self.capacity)}"

    @cached_property
    def geometry(self) -> Geometry:
        assert isinstance(self.matrix, Matrix)
        heights = [site.z for site in self.sites]
        return Geometry(
            self.sites,
            self.distance_rule,
            self.matrix,
            self.georeference,
            self.metric,
            heights if any(heights) else (),
        )

    @cached_property
    def total_demand(self) -> Number:
        return sum(site.demand for site in self.sites)

    @property
    def distance_source(self) -> str:
        """Where the distances come from, in words."""
        return self.geometry.source

    def distance(self, i: int, j: int) -> Number:
        """The distance from site i to site j; infinite where there is no road."""
        return self.geometry.distance(i, j)


def site_fault(site: Site, capacity: Number) -> str | None:
    """Why this cannot be a site, if it cannot."""
    if fault := record_fault(site):
        return fault
    if site.demand > capacity:
        return (
            f"the demand of {plain(site.demand)} is above the capacity of {plain(capacity)}, so no"
            " vehicle can bring it"
        )
    return None
