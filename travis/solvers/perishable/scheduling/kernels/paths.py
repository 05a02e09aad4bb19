"""Laying a path: several customers in a row, at a random place and without a filter.

Where the triangle inequality fails, a customer may be within reach only by way of another, so no
sequence of feasible insertions leads to the plan that serves it.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below
from travis.solvers.perishable.scheduling.kernels.edits import drop, serve
from travis.solvers.perishable.scheduling.kernels.problem import INF, NO_ROAD, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace, chance

_STOP_RATE = 0.4
"""The chance that a path ends where it can."""

_LAST_SLOT_RATE = 0.5


@inner_kernel
def clear_cut_tours(problem: Problem, solution: Solution, workspace: Workspace) -> None:
    """Pool the rest of each tour that the ruin has left with a missing road."""
    policy = workspace.policy
    for number in range(1, solution.totals.top + 1):
        tour = solution.tours[number]
        if not tour.stale:
            continue
        i = as_int(tour.first)
        is_cut = problem.travel[0, i] >= NO_ROAD
        while i:
            is_cut |= problem.travel[i, solution.stops[i].next] >= NO_ROAD
            i = as_int(solution.stops[i].next)
        while is_cut and tour.count:
            workspace.pool[policy.pooled] = tour.first
            policy.pooled += 1
            drop(problem, solution, as_int(tour.first))


@inner_kernel
def lay_path(problem: Problem, solution: Solution, workspace: Workspace) -> int:
    """Serve some of the pool, move them to its front, and return how many. It may break a rule."""
    rng = workspace.rng
    pool = workspace.pool
    pooled = workspace.policy.pooled
    place = workspace.shortlist[0]
    pin = problem.pins[pool[below(rng, pooled)]]
    place.tour = 0 if pin.tour else below(rng, solution.totals.top + 1)
    tour = solution.tours[place.tour]
    here = 0
    onward = 0
    if tour.count and not tour.pin:
        onward = as_int(tour.first)
        for _ in range(below(rng, tour.count + 1)):
            here = onward
            onward = as_int(solution.stops[here].next)
        place.after = here
    else:
        place.tour = 0
        place.vehicle = pin.vehicle if pin.tour else below(rng, len(problem.vehicles))
        if solution.resources[place.vehicle].count >= problem.vehicles[place.vehicle].most_tours:
            return 0
        place.after = _random_event(solution, workspace, place.vehicle)
    member = pin.tour
    while member:
        if solution.stops[member].tour:
            return 0
        member = problem.pins[member].next

    laid = 0
    while laid < pooled:
        wanted = problem.pins[here].next if here else pin.tour
        chosen = -1
        offset = below(rng, pooled - laid)
        for k in range(pooled - laid):
            index = laid + (offset + k) % (pooled - laid)
            is_free = not problem.pins[pool[index]].tour
            if pool[index] == wanted if pin.tour else is_free:
                chosen = index if problem.travel[here, pool[index]] < NO_ROAD else chosen
        if chosen < 0:
            break
        here = as_int(pool[chosen])
        pool[chosen] = pool[laid]
        pool[laid] = here
        laid += 1
        place.line = below(rng, len(problem.lines))
        for _ in range(len(problem.lines)):
            if problem.making[here, place.line] == INF:
                place.line = (place.line + 1) % len(problem.lines)
        place.previous_job = _random_event(solution, workspace, len(problem.vehicles) + place.line)
        place.tour = serve(problem, solution, here, place)
        place.after = here
        if not pin.tour and problem.travel[here, onward] < NO_ROAD and chance(rng, _STOP_RATE):
            break
    return laid


@inner_kernel(inline="always")
def _random_event(solution: Solution, workspace: Workspace, resource: int) -> int:
    """One of the resource's events or 0, and most often its last."""
    holder = solution.resources[resource]
    event = as_int(holder.last)
    if not chance(workspace.rng, _LAST_SLOT_RATE):
        for _ in range(below(workspace.rng, holder.count + 1)):
            event = as_int(solution.events[event].previous)
    return event
