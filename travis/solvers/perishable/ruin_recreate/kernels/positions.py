"""A customer's insertion positions: the best few at which it may fit and pay.

The scan goes through the vehicles, each vehicle's tours, each tour's arcs, and the kinds of
position on each arc. It leaves out what the windows rule out at a glance.
"""

from typing import NamedTuple

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.ruin_recreate.kernels.filters import (
    Arc,
    Request,
    added_lateness,
    availability_at,
    departure_window,
    splice_at,
)
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    INF,
    LEAST_GAIN,
    NO_ROAD,
    PLANT,
    SearchProblem,
    leg,
)
from travis.solvers.perishable.ruin_recreate.kernels.shortlist import add_position, clear_shortlist
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import (
    BETWEEN_STOPS,
    ENDS_TOUR,
    STARTS_TOUR,
    Workspace,
)


class _Carrier(NamedTuple):
    """A vehicle that holds the customer's order."""

    vehicle: int
    room: float  # for the other orders of the tour
    fixed_cost: float  # 0 if it is in use already


@inner_kernel(inline="always")
def find_positions(
    problem: SearchProblem, solution: Solution, workspace: Workspace, customer: int
) -> None:
    """Fill `workspace.positions` with the customer's best positions."""
    policy = workspace.policy
    request = _request(problem, solution, workspace, customer)
    opens_any_vehicle = policy.thorough or problem.pins[customer].must_serve
    clear_shortlist(problem, workspace)
    workspace.counts.effort += 1
    idle_room = -1.0
    for vehicle in range(len(solution.days)):
        day = solution.days[vehicle]
        room = problem.data.vehicles[vehicle].capacity - problem.data.sites[customer].load + EPS
        if room < 0:
            continue
        fixed_cost = 0.0
        if not day.first:
            # Of a row of equal idle vehicles, one is enough.
            if room == idle_room or (day.barred and not opens_any_vehicle):
                continue
            idle_room = room
            fixed_cost = 0.0 if policy.free_fleet else problem.data.vehicles[vehicle].cost
        _scan_day(problem, solution, workspace, request, _Carrier(vehicle, room, fixed_cost))


@inner_kernel(inline="always")
def _request(
    problem: SearchProblem, solution: Solution, workspace: Workspace, customer: int
) -> Request:
    policy = workspace.policy
    switches = problem.switches
    site = problem.data.sites[customer]
    at_any_cost = policy.forced or problem.pins[customer].must_serve or not solution.totals.feasible
    prize = INF if at_any_cost else site.value - LEAST_GAIN
    deadline = site.closes + EPS
    if site.late_weight:
        # Here lateness has eaten the prize. That is a matter of gain, which `EPS` does not widen.
        deadline = site.due + prize / site.late_weight + LEAST_GAIN
    may_return = switches.returns_pay or (policy.thorough and switches.multi_trip)
    return Request(
        customer=customer,
        prize=prize,
        deadline=deadline,
        kinds=1 + (STARTS_TOUR if may_return else BETWEEN_STOPS),
        from_plant=leg(problem, PLANT, customer),
        to_plant=leg(problem, customer, PLANT),
    )


@inner_kernel(inline="source")
def _scan_day(
    problem: SearchProblem,
    solution: Solution,
    workspace: Workspace,
    request: Request,
    carrier: _Carrier,
) -> None:
    """Scan the tours that overlap the customer's window. An idle vehicle has the empty tour 0."""
    tours = solution.tours
    site = problem.data.sites[request.customer]
    may_split = request.kinds > 1 or workspace.policy.thorough
    number = solution.days[carrier.vehicle].first
    while tours[tours[number].previous].earliest_return <= request.deadline:
        tour = tours[number]
        hopeless = tours[tour.next].latest_departure < site.opens - EPS
        if number and not may_split:
            expires = site.opens - problem.data.lifespan > tour.latest_departure
            hopeless |= expires or tour.load > carrier.room
        if not hopeless:
            _scan_tour(problem, solution, workspace, request, carrier, number)
        number = tour.next
        if not number:
            break


