"""Taking strings of visits out of nearby routes (after Christiaens and Vanden Berghe), and putting
a customer back.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.rng import below
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.schedule import (
    AFTER,
    AMOUNT,
    FEE,
    HIGH,
    LOW,
    MOST_OFFERS,
    NODE,
    OFFERS,
    OVER,
    RATE,
    ROOM,
    TAKEN,
    Sheet,
    best_schedule,
)
from travis.solvers.production_routing.reinsertion.state import (
    CHANGED,
    FLOW,
    HEAD,
    NEXT,
    NOW,
    PREVIOUS,
    PRICE,
    SURPLUS,
    VISITS,
    State,
    book,
    index,
    link,
    unlink,
)

NEAR = 64
_FULL_SCAN = 70
_FEW_ROUTES = 24
_NEIGHBOURS = 16
_ROUTE, _DETOUR, _BEHIND = range(3)


class Ground(NamedTuple):
    """What the moves look up, and their scratch space.

    near     (n + 1, k) each customer itself, then its nearest customers
    spare    (T,) how far the setups let deliveries run ahead of everybody's needs
    removed  (n,) the customers that this iteration took out
    marks    (n + 1 + V,) the last iteration that took out each customer, and that cut each route
    places   (K, 3) routes that could take a customer: which, the least detour, and the stop behind which that is
    """

    near: np.ndarray
    spare: np.ndarray
    removed: np.ndarray
    marks: np.ndarray
    places: np.ndarray

    @classmethod
    def empty(cls, data: Data, state: State, near: np.ndarray) -> "Ground":
        marks = np.zeros(data.n + 1 + state.nodes.shape[1], np.int64)
        return cls(
            near, np.zeros(data.periods), np.zeros(data.n, np.int64), marks, np.zeros((data.n, 3))
        )


class Terms(NamedTuple):
    """How one reinsertion sees the costs.

    New visits are allowed in the periods `first` to `last`. `shadow` is the share of a full route's
    dual price that is charged for its free room, `overload` the least price of a unit beyond that,
    and `opening` the share of a new route's cost that its first customer bears. `tilt` is added to
    a unit's price for each later period: the prices hold for small changes only, and would
    otherwise hide some schedules for good.
    """

    first: int
    last: int
    shadow: float
    overload: float
    opening: float
    tilt: float


def nearest(cost: np.ndarray, customers: range) -> np.ndarray:
    """Some rows of `Ground.near`."""
    count = min(NEAR, len(cost) - 1)
    block = cost[customers.start : customers.stop, 1:].copy()
    block[np.arange(len(block)), np.array(customers) - 1] = -1
    some = np.sort(np.argpartition(block, count - 1, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(block, some, axis=1), axis=1, kind="stable")
    return np.take_along_axis(some, order, axis=1) + 1


@kernel(allocates=False)
def take_out(data: Data, state: State, ground: Ground, i: int, t: int) -> None:
    """Drop the visit, if there is one, and list the customer for reinsertion."""
    tally = state.tally[0]
    if state.route[NOW, i, t]:
        book(data, state, i, t, state.got[NOW, i, t] - state.got[NOW, i, t + 1])
        unlink(data, state, i, t)
    if ground.marks[i] != tally["iteration"]:
        ground.marks[i] = tally["iteration"]
        ground.removed[tally["removed"]] = i
        tally["removed"] += 1


@kernel(allocates=False)
def cut_strings(
    data: Data,
    state: State,
    ground: Ground,
    rng: np.ndarray,
    seed: int,
    span: tuple[int, int],
    count: int,
    longest: int,
) -> None:
    """Take out about `count` visits near the seed, in the periods of `span`: one string from each
    route.
    """
    links = state.links
    tally = state.tally[0]
    sites = len(data.need)
    width = span[1] - span[0] + 1
    for rank in range(ground.near.shape[1]):
        i = index(ground.near[seed, rank])
        offset = below(rng, width)
        for step in range(width):
            t = span[0] + (offset + step) % width
            node = state.route[NOW, i, t]
            if not node or ground.marks[sites + node] == tally["iteration"]:
                continue
            ground.marks[sites + node] = tally["iteration"]
            length = min(1 + below(rng, longest), count)
            for _ in range(below(rng, length)):
                if links[NOW, t, i, PREVIOUS]:
                    i = index(links[NOW, t, i, PREVIOUS])
            while length and i:
                following = index(links[NOW, t, i, NEXT])
                take_out(data, state, ground, i, t)
                i = following
                length = length - 1
                count = count - 1
            break
        if count <= 0:
            return


@kernel(allocates=False)
def _find_places(data: Data, state: State, ground: Ground, i: int, t: int) -> int:
    """List routes of the period with customer i's least detour in each, an empty route included;
    return how many.

    A busy period is searched only beside i's neighbours, and at the start of each route if there
    are few.
    """
    links = state.links
    cost = data.cost
    places = ground.places
    fleet = state.tally[0]["fleet"]
    busy = state.nodes[NOW, t, VISITS] > _FULL_SCAN
    count = 0
    empty = False
    every = not busy or fleet <= _FEW_ROUTES
    for k in range(fleet):
        before = links[NOW, t, k, HEAD]
        if (before and not every) or (empty and not before):
            continue
        empty |= before == 0
        least = cost[i, 0] + cost[i, before] - cost[0, before]
        place = np.uint16(0)
        while before and not busy:
            after = before
            before = links[NOW, t, before, NEXT]
            detour = cost[i, after] + cost[i, before] - cost[after, before]
            if detour < least:
                least = detour
                place = after
        places[count, _ROUTE] = k
        places[count, _DETOUR] = least
        places[count, _BEHIND] = place
        count += 1
        if empty and not every:
            break
    origin = data.need.shape[1] + 1 + t * fleet
    seen = 0
    for rank in range(1, ground.near.shape[1] * busy):
        j = ground.near[i, rank]
        if state.route[NOW, j, t]:
            k = state.route[NOW, j, t] - origin
            at = k if k < count and places[k, _ROUTE] == k else 0
            while at < count and places[at, _ROUTE] != k:
                at += 1
            if at == count:
                places[at, _ROUTE], places[at, _DETOUR], count = k, np.inf, count + 1
            for after, before in ((links[NOW, t, j, PREVIOUS], j), (j, links[NOW, t, j, NEXT])):
                detour = cost[i, after] + cost[i, before] - cost[after, before]
                if detour < places[at, _DETOUR]:
                    places[at, _DETOUR] = detour
                    places[at, _BEHIND] = after
            seen += 1
            if seen == _NEIGHBOURS:
                break
    if count == 0:
        before = links[NOW, t, i % fleet, HEAD]
        places[0, _ROUTE] = i % fleet
        places[0, _BEHIND] = 0
        count = 1
        places[0, _DETOUR] = cost[i, 0] + cost[i, before] - cost[0, before]
    return count


@kernel(allocates=False)
def _list_offers(
    data: Data,
    state: State,
    ground: Ground,
    sheet: Sheet,
    terms: Terms,
    i: int,
    t: int,
    most: float,
) -> int:
    """Routes in rising order of detour, each with more room than those before, until one has room
    for `most`.
    """
    nodes = state.nodes
    places = ground.places
    offers = sheet.offers
    listed = _find_places(data, state, ground, i, t)
    origin = data.need.shape[1] + 1 + t * state.tally[0]["fleet"]
    count = 0
    roomiest = -np.inf
    while count < MOST_OFFERS and roomiest < most:
        pick = -1
        least = np.inf
        its_room = 0.0
        for at in range(listed):
            k = int(places[at, _ROUTE])
            fee = places[at, _DETOUR] * (1.0 if state.links[NOW, t, k, HEAD] else terms.opening)
            if fee < least:
                room = (
                    data.capacity - nodes[NOW, origin + k, FLOW] + nodes[NOW, origin + k, SURPLUS]
                )
                if room > roomiest and (
                    count < MOST_OFFERS - 1 or room >= min(most, data.capacity)
                ):
                    pick = at
                    least = fee
                    its_room = room
        if pick < 0:
            break
        offers[t, count, FEE], offers[t, count, AFTER] = least, places[pick, _BEHIND]
        offers[t, count, NODE], roomiest = origin + places[pick, _ROUTE], max(its_room, 0.0)
        count += 1
    return count


@kernel(allocates=False)
def reinsert(data: Data, state: State, ground: Ground, sheet: Sheet, terms: Terms, i: int) -> bool:
    """Give customer i its best schedule from the visit before the terms' periods to the visit after
    them.
    """
    links = state.links
    route = state.route
    got = state.got
    nodes = state.nodes
    rows = sheet.periods
    offers = sheet.offers
    periods = data.need.shape[1]
    fleet = state.tally[0]["fleet"]
    first = max(terms.first - 1, 0)
    last = terms.last + 1
    while first and not route[NOW, i, first]:
        first -= 1
    while last < periods and not route[NOW, i, last]:
        last += 1
    ceiling = got[NOW, i, last + 1] if last < periods else np.inf
    last = min(last, periods - 1)
    for t in range(first, last + 1):
        low = data.need[i, t]
        high = min(low + data.storage[i], max(low, 0.0) + ground.spare[t], ceiling)
        rows[t, LOW], rows[t, HIGH], count = low, max(high, got[NOW, i, t + 1]), 0
        if route[NOW, i, t]:
            book(data, state, i, t, got[NOW, i, t] - got[NOW, i, t + 1])
            after = links[NOW, t, i, PREVIOUS]
            before = links[NOW, t, i, NEXT]
            offers[t, 0, FEE] = (
                data.cost[i, after] + data.cost[i, before] - data.cost[after, before]
            )
            offers[t, 0, NODE] = route[NOW, i, t]
            count = 1
        elif terms.first <= t <= terms.last:
            most = rows[t, HIGH] - max(data.need[i, t - 1] if t else 0.0, got[NOW, i, first])
            if most > 0:
                count = _list_offers(data, state, ground, sheet, terms, i, t, most)
        rows[t, OFFERS] = count
        for o in range(count):
            node = int(offers[t, o, NODE])
            driven = links[NOW, t, node - periods - 1 - t * fleet, HEAD]
            shadow = max(0.0, nodes[NOW, node, PRICE] - nodes[NOW, t, PRICE]) if driven else 0.0
            offers[t, o, ROOM] = max(
                0.0, data.capacity - nodes[NOW, node, FLOW] + nodes[NOW, node, SURPLUS]
            )
            offers[t, o, RATE] = (
                nodes[NOW, t, PRICE] + terms.shadow * shadow + data.holding[i] * (periods - t)
            )
            offers[t, o, RATE] += terms.tilt * (t - last)
            offers[t, o, OVER] = max(shadow, terms.overload) - terms.shadow * shadow
    if ceiling < np.inf:
        rows[last, LOW] = ceiling
    if best_schedule(sheet, first, last, got[NOW, i, first]) == np.inf:
        return False
    state.changed[i] = CHANGED
    for t in range(first, last + 1):
        o = int(rows[t, TAKEN])
        got[NOW, i, t + 1] = got[NOW, i, t] + rows[t, AMOUNT]
        if o >= 0:
            if not route[NOW, i, t]:
                link(data, state, i, t, int(offers[t, o, NODE]), int(offers[t, o, AFTER]))
            book(data, state, i, t, rows[t, AMOUNT])
        elif route[NOW, i, t]:
            unlink(data, state, i, t)
    return True
