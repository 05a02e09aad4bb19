"""An instance as arrays, and the way back from arrays to a plan."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import INF, Number, decimals, exact
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.obstacles import obstacle
from travis.problems.production_routing.plan import Period, Plan, Stop
from travis.solvers.kit.distances import euclidean_matrix
from travis.solvers.protocol import Outcome, Step

MOST_CUSTOMERS = 5000
MOST_CELLS = 200_000
"""Customers times periods."""


class Data(NamedTuple):
    """Site 0 is the plant. Quantities are `scale` times the instance's, so whole; prices are per
    such unit.

    cost              (n + 1, n + 1) what each leg costs
    need              (n + 1, T) the demand so far less the initial stock: deliveries so far, less this, are the stock
    holding, storage  (n + 1,)
    initial           the plant's stock

    No limit is infinite: one that cannot bind is cut to what a plan can use.
    """

    cost: np.ndarray
    need: np.ndarray
    holding: np.ndarray
    storage: np.ndarray
    initial: float
    capacity: float
    vehicles: int
    production: float
    first_production: int
    setup_cost: float
    unit_cost: float
    scale: int

    @classmethod
    def of(cls, instance: Instance, distance: np.ndarray | None = None) -> "Data":
        """A matrix of distances that is given is taken over, and becomes `cost`."""
        sites = instance.sites
        scale = quantity_scale(instance)
        need = np.zeros((len(sites), instance.periods))
        for i, site in enumerate(sites[1:], 1):
            need[i] = site.demands if scale == 1 else [demand * scale for demand in site.demands]
        initial = np.array([float(site.initial * scale) for site in sites])
        plenty = float(need.sum() + initial.sum() + 1)
        if plenty * (instance.periods + 2) > 2**52:
            raise Unsupported(
                "the quantities have too many digits to be added exactly; round them to fewer"
                " decimals"
            )
        need[1:] = need[1:].cumsum(axis=1) - initial[1:, None]

        def limit(value: Number) -> float:
            return min(float(value * scale), plenty)

        cost = (
            euclidean_matrix(instance.geometry.points, instance.distance_rule)
            if distance is None
            else distance
        )
        cost *= float(instance.distance_cost)
        return cls(
            cost,
            need,
            np.array([float(site.holding) / scale for site in sites]),
            np.array([limit(site.storage) for site in sites]),
            float(initial[0]),
            limit(instance.capacity),
            max(1, min(instance.vehicles or instance.n, instance.n)),
            limit(instance.production_capacity),
            instance.first_production - 1,
            float(instance.setup_cost),
            float(instance.unit_cost) / scale,
            scale,
        )

    @property
    def n(self) -> int:
        return len(self.need) - 1

    @property
    def periods(self) -> int:
        return int(self.need.shape[1])

    @property
    def net_demand(self) -> np.ndarray:
        """(n + 1, T) the deliveries of a plan in which everything arrives just in time."""
        return np.diff(np.maximum(self.need, 0), axis=1, prepend=0)

    def amounts(self, scaled: np.ndarray | Sequence[float]) -> list[Number]:
        """Scaled quantities in the instance's units."""
        whole: list[Number] = np.rint(scaled).astype(np.int64).tolist()
        return whole if self.scale == 1 else [exact(Decimal(value) / self.scale) for value in whole]

    def plan(
        self, made: np.ndarray, quantity: np.ndarray, routes: Iterable[Iterable[Sequence[int]]]
    ) -> Plan:
        """`made` is (T,), `quantity` is (n + 1, T), and `routes` holds each period's lists of
        customers.
        """
        periods = []
        for t, (production, driven) in enumerate(zip(self.amounts(made), routes, strict=True)):
            sizes = self.amounts(quantity[:, t])
            periods.append(
                Period(
                    production,
                    tuple(tuple([Stop(i, sizes[i]) for i in r]) for r in driven if len(r)),
                )
            )
        return Plan(tuple(periods))


def quantity_scale(instance: Instance) -> int:
    """The power of ten that makes every quantity whole.

    With whole data, some optimal plan is whole as well.
    """
    limits = (instance.capacity, instance.production_capacity)
    amounts = (
        value for site in instance.sites for value in (site.storage, site.initial, *site.demands)
    )
    return int(
        10
        ** max(decimals(value for value in values if value != INF) for values in (limits, amounts))
    )


def require_size(instance: Instance) -> None:
    if instance.n > MOST_CUSTOMERS or instance.n * instance.periods > MOST_CELLS:
        raise Unsupported(
            f"the instance has {instance.n:,} customers and {instance.periods:,} periods; the"
            f" solvers take at most {MOST_CUSTOMERS:,} customers, and {MOST_CELLS:,} customers"
            " times periods"
        )


def settled_at_once(instance: Instance) -> Step | None:
    """The only step of a run that needs no search: a bound rules out every plan, or there are no
    customers.
    """
    require_size(instance)
    if found := obstacle(instance):
        return Step(
            0, "Check simple bounds", Outcome.PRUNED, found.message, infeasible=found.message
        )
    if instance.n:
        return None
    plant = instance.sites[0]
    plan = Plan.idle(instance.periods)
    cost = float(plant.holding * plant.initial * instance.periods)
    return Step(
        0,
        "Produce nothing",
        Outcome.BEST,
        "there are no customers",
        current=plan,
        current_value=cost,
        best=plan,
        best_value=cost,
        bound=cost,
    )
