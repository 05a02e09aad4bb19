"""The backward pass: for each customer and delivery time, a bound on what a tour can still earn.

It relaxes the lifespan to "what is made after an order fits between its delivery and the last
expiry", so that time is the only state. Times are rounded down to a grid, which is exact for whole
numbers and optimistic otherwise.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.labelling.relaxation import Relaxation
from travis.solvers.perishable.model.gains import Gains, most_gain
from travis.solvers.perishable.model.problem_data import EPS, ProblemData

_MOST_CELLS = 4_000_000
_WIDEST_FOR_WHOLE_TIMES = 16_384
_WIDEST_OTHERWISE = 4_096
_FINEST_GRID = 2.0**-6
_LAST_CELL = 2.0**60
"""A cell's number must fit a 64-bit integer."""

_CELLS_PER_WORK = 8
"""Vector instructions raise so many cells in the time of one unit of work."""


class Row(Struct):
    """A site's row of the table."""

    nearest: float  # the least time from the departure to it
    most_after: float  # the most production that may follow its order
    horizon: float  # no earliest schedule serves it later
    first: int  # the grid cell of its column 0
    cells: int  # the columns in use; 0 if it cannot be served
    pin_before: int  # the pinned customer before it, or 0
    pin_after: int  # the pinned customer after it, or n + 1


class CompletionBounds(NamedTuple):
    """`table[j, k]` bounds what j and all after it earn, if j is served in column k or later."""

    table: np.ndarray
    rows: Structs[Row]


