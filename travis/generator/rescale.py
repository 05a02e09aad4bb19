"""Stretching an existing perishable instance to a chosen DV, RWTW, RPL or RPT."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from travis.core.errors import InputError, place
from travis.core.numbers import INF, LARGEST, Number, decimals, exact, plain, significant
from travis.generator.measures import mean_lifespan, plant_rate, variability
from travis.generator.stream import Stream
from travis.problems.perishable.complete_tour import rate_for, tour_length
from travis.problems.perishable.instance import Instance

_CLOSE_ENOUGH = 0.02
_EXTRA_PLACES = 6

_RESCALED = re.compile(r"^(Generated with .*, then rescaled) to .*\.$", re.MULTILINE)
"""The note of a first rescaling, whose figures a second one would make untrue."""


def rescale(
    instance: Instance,
    dv: float | None = None,
    rwtw: float | None = None,
    rpl: float | None = None,
    rpt: float | None = None,
) -> Instance:
    """The instance with each given ratio met to within 2%. The map and the other ratios stay as
    they are.

    Numbers gain decimal places only where rounding would miss the target by more. The generator's
    record would no longer make the instance again, so it moves to the notes.
    """
    before = instance
    if dv is not None:
        instance = _with_dv(instance, _target("DV", dv))
    if rwtw is not None:
        instance = _with_width(instance, _target("RWTW", rwtw) * float(_tour(instance, "RWTW")))
    if rpl is not None:
        lifespan = _target("RPL", rpl) * float(_tour(instance, "RPL"))
        instance = _with_lifespan(instance, lifespan)
    if rpt is not None:
        instance = _with_rate(instance, rate_for(_target("RPT", rpt), _tour(instance, "RPT")))
    if instance.generated and instance != before:
        targets = zip(("DV", "RWTW", "RPL", "RPT"), (dv, rwtw, rpl, rpt), strict=True)
        met = ", ".join(
            f"{label} {plain(exact(value))}" for label, value in targets if value is not None
        )
        note = f"Generated with {instance.generated}, then rescaled to {met}."
        return replace(
            instance, generated="", notes=f"{instance.notes}\n{note}" if instance.notes else note
        )
    if instance != before and _RESCALED.search(instance.notes):
        return replace(instance, notes=_RESCALED.sub(r"\1.", instance.notes))
    return instance


def _target(label: str, value: object) -> float:
    with place(label):
        number = exact(value)
    if not 0 <= number <= LARGEST:
        raise InputError(f"{label} must be between 0 and {LARGEST:,}, not {value}")
    return float(number)


def _tour(instance: Instance, label: str) -> Number:
    tour = tour_length(instance)
    if tour in (0, INF):
        fault = "has no length" if tour == 0 else "lacks a road"
        raise InputError(
            f"{label} is relative to the tour through all customers in file order, and that tour"
            f" {fault}"
        )
    return tour


def _with_dv(instance: Instance, dv: float) -> Instance:
    """Stretch the demands about their mean.

    Equal demands have no shape to stretch, so they get a uniform one.
    """
    plant, *customers = instance.sites
    shape = [float(site.demand) for site in customers]
    if not any(shape):
        raise InputError("DV is relative to the mean demand, and no customer has a demand")
    if len(shape) == 1 and dv:
        raise InputError("DV can be above 0 only with at least two customers")
    if not (now := variability(shape)):
        if not dv:
            return instance
        stream = Stream(0, "rescale")
        shape = [
            float(rank) for rank in sorted(range(1, len(shape) + 1), key=lambda _: stream.uniform())
        ]
        now = variability(shape) or 1.0
    mean = float(instance.total_demand) / len(shape)
    middle = math.fsum(shape) / len(shape)
    scores = [(value - middle) / (now * middle) for value in shape]
    if 1 + dv * min(scores) <= 0:
        most = math.floor(-1000 / min(scores) - 1e-6) / 1000
        raise InputError(
            f"DV {dv:g} would leave the smallest order no demand; these demands allow at most"
            f" {most:g}"
        )
    places = decimals(site.demand for site in customers)
    demands = _rounded(
        [mean * (1 + dv * score) for score in scores], places, variability, math.fsum, all
    )
    sites = (site._replace(demand=demand) for site, demand in zip(customers, demands, strict=True))
    return replace(instance, sites=(plant, *sites))


def _with_width(instance: Instance, mean: float) -> Instance:
    """Scale every window's width, and keep the moment at which it opens."""
    plant, *customers = instance.sites
    shape = [float(site.closes - site.opens) for site in customers]
    now = math.fsum(shape) / len(shape)
    places = decimals(site.closes - site.opens for site in customers)
    widths = _rounded([mean * width / now if now else mean for width in shape], places, math.fsum)
    sites = (
        site._replace(closes=exact(site.opens + width))
        for site, width in zip(customers, widths, strict=True)
    )
    return replace(instance, sites=(plant, *sites))


def _with_lifespan(instance: Instance, mean: float) -> Instance:
    """Scale every product's lifespan alike. One without a limit gets the mean first."""

    def each_lifespan(of: Instance, change: Callable[[Number], float]) -> Instance:
        def changed(lifespan: Number) -> Number:
            return _rounded([change(lifespan)], 0, math.fsum)[0]

        products = tuple(
            each if each.lifespan is None else each._replace(lifespan=changed(each.lifespan))
            for each in of.products
        )
        return replace(of, lifespan=changed(of.lifespan), products=products)

    if all(each.lifespan is None for each in instance.products) or not mean_lifespan(instance):
        return each_lifespan(instance, lambda _: mean)
    finite = each_lifespan(instance, lambda own: mean if own == INF else float(own))
    factor = mean / (mean_lifespan(finite) or 1)
    return each_lifespan(finite, lambda own: factor * float(own))


def _with_rate(instance: Instance, rate: Number) -> Instance:
    """Scale every line's rates alike. An instant line gets an equal share first."""

    def each_rate(of: Instance, change: Callable[[Number], Number]) -> Instance:
        def changed(own: Number) -> Number:
            return own and change(own)  # a line that cannot make a product still cannot

        lines = tuple(
            line._replace(
                rate=None if line.rate is None else changed(line.rate),
                rates={product: changed(own) for product, own in line.rates.items()},
            )
            for line in of.lines
        )
        return replace(of, rate=changed(of.rate), lines=lines)

    if not instance.lines or rate == INF:
        return each_rate(instance, lambda _: rate)
    share = significant(float(rate) / instance.line_count)
    finite = each_rate(instance, lambda own: share if own == INF else own)
    factor = float(rate) / plant_rate(finite)
    return each_rate(finite, lambda own: significant(factor * float(own)))


def _rounded(
    values: list[float], places: int, *kept: Callable[[list[float]], float | None]
) -> Sequence[Number]:
    """The values with the fewest decimals, from `places` on, that keep each of the `kept` figures
    close.
    """
    for more in range(_EXTRA_PLACES + 1):
        rounded = [round(value, places + more) for value in values]
        if all(
            math.isclose(of(rounded) or 0, of(values) or 0, rel_tol=_CLOSE_ENOUGH * 0.98)
            for of in kept
        ):
            break
    return [exact(Decimal(repr(value))) for value in rounded]
