"""Adjacent string removal: a string of customers leaves each of a few neighbouring routes."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.routing.network import Network
from travis.solvers.routing.strings.table import RouteTable, refresh, reverse, touch
from travis.solvers.routing.strings.workspace import Workspace, new_mark

_SPLIT_RATE = 0.5  # the chance that a string spares some customers in its middle
_SPLIT_STOP = 0.1  # the chance that the spared part stops growing, at each customer
_CROSS_NEAR = 12  # among so many near customers the partner for an exchange of ends is drawn


class String(NamedTuple):
    """The positions [begin, end) of a route, without the spared ones in the middle."""

    begin: int
    end: int
    spared_begin: int
    spared_end: int


@inner_kernel(inline="source")
def ruin(network: Network, table: RouteTable, work: Workspace) -> None:
    """Take a string out of each of a few routes that pass near a random customer, the seed."""
    tuning = work.tuning
    n = len(table.removed)
    seed = 1 + below(work.rng, n)
    if uniform(work.rng) < tuning.cross:
        _exchange_ends(network, table, work, seed)

    # The paper caps a string at the mean route's size. The seed's route counts too if it is longer.
    route_size = max(n / table.totals.used, table.routes[table.route_of[seed]].customers)
    longest = min(tuning.string, route_size)
    # A string holds (1 + longest) / 2 customers on average, and (1 + most) / 2 strings are drawn.
    # Their product is to be `tuning.removed`.
    most_strings = max(4 * tuning.removed / (1 + longest) - 1, 1.0)
    strings = int(1 + uniform(work.rng) * most_strings)

    table.totals.removed = 0
    ruined = new_mark(work.marks)
    for k in range(work.near.shape[1]):
        customer = as_int(work.near[seed, k])
        r = as_int(table.route_of[customer])
        if work.marks[r] == ruined:
            continue
        work.marks[r] = ruined
        position = _position(table.stops[r], customer)
        string = _draw_string(work.rng, table.routes[r].customers, position, longest)
        _remove_string(network, table, r, string)
        strings -= 1
        if strings == 0:
            break


@inner_kernel
def _position(stops: np.ndarray, customer: int) -> int:
    p = 1
    while stops[p] != customer:
        p += 1
    return p


@inner_kernel(inline="always")
def _draw_string(rng: np.ndarray, customers: int, position: int, longest: float) -> String:
    """A random string through a position of a route: whole, or else the paper's split string."""
    length = min(customers, int(1 + uniform(rng) * min(customers, longest)))
    spared = 0
    if 1 < length < customers and uniform(rng) < _SPLIT_RATE:
        spared = 1
        while length + spared < customers and uniform(rng) > _SPLIT_STOP:
            spared += 1
    span = length + spared
    first_begin = max(1, position - span + 1)
    last_begin = min(position, customers - span + 1)
    begin = first_begin + below(rng, last_begin - first_begin + 1)
    spared_begin = begin + 1 + below(rng, length - 1)
    return String(begin, begin + span, spared_begin, spared_begin + spared)


@inner_kernel(inline="source")
def _remove_string(network: Network, table: RouteTable, r: int, string: String) -> None:
    """Move the string's customers to `table.removed`, and close the gaps."""
    touch(table, r)
    stops = table.stops[r]
    free = string.begin
    for p in range(string.begin, table.routes[r].customers + 2):
        site = stops[p]
        if p < string.end and not string.spared_begin <= p < string.spared_end:
            table.removed[table.totals.removed] = site
            table.totals.removed += 1
            table.route_of[site] = len(table.routes)
        else:
            stops[free] = site
            free += 1
    refresh(network, table, r)


@inner_kernel(inline="source")
def _exchange_ends(network: Network, table: RouteTable, work: Workspace, seed: int) -> None:
    """2-opt*: the seed's route goes on at a near customer, whose route takes the seed's end."""
    rank = below(work.rng, min(work.near.shape[1], _CROSS_NEAR))
    neighbour = as_int(work.near[seed, rank])
    a = as_int(table.route_of[seed])
    b = as_int(table.route_of[neighbour])
    if a == b:
        return
    stops = table.stops
    for r in (a, b):
        touch(table, r)
        if not work.directed and uniform(work.rng) < 0.5:  # either end will do
            reverse(stops[r], table.routes[r].customers)
    p = _position(stops[a], seed) + 1
    q = _position(stops[b], neighbour)
    longer_end = max(table.routes[a].customers + 2 - p, table.routes[b].customers + 2 - q)
    if max(p, q) + longer_end <= stops.shape[1]:
        for k in range(longer_end):
            stops[a, p + k], stops[b, q + k] = stops[b, q + k], stops[a, p + k]
    refresh(network, table, a)
    refresh(network, table, b)
