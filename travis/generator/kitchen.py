"""Products, lines, shifts and release times for a generated instance. The recipe is ours.

Each draws from a stream of its own, so that none of them changes another, or the published part.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

from travis.core.numbers import INF, Number, significant
from travis.core.options import Options, option
from travis.generator.stream import Stream
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Line, Product, Vehicle

_LIFESPANS = (0.5, 1.5)  # times the instance's
_RATES = (0.75, 1.25)  # times an equal share of the plant's rate
_CHANGEOVERS = (0.5, 1.5)  # times the option
_OVERLAPS = (0.1, 0.3)  # how far a shift reaches into each neighbour, as a share of its length
_UNABLE = 0.25  # the chance that a line cannot make a product


@dataclass(frozen=True, kw_only=True)
class KitchenOptions(Options):
    """What the perishable generator draws beyond the published recipe."""

    products: int = option(
        0,
        "How many products there are. Each keeps 0.5 to 1.5 times the lifespan that RPL gives.",
        minimum=0,
        maximum=100,
    )
    lines: int = option(
        1,
        "How many lines share the production rate. With products, not every line makes each.",
        minimum=1,
        maximum=100,
    )
    changeover: float = option(
        0.0,
        "The mean pause between orders of different products on a line.",
        minimum=0,
        maximum=1_000_000,
    )
    shifts: int = option(
        0,
        "How many overlapping shifts cover the day. The vehicles take them in turn, and there is"
        " at least one for each unless the size of the fleet is given.",
        minimum=0,
        maximum=100,
    )
    loading: int = option(
        0, "The loading time before each departure.", minimum=0, maximum=1_000_000
    )
    release: float = option(
        0.0,
        "The share of the orders that have a release time.",
        label="Released late",
        minimum=0,
        maximum=1,
    )
    objective: Literal["value", "cost", "makespan"] = option(
        "value", "What a plan is judged by. The makespan requires every order."
    )


def with_kitchen(instance: Instance, options: KitchenOptions, seed: int) -> Instance:
    if options.products:
        instance = _with_products(instance, options.products, seed)
    if options.lines > 1 or options.changeover:
        instance = replace(instance, lines=_lines(instance, options, seed))
    if options.shifts or options.loading:
        instance = replace(instance, vehicles=_vehicles(instance, options, seed))
    if options.release:
        instance = _with_releases(instance, options, seed)
    if options.objective != instance.objective:
        instance = replace(instance, objective=options.objective)
    return instance


def _with_products(instance: Instance, count: int, seed: int) -> Instance:
    lifespans = Stream(seed, "lifespans")
    shortest, longest = (share * float(instance.lifespan) for share in _LIFESPANS)
    products = tuple(Product(max(1, lifespans.rounded(shortest, longest))) for _ in range(count))
    choices = Stream(seed, "products")
    plant, *customers = instance.sites
    sites = (site._replace(product=choices.integer(1, count)) for site in customers)
    return replace(instance, sites=(plant, *sites), products=products)


def _lines(instance: Instance, options: KitchenOptions, seed: int) -> tuple[Line, ...]:
    speeds = Stream(seed, "rates")
    pauses = Stream(seed, "changeovers")
    skills = Stream(seed, "skills")
    count = options.lines
    shares = [speeds.uniform(*_RATES) for _ in range(count)]
    lines = []
    for index, share in enumerate(shares):
        rate: Number | None = None
        if count > 1 and instance.rate != INF:
            rate = significant(float(instance.rate) * share / math.fsum(shares))
        # Dealt out in turn, every product has a line and every line a product.
        turns = range(max(count, options.products) if options.products else 0)
        own = {turn % options.products + 1 for turn in turns if turn % count == index}
        unable = [k for k in range(1, options.products + 1) if skills.uniform() < _UNABLE]
        changeover = pauses.rounded(*(each * options.changeover for each in _CHANGEOVERS))
        rates = {product: 0 for product in unable if product not in own}
        lines.append(Line(rate=rate, rates=rates, changeover=changeover))
    return tuple(lines)


def _vehicles(instance: Instance, options: KitchenOptions, seed: int) -> tuple[Vehicle, ...]:
    shifts = _shifts(instance, options, seed) if options.shifts else [(0, INF)]
    return tuple(
        Vehicle(*shifts[index % len(shifts)], loading=options.loading)
        for index in range(len(instance.capacities))
    )


def _shifts(instance: Instance, options: KitchenOptions, seed: int) -> list[tuple[int, Number]]:
    """The windows' span in equal parts, each widened by an overlap and by the longest trip."""
    stream = Stream(seed, "shifts")
    customers = instance.sites[1:]
    first = int(min(site.opens for site in customers))
    length = (int(max(site.closes for site in customers)) - first) / options.shifts
    trip = int(max(instance.travel(0, i) for i in instance.customers))
    shifts: list[tuple[int, Number]] = []
    for index in range(options.shifts):
        opens = math.floor(first + (index - stream.uniform(*_OVERLAPS)) * length)
        closes = math.ceil(first + (index + 1 + stream.uniform(*_OVERLAPS)) * length)
        shifts.append((max(0, opens - trip - options.loading), closes + trip))
    return shifts


def _with_releases(instance: Instance, options: KitchenOptions, seed: int) -> Instance:
    """Each lies between the first start that could be fresh in the window, and the last that
    reaches it directly.
    """
    stream = Stream(seed, "releases")
    sites = list(instance.sites)
    for i in instance.customers:
        chance = stream.uniform()
        share = stream.uniform()
        making = instance.production_times[i]
        latest = max(0, int(sites[i].closes - instance.travel(0, i) - options.loading - making))
        earliest = min(latest, max(0, int(sites[i].opens - instance.lifespan_of(i) - making)))
        if chance < options.release:
            sites[i] = sites[i]._replace(release=earliest + math.floor(share * (latest - earliest)))
    return replace(instance, sites=tuple(sites))
