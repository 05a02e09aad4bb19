"""The four ratios by which Armstrong, Gao and Lei describe a perishable instance."""

import math
from typing import NamedTuple

from travis.core.numbers import INF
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
    rpl = None if instance.lifespan == INF else float(instance.lifespan) / tour
    return Measures(dv, width / tour, rpl, RPT_UNITS / (float(instance.rate) * tour))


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
