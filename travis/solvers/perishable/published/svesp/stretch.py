"""Shift-feasibility (Theorem 3) in constant time, from summaries of the stretches that make up a
tour.

Production ends as the vehicle leaves. An order's age on arrival is then the production that follows
it plus the time on the road, and the tour is feasible if some departure keeps every window and
every order fresh.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.perishable.published.sites import EPS, NEVER


class Stretch(NamedTuple):
    """Consecutive stops. "Work up to" a stop is the production time of the stretch's orders up to
    and including it.
    """

    time: float  # from the first delivery to leaving the last stop, without waiting
    work: float  # the production time of its orders
    earliest: float  # when the windows let the vehicle leave the last stop
    latest: float  # when the first delivery must start; −∞ if the windows cannot be kept
    age: float  # the greatest (time to a delivery, without waiting) − (work up to it)
    wait: float  # the greatest (earliest time of a delivery) − (work up to it)


@kernel
def leaving(site: np.ndarray) -> Stretch:
    return Stretch(0.0, 0.0, site[0].opens, NEVER, -NEVER, -NEVER)


@kernel
def returning(site: np.ndarray) -> Stretch:
    return Stretch(0.0, 0.0, -NEVER, site[0].closes, -NEVER, -NEVER)


@kernel
def visit(site: np.ndarray, customer: int) -> Stretch:
    at = site[customer]
    return Stretch(
        at.service,
        at.production,
        at.opens + at.service,
        at.closes,
        -at.production,
        at.opens - at.production,
    )


@kernel
def join(first: Stretch, travel: float, second: Stretch) -> Stretch:
    lead = first.time + travel
    arrival = first.earliest + travel
    return Stretch(
        lead + second.time,
        first.work + second.work,
        max(second.earliest, arrival + second.time),
        min(first.latest, second.latest - lead) if arrival <= second.latest + EPS else -np.inf,
        max(first.age, lead + second.age - first.work),
        max(first.wait, max(second.wait, arrival + second.age) - first.work),
    )


@kernel
def feasible(stretch: Stretch, lifespan: float) -> bool:
    """Exact for a whole tour. A part that fails cannot be in any feasible tour."""
    departure = stretch.work + max(0.0, stretch.wait - lifespan)
    return departure <= stretch.latest + EPS and stretch.age + stretch.work <= lifespan + EPS


@kernel
def load(table: np.ndarray, row: int) -> Stretch:
    return Stretch(
        table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4], table[row, 5]
    )


@kernel
def store(table: np.ndarray, row: int, stretch: Stretch) -> None:
    table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4], table[row, 5] = (
        stretch
    )
