"""The full model, for small instances.

The load flows along the arcs, as in Gavish and Graves (1978), which ties every delivery to the
plant.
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
from travis.solvers.production_routing.construction import just_in_time
from travis.solvers.production_routing.lot_sizing import (
    BySiteAndPeriod,
    LotSizing,
    add_lot_sizing,
    add_visits,
)
from travis.solvers.production_routing.presolve import presolve
from travis.solvers.production_routing.problem_data import ProblemData, problem_data
from travis.solvers.protocol import Control, Step, Task

Arcs = dict[tuple[int, int], Variable]
RoutesByPeriod = list[list[list[int]]]

# Up to this total, quantities are whole variables. HiGHS is slow on larger ones, and near 10⁹
# proves wrong optima.
_MOST_WHOLE = 100_000
# Beyond it they are counted in a larger unit, of which the total has at least this many,
_FEWEST_UNITS = 1000
# unless it would have more than this.
_MOST_UNITS = 1e7
# With a total beyond this many times a demand, a setup that HiGHS takes for 0 can make that demand.
_PROVABLE_RANGE = 1e6


@dataclass(frozen=True)
class Options(options.Options):
    """There are none."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    if step := presolve(task.instance):
        yield step
    else:
        yield from formulation.steps(task, _formulate(task.instance), control)


def export(task: Task, path: str | os.PathLike[str]) -> None:
    """Save the model as LP or MPS.

    Quantities are scaled until they are whole, and large ones are then divided by a power of two.
    """
    formulation.write(task, _formulate(task.instance), path)


def _formulate(instance: Instance) -> formulation.Formulation:
    # In each period, about 4 variables and constraints for an arc, and 16 for a site.
    size = instance.periods * (instance.n + 1) * (4 * instance.n + 16)
    require_size(size)
    data = problem_data(instance)
    start = just_in_time(data, instance)
    demand = data.net_demand
    smallest = demand[demand > 0].min(initial=demand.sum())
    return formulation.Formulation(
        size,
        lambda model: _build(model, data),
        plan=start.plan if start else None,
        grain=10.0 ** -_cost_decimals(instance, data.scale),
        well_scaled=bool(demand.sum() <= _PROVABLE_RANGE * smallest),
    )


def _cost_decimals(instance: Instance, scale: int) -> int:
    """The most decimal places that a plan's cost can have."""
    unit_prices = [instance.unit_cost, *(site.holding for site in instance.sites)]
    quantity_decimals = len(str(scale)) - 1
    return max(
        decimals([instance.setup_cost]),
        decimals(unit_prices) + quantity_decimals,
        decimals([instance.distance_cost]) + PLACES[instance.distance_rule],
    )


def _build(model: Model, exact: ProblemData) -> Callable[[Values], Plan | None]:
    """Add the model, and return what reads a plan from its values.

    With setups and routes given, the quantities are a flow with whole corners. So large ones may
    be continuous, and are found again exactly once the routes are known.
    """
    unit = _larger_unit(exact)
    data = exact if unit is None else _in_unit(exact, unit)
    lots = add_lot_sizing(model, data, whole=unit is None)
    visit = add_visits(model, data, lots)
    drive = [_add_routes(model, data, lots, visit, t) for t in range(data.periods)]
    travel = total(
        data.travel_cost.item(arc) * used for arcs in drive for arc, used in arcs.items()
    )
    model.minimise(lots.cost + travel)

    def read(values: Values) -> Plan | None:
        routes = [_routes(arcs, values) for arcs in drive]
        if unit is None:
            return _plan(exact, lots, values, routes)
        setups = [t for t, setup in enumerate(lots.setup) if values.on(setup)]
        return _with_exact_quantities(exact, setups, routes)

    return read


def _add_routes(
    model: Model, data: ProblemData, lots: LotSizing, visit: BySiteAndPeriod, t: int
) -> Arcs:
    """Add a period's arcs and loads. A cycle off the plant delivers nothing, so is harmless."""
    sites = range(data.n + 1)
    drive = {(i, j): model.binary(f"drive_{i}_{j}_{t + 1}") for i, j in permutations(sites, 2)}
    load = {(i, j): model.number(f"load_{i}_{j}_{t + 1}") for i, j in drive if j}
    full = min(data.capacity, float(lots.largest[1:, t].sum()))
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


def _larger_unit(data: ProblemData) -> float | None:
    """A power of two, by which division is exact.

    None if the quantities need none, or differ too much for one.
    """
    demand = data.net_demand
    everything = demand.sum() + data.initial_stock
    if everything <= _MOST_WHOLE:
        return None
    # No demand may shrink into HiGHS's tolerances.
    smallest = demand[demand > 0].min(initial=everything / _FEWEST_UNITS)
    if everything > _MOST_UNITS * smallest:
        return None
    return 2.0 ** math.floor(math.log2(smallest))


def _in_unit(data: ProblemData, unit: float) -> ProblemData:
    return data._replace(
        cumulative_demand=data.cumulative_demand / unit,
        storage=data.storage / unit,
        initial_stock=data.initial_stock / unit,
        capacity=data.capacity / unit,
        production_capacity=data.production_capacity / unit,
        holding=data.holding * unit,
        unit_cost=data.unit_cost * unit,
    )


def _with_exact_quantities(
    data: ProblemData, setups: list[int], routes: RoutesByPeriod
) -> Plan | None:
    """The cheapest plan with these setups and routes; None if they held only within tolerances."""
    model = Model("quantities")
    lots = add_lot_sizing(model, data, setups)
    for t, driven in enumerate(routes):
        for route in driven:
            model.add(total(lots.delivery[i, t] for i in route) <= data.capacity)
        for unvisited in sorted(set(range(1, data.n + 1)).difference(*driven)):
            model.add(lots.delivery[unvisited, t] <= 0)
    model.minimise(lots.cost)
    try:
        values = lp.solve(model).values
    except SolverError:
        return None  # quantities of very different sizes; the search may still find other routes
    return None if values is None else _plan(data, lots, values, routes)


def _plan(data: ProblemData, lots: LotSizing, values: Values, routes: RoutesByPeriod) -> Plan:
    production = np.array([values[made] for made in lots.production])
    return data.plan(production, lots.quantities(values), routes)


def _routes(arcs: Arcs, values: Values) -> list[list[int]]:
    driven = [arc for arc, used in arcs.items() if values.on(used)]
    following = dict(driven)
    routes = [[j] for i, j in driven if i == 0]
    for route in routes:
        while following[route[-1]]:
            route.append(following[route[-1]])
    return routes
