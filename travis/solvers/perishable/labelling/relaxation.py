"""The relaxation that holds every plan which departs in an interval."""

import math
from typing import NamedTuple

from travis.solvers.perishable.model.problem_data import EPS, ProblemData


class Relaxation(NamedTuple):
    """A problem with one known departure. For an interval of a single time it is exact."""

    departure: float
    lead: float  # windows open this much early
    expiry: float  # an order expires at this time, less the production that follows it
    production: float  # for how long the line may work


def relax(data: ProblemData, lo: float, hi: float, early_windows: bool = False) -> Relaxation:
    """Relax the departures in [lo, hi] by a longer lifespan, or else by earlier windows."""
    production = math.floor((hi + EPS) / data.time_scale) * data.time_scale
    if data.starts_at_zero:
        return Relaxation(lo, 0.0, production + data.lifespan, production)
    if early_windows:
        return Relaxation(lo, hi - lo, lo + data.lifespan, production)
    return Relaxation(lo, 0.0, hi + data.lifespan, production)
