"""The origin and the unit in which a programme counts time.

HiGHS proves wrong optima when times are huge, as time stamps are. So they are counted from a late
origin and, if need be, in a larger unit.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import pretty
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.reach import Reach

_LARGEST = 100_000
_MOST_LEGS_IN_HORIZON = 100_000


class TimeAxis(NamedTuple):
    """Turns the times of `ProblemData` into those of a programme, as plain floats."""

    origin: float
    unit: float

    def moment(self, time: float) -> float:
        return float((time - self.origin) / self.unit)

    def duration(self, time: float) -> float:
        return float(time / self.unit)

    def price(self, per_time: float) -> float:
        return float(per_time * self.unit)


def unit_for(largest: float) -> float:
    """The least power of ten in which numbers up to `largest` are safe beside a binary variable."""
    return 10.0 ** math.ceil(math.log10(max(1.0, largest / _LARGEST)))


def time_axis(data: ProblemData, reach: Reach, legs: np.ndarray, horizon: float) -> TimeAxis:
    """The axis for deliveries up to `horizon`, over legs of these lengths."""
    production = data.sites["production"][reach.servable]
    if data.starts_at_zero and data.lifespan < horizon:
        origin = 0.0  # the age of an order depends on the time itself
    else:
        # Nothing is lost if the line starts no earlier than it must to have everything ready for
        # the first delivery.
        first_delivery = reach.earliest[reach.servable].min(initial=horizon)
        origin = max(0.0, math.floor(first_delivery - legs.max(initial=0) - production.sum()))
    span = (horizon - origin) / data.time_scale
    require_precision(np.append(legs, production) / data.time_scale, span)
    return TimeAxis(origin, data.time_scale * unit_for(span))


def require_precision(durations: np.ndarray, span: float) -> None:
    positive = durations[durations > 0]
    if not len(positive):
        return
    typical = float(np.median(positive))
    if span > _MOST_LEGS_IN_HORIZON * typical:
        raise Unsupported(
            f"the time windows span {pretty(span)} while a typical leg or order takes"
            f" {pretty(typical)}, which is beyond the precision of a MIP; use auto"
        )
