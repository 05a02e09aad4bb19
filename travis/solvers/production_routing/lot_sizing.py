"""The part of the linear model that knows no routes: production, deliveries and stock.

The MIP adds routes to it, and phase 1 of the papers' methods an estimate of their cost.
"""

from collections.abc import Collection
from itertools import product
from typing import NamedTuple

import numpy as np

from travis.solvers.mip.lp import Expression, Model, Values, Variable, total
from travis.solvers.production_routing.problem_data import ProblemData

_LOOK_AHEAD = 8  # the most periods that a cover inequality spans

BySiteAndPeriod = dict[tuple[int, int], Variable]


class LotSizing(NamedTuple):
    """The variables of the lot-sizing model."""

    setup: list[Expression]  # in each period: a binary, or 0 or 1 if setups are given
    production: list[Variable]  # in each period
    delivery: BySiteAndPeriod  # to each customer
    stock: BySiteAndPeriod  # at the end of the period, the plant's too
    largest: np.ndarray  # (n + 1, T) the upper bound of each delivery
    cost: Expression  # of all but travel

    def shipped(self, t: int) -> Expression:
        return total(self.delivery[i, t] for i in range(1, len(self.largest)))

    def quantities(self, values: Values) -> np.ndarray:
        """(n + 1, T) the deliveries in a solution."""
        quantity = np.zeros_like(self.largest)
        for (i, t), variable in self.delivery.items():
            quantity[i, t] = round(values[variable])
        return quantity


def add_lot_sizing(
    model: Model, data: ProblemData, setups: Collection[int] | None = None, whole: bool = False
) -> LotSizing:
    """Add the variables and balances. Unless `setups` are given, the model chooses them."""
    periods = range(data.periods)
    still_needed = data.net_demand[:, ::-1].cumsum(axis=1)[:, ::-1]  # from each period on
    largest = _largest_deliveries(data, still_needed)
    setup, production = _add_production(model, data, still_needed, setups, whole)
    delivery = {
        (i, t): model.number(f"deliver_{i}_{t + 1}", 0, largest.item(i, t), whole=whole)
        for i, t in product(range(1, data.n + 1), periods)
    }
    stock = {
        (i, t): model.number(f"stock_{i}_{t + 1}", 0, data.storage.item(i))
        for i, t in product(range(data.n + 1), periods)
    }
    holding = total(
        data.holding.item(i) * level for (i, _), level in stock.items() if data.holding[i]
    )
    cost = holding + data.setup_cost * total(setup) + data.unit_cost * total(production)
    lots = LotSizing(setup, production, delivery, stock, largest, cost)
    _add_balances(model, data, lots)
    if setups is None:
        _cover_by_setups(model, data, lots)
    return lots


def add_visits(model: Model, data: ProblemData, lots: LotSizing) -> BySiteAndPeriod:
    """Add a binary for each delivery, and the inequalities that tighten the bound with them."""
    visit = {(i, t): model.binary(f"visit_{i}_{t + 1}") for i, t in lots.delivery}
    net_demand = data.net_demand
    demand = np.diff(data.cumulative_demand, prepend=0)
    for (i, t), quantity in lots.delivery.items():
        model.add(quantity <= lots.largest.item(i, t) * visit[i, t], "visit")
        # The first period has no variable for its opening stock, so that is netted off the demand.
        opening = lots.stock[i, t - 1] if t else 0
        due = (demand if t else net_demand)[i, t : t + _LOOK_AHEAD].tolist()
        _cover(model, opening, due, [visit[i, t + k] for k in range(len(due))])
    return visit


def _largest_deliveries(data: ProblemData, still_needed: np.ndarray) -> np.ndarray:
    """(n + 1, T) what the store and a vehicle hold, and the customer could have a use for.

    Nothing is produced just to be left over, but the plant's initial stock may be sent anywhere.
    """
    demand = data.cumulative_demand
    delivered_before = np.column_stack((np.zeros(data.n + 1), np.maximum(demand[:, :-1], 0)))
    room = data.storage[:, None] + demand - delivered_before
    return np.clip(np.minimum(room, still_needed + data.initial_stock), 0, data.capacity)


def _add_production(
    model: Model,
    data: ProblemData,
    still_needed: np.ndarray,
    setups: Collection[int] | None,
    whole: bool,
) -> tuple[list[Expression], list[Variable]]:
    """Each period's setup and production."""
    setup: list[Expression] = []
    production = []
    for t in range(data.periods):
        limit = 0.0
        if t >= data.first_production:
            limit = min(data.production_capacity, float(still_needed[:, t].sum()))
        setup.append(model.binary(f"setup_{t + 1}") if setups is None else int(t in setups))
        production.append(model.number(f"make_{t + 1}", 0, limit, whole=whole))
        model.add(production[t] <= limit * setup[t], "setup")
    return setup, production


def _add_balances(model: Model, data: ProblemData, lots: LotSizing) -> None:
    """A closing stock is the opening stock, plus what comes in, less what goes out."""
    stock = lots.stock
    demand = data.cumulative_demand
    for t in range(data.periods):
        opening = stock[0, t - 1] if t else data.initial_stock
        model.add(stock[0, t] == opening + lots.production[t] - lots.shipped(t), "plant_balance")
    for (i, t), quantity in lots.delivery.items():
        delivered_before = stock[i, t - 1] + demand.item(i, t - 1) if t else 0
        closing = delivered_before + quantity - demand.item(i, t)
        model.add(stock[i, t] == closing, "customer_balance")


def _cover_by_setups(model: Model, data: ProblemData, lots: LotSizing) -> None:
    """Cover inequalities on the stock of all sites together, and the least number of setups."""
    # What must have been produced before each period.
    required = np.append(0, np.maximum(data.total_cumulative_demand - data.initial_stock, 0))
    for t in range(data.periods):
        opening = total(lots.production[:t]) - required.item(t)
        due = np.diff(required[t:]).tolist()[:_LOOK_AHEAD]
        _cover(model, opening, due, lots.setup[t:])
        if data.production_capacity:
            batches = int(-(-required[t + 1] // data.production_capacity))  # rounded up
            model.add(total(lots.setup[: t + 1]) >= batches, "enough_setups")


def _cover(model: Model, stock: Expression, due: list[float], supplied: list[Expression]) -> None:
    """The opening stock must cover whatever is due before the next supply.

    These are the (l, S) inequalities of Barany, Van Roy and Wolsey (1984), with S a run of periods:
    for each l, stock ≥ Σ over k ≤ l of due[k] (1 − supplied[0] − … − supplied[k]).
    """
    uncovered = total(())
    for k, demand in enumerate(due):
        if demand:
            uncovered = uncovered + demand * (1 - total(supplied[: k + 1]))
            model.add(uncovered <= stock, "cover")
