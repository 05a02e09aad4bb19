"""The mixed-integer programme of Tang, Zhang and Pan, section 2.

The vehicles are alike, so their index is summed out. The load y is 0 on an unused arc, so the
product x·y in the objective is y itself. The flow of load rules out detached cycles, in place of
the exponentially many constraints (7).

Where demands have more digits than HiGHS can tell apart, the model that it solves is relaxed so
that no plan is lost, and an overloaded route is cut off when one turns up.
"""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, permutations

from travis.core import options as base
from travis.core.numbers import INF, decimals
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan
from travis.solvers.loading.data import network_of
from travis.solvers.loading.mip_duration import Arc, DurationLimit, can_bind, shortened
from travis.solvers.mip.formulation import Formulation, steps, write
from travis.solvers.mip.lp import Expression, Model, Values, Variable, require_size, total
from travis.solvers.protocol import Control, Step, Task
from travis.solvers.routing.savings import savings

_FULL = 100.0
"""A full vehicle's load in the model, whatever the instance's unit."""
_LIGHT = 1e-2
"""A smaller load could vanish in the solver's tolerances."""
_FINEST = 1e-3
"""With loads in finer steps, HiGHS cannot tell a full vehicle from an overloaded one."""
_WEIGHTLESS = 1e-4
"""With a smaller load in the model, HiGHS proves wrong optima."""


