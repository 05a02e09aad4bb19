"""The instance: a plant with one line, its customers and its fleet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter, le

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.problems.attributes import Unit, attribute, validate
from travis.problems.geometry.given import GIVEN_TIMES, TravelTimes
from travis.problems.geometry.globe import Georeference
from travis.problems.geometry.plane import Geometry, distance_rule_attribute
from travis.problems.perishable.site import Site, window_fault
from travis.problems.record import validated
from travis.problems.rules import Rule
from travis.problems.sites import NumberedSites, site_title

MOST_VEHICLES = 10_000

_demand = attrgetter("demand")
_opens = attrgetter("opens")
_closes = attrgetter("closes")


@dataclass(frozen=True)
class Weights:
    """What a unit of travel time, of used capacity and of lateness costs."""

    travel: Number = attribute(
        "the travel weight",
        "The value lost per unit of travel time.",
        rule=Rule("travel-weight", "a travel weight"),
        default=0,
        label="Travel cost",
    )
    fleet: Number = attribute(
        "the fleet weight",
        "The value lost per unit of capacity in use.",
        rule=Rule("fleet-weight", "a fleet weight"),
        default=0,
        label="Fleet cost",
    )
    tardiness: Number | None = attribute(
        "the tardiness weight",
        "The value lost per unit of lateness (tardiness weight). Empty: windows are hard.",
        rule=Rule("tardiness-weight", "a tardiness weight"),
        default=None,
        label="Late cost",
    )

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the plant, and the customers follow in the order of the fixed-order models.

    `notes` holds a file's comments, and `generated` the generator's parameters.
    """

    sites: tuple[Site, ...]
    capacities: tuple[Number, ...] = attribute(
        "the fleet", rule=Rule("fleet", "several vehicles or a capacity"), default=(INF,)
    )
    lifespan: Number = attribute(
        "the lifespan",
        "How long after its completion an order may be delivered (B); inf for no limit.",
        rule=Rule("lifespan", "a lifespan"),
        default=INF,
        unit=Unit.DURATION,
        infinite=True,
    )
    rate: Number = attribute(
        "the production rate",
        "Units that the line makes per unit of time (R); inf for instant production.",
        rule=Rule("rate", "a production rate"),
        default=INF,
        positive=True,
        infinite=True,
    )
    distance_rule: str = distance_rule_attribute("ceil")
    travel_times: Mapping[tuple[int, int], Number] = attribute(
        "the matrix of travel times", rule=GIVEN_TIMES, default=TravelTimes(), hashed=False
    )
    weights: Weights = field(default_factory=Weights)
    name: str = ""
    notes: str = ""
    generated: str = ""
    georeference: Georeference | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        given = self.travel_times
        if not isinstance(given, TravelTimes):
            given = TravelTimes({arc: exact(time) for arc, time in given.items()})
        object.__setattr__(self, "travel_times", given)
        object.__setattr__(self, "capacities", tuple(map(exact, self.capacities)))
        object.__setattr__(self, "sites", validated(Site, self.sites, site_title))
        validate(self)
        if fault := next(self._faults(), None):
            raise InputError(fault)
        if given.last_site > self.n:
            raise InputError(
                f"a travel time names site {given.last_site}, but the last customer is {self.n}"
            )

    def _faults(self) -> Iterator[str]:
        """What no attribute can tell by itself."""
        if not self.sites:
            yield "an instance needs a plant"
        if not 1 <= len(self.capacities) <= MOST_VEHICLES:
            yield f"the fleet must have between 1 and {MOST_VEHICLES:,} vehicles"
        for capacity in self.capacities:
            if not (0 <= capacity <= LARGEST or capacity == INF):
                yield f"a capacity must be between 0 and {LARGEST:,}, or inf, not {plain(capacity)}"
        if max(map(_demand, self.sites)) > self.rate * LARGEST:
            yield f"the production rate is so low that an order takes more than {LARGEST:,} to make"
        if self.weights.fleet and INF in self.capacities:
            yield "a fleet weight needs finite capacities"
        customers = self.sites[1:]
        windows_in_order = all(map(le, map(_opens, customers), map(_closes, customers)))
        for number, site in enumerate(self.sites[:1] if windows_in_order else self.sites):
            if fault := window_fault(site, plant=number == 0):
                yield f"{site_title(number)}: {fault}"

    @cached_property
    def geometry(self) -> Geometry:
        given = self.travel_times
        assert isinstance(given, TravelTimes)
        return Geometry(self.sites, self.distance_rule, given, self.georeference)

    @property
    def closing_time(self) -> Number:
        """When every tour must be back. A plant whose window ends at 0 never closes."""
        return self.sites[0].closes or INF

    @cached_property
    def total_demand(self) -> Number:
        return sum(map(_demand, self.sites[1:]))

    @cached_property
    def production_times(self) -> tuple[int, ...]:
        """ceil(demand / rate) for each site, exactly; 0 for the plant."""
        if self.rate == INF:
            return (0,) * len(self.sites)
        made, per = self.rate.as_integer_ratio()
        demands = list(map(_demand, self.sites[1:]))
        ratios = {demand: demand.as_integer_ratio() for demand in set(demands)}
        times = {
            demand: -(-above * per // (below * made)) for demand, (above, below) in ratios.items()
        }
        return (0, *map(times.__getitem__, demands))

    def travel(self, i: int, j: int) -> Number:
        """The travel time from site i to site j; infinite where there is no road."""
        return self.geometry.distance(i, j)

    def with_vehicles(self, count: int) -> "Instance":
        """Cut the fleet, or repeat its last vehicle."""
        if not isinstance(count, int) or not 1 <= count <= MOST_VEHICLES:
            raise InputError(
                f"the number of vehicles must be between 1 and {MOST_VEHICLES:,}, not {count}"
            )
        return replace(self, capacities=(self.capacities + self.capacities[-1:] * count)[:count])
