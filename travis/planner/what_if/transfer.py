"""A plan of one scenario, in the vehicles and lines of another.

If each vehicle and line of the first has one of its own in the second that is no worse in any way,
the plan finds those. It then passes at no greater cost. It has no times, because a faster line
needs others: each order can end as before, and start later.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from operator import ge, lt

import numpy as np
from scipy.optimize import linear_sum_assignment

from travis.core.numbers import INF, Number
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.protocol import Task

Strengths = tuple[Number, ...]
"""Numbers of which more is never worse."""


def abilities(instance: Instance, vehicle: int) -> Strengths:
    """All that decides which tours a vehicle can drive."""
    own = instance.vehicle(vehicle)
    tours = INF if own.tours is None else own.tours
    return instance.capacities[vehicle - 1], -own.opens, own.closes, -own.loading, tours


def covers(ours: Strengths, theirs: Strengths) -> bool:
    return all(map(ge, ours, theirs))


def transferred(plan: Plan, source: Task, target: Task) -> Plan:
    """Orders for which no vehicle or line is left are dropped. The result still needs a check."""
    vehicles = _vehicles(plan, source, target)
    lines = _lines(plan, source.instance, target.instance)
    dropped = {i for tour in plan.tours if tour.vehicle not in vehicles for i in tour.customers}
    dropped.update(i for i in plan.production if plan.line_of(i) not in lines)
    rest = editing.without(plan, dropped) if dropped else plan
    return Plan(
        tuple(Tour(vehicles[tour.vehicle], tour.customers) for tour in rest.tours),
        rest.production,
        lines=tuple(lines[rest.line_of(i)] for i in rest.production),
    )


def _vehicles(plan: Plan, source: Task, target: Task) -> dict[int, int]:
    """A pinned tour takes its vehicle's whole day along."""
    pinned = {tour.customers: tour.vehicle for tour in target.pins.tours}
    fixed = {vehicle: pinned[stops] for vehicle, stops in plan.tours if stops in pinned}
    loads: Counter[int] = Counter()
    for vehicle, stops in plan.tours:
        if vehicle not in fixed and vehicle in _numbers(source.instance.capacities):
            loads[vehicle] += sum(source.instance.sites[i].demand for i in stops)
    free = [k for k in _numbers(target.instance.capacities) if k not in fixed.values()]
    ours = {k: _merits(source.instance, k) for k, _ in loads.most_common()}
    theirs = {k: _merits(target.instance, k) for k in free}
    return fixed | _matched(list(ours), free, lambda u, v: sum(map(lt, theirs[v], ours[u])))


def _merits(instance: Instance, vehicle: int) -> Strengths:
    weight = instance.weights.fleet
    cost = instance.vehicle(vehicle).cost + (weight and weight * instance.capacities[vehicle - 1])
    return *abilities(instance, vehicle), -cost, -instance.travel_cost(vehicle)


def _lines(plan: Plan, source: Instance, target: Instance) -> dict[int, int]:
    sequences = {k: plan.sequence(k) for k in _numbers(source.making_times)}

    def shortfalls(old: int, new: int) -> int:
        ours = source.line(old)
        theirs = target.line(new)
        quick = all(
            target.making_time(i, new) <= source.making_time(i, old) for i in sequences[old]
        )
        fine = (
            quick,
            theirs.opens <= ours.opens,
            theirs.closes >= ours.closes,
            theirs.changeover <= ours.changeover,
        )
        return fine.count(False)

    used = [k for k, sequence in sequences.items() if sequence]
    return _matched(used, _numbers(target.making_times), shortfalls)


def _numbers(items: Sequence[object]) -> range:
    return range(1, len(items) + 1)


def _matched(
    old: Sequence[int], new: Sequence[int], shortfalls: Callable[[int, int], int]
) -> dict[int, int]:
    """The assignment with the fewest shortfalls.

    Of equals, it leaves out the last of the `old`, and then keeps the most numbers.
    """
    if not old or not new:
        return {}
    weight = len(old) + 1
    costs = np.array([[weight**3 * shortfalls(u, v) + (u != v) for v in new] for u in old])
    costs += weight * np.arange(len(old))[:, None]
    rows, columns = linear_sum_assignment(costs)
    return {old[row]: new[column] for row, column in zip(rows, columns, strict=True)}
