"""The instance: a plant, its customers' demands in each period, and a fleet of like vehicles."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from travis.core.errors import InputError
from travis.core.numbers import EXACT_TYPES, INF, LARGEST, Number, exact, plain
from travis.problems.attributes import Unit, attribute, validate
from travis.problems.geometry.globe import Georeference
from travis.problems.geometry.plane import (
    Geometry,
    distance_rule_attribute,
    x_attribute,
    y_attribute,
)
from travis.problems.record import Record, as_records, record_fault, validated
from travis.problems.rules import CORE
from travis.problems.sites import NumberedSites, name_attribute, site_title

MOST_PERIODS = 1000
MOST_VEHICLES = 1_000_000


class Site(Record, unpacks=7):
    """A customer, or the plant, which has no demands.

    `holding` and `storage` apply to the stock after consumption.
    """

    x: Number = x_attribute()
    y: Number = y_attribute()
    holding: Number = attribute(
        "the holding cost",
        "The cost of a unit that is in stock at the end of a period.",
        rule=CORE,
        headers="holding holding_cost h inventory_cost storage_cost",
        default=0,
    )
    storage: Number = attribute(
        "the storage limit",
        "The most stock at the end of a period; inf for no limit.",
        rule=CORE,
        headers="storage storage_limit storage_capacity max_stock max_inventory l",
        default=INF,
        unit=Unit.LOAD,
        infinite=True,
    )
    initial: Number = attribute(
        "the initial stock",
        "The stock before period 1.",
        rule=CORE,
        headers="initial initial_stock initial_inventory opening_stock stock inventory l0",
        default=0,
        unit=Unit.LOAD,
    )
    demands: tuple[Number, ...] = attribute("the demands", rule=CORE, default=(), at_plant=False)
    name: str = name_attribute()


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the plant. `vehicles` is None for an unlimited fleet. Periods count from 1.

    `notes` holds a file's comments, and `generated` the generator's parameters.
    """

    sites: tuple[Site, ...]
    periods: int = attribute(
        "the number of periods",
        "The length of the horizon. New periods repeat the demands from period 1 on.",
        rule=CORE,
        minimum=1,
        maximum=MOST_PERIODS,
    )
    capacity: Number = attribute(
        "the vehicle capacity",
        "What a vehicle holds; inf for no limit.",
        rule=CORE,
        headers="vehicle_capacity",
        default=INF,
        unit=Unit.LOAD,
        infinite=True,
    )
    vehicles: int | None = attribute(
        "the number of vehicles",
        "The most routes in a period; inf for no limit.",
        rule=CORE,
        headers="vehicles fleet_size",
        default=None,
        minimum=1,
        maximum=MOST_VEHICLES,
        infinite=True,
    )
    setup_cost: Number = attribute(
        "the setup cost",
        "What producing in a period costs, however much is made.",
        rule=CORE,
        headers="setup_cost setup",
        default=0,
    )
    unit_cost: Number = attribute(
        "the unit cost",
        "What making a unit costs.",
        rule=CORE,
        headers="unit_cost production_cost",
        default=0,
    )
    production_capacity: Number = attribute(
        "the production capacity",
        "The most that is made in a period; inf for no limit.",
        rule=CORE,
        default=INF,
        label="Line capacity",
        unit=Unit.LOAD,
        infinite=True,
    )
    first_production: int = attribute(
        "the first period with production",
        "The first period in which anything can be made.",
        rule=CORE,
        default=1,
        label="First period",
        minimum=1,
        maximum=MOST_PERIODS + 1,
    )
    distance_cost: Number = attribute(
        "the cost per distance",
        "What a unit of distance costs.",
        rule=CORE,
        headers="cost_per_distance distance_cost",
        default=1,
    )
    distance_rule: str = distance_rule_attribute("round")
    name: str = ""
    notes: str = ""
    generated: str = ""
    georeference: Georeference | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        validate(self)
        sites = map(_with_exact_demands, as_records(Site, self.sites))
        object.__setattr__(self, "sites", validated(Site, sites, site_title))
        if fault := next(self._faults(), None):
            raise InputError(fault)

    def _faults(self) -> Iterator[str]:
        """What no attribute can tell by itself."""
        if not self.sites:
            yield "an instance needs a plant"
        for number, site in enumerate(self.sites):
            if fault := _demands_fault(site, self.periods if number else 0):
                yield f"{site_title(number)}: {fault}"

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.sites, self.distance_rule, georeference=self.georeference)

    @cached_property
    def period_demands(self) -> tuple[Number, ...]:
        """What all customers consume in each period."""
        return tuple(sum(site.demands[t] for site in self.sites[1:]) for t in range(self.periods))

    @property
    def total_demand(self) -> Number:
        return sum(self.period_demands)

    def distance(self, i: int, j: int) -> Number:
        return self.geometry.distance(i, j)

    def with_periods(self, count: int) -> "Instance":
        """Cut the horizon, or extend it by repeating the demands from the first period on."""
        replace(self, sites=self.sites[:1], periods=count)  # refuses a bad count before it is used
        rounds = -(-count // self.periods)
        sites = tuple(site._replace(demands=(site.demands * rounds)[:count]) for site in self.sites)
        return replace(self, sites=sites, periods=count)


def site_fault(site: Site, periods: int) -> str | None:
    """Why this cannot be a site with so many demands, if it cannot."""
    return record_fault(site) or _demands_fault(site, periods)


def _with_exact_demands(site: Site) -> Site:
    if type(site.demands) is tuple and EXACT_TYPES.issuperset(map(type, site.demands)):
        return site
    return site._replace(demands=tuple(map(exact, site.demands)))


def _demands_fault(site: Site, periods: int) -> str | None:
    demands = site.demands
    if len(demands) != periods:
        return f"it has {len(demands)} demands, but there must be {periods or 'none'}"
    if demands and min(demands) < 0:
        period = demands.index(min(demands)) + 1
        return f"the demand in period {period} is negative ({plain(min(demands))})"
    if demands and max(demands) > LARGEST:
        period = demands.index(max(demands)) + 1
        return f"the demand in period {period} is above the limit of {LARGEST:,}"
    return None
