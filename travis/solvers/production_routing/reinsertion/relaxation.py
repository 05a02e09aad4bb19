"""An estimate of what a choice of setup periods will cost, by Lagrangian relaxation.

Routes are replaced by a fee for each visit and a rate for each unit. The limits of the fleet, of
production and of the plant's store are replaced by multipliers. Every customer then finds its best
delivery schedule alone. The fees are guesses, so the result is no bound.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.delivery_schedule import (
    Schedule,
    best_schedule,
    empty_schedule,
)

Setups = tuple[int, ...]
"""The periods with production, in rising order."""

_SAMPLE_SIZE = 4000  # customers times periods; a larger instance is represented by a sample
_LEAST_SAMPLE = 20  # customers
_FEE_LEGS = 6  # a visit's fee is the mean of so many of the customer's shortest legs
_OVERLOAD_FACTOR = 10  # a unit beyond a full vehicle costs so many visits and units

# Each multiplier has its own step, which grows while its subgradient keeps its sign and shrinks
# when that turns, as in Riedmiller and Braun's Rprop (1993).
_ROUNDS = 16
_STEP_GROWS = 1.3
_STEP_SHRINKS = 0.5
_STEP_PER_HOLDING = 0.3  # the first step: this share of a unit's holding cost
_STEP_PER_FEE = 0.1  # and this share of its part of a fee

# The rows of the limits and their multipliers. Column t is period t, but for _SUPPLY it is a
# source: 0 is the initial stock, and t + 1 is period t's production.
_FLEET, _SUPPLY, _STORE = range(3)


class Estimate(NamedTuple):
    """What a choice of setups is expected to cost."""

    cost: float  # infinite if the setups cannot make enough
    setups: Setups
    prices: np.ndarray  # (T,) what shipping a unit costs in each period


class SampledCustomer(Struct):
    """A customer that stands for several."""

    customer: int  # its number
    fee: float  # for a visit
    weight: float  # for how many it stands


class Relaxation:
    """The relaxed problem of one instance, for any setups."""

    def __init__(self, data: ProblemData, neighbours: np.ndarray) -> None:
        self._data = data
        self._schedule = empty_schedule(data.periods)
        self._demand = data.total_cumulative_demand
        self._sample = _sample(data, neighbours)
        # The holding that no decision changes: of the plant's initial stock, less that of demand.
        initial_holding = data.holding[0] * data.initial_stock * data.periods
        self._constant = float(initial_holding - data.holding @ data.cumulative_demand.sum(axis=1))
        holding = data.holding[0] or data.holding.mean()
        fee = self._sample["fee"].mean()
        mean_demand = max(data.net_demand.mean(), 1)
        self._first_step = _STEP_PER_HOLDING * holding + _STEP_PER_FEE * fee / mean_demand

    def can_supply(self, setups: Setups) -> bool:
        return bool(self._spare_supply(setups).min() >= 0)

    def estimate(self, setups: Setups, cutoff: float) -> Estimate:
        """Raise the relaxation's value by subgradient steps; stop early once it passes `cutoff`."""
        data = self._data
        spare_supply = self._spare_supply(setups)
        if spare_supply.min() < 0:
            return Estimate(math.inf, setups, np.zeros(data.periods))
        best = Estimate(-math.inf, setups, np.zeros(data.periods))
        sources = np.array([0, *(t + 1 for t in setups)])
        limits = self._limits(sources)
        multipliers = np.zeros_like(limits)
        if self._demand[-1] > data.initial_stock:  # it will all be used, so it is as dear as new
            multipliers[_SUPPLY, 0] = data.unit_cost + data.holding[0] * data.periods
        steps = np.full_like(limits, self._first_step)
        last_direction = np.zeros_like(limits)
        for _ in range(_ROUNDS):
            prices, source_of = self._prices(sources, multipliers)
            shipped = np.zeros(data.periods)
            cost = _schedule_all(data, self._schedule, self._sample, prices, spare_supply, shipped)
            cost += data.setup_cost * len(setups)
            stored = data.initial_stock * multipliers[_STORE].sum()
            cost += self._constant + stored - (multipliers * limits).sum()
            if cost > best.cost:
                best = Estimate(float(cost), setups, prices)
            used = self._usage(shipped, source_of)
            direction = np.where((used > limits) | (multipliers > 0), np.sign(used - limits), 0)
            if cost > cutoff + self._first_step or not direction.any():
                break
            steps[direction * last_direction > 0] *= _STEP_GROWS
            steps[direction * last_direction < 0] *= _STEP_SHRINKS
            multipliers = np.maximum(multipliers + steps * direction, 0)
            last_direction = direction
        return best

    def _spare_supply(self, setups: Setups) -> np.ndarray:
        """(T,) how far production at full capacity runs ahead of the demand."""
        production = np.zeros(self._data.periods)
        production[list(setups)] = self._data.production_capacity
        return self._data.initial_stock + production.cumsum() - self._demand

    def _limits(self, sources: np.ndarray) -> np.ndarray:
        data = self._data
        limits = np.zeros((3, data.periods + 1))
        limits[_FLEET] = data.vehicles * data.capacity
        limits[_SUPPLY, sources] = data.production_capacity
        limits[_SUPPLY, 0] = data.initial_stock
        limits[_STORE] = data.storage[0]
        return limits

    def _prices(
        self, sources: np.ndarray, multipliers: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What a unit costs in each period, and its cheapest source; of equals, the latest."""
        data = self._data
        periods = data.periods
        # Holding a unit at the plant from period s to period t costs held[t] − held[s].
        held = np.concatenate(([0], np.cumsum(data.holding[0] + multipliers[_STORE, :periods])))
        available_from = np.maximum(sources - 1, 0)
        # A unit of the initial stock is not made, and by leaving saves its holding to the end.
        own_cost = np.where(sources, data.unit_cost - held[available_from], -held[-1])
        source_cost = multipliers[_SUPPLY, sources] + own_cost
        available = available_from[:, None] <= np.arange(periods)
        by_period = np.where(available, source_cost[:, None], np.inf)
        cheapest = len(sources) - 1 - by_period[::-1].argmin(axis=0)
        prices = source_cost[cheapest] + held[:-1] + multipliers[_FLEET, :periods]
        return prices, sources[cheapest]

    def _usage(self, shipped: np.ndarray, source_of: np.ndarray) -> np.ndarray:
        """How much of each limit these shipments take."""
        periods = self._data.periods
        used = np.zeros((3, periods + 1))
        used[_FLEET, :periods] = shipped
        used[_SUPPLY] = np.bincount(source_of, shipped, periods + 1)
        used[_STORE, :periods] = self._data.initial_stock + np.cumsum(used[_SUPPLY, 1:] - shipped)
        return used


def _sample(data: ProblemData, neighbours: np.ndarray) -> Structs[SampledCustomer]:
    """Evenly spaced customers, weighted so that the sample has the demand of all."""
    size = max(_LEAST_SAMPLE, _SAMPLE_SIZE // data.periods)
    chosen = np.arange(1, data.n + 1, max(1, data.n // size))
    to_neighbours = data.travel_cost[chosen[:, None], neighbours[chosen, 1 : _FEE_LEGS + 1]]
    round_trips = 2 * data.travel_cost[chosen, 0]
    legs = np.sort(np.column_stack((to_neighbours, round_trips)), axis=1)
    demand = np.maximum(data.cumulative_demand[chosen, -1], 0).sum()
    sample = SampledCustomer.array(len(chosen))
    sample["customer"] = chosen
    sample["fee"] = legs[:, :_FEE_LEGS].mean(axis=1)
    sample["weight"] = data.total_cumulative_demand[-1] / demand if demand else data.n / len(chosen)
    return sample


@kernel(allocates=False)
def _schedule_all(
    data: ProblemData,
    schedule: Schedule,
    sample: Structs[SampledCustomer],
    prices: np.ndarray,
    spare_supply: np.ndarray,
    shipped: np.ndarray,
) -> float:
    """The cost of everybody's best schedule at these prices. Adds the deliveries to `shipped`."""
    total = 0.0
    for row in range(len(sample)):
        member = sample[row]
        i = member.customer
        # A unit's share of a full vehicle's round trip: the radial term of Haimovich and Rinnooy
        # Kan (1985).
        haulage = 2 * data.travel_cost[0, i] / max(data.capacity, 1.0)
        for t in range(data.periods):
            stage = schedule.stages[t]
            demand = data.cumulative_demand[i, t]
            stage.least = demand
            stage.most = min(demand + data.storage[i], max(demand, 0.0) + spare_supply[t])
            stage.offers = 1
            offer = schedule.offers[t][0]
            offer.fee = member.fee
            offer.room = data.capacity
            offer.rate = prices[t] + haulage + data.holding[i] * (data.periods - t)
            offer.overload_rate = _OVERLOAD_FACTOR * (member.fee + abs(offer.rate))
        total += member.weight * best_schedule(schedule, as_int(0), data.periods - 1, 0.0)
        for t in range(data.periods):
            shipped[t] += member.weight * schedule.stages[t].quantity
    return total