def empty_bounds(data: ProblemData) -> CompletionBounds:
    """Room for the table, and what its rows keep in every relaxation. Nobody is pinned."""
    sites = data.sites
    nearest, longest_leg = _nearest_and_longest_leg(data)
    made = sites["production"].cumsum()
    lifespan_left = data.lifespan - np.where(nearest < np.inf, nearest, 0)
    last_wait = max(made[-1], sites["opens"].max())
    rows = Row.array(len(sites))
    rows["nearest"] = nearest
    rows["most_after"] = np.minimum(made[-1] - made, lifespan_left)
    rows["horizon"] = np.minimum(sites["closes"], last_wait + longest_leg.cumsum())
    widest = _WIDEST_FOR_WHOLE_TIMES if data.whole_times else _WIDEST_OTHERWISE
    columns = min(widest, _MOST_CELLS // len(sites))
    bounds = CompletionBounds(np.empty((len(sites), columns)), rows)
    set_pins(bounds, frozenset())
    return bounds


def _nearest_and_longest_leg(data: ProblemData) -> tuple[np.ndarray, np.ndarray]:
    """For each site, the shortest path from the plant, and the longest road from an earlier one."""
    nearest = np.full(len(data.sites), np.inf)
    longest = np.zeros(len(data.sites))
    nearest[0] = 0
    for i, service in enumerate(data.sites["service"].tolist()):
        later = slice(i + 1, None)
        legs = data.travel[i, later] + service
        np.minimum(nearest[later], nearest[i] + legs, out=nearest[later])
        np.maximum(longest[later], legs, out=longest[later], where=legs < np.inf)
    return nearest, longest


def set_pins(bounds: CompletionBounds, pins: frozenset[int]) -> None:
    """Forbid every leg that passes over a pinned customer. The plant stands at 0 and at n + 1."""
    sites = np.arange(len(bounds.rows))
    fences = np.array([0, *sorted(pins), len(sites)])
    bounds.rows["pin_before"] = fences[np.maximum(np.searchsorted(fences, sites) - 1, 0)]
    bounds.rows["pin_after"] = fences[np.searchsorted(fences, sites, side="right")]


@kernel(allocates=False)
def lay_grid(data: ProblemData, bounds: CompletionBounds, relaxation: Relaxation) -> float:
    """Give each customer the cells in which it can be served. Return the grid, a power of two."""
    rows = bounds.rows
    grid = 1.0 if data.whole_times else _FINEST_GRID
    rounding = 0.0 if data.whole_times else EPS
    j = 1
    while j < len(rows):
        row = rows[j]
        opens = data.sites[j].opens - relaxation.lead
        begins = max(opens, relaxation.departure + row.nearest) - rounding
        ends = min(row.horizon, relaxation.expiry) + EPS
        if begins > ends or row.most_after < -EPS:
            row.cells = 0
        elif (ends - begins) / grid + 2 > bounds.table.shape[1] or ends / grid > _LAST_CELL:
            grid *= 2
            j = 0  # begin again
        else:
            row.first = math.floor(begins / grid)
            row.cells = math.floor(ends / grid) - row.first + 1
        j += 1
    rows[0].first = math.floor(relaxation.departure / grid)
    rows[0].cells = 1
    return grid


@kernel(allocates=False)
def fill_rows(
    data: ProblemData,
    gains: Gains,
    bounds: CompletionBounds,
    relaxation: Relaxation,
    grid: float,
    i: int,
    allowance: int,
) -> tuple[int, int]:
    """Fill the rows from i down to the plant's. Return the next row, and the work done.

    With B(j, t) for the table and cap for the maximum gain in the time until the expiry,

        B(i, t) = value(i, t) + min(cap, max over j > i of B(j, t + leg(i, j)) − cost(i, j)),

    where j may also be the return to the plant.
    """
    n = len(data.sites) - 1
    work = 0
    while i >= 0 and work < allowance:
        row = bounds.rows[i]
        if row.cells:
            _begin_row(data, bounds, grid, i)
            for j in range(i + 1, min(row.pin_after, n) + 1):
                work += _continue_to(data, bounds, grid, i, j)
            _finish_row(data, gains, bounds, relaxation, grid, i)
        work += n - i + row.cells
        i -= 1
    return i, work


@inner_kernel(inline="always")
def _begin_row(data: ProblemData, bounds: CompletionBounds, grid: float, i: int) -> None:
    """Clear row i, and enter the return to the plant in the last cell that allows it."""
    row = bounds.rows[i]
    own = bounds.table[i]
    for k in range(row.cells):
        own[k] = -math.inf
    home = data.travel[i, 0]
    if i and row.pin_after == len(data.sites) and home < math.inf:
        latest = data.sites[0].closes - data.sites[i].service - home + EPS
        last = min(latest / grid - row.first, row.cells - 1.0)
        if last >= 0:
            own[int(last)] = -data.travel_weight * home


@inner_kernel(inline="always")
def _continue_to(data: ProblemData, bounds: CompletionBounds, grid: float, i: int, j: int) -> int:
    """Raise row i to what driving on to j earns. Return the work done."""
    table = bounds.table
    row = bounds.rows[i]
    target = bounds.rows[j]
    travel = data.travel[i, j]
    if target.cells == 0 or travel == math.inf:
        return 0
    cost = data.travel_weight * travel
    # Column k of row i leads to column k + shift of row j.
    shift = row.first + int((data.sites[i].service + travel) / grid) - target.first
    begin = min(max(-shift, 0), row.cells)
    end = min(target.cells - shift, row.cells)
    if begin:
        # The earlier cells wait for j's window. `_finish_row` spreads this value over them.
        table[i, begin - 1] = max(table[i, begin - 1], table[j, 0] - cost)
    # Row j falls with time, so its first cell tells whether any can help.
    if begin < end and table[j, begin + shift] - cost > table[i, end - 1]:
        _raise_to(table[i, begin:end], table[j, begin + shift : end + shift], cost)
        return (end - begin) // _CELLS_PER_WORK
    return 0


@inner_kernel(inline="always")
def _raise_to(own: np.ndarray, other: np.ndarray, cost: float) -> None:
    for k in range(len(own)):  # written so that it compiles to vector instructions
        offered = other[k] - cost
        own[k] = offered if offered > own[k] else own[k]


@inner_kernel(inline="always")
def _finish_row(
    data: ProblemData,
    gains: Gains,
    bounds: CompletionBounds,
    relaxation: Relaxation,
    grid: float,
    i: int,
) -> None:
    """Give each cell the best of the later ones, cap it, and add what i itself earns."""
    site = data.sites[i]
    row = bounds.rows[i]
    own = bounds.table[i]
    first = row.first  # read once: the compiler cannot tell that writing to `own` leaves them
    most_after = row.most_after
    best = -math.inf
    for k in range(row.cells - 1, -1, -1):
        best = max(best, own[k])
        time = (first + k) * grid
        room = min(relaxation.expiry - time, most_after)
        cap = most_gain(gains, i + 1, room) if i else math.inf
        own[k] = min(best, cap) + site.value - site.late_weight * max(0.0, time - site.due)
