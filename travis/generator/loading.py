"""Instances of routing with a loading cost: uniform demands on any of the shared layouts."""

import math
from dataclasses import dataclass
from typing import Literal

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.numbers import exact
from travis.core.options import option
from travis.generator.layouts import LayoutOptions, positions
from travis.generator.record import record
from travis.generator.stream import Stream
from travis.generator.town import TownOptions, town_of
from travis.problems.geometry.globe import Point
from travis.problems.loading.instance import Costs, Instance, Site

_DEPOTS = {"centre": (50, 50), "edge": (50, 0), "corner": (0, 0)}


@dataclass(frozen=True)
class _Recipe(base.Options):
    n: int = option(
        50, "The number of customers.", label="Customers (n)", minimum=1, maximum=100_000
    )
    seed: int = option(0, "The same seed and parameters give the same instance.", minimum=0)
    mean_demand: float = option(15.0, "The mean of the demands.", minimum=1, maximum=1_000_000)
    dv: float = option(
        0.5,
        "Demand variability: the demands' standard deviation over their mean.",
        label="Demand spread (DV)",
        minimum=0,
    )
    capacity: int | None = option(
        None, "What a vehicle holds. Empty: ten mean demands.", minimum=1, maximum=1_000_000_000_000
    )
    depot: Literal["centre", "edge", "corner"] = option(
        "centre", "Where on the map the depot lies."
    )
    distance_cost: float = option(1.5, "The cost of driving a unit of distance.", minimum=0)
    load_cost: float = option(
        0.2, "The cost of carrying a unit of load over a unit of distance.", minimum=0
    )
    vehicle_cost: float = option(100.0, "The cost of sending out a vehicle.", minimum=0)


@dataclass(frozen=True)
class Options(TownOptions, LayoutOptions, _Recipe):
    """The recipe's parameters, then the map's."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dv > 1 / math.sqrt(3):
            raise InputError(
                f"DV must be at most 1/√3 ≈ 0.577, not {self.dv:g}: uniform demands that vary more"
                " would be negative"
            )
        largest = math.floor(self.mean_demand * (1 + math.sqrt(3) * self.dv) + 0.5)
        if self.capacity is not None and self.capacity < largest:
            raise InputError(
                f"the capacity must be at least {largest:,}, the largest demand that can be drawn"
            )


def generate(options: Options) -> Instance:
    stream = Stream(options.seed, "demands")
    mean = options.mean_demand
    reach = math.sqrt(3) * options.dv * mean
    depot = _DEPOTS[options.depot]
    town = None
    points: list[Point]
    if options.roads is None:
        points = [depot, *positions(options.n, options.seed, options)]
    else:
        at = None if options.depot == "centre" else depot
        town = town_of(options.roads, options.n, options.seed, options, None, at)
        points = town.points
    customers = (
        Site(max(1, stream.rounded(mean - reach, mean + reach)), x, y) for x, y in points[1:]
    )
    instance = Instance(
        (Site(0, *points[0]), *customers),
        options.capacity or math.ceil(10 * exact(mean)),
        Costs(exact(options.distance_cost), exact(options.load_cost), exact(options.vehicle_cost)),
        "exact",
        generated=record(options),
        georeference=town.georeference if town else None,
    )
    return town.by_road(instance) if town else instance
