"""A solution as quantities and routes, from which production and the cost follow."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.problems.production_routing.plan import Plan
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.routing.network import Network, Routes


class ProductionPlan(NamedTuple):
    """What happens at the plant."""

    made: list[float]  # in each period
    stock: list[float]  # at the end of each period


@dataclass(frozen=True, eq=False)
class Solution:
    """Deliveries and routes that keep the customers' and the vehicles' limits. It never changes."""

    data: ProblemData
    setups: frozenset[int]  # the periods in which the plant may produce
    quantity: np.ndarray  # (n + 1, T) the deliveries
    routes: tuple[Routes, ...]  # of each period
    travel: tuple[float, ...]  # what each period's routes cost

    @classmethod
    def of(
        cls,
        data: ProblemData,
        setups: Iterable[int],
        quantity: np.ndarray,
        routes: Sequence[Routes],
    ) -> "Solution":
        travel = tuple(travel_cost(data, driven) for driven in routes)
        return cls(data, frozenset(setups), quantity, tuple(routes), travel)

    def with_routes(
        self, routes: Mapping[int, Routes], quantity: np.ndarray | None = None
    ) -> "Solution":
        """With other routes in some periods, and other deliveries if they are given."""
        all_routes = list(self.routes)
        travel = list(self.travel)
        for t, driven in routes.items():
            all_routes[t] = driven
            travel[t] = travel_cost(self.data, driven)
        return replace(
            self,
            quantity=self.quantity if quantity is None else quantity,
            routes=tuple(all_routes),
            travel=tuple(travel),
        )

    def network(self, t: int) -> Network:
        return routing_problem(self.data, self.quantity[:, t])

    def served(self, t: int) -> list[int]:
        """The customers with a delivery in the period."""
        return np.flatnonzero(self.quantity[:, t]).tolist()

    def stock(self, customer: int) -> np.ndarray:
        """(T,) at the end of each period."""
        return self.quantity[customer].cumsum() - self.data.cumulative_demand[customer]

    @cached_property
    def production(self) -> ProductionPlan | None:
        """Production as late as the setups allow; None if that breaks a limit of the plant."""
        data = self.data
        shipped = self.quantity.sum(axis=0).tolist()
        # The least stock with which each period can open, from the last period back:
        # reserve[t] = max(0, reserve[t + 1] + shipped[t] − the most that t can make).
        reserve = [0.0] * (data.periods + 1)
        for t in reversed(range(data.periods)):
            most = data.production_capacity if t in self.setups else 0.0
            reserve[t] = max(0.0, reserve[t + 1] + shipped[t] - most)
        if reserve[0] > data.initial_stock:
            return None
        production = ProductionPlan([], [])
        stock = data.initial_stock
        for t in range(data.periods):
            made = max(0.0, reserve[t + 1] + shipped[t] - stock)
            stock += made - shipped[t]
            production.made.append(made)
            production.stock.append(stock)
        return production if max(production.stock) <= data.storage[0] else None

    @cached_property
    def cost(self) -> float:
        """Infinite if the plant cannot keep up."""
        if self.production is None:
            return np.inf
        data = self.data
        made, stock = self.production
        producing = data.setup_cost * np.count_nonzero(made) + data.unit_cost * sum(made)
        # A customer's stock, summed over the periods: a delivery in period t counts T − t times.
        periods_left = np.arange(data.periods, 0, -1.0)
        held = self.quantity @ periods_left - data.cumulative_demand.sum(axis=1)
        plant_holding = data.holding[0] * sum(stock)
        return float(producing + plant_holding + data.holding @ held + sum(self.travel))

    @cached_property
    def plan(self) -> Plan:
        assert self.production is not None
        return self.data.plan(np.array(self.production.made), self.quantity, self.routes)

    @cached_property
    def visits(self) -> np.ndarray:
        """Each (customer, period) with a delivery."""
        return np.argwhere(self.quantity)

    @cached_property
    def arcs(self) -> frozenset[tuple[int, int, int]]:
        """Each (period, site, site) that is driven, whatever the direction."""
        return frozenset(
            (t, *edge)
            for t, driven in enumerate(self.routes)
            for route in driven
            for edge in edges(route)
        )


def routing_problem(data: ProblemData, quantity: np.ndarray) -> Network:
    """The vehicle routing problem of a period with these deliveries."""
    return Network.of(data.travel_cost, quantity, data.capacity, data.vehicles)


def travel_cost(data: ProblemData, routes: Routes) -> float:
    return sum(data.travel_cost.item(arc) for route in routes for arc in pairwise((0, *route, 0)))


def edges(route: Sequence[int]) -> set[tuple[int, int]]:
    """The legs of a route, whatever its direction."""
    return {(min(arc), max(arc)) for arc in pairwise((0, *route, 0))}
