"""One move: take strings of customers out, then offer them and some unserved ones their cheapest
places.

The strings and the overlooked places follow Christiaens and Vanden Berghe's slack induction by
string removals.
"""

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.perishable.ruin_recreate.bench import Bench
from travis.solvers.perishable.ruin_recreate.insertion import insert
from travis.solvers.perishable.ruin_recreate.openings import find_openings
from travis.solvers.perishable.ruin_recreate.records import INF, NO_ROAD, Draft, World
from travis.solvers.perishable.ruin_recreate.timing import drop_orders, settle
from travis.solvers.perishable.ruin_recreate.tours import (
    exchange_tails,
    leg,
    link,
    open_tour,
    unlink,
)

RELATED = 0
SCATTERED = 1
AN_END = 2
AT_RANDOM = 0
BY_VALUE = 1
NEWCOMERS_FIRST = 2
BY_YIELD = 3
BY_WINDOW = 4
STYLE_SHARES = (0.7, 0.2, 0.1)
ORDER_SHARES = (0.2, 0.15, 0.13, 0.4, 0.12)
SERVED_SEEDS = 0.75
SPARED = 0.3  # of the seed's neighbours, so that a ruin is not always one hole
CROSSINGS = 0.15
WAIT_WEIGHT = 0.8  # time between two windows, against travel time


@inner_kernel(inline="always")
def _draw(rng: np.ndarray, shares: tuple[float, ...]) -> int:
    left = uniform(rng)
    index = 0
    while index < len(shares) - 1 and left >= shares[index]:
        left = left - shares[index]
        index = index + 1
    return index


@inner_kernel
def _find_neighbours(world: World, bench: Bench, customer: int) -> None:
    """Fill the customer's row of `bench.near`: itself, and those nearest to it in space and in
    time.
    """
    near = bench.near[customer]
    keys = bench.keys
    site = world.sites[customer]
    if near[0]:
        return
    count = 0
    for i in range(1, len(world.sites)):
        other = world.sites[i]
        apart = max(0.0, other.opens - site.due, site.opens - other.due)
        shift = abs(other.opens + other.due - site.opens - site.due)
        key = min(leg(world, customer, i), leg(world, i, customer)) + WAIT_WEIGHT * (
            apart + 0.1 * shift
        )
        if i == customer:
            key = -1.0
        if count < len(near) or key < keys[count - 1]:
            count = min(count + 1, len(near))
            place = count - 1
            while place and keys[place - 1] > key:
                near[place], keys[place] = near[place - 1], keys[place - 1]
                place -= 1
            near[place] = i
            keys[place] = key


@inner_kernel(inline="always")
def _pool(bench: Bench, customer: int) -> None:
    bench.pool[bench.manner.pooled] = customer
    bench.pooled[customer] = True
    bench.manner.pooled += 1


@inner_kernel(inline="always")
def _anybody(draft: Draft, bench: Bench, served: bool) -> int:
    """A random customer, served or unserved as asked if a few draws find one."""
    customer = 1 + below(bench.rng, len(draft.stops) - 1)
    for _ in range(8):
        if (draft.stops[customer].tour > 0) == served:
            break
        customer = 1 + below(bench.rng, len(draft.stops) - 1)
    return customer


@inner_kernel
def ruin(world: World, draft: Draft, bench: Bench) -> int:
    """Take customers out, pool them with some of the unserved, and return the style of the ruin."""
    rng = bench.rng
    manner = bench.manner
    stops = draft.stops
    manner.pooled = 0
    seed = _anybody(draft, bench, uniform(rng) < SERVED_SEEDS)
    if len(world.pinned):
        pin = world.pinned[below(rng, len(world.pinned))]
        if not stops[pin].tour:
            seed = pin
    style = _draw(rng, STYLE_SHARES)
    if style == AN_END and not stops[seed].tour:
        style = RELATED
    wanted = 1 + below(rng, min(manner.most_removed, draft.totals.served))
    longest = 1 + below(rng, manner.longest_string)
    other = seed
    if style == AN_END:
        tour = draft.tours[stops[seed].tour]
        seed, other = (tour.head, tour.tail) if uniform(rng) < 0.5 else (tour.tail, tour.head)
        wanted = longest = min(wanted, longest)
    _find_neighbours(world, bench, seed)
    near = bench.near[seed]
    for k in range(len(near)):
        if manner.pooled >= wanted:
            break
        i = _anybody(draft, bench, k >= 0) if style == SCATTERED and k else as_int(near[k])
        if not stops[i].tour or world.sites[i].frozen or (k and uniform(rng) < SPARED):
            continue
        length = (
            wanted
            if style == AN_END and not k
            else 1 + below(rng, min(longest, wanted - manner.pooled))
        )
        last = i
        ahead = below(rng, length)
        while ahead and stops[last].next:
            last = stops[last].next
            ahead = ahead - 1
            length = length - 1
        while length > 1 and stops[i].previous:
            i = stops[i].previous
            length = length - 1
        while length > 1 and stops[last].next:
            last = stops[last].next
            length = length - 1
        beyond = stops[last].next
        while i != beyond:
            _pool(bench, i)
            unlink(draft, i)
            i = stops[i].next
    manner.removed = manner.pooled
    if style != AN_END and manner.removed:
        other = bench.pool[below(rng, manner.removed)]
    if draft.totals.served < len(stops) - 1:
        _pool_unserved(world, draft, bench, seed, other)
    drop_orders(draft)
    if len(draft.days) > 1 and uniform(rng) < CROSSINGS:
        _cross(world, draft, bench)
    bridges = 0.15 if world.rules.has_matrix else 0.0 if world.rules.metric else 0.003
    if bridges and not draft.totals.woven and uniform(rng) < bridges:
        _bridge(world, draft, bench, seed)
    settle(world, draft)
    return style


