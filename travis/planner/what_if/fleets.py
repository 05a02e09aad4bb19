"""Fleets made of the day's vehicles and copies of them."""

from collections import Counter
from collections.abc import Collection, Iterator

from travis.planner.scenarios import Change
from travis.planner.what_if.changes import references
from travis.planner.what_if.kinds import VEHICLE, VEHICLES
from travis.planner.what_if.transfer import abilities, covers
from travis.problems.perishable.instance import Instance

Fleet = tuple[int, ...]
"""Numbers of the day's vehicles: first those that stay, rising, and then one for each copy."""


def own_fleet(instance: Instance) -> Fleet:
    return tuple(range(1, len(instance.capacities) + 1))


def in_order(vehicles: Collection[int]) -> Fleet:
    """As `changed` numbers them. A vehicle's first mention is itself, and any other a copy."""
    counts = Counter(vehicles)
    own = sorted(counts)
    return (*own, *(k for k in own for _ in range(counts[k] - 1)))


def changes_for(instance: Instance, fleet: Fleet) -> tuple[Change, ...]:
    """What turns the day's fleet into this one."""
    counts = Counter(fleet)
    names = enumerate(references(instance, VEHICLE), 1)
    return tuple(Change(VEHICLES, counts[k] - 1, name) for k, name in names if counts[k] != 1)


def ablest_first(instance: Instance, vehicles: Collection[int]) -> list[int]:
    """Each stands before all that it can replace; of equals, the cheaper first."""

    def merit(k: int) -> tuple[object, ...]:
        return abilities(instance, k), -instance.vehicle(k).cost, -instance.travel_cost(k), -k

    return sorted(vehicles, key=merit, reverse=True)


def ablest_kinds(instance: Instance) -> list[int]:
    """One vehicle of each kind that no other kind can replace."""
    kinds: list[int] = []
    for k in ablest_first(instance, own_fleet(instance)):
        if not any(covers(abilities(instance, kind), abilities(instance, k)) for kind in kinds):
            kinds.append(k)
    return kinds


def ablest_fleets(
    instance: Instance, pool: Fleet, size: int, kept: Collection[int] = ()
) -> Iterator[Fleet]:
    """Fleets of this size that leave out no vehicle which could replace one of their own.

    Any other fleet from the pool can do no more than one of these. Each has those that are `kept`.
    """
    free = list((Counter(pool) - Counter(kept)).elements())
    able = {k: abilities(instance, k) for k in free}
    open_ends = [(tuple(kept), ablest_first(instance, free))]
    while open_ends:
        chosen, rest = open_ends.pop()
        if len(chosen) == size:
            yield in_order(chosen)
        elif len(chosen) < size <= len(chosen) + len(rest):
            first, *others = rest
            open_ends.append((chosen, [k for k in others if not covers(able[first], able[k])]))
            open_ends.append(((*chosen, first), others))
