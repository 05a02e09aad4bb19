"""Routes as the rows of a table, with the running sums that price an insertion in constant time,
and an undo.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.routing.network import Network

LEG, REACH, ABOARD = range(3)
TALLY = np.dtype(
    [
        (name, np.float64)
        for name in ("cost", "excess", "best", "penalty", "temperature", "cooling", "change")
    ]
    + [
        (name, np.int64)
        for name in ("iteration", "rows", "touched", "removed", "feasible", "bests", "verdict")
    ]
)
"""The scalars of a search.

`rows` counts the rows ever used; `touched` and `removed` belong to the last iteration.
"""


class Rows(NamedTuple):
    """R rows of at most L − 2 customers each. A row begins and ends with the depot.

    stops, saved      (R, L) the sites, and the sites before this iteration
    sums              (R, L, 3) at each stop: the length of the next leg, the distance so far, the load on leaving
    size, load, cost  (R,)
    row_of            (n + 1,) R for a customer that is out
    touched, is_touched  (R,), (R + 1,) the rows that this iteration has changed
    removed           (n,) the customers that this iteration took out
    """

    stops: np.ndarray
    saved: np.ndarray
    sums: np.ndarray
    size: np.ndarray
    load: np.ndarray
    cost: np.ndarray
    row_of: np.ndarray
    touched: np.ndarray
    is_touched: np.ndarray
    removed: np.ndarray
    tally: np.ndarray

    @classmethod
    def empty(cls, n: int, count: int, longest: int) -> "Rows":
        shape = (count, longest + 2)
        return cls(
            np.zeros(shape, np.uint32),
            np.zeros(shape, np.uint32),
            np.zeros((*shape, 3)),
            np.zeros(count, np.int64),
            np.zeros(count),
            np.zeros(count),
            np.full(n + 1, count, np.uint32),
            np.zeros(count, np.int64),
            np.zeros(count + 1, np.bool_),
            np.zeros(n, np.int64),
            np.zeros(1, TALLY),
        )


@kernel(allocates=False)
def touch(rows: Rows, r: int) -> None:
    """Call before changing a row, so that it can be restored."""
    if not rows.is_touched[r]:
        tally = rows.tally[0]
        rows.is_touched[r] = True
        rows.touched[tally["touched"]] = r
        tally["touched"] += 1
        tally["rows"] = max(tally["rows"], r + 1)
        for p in range(rows.size[r] + 2):
            rows.saved[r, p] = rows.stops[r, p]


@kernel(allocates=False)
def refresh(network: Network, rows: Rows, r: int) -> None:
    """Recompute everything about a row from its stops."""
    stops = rows.stops
    sums = rows.sums
    quantity = network.quantity
    size = 0
    length = 0.0
    load = 0.0
    carried = 0.0
    here = stops[r, 0]
    while True:
        there = stops[r, size + 1]
        leg = network.distance[here, there]
        sums[r, size, LEG] = leg
        sums[r, size, REACH] = length
        sums[r, size, ABOARD] = load
        length += leg
        if there == 0:
            break
        load += quantity[there]
        carried += length * quantity[there]
        rows.row_of[there] = r
        here = there
        size += 1
    if network.load_cost > 0:
        for p in range(size + 1):
            sums[r, p, ABOARD] = load - sums[r, p, ABOARD]
    cost = (
        network.distance_cost * length + network.load_cost * carried + network.vehicle_cost
        if size
        else 0.0
    )
    _book(network, rows, r, cost, load)
    rows.size[r] = size


@kernel(allocates=False)
def _book(network: Network, rows: Rows, r: int, cost: float, load: float) -> None:
    tally = rows.tally[0]
    tally["cost"] += cost - rows.cost[r]
    tally["excess"] += max(load - network.capacity, 0.0) - max(rows.load[r] - network.capacity, 0.0)
    rows.cost[r] = cost
    rows.load[r] = load


@kernel(allocates=False)
def insert(network: Network, rows: Rows, r: int, p: int, customer: int, price: float) -> None:
    """Put the customer behind stop p, which adds `price` to the row's cost."""
    stops = rows.stops
    sums = rows.sums
    size = rows.size[r]
    quantity = network.quantity[customer]
    there = network.distance[stops[r, p], customer]
    onward = network.distance[customer, stops[r, p + 1]]
    stops[r, size + 2] = 0
    for k in range(size, p, -1):
        stops[r, k + 1], sums[r, k + 1, LEG] = stops[r, k], sums[r, k, LEG]
    if network.load_cost > 0:
        detour = there + onward - sums[r, p, LEG]
        for k in range(size, p, -1):
            sums[r, k + 1, REACH], sums[r, k + 1, ABOARD] = (
                sums[r, k, REACH] + detour,
                sums[r, k, ABOARD],
            )
        sums[r, p + 1, REACH], sums[r, p + 1, ABOARD] = (
            sums[r, p, REACH] + there,
            sums[r, p, ABOARD],
        )
        for k in range(p + 1):
            sums[r, k, ABOARD] += quantity
    stops[r, p + 1] = customer
    sums[r, p, LEG] = there
    sums[r, p + 1, LEG] = onward
    rows.size[r] = size + 1
    rows.row_of[customer] = r
    _book(network, rows, r, rows.cost[r] + price, rows.load[r] + quantity)


@kernel(allocates=False)
def reverse(rows: Rows, r: int) -> None:
    """Turn the stops round. The row then needs a `refresh`."""
    stops = rows.stops
    size = rows.size[r]
    for p in range(1, size // 2 + 1):
        stops[r, p], stops[r, size + 1 - p] = stops[r, size + 1 - p], stops[r, p]


@kernel(allocates=False)
def orient(network: Network, rows: Rows, r: int) -> None:
    """Drive the row backwards if that is cheaper."""
    stops = rows.stops
    length = 0.0
    carried = 0.0
    for p in range(rows.size[r], -1, -1):
        length += network.distance[stops[r, p + 1], stops[r, p]]
        carried += length * network.quantity[stops[r, p]]
    if (
        network.distance_cost * length + network.load_cost * carried + network.vehicle_cost
        < rows.cost[r] * (1 - 1e-12)
    ):
        reverse(rows, r)
        refresh(network, rows, r)


@kernel(allocates=False)
def restore(network: Network, rows: Rows) -> None:
    """Undo the iteration."""
    for k in range(rows.tally[0]["touched"]):
        r = rows.touched[k]
        p = 1
        while rows.saved[r, p]:
            rows.stops[r, p] = rows.saved[r, p]
            p += 1
        rows.stops[r, p] = 0
        refresh(network, rows, r)


@kernel(allocates=False)
def spare_row(rows: Rows) -> int:
    """An empty row, or −1 if every vehicle is in use."""
    for r in range(len(rows.size)):
        if rows.size[r] == 0:
            return r
    return -1


@kernel(allocates=False)
def write_flat(rows: Rows, flat: np.ndarray) -> None:
    """Write the routes as `network.flatten` does, padded with zeros."""
    at = 1
    for r in range(rows.tally[0]["rows"]):
        if rows.size[r]:
            for p in range(1, rows.size[r] + 2):
                flat[at] = rows.stops[r, p]
                at += 1
    for k in range(at, len(flat)):
        flat[k] = 0
