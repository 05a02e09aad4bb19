"""The part of the model that knows no routes: production, deliveries and stock.

For the MIP and for phase 1.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from travis.solvers.mip.lp import Expression, Model, Values, Variable, total
from travis.solvers.production_routing.data import Data

_LOOK_AHEAD = 8


class Lots(NamedTuple):
    """Variables by period, and by (customer, period).

    `most` limits each delivery; `cost` is all but travel.
    """

    setup: list[Expression]
    made: list[Variable]
    delivery: dict[tuple[int, int], Variable]
    stock: dict[tuple[int, int], Variable]
    most: np.ndarray
    cost: Expression

    def quantities(self, values: Values) -> np.ndarray:
        found = np.zeros_like(self.most)
        for cell, variable in self.delivery.items():
            found[cell] = round(values[variable])
        return found


def add_lots(
    model: Model, data: Data, setups: Collection[int] | None = None, whole: bool = False
) -> Lots:
    """Unless `setups` are given, the model chooses them.

    Nothing is produced just to be left over.
    """
    periods = range(data.periods)
    customers = range(1, data.n + 1)
    net = data.net_demand
    ahead = net[:, ::-1].cumsum(axis=1)[:, ::-1]
    before = np.column_stack((np.zeros(data.n + 1), np.maximum(data.need[:, :-1], 0)))
    most = np.minimum(
        np.minimum(data.storage[:, None] + data.need - before, ahead + data.initial), data.capacity
    )
    most = np.maximum(most, 0)
    setup: list[Expression] = []
    made = []
    for t in periods:
        limit = min(data.production, float(ahead[:, t].sum())) * (t >= data.first_production)
        setup.append(model.binary(f"setup_{t + 1}") if setups is None else int(t in setups))
        made.append(model.number(f"make_{t + 1}", 0, limit, whole=whole))
        model.add(made[t] <= limit * setup[t], "setup")
    cells = [(i, t) for i in customers for t in periods]
    delivery = {
        (i, t): model.number(f"deliver_{i}_{t + 1}", 0, most.item(i, t), whole=whole)
        for i, t in cells
    }
    stock = {
        (i, t): model.number(f"stock_{i}_{t + 1}", 0, data.storage.item(i))
        for i in (0, *customers)
        for t in periods
    }
    for t in periods:
        shipped = total(delivery[i, t] for i in customers)
        model.add(
            stock[0, t] == (stock[0, t - 1] if t else data.initial) + made[t] - shipped,
            "plant_balance",
        )
    for i, t in cells:
        carried = stock[i, t - 1] + data.need.item(i, t - 1) if t else 0
        model.add(
            stock[i, t] == carried + delivery[i, t] - data.need.item(i, t), "customer_balance"
        )
    if setups is None:
        _cover_by_setups(model, data, setup, made)
    holding = total(
        data.holding.item(i) * level for (i, _), level in stock.items() if data.holding[i]
    )
    return Lots(
        setup,
        made,
        delivery,
        stock,
        most,
        holding + data.setup_cost * total(setup) + data.unit_cost * total(made),
    )


def add_visits(model: Model, data: Data, lots: Lots) -> dict[tuple[int, int], Variable]:
    """A binary for each delivery.

    Without a visit, the stock must cover the demand: that tightens the bound.
    """
    visit = {(i, t): model.binary(f"visit_{i}_{t + 1}") for i, t in lots.delivery}
    for (i, t), quantity in lots.delivery.items():
        model.add(quantity <= lots.most.item(i, t) * visit[i, t], "visit")
        due = np.diff(
            data.need[i, t - 1 :] if t else np.append(0, np.maximum(data.need[i], 0))
        ).tolist()[:_LOOK_AHEAD]
        _cover(
            model, lots.stock[i, t - 1] if t else 0, due, [visit[i, t + k] for k in range(len(due))]
        )
    return visit


def _cover_by_setups(
    model: Model, data: Data, setup: list[Expression], made: list[Variable]
) -> None:
    """The inequalities of Barany, Van Roy and Wolsey, on the stock of all sites together."""
    short = np.append(0, np.maximum(np.maximum(data.need, 0).sum(axis=0) - data.initial, 0))
    for t in range(data.periods):
        due = np.diff(short[t:]).tolist()[:_LOOK_AHEAD]
        _cover(model, total(made[:t]) - short.item(t), due, setup[t:])
        if data.production:
            model.add(
                total(setup[: t + 1]) >= int(-(-short[t + 1] // data.production)), "enough_setups"
            )


def _cover(model: Model, stock: Expression, due: list[float], supplied: list[Expression]) -> None:
    uncovered = total(())
    for k, demand in enumerate(due):
        if demand:
            uncovered = uncovered + demand * (1 - total(supplied[: k + 1]))
            model.add(uncovered <= stock, "cover")
