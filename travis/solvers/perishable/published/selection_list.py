"""A selection list: the served customers of the one tour in order, with their segments.

Gap g lies between `route[g]` and `route[g + 1]`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.kit.rng import below
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.segment import (
    delivery,
    empty_segment,
    feasible,
    merge,
    read_segment,
    return_to,
    segment_table,
    write_segment,
)


class Totals(Struct):
    count: int  # of served customers
    value: float


class SelectionList(NamedTuple):
    route: np.ndarray  # the plant, `totals.count` customers, the plant
    heads: np.ndarray  # row i is the segment of route[: i + 1]
    tails: np.ndarray  # row i is the segment of route[i:]
    selected: np.ndarray  # by customer
    totals: Totals


def empty_selection(data: ProblemData) -> SelectionList:
    places = len(data.sites) + 1
    selection = SelectionList(
        route=np.zeros(places, np.int64),
        heads=segment_table(places),
        tails=segment_table(places),
        selected=np.zeros(len(data.sites), np.bool_),
        totals=Totals.one(),
    )
    clear(data, selection)
    return selection


def customers_of(selection: SelectionList) -> tuple[int, ...]:
    return tuple(selection.route[1 : selection.totals.count + 1].tolist())


def assign(data: ProblemData, selection: SelectionList, customers: Sequence[int]) -> None:
    """Serve these customers, in this order."""
    selection.route[1 : len(customers) + 2] = [*customers, 0]
    selection.selected[:] = False
    selection.selected[list(customers)] = True
    selection.totals.count = len(customers)
    _summarise(data, selection)


@kernel(allocates=False)
def clear(data: ProblemData, selection: SelectionList) -> None:
    for customer in range(len(selection.selected)):
        selection.selected[customer] = False
    selection.route[1] = 0
    selection.totals.count = 0
    _summarise(data, selection)


@kernel(allocates=False)
def _summarise(data: ProblemData, selection: SelectionList) -> None:
    """Derive the heads, the tails and the value from the route."""
    sites = data.sites
    travel = data.travel
    route = selection.route
    count = selection.totals.count
    head = empty_segment()
    tail = return_to(sites[0], 0.0)
    write_segment(selection.tails, count + 1, tail)
    length = travel[route[count], 0]
    for i in range(1, count + 1):
        leg = travel[route[i - 1], route[i]]
        length += leg
        head = merge(head, leg, delivery(sites[route[i]]))
        write_segment(selection.heads, i, head)
        j = count + 1 - i
        tail = merge(delivery(sites[route[j]]), travel[route[j], route[j + 1]], tail)
        write_segment(selection.tails, j, tail)
    value = head.value - data.travel_weight * length - data.vehicles[0].cost
    selection.totals.value = value if count else 0.0


@inner_kernel(inline="always")
def _put_in(selection: SelectionList, customer: int, gap: int) -> None:
    route = selection.route
    for i in range(selection.totals.count + 1, gap, -1):
        route[i + 1] = route[i]
    route[gap + 1] = customer
    selection.selected[customer] = True
    selection.totals.count += 1


@inner_kernel(inline="always")
def _take_out(selection: SelectionList, place: int) -> None:
    route = selection.route
    selection.selected[route[place]] = False
    for i in range(place, selection.totals.count + 1):
        route[i] = route[i + 1]
    selection.totals.count -= 1


@inner_kernel(inline="always")
def insert(data: ProblemData, selection: SelectionList, customer: int, gap: int) -> None:
    _put_in(selection, customer, gap)
    _summarise(data, selection)


@inner_kernel(inline="always")
def remove(data: ProblemData, selection: SelectionList, place: int) -> None:
    _take_out(selection, place)
    _summarise(data, selection)


@inner_kernel
def exchange(
    data: ProblemData, selection: SelectionList, customer: int, gap: int, place: int
) -> None:
    """Insert the customer, and remove the one who is now at `place`."""
    _take_out(selection, place)
    _put_in(selection, customer, gap - 1 if place <= gap else gap)
    _summarise(data, selection)


@inner_kernel(inline="always")
def fits(data: ProblemData, selection: SelectionList, customer: int, gap: int) -> bool:
    """Whether the tour is feasible with the customer in this gap. It takes constant time."""
    there = data.travel[selection.route[gap], customer]
    onward = data.travel[customer, selection.route[gap + 1]]
    head = merge(read_segment(selection.heads, gap), there, delivery(data.sites[customer]))
    return feasible(data, merge(head, onward, read_segment(selection.tails, gap + 1)))


@inner_kernel(inline="always")
def detour(data: ProblemData, selection: SelectionList, customer: int, gap: int) -> float:
    travel = data.travel
    before = selection.route[gap]
    after = selection.route[gap + 1]
    return travel[before, customer] + travel[customer, after] - travel[before, after]


@inner_kernel(inline="always")
def gain(data: ProblemData, selection: SelectionList, customer: int, gap: int) -> float:
    """What a feasible insertion adds to the value, apart from the cost of the vehicle."""
    return data.sites[customer].value - data.travel_weight * detour(data, selection, customer, gap)


@inner_kernel(inline="always")
def pays(data: ProblemData, selection: SelectionList, customer: int, gap: int) -> bool:
    """Whether the customer brings at least what its detour costs. The first of a tour need not."""
    return selection.totals.count == 0 or gain(data, selection, customer, gap) >= 0


@inner_kernel(inline="always")
def choose_customer(
    selection: SelectionList,
    tabu_until: np.ndarray,
    iteration: int,
    preferred: np.ndarray,
    at_random: bool,
    rng: np.ndarray,
) -> int:
    """The first, or a random, unselected customer that is not tabu; 0 if all are selected.

    When all are tabu, the tabu list is emptied.
    """
    selected = selection.selected
    free = 0
    for customer in preferred:
        free += not selected[customer] and tabu_until[customer] < iteration
    if free == 0:
        for customer in preferred:
            tabu_until[customer] = 0
            free += not selected[customer]
    skip = below(rng, as_int(free)) if at_random else 0
    for customer in preferred:
        if not selected[customer] and tabu_until[customer] < iteration:
            if skip == 0:
                return customer
            skip -= 1
    return 0


@inner_kernel(inline="always")
def adapted_tenure(tenure: int, improving: bool, least: int, most: int) -> int:
    """The thesis's dynamic tenure: one less after a gain, and one more otherwise."""
    return max(least, min(most, tenure - 1 if improving else tenure + 1))
