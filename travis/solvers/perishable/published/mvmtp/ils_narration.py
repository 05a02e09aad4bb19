"""The insertions of the multi-vehicle ILS, as parts of its steps.

Places that were passed over are tried again on a copy of the schedule, to say what they break.
"""

from copy import deepcopy
from typing import Any

import numpy as np

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import MOST_PLACES, Parts
from travis.solvers.kit.wording import between, variables
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.explanations import nearest_gaps
from travis.solvers.perishable.published.mvmtp.local_search import Scratch, insert_each
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    insert,
    place_of,
    plan_of,
    redundant,
    remove,
    value_of,
)
from travis.solvers.perishable.published.mvmtp.schedule import Schedule, plan_production
from travis.solvers.perishable.published.mvmtp.schrage import jobs_in
from travis.solvers.protocol import Outcome, Place


def tell_insertions(
    data: ProblemData, schedule: Schedule, scratch: Scratch, queue: np.ndarray, parts: Parts
) -> int:
    """`insert_each`, one customer at a time and for the same slice of work."""
    routes = schedule.routes
    tried = 0
    work = 0
    tours = _tour_count(routes)
    while tried < len(queue) and work < SLICE // 2:
        customer = int(queue[tried])
        insert_each(data, schedule, scratch, queue[tried : tried + 1])
        work += int(schedule.effort.work)
        before = tours
        tours = _tour_count(routes)
        unchanged = routes.carrier[customer] < 0 and tours == before
        if parts and not (unchanged and parts.pools("skip", customer)):
            _tell(data, schedule, customer, before, parts)
        tried += 1
    schedule.effort.work = work
    return tried


def _tour_count(routes: Routes) -> int:
    """Each stop but a route's first is a customer, or ends a tour."""
    stops: int = sum(routes.vehicles["stop_count"].tolist())
    return stops - len(routes.vehicles) - int(np.count_nonzero(routes.carrier >= 0))


def _tell(data: ProblemData, schedule: Schedule, customer: int, tours: int, parts: Parts) -> None:
    """A customer's turn, before which there were so many `tours`."""
    index = int(schedule.routes.carrier[customer])
    without = deepcopy(schedule)
    routes = without.routes
    production = tuple(job for job in jobs_in(schedule.production) if job != customer)
    gap = -1
    if index >= 0:
        gap = place_of(routes, customer) - 1
        remove(data, routes, index, gap + 1)
    if _tour_count(routes) > tours:
        plan = plan_of(routes, production)
        reason = f"there are now {len(plan.tours)} tours"
        move = "Split a nearly full or nearly stale tour by a return to the plant"
        parts.add("split", move, reason, current=plan, current_value=value_of(routes))
    places, tried = _passed_over(data, without, production, customer, (index, gap))
    details: dict[str, Any] = {
        "inserted": (customer,),
        "places": places,
        "variables": variables(customer=customer),
    }
    move = f"Insert customer {customer}"
    if index < 0:
        reason = "no position is feasible"
        if schedule.settings.skip_losses:
            reason += " and worth its detour"
        parts.add("skip", move, reason, Outcome.REJECTED, tried=tried, **details)
    else:
        parts.add("insert", f"{move} {_whereabouts(schedule.routes, customer)}", **details)


def _whereabouts(routes: Routes, customer: int) -> str:
    """'between customers 3 and 5, with vehicle 1'."""
    index = routes.carrier[customer]
    place = place_of(routes, customer)
    before, _, after = routes.stops[index]["site"][place - 1 : place + 2].tolist()
    return f"{between(before, after)}, with vehicle {routes.vehicles[index].number}"


def _passed_over(
    data: ProblemData,
    schedule: Schedule,
    production: tuple[int, ...],
    customer: int,
    taken: tuple[int, int],
) -> tuple[tuple[Place, ...], Plan | None]:
    """The nearest other places in a schedule without the customer, and the plan with the first."""
    routes = schedule.routes
    nearest = []
    for index in range(len(routes.vehicles)):
        count = routes.vehicles[index].stop_count
        if count > 1 or not redundant(routes.vehicles, index):
            stops = routes.stops[index]["site"][:count].tolist() if count > 1 else [0, 0]
            skipped = taken[1] if index == taken[0] else -1
            for travel, gap in nearest_gaps(data, stops, customer, skipped):
                nearest.append((travel, index, gap, stops[gap], stops[gap + 1]))
    places = []
    tried = None
    for travel, index, gap, before, after in sorted(nearest)[:MOST_PLACES]:
        insert(data, routes, index, gap, customer, int(before == after))
        tried = tried or plan_of(routes, (*production, customer))
        fault = _fault(schedule, index)
        remove(data, routes, index, gap + 1)
        reason = fault or "feasible too; worth no more"
        places.append(Place(customer, before, after, None if fault else travel, reason))
    return tuple(places), tried


def _fault(schedule: Schedule, index: int) -> str:
    vehicle = schedule.routes.vehicles[index]
    if vehicle.time_warp > EPS:
        return f"vehicle {vehicle.number} would miss a time window"
    if vehicle.overload > EPS:
        return f"vehicle {vehicle.number} would be overloaded"
    if vehicle.excess_age > EPS:
        return "an order would expire on the way"
    return "" if plan_production(schedule) else "the line cannot make every order in its window"
