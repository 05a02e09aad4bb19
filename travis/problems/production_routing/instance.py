"""The instance: a plant, its customers' demands in each period, and a fleet of like vehicles."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import EXACT_TYPES, INF, LARGEST, Number, exact, plain
from travis.problems.distances import distance, require_rule
from travis.problems.sites import NumberedSites, site_title

MOST_PERIODS = 1000
MOST_VEHICLES = 1_000_000
_COSTS = {"unit_cost": "the unit cost", "setup_cost": "the setup cost", "distance_cost": "the cost per distance"}
_LIMITS = {"production_capacity": "the production capacity", "capacity": "the vehicle capacity"}


class Site(NamedTuple):
    """A customer, or the plant, which has no demands. `holding` and `storage` apply to the stock after consumption."""

    x: Number
    y: Number
    holding: Number = 0
    storage: Number = INF
    initial: Number = 0
    demands: tuple[Number, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the plant. `vehicles` is None for an unlimited fleet. Periods count from 1.

    `notes` holds a file's comments, and `generated` the generator's parameters.
    """

    sites: tuple[Site, ...]
    periods: int
    capacity: Number = INF
    vehicles: int | None = None
    setup_cost: Number = 0
    unit_cost: Number = 0
    production_capacity: Number = INF
    first_production: int = 1
    distance_cost: Number = 1
    distance_rule: str = "round"
    name: str = ""
    notes: str = ""
    generated: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sites", tuple(map(_exact_site, self.sites)))
        for name in (*_COSTS, *_LIMITS, "periods", "first_production"):
            object.__setattr__(self, name, exact(getattr(self, name)))
        fleet = INF if self.vehicles is None else exact(self.vehicles)
        object.__setattr__(self, "vehicles", None if fleet == INF else fleet)
        require_rule(self.distance_rule)
        if fault := next(self._faults(), None):
            raise InputError(fault)

    def _faults(self) -> Iterator[str]:
        if not self.sites:
            yield "an instance needs a plant"
        for label, count, most in (
            ("the number of periods", self.periods, MOST_PERIODS),
            ("the number of vehicles", 1 if self.vehicles is None else self.vehicles, MOST_VEHICLES),
            ("the first period with production", self.first_production, MOST_PERIODS + 1),
        ):
            if not isinstance(count, int) or not 1 <= count <= most:
                yield f"{label} must be a whole number between 1 and {most:,}, not {plain(count)}"
        for name, label in (_COSTS | _LIMITS).items():
            value = getattr(self, name)
            if not (0 <= value <= LARGEST or (value == INF and name in _LIMITS)):
                yield f"{label} must be between 0 and {LARGEST:,}{', or inf' * (name in _LIMITS)}, not {plain(value)}"
        for number, site in enumerate(self.sites):
            if fault := site_fault(site, self.periods if number else 0):
                yield f"{site_title(number)}: {fault}"

    @cached_property
    def period_demands(self) -> tuple[Number, ...]:
        """What all customers consume in each period."""
        return tuple(sum(site.demands[t] for site in self.sites[1:]) for t in range(self.periods))

    @property
    def total_demand(self) -> Number:
        return sum(self.period_demands)

    def distance(self, i: int, j: int) -> Number:
        here, there = self.sites[i], self.sites[j]
        return distance(here.x - there.x, here.y - there.y, self.distance_rule)

    def with_periods(self, count: int) -> "Instance":
        """Cut the horizon, or extend it by repeating the demands from the first period on."""
        replace(self, sites=self.sites[:1], periods=count)  # refuses a bad count before it is used
        rounds = -(-count // self.periods)
        sites = tuple(site._replace(demands=(site.demands * rounds)[:count]) for site in self.sites)
        return replace(self, sites=sites, periods=count)


def _exact_site(site: Site) -> Site:
    if type(site.demands) is tuple and EXACT_TYPES.issuperset(map(type, (*site[:5], *site.demands))):
        return site
    return Site._make((*map(exact, site[:5]), tuple(map(exact, site.demands)), site.name))


def site_fault(site: Site, periods: int) -> str | None:
    """Why this cannot be a site with so many demands, if it cannot."""
    if len(site.demands) != periods:
        return f"it has {len(site.demands)} demands, but there must be {periods or 'none'}"
    if max(site.x, -site.x, site.y, -site.y) > LARGEST:
        return f"a coordinate is above the limit of {LARGEST:,}"
    storage = 0 if site.storage == INF else site.storage
    amounts = [("the holding cost", site.holding), ("the storage limit", storage), ("the initial stock", site.initial)]
    if site.demands and not 0 <= min(site.demands) <= max(site.demands) <= LARGEST:
        amounts += [(f"the demand in period {t}", demand) for t, demand in enumerate(site.demands, 1)]
    for label, value in amounts:
        if value < 0:
            return f"{label} is negative ({plain(value)})"
        if value > LARGEST:
            return f"{label} is above the limit of {LARGEST:,}"
    return None
