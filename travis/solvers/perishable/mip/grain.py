"""What the optimum is a multiple of. A bound is rounded to it, which often completes a proof."""

from travis.core.numbers import Number, decimals
from travis.problems.attributes import Unit, attributes_of
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance


def grain(instance: Instance) -> float:
    """For the objective of every earliest schedule; 0 if unrounded times enter it."""
    sites = instance.sites
    weights = instance.weights
    amounts = list(map(instance.prize_of, instance.customers))
    amounts += [vehicle.cost for vehicle in instance.vehicles]
    if weights.fleet:
        amounts += [weights.fleet * capacity for capacity in instance.capacities]
    of_travel = [instance.travel_cost(k) for k in range(1, len(instance.capacities) + 1)]
    of_moments = [site.priority * (weights.tardiness or 0) for site in sites]
    if instance.minimises_makespan:
        amounts = []
        of_travel = []
        of_moments = [1]

    places = decimals(amounts)
    if prices := list(filter(None, of_travel + of_moments)):
        if instance.distance_rule == "exact":
            return 0.0
        times = _stated_times(instance)
        if any(of_moments):
            times += [time for line in instance.making_times for time in line]
        time_places = max(decimals(times), PLACES[instance.distance_rule])
        places = max(places, decimals(prices) + time_places)
    return 10.0**-places


def _stated_times(instance: Instance) -> list[Number]:
    times = list(instance.travel_times.values())
    groups = (instance,), instance.sites, instance.products, instance.lines, instance.vehicles
    for holders in filter(None, groups):
        for attribute in attributes_of(type(holders[0])).values():
            if attribute.unit in (Unit.MOMENT, Unit.DURATION):
                times += attribute.column(holders)
    return [time for time in times if time is not None]
