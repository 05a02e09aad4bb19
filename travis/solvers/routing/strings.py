"""Ruin and recreate by removing strings (Christiaens and Vanden Berghe), under simulated annealing.

Added to their method: insertion prices that know the load, a forced new route now and then,
exchanges of route ends, and a capacity that may be exceeded at a price which adapts.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.routing.network import Network
from travis.solvers.routing.rows import (
    ABOARD,
    LEG,
    REACH,
    Rows,
    insert,
    orient,
    refresh,
    restore,
    reverse,
    spare_row,
    touch,
    write_flat,
)

BEST, ACCEPTED, REJECTED, PRUNED = range(4)
_signed: Any = np.int64
"""Rows hold unsigned numbers. Converting them keeps each kernel to one signature."""
_BLINK = 0.01
_THOROUGH_EVERY = 8
_THOROUGH_SHARE = 25
"""A thorough iteration looks at every customer, so it is rarer on a large instance: one in n / 25.
"""
_REVIEW_EVERY = 100


class Tuning(NamedTuple):
    """`removed` is the mean number taken out, `string` the longest string; the rest are shares of
    the iterations.
    """

    removed: float = 10.0
    string: float = 10.0
    new_route: float = 0.1
    cross: float = 0.1
    feasible: float = 0.4
    neighbours: int = 12


class Ground(NamedTuple):
    """What a search looks up, and its scratch space.

    inbound  (n + 1, n + 1) the distances, transposed
    near     (n + 1, k) each customer itself, then its nearest customers
    keys     (n,) sort keys
    listed, seen  (R + 1,) the rows to try for a customer, and the last attempt that listed each
    best     (n + R + 1,) the best routes, flat
    """

    inbound: np.ndarray
    near: np.ndarray
    keys: np.ndarray
    listed: np.ndarray
    seen: np.ndarray
    best: np.ndarray
    directed: bool
    fair_penalty: float


@kernel(allocates=False)
def anneal(
    network: Network, rows: Rows, ground: Ground, tuning: Tuning, rng: np.ndarray, iterations: int
) -> None:
    """Run some iterations. The tally then describes the last of them."""
    tally = rows.tally[0]
    thorough_every = max(_THOROUGH_EVERY, len(rows.removed) // _THOROUGH_SHARE)
    for _ in range(iterations):
        cost = tally["cost"]
        excess = tally["excess"]
        penalty = tally["penalty"]
        limit = cost + penalty * excess - tally["temperature"] * math.log(1 - uniform(rng))
        # Most iterations try nearby routes only and give up early, which presumes the triangle
        # inequality.
        thorough = tally["iteration"] % thorough_every == 0
        _ruin(network, rows, ground, tuning, rng)
        _order(network, rows, ground, rng)
        complete = recreate(network, rows, ground, tuning, rng, np.inf if thorough else limit)
        tally["change"] = tally["cost"] - cost + penalty * (tally["excess"] - excess)
        if complete and keep_best(network, rows, ground):
            tally["verdict"] = BEST
        elif complete and tally["cost"] + penalty * tally["excess"] <= limit:
            tally["verdict"] = ACCEPTED
        else:
            tally["verdict"] = REJECTED if complete else PRUNED
            restore(network, rows)
            tally["cost"] = cost
            tally["excess"] = excess
        for k in range(tally["touched"]):
            rows.is_touched[rows.touched[k]] = False
        tally["touched"] = 0
        tally["iteration"] += 1
        tally["temperature"] *= tally["cooling"]
        tally["feasible"] += tally["excess"] < 1e-7
        if tally["iteration"] % _REVIEW_EVERY == 0:
            penalty *= 1.05 if tally["feasible"] < tuning.feasible * _REVIEW_EVERY else 1 / 1.05
            tally["penalty"] = min(
                max(penalty, 1e-2 * ground.fair_penalty), 1e6 * ground.fair_penalty
            )
            tally["feasible"] = 0


@kernel(allocates=False)
def keep_best(network: Network, rows: Rows, ground: Ground) -> bool:
    """Record the routes if they are feasible and the best so far.

    Sums are taken afresh, free of drift.
    """
    tally = rows.tally[0]
    if tally["excess"] > 1e-7 or tally["cost"] >= tally["best"] * (1 - 1e-11):
        return False
    cost = 0.0
    excess = 0.0
    for r in range(tally["rows"]):
        cost += rows.cost[r]
        excess += max(rows.load[r] - network.capacity, 0.0)
    tally["cost"] = cost
    tally["excess"] = excess
    if excess > 0 or cost >= tally["best"] * (1 - 1e-11):
        return False
    tally["best"] = cost
    tally["bests"] += 1
    write_flat(rows, ground.best)
    return True


@kernel(allocates=False)
def _position(rows: Rows, r: int, customer: int) -> int:
    p = 1
    while rows.stops[r, p] != customer:
        p += 1
    return p


@kernel(allocates=False)
def _ruin(network: Network, rows: Rows, ground: Ground, tuning: Tuning, rng: np.ndarray) -> None:
    """Take a string out of each of a few routes that pass near a random customer."""
    tally = rows.tally[0]
    stops = rows.stops
    n = len(rows.removed)
    out = len(rows.size)
    seed = 1 + below(rng, n)
    if uniform(rng) < tuning.cross:
        _cross(network, rows, ground, rng, seed)
    longest = min(tuning.string, max(n / tally["rows"], rows.size[rows.row_of[seed]]))
    strings = int(1 + uniform(rng) * max(4 * tuning.removed / (1 + longest) - 1, 1.0))
    ground.seen[out] += 1
    stamp = ground.seen[out]
    count = 0
    for k in range(ground.near.shape[1]):
        customer = _signed(ground.near[seed, k])
        r = _signed(rows.row_of[customer])
        if ground.seen[r] == stamp:
            continue
        ground.seen[r] = stamp
        touch(rows, r)
        size = rows.size[r]
        p = _position(rows, r, customer)
        length = min(size, int(1 + uniform(rng) * min(size, longest)))
        kept = 0
        if 1 < length < size and uniform(rng) < 0.5:
            kept = 1
            while length + kept < size and uniform(rng) > 0.1:
                kept += 1
        span = length + kept
        low = max(1, p - span + 1)
        high = min(p, size - span + 1)
        begin = low + below(rng, high - low + 1)
        gap = begin + 1 + below(rng, length - 1)
        to = begin
        for at in range(begin, size + 2):
            if at < begin + span and not gap <= at < gap + kept:
                rows.removed[count] = stops[r, at]
                rows.row_of[stops[r, at]] = out
                count += 1
            else:
                stops[r, to] = stops[r, at]
                to += 1
        refresh(network, rows, r)
        strings -= 1
        if strings == 0:
            break
    tally["removed"] = count


@kernel(allocates=False)
def _cross(network: Network, rows: Rows, ground: Ground, rng: np.ndarray, seed: int) -> None:
    """Let the seed's route go on with the end of a neighbour's, and that one with the end of the
    seed's (2-opt*).
    """
    neighbour = _signed(ground.near[seed, below(rng, min(ground.near.shape[1], 12))])
    stops = rows.stops
    a = _signed(rows.row_of[seed])
    b = _signed(rows.row_of[neighbour])
    if a == b:
        return
    touch(rows, a)
    touch(rows, b)
    if not ground.directed:
        for r in (a, b):
            if uniform(rng) < 0.5:
                reverse(rows, r)
    p = _position(rows, a, seed) + 1
    q = _position(rows, b, neighbour)
    rest = max(rows.size[a] + 2 - p, rows.size[b] + 2 - q)
    if max(p, q) + rest <= stops.shape[1]:
        for k in range(rest):
            stops[a, p + k], stops[b, q + k] = stops[b, q + k], stops[a, p + k]
    refresh(network, rows, a)
    refresh(network, rows, b)


@kernel(allocates=False)
def _order(network: Network, rows: Rows, ground: Ground, rng: np.ndarray) -> None:
    """Sort the removed customers: at random, the largest first, the farthest first or the nearest
    first.
    """
    removed = rows.removed
    keys = ground.keys
    rule = uniform(rng) * 11
    for k in range(rows.tally[0]["removed"]):
        customer = removed[k]
        if rule < 4:
            key = uniform(rng)
        elif rule < 8:
            key = -network.quantity[customer] * (1 + 0.01 * uniform(rng))
        else:
            key = network.distance[0, customer] * (-1 if rule < 10 else 1)
        at = k
        while at and keys[at - 1] > key:
            keys[at], removed[at] = keys[at - 1], removed[at - 1]
            at -= 1
        keys[at] = key
        removed[at] = customer


@kernel(allocates=False)
def recreate(
    network: Network, rows: Rows, ground: Ground, tuning: Tuning, rng: np.ndarray, limit: float
) -> bool:
    """Insert each removed customer where it costs least.

    Give up once the total is bound to pass a finite limit.
    """
    distance = network.distance
    inbound = ground.inbound
    quantities = network.quantity
    capacity = network.capacity
    per_length = network.distance_cost
    per_load = network.load_cost
    per_vehicle = network.vehicle_cost
    stops = rows.stops
    sums = rows.sums
    sizes = rows.size
    loads = rows.load
    row_of = rows.row_of
    near = ground.near
    listed = ground.listed
    seen = ground.seen
    tally = rows.tally[0]
    out = len(rows.size)
    penalty = tally["penalty"]
    spare = spare_row(rows)
    pending = 0.0
    forced = spare >= 0 and per_load > 0 and uniform(rng) < tuning.new_route
    for k in range(tally["removed"]):
        pending += per_load * quantities[rows.removed[k]] * distance[0, rows.removed[k]]
    for k in range(tally["removed"]):
        c = np.uint32(rows.removed[k])
        quantity = quantities[c]
        pending -= per_load * quantity * distance[0, c]
        best = limit - tally["cost"] - penalty * tally["excess"] - pending
        best_row = -1
        best_stop = 0
        price = 0.0
        alone = (
            per_length * (distance[0, c] + distance[c, 0])
            + per_load * quantity * distance[0, c]
            + per_vehicle
        )
        if spare >= 0 and alone <= best:
            best = alone
            best_row = spare
            price = alone
        count = 0
        if forced:
            forced = False
        elif limit == np.inf:
            for r in range(tally["rows"]):
                listed[r] = r
            count = tally["rows"]
        else:
            seen[out] += 1
            stamp = seen[out]
            count = tally["touched"]
            for t in range(count):
                listed[t] = rows.touched[t]
                seen[rows.touched[t]] = stamp
            for t in range(1, min(near.shape[1], tuning.neighbours + 1)):
                row = row_of[near[c, t]]
                listed[count] = row
                count += seen[row] != stamp
                seen[row] = stamp
        for t in range(count):
            row = listed[t]
            size = sizes[row]
            fine = penalty * min(max(loads[row] + quantity - capacity, 0.0), quantity)
            if size == 0 or size + 2 == stops.shape[1] or (fine > 0 and fine >= best):
                continue
            for p in range(size + 1):
                there = inbound[c, stops[row, p]]
                detour = there + distance[c, stops[row, p + 1]] - sums[row, p, LEG]
                added = per_length * detour
                if per_load > 0:
                    added += per_load * (
                        detour * sums[row, p, ABOARD] + quantity * (sums[row, p, REACH] + there)
                    )
                if added + fine < best and (best_row < 0 or uniform(rng) > _BLINK):
                    best = added + fine
                    best_row = _signed(row)
                    best_stop = p
                    price = added
        if best_row < 0:
            return False
        touch(rows, best_row)
        insert(network, rows, best_row, best_stop, _signed(c), price)
        if best_row == spare:
            spare = spare_row(rows)
    if ground.directed:
        for t in range(tally["touched"]):
            orient(network, rows, rows.touched[t])
    return True
