"""Improving the routes of any subset of customers by ruin and recreate."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from travis.solvers.routing.network import Network, Routes, unflatten
from travis.solvers.routing.rows import Rows, refresh, write_flat
from travis.solvers.routing.strings import Ground, Tuning, anneal, keep_best, recreate

_NEAR = 64
_BLOCK = 256


class Improver:
    """A search on one or more customers that can be run in slices; the slicing changes nothing.

    The given routes may be overloaded, too many or none at all; `add` names further customers.
    `rng` comes from `solvers.rng.seeded`.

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
        self._sites = sites = np.array(
            sorted({0, *add, *(i for route in routes for i in route)}), dtype=np.int64
        )
        if len(sites) < len(network.quantity):
            network = network._replace(
                distance=network.distance[np.ix_(sites, sites)], quantity=network.quantity[sites]
            )
        self._network = network
        self._rng = rng
        self._tuning = tuning or Tuning()
        n = len(sites) - 1
        distance = network.distance
        count = min(network.vehicles, n)
        fitting = int(
            np.searchsorted(
                np.cumsum(np.sort(network.quantity[1:])), network.capacity, side="right"
            )
        )
        self._rows = Rows.empty(n, count, min(n, max(fitting + 4, -(-n // count))))
        symmetric = np.array_equal(distance, distance.T)
        self._ground = Ground(
            distance if symmetric else np.ascontiguousarray(distance.T),
            _nearest(distance),
            np.zeros(n),
            np.zeros(count + 1, np.uint32),
            np.zeros(count + 1, np.int64),
            np.zeros(n + count + 1, np.int64),
            network.load_cost > 0 or not symmetric,
            1.0,
        )
        self.tally = self._rows.tally[0]
        self.tally["best"] = math.inf
        self.restart(routes)
        self.unit = self._unit()
        fair = self.unit / (float(network.quantity[1:].mean()) or 1.0)
        self._ground = self._ground._replace(fair_penalty=fair)
        self.tally["penalty"] = 10 * fair

    def restart(self, routes: Sequence[Sequence[int]]) -> None:
        """Go on from these routes.

        What does not fit, and whoever is missing, is inserted at the cheapest place.
        """
        network = self._network
        rows = self._rows
        tally = self.tally
        number = {site: k for k, site in enumerate(self._sites.tolist()) if site}
        kept = sorted((route for route in routes if len(route)), key=len, reverse=True)[
            : len(rows.size)
        ]
        rows.row_of[:] = len(rows.size)
        for r in range(max(len(kept), tally["rows"])):
            stops = []
            load = 0.0
            for site in kept[r] if r < len(kept) else ():
                if (
                    site in number
                    and load + network.quantity.item(number[site]) <= network.capacity
                ):
                    stops.append(number.pop(site))
                    load += network.quantity.item(stops[-1])
            rows.stops[r, 1 : len(stops) + 2] = (*stops, 0)
            refresh(network, rows, r)
        left = sorted(number.values(), key=lambda k: -network.distance.item(0, k))
        rows.removed[: len(left)] = left
        penalty = float(tally["penalty"])
        tally["rows"], tally["removed"], tally["penalty"] = len(kept), len(left), 1e100
        recreate(network, rows, self._ground, self._tuning, self._rng, math.inf)
        rows.is_touched[:] = False
        tally["touched"], tally["penalty"], tally["cost"] = 0, penalty, rows.cost.sum()
        tally["excess"] = np.maximum(rows.load - network.capacity, 0).sum()
        keep_best(network, rows, self._ground)

    def _unit(self) -> float:
        """What a customer costs on average, apart from what no plan can avoid: the scale of the
        temperature.
        """
        network = self._network
        trips = float(network.quantity.sum()) / network.capacity if network.capacity else 0.0
        unavoidable = network.load_cost * float(
            network.quantity @ network.distance[0]
        ) + network.vehicle_cost * max(trips, 1)
        cost = float(self.tally["cost"])
        return (max(cost - unavoidable, 1e-3 * cost) or 1.0) / (len(self._sites) - 1)

    def spacing(self, below: float = math.inf) -> float:
        """The mean distance from a customer to its five nearest, without those of `below` and more."""
        near = self._ground.near[1:, 1:6]
        lengths = np.take_along_axis(self._network.distance[1:], near.astype(np.int64), axis=1)
        return float(lengths[lengths < below].mean()) if (lengths < below).any() else 0.0

    def cool(self, hot: float, cold: float, iterations: int) -> None:
        """Fall from one temperature to the other, in units of `unit`, over the next iterations."""
        self.tally["temperature"] = hot * self.unit
        self.tally["cooling"] = (cold / hot) ** (1 / max(iterations, 1)) if hot else 1.0

    def run(self, iterations: int) -> None:
        anneal(self._network, self._rows, self._ground, self._tuning, self._rng, int(iterations))

    @property
    def best(self) -> Routes | None:
        return unflatten(self._sites[self._ground.best]) if self.tally["bests"] else None

    @property
    def current(self) -> Routes:
        """The routes that the search stands on. They may be overloaded."""
        flat = np.zeros_like(self._ground.best)
        write_flat(self._rows, flat)
        return unflatten(self._sites[flat])

    @property
    def moved(self) -> tuple[int, ...]:
        """The customers that the last iteration took out, in the order in which they went back."""
        return tuple(self._sites[self._rows.removed[: self.tally["removed"]]].tolist())


def _nearest(distance: np.ndarray) -> np.ndarray:
    """Each customer itself, then its nearest customers."""
    sites = len(distance)
    count = min(_NEAR, sites - 1)
    near = np.zeros((sites, count), np.uint32)
    for top in range(1, sites, _BLOCK):
        block = distance[top : top + _BLOCK, 1:].copy()
        own = np.arange(len(block))
        block[own, own + top - 1] = -1
        some = np.sort(np.argpartition(block, count - 1, axis=1)[:, :count], axis=1)
        order = np.argsort(np.take_along_axis(block, some, axis=1), axis=1, kind="stable")
        near[top : top + _BLOCK] = np.take_along_axis(some, order, axis=1) + 1
    return near