@dataclass(frozen=True)
class Options(base.Options):
    """The model has no options."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    return steps(task, formulate(task.instance), control)


def export(task: Task, path: str | os.PathLike[str]) -> None:
    write(task, formulate(task.instance, relax=False), path)


def formulate(instance: Instance, relax: bool = True) -> Formulation:
    size = 4 * instance.n * (instance.n + 1)  # two variables and two rows for each arc
    require_size(size)
    limit = DurationLimit(instance, relax) if can_bind(instance) else None
    first = Plan(tuple((i,) for i in instance.customers))
    if instance.n and instance.costs.distance:
        first = Plan(savings(network_of(instance)[0], instance.customers))
    rules = "the roads and the capacity"
    if limit:
        size += size // 2
        first = shortened(instance, first)
        rules = "the roads, the capacity and the limit on a route's duration"
    known = first if check(instance, first).feasible else None
    infeasible = f"HiGHS proved that {rules} allow no plan"
    programme = _Programme(instance, known, relax, limit)
    return Formulation(size, programme.build, plan=known, infeasible=infeasible, cut=programme.cut)


class _Programme:
    """The programme. `drive` is the paper's x and `load` its y. A vehicle comes home empty."""

    model: Model

    def __init__(
        self, instance: Instance, known: Plan | None, relax: bool, limit: DurationLimit | None
    ) -> None:
        self.instance = instance
        self.known = known
        self.limit = limit
        self.unit = float(min(instance.capacity, instance.total_demand) or 1) / _FULL
        self.demand = [float(site.demand) / self.unit for site in instance.sites]
        self.full = _FULL
        step = 10.0 ** -decimals(site.demand for site in instance.sites) / self.unit
        if relax and step < _FINEST:
            self.demand = [demand if demand >= _WEIGHTLESS else 0.0 for demand in self.demand]
            self.full += _FINEST
        self.length: dict[Arc, float] = {}
        self.drive: dict[Arc, Variable] = {}
        self.load: dict[Arc, Variable] = {}

    def build(self, model: Model) -> Callable[[Values], Plan]:
        self.model = model
        self._add_arcs()
        self._visit_once()
        self._carry_the_demands()
        self._order_the_light_customers()
        if self.limit:
            self.limit.add(model, self.drive)
        self._pay()
        if self.known:
            driven = {arc for route in self.known.routes for arc in pairwise((0, *route, 0))}
            for arc, drive in self.drive.items():
                self.model.suggest(drive, float(arc in driven))
        return self._read

    def cut(self, plan: Plan) -> bool:
        """Forbid what the plan breaks within HiGHS's tolerances. Say whether there was any."""
        too_long = self.limit is not None and self.limit.cut(self.model, self.drive, plan)
        return self._cut_overloads(plan) or too_long

    def _cut_overloads(self, plan: Plan) -> bool:
        """The customers of an overloaded route need two vehicles. Say whether there was one."""
        sites = self.instance.sites
        overloaded = [
            route
            for route in plan.routes
            if sum(sites[i].demand for i in route) > self.instance.capacity
        ]
        for route in overloaded:
            within = total(self.drive[arc] for arc in permutations(route, 2) if arc in self.drive)
            self.model.add(within <= len(route) - 2, "overload")
        return bool(overloaded)

    def _add_arcs(self) -> None:
        """Leave out an arc far dearer than a known plan, since its cost would drown the others."""
        instance = self.instance
        sites = instance.sites
        costs = instance.costs
        ceiling = 2 * check(instance, self.known).objective if self.known else INF
        for i, j in permutations(range(len(sites)), 2):
            length = instance.distance(i, j)
            if length == INF or sites[i].demand + sites[j].demand > instance.capacity:
                continue
            if length * (costs.distance + costs.load * sites[j].demand) > ceiling:
                continue
            if self.limit and not self.limit.allows(i, j):
                continue
            self.length[i, j] = float(length)
            self.drive[i, j] = self.model.binary(f"x_{i}_{j}")
            if j:
                self.load[i, j] = self.model.number(f"y_{i}_{j}")

    def _around(self, arcs: dict[Arc, Variable], i: int) -> tuple[Variable, Variable]:
        """The sums over the arcs into and out of a site."""
        sites = range(self.instance.n + 1)
        into = total(arcs[j, i] for j in sites if (j, i) in arcs)
        out = total(arcs[i, j] for j in sites if (i, j) in arcs)
        return into, out

    def _visit_once(self) -> None:
        instance = self.instance
        for i in instance.customers:
            into, out = self._around(self.drive, i)
            self.model.add(out == 1, "leave")
            self.model.add(into == 1, "enter")
        if instance.n and instance.capacity != INF:
            fewest = math.ceil(Fraction(instance.total_demand) / Fraction(instance.capacity))
            self.model.add(self._around(self.drive, 0)[1] >= fewest, "fleet")

    def _carry_the_demands(self) -> None:
        for i in self.instance.customers:
            into, out = self._around(self.load, i)
            self.model.add(into - out == self.demand[i], "unload")
        for (i, j), load in self.load.items():
            most = max(self.full - self.demand[i], self.demand[j])
            self.model.add(load <= most * self.drive[i, j], "capacity")
            self.model.add(load >= self.demand[j] * self.drive[i, j], "aboard")

    def _order_the_light_customers(self) -> None:
        """Rank the customers that take nothing, whose detached cycle no load would reveal."""
        light = [i for i in self.instance.customers if self.demand[i] < _LIGHT]
        rank = {i: self.model.number(f"rank_{i}", 1, len(light)) for i in light}
        for i, j in permutations(light, 2):
            if (i, j) in self.drive:
                unless_driven = len(light) * (1 - self.drive[i, j])
                self.model.add(rank[j] >= rank[i] + 1 - unless_driven, "order")

    def _pay(self) -> None:
        costs = self.instance.costs
        per_length = float(costs.distance)
        per_load = float(costs.load) * self.unit
        per_vehicle = float(costs.vehicle)
        driving = (
            (per_length * self.length[i, j] + (per_vehicle if i == 0 else 0.0)) * x
            for (i, j), x in self.drive.items()
        )
        hauling = (per_load * self.length[arc] * y for arc, y in self.load.items())
        self.model.minimise(total((*driving, *hauling, self._haul_the_weightless())))

    def _haul_the_weightless(self) -> Expression:
        """The cost of the demands that the load leaves out.

        They flow apart, in a unit of their own.
        """
        instance = self.instance
        left_out = {
            i: float(instance.sites[i].demand) for i in instance.customers if not self.demand[i]
        }
        unit = sum(left_out.values()) / _FULL
        if not unit or not instance.costs.load:
            return 0
        flow = {(i, j): self.model.number(f"w_{i}_{j}") for i, j in self.load}
        for i in instance.customers:
            demand = left_out.get(i, 0.0) / unit
            into, out = self._around(flow, i)
            self.model.add(into - out == (demand if demand >= _WEIGHTLESS else 0.0), "unload")
        for arc, load in flow.items():
            self.model.add(load <= (_FULL + _FINEST) * self.drive[arc], "aboard")
        per_load = float(instance.costs.load) * unit
        return total(per_load * self.length[arc] * load for arc, load in flow.items())

    def _read(self, values: Values) -> Plan:
        driven = [arc for arc, drive in self.drive.items() if values.on(drive)]
        following = {i: j for i, j in driven if i}
        routes = []
        for first in (j for i, j in driven if i == 0):
            route = [first]
            while successor := following.pop(route[-1], 0):
                route.append(successor)
            routes.append(route)
        return Plan(tuple(map(tuple, routes)))
