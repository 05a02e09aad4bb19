"""Algorithm 3.1: the most demand that can be made in a given time, from each suffix of the
customers.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.perishable.published.fixed.chain import EPS, Chain

_MOST_CELLS = 2_000_000


class Gains(NamedTuple):
    """`table[j, w]` is G(j, w), with w counted in steps of `cell`. No order is followed by more
    than its last column.

    A cell is one unit of production time where memory allows. A coarser one rounds production times
    down, which can only overestimate.
    """

    table: np.ndarray
    cell: float


def gains_of(chain: Chain) -> Gains:
    site = chain.site
    n = len(chain.site) - 1
    longest = max(
        0.0, min(site["production"].sum(), chain.lifespan, site["closes"][1:].max(initial=0))
    )
    cell = chain.unit * max(1, math.ceil(longest / chain.unit * (n + 2) / _MOST_CELLS))
    width = int((longest + EPS) / cell) + 1
    table = np.zeros((n + 2, width))
    sizes = (site["production"] // cell).tolist()
    values = site["value"].tolist()
    for j in range(n, -1, -1):
        table[j] = without = table[j + 1]
        if (size := int(sizes[j])) < width:
            np.maximum(without[size:], without[: width - size] + values[j], out=table[j, size:])
    return Gains(table, cell)


@kernel
def column(room: float, cell: float, width: int) -> int:
    """The column of the table for `room` of further production time."""
    return int(min(max(room + EPS, 0.0) / cell, width - 1.0))


def ceiling(chain: Chain, gains: Gains, first: int = 1) -> float:
    """No selection from customer `first` onwards is worth more: one order, and the most that can
    follow it.
    """
    return float((chain.site["value"][first:] + gains.table[first + 1 :, -1]).max(initial=0))
