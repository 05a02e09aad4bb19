"""Production-routing instances by the recipe of Moin and Yuliana, which Kyee and Moin use too."""

from dataclasses import dataclass

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact
from travis.core.options import option
from travis.generator.layouts import LayoutOptions, positions
from travis.generator.record import record
from travis.generator.stream import Stream
from travis.problems.production_routing.instance import MOST_PERIODS, MOST_VEHICLES, Instance, Site

_MOST_CELLS = 2_000_000


def _amount(default: int, help: str, minimum: int = 0) -> int:
    return option(default, help, minimum=minimum, maximum=LARGEST)


@dataclass(frozen=True)
class _Recipe(base.Options):
    """The papers give the map, the demands, the customers' holding costs and the capacity; the rest
    is ours.
    """

    n: int = option(
        20, "The number of customers.", label="Customers (n)", minimum=1, maximum=100_000
    )
    periods: int = option(5, "The length of the horizon.", minimum=1, maximum=MOST_PERIODS)
    seed: int = option(0, "The same seed and parameters give the same instance.", minimum=0)
    least_demand: int = _amount(
        0, "The smallest demand in a period. With 1, everybody consumes in every period."
    )
    most_demand: int = _amount(50, "The largest demand in a period.")
    least_holding: int = _amount(
        1, "The smallest holding cost of a customer, for a unit and a period."
    )
    most_holding: int = _amount(10, "The largest holding cost of a customer.")
    capacity: int = _amount(100, "What a vehicle holds.", minimum=1)
    vehicles: int | None = option(
        None, "The size of the fleet. Empty: unlimited.", minimum=1, maximum=MOST_VEHICLES
    )
    setup_cost: float = option(
        1000.0, "The cost of producing in a period at all.", minimum=0, maximum=LARGEST
    )
    plant_holding: float = option(1.0, "The holding cost of the plant.", minimum=0, maximum=LARGEST)
    production_capacity: int | None = option(
        None,
        "The most that the plant makes in a period. Empty: unlimited.",
        minimum=1,
        maximum=LARGEST,
    )
    storage: int | None = option(
        None, "What a customer can store. Empty: unlimited.", minimum=0, maximum=LARGEST
    )


@dataclass(frozen=True)
class Options(LayoutOptions, _Recipe):
    """The recipe's parameters, then the map's."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for what in ("demand", "holding"):
            least = getattr(self, f"least_{what}")
            most = getattr(self, f"most_{what}")
            if least > most:
                raise InputError(f"Least {what} ({least:,}) is above most {what} ({most:,})")
        if self.most_demand > self.capacity:
            raise InputError(
                f"Most demand ({self.most_demand:,}) is above the capacity ({self.capacity:,}): "
                "a customer gets one visit a period, so it could run out at once"
            )
        if self.n * self.periods > _MOST_CELLS:
            raise InputError(
                f"customers times periods must be at most {_MOST_CELLS:,}, not"
                f" {self.n * self.periods:,}"
            )


def generate(options: Options) -> Instance:
    """More customers or periods with the same seed extend an instance, as in the papers."""
    holdings = Stream(options.seed, "holding")
    sites = [Site(0, 0, exact(options.plant_holding))]
    for i, (x, y) in enumerate(positions(options.n, options.seed, options), 1):
        stream = Stream(options.seed, f"demands/{i}")
        demands = tuple(
            stream.integer(options.least_demand, options.most_demand)
            for _ in range(options.periods)
        )
        holding = holdings.integer(options.least_holding, options.most_holding)
        sites.append(Site(x, y, holding, _limit(options.storage), 0, demands))
    return Instance(
        tuple(sites),
        options.periods,
        options.capacity,
        options.vehicles,
        exact(options.setup_cost),
        production_capacity=_limit(options.production_capacity),
        distance_rule="exact",
        generated=record(options, always=("n", "periods", "seed")),
    )


def _limit(value: int | None) -> Number:
    return INF if value is None else value
