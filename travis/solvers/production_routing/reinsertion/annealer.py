"""One annealing search as an object: built for some setups, run in stretches, read as plans."""

import math
from collections.abc import Iterator
from copy import deepcopy

import numpy as np

from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.annealing import Stretch
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.annealing import (
    Calibration,
    Cooling,
    SearchState,
    accept,
    anneal,
)
from travis.solvers.production_routing.reinsertion.insertion import (
    Pricing,
    empty_insertion,
    reinsert,
    update_spare_supply,
)
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    Solutions,
    empty_solution,
    routes_in,
)
from travis.solvers.production_routing.reinsertion.min_cost_flow import balance_flow, empty_paths
from travis.solvers.production_routing.reinsertion.relaxation import Estimate, Setups
from travis.solvers.production_routing.reinsertion.removal import Move, empty_removal
from travis.solvers.production_routing.reinsertion.shadow_prices import align_all, normalise_prices

_PRICE_TOLERANCE = 1e-8  # as a share of what a unit costs
_FIRST_PENALTY = 10  # in base penalties
_FIRST_OVERLOAD_RATE = 100  # likewise; the first solution overloads a vehicle only if it must
_FIRST_NEW_ROUTE_SHARE = 0.5  # later customers will share the route

# The work between two pauses of `build`.
_INSERTED_AT_ONCE = 4000  # customers times periods
_SCANNED_AT_ONCE = 2_000_000  # paths times the size of the network


class Annealer:
    """A search that starts from the setups of an estimate. Consume `build` before anything else."""

    def __init__(
        self, data: ProblemData, neighbours: np.ndarray, estimate: Estimate, rng: np.ndarray
    ) -> None:
        self.data = data
        self._estimate = estimate
        base_penalty = _base_penalty(data)
        fleet = _useful_fleet(data)
        tolerance = _PRICE_TOLERANCE * (base_penalty + data.unit_cost)
        solutions = Solutions(*(empty_solution(data, fleet, tolerance) for _ in Solutions._fields))
        self._current = solutions.current
        self.state = SearchState(
            solutions=solutions,
            calibration=Calibration.one(base_penalty=base_penalty),
            removal=empty_removal(data, solutions.current),
            insertion=empty_insertion(data, neighbours),
            paths=empty_paths(data, solutions.current),
            rng=rng,
        )

    def copy(self) -> "Annealer":
        """A search that would go on in the same way, and shares only what neither changes."""
        shared = (self.data, self._estimate, self.state.insertion.neighbours)
        return deepcopy(self, {id(part): part for part in shared})

    def build(self) -> Iterator[None]:
        """Construct the first solution, with pauses if that takes long."""
        yield from self._insert_everybody()
        data = self.data
        nodes = self._current.nodes
        calibration = self.state.calibration
        visits = max(1, int(nodes["visits"].sum()))
        mean_travel = self._current.objective.travel / visits
        calibration.visit_cost = mean_travel or calibration.base_penalty * _usual_delivery(data)
        self._current.objective.penalty = _FIRST_PENALTY * calibration.base_penalty
        self._reset_prices()
        path_limit = max(1, _SCANNED_AT_ONCE // (visits + len(nodes)))
        while not balance_flow(data, self._current, self.state.paths, math.inf, path_limit):
            yield
        accept(data, self.state.solutions)

    def _insert_everybody(self) -> Iterator[None]:
        """Insert the customers at the estimate's prices, the farthest first."""
        data = self.data
        nodes = self._current.nodes
        insertion = self.state.insertion
        nodes["has_setup"][list(self._estimate.setups)] = True
        nodes["price"][: data.periods] = self._estimate.prices
        update_spare_supply(data, nodes, insertion.spare_supply)
        pricing = Pricing(
            first=0,
            last=data.periods - 1,
            shadow_share=0.0,
            overload_rate=_FIRST_OVERLOAD_RATE * self.state.calibration.base_penalty,
            new_route_share=_FIRST_NEW_ROUTE_SHARE,
            tilt=0.0,
        )
        farthest_first = np.argsort(-data.travel_cost[0, 1:], kind="stable") + 1
        at_once = max(1, _INSERTED_AT_ONCE // data.periods)
        for count, i in enumerate(farthest_first.tolist(), 1):
            reinsert(data, self._current, insertion, pricing, i)
            if count % at_once == 0 and count < data.n:
                yield

    def _reset_prices(self) -> None:
        """Replace the estimate's prices by ones from which the flow can start."""
        periods = self.data.periods
        prices = self._current.nodes["price"]
        prices[:] = 0
        normalise_prices(self.data, self._current)
        prices[periods + 1 :] = np.repeat(prices[:periods], self._current.fleet)
        align_all(self.data, self._current)

    def run(self, cooling: Cooling, stretch: Stretch) -> None:
        anneal(self.data, self.state, cooling, stretch)

    @property
    def last_move(self) -> Move:
        return self.state.removal.move

    @property
    def cost(self) -> float:
        """Of the current solution, without penalties."""
        return float(self._current.objective.cost)

    @property
    def excess(self) -> float:
        """By how much the current solution exceeds its limits, in the instance's units."""
        return float(self._current.objective.excess / self.data.scale)

    @property
    def best_cost(self) -> float:
        """Infinite until a feasible solution is found."""
        return float(self.state.solutions.best.objective.cost)

    @property
    def has_feasible(self) -> bool:
        return self.best_cost < math.inf

    @property
    def setups(self) -> Setups:
        return tuple(np.flatnonzero(self._current.nodes["has_setup"]).tolist())

    @property
    def moved(self) -> tuple[int, ...]:
        """The customers that the last iteration rescheduled."""
        return tuple(self.state.removal.customers[: self.last_move.removed].tolist())

    def current_plan(self) -> Plan:
        return self._plan(self._current)

    def best_plan(self) -> Plan:
        return self._plan(self.state.solutions.best)

    def _plan(self, solution: LinkedSolution) -> Plan:
        data = self.data
        production = solution.nodes["flow"][: data.periods]
        routes = [routes_in(data, solution, t) for t in range(data.periods)]
        return data.plan(production, np.diff(solution.delivered), routes)


def _usual_delivery(data: ProblemData) -> float:
    """Two periods' mean demand, as far as a vehicle holds it."""
    return float(max(1.0, min(data.capacity, 2 * data.net_demand[1:].mean())))


def _base_penalty(data: ProblemData) -> float:
    """Roughly what it costs to carry a unit and hold it for a period; never 0."""
    delivery = _usual_delivery(data)
    carrying = data.travel_cost[0, 1:].mean() / delivery / 2
    return float(carrying + data.holding.mean() + data.holding[0]) or 1 / delivery


def _useful_fleet(data: ProblemData) -> int:
    """Two routes that are each half empty can be joined, so a large fleet is never used in full."""
    all_goods = np.maximum(data.cumulative_demand[:, -1], 0).sum() + data.initial_stock
    all_room = (data.storage[1:] + data.net_demand[1:].max(axis=1)).sum()
    full_loads = math.ceil(min(all_goods, all_room) / max(data.capacity, 1))
    return min(data.vehicles, 2 * full_loads + 2)
