"""Between plans and drafts: reading a draft out, and laying a given plan in, repaired where it
breaks a rule.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft, World, empty_draft
from travis.solvers.perishable.ruin_recreate.timing import drop_orders, settle
from travis.solvers.perishable.ruin_recreate.tours import copy, link, open_tour, unlink

_WORK_PER_PAUSE = 500_000


def plan_of(world: World, draft: Draft) -> Plan:
    numbers = draft.line[: draft.totals.tours]
    numbers = numbers[np.lexsort((draft.tours["key"][numbers], draft.tours["departure"][numbers]))]
    following = draft.stops["next"].tolist()
    tours = []
    for vehicle, i in zip(
        draft.tours["vehicle"][numbers].tolist(), draft.tours["head"][numbers].tolist(), strict=True
    ):
        customers = []
        while i:
            customers.append(i)
            i = following[i]
        tours.append(Tour(vehicle + 1, tuple(customers)))
    if draft.totals.woven:
        return Plan(tuple(tours), tuple(draft.orders[: draft.totals.orders].tolist()))
    if not (world.rules.free_order and world.rules.perishes):
        return Plan(tuple(tours))
    served = np.fromiter(chain.from_iterable(tour.customers for tour in tours), np.int64)
    ends = draft.tours["done"][draft.stops["tour"][served]] - draft.stops["after"][served]
    # By the middle of its time on the line, an order that takes no time is told apart from both its
    # neighbours.
    order = np.argsort(ends - world.sites["production"][served] / 2, kind="stable")
    return Plan(tuple(tours), tuple(served[order].tolist()))


def cloned(world: World, draft: Draft) -> Draft:
    twin = empty_draft(world)
    copy(draft, twin)
    return twin


def lay(world: World, draft: Draft, plan: Plan) -> bool:
    """Make the draft the plan, if that is feasible here.

    Its tours must name vehicles that the model may use.
    """
    laid = empty_draft(world)
    stops = laid.stops
    last = dict.fromkeys(range(1, len(laid.days) + 1), 0)
    for vehicle, customers in plan.tours:
        last[vehicle] = number = open_tour(laid, vehicle - 1, last[vehicle])
        route = np.array(customers)
        stops["tour"][route], stops["next"][route[:-1]], stops["previous"][route[1:]] = (
            number,
            route[1:],
            route[:-1],
        )
        laid.tours["head"][number], laid.tours["tail"][number] = route[0], route[-1]
    settle(world, laid)
    # The plan's own production order is needed if batches do not fit, or if they make somebody
    # later.
    in_doubt = not laid.totals.feasible or world.rules.late_costs
    if in_doubt and world.rules.weavable and sorted(plan.production) == sorted(plan.served):
        woven = cloned(world, laid)
        woven.orders[: len(plan.production)] = plan.production
        woven.totals.orders = len(plan.production)
        woven.totals.woven = True
        woven.tours["stale"][woven.line[: woven.totals.tours]] = True
        if settle(world, woven) and woven.totals.value > laid.totals.value + EPS:
            laid = woven
    if laid.totals.feasible:
        copy(laid, draft)
    return bool(laid.totals.feasible)


def salvage(world: World, draft: Draft, tours: Sequence[Tour]) -> Iterator[None]:
    """Add as much of the tours as fits, in their order.

    A pinned tour fits whole or not at all. Yields to pause.
    """
    work = 0
    frozen = world.sites["frozen"]
    for vehicle, customers in tours:
        if draft.totals.woven or (draft.totals.tours and not world.rules.trips):
            return
        day = _day(draft, vehicle - 1)
        places = (
            [0, *day][::-1] if frozen[customers[0]] else [0, *day][::-1][: 1 + len(world.pinned)]
        )
        if (
            not any(_add(world, draft, vehicle - 1, place, customers) for place in places)
            and not frozen[customers[0]]
        ):
            kept: list[int] = []
            for customer in customers:
                if kept:
                    link(draft, customer, int(draft.stops["tour"][kept[0]]), kept[-1])
                    fits = _holds(world, draft, [customer])
                else:
                    fits = any(
                        _add(world, draft, vehicle - 1, place, (customer,)) for place in places
                    )
                kept += [customer] * fits
                if (work := work + 2000 + len(kept)) > _WORK_PER_PAUSE:
                    work = 0
                    yield
        if (work := work + 2000 * len(customers)) > _WORK_PER_PAUSE:
            work = 0
            yield


def _day(draft: Draft, vehicle: int) -> list[int]:
    numbers = []
    number = int(draft.days["first"][vehicle])
    following = draft.tours["next"]
    while number:
        numbers.append(number)
        number = int(following[number])
    return numbers


def _add(world: World, draft: Draft, vehicle: int, previous: int, customers: Sequence[int]) -> bool:
    number = open_tour(draft, vehicle, previous)
    for before, customer in zip((0, *customers), customers, strict=False):
        link(draft, customer, number, before)
    return _holds(world, draft, customers)


def _holds(world: World, draft: Draft, added: Sequence[int]) -> bool:
    """Whether the draft is feasible with the customers just added.

    If not, they are taken out again.
    """
    if settle(world, draft):
        return True
    for customer in added:
        unlink(draft, customer)
    drop_orders(draft)
    settle(world, draft)
    return False