@inner_kernel(inline="source")
def _scan_tour(
    problem: SearchProblem,
    solution: Solution,
    workspace: Workspace,
    request: Request,
    carrier: _Carrier,
    number: int,
) -> None:
    """Scan the arcs that overlap the customer's window."""
    sites = problem.data.sites
    stops = solution.stops
    tour = solution.tours[number]
    vehicle_from = solution.tours[tour.previous].earliest_return
    before = _last_stop_before(solution, number, sites[request.customer].opens)
    after = stops[before].next if before else tour.first
    while True:
        prefix = stops[before].prefix
        earliest = max(prefix.earliest_end, vehicle_from + prefix.duration)
        if earliest > request.deadline:
            break
        length = stops[before].step - sites[before].service if before else tour.first_leg
        leg_in = leg(problem, before, request.customer)
        leg_out = leg(problem, request.customer, after)
        arc = Arc(number, before, after, earliest, length, leg_in, leg_out)
        for kind in range(request.kinds if number else 1):
            if _is_allowed(problem, solution, arc, kind):
                _consider(problem, solution, workspace, request, carrier, arc, kind)
        if not after:
            break
        before = after
        after = stops[after].next


@inner_kernel(inline="always")
def _last_stop_before(solution: Solution, number: int, moment: float) -> int:
    """The last of the tour's stops that must be served before the moment, or the plant."""
    tour = solution.tours[number]
    vehicle_until = solution.tours[tour.next].latest_departure
    last = PLANT
    i = tour.first
    while i:
        suffix = solution.stops[i].suffix
        if min(suffix.latest_start, vehicle_until - suffix.duration) >= moment - EPS:
            break
        last = i
        i = solution.stops[i].next
    return last


@inner_kernel(inline="always")
def _is_allowed(problem: SearchProblem, solution: Solution, arc: Arc, kind: int) -> bool:
    """Whether the position leaves pinned tours as they are, and repeats no other position."""
    tour = solution.tours[arc.tour]
    if kind == BETWEEN_STOPS:
        return not problem.pins[tour.first].in_pinned_tour
    if kind == ENDS_TOUR:
        return arc.after > 0 and not problem.pins[arc.before].in_pinned_tour
    if arc.after:
        return arc.before > 0 and not problem.pins[arc.before].in_pinned_tour
    # A new tour between two others is found as ENDS_TOUR on the first arc of the later one.
    return arc.before > 0 and tour.next == 0


@inner_kernel(inline="always")
def _consider(
    problem: SearchProblem,
    solution: Solution,
    workspace: Workspace,
    request: Request,
    carrier: _Carrier,
    arc: Arc,
    kind: int,
) -> None:
    """Price one position, put it through the filters, and keep it if it passes."""
    data = problem.data
    switches = problem.switches
    policy = workspace.policy
    site = data.sites[request.customer]
    splice = splice_at(problem, solution, request, arc, kind)

    # The price and the capacity, which rule out most positions at the least effort.
    cost = carrier.fixed_cost + data.travel_weight * splice.detour
    waiting = 0.0
    if arc.before or not switches.perishes:
        waiting = max(0.0, site.opens - arc.earliest - splice.step_in)
    score = cost + policy.detour_weight * (splice.detour + policy.waiting_weight * waiting)
    if score >= workspace.shortlist.cutoff or cost >= request.prize:
        return
    if splice.load > carrier.room or splice.detour >= NO_ROAD / 2:
        return

    # The rules of timing.
    head = solution.stops[splice.head]
    tail = solution.stops[splice.tail]
    available = availability_at(problem, solution, arc, kind)
    departure, latest_departure = departure_window(
        switches, data.lifespan, site, head, tail, splice, available
    )
    if departure > latest_departure + EPS:
        return
    at_head = max(head.prefix.earliest_end, departure + head.prefix.duration)
    delivery = max(site.opens, at_head + splice.step_in)

    if switches.late_costs:
        limit = request.prize - cost
        lateness = added_lateness(problem, solution, request, arc, kind, delivery, limit)
        cost += lateness
        score += lateness
        # With given travel times a detour can be a short cut, whose gain this estimate misses.
        if cost >= request.prize and not (policy.thorough and switches.has_matrix):
            return

    if policy.blink_rate and uniform(workspace.rng) < policy.blink_rate:
        return

    position = add_position(workspace, score)
    position.vehicle = carrier.vehicle
    position.tour = arc.tour
    position.before = arc.before
    position.kind = kind
    position.cost = cost
    position.earliest_completion = delivery - data.lifespan
    position.latest_departure = latest_departure
