"""The instance: a plant with one line, its customers and its fleet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter, le
from typing import NamedTuple, NoReturn

from travis.core.errors import InputError
from travis.core.numbers import EXACT_TYPES, INF, LARGEST, Number, exact, plain
from travis.problems.distances import distance, require_rule
from travis.problems.sites import NumberedSites, site_title

MOST_VEHICLES = 10_000


class Site(NamedTuple):
    """A customer, or the plant. `priority` multiplies the tardiness weight for this customer."""

    demand: Number
    opens: Number
    closes: Number
    x: Number
    y: Number
    service: Number = 0
    priority: Number = 1
    name: str = ""


@dataclass(frozen=True)
class Weights:
    """What a unit of travel time, of used capacity and of lateness costs. No tardiness weight means hard windows."""

    travel: Number = 0
    fleet: Number = 0
    tardiness: Number | None = None

    def __post_init__(self) -> None:
        for name in ("travel", "fleet") if self.tardiness is None else ("travel", "fleet", "tardiness"):
            object.__setattr__(self, name, value := exact(getattr(self, name)))
            if not 0 <= value <= LARGEST:
                raise InputError(f"the {name} weight must be between 0 and {LARGEST:,}, not {plain(value)}")


class TravelTimes(dict[tuple[int, int], Number]):
    """Given travel times, read-only. An entry holds both ways unless the reverse is given too."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("travel times are read-only; make a new instance")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]

    def __reduce__(self) -> tuple[type, tuple[dict[tuple[int, int], Number]]]:
        return TravelTimes, (dict(self),)

    @cached_property
    def last_site(self) -> int:
        """The highest site named. Validates the entries, once however often the instance is edited."""
        for (i, j), time in self.items():
            if min(i, j) < 0 or not (0 <= time <= LARGEST or time == INF):
                raise InputError(f"the travel time from {i} to {j} cannot be {plain(time)}")
        return max(map(max, self), default=0)


