"""Improving the routes of any subset of customers by string removal."""

import math
from collections.abc import Iterable, Sequence
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.kit.annealing import Stretch
from travis.solvers.routing.network import Network, Routes, unflatten
from travis.solvers.routing.strings.anneal import (
    NO_EXCESS,
    Heating,
    anneal,
    draw_limit,
    is_thorough,
    keep_best,
    temperature_at,
)
from travis.solvers.routing.strings.durations import farthest, measure, recount_excess
from travis.solvers.routing.strings.recreate import recreate, sort_removed
from travis.solvers.routing.strings.ruin import ruin
from travis.solvers.routing.strings.table import (
    RouteTable,
    orient,
    refresh,
    write_flat,
)
from travis.solvers.routing.strings.workspace import Tuning, Workspace

_EXTRA_STOPS = 4  # beyond the most that fit a vehicle, since a route may be overloaded
_FIRST_PENALTY = 10  # times the fair one
_PROHIBITIVE = 1e100  # a penalty at which a route is overloaded only if nothing else is left
_LEAST_AVOIDABLE = 1e-3  # the share of the cost that counts as avoidable in any case
_SPACING_NEAR = 5


class Rehearsal(NamedTuple):
    """The routes at each stage of an iteration. If it gives up early, some customers stay out."""

    temperature: float
    allowed: float  # the greatest rise in cost that it accepts
    before: Routes
    ruined: Routes
    recreated: Routes
    oriented: Routes


class Improver:
    """A search on one or more customers that can be run in slices; the slicing changes nothing.

    The given routes may be overloaded, too many or none at all; `add` names further customers.
    `rng` comes from `kit.rng.seeded`.

    It renumbers its customers from 1, so its work does not depend on the size of the whole network.
    """

    def __init__(
        self,
        network: Network,
        routes: Sequence[Sequence[int]],
        rng: np.ndarray,
        add: Iterable[int] = (),
        tuning: Tuning | None = None,
    ) -> None:
        sites = {0, *add, *(i for route in routes for i in route)}
        self._sites = np.array(sorted(sites), dtype=np.int64)
        self._network = _restricted(network, self._sites)
        self._table = _empty_table(self._network)
        self._work = Workspace.of(self._network, len(self._table.routes), tuning or Tuning(), rng)
        self.state = self._work.state
        self.restart(routes)
        self.customer_cost = _avoidable_cost(self._network, self.cost) / (len(sites) - 1)
        mean_quantity = float(self._network.quantity[1:].mean()) or 1.0
        self.state.fair_penalty = self.customer_cost / mean_quantity
        self.state.penalty = _FIRST_PENALTY * self.state.fair_penalty

    def run(self, heating: Heating, stretch: Stretch) -> None:
        anneal(self._network, self._table, self._work, heating, stretch)

    def rehearse(self, heating: Heating, stretch: Stretch) -> Rehearsal:
        """Go through the stretch's first iteration on a copy, with the same random numbers."""
        network = self._network
        unchanging = (self._work.inbound, self._work.near)
        table, work = deepcopy((self._table, self._work), {id(each): each for each in unchanging})
        state = work.state
        state.temperature = temperature_at(heating, stretch, stretch.first)
        limit = draw_limit(table, work)
        ruin(network, table, work)
        sort_removed(network, table, work)
        ruined = self._routes(table)
        limit = math.inf if is_thorough(table, state) else limit
        complete = recreate(network, table, work._replace(directed=False), limit)
        recreated = self._routes(table)
        if complete and work.directed:
            for r in table.touched[: table.totals.touched].tolist():
                orient(network, table, r, farthest(network, table, r))
        stages = (self.current, ruined, recreated, self._routes(table))
        return Rehearsal(float(state.temperature), float(state.allowed), *stages)

    def restart(self, routes: Sequence[Sequence[int]]) -> None:
        """Go on from these routes.

        What does not fit, and whoever is missing, is inserted at the cheapest place.
        """
        table = self._table
        self._insert_all(self._take_over(routes))
        table.routes["touched"] = False
        table.totals.touched = 0
        table.totals.cost = table.routes["cost"].sum()
        recount_excess(self._network, table)
        keep_best(self._network, table, self._work)

    @property
    def best(self) -> Routes | None:
        """The cheapest routes so far that fit, if there were any."""
        return unflatten(self._sites[self._work.best]) if self.best_cost < math.inf else None

    @property
    def best_cost(self) -> float:
        return float(self.state.best_cost)

    @property
    def current(self) -> Routes:
        """The routes that the search stands on."""
        return self._routes(self._table)

    @property
    def cost(self) -> float:
        """Of the current routes, without the penalty for overloads."""
        return float(self._table.totals.cost)

    @property
    def overloaded(self) -> bool:
        """Whether a current route is over the capacity, or over the limit on its duration."""
        return bool(self._table.totals.excess > NO_EXCESS)

    @property
    def moved(self) -> tuple[int, ...]:
        """The customers that the last iteration took out, in the order in which they went back."""
        removed = self._table.removed[: self._table.totals.removed]
        return tuple(self._sites[removed].tolist())

    def spacing(self, below: float = math.inf) -> float:
        """The mean distance from a customer to its nearest few, of the distances under `below`."""
        near = self._work.near[1:, 1 : _SPACING_NEAR + 1].astype(np.int64)
        lengths = np.take_along_axis(self._network.distance[1:], near, axis=1)
        counted = lengths[lengths < below]
        return float(counted.mean()) if len(counted) else 0.0

    def _routes(self, table: RouteTable) -> Routes:
        flat = np.zeros_like(self._work.best)
        write_flat(table, flat)
        return unflatten(self._sites[flat])

    def _take_over(self, routes: Sequence[Sequence[int]]) -> list[int]:
        """Fill the table with what fits of the longest routes, and return who is left out."""
        table = self._table
        vehicles = len(table.routes)
        waiting = {site: number for number, site in enumerate(self._sites.tolist()) if site}
        kept = sorted(filter(len, routes), key=len, reverse=True)[:vehicles]
        table.route_of[:] = vehicles
        for r in range(max(len(kept), table.totals.used)):
            stops = self._take_fitting(kept[r], waiting) if r < len(kept) else []
            table.stops[r, 1 : len(stops) + 2] = (*stops, 0)
            refresh(self._network, table, r)
            if self._network.longest < math.inf:
                measure(self._network, table, r)
        table.totals.used = len(kept)
        return list(waiting.values())

    def _take_fitting(self, route: Sequence[int], waiting: dict[int, int]) -> list[int]:
        """Take a route's customers out of `waiting` as far as they fit, and give their numbers."""
        quantity = self._network.quantity
        numbers = {}
        load = 0.0
        for site in route:
            if site in waiting and load + quantity.item(waiting[site]) <= self._network.capacity:
                load += quantity.item(waiting[site])
                numbers[site] = waiting.pop(site)
        stops = list(numbers.values())
        if self._network.longest < math.inf:
            del stops[_most_within_the_limit(self._network, stops) :]
            waiting.update(list(numbers.items())[len(stops) :])
        return stops

    def _insert_all(self, customers: list[int]) -> None:
        """Insert them, the farthest first, and overload a route only as a last resort."""
        distance = self._network.distance
        table = self._table
        table.removed[: len(customers)] = sorted(customers, key=lambda i: -distance.item(0, i))
        table.totals.removed = len(customers)
        penalty = self.state.penalty
        self.state.penalty = _PROHIBITIVE
        recreate(self._network, table, self._work, math.inf)
        self.state.penalty = penalty


