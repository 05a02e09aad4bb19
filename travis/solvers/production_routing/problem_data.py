"""An instance as arrays, and the way back from arrays to a plan."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import INF, Number, decimals, exact
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Period, Plan, Stop
from travis.solvers.kit.distances import distance_matrix

# A cost is lower than another only by more than rounding errors: this much, and this share of it.
MARGIN = 1e-9
RELATIVE_MARGIN = 1e-11

_EXACT_UP_TO = 2**52  # floats add whole numbers exactly, with a bit to spare


class ProblemData(NamedTuple):
    """An instance with n customers and T periods. Site 0 is the plant.

    Quantities are `scale` times the instance's, so whole, and prices are per such unit. No limit
    is infinite: one that cannot bind is cut to what a plan can use.

    A customer's stock after period t is its deliveries so far, less `cumulative_demand[i, t]`.
    """

    n: int
    periods: int  # T
    travel_cost: np.ndarray  # (n + 1, n + 1) of each leg; symmetric
    cumulative_demand: np.ndarray  # (n + 1, T) the demand so far, less the initial stock
    holding: np.ndarray  # (n + 1,) the cost of a unit left after a period
    storage: np.ndarray  # (n + 1,) the most that may be left
    initial_stock: float  # at the plant
    capacity: float  # of a vehicle
    vehicles: int  # at most n
    production_capacity: float  # in a period
    first_production: int  # the first period in which anything can be made
    setup_cost: float  # of producing in a period
    unit_cost: float  # of producing a unit
    scale: int  # a power of ten

    @property
    def net_demand(self) -> np.ndarray:
        """(n + 1, T) the deliveries of a plan in which everything arrives just in time."""
        return np.diff(np.maximum(self.cumulative_demand, 0), axis=1, prepend=0)

    @property
    def total_cumulative_demand(self) -> np.ndarray:
        """(T,) what all customers together must have received by the end of each period."""
        return np.maximum(self.cumulative_demand, 0).sum(axis=0)

    def plan(
        self,
        production: np.ndarray,
        quantity: np.ndarray,
        routes: Iterable[Iterable[Sequence[int]]],
    ) -> Plan:
        """A plan from production (T,), deliveries (n + 1, T) and each period's routes."""
        periods = []
        for t, (made, driven) in enumerate(zip(self._unscaled(production), routes, strict=True)):
            sizes = self._unscaled(quantity[:, t])
            stops = [tuple([Stop(i, sizes[i]) for i in route]) for route in driven if len(route)]
            periods.append(Period(made, tuple(stops)))
        return Plan(tuple(periods))

    def _unscaled(self, quantities: np.ndarray) -> list[Number]:
        whole: list[Number] = np.rint(quantities).astype(np.int64).tolist()
        return whole if self.scale == 1 else [exact(Decimal(value) / self.scale) for value in whole]


def problem_data(instance: Instance) -> ProblemData:
    sites = instance.sites
    scale = _quantity_scale(instance)
    demand = np.zeros((len(sites), instance.periods))
    for i, site in enumerate(sites[1:], 1):
        demand[i] = site.demands if scale == 1 else [amount * scale for amount in site.demands]
    initial = np.array([float(site.initial * scale) for site in sites])
    plenty = float(demand.sum() + initial.sum() + 1)
    if plenty * (instance.periods + 2) > _EXACT_UP_TO:
        raise Unsupported(
            "the quantities have too many digits to be added exactly; round them to fewer decimals"
        )
    cumulative_demand = demand.cumsum(axis=1)
    cumulative_demand[1:] -= initial[1:, None]
    travel_cost = distance_matrix(instance.geometry)
    travel_cost *= float(instance.distance_cost)

    def finite(limit: Number) -> float:
        return min(float(limit * scale), plenty)

    return ProblemData(
        n=instance.n,
        periods=instance.periods,
        travel_cost=travel_cost,
        cumulative_demand=cumulative_demand,
        holding=np.array([float(site.holding) / scale for site in sites]),
        storage=np.array([finite(site.storage) for site in sites]),
        initial_stock=float(initial[0]),
        capacity=finite(instance.capacity),
        vehicles=max(1, min(instance.vehicles or instance.n, instance.n)),
        production_capacity=finite(instance.production_capacity),
        first_production=instance.first_production - 1,
        setup_cost=float(instance.setup_cost),
        unit_cost=float(instance.unit_cost) / scale,
        scale=scale,
    )


def _quantity_scale(instance: Instance) -> int:
    """The power of ten that makes every quantity whole. Some optimal plan is then whole as well."""
    quantities = [instance.capacity, instance.production_capacity]
    for site in instance.sites:
        quantities += (site.storage, site.initial, *site.demands)
    return int(10 ** decimals(value for value in quantities if value != INF))
