"""Simple bounds that show why an instance has no feasible plan."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from travis.core.numbers import INF, TOLERANCE, Number, pretty
from travis.problems.base import Violation
from travis.problems.production_routing.instance import Instance


def obstacle(instance: Instance) -> Violation | None:
    """The earliest period that no plan gets through, and why. None proves nothing."""
    found = (*_overflows(instance), *_single_visits(instance), *_production(instance), *_fleet(instance))
    return min(found, key=lambda violation: violation.period or 0, default=None)


def _fleet_capacity(instance: Instance) -> Number:
    vehicles = min(instance.vehicles or instance.n, instance.n)
    return vehicles * instance.capacity if vehicles else 0


def _overflows(instance: Instance) -> Iterator[Violation]:
    plant, *customers = instance.sites
    room: Number = 0
    for number, site in enumerate(customers, 1):
        left = site.initial - site.demands[0]
        room += min(instance.capacity, max(0, site.storage - left))
        if (over := left - site.storage) > TOLERANCE:
            message = f"period 1: customer {number} has {pretty(left)} left, but can store only {pretty(site.storage)}"
            yield Violation("storage", message, over, number, period=1)
    if (left := plant.initial - min(room, _fleet_capacity(instance), plant.initial)) - plant.storage > TOLERANCE:
        message = f"period 1: the plant keeps at least {pretty(left)}, but can store only {pretty(plant.storage)}"
        yield Violation("storage", message, left - plant.storage, 0, period=1)


def _single_visits(instance: Instance) -> Iterator[Violation]:
    for number, site in enumerate(instance.sites[1:], 1):
        if max(site.demands) <= instance.capacity:
            continue
        if short := _runs_out(site.initial, site.storage, [instance.capacity] * instance.periods, site.demands):
            t, size = short
            message = (
                f"period {t}: customer {number} is {pretty(size)} short, "
                f"even with a full vehicle of {pretty(instance.capacity)} in every period"
            )
            yield Violation("capacity", message, size, number, period=t)


def _production(instance: Instance) -> Iterator[Violation]:
    begins, most = instance.first_production, instance.production_capacity
    supply = [most if t >= begins else 0 for t in range(1, instance.periods + 1)]
    for t, size in _shortages(instance, instance.sites[0].initial, instance.sites[0].storage, supply):
        cause = (
            f"nothing can be produced before period {begins}"
            if t < begins
            else f"the plant makes at most {pretty(most)} a period"
        )
        message = f"period {t}: demand exceeds all stock and production by {pretty(size)}, because {cause}"
        yield Violation("production capacity", message, size, 0, period=t)


def _fleet(instance: Instance) -> Iterator[Violation]:
    most = _fleet_capacity(instance)
    for t, size in _shortages(instance, 0, 0, [most] * instance.periods):
        message = f"period {t}: the customers are {pretty(size)} short, as the fleet carries {pretty(most)} a period"
        yield Violation("fleet", message, size, period=t)


def _shortages(
    instance: Instance, initial: Number, storage: Number, supply: Sequence[Number]
) -> Iterator[tuple[int, Number]]:
    """All customers as one. Nobody can use another's stock, so only the demand beyond each initial stock counts."""
    customers = instance.sites[1:]
    net: list[Number] = [0] * instance.periods
    beyond_storage: list[Number] = [0] * instance.periods
    for site in customers:
        for t, (demand, so_far) in enumerate(zip(site.demands, accumulate(site.demands), strict=True)):
            net[t] += min(demand, max(0, so_far - site.initial))
            beyond_storage[t] += max(0, demand - (site.storage if t else site.initial))
    if short := _runs_out(initial, storage + sum(site.storage for site in customers), supply, net):
        yield short
    for t, (need, most) in enumerate(zip(beyond_storage, supply, strict=True), 1):
        if (size := need - most - (storage if t > 1 else initial)) > TOLERANCE:
            yield t, size
            return


def _runs_out(
    level: Number, storage: Number, supply: Sequence[Number], demands: Sequence[Number]
) -> tuple[int, Number] | None:
    """The first period in which a store falls short although it is always filled as far as it can be, and by what."""
    for t, (gain, demand) in enumerate(zip(supply, demands, strict=True), 1):
        level = min(storage, INF if gain == INF else level + gain - demand)
        if level < -TOLERANCE:
            return t, -level
    return None
