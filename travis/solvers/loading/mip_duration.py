"""The limit on a route's duration in the mixed-integer programme, as a flow of elapsed time."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from travis.core.numbers import INF, Number
from travis.problems.loading.checker import bill, overtime
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan, Route
from travis.solvers.loading.reach import Reach
from travis.solvers.mip.lp import Model, Variable, total

Arc = tuple[int, int]

_LIMIT = 100.0
"""The limit in the model, whatever the instance's unit."""
_INSTANT = 1e-4
"""A shorter time could vanish in the solver's tolerances. The relaxed model counts it as 0."""
_MARGIN = 1e-3
"""By which the relaxed model's limit is higher, so that HiGHS loses no route that just fits."""


class DurationLimit:
    """The rows of an instance whose limit `can_bind`. Where they are relaxed, `cut` mends that."""

    def __init__(self, instance: Instance, relax: bool) -> None:
        self._instance = instance
        self._relax = relax
        self._reach = Reach.of(instance)
        self._unit = float(instance.route_duration) / _LIMIT

    def allows(self, i: int, j: int) -> bool:
        """Whether any route within the limit can drive this arc."""
        reach = self._reach
        return bool(reach.arrival[i] + self._leg(i, j) + reach.rest[j] <= reach.limit)

    def add(self, model: Model, drive: Mapping[Arc, Variable]) -> None:
        """`elapsed` is the time at which a driven arc ends, and 0 on any other."""
        elapsed = {(i, j): model.number(f"t_{i}_{j}") for i, j in drive}
        limit = _LIMIT + _MARGIN if self._relax else _LIMIT
        for (i, j), time in elapsed.items():
            latest = max(limit - self._scaled(self._reach.rest[j]), _INSTANT)
            model.add(time <= latest * drive[i, j], "duration")
            if i == 0:
                model.add(time == self._scaled(self._leg(i, j)) * drive[i, j], "leave_depot")
        sites = range(self._instance.n + 1)
        for i in self._instance.customers:
            onward = [(i, j) for j in sites if (i, j) in drive]
            arrival = total(elapsed[h, i] for h in sites if (h, i) in drive)
            leg = total(self._scaled(self._leg(*arc)) * drive[arc] for arc in onward)
            model.add(total(elapsed[arc] for arc in onward) - arrival - leg == 0, "elapse")

    def cut(self, model: Model, drive: Mapping[Arc, Variable], plan: Plan) -> bool:
        """Forbid each route of the plan that is too long, and say whether there was one."""
        too_long = [route for route in plan.routes if _is_too_long(self._instance, route)]
        for route in too_long:
            driven = total(drive[arc] for arc in pairwise((0, *route, 0)))
            model.add(driven <= len(route), "overtime")
        return bool(too_long)

    def _leg(self, i: int, j: int) -> float:
        return float(self._instance.sites[i].service + self._instance.distance(i, j))

    def _scaled(self, time: float) -> float:
        scaled = float(time) / self._unit
        return 0.0 if self._relax and scaled < _INSTANT else scaled


def can_bind(instance: Instance) -> bool:
    """Whether the limit is below a route that leaves every site by its longest road."""
    if instance.route_duration == INF:
        return False
    sites = range(instance.n + 1)
    most: Number = sum(site.service for site in instance.sites)
    for i in sites:
        most += max(length for j in sites if (length := instance.distance(i, j)) != INF)
    return most > instance.route_duration


def shortened(instance: Instance, plan: Plan) -> Plan:
    """The plan with each route cut before the stops at which it would become too long."""
    return Plan(tuple(part for route in plan.routes for part in _parts(instance, route)))


def _parts(instance: Instance, route: Route) -> Iterator[Route]:
    begin = 0
    for end in range(1, len(route)):
        if _is_too_long(instance, route[begin : end + 1]):
            yield route[begin:end]
            begin = end
    yield route[begin:]


def _is_too_long(instance: Instance, route: Route) -> bool:
    return overtime(instance, bill(instance, route).duration) > 0
