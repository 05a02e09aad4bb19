"""What a plan is worth under each of the three objectives, and the parts of that."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from travis.core.numbers import Number
from travis.problems.perishable.instance import Instance


class Totals(NamedTuple):
    """All of a schedule that its objective depends on."""

    served: Collection[int]
    travel: Mapping[int, Number]  # of each vehicle that is used
    lateness: Number  # each customer's, times its priority
    last_return: Number


def worth(instance: Instance, totals: Totals) -> tuple[Number, dict[str, Number]]:
    """The objective and its parts. The part `delivered` is the demand, whether it counts or not."""
    sites = instance.sites
    demand = sum(sites[i].demand for i in totals.served)
    parts: dict[str, Number] = {"delivered": demand}
    if instance.minimises_makespan:
        return totals.last_return, {**parts, "makespan": totals.last_return}
    prizes = sum(map(instance.prize_of, totals.served)) if instance.has_prizes else demand
    costs = _costs(instance, totals)
    if not instance.maximises:
        costs["unserved"] = instance.total_prize - prizes
        return sum(costs.values()), parts | costs
    if instance.has_prizes:
        parts["prizes"] = prizes
    return prizes - sum(costs.values()), parts | costs


def _costs(instance: Instance, totals: Totals) -> dict[str, Number]:
    """Each kind of cost that the instance has."""
    weights = instance.weights
    used = totals.travel
    costs: dict[str, Number] = {}
    if weights.travel or any(vehicle.travel_cost for vehicle in instance.vehicles):
        costs["travel"] = sum(instance.travel_cost(k) * time for k, time in used.items())
    if weights.fleet:
        fleet = instance.capacities
        costs["fleet"] = weights.fleet * sum(fleet[k - 1] for k in used if 1 <= k <= len(fleet))
    if any(vehicle.cost for vehicle in instance.vehicles):
        costs["vehicles"] = sum(instance.vehicle(k).cost for k in used)
    if weights.tardiness is not None:
        costs["tardiness"] = weights.tardiness * totals.lateness
    return costs
