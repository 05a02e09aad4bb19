"""Perishable instances by the recipe of Viergutz and Knust, after Armstrong, Gao and Lei."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact
from travis.core.options import option
from travis.generator.kitchen import KitchenOptions, with_kitchen
from travis.generator.layouts import LayoutOptions, positions
from travis.generator.record import record
from travis.generator.stream import Stream
from travis.generator.town import TownOptions, town_of
from travis.problems.geometry.globe import Point
from travis.problems.perishable.complete_tour import rate_for, tour_length
from travis.problems.perishable.instance import MOST_VEHICLES, Instance, Site

PLANT = Site(0, 0, 0, 50, 50)
_MAP_SPEED = 50.0  # km/h, which makes a town's positions minutes, like those of a table
MOST_VARIABLE = 1 / math.sqrt(3)
"""The variability of a uniform distribution that starts at 0."""


@dataclass(frozen=True)
class _Recipe(base.Options):
    n: int = option(
        50, "The number of customers.", label="Customers (n)", minimum=1, maximum=100_000
    )
    dv: float = option(
        0.2,
        "Demand variability: the demands' standard deviation over their mean.",
        label="Demand spread (DV)",
        minimum=0,
    )
    rwtw: float = option(
        0.15,
        "Relative width of time windows: the mean width over the length of the tour through all"
        " customers.",
        label="Window width (RWTW)",
        minimum=0,
        maximum=1000,
    )
    rpl: float = option(
        0.6,
        "Relative product lifespan: the lifespan over the length of the tour through all"
        " customers.",
        label="Lifespan (RPL)",
        maximum=1000,
    )
    rpt: float = option(
        0.06,
        "Relative production time: the time to make 1,000 units over the length of the tour through"
        " all customers.",
        label="Making time (RPT)",
        minimum=0,
        maximum=1000,
    )
    seed: int = option(0, "The same seed and parameters give the same instance.", minimum=0)
    mean_demand: float = option(50.0, "The mean of the demands.", minimum=1, maximum=1_000_000)
    vartw: float | None = option(
        None,
        "The variability of the windows' widths and of the gaps between them. Empty: DV.",
        label="Window spread (VarTW)",
        minimum=0,
    )
    vehicles: int | None = option(
        None,
        "The size of the fleet. Empty: one vehicle for each capacity given.",
        minimum=1,
        maximum=MOST_VEHICLES,
    )
    capacity: str = option(
        "",
        "Whole capacities, such as '200' or '200 300 400'; the last repeats. Empty: a vehicle holds"
        " everything.",
    )
    _: KW_ONLY  # so that the map's options keep their positions
    spacing: float = option(
        1.0,
        "Scales the gaps between the windows' starts. 1 is the published recipe.",
        minimum=0,
        maximum=1000,
    )


@dataclass(frozen=True)
class Options(TownOptions, KitchenOptions, LayoutOptions, _Recipe):
    """The recipe's parameters, then the map's, then those of products, lines and shifts."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for label, value, what in (
            ("DV", self.dv, "demands"),
            ("VarTW", self.vartw or 0, "window widths"),
        ):
            if value > MOST_VARIABLE:
                raise InputError(
                    f"{label} must be at most 1/√3 ≈ 0.577, not {value:g}: "
                    f"uniform {what} that vary more than that would be negative"
                )
        if self.rpl <= 0:
            raise InputError(
                f"RPL must be above 0, not {self.rpl:g}: every order would expire as it is made"
            )
        _capacities(self.capacity)


def generate(options: Options) -> Instance:
    n = options.n
    seed = options.seed
    stream = Stream(seed, "demands")
    reach = math.sqrt(3) * options.dv * options.mean_demand
    demands = [
        max(1, stream.rounded(options.mean_demand - reach, options.mean_demand + reach))
        for _ in range(n)
    ]
    bare = _placed(options, demands)

    tour = max(1, int(tour_length(bare)))
    rate = rate_for(options.rpt, tour)
    all_made = 0 if rate == INF else math.ceil(sum(demands) / Fraction(rate))
    if all_made + 2 * (options.spacing + options.rwtw) * max(tour, n) > LARGEST:
        raise InputError(
            f"the windows would end after {LARGEST:,}; lower n, RPT, the spacing or the mean demand"
        )
    windows = zip(bare.sites[1:], _windows(options, all_made, tour), strict=True)
    instance = replace(
        bare,
        sites=(
            bare.sites[0],
            *(site._replace(opens=opens, closes=closes) for site, (opens, closes) in windows),
        ),
        capacities=_capacities(options.capacity) or (sum(demands),),
        lifespan=max(1, math.floor(options.rpl * tour + 0.5)),
        rate=rate,
        generated=record(options, always=("n", "dv", "rwtw", "rpl", "rpt", "seed")),
    )
    fleet = options.vehicles or max(len(instance.capacities), options.shifts)
    if fleet != len(instance.capacities):
        instance = instance.with_vehicles(fleet)
    return with_kitchen(instance, options, seed)


def _placed(options: Options, demands: list[int]) -> Instance:
    """The sites with their demands, on the square or in a town."""

    def sites(points: Sequence[Point]) -> tuple[Site, ...]:
        placed = zip((0, *demands), points, strict=True)
        return tuple(Site(demand, 0, 0, x, y) for demand, (x, y) in placed)

    if options.roads is None:
        return Instance(sites([(PLANT.x, PLANT.y), *positions(options.n, options.seed, options)]))
    town = town_of(options.roads, options.n, options.seed, options, _MAP_SPEED)
    instance: Instance = town.by_road(Instance(sites(town.points), georeference=town.georeference))
    return instance


def _windows(options: Options, first: int, tour: int) -> Iterator[tuple[int, int]]:
    """Algorithm 6.1: the windows open one after another, from the moment at which every order could
    be made.
    """
    stream = Stream(options.seed, "windows")
    scatter = math.sqrt(12) * (options.dv if options.vartw is None else options.vartw)
    width = options.rwtw * tour
    gap = tour / options.n
    least_width = max(0.0, width - scatter * width / 2)
    least_gap = max(1.0, gap - scatter * gap / 2)
    # The sum of the gaps is scaled, so that rounding errors do not add up.
    spacing = Fraction(exact(options.spacing))
    gaps = 0
    for _ in range(options.n):
        opens = first + math.floor(spacing * gaps + Fraction(1, 2))
        yield opens, opens + stream.rounded(least_width, least_width + scatter * width)
        gaps += stream.rounded(least_gap, least_gap + scatter * gap)


def _capacities(text: str) -> tuple[Number, ...]:
    words = re.findall(r"[^\s,;]+", text)
    for word in words:
        if not re.fullmatch(r"[1-9][0-9]{0,11}(\.0*)?|inf", word):
            raise InputError(f"a capacity must be a whole number above 0, or inf, not '{word}'")
    return tuple(map(exact, words))
