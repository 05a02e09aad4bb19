"""The depth-first search of branch and bound (thesis sections 2.2 and 3.1 to 3.3).

An iteration tries one branch. `nodes[j]` is the node at which customer j was last appended. Up to
the customer being tried, these are exactly the path from the root and the siblings that were passed
on the way, so the array is both the stack and the picture of the tree.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.gains import Gains, most_gain
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.segment import (
    Segment,
    delivery,
    earliest_departure,
    feasible,
    merge,
    read_segment,
    return_to,
    segment_table,
    write_segment,
)
from travis.solvers.perishable.model.selection import lateness_cost

OPEN, TOO_LONG, NO_ROAD, LATE, SPOILT, BOUNDED = range(6)
"""What came of a branch. The search descends into an open one only."""

_WRONG_CUTS_KEPT = 12


class TreeNode(Struct):
    """A selection, which ends with the customer whose node this is."""

    parent: int  # the customer before it, or 0
    verdict: int
    value: float  # without the way home
    room: float  # δmax: how much more may be produced, by the rule in use
    bound: float  # the value, and the maximum gain in that room
    true_room: float  # by the corrected rule
    true_bound: float
    incumbent: float  # the best value when it was tried
    improved: bool  # whether it was a new best
    wrong: bool  # whether the flawed rule cut it, where the corrected one would not


class TreeState(Struct):
    iteration: int
    depth: int  # the length of the path
    next: int  # the customer to append next; beyond the last when the search is over
    last: int  # the customer that was tried last
    best_value: float
    best_count: int
    wrong_count: int


class Tree(NamedTuple):
    state: TreeState
    nodes: Structs[TreeNode]  # by customer; the root is at 0
    segments: np.ndarray  # by customer: its node's tour from the plant
    path: np.ndarray  # the customers of the current node
    best: np.ndarray  # those of the best selection
    wrong_cuts: np.ndarray  # a row for each of the first: the iteration, then the selection


def new_tree(data: ProblemData, best: Sequence[int], best_value: float) -> Tree:
    sites = len(data.sites)
    tree = Tree(
        state=TreeState.one(next=1, best_value=best_value, best_count=len(best)),
        nodes=TreeNode.array(sites),
        segments=segment_table(sites),
        path=np.zeros(sites, np.int64),
        best=np.zeros(sites, np.int64),
        wrong_cuts=np.zeros((_WRONG_CUTS_KEPT, sites + 1), np.int64),
    )
    tree.nodes[0].room = math.inf
    tree.nodes[0].true_room = math.inf
    tree.best[: len(best)] = best
    return tree


@kernel(allocates=False)
def branch(data: ProblemData, gains: Gains, tree: Tree, flawed: bool, budget: int) -> None:
    """Try up to `budget` branches."""
    state = tree.state
    n = len(data.sites) - 1
    last_iteration = state.iteration + budget
    work = 0
    while state.next <= n and state.iteration < last_iteration and work < SLICE:
        state.iteration += 1
        state.last = state.next
        work += _append(data, gains, tree, flawed)
        if tree.nodes[state.last].verdict == OPEN and state.last < n:
            state.depth += 1
        state.next += 1
        while state.next > n and state.depth:
            state.depth -= 1
            state.next = tree.path[state.depth] + 1


@inner_kernel(inline="source")
def _append(data: ProblemData, gains: Gains, tree: Tree, flawed: bool) -> int:
    """Append the next customer j to the path, and judge that node. Return the work done."""
    state = tree.state
    depth = state.depth
    i = tree.path[depth - 1] if depth else 0
    j = state.next
    tree.path[depth] = j
    node = tree.nodes[j]
    node.parent = i
    node.incumbent = state.best_value
    node.improved = False
    node.wrong = False
    head = read_segment(tree.segments, i)
    tour = merge(head, data.travel[i, j], delivery(data.sites[j]), data.travel_weight)
    departure = earliest_departure(data, tour)
    too_long = data.sites[j].production > tree.nodes[i].room + EPS  # (2.4), or (2.4′)
    work = 2
    if departure == math.inf:
        node.verdict = TOO_LONG if too_long else _fault(data, tour, data.travel[i, j])
    else:
        work += _rate(data, gains, tree, tour, departure, flawed)
        node.verdict = TOO_LONG
        if not too_long:
            _keep_if_best(data, tree, tour)
            node.verdict = BOUNDED if node.bound <= state.best_value + EPS else OPEN  # (2.6)
        if node.verdict == OPEN:
            write_segment(tree.segments, j, tour)
        elif flawed and node.true_bound > state.best_value + EPS:
            _note_wrong_cut(tree)
    return work


@inner_kernel(inline="always")
def _fault(data: ProblemData, tour: Segment, last_leg: float) -> int:
    """Why a tour is infeasible."""
    if last_leg == math.inf:
        return NO_ROAD
    late = tour.latest_start + EPS < max(data.sites[0].opens, tour.production)
    return LATE if late else SPOILT


@inner_kernel(inline="source")
def _rate(
    data: ProblemData, gains: Gains, tree: Tree, tour: Segment, departure: float, flawed: bool
) -> int:
    """Give the new node its value, room and bound. Return the work done."""
    depth = tree.state.depth
    j = tree.state.next
    node = tree.nodes[j]
    work = 0
    node.value = tour.value - data.vehicles[0].cost
    if data.soft_windows:
        node.value -= lateness_cost(data, tree.path, depth + 1, departure)
        work += depth
    node.true_room = _room(data, tour)
    node.true_bound = node.value + most_gain(gains, j + 1, node.true_room)
    node.room = node.true_room
    node.bound = node.true_bound
    if flawed:
        node.room = _armstrong_slack(data, tree.path, depth + 1, departure, tour.production)
        node.bound = node.value + most_gain(gains, j + 1, node.room)
        work += depth
    return work


@inner_kernel(inline="source")
def _keep_if_best(data: ProblemData, tree: Tree, tour: Segment) -> None:
    """Drive home from the new node, and keep that tour if it is a new best."""
    state = tree.state
    node = tree.nodes[state.next]
    if node.value > state.best_value + EPS:
        vehicle_cost = data.vehicles[0].cost
        home = return_to(data.sites[0], vehicle_cost)
        closed = merge(tour, data.travel[state.next, 0], home, data.travel_weight)
        # The node's value has the lateness. Both it and `closed` have paid for the vehicle.
        value = node.value + closed.value - tour.value + vehicle_cost
        if value > state.best_value + EPS and feasible(data, closed):
            node.improved = True
            state.best_value = value
            state.best_count = state.depth + 1
            for place in range(state.best_count):
                tree.best[place] = tree.path[place]


@inner_kernel(inline="source")
def _note_wrong_cut(tree: Tree) -> None:
    state = tree.state
    tree.nodes[state.next].wrong = True
    if state.wrong_count < _WRONG_CUTS_KEPT:
        tree.wrong_cuts[state.wrong_count, 0] = state.iteration
        for place in range(state.depth + 1):
            tree.wrong_cuts[state.wrong_count, place + 1] = tree.path[place]
    state.wrong_count += 1


@inner_kernel(inline="always")
def _room(data: ProblemData, tour: Segment) -> float:
    """How much more can be produced before a feasible selection leaves.

    Without shifts it is the maximum transport delay of Definition 1. With them it is the delaying
    potential δ, or the smallest lifespan slack in ESS(δ) if that is less.
    """
    latest = min(tour.latest_start, data.lifespan - tour.driving_age)
    if not data.starts_at_zero:
        latest = min(latest, tour.latest_start + data.lifespan - tour.window_age)
    return latest - tour.production


@inner_kernel
def _armstrong_slack(
    data: ProblemData, path: np.ndarray, count: int, departure: float, production: float
) -> float:
    """min(sT, sL) in the earliest schedule. It overlooks that waiting absorbs a later departure."""
    clock = departure
    made = 0.0 if data.starts_at_zero else departure - production
    here = 0
    slack = math.inf
    for place in range(count):
        customer = path[place]
        site = data.sites[customer]
        arrival = clock + data.sites[here].service + data.travel[here, customer]
        clock = max(arrival, site.opens)
        made += site.production
        slack = min(slack, site.closes - arrival, data.lifespan - (clock - made))
        here = customer
    return slack
