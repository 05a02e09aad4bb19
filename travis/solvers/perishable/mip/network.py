"""What the programmes know beforehand: the servable customers, the usable arcs, and limits for every time.

Each big-M is sized from these limits, as the most by which its constraint can fail.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import FIXED_ORDER
from travis.solvers.lp import require_size
from travis.solvers.perishable.data import data_of
from travis.solvers.perishable.reach import SLACK, mutexes, reach_of

Arc = tuple[int, int]
_MOST_CUSTOMERS = 1_000


class Customer(NamedTuple):
    """It is served in [earliest, latest] and at least `near` after the departure. Lateness counts from `due`."""

    demand: float
    production: float
    service: float
    due: float
    late_weight: float
    earliest: float
    latest: float
    near: float


@dataclass(frozen=True)
class Network:
    """In the user's units. `travel` holds the usable arcs; the plant is 0 at both ends of a tour.

    `turns` holds the pairs (i, j) where a tour that ends at i may be followed by one that begins at j.
    """

    customers: dict[int, Customer]
    travel: dict[Arc, float]
    turns: list[Arc]
    mutexes: list[Arc]
    opens: float
    closes: float
    lifespan: float

    def takes(self, i: int, j: int) -> float:
        """From the start of one delivery, or the departure, to the arrival at the next."""
        return self.travel[i, j] + (self.customers[i].service if i else 0)


def network_of(instance: Instance, model: str) -> Network:
    if instance.n > _MOST_CUSTOMERS:
        require_size(instance.n**2 // (2 if model in FIXED_ORDER else 1))
    data = data_of(instance, model)
    reach, scale = reach_of(instance, data), data.time_scale
    roads = np.isfinite(data.travel)
    known = np.where(roads, data.travel, 0)
    # An earliest schedule is a longest path, which passes each order and each delivery once.
    longest = known.max(axis=0) + known[:, 0] + data.service + data.production
    latest = np.maximum(np.minimum(reach.latest, data.opens.max() + longest.sum()), reach.earliest)
    leaves = reach.earliest + data.service
    leaves[0] = data.opens[0]
    latest[0], near = data.closes[0], reach.shortest[0]
    present = reach.servable.copy()
    present[0] = True
    both = present & present[:, None] & ~np.eye(len(present), dtype=bool)
    usable = both & roads & (leaves[:, None] + known <= latest + SLACK)
    turns = both & usable[:, :1] & usable[0] & ((leaves + known[:, 0])[:, None] + known[0] <= latest + SLACK)
    turns[0] = turns[:, 0] = False
    usable[:, 1:] &= (near + data.service)[:, None] + known[:, 1:] <= data.lifespan + SLACK
    if model in FIXED_ORDER:
        usable[:, 1:] &= ~np.tri(len(present), dtype=bool)[:, 1:]
    require_size(int(usable.sum()))
    times = np.array([data.production, data.service, data.closes, reach.earliest, latest, near]) / scale
    columns = np.array([data.value, *times[:3], data.late_weight * scale, *times[3:]]).T.tolist()
    return Network(
        customers={i: Customer(*columns[i]) for i in np.flatnonzero(reach.servable).tolist()},
        travel=dict(zip(_pairs(usable), (data.travel[usable] / scale).tolist(), strict=True)),
        turns=_pairs(turns) if model in ("svmtp", "mvmtp") else [],
        mutexes=_pairs(np.triu(mutexes(data, reach))) if len(data.capacity) == 1 else [],
        opens=float(data.opens[0] / scale),
        closes=float(data.closes[0] / scale),
        lifespan=data.lifespan / scale,
    )


def _pairs(matrix: np.ndarray) -> list[Arc]:
    rows, columns = np.nonzero(matrix)
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