@inner_kernel(inline="always")
def _pool_unserved(world: World, draft: Draft, bench: Bench, seed: int, other: int) -> None:
    manner = bench.manner
    for centre in (seed, other):
        enough = manner.pooled + manner.near_offers
        _find_neighbours(world, bench, centre)
        for i in bench.near[centre]:
            if not draft.stops[i].tour and not bench.pooled[i]:
                _pool(bench, as_int(i))
                if manner.pooled == enough:
                    break
    for _ in range(manner.far_offers):
        i = 1 + below(bench.rng, len(draft.stops) - 1)
        if not draft.stops[i].tour and not bench.pooled[i]:
            _pool(bench, i)


@inner_kernel(inline="always")
def _bridge(world: World, draft: Draft, bench: Bench, seed: int) -> None:
    """Lay a path through some of the pool, unchecked, after the seed's place or as a new tour.

    Where the triangle inequality fails, some customers are within reach only by way of others, so
    that no order of single insertions serves them.
    """
    rng = bench.rng
    stops = draft.stops
    vehicle = below(rng, len(draft.days))
    before = as_int(0)
    number = draft.days[vehicle].first
    while number and draft.tours[number].next and uniform(rng) < 0.7:
        number = draft.tours[number].next
    if stops[seed].tour:
        number = stops[seed].tour
        before = seed
    if not number or (world.rules.trips and uniform(rng) < 0.3):
        number = open_tour(draft, draft.tours[number].vehicle if number else vehicle, number)
        before = as_int(0)
    elif not before and uniform(rng) < 0.5:
        before = draft.tours[number].tail
    if world.sites[draft.tours[number].head].frozen:
        return
    after = stops[before].next if before else draft.tours[number].head
    while True:
        chosen = as_int(0)
        shortest = NO_ROAD
        for k in range(bench.manner.pooled):
            length = (leg(world, before, bench.pool[k]) + world.rules.scale) / (1 - uniform(rng))
            if not stops[bench.pool[k]].tour and length < shortest:
                chosen = bench.pool[k]
                shortest = length
        if not chosen:
            return
        link(draft, chosen, number, before)
        before = chosen
        if leg(world, chosen, after) < NO_ROAD and uniform(rng) < 0.5:
            return


@inner_kernel(inline="always")
def _cross(world: World, draft: Draft, bench: Bench) -> None:
    """Let two vehicles that the ruin has touched swap the rest of their days, from the gaps on."""
    stops = draft.stops
    tours = draft.tours
    one = two = as_int(0)
    for _ in range(bench.manner.removed):
        i = stops[bench.pool[below(bench.rng, bench.manner.removed)]].previous
        if i and stops[i].tour:
            if not one:
                one = i
            elif tours[stops[i].tour].vehicle != tours[stops[one].tour].vehicle:
                two = i
    if (
        two
        and not len(world.pinned)
        and _joins(world, draft, one, two)
        and _joins(world, draft, two, one)
    ):
        exchange_tails(draft, one, two)


@inner_kernel(inline="always")
def _joins(world: World, draft: Draft, last: int, other: int) -> bool:
    """Whether the windows let the stops after `other` follow `last`."""
    stops = draft.stops
    first = draft.stops[other].next
    return (
        stops[last].soonest + world.sites[last].service + leg(world, last, first)
        <= stops[first].late
    )


@inner_kernel(inline="source")
def recreate(world: World, draft: Draft, bench: Bench) -> int:
    """Insert what fits of the pool, and return the order in which it was tried."""
    rng = bench.rng
    manner = bench.manner
    pool = bench.pool
    keys = bench.keys
    order = _draw(rng, ORDER_SHARES)
    manner.waiting = uniform(rng) if uniform(rng) < 0.3 else 0.0
    manner.forced = False
    direction = 1.0 if uniform(rng) < 0.5 else -1.0
    pins_first = uniform(rng) < 0.8
    for k in range(manner.pooled):
        i = pool[k]
        key = uniform(rng)
        site = world.sites[i]
        if order == BY_VALUE:
            key = site.value * (1 + 0.5 * key)
        elif order == NEWCOMERS_FIRST:
            key += k >= manner.removed
        elif order == BY_WINDOW:
            key = direction * (site.opens + key * (site.due - site.opens))
        elif order == BY_YIELD and not draft.stops[i].tour:
            rank = INF
            for j in range(find_openings(world, draft, bench, i)):
                rank = min(rank, bench.openings[j].rank)
            time = max(0.0, rank / manner.steer) + site.service + site.production + 1e-9
            key = (
                -INF
                if rank == INF and k >= manner.removed
                else (1 + 2 * key) * site.value**2 / time
            )
        if site.pinned and pins_first:
            key = 1e300 * uniform(rng)
        place = k
        while place and keys[place - 1] < key:
            pool[place], keys[place] = pool[place - 1], keys[place - 1]
            place -= 1
        pool[place] = i
        keys[place] = key
    # A far cluster or a further vehicle pays only once somebody has borne its cost.
    manner.forced = uniform(rng) < 0.2
    for k in range(manner.pooled):
        bench.pooled[pool[k]] = False
        if (
            keys[k] > -INF
            and not draft.stops[pool[k]].tour
            and insert(world, draft, bench, pool[k])
        ):
            manner.forced = False
    manner.forced = False
    return order
