"""The parallel savings method of Clarke and Wright.

With a load cost, a saving changes as its routes grow.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.routing.network import Network, Route, Routes


class Merge(NamedTuple):
    """`head` is now followed by `tail`, each in the direction shown."""

    head: Route
    tail: Route
    saving: float


class _Chains(NamedTuple):
    """Route r driven as listed is chain 2r, and backwards chain 2r + 1. A merged route takes a new
    number.

    first, length, carried  (4m,) a chain's first customer, and the distance and load × distance from there to its last
    load, alive             (2m,)
    offer, head, tail       (2m,) a route's best saving when it was last priced, and the two chains that give it
    """

    first: np.ndarray
    length: np.ndarray
    carried: np.ndarray
    load: np.ndarray
    alive: np.ndarray
    offer: np.ndarray
    head: np.ndarray
    tail: np.ndarray


def savings(network: Network, customers: Iterable[int]) -> Routes:
    """Merge routes while that saves anything, or while there are too many.

    Too many may remain: ask `fits`.
    """
    merger = Merger(network, customers)
    while merger.merge():
        pass
    return merger.routes


class Merger:
    """Begins with a route per customer."""

    def __init__(self, network: Network, customers: Iterable[int]) -> None:
        self._network = network
        self._routes: dict[int, Route] = {
            r: (int(customer),) for r, customer in enumerate(customers)
        }
        self._count = len(self._routes)
        room = 2 * self._count
        self._chains = chains = _Chains(
            np.zeros(2 * room, np.int64),
            np.zeros(2 * room),
            np.zeros(2 * room),
            np.zeros(room),
            np.arange(room) < self._count,
            np.full(room, np.inf),
            np.zeros(room, np.int64),
            np.zeros(room, np.int64),
        )
        for r, (customer,) in self._routes.items():
            chains.first[2 * r] = chains.first[2 * r + 1] = customer
            chains.load[r] = network.quantity[customer]

    @property
    def routes(self) -> Routes:
        return tuple(self._routes.values())

    def rank(self) -> None:
        """Price every pair now.

        Otherwise the first merge does, and takes far longer than the others.
        """
        if len(self._routes) > 1:
            _best_offer(self._network, self._chains, self._count)

    def merge(self) -> Merge | None:
        """Make the merge that saves most, if one is due."""
        chains = self._chains
        if len(self._routes) < 2:
            return None
        r = _best_offer(self._network, chains, self._count)
        saving = float(chains.offer[r])
        head = int(chains.head[r])
        tail = int(chains.tail[r])
        if saving == -np.inf or (saving < 0 and len(self._routes) <= self._network.vehicles):
            return None
        front, back = (
            self._routes.pop(chain // 2)[:: -1 if chain % 2 else 1] for chain in (head, tail)
        )
        self._routes[self._count] = front + back
        _join(self._network, chains, head, tail, self._count)
        self._count += 1
        return Merge(front, back, saving)


@kernel
def _best_offer(network: Network, chains: _Chains, count: int) -> int:
    """An offer whose partner is gone can only fall, so it is priced again only when it comes out on
    top.
    """
    distance = network.distance
    first = chains.first
    length = chains.length
    carried = chains.carried
    load = chains.load
    alive = chains.alive
    offer = chains.offer
    heads = chains.head
    tails = chains.tail
    alone = np.empty(count)
    for r in range(count):
        alone[r] = np.inf
        for chain in range(2 * r, 2 * r + 2 * alive[r]):
            out = distance[0, first[chain]]
            driven = out + length[chain] + distance[first[chain ^ 1], 0]
            alone[r] = min(
                alone[r],
                network.distance_cost * driven
                + network.load_cost * (carried[chain] + out * load[r]),
            )
    while True:
        top = -1
        for r in range(count):
            if alive[r] and (top < 0 or offer[r] > offer[top]):
                top = r
        if offer[top] == -np.inf or (
            offer[top] < np.inf and alive[heads[top] // 2] and alive[tails[top] // 2]
        ):
            return top
        offer[top] = -np.inf
        for other in range(count):
            if other == top or not alive[other] or load[top] + load[other] > network.capacity:
                continue
            for way in range(8):
                head = 2 * top + (way & 1)
                tail = 2 * other + (way >> 1 & 1)
                if way >= 4:
                    head, tail = tail, head
                out = distance[0, first[head]]
                across = out + length[head] + distance[first[head ^ 1], first[tail]]
                driven = across + length[tail] + distance[first[tail ^ 1], 0]
                hauled = (
                    carried[head] + out * load[head // 2] + carried[tail] + across * load[tail // 2]
                )
                joint = network.distance_cost * driven + network.load_cost * hauled
                saving = alone[top] + alone[other] + network.vehicle_cost - joint
                if saving > offer[top]:
                    offer[top] = saving
                    heads[top] = head
                    tails[top] = tail


@kernel
def _join(network: Network, chains: _Chains, head: int, tail: int, r: int) -> None:
    first = chains.first
    length = chains.length
    carried = chains.carried
    load = chains.load
    for chain in range(2 * r, 2 * r + 2):
        across = length[head] + network.distance[first[head ^ 1], first[tail]]
        first[chain], length[chain] = first[head], across + length[tail]
        carried[chain] = carried[head] + carried[tail] + across * load[tail // 2]
        head, tail = tail ^ 1, head ^ 1
    load[r] = load[head // 2] + load[tail // 2]
    chains.alive[head // 2] = False
    chains.alive[tail // 2] = False
    chains.alive[r] = True
