"""What the programmes know beforehand: the servable customers, the usable arcs, and limits for
every time.

Each big-M is sized from these limits, as the most by which its constraint can fail. HiGHS proves
wrong optima when times are huge, as time stamps are, so they are counted from a late origin and, if
need be, in a larger unit.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import pretty
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.solvers.mip.lp import require_size
from travis.solvers.perishable.data import Data, data_of
from travis.solvers.perishable.model.reach import SLACK, Reach, mutexes, reach_of

Arc = tuple[int, int]
_MOST_CUSTOMERS = 1_000
_LARGEST = 100_000
_MOST_LEGS_IN_HORIZON = 100_000


class Customer(NamedTuple):
    """It is served in [earliest, latest] and at least `near` after the departure.

    Lateness counts from `due`.
    """

    demand: float
    late_weight: float
    production: float
    service: float
    near: float
    due: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class Network:
    """`travel` holds the usable arcs; the plant is 0 at both ends of a tour. No delivery is after
    `horizon`.

    `turns` holds the pairs (i, j) where a tour that ends at i may be followed by one that begins at
    j.
    """

    customers: dict[int, Customer]
    travel: dict[Arc, float]
    turns: list[Arc]
    mutexes: list[Arc]
    opens: float
    closes: float
    horizon: float
    lifespan: float
    travel_weight: float

    def takes(self, i: int, j: int) -> float:
        """From the start of one delivery, or the departure, to the arrival at the next."""
        return self.travel[i, j] + (self.customers[i].service if i else 0)


def unit_for(largest: float) -> float:
    """The least power of ten in which numbers up to `largest` are safe beside a binary variable."""
    return 10.0 ** math.ceil(math.log10(max(1.0, largest / _LARGEST)))


def network_of(instance: Instance, model: str) -> Network:
    if instance.n > _MOST_CUSTOMERS:
        require_size(instance.n**2 // (2 if traits(model).fixed_order else 1))
    data = data_of(instance, model)
    reach = _narrowed(data, reach_of(instance, data), model)
    usable, turns = _arcs(data, reach, model)
    require_size(int(usable.sum()))
    served = reach.servable
    legs = data.travel[usable]
    horizon = reach.latest[served].max(initial=data.opens[0])
    lifespan = data.lifespan if data.lifespan < horizon else math.inf
    # Nothing is lost if the line starts no earlier than it must to have everything ready for the
    # first delivery.
    origin = (
        reach.earliest[served].min(initial=horizon)
        - legs.max(initial=0)
        - data.production[served].sum()
    )
    origin = (
        0.0
        if traits(model).starts_at_zero and lifespan < math.inf
        else max(0.0, math.floor(origin))
    )
    _require_precision(
        np.append(legs, data.production[served]) / data.time_scale,
        (horizon - origin) / data.time_scale,
    )
    unit = data.time_scale * unit_for((horizon - origin) / data.time_scale)
    durations = np.array([data.production, data.service, reach.shortest[0]]) / unit
    moments = (np.array([data.closes, reach.earliest, reach.latest]) - origin) / unit
    columns = np.array([data.value, data.late_weight * unit, *durations, *moments]).T.tolist()
    return Network(
        customers={i: Customer(*columns[i]) for i in np.flatnonzero(served).tolist()},
        travel=dict(zip(_pairs(usable), (legs / unit).tolist(), strict=True)),
        turns=[] if traits(model).single_tour else _pairs(turns),
        mutexes=_pairs(np.triu(mutexes(data, reach))) if len(data.capacity) == 1 else [],
        opens=float(max(0.0, data.opens[0] - origin) / unit),
        closes=float((data.closes[0] - origin) / unit),
        horizon=float((horizon - origin) / unit),
        lifespan=lifespan / unit,
        travel_weight=data.travel_weight * unit,
    )


def _narrowed(data: Data, reach: Reach, model: str) -> Reach:
    """Finite delivery windows, within which some optimal plan stays."""
    known = np.where(np.isfinite(data.travel), data.travel, 0)
    # An earliest schedule is a longest path, which passes each order and each delivery once.
    longest = known.max(axis=0) + known[:, 0] + data.service + data.production
    latest = np.minimum(reach.latest, data.opens.max() + longest.sum())
    if traits(model).starts_at_zero:
        latest = np.minimum(latest, data.production.cumsum() + data.lifespan)
    # Lateness never costs more than everything is worth; nor than its own order, if that can simply
    # be left out.
    removable = not traits(model).starts_at_zero and np.array_equal(reach.shortest, data.travel)
    stake = data.value if removable else data.value.sum()
    bearable = np.divide(
        stake, data.late_weight, out=np.full(len(latest), np.inf), where=data.late_weight > 0
    )
    latest = np.minimum(latest, data.closes + np.ceil(bearable))
    servable = reach.servable & (reach.earliest <= latest + SLACK)
    return reach._replace(latest=np.maximum(latest, reach.earliest), servable=servable)


def _arcs(data: Data, reach: Reach, model: str) -> tuple[np.ndarray, np.ndarray]:
    """Which legs may be driven, and which tours may follow one another, as matrices."""
    travel = data.travel
    present = reach.servable.copy()
    leaves = reach.earliest + data.service
    latest = reach.latest + SLACK
    present[0], leaves[0], latest[0] = True, data.opens[0], data.closes[0] + SLACK
    both = present & present[:, None] & ~np.eye(len(present), dtype=bool)
    usable = both & np.isfinite(travel) & (leaves[:, None] + travel <= latest)
    usable[:, 1:] &= (reach.shortest[0] + data.service)[:, None] + travel[
        :, 1:
    ] <= data.lifespan + SLACK
    if traits(model).fixed_order:
        usable[:, 1:] &= ~np.tri(len(present), dtype=bool)[:, 1:]
    return usable, both & usable[:, :1] & usable[0] & (
        (leaves + travel[:, 0])[:, None] + travel[0] <= latest
    )


def _require_precision(durations: np.ndarray, span: float) -> None:
    positive = durations[durations > 0]
    if len(positive) and span > _MOST_LEGS_IN_HORIZON * (typical := float(np.median(positive))):
        raise Unsupported(
            f"the time windows span {pretty(span)} while a typical leg or order takes"
            f" {pretty(typical)}, which is beyond the precision of a MIP; use auto"
        )


def _pairs(matrix: np.ndarray) -> list[Arc]:
    rows, columns = np.nonzero(matrix)
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
