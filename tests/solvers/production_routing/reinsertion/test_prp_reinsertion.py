"""The flow and the delivery schedule, each against a slow and obvious twin."""

import itertools
import random

import numpy as np
import pytest

from tests.production_routing_cases import (
    possible,
)
from tests.support import solve
from travis.problems.production_routing.checker import check
from travis.solvers.mip import lp
from travis.solvers.production_routing.lot_sizing import add_lot_sizing
from travis.solvers.production_routing.problem_data import problem_data
from travis.solvers.production_routing.reinsertion.delivery_schedule import (
    best_schedule,
    empty_schedule,
)


def test_the_flow_gives_the_cheapest_quantities_for_the_routes():
    for instance in possible(6, n=12):
        found = solve(instance, "pidrp", iterations=600, options={"choices": 5})
        data, model = problem_data(instance), lp.Model("quantities")
        lots = add_lot_sizing(model, data, [t - 1 for t in found.plan.setups])
        visited = found.plan.deliveries()
        for (i, t), quantity in lots.delivery.items():
            model.add(quantity <= data.capacity * ((i, t + 1) in visited))
        for t, period in enumerate(found.plan.periods):
            for route in period.routes:
                model.add(
                    lp.total(lots.delivery[stop.customer, t] for stop in route) <= data.capacity
                )
        model.minimise(lots.cost)
        travel = check(instance, found.plan).parts["travel"]
        assert lp.solve(model).objective == pytest.approx(float(found.objective - travel))


def test_the_schedule_is_the_cheapest_while_vehicles_have_room():
    rng, periods = random.Random(0), 4
    for _ in range(60):
        low = list(itertools.accumulate(rng.randint(0, 3) for _ in range(periods)))
        storage = rng.randint(0, 5)
        schedule = empty_schedule(periods)
        fees, rates = ([rng.randint(0, 9) for _ in low] for _ in range(2))
        stages = schedule.stages[:periods]
        stages["least"] = low
        stages["most"] = np.add(low, storage)
        stages["offers"] = 1
        offers = schedule.offers[:, 0]
        offers["fee"] = fees
        offers["rate"] = rates
        offers["room"] = 99
        costs = {0: 0}
        for least, fee, rate in zip(low, fees, rates, strict=True):
            costs = {
                after: min(
                    cost + (after > got) * (fee + rate * (after - got))
                    for got, cost in costs.items()
                    if got <= after
                )
                for after in range(least, least + storage + 1)
            }
        assert best_schedule(schedule, 0, periods - 1, 0.0) == min(costs.values())