@dataclass(frozen=True)
class Instance(NumberedSites):
    """`sites[0]` is the plant, and the customers follow in the order of the fixed-order models.

    `notes` holds a file's comments, and `generated` the generator's parameters.
    """

    sites: tuple[Site, ...]
    capacities: tuple[Number, ...] = (INF,)
    lifespan: Number = INF
    rate: Number = INF
    distance_rule: str = "ceil"
    travel_times: Mapping[tuple[int, int], Number] = field(default_factory=TravelTimes, hash=False)
    weights: Weights = field(default_factory=Weights)
    name: str = ""
    notes: str = ""
    generated: str = ""

    def __post_init__(self) -> None:
        given = self.travel_times
        if not isinstance(given, TravelTimes):
            given = TravelTimes({arc: exact(time) for arc, time in given.items()})
        object.__setattr__(self, "travel_times", given)
        sites = tuple(self.sites)
        sound = _plainly_sound(sites[1:])
        object.__setattr__(
            self, "sites", (_exact_site(sites[0]), *sites[1:]) if sound else tuple(map(_exact_site, sites))
        )
        object.__setattr__(self, "capacities", tuple(map(exact, self.capacities)))
        object.__setattr__(self, "lifespan", exact(self.lifespan))
        object.__setattr__(self, "rate", exact(self.rate))
        require_rule(self.distance_rule)
        if fault := next(self._faults(self.sites[:1] if sound else self.sites), None):
            raise InputError(fault)
        if given.last_site > self.n:
            raise InputError(f"a travel time names site {given.last_site}, but the last customer is {self.n}")

    def _faults(self, doubtful: tuple[Site, ...]) -> Iterator[str]:
        if not self.sites:
            yield "an instance needs a plant"
        if not 1 <= len(self.capacities) <= MOST_VEHICLES:
            yield f"the fleet must have between 1 and {MOST_VEHICLES:,} vehicles"
        limits = [("the lifespan", self.lifespan), ("the production rate", self.rate)]
        for label, value in limits + [("a capacity", capacity) for capacity in self.capacities]:
            if not (0 <= value <= LARGEST or value == INF):
                yield f"{label} must be between 0 and {LARGEST:,}, or inf, not {plain(value)}"
        if self.rate == 0:
            yield "the production rate must be above 0"
        if max(map(itemgetter(0), self.sites)) > self.rate * LARGEST:
            yield f"the production rate is so low that an order takes more than {LARGEST:,} to make"
        if self.weights.fleet and INF in self.capacities:
            yield "a fleet weight needs finite capacities"
        for number, site in enumerate(doubtful):
            if fault := site_fault(site, plant=number == 0):
                yield f"{site_title(number)}: {fault}"

    @property
    def closing_time(self) -> Number:
        """When every tour must be back. A plant whose window ends at 0 never closes."""
        return self.sites[0].closes or INF

    @cached_property
    def total_demand(self) -> Number:
        return sum(map(itemgetter(0), self.sites[1:]))

    @cached_property
    def production_times(self) -> tuple[int, ...]:
        """ceil(demand / rate) for each site, exactly; 0 for the plant."""
        if self.rate == INF:
            return (0,) * len(self.sites)
        made, per = self.rate.as_integer_ratio()
        demands = list(map(itemgetter(0), self.sites[1:]))
        ratios = {demand: demand.as_integer_ratio() for demand in set(demands)}
        times = {demand: -(-above * per // (below * made)) for demand, (above, below) in ratios.items()}
        return (0, *map(times.__getitem__, demands))

    def travel(self, i: int, j: int) -> Number:
        """The travel time from site i to site j; infinite where there is no road."""
        if self.travel_times and i != j:
            given = self.travel_times.get((i, j), self.travel_times.get((j, i)))
            if given is not None:
                return given
        here, there = self.sites[i], self.sites[j]
        return distance(here.x - there.x, here.y - there.y, self.distance_rule)

    def with_vehicles(self, count: int) -> "Instance":
        """Cut the fleet, or repeat its last vehicle."""
        if not isinstance(count, int) or not 1 <= count <= MOST_VEHICLES:
            raise InputError(f"the number of vehicles must be between 1 and {MOST_VEHICLES:,}, not {count}")
        return replace(self, capacities=(self.capacities + self.capacities[-1:] * count)[:count])


def _plainly_sound(customers: tuple[Site, ...]) -> bool:
    """Whether `_exact_site` and `site_fault` would pass them all. By columns, it is quick enough for a drag."""
    columns = list(zip(*customers, strict=True))[:7]
    if not columns or not all(EXACT_TYPES.issuperset(map(type, column)) for column in columns):
        return False
    # Every rule but the order of a window's ends is a limit on one number, so the extremes stand for all.
    extremes = (Site._make((*map(pick, columns), "")) for pick in (min, max))
    return not any(map(site_fault, extremes)) and all(map(le, columns[1], columns[2]))


def _exact_site(site: Site) -> Site:
    if EXACT_TYPES.issuperset(map(type, site[:7])):
        return site
    return Site._make((*map(exact, site[:7]), site.name))


def site_fault(site: Site, plant: bool = False) -> str | None:
    """Why this cannot be a customer (or the plant), if it cannot."""
    demand, opens, closes, x, y, service, priority, _ = site
    if min(demand, opens, closes, service, priority) < 0:
        labels = ("the demand", "the window's start", "the window's end", "the service time", "the priority")
        label, value = min(zip(labels, (demand, opens, closes, service, priority), strict=True), key=lambda p: p[1])
        return f"{label} is negative ({plain(value)})"
    if max(demand, opens, closes, service, priority, x, -x, y, -y) > LARGEST:
        return f"a number is above the limit of {LARGEST:,}"
    if closes < opens and not (plant and closes == 0):
        return f"the window closes at {plain(closes)}, before it opens at {plain(opens)}"
    return None
