"""What the programmes know beforehand: the servable customers, the usable arcs, and time limits.

Each big-M is sized from these limits, as the most by which its constraint can fail.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.solvers.mip.lp import require_size
from travis.solvers.perishable.mip.time_axis import TimeAxis, time_axis
from travis.solvers.perishable.model.problem_data import EPS, ProblemData, problem_data
from travis.solvers.perishable.model.reach import Reach, mutexes, reach_of

Arc = tuple[int, int]
_MOST_FOR_PRUNING = 1_000  # customers; with more, the size is judged before any arc is ruled out


class DeliveryLimits(NamedTuple):
    """When a customer is served, in some optimal plan."""

    earliest: float
    latest: float
    shortest_trip: float  # the least time from the departure to this delivery


@dataclass(frozen=True)
class Network:
    """The graph of a programme. The plant is 0 at both ends of a tour.

    All times are on `axis`, including those that the methods read from `data`.
    """

    data: ProblemData
    axis: TimeAxis
    customers: dict[int, DeliveryLimits]  # the servable ones
    travel: dict[Arc, float]  # the usable arcs
    turns: list[Arc]  # (i, j): a tour that ends at i may be followed by one that begins at j
    mutexes: list[Arc]  # pairs of whom at most one is served
    horizon: float  # no delivery is later
    lifespan: float  # infinite where it cannot bind

    @property
    def opens(self) -> float:
        """When the plant opens."""
        return max(0.0, self.axis.moment(self.data.sites[0].opens))

    @property
    def closes(self) -> float:
        """When the plant closes."""
        return self.axis.moment(self.data.sites[0].closes)

    @property
    def travel_weight(self) -> float:
        return self.axis.price(self.data.travel_weight)

    def demand(self, i: int) -> float:
        """In the user's unit, so it is also what serving the customer earns."""
        return float(self.data.sites[i].value)

    def production(self, i: int) -> float:
        return self.axis.duration(self.data.sites[i].production)

    def due(self, i: int) -> float:
        return self.axis.moment(self.data.sites[i].due)

    def late_weight(self, i: int) -> float:
        return self.axis.price(self.data.sites[i].late_weight)

    def takes(self, i: int, j: int) -> float:
        """From the start of one delivery, or the departure, to the arrival at the next."""
        return self.travel[i, j] + self.axis.duration(self.data.sites[i].service)


def network_of(instance: Instance, model: str) -> Network:
    fixed_order = traits(model).fixed_order
    if instance.n > _MOST_FOR_PRUNING:
        require_size(instance.n**2 // (2 if fixed_order else 1))
    data = problem_data(instance, model)
    reach = _narrowed(data, reach_of(instance, data))
    usable = _usable_arcs(data, reach, fixed_order)
    require_size(int(usable.sum()))
    horizon = reach.latest[reach.servable].max(initial=data.sites[0].opens)
    axis = time_axis(data, reach, data.travel[usable], horizon)
    return Network(
        data=data,
        axis=axis,
        customers={i: _limits(reach, axis, i) for i in np.flatnonzero(reach.servable).tolist()},
        travel={arc: axis.duration(data.travel[arc]) for arc in _pairs(usable)},
        turns=[] if traits(model).single_tour else _pairs(_turns(data, reach, usable)),
        mutexes=_pairs(np.triu(mutexes(data, reach))) if len(data.vehicles) == 1 else [],
        horizon=axis.moment(horizon),
        lifespan=axis.duration(data.lifespan) if data.lifespan < horizon else math.inf,
    )


def _limits(reach: Reach, axis: TimeAxis, i: int) -> DeliveryLimits:
    return DeliveryLimits(
        earliest=axis.moment(reach.earliest[i]),
        latest=axis.moment(reach.latest[i]),
        shortest_trip=axis.duration(reach.shortest[0, i]),
    )


def _narrowed(data: ProblemData, reach: Reach) -> Reach:
    """Finite delivery windows, within which some optimal plan stays."""
    sites = data.sites
    roads = np.where(np.isfinite(data.travel), data.travel, 0)
    # An earliest schedule is a longest path, which passes each order and each delivery once.
    longest = roads.max(axis=0) + roads[:, 0] + sites["service"] + sites["production"]
    latest = np.minimum(reach.latest, sites["opens"].max() + longest.sum())
    if data.starts_at_zero:
        latest = np.minimum(latest, sites["production"].cumsum() + data.lifespan)
    latest = np.minimum(latest, sites["due"] + _bearable_lateness(data, reach))
    servable = reach.servable & (reach.earliest <= latest + EPS)
    return reach._replace(latest=np.maximum(latest, reach.earliest), servable=servable)


def _bearable_lateness(data: ProblemData, reach: Reach) -> np.ndarray:
    """For each site, the lateness that costs all that is at stake.

    That is what everything is worth, or only its own order if that can simply be left out.
    """
    values = data.sites["value"]
    weights = data.sites["late_weight"]
    removable = not data.starts_at_zero and np.array_equal(reach.shortest, data.travel)
    stake = values if removable else values.sum()
    unlimited = np.full(len(values), np.inf)
    return np.ceil(np.divide(stake, weights, out=unlimited, where=weights > 0))


def _usable_arcs(data: ProblemData, reach: Reach, fixed_order: bool) -> np.ndarray:
    """Which legs may be driven, as a matrix."""
    leaves, latest = _leaving_and_latest(data, reach)
    present = reach.servable.copy()
    present[0] = True
    usable = present & present[:, None] & np.isfinite(data.travel)
    usable &= leaves[:, None] + data.travel <= latest
    np.fill_diagonal(usable, False)
    least_age = (reach.shortest[0] + data.sites["service"])[:, None] + data.travel
    usable[:, 1:] &= least_age[:, 1:] <= data.lifespan + EPS
    if fixed_order:
        usable[:, 1:] &= ~np.tri(len(present), dtype=bool)[:, 1:]
    return usable


def _turns(data: ProblemData, reach: Reach, usable: np.ndarray) -> np.ndarray:
    """Which tours may follow one another, as a matrix by last and first customer."""
    leaves, latest = _leaving_and_latest(data, reach)
    home = leaves + data.travel[:, 0]
    turns = usable[:, :1] & usable[0] & (home[:, None] + data.travel[0] <= latest)
    np.fill_diagonal(turns, False)
    return turns


def _leaving_and_latest(data: ProblemData, reach: Reach) -> tuple[np.ndarray, np.ndarray]:
    """For each site and the plant: when a vehicle can first leave it, and must have reached it."""
    plant = data.sites[0]
    leaves = reach.earliest + data.sites["service"]
    leaves[0] = plant.opens
    latest = reach.latest + EPS
    latest[0] = plant.closes + EPS
    return leaves, latest


def _pairs(matrix: np.ndarray) -> list[Arc]:
    rows, columns = np.nonzero(matrix)
    return list(zip(rows.tolist(), columns.tolist(), strict=True))
