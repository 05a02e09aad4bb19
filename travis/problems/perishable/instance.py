"""The instance: a plant with its lines, its customers and its fleet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, repeat
from operator import attrgetter

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.problems.attributes import Unit, attribute, rules_of, used_within, validate
from travis.problems.geometry.following import ScaledTimes
from travis.problems.geometry.given import GIVEN_TIMES, TravelTimes
from travis.problems.geometry.globe import Georeference
from travis.problems.geometry.plane import Geometry, distance_rule_attribute
from travis.problems.perishable import contradictions
from travis.problems.perishable.production_time import production_time
from travis.problems.perishable.resources import (
    LINES,
    MOST_LINES,
    MOST_PRODUCTS,
    MOST_VEHICLES,
    PLAIN_LINE,
    PLAIN_VEHICLE,
    PRODUCTS,
    Line,
    Product,
    Vehicle,
    validated_resources,
    with_exact_rates,
)
from travis.problems.perishable.site import Site
from travis.problems.perishable.terms import NO_TERMS, Terms
from travis.problems.perishable.terms.prizes import prized_sites
from travis.problems.perishable.weights import Weights
from travis.problems.record import later_fields, validated
from travis.problems.rules import Rule
from travis.problems.sites import NumberedSites, site_title
from travis.problems.speech import Speech, clock_time
from travis.problems.units import PLAIN_UNITS, Units

_demand = attrgetter("demand")
_product = attrgetter("product")
_required = attrgetter("required")


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the plant, and the customers follow in the order of the fixed-order models.

    Products, lines and vehicles count from 1. Without `lines` there is one plain line. `vehicles`
    is empty, or has an entry for each capacity. `notes` holds a file's comments, and
    `generated` the generator's parameters.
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
    units: Units = field(default=PLAIN_UNITS, repr=False, kw_only=True)
    terms: Terms = field(default=NO_TERMS, repr=False, kw_only=True)
    products: tuple[Product, ...] = field(default=(), kw_only=True)
    lines: tuple[Line, ...] = attribute(
        "the lines", rule=LINES, default=(), in_use=lambda lines: len(lines) > 1, kw_only=True
    )
    vehicles: tuple[Vehicle, ...] = field(default=(), kw_only=True)
    objective: str = attribute(
        "the objective",
        "value: the prizes of served orders less costs, maximised.\n"
        "cost: costs plus the prizes of unserved orders, minimised.\n"
        "makespan: the time of the last return, with every order served on time.",
        rule=Rule("objective", "the objective cost or makespan"),
        default="value",
        choices=("value", "cost", "makespan"),
        kw_only=True,
    )
    ageing: str = attribute(
        "the ageing",
        "order: each order ages from its own completion.\n"
        "batch: a tour's orders are made on one line with no gap, and age from the last one's end.",
        rule=Rule("batch-ageing", "ageing by batch"),
        default="order",
        choices=("order", "batch"),
        kw_only=True,
    )
    production_time: str = attribute(
        "the rounding of production times",
        "ceil: demand / rate, rounded up.\nexact: demand / rate, unrounded.",
        rule=Rule("exact-production", "unrounded production times"),
        default="ceil",
        choices=("ceil", "exact"),
        kw_only=True,
    )

    def __post_init__(self) -> None:
        given = self.travel_times
        if not isinstance(given, TravelTimes | ScaledTimes):
            given = TravelTimes({arc: exact(time) for arc, time in given.items()})
        object.__setattr__(self, "travel_times", given)
        object.__setattr__(self, "capacities", tuple(map(exact, self.capacities)))
        object.__setattr__(self, "sites", validated(Site, self.sites, site_title))
        self._validate_resources()
        validate(self)
        if fault := next(self._faults(), None):
            raise InputError(fault)
        if faults := list(self._contradictions()):
            raise contradictions.Contradiction.of(faults, Speech.for_messages(self))
        if isinstance(given, ScaledTimes):
            fitted = given.fitted([(site.x, site.y) for site in self.sites], self.distance_rule)
            object.__setattr__(self, "travel_times", fitted)
        if given.last_site > self.n:
            raise InputError(
                f"a travel time names site {given.last_site}, but the last customer is {self.n}"
            )
        if self.terms.serve_most:
            self._follow_aim()

    def _follow_aim(self) -> None:
        """Set the prizes that the aim needs. Another objective ends the aim, and its prizes."""
        if self.objective == "cost":
            sites = prized_sites(self)
        else:
            sites = tuple(site._replace(prize=None) for site in self.sites)
            object.__setattr__(self, "terms", replace(self.terms, serve_most=False))
        object.__setattr__(self, "sites", sites)

    def _validate_resources(self) -> None:
        """Make their numbers exact. One plain line and plain vehicles are kept as none."""
        products = validated_resources(Product, self.products)
        lines = validated_resources(Line, self.lines)
        lines = tuple(with_exact_rates(line, f"line {k}") for k, line in enumerate(lines, 1))
        vehicles = validated_resources(Vehicle, self.vehicles)
        plain_fleet = all(vehicle == PLAIN_VEHICLE for vehicle in vehicles)
        object.__setattr__(self, "products", products)
        object.__setattr__(self, "lines", () if lines == (PLAIN_LINE,) else lines)
        object.__setattr__(self, "vehicles", () if plain_fleet else vehicles)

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
        if self.vehicles and len(self.vehicles) != len(self.capacities):
            yield (
                "each vehicle needs a capacity, but the lists have"
                f" {len(self.vehicles):,} and {len(self.capacities):,} entries"
            )
        if len(self.lines) > MOST_LINES:
            yield f"a plant has at most {MOST_LINES:,} lines"
        if len(self.products) > MOST_PRODUCTS:
            yield f"an instance has at most {MOST_PRODUCTS:,} products"

    def _contradictions(self) -> Iterator[contradictions.Fault]:
        at = clock_time if self.units.clock else plain
        yield from contradictions.window_faults(self.sites, at)
        yield from contradictions.hours_faults(self.lines, self.vehicles, at)
        yield from contradictions.unknown_products(self.sites, self.lines, len(self.products))
        yield from contradictions.production_faults(self.sites, self.lines, self.rate)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """Products that neither a lifespan nor a line tells apart only describe.

        So every solver still runs on a table whose column of products earlier releases skipped.
        """
        matter = self.lines or any(product.lifespan is not None for product in self.products)
        return tuple(rule for rule in rules_of(used_within(self)) if matter or rule != PRODUCTS)

    @cached_property
    def geometry(self) -> Geometry:
        given = self.travel_times
        assert isinstance(given, TravelTimes | ScaledTimes)
        return Geometry(self.sites, self.distance_rule, given, self.georeference)

    @property
    def closing_time(self) -> Number:
        """When every tour must be back. A plant whose window ends at 0 never closes."""
        return self.sites[0].closes or INF

    @cached_property
    def total_demand(self) -> Number:
        return sum(map(_demand, self.sites[1:]))

    @property
    def maximises(self) -> bool:
        return self.objective == "value"

    @property
    def minimises_makespan(self) -> bool:
        return self.objective == "makespan"

    @property
    def ages_by_batch(self) -> bool:
        return self.ageing == "batch"

    @property
    def soft_windows(self) -> bool:
        """Whether a delivery may be late, at a cost."""
        return self.weights.tardiness is not None and not self.minimises_makespan

    @cached_property
    def _order_attributes(self) -> frozenset[str]:
        return later_fields(self.sites[1:])

    @property
    def has_prizes(self) -> bool:
        return "prize" in self._order_attributes

    @property
    def has_release_times(self) -> bool:
        return "release" in self._order_attributes

    @cached_property
    def required(self) -> tuple[int, ...]:
        """The customers whom every plan must serve."""
        if self.minimises_makespan:
            return tuple(self.customers)
        if "required" not in self._order_attributes:
            return ()
        return tuple(compress(self.customers, map(_required, self.sites[1:])))

    def is_required(self, customer: int) -> bool:
        return self.sites[customer].required or self.minimises_makespan

    def prize_of(self, customer: int) -> Number:
        site = self.sites[customer]
        return site.demand if site.prize is None else site.prize

    @cached_property
    def total_prize(self) -> Number:
        return sum(map(self.prize_of, self.customers))

    def lifespan_of(self, customer: int) -> Number:
        product = self.sites[customer].product
        own = self.products[product - 1].lifespan if product else None
        return self.lifespan if own is None else own

    @property
    def line_count(self) -> int:
        return len(self.lines) or 1

    def line(self, number: int) -> Line:
        """One that the plant lacks is plain, so that a plan which uses it can still be timed."""
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else PLAIN_LINE

    def rate_of(self, product: int, line: int = 1) -> Number:
        """The line's rate for the product; 0 if it cannot make it."""
        own = self.line(line)
        return own.rates.get(product, self.rate if own.rate is None else own.rate)

    def making_time(self, customer: int, line: int = 1) -> Number:
        """How long the order takes on the line; infinite if the line cannot make it."""
        return self.making_times[line - 1][customer] if 1 <= line <= self.line_count else INF

    @cached_property
    def making_times(self) -> tuple[tuple[Number, ...], ...]:
        """For each line, the time that it needs for each site's order; 0 for the plant."""
        return tuple(map(self._times_on, range(1, self.line_count + 1)))

    def _times_on(self, line: int) -> tuple[Number, ...]:
        rounded_up = self.production_time == "ceil"
        demands = list(map(_demand, self.sites[1:]))
        if self.line(line).rates:
            rates = (self.rate_of(product, line) for product in map(_product, self.sites[1:]))
            return (0, *map(production_time, demands, rates, repeat(rounded_up)))
        rate = self.rate_of(0, line)
        times = {demand: production_time(demand, rate, rounded_up) for demand in set(demands)}
        return (0, *map(times.__getitem__, demands))

    @cached_property
    def production_times(self) -> tuple[Number, ...]:
        """The time that each site's order takes on its quickest line; 0 for the plant."""
        first, *others = self.making_times
        return tuple(map(min, first, *others)) if others else first

    def vehicle(self, number: int) -> Vehicle:
        """One that the fleet lacks is plain, so that a plan which uses it can still be timed."""
        return self.vehicles[number - 1] if 1 <= number <= len(self.vehicles) else PLAIN_VEHICLE

    def travel_cost(self, vehicle: int) -> Number:
        """What a unit of this vehicle's travel time costs."""
        own = self.vehicle(vehicle).travel_cost
        return self.weights.travel if own is None else own

    def travel(self, i: int, j: int) -> Number:
        """The travel time from site i to site j; infinite where there is no road."""
        return self.geometry.distance(i, j)

    def with_vehicles(self, count: int) -> "Instance":
        """Cut the fleet, or repeat its last vehicle."""
        if not isinstance(count, int) or not 1 <= count <= MOST_VEHICLES:
            raise InputError(
                f"the number of vehicles must be between 1 and {MOST_VEHICLES:,}, not {count}"
            )
        capacities = self.capacities + self.capacities[-1:] * count
        copies = tuple(last._replace(name="", details=()) for last in self.vehicles[-1:]) * count
        vehicles = self.vehicles + copies
        return replace(self, capacities=capacities[:count], vehicles=vehicles[:count])
