"""Which vehicles a start may use, when vehicles cost something.

A move changes a few stops, so it neither empties a busy vehicle nor fills a new one. The starts do
that instead: the first ones draw their fleets, and the later ones try those that differ from the
leader's by one vehicle.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

import numpy as np

from travis.solvers.perishable.ruin_recreate.drafts import cloned
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft, World
from travis.solvers.perishable.ruin_recreate.timing import drop_orders, settle
from travis.solvers.perishable.ruin_recreate.tours import unlink

_MOST_SIZES = 5
"""No race has starts enough to swap more sizes than this against each other."""


class Fleets:
    """A fleet is given as a mask of the vehicles that are barred.

    Vehicles of one capacity are of one size.
    """

    def __init__(self, world: World, rng: np.random.Generator) -> None:
        self._world = world
        self._rng = rng
        self._size = np.unique(world.vehicles["capacity"], return_inverse=True)[1]
        self._tries: Counter[tuple[int, ...]] = Counter()

    def drawn(self, number: int) -> np.ndarray:
        """All vehicles at first.

        Then random fleets alternate with each size alone, since small fleets are cheap.
        """
        barred = np.ones(len(self._size), bool)
        size = self._size.max() - number // 2
        if number == 0:
            barred[:] = False
        elif number % 2 and size >= 0:
            barred[np.argmax(self._size == size)] = False
        else:
            count = int((len(barred) + 1) ** self._rng.random())
            barred[self._rng.permutation(len(barred))[:count]] = False
        return barred

    def varied(self, leader: Draft) -> tuple[np.ndarray, Draft | None]:
        """The least tried fleet next to the leader's, and what it keeps of that plan; None for a
        fresh start.
        """
        vehicle_of = np.where(
            leader.stops["tour"], leader.tours["vehicle"][leader.stops["tour"]], -1
        )
        idle = leader.days["first"] == 0
        self._tries[self._sizes(idle)] += 1
        barred = min(
            self._neighbours(idle, vehicle_of),
            key=lambda mask: self._tries[self._sizes(mask)],
            default=idle,
        )
        self._tries[self._sizes(barred)] += 1
        dropped = (vehicle_of >= 0) & barred[vehicle_of]
        # A further vehicle would stay idle in the leader's plan unless those who are left out can
        # pay for it.
        waiting = self._world.sites["value"][dropped | (vehicle_of < 0)].sum()
        if (
            self._tries[self._sizes(barred)] > 1
            or waiting <= self._world.vehicles["cost"][idle & ~barred].sum()
        ):
            return barred, None
        draft = cloned(self._world, leader)
        for customer in np.flatnonzero(dropped).tolist():
            unlink(draft, customer)
        drop_orders(draft)
        return barred, draft if settle(self._world, draft) else None

    def shrunk(self, draft: Draft) -> Draft:
        """The plan with each day on the smallest vehicle that holds its heaviest tour, if that is
        worth more.
        """
        world = self._world
        tours = draft.tours[draft.line[: draft.totals.tours]]
        capacity = world.vehicles["capacity"]
        heaviest = np.full(len(self._size), -1.0)
        np.maximum.at(heaviest, tours["vehicle"], tours["load"])
        pinned = tours["vehicle"][world.sites["frozen"][tours["head"]]]
        movable = np.setdiff1d(np.arange(len(capacity)), pinned)
        free = movable[np.argsort(capacity[movable], kind="stable")].tolist()
        successor = np.arange(len(capacity))
        for vehicle in movable[np.argsort(-heaviest[movable], kind="stable")]:
            successor[vehicle] = free.pop(
                bisect_left(free, heaviest[vehicle] - EPS, key=capacity.__getitem__)
            )
        smaller = cloned(world, draft)
        smaller.days[successor] = draft.days
        smaller.tours["vehicle"] = successor[draft.tours["vehicle"]]
        smaller.tours["stale"][draft.line[: len(tours)]] = True
        settle(world, smaller)
        return smaller if smaller.totals.value > draft.totals.value + EPS else draft

    def alike(self, one: Draft, other: Draft) -> bool:
        return self._sizes(one.days["first"] == 0) == self._sizes(other.days["first"] == 0)

    def _sizes(self, barred: np.ndarray) -> tuple[int, ...]:
        return tuple(sorted(self._size[~barred].tolist()))

    def _neighbours(self, idle: np.ndarray, vehicle_of: np.ndarray) -> Iterator[np.ndarray]:
        """One vehicle fewer, the least profitable first; one more; and one changed for another
        size.
        """
        sites = self._world.sites
        served = vehicle_of >= 0
        profit = (
            np.bincount(vehicle_of[served], sites["value"][served], len(idle))
            - self._world.vehicles["cost"]
        )
        pinned = set(vehicle_of[sites["frozen"]].tolist())
        used = [
            k for k in np.argsort(profit, kind="stable").tolist() if not idle[k] and k not in pinned
        ]
        leaving = self._one_of_each_size(used)
        joining = self._one_of_each_size(self._rng.permutation(np.flatnonzero(idle)).tolist())
        swaps = [[k, j] for k in leaving for j in joining if self._size[k] != self._size[j]]
        for vehicles in [*([k] for k in leaving + joining), *swaps]:
            barred = idle.copy()
            barred[vehicles] ^= True
            if not barred.all():
                yield barred

    def _one_of_each_size(self, vehicles: list[int]) -> list[int]:
        first: dict[int, int] = {}
        for vehicle in vehicles:
            first.setdefault(self._size[vehicle], vehicle)
        return list(first.values())[:_MOST_SIZES]
