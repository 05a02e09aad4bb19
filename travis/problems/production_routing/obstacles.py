"""Simple bounds that show why an instance has no feasible plan."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from travis.core.numbers import INF, TOLERANCE, Number, pretty
from travis.problems.base import Violation
from travis.problems.production_routing.instance import Instance


class _Needs(NamedTuple):
    """All customers as one.

    By period: the demand that no initial stock meets, and that no store could have held.
    """

    net: list[Number]
    unstorable: list[Number]
    storage: Number


def obstacle(instance: Instance) -> Violation | None:
    """The earliest period that no plan gets through, and why. None proves nothing."""
    needs = _needs(instance)
    found = (
        *_overflows(instance),
        *_single_visits(instance),
        *_production(instance, needs),
        *_fleet(instance, needs),
    )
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
            message = (
                f"period 1: customer {number} has {pretty(left)} left, but can store only"
                f" {pretty(site.storage)}"
            )
            yield Violation("storage", message, over, number, period=1)
    if (
        left := plant.initial - min(room, _fleet_capacity(instance), plant.initial)
    ) - plant.storage > TOLERANCE:
        message = (
            f"period 1: the plant keeps at least {pretty(left)}, but can store only"
            f" {pretty(plant.storage)}"
        )
        yield Violation("storage", message, left - plant.storage, 0, period=1)


def _single_visits(instance: Instance) -> Iterator[Violation]:
    for number, site in enumerate(instance.sites[1:], 1):
        if max(site.demands) <= instance.capacity:
            continue
        if short := _runs_out(
            site.initial, site.storage, [instance.capacity] * instance.periods, site.demands
        ):
            t, size = short
            message = (
                f"period {t}: customer {number} is {pretty(size)} short, "
                f"even with a full vehicle of {pretty(instance.capacity)} in every period"
            )
            yield Violation("capacity", message, size, number, period=t)


def _production(instance: Instance, needs: _Needs) -> Iterator[Violation]:
    begins = instance.first_production
    most = instance.production_capacity
    supply = [most if t >= begins else 0 for t in range(1, instance.periods + 1)]
    for t, size in _shortages(needs, instance.sites[0].initial, instance.sites[0].storage, supply):
        cause = (
            f"nothing can be produced before period {begins}"
            if t < begins
            else f"the plant makes at most {pretty(most)} a period"
        )
        message = (
            f"period {t}: demand exceeds all stock and production by {pretty(size)}, because"
            f" {cause}"
        )
        yield Violation("production capacity", message, size, 0, period=t)


def _fleet(instance: Instance, needs: _Needs) -> Iterator[Violation]:
    most = _fleet_capacity(instance)
    for t, size in _shortages(needs, 0, 0, [most] * instance.periods):
        message = (
            f"period {t}: the customers are {pretty(size)} short, as the fleet carries"
            f" {pretty(most)} a period"
        )
        yield Violation("fleet", message, size, period=t)


def _needs(instance: Instance) -> _Needs:
    """Nobody can use another's stock, so each initial stock is set against its
    own site's demands.
    """
    net = list(instance.period_demands)
    customers = instance.sites[1:]
    unstorable: list[Number] = [0] * instance.periods
    for site in customers:
        for t, so_far in enumerate(accumulate(site.demands, initial=0)):
            if so_far >= site.initial or t == instance.periods:
                break
            net[t] -= min(site.demands[t], site.initial - so_far)
        for t, demand in enumerate(
            site.demands if max(site.demands) > site.storage else site.demands[:1]
        ):
            unstorable[t] += max(0, demand - (site.storage if t else site.initial))
    return _Needs(net, unstorable, sum(site.storage for site in customers))


def _shortages(
    needs: _Needs, initial: Number, storage: Number, supply: Sequence[Number]
) -> Iterator[tuple[int, Number]]:
    """Where a supply falls short, although it has a store of its own with this initial stock and
    size.
    """
    if short := _runs_out(initial, storage + needs.storage, supply, needs.net):
        yield short
    for t, (need, most) in enumerate(zip(needs.unstorable, supply, strict=True), 1):
        if (size := need - most - (storage if t > 1 else initial)) > TOLERANCE:
            yield t, size
            return


def _runs_out(
    level: Number, storage: Number, supply: Sequence[Number], demands: Sequence[Number]
) -> tuple[int, Number] | None:
    """The first period in which a store falls short although it is always filled as far as it can
    be, and by what.
    """
    for t, (gain, demand) in enumerate(zip(supply, demands, strict=True), 1):
        level = min(storage, INF if gain == INF else level + gain - demand)
        if level < -TOLERANCE:
            return t, -level
    return None
