"""The four ratios by which Armstrong, Gao and Lei describe a perishable instance."""

import math
from decimal import Context
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact
from travis.problems.perishable.instance import Instance

RPT_UNITS = 1000
"""RPT compares the time to make this many units with the complete tour."""


class Measures(NamedTuple):
    """A ratio is None where it is undefined: no customers, no demand, no lifespan, or a tour of no finite length."""

    dv: float | None
    rwtw: float | None
    rpl: float | None
    rpt: float | None


def measure(instance: Instance) -> Measures:
    """DV, and the mean window, the lifespan and the time to make 1,000 units, each relative to the complete tour."""
    customers, tour = instance.sites[1:], float(tour_length(instance))
    dv = variability([float(site.demand) for site in customers])
    if not 0 < tour < math.inf:
        return Measures(dv, None, None, None)
    width = float(sum(site.closes - site.opens for site in customers)) / len(customers)
    rpl = None if instance.lifespan == INF else float(instance.lifespan) / tour
    return Measures(dv, width / tour, rpl, RPT_UNITS / (float(instance.rate) * tour))


def tour_length(instance: Instance) -> Number:
    """t_S: the travel time from the plant to every customer in file order, and back."""
    return sum(instance.travel(i, j) for i, j in pairwise((0, *instance.customers, 0)))


def variability(values: list[float]) -> float | None:
    """The standard deviation of the values over their mean."""
    if not any(values):
        return None
    if min(values) == max(values):
        return 0.0
    mean = math.fsum(values) / len(values)
    return math.sqrt(math.fsum((value - mean) * (value - mean) for value in values) / len(values)) / mean


def rate_for(rpt: float, tour: Number) -> Number:
    """The production rate, to six digits, at which a tour of this length has this RPT."""
    if rpt == 0:
        return INF
    rate = RPT_UNITS / (Fraction(exact(rpt)) * Fraction(tour))
    if rate > LARGEST:
        raise InputError(f"RPT {rpt:g} needs a production rate above {LARGEST:,}; RPT 0 makes production instant")
    return exact(Context(prec=6).divide(rate.numerator, rate.denominator))