def _restricted(network: Network, sites: np.ndarray) -> Network:
    if len(sites) == len(network.quantity):
        return network
    distance = network.distance[np.ix_(sites, sites)]
    return network._replace(
        distance=distance, quantity=network.quantity[sites], service=network.service[sites]
    )


def _most_within_the_limit(network: Network, stops: list[int]) -> int:
    """How many of a route's first stops make a route that is not too long."""
    most = 0
    elapsed = 0.0
    for count, (i, j) in enumerate(pairwise((0, *stops)), 1):
        elapsed += network.distance.item(i, j) + network.service.item(j)
        if elapsed + network.distance.item(j, 0) <= network.longest:
            most = count
    return most


def _empty_table(network: Network) -> RouteTable:
    """A table whose rows hold any route that fits, and all customers between them."""
    customers = len(network.quantity) - 1
    routes = min(network.vehicles, customers)
    lightest_loads = np.cumsum(np.sort(network.quantity[1:]))
    most_fitting = int(np.searchsorted(lightest_loads, network.capacity, side="right"))
    longest = max(most_fitting + _EXTRA_STOPS, math.ceil(customers / routes))
    return RouteTable.empty(customers, routes, min(customers, longest))


def _avoidable_cost(network: Network, cost: float) -> float:
    """The cost without what every plan pays: the direct hauls, and the fewest vehicles."""
    trips = float(network.quantity.sum()) / network.capacity if network.capacity else 0.0
    direct_haul = float(network.quantity @ network.distance[0])
    unavoidable = network.load_cost * direct_haul + network.vehicle_cost * max(trips, 1)
    return max(cost - unavoidable, _LEAST_AVOIDABLE * cost) or 1.0
