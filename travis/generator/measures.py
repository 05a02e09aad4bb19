"""The four ratios by which Armstrong, Gao and Lei describe a perishable instance."""

import math
from collections import Counter
from typing import NamedTuple

from travis.problems.perishable.complete_tour import RPT_UNITS, tour_length
from travis.problems.perishable.instance import Instance


class Measures(NamedTuple):
    """A ratio is None where it is undefined: no customers, no demand, no lifespan, or a tour of no
    finite length.
    """

    dv: float | None
    rwtw: float | None
    rpl: float | None
    rpt: float | None


def measure(instance: Instance) -> Measures:
    """DV, and the mean window, the lifespan and the time to make 1,000 units, each relative to the
    complete tour.
    """
    customers = instance.sites[1:]
    tour = float(tour_length(instance))
    dv = variability([float(site.demand) for site in customers])
    if not 0 < tour < math.inf:
        return Measures(dv, None, None, None)
    width = float(sum(site.closes - site.opens for site in customers)) / len(customers)
    lifespan = mean_lifespan(instance)
    rpl = None if lifespan == math.inf else lifespan / tour
    return Measures(dv, width / tour, rpl, RPT_UNITS / (plant_rate(instance) * tour))


def mean_lifespan(instance: Instance) -> float:
    """Over the orders, of which there must be one."""
    if not instance.products:
        return float(instance.lifespan)
    return math.fsum(map(instance.lifespan_of, instance.customers)) / instance.n


def plant_rate(instance: Instance) -> float:
    """What all lines together make of an order's product, as a mean over the orders."""
    if not instance.lines:
        return float(instance.rate)
    orders = Counter(site.product for site in instance.sites[1:])
    lines = range(1, instance.line_count + 1)
    rates = (count * instance.rate_of(k, line) for k, count in orders.items() for line in lines)
    return math.fsum(rates) / instance.n


def variability(values: list[float]) -> float | None:
    """The standard deviation of the values over their mean."""
    if not any(values):
        return None
    if min(values) == max(values):
        return 0.0
    mean = math.fsum(values) / len(values)
    return (
        math.sqrt(math.fsum((value - mean) * (value - mean) for value in values) / len(values))
        / mean
    )
