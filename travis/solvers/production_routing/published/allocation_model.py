"""Bard and Nananukul's allocation model (2009), which prices deliveries without routing them."""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from travis.problems.production_routing.instance import Instance
from travis.solvers.mip import lp
from travis.solvers.production_routing.construction import coordinates, nonempty, sweep_routes
from travis.solvers.production_routing.lot_sizing import LotSizing, add_lot_sizing, add_visits
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.published.steps import stop_if_interrupted
from travis.solvers.protocol import Control
from travis.solvers.routing.network import Routes

_SMALL = 500  # n²T; up to here a delivery costs a round trip, and beyond it each unit a share
_NODES = 200  # of HiGHS's search tree
_GAP = 0.01

_Assignment = dict[tuple[int, int, int], lp.Variable]
"""Whether a vehicle takes a delivery, by (customer, period, vehicle)."""


class Allocation(NamedTuple):
    """A solution of the model."""

    setups: frozenset[int]  # the periods with production
    quantity: np.ndarray  # (n + 1, T) the deliveries
    routes: list[Routes | None]  # for given setups, each period's; None where none were found


class AllocationModel:
    """The model of one instance, built anew for each question."""

    def __init__(self, data: ProblemData, instance: Instance, control: Control) -> None:
        self._data = data
        self._points = coordinates(instance)
        self._distance_cost = float(instance.distance_cost)
        self._control = control
        self._check = partial(stop_if_interrupted, control)
        self._small = data.n**2 * data.periods <= _SMALL
        self.every_period = frozenset(range(data.first_production, data.periods))

    def pooled_setups(self, load_limit: float) -> frozenset[int] | None:
        """The best setups for all customers taken as one, who gets at most so much in a period."""
        data = self._data
        pooled = data._replace(
            n=1,
            cumulative_demand=np.stack((data.cumulative_demand[0], data.total_cumulative_demand)),
            holding=np.array([data.holding[0], data.holding[1:].mean()]),
            storage=np.array([data.storage[0], data.storage[1:].sum()]),
            capacity=load_limit,
        )
        model = lp.Model("pooled", self._check)
        lots = add_lot_sizing(model, pooled)
        model.minimise(lots.cost)
        values = lp.solve(model, self._control, nodes=_NODES, gap=_GAP).values
        return None if values is None else self._setups(lots, values)

    def solve(
        self,
        control: Control,
        setups: frozenset[int] | None,
        load_limits: np.ndarray | None,
        suggested: frozenset[int] | None = None,
    ) -> tuple[Allocation | None, bool]:
        """An allocation, if one is found, and whether the search was complete.

        Without `setups` the model chooses them, starting from any that are `suggested`. Without
        `load_limits`, one for each period, it gives each delivery a vehicle.
        """
        data = self._data
        model = lp.Model("allocation", self._check)
        # With given setups and no binaries the model is a network flow, whose corners are whole.
        has_binaries = self._small or load_limits is None
        lots = add_lot_sizing(model, data, setups, whole=has_binaries)
        assignment = None
        if load_limits is None:
            assignment = _assign_vehicles(model, data, lots)
        else:
            for t, limit in enumerate(load_limits.tolist()):
                model.add(lots.shipped(t) <= limit, "load_limit")
        model.minimise(lots.cost + self._travel(model, lots))
        if suggested is not None:
            for t, setup in enumerate(lots.setup):
                model.suggest(setup, t in suggested)
        # Branching on a large model takes several times as long as its root, and rarely finds
        # other setups.
        nodes = _NODES if has_binaries else 1
        values, *_, complete = lp.solve(model, control, nodes=nodes, gap=_GAP)
        self._check()
        if values is None:
            return None, complete and model.well_scaled
        quantity = lots.quantities(values)
        if assignment:
            routes = _assigned_routes(data, quantity, assignment, values)
        else:
            routes = [] if setups is None else sweep_routes(data, self._points, quantity)
        return Allocation(self._setups(lots, values), quantity, routes), complete

    def _setups(self, lots: LotSizing, values: lp.Values) -> frozenset[int]:
        return frozenset(t for t in self.every_period if values.on(lots.setup[t]))

    def _travel(self, model: lp.Model, lots: LotSizing) -> lp.Expression:
        """What stands in for the cost of routes."""
        data = self._data
        round_trip = (2 * data.travel_cost[0]).tolist()
        if self._small:
            visits = add_visits(model, data, lots)
            return lp.total(round_trip[i] * visit for (i, _), visit in visits.items())
        # The papers divide the distance by the demand, not its cost: with a dear distance this
        # rough term would drown all others. A period without demand takes the customer's mean.
        demand = data.net_demand * max(1.0, self._distance_cost)
        demand = np.where(demand > 0, demand, np.maximum(demand.mean(axis=1, keepdims=True), 1))
        return lp.total(
            round_trip[i] / demand.item(i, t) * quantity
            for (i, t), quantity in lots.delivery.items()
        )


def _assign_vehicles(model: lp.Model, data: ProblemData, lots: LotSizing) -> _Assignment:
    """Bin packing: each delivery goes whole into one vehicle."""
    fleet = range(data.vehicles)
    aboard = {
        (i, t, k): model.binary(f"aboard_{i}_{t}_{k}") for i, t in lots.delivery for k in fleet
    }
    load = {(i, t, k): model.number(f"load_{i}_{t}_{k}") for i, t, k in aboard}
    for (i, t), quantity in lots.delivery.items():
        model.add(lp.total(aboard[i, t, k] for k in fleet) <= 1, "one_vehicle")
        model.add(lp.total(load[i, t, k] for k in fleet) == quantity, "loaded")
        for k in fleet:
            model.add(load[i, t, k] <= lots.largest.item(i, t) * aboard[i, t, k], "aboard")
    for t, k in product(range(data.periods), fleet):
        carried = lp.total(load[i, t, k] for i in range(1, data.n + 1))
        model.add(carried <= data.capacity, "capacity")
    return aboard


def _assigned_routes(
    data: ProblemData, quantity: np.ndarray, aboard: _Assignment, values: lp.Values
) -> list[Routes | None]:
    """Each vehicle visits its customers in the order of their numbers."""
    routes: list[Routes | None] = []
    for t in range(data.periods):
        served = np.flatnonzero(quantity[:, t]).tolist()
        loads = [[i for i in served if values.on(aboard[i, t, k])] for k in range(data.vehicles)]
        routes.append(nonempty(loads))
    return routes
