"""The full model, for small instances.

The load flows along the arcs, which ties every delivery to the plant.
"""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from travis.core import options
from travis.core.errors import SolverError
from travis.core.numbers import decimals
from travis.problems.geometry.distances import PLACES
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Plan
from travis.solvers.mip import formulation, lp
from travis.solvers.mip.lp import Model, Values, Variable, require_size, total
from travis.solvers.production_routing.data import Data, settled_at_once
from travis.solvers.production_routing.draft import just_in_time
from travis.solvers.production_routing.lot_sizing import Lots, add_lots, add_visits
from travis.solvers.protocol import Control, Step, Task

Arcs = dict[tuple[int, int], Variable]
_MOST_WHOLE = 100_000
"""Up to this total, quantities are whole variables.

HiGHS is slow on larger ones, and near 10⁹ proves wrong optima.
"""
_COARSE_TOTAL = 1000
_WIDEST_RANGE = 1e7
_PROVABLE_RANGE = 1e6
"""With a total beyond this many times a demand, a setup that HiGHS takes for 0 can make that
demand.
"""


@dataclass(frozen=True)
class Options(options.Options):
    """There are none."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    if step := settled_at_once(task.instance):
        yield step
    else:
        yield from formulation.steps(task, _formulate(task.instance), control)


def export(task: Task, path: str | os.PathLike[str]) -> None:
    """Save the model as LP or MPS. Quantities are scaled until they are whole, and large ones by
    `_unit`.
    """
    formulation.write(task, _formulate(task.instance), path)


def _formulate(instance: Instance) -> formulation.Formulation:
    size = instance.periods * (instance.n + 1) * (4 * instance.n + 16)
    require_size(size)
    data = Data.of(instance)
    prices = [instance.unit_cost, *(site.holding for site in instance.sites)]
    places = max(
        decimals([instance.setup_cost]),
        decimals(prices) + len(str(data.scale)) - 1,
        decimals([instance.distance_cost]) + PLACES[instance.distance_rule],
    )
    draft = just_in_time(data, instance)
    net = data.net_demand
    return formulation.Formulation(
        size,
        lambda model: _build(model, data),
        plan=draft.plan if draft else None,
        grain=10.0**-places,
        well_scaled=bool(net.sum() <= _PROVABLE_RANGE * net[net > 0].min(initial=net.sum())),
    )


def _build(model: Model, exact: Data) -> Callable[[Values], Plan | None]:
    """With setups and routes given, the quantities are a flow with whole corners.

    So large ones may be continuous.
    """
    unit = _unit(exact)
    data = exact if unit is None else _in_unit(exact, unit)
    lots = add_lots(model, data, whole=unit is None)
    visit = add_visits(model, data, lots)
    drive = [_add_routes(model, data, lots, visit, t) for t in range(data.periods)]
    model.minimise(
        lots.cost
        + total(data.cost.item(arc) * used for arcs in drive for arc, used in arcs.items())
    )

    def read(values: Values) -> Plan | None:
        routes = [_routes(arcs, values) for arcs in drive]
        if unit is None:
            return _plan(exact, lots, values, routes)
        return _supplied(
            exact, [t for t, setup in enumerate(lots.setup) if values.on(setup)], routes
        )

    return read


def _unit(data: Data) -> float | None:
    """A power of two, by which division is exact.

    None if the quantities need none, or differ too much for one.
    """
    net = data.net_demand
    if (everything := net.sum() + data.initial) <= _MOST_WHOLE:
        return None
    smallest = net[net > 0].min(
        initial=everything / _COARSE_TOTAL
    )  # no demand may shrink into HiGHS's tolerances
    return (
        2.0 ** math.floor(math.log2(smallest)) if everything <= _WIDEST_RANGE * smallest else None
    )


def _in_unit(data: Data, unit: float) -> Data:
    amounts = {
        name: getattr(data, name) / unit
        for name in ("need", "storage", "initial", "capacity", "production")
    }
    return data._replace(**amounts, holding=data.holding * unit, unit_cost=data.unit_cost * unit)


def _supplied(data: Data, setups: list[int], routes: list[list[list[int]]]) -> Plan | None:
    """The cheapest exact quantities for these setups and routes; None if they held only within the
    tolerances.
    """
    model = Model("quantities")
    lots = add_lots(model, data, setups)
    for t, driven in enumerate(routes):
        for route in driven:
            model.add(total(lots.delivery[i, t] for i in route) <= data.capacity)
        for i in sorted(set(range(1, data.n + 1)).difference(*driven)):
            model.add(lots.delivery[i, t] <= 0)
    model.minimise(lots.cost)
    try:
        values = lp.solve(model).values
    except (
        SolverError
    ):  # quantities of very different sizes; the search may still find other routes
        return None
    return None if values is None else _plan(data, lots, values, routes)


def _plan(data: Data, lots: Lots, values: Values, routes: list[list[list[int]]]) -> Plan:
    return data.plan(
        np.array([values[amount] for amount in lots.made]), lots.quantities(values), routes
    )


def _add_routes(model: Model, data: Data, lots: Lots, visit: Arcs, t: int) -> Arcs:
    """A cycle that misses the plant can deliver nothing, so it is harmless."""
    sites = range(data.n + 1)
    drive = {(i, j): model.binary(f"drive_{i}_{j}_{t + 1}") for i, j in permutations(sites, 2)}
    load = {(i, j): model.number(f"load_{i}_{j}_{t + 1}") for i, j in drive if j}
    full = min(data.capacity, float(lots.most[1:, t].sum()))
    for (i, j), carried in load.items():
        model.add(carried <= full * drive[i, j], "capacity")
        if 0 < i < j:
            model.add(drive[i, j] + drive[j, i] <= visit[i, t], "no_return")
            model.add(drive[i, j] + drive[j, i] <= visit[j, t], "no_return")
    trips = total(drive[0, j] for j in sites[1:])
    model.add(trips <= data.vehicles, "fleet")
    for i in sites[1:]:
        others = [j for j in sites if j != i]
        model.add(total(drive[j, i] for j in others) == visit[i, t], "arrive")
        model.add(total(drive[i, j] for j in others) == visit[i, t], "leave")
        model.add(visit[i, t] <= trips, "set_out")
        unloaded = total(load[j, i] for j in others) - total(load[i, j] for j in others if j)
        model.add(unloaded == lots.delivery[i, t], "unload")
    return drive


def _routes(arcs: Arcs, values: Values) -> list[list[int]]:
    driven = [arc for arc, used in arcs.items() if values.on(used)]
    following = dict(driven)
    routes = [[j] for i, j in driven if i == 0]
    for route in routes:
        while following[route[-1]]:
            route.append(following[route[-1]])
    return routes
