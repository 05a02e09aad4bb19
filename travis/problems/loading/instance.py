"""The instance: a depot, its customers, one size of vehicle and three cost coefficients."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, Self

from travis.core.errors import InputError
from travis.core.numbers import EXACT_TYPES, INF, LARGEST, Number, exact, plain
from travis.problems.distances import RULES, require_rule
from travis.problems.loading.metrics import METRICS, measure
from travis.problems.sites import NumberedSites, site_title


class Site(NamedTuple):
    """A customer, or the depot."""

    demand: Number
    x: Number
    y: Number
    name: str = ""
    z: Number = 0


@dataclass(frozen=True)
class Costs:
    """A leg of length d driven with load y costs d × (distance + load × y), and each route costs `vehicle`.

    `stated` says that a file gave them, even if they are the defaults.
    """

    distance: Number = Decimal("1.5")
    load: Number = Decimal("0.2")
    vehicle: Number = 100
    stated: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("distance", "load", "vehicle"):
            object.__setattr__(self, name, value := exact(getattr(self, name)))
            if not 0 <= value <= LARGEST:
                raise InputError(f"the {name} cost must be between 0 and {LARGEST:,}, not {plain(value)}")


SHORTEST = Costs(1, 0, 0)
"""The coefficients of the plain capacitated routing problem."""


class Matrix(tuple[tuple[Number, ...], ...]):
    """Given distances, a row per origin; `inf` is no road. Edits of an instance need not validate it again."""

    def __new__(cls, rows: Iterable[Iterable[object]] = ()) -> Self:
        table = [list(map(exact, row)) for row in rows]
        for i, row in enumerate(table):
            if len(row) != len(table):
                raise InputError(f"the distance matrix has {len(table)} rows, but {len(row)} entries for site {i}")
            row[i] = 0
            if min(row) < 0 or max(row) > LARGEST:
                for j, length in enumerate(row):
                    if not (0 <= length <= LARGEST or length == INF):
                        raise InputError(f"the distance from {i} to {j} cannot be {plain(length)}")
        return super().__new__(cls, map(tuple, table))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the depot. There are as many vehicles as a plan needs.

    A `matrix` wins over the positions, the metric and the rule. `laid_out` says that nobody gave the positions: they
    were fitted to the matrix. `notes` holds a file's comments, and `generated` the generator's parameters.
    """

    sites: tuple[Site, ...]
    capacity: Number = INF
    costs: Costs = field(default_factory=Costs)
    distance_rule: str = "round"
    metric: str = "euclidean"
    matrix: tuple[tuple[Number, ...], ...] = field(default_factory=Matrix, hash=False)
    laid_out: bool = False
    name: str = ""
    notes: str = ""
    generated: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sites", tuple(map(_exact_site, self.sites)))
        object.__setattr__(self, "capacity", exact(self.capacity))
        if not isinstance(self.matrix, Matrix):
            object.__setattr__(self, "matrix", Matrix(self.matrix))
        require_rule(self.distance_rule)
        if fault := next(self._faults(), None):
            raise InputError(fault)

    def _faults(self) -> Iterator[str]:
        if not self.sites:
            yield "an instance needs a depot"
        if not (0 < self.capacity <= LARGEST or self.capacity == INF):
            yield f"the capacity must be above 0 and at most {LARGEST:,}, or inf, not {plain(self.capacity)}"
        if self.metric not in METRICS:
            yield f"the metric must be one of {', '.join(METRICS)}, not '{self.metric}'"
        if self.matrix and len(self.matrix) != len(self.sites):
            yield f"the distance matrix has {len(self.matrix)} rows, but there are {len(self.sites)} sites"
        if self.matrix and self.metric != "euclidean":
            yield "a distance matrix leaves no room for a metric"
        if self.metric in ("pseudo-euclidean", "geographical") and any(site.z for site in self.sites):
            yield f"{self.metric} distances take no third coordinate"
        if self.laid_out and not self.matrix:
            yield "only a distance matrix can give a laid-out map"
        if self.sites[0].demand:
            yield f"the depot cannot have a demand ({plain(self.sites[0].demand)})"
        for number, site in enumerate(self.sites):
            if fault := site_fault(site, self.capacity):
                yield f"{site_title(number, 'depot')}: {fault}"

    @cached_property
    def total_demand(self) -> Number:
        return sum(site.demand for site in self.sites)

    @property
    def distance_source(self) -> str:
        """Where the distances come from, in words."""
        return "as given in a matrix" if self.matrix else f"{METRICS[self.metric]}, {RULES[self.distance_rule]}"

    def distance(self, i: int, j: int) -> Number:
        """The distance from site i to site j; infinite where there is no road."""
        if self.matrix:
            return self.matrix[i][j]
        a, b = self.sites[i], self.sites[j]
        return 0 if i == j else measure((a.x, a.y, a.z), (b.x, b.y, b.z), self.metric, self.distance_rule)


def _exact_site(site: Site) -> Site:
    demand, x, y, name, z = site
    if EXACT_TYPES.issuperset(map(type, (demand, x, y, z))):
        return site
    return Site(exact(demand), exact(x), exact(y), name, exact(z))


def site_fault(site: Site, capacity: Number) -> str | None:
    """Why this cannot be a site, if it cannot."""
    demand, x, y, _, z = site
    if demand < 0:
        return f"the demand is negative ({plain(demand)})"
    if max(demand, x, -x, y, -y, z, -z) > LARGEST:
        return f"a number is above the limit of {LARGEST:,}"
    if demand > capacity:
        return f"the demand of {plain(demand)} is above the capacity of {plain(capacity)}, so no vehicle can bring it"
    return None
