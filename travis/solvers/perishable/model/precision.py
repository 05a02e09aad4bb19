"""Fitting an instance's exact decimals into the floats of a kernel."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import INF, Number, decimals, pretty
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits

EXACT_BELOW = 2**52
_DIGITS = 15
_FINE_IN_KERNELS = 2**27
"""Up to here, the rounding errors of a few sums stay within what a kernel's comparison forgives."""
_FINE_IN_FILES = 2**32
"""Up to here, a float in a solution file is within half the checker's tolerance of the time that it
stands for.
"""


def time_origin(instance: Instance, model: str, places: int) -> int:
    """From when to count times that have `places` decimals: 0, unless they have too many digits for
    a float.
    """
    sites = instance.sites
    production = sum(instance.production_times)
    xs = [site.x for site in sites]
    ys = [site.y for site in sites]
    across = max(xs) - min(xs) + max(ys) - min(ys) + 1
    latest = max(site.opens for site in sites) + production + across
    if instance.weights.tardiness is None:
        latest = min(latest, max((site.closes for site in sites[1:]), default=0))
    if anchored := traits(model).starts_at_zero and instance.lifespan != INF:
        latest = min(latest, production + instance.lifespan)
    if not instance.n or latest <= _FINE_IN_KERNELS or latest * 10**places < 10**_DIGITS:
        return 0
    # Nothing is lost if the line starts no earlier than it must to have everything ready for the
    # first delivery.
    outward = max(time for i in (0, *instance.customers) if (time := instance.travel(0, i)) != INF)
    first = min(site.opens for site in sites[1:])
    origin = 0 if anchored else max(0, math.floor(first - outward - 2 * production))
    if latest > _FINE_IN_FILES or latest - origin > _FINE_IN_KERNELS:
        cause = (
            "distances are not rounded"
            if instance.distance_rule == "exact"
            else f"have {places} decimal places"
        )
        raise Unsupported(
            f"times reach {pretty(latest, 0)} and {cause}, which needs more than the {_DIGITS}"
            " digits that the solvers keep; count time from a later origin or in a larger unit, or"
            " round it"
        )
    return origin


def whole_loads(
    demands: Sequence[Number], limits: Sequence[Number]
) -> tuple[np.ndarray, np.ndarray]:
    """Demands and capacities as whole numbers.

    Digits that a float lacks round demands up and capacities down.
    """
    scale: Number = 10 ** decimals([*demands, *limits])
    total = sum(demands)
    rising = sorted(demands)
    if total * scale >= EXACT_BELOW:
        scale = Decimal(10) ** (_DIGITS - 1 - Decimal(total).adjusted())
    loads = [math.ceil(demand * scale) for demand in demands]
    everything = sum(loads)

    def room(limit: Number) -> int:
        """Whatever the rounding, the largest order that fits still does, and so does the whole
        demand.
        """
        fitting = math.ceil(rising[bisect_right(rising, limit) - 1] * scale)
        return max(math.floor(limit * scale), everything if limit >= total else fitting)

    return np.array(loads, float), np.array(
        [math.inf if limit == INF else room(limit) for limit in limits], float
    )
