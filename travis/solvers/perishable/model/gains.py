"""Maximum gains: the most that the later customers can earn in a given production time.

This is a knapsack for every suffix of a fixed order (Algorithm 3.1 of Viergutz's thesis).
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.perishable.model.problem_data import EPS, ProblemData

_MOST_CELLS = 2_000_000


class Gains(NamedTuple):
    """The table of maximum gains. No order is followed by more production than its last column.

    A cell is one unit of production time where memory allows. A coarser one rounds production times
    down, which can only overestimate.
    """

    table: np.ndarray  # [j, w] is G(j, w): from customer j on, in w cells of production time
    cell: float


def gains_of(data: ProblemData) -> Gains:
    sites = data.sites
    n = len(sites) - 1
    unit = data.time_scale  # every production time is a multiple of it
    last_delivery = sites["closes"][1:].max(initial=0)
    longest = max(0.0, min(sites["production"].sum(), data.lifespan, last_delivery))
    cell = unit * max(1, math.ceil(longest / unit * (n + 2) / _MOST_CELLS))
    width = int((longest + EPS) / cell) + 1
    table = np.zeros((n + 2, width))
    sizes = (sites["production"] // cell).tolist()
    values = sites["value"].tolist()
    for j in range(n, -1, -1):
        # G(j, w) = max(G(j + 1, w), G(j + 1, w − size of j) + value of j)
        table[j] = without = table[j + 1]
        if (size := int(sizes[j])) < width:
            np.maximum(without[size:], without[: width - size] + values[j], out=table[j, size:])
    return Gains(table, cell)


@inner_kernel(inline="always")
def most_gain(gains: Gains, first: int, room: float) -> float:
    """The most that the customers from `first` on can earn in `room` of production time."""
    column = min(max(room + EPS, 0.0) / gains.cell, gains.table.shape[1] - 1.0)
    return gains.table[first, int(column)]


def ceiling(data: ProblemData, gains: Gains, first: int = 1) -> float:
    """A bound on the selections from `first` on: one order, and the most that can follow it."""
    return float((data.sites["value"][first:] + gains.table[first + 1 :, -1]).max(initial=0))
