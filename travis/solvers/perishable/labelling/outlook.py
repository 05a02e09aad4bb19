"""The backward pass: for each customer and delivery time, a bound on what the tour can still earn
from there on.

It relaxes the lifespan to "what is made after an order fits between its delivery and the last
expiry", so that time is the only state. Times are rounded down to a grid, which is exact for whole
numbers and optimistic otherwise.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.fixed.chain import EPS, Chain
from travis.solvers.perishable.published.fixed.gains import Gains, column

_MOST_CELLS = 4_000_000
_FINEST_GRID = 2.0**-6


class Frame(NamedTuple):
    """A relaxation that holds every plan which departs in some interval; for a single departure it
    is exact.

    The vehicle leaves at `leaves`, windows open `lead` early, and the line may work for `budget`.
    An order expires at `expiry`, less the production time that follows it.
    """

    leaves: float
    lead: float
    expiry: float
    budget: float


class Outlook(NamedTuple):
    """`table[j, k]` bounds the value of j and all after it, if j is served in grid cell
    `row[j].first + k` or later.

    `row[j]` also holds what never changes: the `nearest` that j can be to the departure, the most
    production that may `follow` it, the `horizon` after which no earliest schedule serves it, and
    the pins `before` and `after` it.
    """

    table: np.ndarray
    row: np.ndarray


def outlook_of(chain: Chain, pins: frozenset[int]) -> Outlook:
    site = chain.site
    n = len(chain.site) - 1
    times = dict.fromkeys(("nearest", "follow", "horizon"), np.float64)
    row = records(n + 1, **times, **dict.fromkeys(("first", "cells", "before", "after"), np.int64))
    nearest = np.full(n + 1, np.inf)
    longest = np.zeros(n + 1)
    nearest[0] = 0
    for i, service in enumerate(site["service"].tolist()):
        legs = chain.travel[i, i + 1 :] + service
        rest = slice(i + 1, None)
        np.minimum(nearest[rest], nearest[i] + legs, out=nearest[rest])
        np.maximum(longest[rest], legs, out=longest[rest], where=legs < np.inf)
    made = site["production"].cumsum()
    row["nearest"] = nearest
    row["follow"] = np.minimum(
        made[-1] - made, chain.lifespan - np.where(nearest < np.inf, nearest, 0)
    )
    row["horizon"] = np.minimum(
        site["closes"], max(made[-1], site["opens"].max()) + longest.cumsum()
    )
    cells = min(16_384 if chain.whole else 4_096, _MOST_CELLS // (n + 1))
    outlook = Outlook(np.empty((n + 1, cells)), row)
    set_pins(outlook, pins)
    return outlook


def set_pins(outlook: Outlook, pins: frozenset[int]) -> None:
    """No leg may pass over a pinned customer. The plant stands at 0 and at n + 1."""
    sites = np.arange(len(outlook.row))
    fences = np.array([0, *sorted(pins), len(sites)])
    outlook.row["before"] = fences[np.maximum(np.searchsorted(fences, sites) - 1, 0)]
    outlook.row["after"] = fences[np.searchsorted(fences, sites, side="right")]


@kernel
def lay_grid(chain: Chain, outlook: Outlook, frame: Frame) -> float:
    """Give each customer the cells in which it can be served. Return the grid, a power of two."""
    site = chain.site
    row = outlook.row
    grid = 1.0 if chain.whole else _FINEST_GRID
    j = 1
    while j < len(site):
        begins = max(site[j].opens - frame.lead, frame.leaves + row[j].nearest) - (
            0.0 if chain.whole else EPS
        )
        ends = min(row[j].horizon, frame.expiry) + EPS
        if begins > ends or row[j].follow < -EPS:
            row[j].cells = 0
        elif (ends - begins) / grid + 2 > outlook.table.shape[1] or ends / grid > 2.0**60:
            grid = 2 * grid
            j = 0
        else:
            row[j].first = math.floor(begins / grid)
            row[j].cells = math.floor(ends / grid) - row[j].first + 1
        j += 1
    row[0].first = math.floor(frame.leaves / grid)
    row[0].cells = 1
    return grid


@kernel
def look_back(
    chain: Chain, gains: Gains, outlook: Outlook, frame: Frame, grid: float, i: int, most: int
) -> tuple[int, int]:
    """Fill the rows from i down to the plant's, for about `most` work.

    Return the next row, and the work done.
    """
    site = chain.site
    travel = chain.travel
    table = outlook.table
    row = outlook.row
    n = len(site) - 1
    work = 0
    while i >= 0 and work < most:
        first = row[i].first
        cells = row[i].cells
        at = site[i]
        own = table[i]
        for k in range(cells):
            own[k] = -math.inf
        if cells and i and row[i].after > n and travel[i, 0] < math.inf:
            last = min(
                (site[0].closes - at.service - travel[i, 0] + EPS) / grid - first, cells - 1.0
            )
            if last >= 0:
                own[int(last)] = -chain.travel_weight * travel[i, 0]
        for j in range(i + 1, min(row[i].after, n) + 1 if cells else 0):
            if row[j].cells == 0 or travel[i, j] == math.inf:
                continue
            cost = chain.travel_weight * travel[i, j]
            shift = first + int((at.service + travel[i, j]) / grid) - row[j].first
            begin = min(max(-shift, 0), cells)
            end = min(row[j].cells - shift, cells)
            # these cells wait for j's window; the running maximum below spreads the value over them
            if begin:
                own[begin - 1] = max(own[begin - 1], table[j, 0] - cost)
            if begin < end and table[j, begin + shift] - cost > own[end - 1]:
                _raise_to(own[begin:end], table[j, begin + shift : end + shift], cost)
                work += (end - begin) >> 3
        best = -math.inf
        gain = gains.table[i + 1]
        follow = row[i].follow
        for k in range(cells - 1, -1, -1):
            best = max(best, own[k])
            time = (first + k) * grid
            cap = (
                gain[column(min(frame.expiry - time, follow), gains.cell, len(gain))]
                if i
                else math.inf
            )
            own[k] = min(best, cap) + at.value - at.late_weight * max(0.0, time - at.due)
        work += n - i + cells
        i -= 1
    return i, work


@kernel
def _raise_to(own: np.ndarray, other: np.ndarray, cost: float) -> None:
    for k in range(len(own)):  # written so that it compiles to vector instructions
        offered = other[k] - cost
        own[k] = offered if offered > own[k] else own[k]
