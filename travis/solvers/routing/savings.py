"""The parallel savings method of Clarke and Wright.

With a load cost, a saving changes as its routes grow. So each route keeps an offer, its best
merge, which is priced again when it is needed.

Route r driven as listed is chain 2r, and driven backwards it is chain 2r + 1. So `chain // 2` is a
chain's route, and `chain ^ 1` its reverse, which begins where it ends. A merged route takes a new
number.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.routing.network import Network, Route, Routes, priced

_UNPRICED = math.inf
_NO_MERGE = -math.inf


class Merge(NamedTuple):
    """`head` is now followed by `tail`, each in the direction shown."""

    head: Route
    tail: Route
    saving: float


class _Chain(Struct):
    """A route in one direction, from its first customer to its last."""

    first: int
    length: float
    haul: float  # load × distance
    load: float


class _Offer(Struct):
    """A route's best merge, when it was last priced."""

    alive: bool  # false once the route has been merged
    alone: float  # what the route costs in its cheaper direction, without the vehicle
    saving: float
    head: int  # the chain that comes first
    tail: int  # the chain that follows


def savings(network: Network, customers: Iterable[int]) -> Routes:
    """Merge routes while that saves anything, or while there are too many.

    Too many may remain: ask `fits`.
    """
    merger = Merger(network, customers)
    while merger.merge():
        pass
    return merger.routes


class Merger:
    """The savings method, one merge at a time. It begins with a route per customer."""

    def __init__(self, network: Network, customers: Iterable[int]) -> None:
        self._network = network
        self._routes: dict[int, Route] = {r: (int(i),) for r, i in enumerate(customers)}
        self._count = len(self._routes)  # of the routes that there have ever been
        self._chains = _Chain.array(4 * self._count)
        self._offers = _Offer.array(2 * self._count)
        firsts = np.array([route[0] for route in self._routes.values()], np.int64).repeat(2)
        self._chains["first"][: len(firsts)] = firsts
        self._chains["load"][: len(firsts)] = network.quantity[firsts]
        self._offers["alive"][: self._count] = True
        self._offers["saving"] = _UNPRICED

    @property
    def routes(self) -> Routes:
        return tuple(self._routes.values())

    def rank(self) -> None:
        """Price every pair now, or else the first merge takes far longer than the others."""
        if len(self._routes) > 1:
            self._best_offer()

    def merge(self) -> Merge | None:
        """Make the merge that saves most, if one is due."""
        if len(self._routes) < 2:
            return None
        offer = self._best_offer()
        saving = float(offer.saving)
        fleet_suffices = len(self._routes) <= self._network.vehicles
        if saving == _NO_MERGE or (saving < 0 and fleet_suffices):
            return None
        head = int(offer.head)
        tail = int(offer.tail)
        merge = Merge(self._take(head), self._take(tail), saving)
        self._routes[self._count] = merge.head + merge.tail
        _join(self._network, self._chains, self._offers, head, tail, self._count)
        self._count += 1
        return merge

    def _best_offer(self) -> _Offer:
        return self._offers[_best_route(self._network, self._chains, self._offers[: self._count])]

    def _take(self, chain: int) -> Route:
        route = self._routes.pop(chain // 2)
        return route[::-1] if chain % 2 else route


@kernel(allocates=False)
def _best_route(network: Network, chains: Structs[_Chain], offers: Structs[_Offer]) -> int:
    """The route whose offer saves most.

    An offer whose partner is gone can only fall, so it is priced again only when it is on top.
    """
    for r in range(len(offers)):
        if offers[r].alive and offers[r].saving == _UNPRICED:
            forwards = _cost_alone(network, chains, 2 * r)
            offers[r].alone = min(forwards, _cost_alone(network, chains, 2 * r + 1))
    while True:
        top = -1
        for r in range(len(offers)):
            if offers[r].alive and (top < 0 or offers[r].saving > offers[top].saving):
                top = r
        offer = offers[top]
        partners_alive = offers[offer.head // 2].alive and offers[offer.tail // 2].alive
        if offer.saving == _NO_MERGE or (offer.saving != _UNPRICED and partners_alive):
            return top
        _price_offer(network, chains, offers, top)


@inner_kernel(inline="source")
def _price_offer(
    network: Network, chains: Structs[_Chain], offers: Structs[_Offer], r: int
) -> None:
    """Try every other route that fits: in both orders, and both directions of each."""
    offer = offers[r]
    offer.saving = _NO_MERGE
    for other in range(len(offers)):
        if other == r or not offers[other].alive:
            continue
        if chains[2 * r].load + chains[2 * other].load > network.capacity:
            continue
        apart = offer.alone + offers[other].alone + network.vehicle_cost
        for way in range(8):  # a bit for each direction, and one for the order
            head = 2 * r + (way & 1)
            tail = 2 * other + (way >> 1 & 1)
            if way & 4:
                head, tail = tail, head
            saving = apart - _cost_joined(network, chains, head, tail)
            if saving > offer.saving:
                offer.saving = saving
                offer.head = head
                offer.tail = tail


@inner_kernel(inline="always")
def _cost_alone(network: Network, chains: Structs[_Chain], chain: int) -> float:
    own = chains[chain]
    out = network.distance[0, own.first]
    home = network.distance[chains[chain ^ 1].first, 0]
    return priced(network, out + own.length + home, own.haul + out * own.load)


@inner_kernel(inline="always")
def _cost_joined(network: Network, chains: Structs[_Chain], head: int, tail: int) -> float:
    front = chains[head]
    back = chains[tail]
    to_front = network.distance[0, front.first]
    to_back = to_front + front.length + network.distance[chains[head ^ 1].first, back.first]
    length = to_back + back.length + network.distance[chains[tail ^ 1].first, 0]
    haul = front.haul + to_front * front.load + back.haul + to_back * back.load
    return priced(network, length, haul)


@kernel(allocates=False)
def _join(
    network: Network, chains: Structs[_Chain], offers: Structs[_Offer], head: int, tail: int, r: int
) -> None:
    """Make route r of two chains."""
    _concatenate(network, chains, head, tail, 2 * r)
    _concatenate(network, chains, tail ^ 1, head ^ 1, 2 * r + 1)
    offers[head // 2].alive = False
    offers[tail // 2].alive = False
    offers[r].alive = True


@inner_kernel
def _concatenate(
    network: Network, chains: Structs[_Chain], head: int, tail: int, into: int
) -> None:
    front = chains[head]
    back = chains[tail]
    to_back = front.length + network.distance[chains[head ^ 1].first, back.first]
    joined = chains[into]
    joined.first = front.first
    joined.length = to_back + back.length
    joined.haul = front.haul + back.haul + to_back * back.load
    joined.load = front.load + back.load
