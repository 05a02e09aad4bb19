"""A selection list: the served customers in order, and the moves that both tabu searches make on
it.

Gap g lies between `route[g]` and `route[g + 1]`.
"""

from typing import NamedTuple

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.kit.rng import below
from travis.solvers.perishable.published.sites import Sites
from travis.solvers.perishable.published.svesp.stretch import (
    Stretch,
    feasible,
    join,
    leaving,
    load,
    returning,
    store,
    visit,
)


class Selection(NamedTuple):
    route: np.ndarray  # the plant, `total[0].size` customers, the plant
    head: np.ndarray  # row i summarises route[: i + 1]
    tail: np.ndarray  # row i summarises route[i:]
    selected: np.ndarray  # by customer
    total: np.ndarray  # one record: size, value


def empty_selection(sites: Sites) -> Selection:
    rows = len(sites.site) + 1
    head, tail = np.zeros((2, rows, len(Stretch._fields)))
    total = records(1, size=np.int64, value=np.float64)
    selection = Selection(np.zeros(rows, np.int64), head, tail, np.zeros(rows - 1, np.bool_), total)
    clear(sites, selection)
    return selection


def customers_of(selection: Selection) -> tuple[int, ...]:
    return tuple(selection.route[1 : selection.total["size"][0] + 1].tolist())


def plan_of(customers: tuple[int, ...]) -> Plan:
    return Plan((Tour(1, customers),))


@kernel
def clear(sites: Sites, selection: Selection) -> None:
    for customer in range(len(selection.selected)):
        selection.selected[customer] = False
    selection.route[1] = selection.total[0]["size"] = 0
    _summarise(sites, selection)


@kernel
def _summarise(sites: Sites, selection: Selection) -> None:
    site = sites.site
    travel = sites.travel
    route = selection.route
    head = selection.head
    tail = selection.tail
    size = selection.total[0]["size"]
    before = leaving(site)
    after = returning(site)
    store(head, 0, before)
    store(tail, size + 1, after)
    demand = 0.0
    length = travel[route[size], 0]
    for i in range(1, size + 1):
        j = size + 1 - i
        before = join(before, travel[route[i - 1], route[i]], visit(site, route[i]))
        after = join(visit(site, route[j]), travel[route[j], route[j + 1]], after)
        store(head, i, before)
        store(tail, j, after)
        demand += site[route[i]].value
        length += travel[route[i - 1], route[i]]
    selection.total[0].value = (
        demand - sites.travel_weight * length - sites.fleet_cost if size else 0.0
    )


@kernel
def insert(sites: Sites, selection: Selection, customer: int, gap: int) -> None:
    route = selection.route
    total = selection.total[0]
    for i in range(total["size"] + 1, gap, -1):
        route[i + 1] = route[i]
    route[gap + 1] = customer
    selection.selected[customer] = True
    total["size"] += 1
    _summarise(sites, selection)


@kernel
def remove(sites: Sites, selection: Selection, index: int) -> None:
    route = selection.route
    total = selection.total[0]
    selection.selected[route[index]] = False
    for i in range(index, total["size"] + 1):
        route[i] = route[i + 1]
    total["size"] -= 1
    _summarise(sites, selection)


@kernel
def best_gap(
    sites: Sites, selection: Selection, customer: int, first: int, last: int, any_gap: bool
) -> int:
    """The feasible gap from `first` to `last` that adds least travel, or with `any_gap` the first;
    −1 if none.
    """
    travel = sites.travel
    route = selection.route
    head = selection.head
    tail = selection.tail
    stop = visit(sites.site, customer)
    best = -1
    least = np.inf
    for gap in range(first, last + 1):
        there = travel[route[gap], customer]
        onward = travel[customer, route[gap + 1]]
        detour = there + onward - travel[route[gap], route[gap + 1]]
        if detour < least and feasible(
            join(join(load(head, gap), there, stop), onward, load(tail, gap + 1)), sites.lifespan
        ):
            best = gap
            least = -np.inf if any_gap else detour
    return best


@kernel
def gain(sites: Sites, selection: Selection, customer: int, gap: int) -> float:
    """What an insertion adds to the value, apart from the cost of the vehicle."""
    travel = sites.travel
    before = selection.route[gap]
    after = selection.route[gap + 1]
    detour = travel[before, customer] + travel[customer, after] - travel[before, after]
    return sites.site[customer].value - sites.travel_weight * detour


@kernel
def pays(sites: Sites, selection: Selection, customer: int, gap: int) -> bool:
    """Whether the customer brings at least what its detour costs. The first of a tour need not."""
    return selection.total[0]["size"] == 0 or gain(sites, selection, customer, gap) >= 0


@kernel
def mark_blockers(
    sites: Sites, selection: Selection, customer: int, first: int, last: int, gaps: np.ndarray
) -> None:
    """R_c. Set `gaps[i]` to a gap from `first` to `last` that takes the customer once `route[i]` is
    gone, or to −1.
    """
    site = sites.site
    travel = sites.travel
    route = selection.route
    head = selection.head
    tail = selection.tail
    size = selection.total[0]["size"]
    stop = visit(sites.site, customer)
    lifespan = sites.lifespan
    for i in range(size + 1):
        gaps[i] = -1
    for gap in range(first, last + 1):
        part = join(load(head, gap), travel[route[gap], customer], stop)
        end = customer
        for i in range(gap + 1, size + 1):
            if not feasible(part, lifespan):
                break
            if gaps[i] < 0 and feasible(
                join(part, travel[end, route[i + 1]], load(tail, i + 1)), lifespan
            ):
                gaps[i] = gap
            part = join(part, travel[end, route[i]], visit(site, route[i]))
            end = route[i]
        part = join(stop, travel[customer, route[gap + 1]], load(tail, gap + 1))
        end = customer
        for i in range(gap, 0, -1):
            if not feasible(part, lifespan):
                break
            if gaps[i] < 0 and feasible(
                join(load(head, i - 1), travel[route[i - 1], end], part), lifespan
            ):
                gaps[i] = gap
            part = join(visit(site, route[i]), travel[route[i], end], part)
            end = route[i]


@kernel
def choose_blocker(
    sites: Sites, selection: Selection, gaps: np.ndarray, at_random: bool, rng: np.ndarray
) -> int:
    """The index in the route of the marked customer with the smallest demand, or of a random one; 0
    if none.
    """
    site = sites.site
    route = selection.route
    chosen = 0
    seen = 0
    for i in range(1, selection.total[0]["size"] + 1):
        if gaps[i] >= 0:
            seen += 1
            if (
                below(rng, seen) == 0
                if at_random
                else seen == 1 or site[route[i]].value < site[route[chosen]].value
            ):
                chosen = i
    return chosen


@kernel
def choose_customer(
    selection: Selection,
    until: np.ndarray,
    iteration: int,
    preferred: np.ndarray,
    at_random: bool,
    rng: np.ndarray,
) -> int:
    """The first, or a random, unselected customer that is not tabu; 0 if all are selected.

    A customer is tabu up to iteration `until[customer]`. When all are, the tabu list is emptied.
    """
    selected = selection.selected
    free = 0
    for customer in preferred:
        free += not selected[customer] and until[customer] < iteration
    if free == 0:
        for customer in preferred:
            until[customer] = 0
            free += not selected[customer]
    skip = below(rng, free) if at_random else 0
    for customer in preferred:
        if not selected[customer] and until[customer] < iteration:
            if skip == 0:
                return customer
            skip -= 1
    return 0
