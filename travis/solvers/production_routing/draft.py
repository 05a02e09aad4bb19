"""A feasible plan as the papers' methods hold it: quantities and routes.

Production follows from them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Plan
from travis.solvers.production_routing.data import Data
from travis.solvers.routing.moves import Kind, apply_move, best_move
from travis.solvers.routing.network import Network, Routes, fits
from travis.solvers.routing.split import fill
from travis.solvers.routing.tours import sweep_tour


class Interrupted(Exception):
    """The run was stopped, or its time ran out, in the middle of an iteration."""


@dataclass(frozen=True, eq=False)
class Draft:
    """`quantity` is (n + 1, T) and never written to. `travel` is what each period's routes cost."""

    data: Data
    setups: frozenset[int]
    quantity: np.ndarray
    routes: tuple[Routes, ...]
    travel: tuple[float, ...]

    @classmethod
    def of(
        cls, data: Data, setups: Iterable[int], quantity: np.ndarray, routes: Sequence[Routes]
    ) -> "Draft":
        return cls(
            data,
            frozenset(setups),
            quantity,
            tuple(routes),
            tuple(length(data, driven) for driven in routes),
        )

    def changed(self, routes: Mapping[int, Routes], quantity: np.ndarray | None = None) -> "Draft":
        """With other routes in some periods."""
        return replace(
            self,
            quantity=self.quantity if quantity is None else quantity,
            routes=tuple(routes.get(t, old) for t, old in enumerate(self.routes)),
            travel=tuple(
                length(self.data, routes[t]) if t in routes else old
                for t, old in enumerate(self.travel)
            ),
        )

    def network(self, t: int) -> Network:
        return network(self.data, self.quantity[:, t])

    def stock(self, customer: int) -> np.ndarray:
        level: np.ndarray = self.quantity[customer].cumsum() - self.data.need[customer]
        return level

    @cached_property
    def plant(self) -> tuple[list[float], list[float]] | None:
        """Production, as late as the setups allow, and the plant's stock; None if the plant cannot
        keep up.
        """
        data = self.data
        shipped = self.quantity.sum(axis=0).tolist()
        reserves = [0.0]
        for t in reversed(range(len(shipped))):
            reserves.append(
                max(0.0, reserves[-1] + shipped[t] - data.production * (t in self.setups))
            )
        if reserves.pop() > data.initial:
            return None
        made = []
        stock = [data.initial]
        for out, reserve in zip(shipped, reversed(reserves), strict=True):
            made.append(max(0.0, reserve + out - stock[-1]))
            stock.append(stock[-1] + made[-1] - out)
        return (made, stock[1:]) if max(stock[1:]) <= data.storage[0] else None

    @cached_property
    def cost(self) -> float:
        """Infinite if the plant cannot keep up."""
        if self.plant is None:
            return np.inf
        data = self.data
        (made, stock) = self.plant
        held = self.quantity @ np.arange(data.periods, 0, -1.0) - data.need.sum(axis=1)
        production = data.setup_cost * np.count_nonzero(made) + data.unit_cost * sum(made)
        return float(
            production + data.holding[0] * sum(stock) + data.holding @ held + sum(self.travel)
        )

    @cached_property
    def plan(self) -> Plan:
        assert self.plant is not None
        return self.data.plan(np.array(self.plant[0]), self.quantity, self.routes)

    @cached_property
    def visits(self) -> np.ndarray:
        """Each (customer, period) with a delivery."""
        return np.argwhere(self.quantity)

    @cached_property
    def arcs(self) -> frozenset[tuple[int, int, int]]:
        return frozenset(
            (t, *arc)
            for t, driven in enumerate(self.routes)
            for route in driven
            for arc in edges(route)
        )

    def improved(
        self, periods: Iterable[int], kinds: Sequence[Kind], stopped: Callable[[], bool]
    ) -> "Draft":
        """In each of the periods, make the best move of the first kind that gains anything, until
        none does.
        """
        better = {}
        for t in periods:
            routes = self.routes[t]
            roads = self.network(t)
            level = 0
            while routes and level < len(kinds):
                if stopped():
                    raise Interrupted
                move = best_move(roads, routes, kinds[level])
                routes, level = (
                    (apply_move(routes, move), 0)
                    if move and move.change < 0
                    else (routes, level + 1)
                )
            better[t] = routes
        return self.changed(better)


def network(data: Data, quantity: np.ndarray) -> Network:
    return Network.of(data.cost, quantity, data.capacity, data.vehicles)


def length(data: Data, routes: Routes) -> float:
    return sum(data.cost.item(arc) for route in routes for arc in pairwise((0, *route, 0)))


def edges(route: Sequence[int]) -> set[tuple[int, int]]:
    """The legs of a route, whatever its direction."""
    return {(min(arc), max(arc)) for arc in pairwise((0, *route, 0))}


def points(instance: Instance) -> np.ndarray:
    return np.array(instance.geometry.points, dtype=np.float64)


def insert(roads: Network, routes: Routes, customer: int) -> Routes | None:
    """The routes with the customer at the cheapest place that has room for it, if there is one."""
    options = (*routes, ()) if len(routes) < roads.vehicles else routes
    row = roads.distance[customer]
    room = roads.capacity - roads.quantity[customer]
    best: tuple[float, int, int] | None = None
    for r, route in enumerate(options):
        path = np.array((0, *route, 0))
        if roads.quantity[path].sum() <= room:
            detours = row[path[:-1]] + row[path[1:]] - roads.distance[path[:-1], path[1:]]
            place = int(detours.argmin())
            best = min(best or (np.inf, 0, 0), (detours.item(place), r, place))
    if best is None:
        return None
    _, r, place = best
    return tuple(
        filter(
            None,
            (*options[:r], (*options[r][:place], customer, *options[r][place:]), *options[r + 1 :]),
        )
    )


def pack(roads: Network, tour: Sequence[int]) -> Routes | None:
    """Routes that fit the fleet: the tour cut as it comes, or else packed by first fit, the largest
    delivery first.
    """
    if fits(roads, routes := fill(roads, tour)):
        return routes
    loads = np.zeros(roads.vehicles)
    members = {}
    for customer in sorted(tour, key=lambda i: -roads.quantity[i]):
        vehicle = int(np.argmax(loads + roads.quantity[customer] <= roads.capacity))
        loads[vehicle] += roads.quantity[customer]
        members[customer] = vehicle
    routes = tuple(
        filter(None, (tuple(i for i in tour if members[i] == k) for k in range(roads.vehicles)))
    )
    return routes if fits(roads, routes) else None


def swept(data: Data, where: np.ndarray, quantity: np.ndarray) -> list[Routes | None]:
    """Each period's deliveries packed in the order of a sweep; None where they do not fit."""
    return [
        pack(network(data, sizes), sweep_tour(where, np.flatnonzero(sizes))) for sizes in quantity.T
    ]


def just_in_time(data: Data, instance: Instance) -> Draft | None:
    """Everything is made and delivered in the period in which it is needed, if that is possible."""
    quantity = data.net_demand
    routes = [driven for driven in swept(data, points(instance), quantity) if driven is not None]
    if len(routes) < data.periods:
        return None
    draft = Draft.of(data, range(data.first_production, data.periods), quantity, routes)
    return draft if draft.plant else None
