"""Moves of whole tours, which an insertion cannot make: to another vehicle, or to another time."""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.edits import link, unlink
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, LATEST, Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace, chance

# What was done.
NOTHING = 0
HANDED_OVER = 1  # another vehicle takes a tour
SWAPPED_TOURS = 2
SWAPPED_TAILS = 3  # two vehicles swap the rest of their days
SWAPPED_DAYS = 4
REORDERED = 5  # a tour moves within its vehicle's day

_TRIES = 12
_WHOLE_DAY = 1 << 30


@inner_kernel(inline="always")
def rewire(problem: Problem, solution: Solution, workspace: Workspace) -> int:
    """Look for a move of tours that the times allow, make it, and say which it was."""
    rng = workspace.rng
    events = solution.events
    n = len(solution.stops) - 1
    for _ in range(_TRIES):
        number = 1 + below(rng, solution.totals.top)
        if not solution.tours[number].count:
            continue
        mine = n + number
        home = as_int(events[mine].resource)
        away = below(rng, len(problem.vehicles))
        if home == away:
            if _reorder(problem, solution, workspace, mine):
                return REORDERED
            continue

        kind = HANDED_OVER + below(rng, 4 if problem.traits.fixed_costs else 3)
        before_theirs = 0
        theirs = as_int(solution.resources[away].first)
        if kind == SWAPPED_DAYS:
            mine = as_int(solution.resources[home].first)
        else:
            moment = solution.times[EARLIEST, mine] - events[mine].after * below(rng, 2)
            while theirs and solution.times[EARLIEST, theirs] < moment:
                before_theirs = theirs
                theirs = as_int(events[theirs].next)
        before_mine = as_int(events[mine].previous)
        given = 1 if kind < SWAPPED_TAILS else _WHOLE_DAY
        taken = 0 if kind == HANDED_OVER else given
        given, after_mine = _span(solution, mine, given)
        taken, after_theirs = _span(solution, theirs, taken)
        opens_a_day = not solution.resources[away].count and (before_mine or after_mine)
        if opens_a_day and problem.vehicles[away].cost and not workspace.policy.wild:
            continue
        if not (
            _fits(problem, solution, away, (before_theirs, after_theirs), mine, given, taken)
            and _fits(problem, solution, home, (before_mine, after_mine), theirs, taken, given)
        ):
            continue
        _hand_over(solution, mine, given, away, before_theirs)
        _hand_over(solution, theirs, taken, home, before_mine)
        return kind
    return NOTHING


@inner_kernel(inline="always")
def _span(solution: Solution, first: int, most: int) -> tuple[int, int]:
    """How many departures there are from `first` on, up to `most`, and the one after them."""
    count = 0
    while first and count < most:
        count += 1
        first = as_int(solution.events[first].next)
    return count, first


@inner_kernel
def _fits(
    problem: Problem,
    solution: Solution,
    number: int,
    between: tuple[int, int],
    departure: int,
    count: int,
    replaced: int,
) -> bool:
    """Whether the vehicle may drive `count` tours from this one on, in place of `replaced` ones."""
    events = solution.events
    times = solution.times
    vehicle = problem.vehicles[number]
    previous, following = between
    if solution.resources[number].count + count - replaced > vehicle.most_tours:
        return False
    free = vehicle.opens
    if previous:
        free = max(times[EARLIEST, previous] + events[previous].after, events[previous].finish)
    for _ in range(count):
        event = events[departure]
        tour = solution.tours[departure - len(solution.stops) + 1]
        ready = max(free, tour.released)
        latest = tour.latest
        job = as_int(event.partner)
        while job:
            ready = max(ready, times[EARLIEST, job])
            if events[job].lead > -INF:
                latest = min(latest, -times[LATEST, job] - events[job].lead)
            job = as_int(events[job].sibling)
        if tour.pin or tour.load > vehicle.capacity or ready + vehicle.loading > latest + EPS:
            return False
        free = max(ready + vehicle.loading + event.after, event.finish)
        departure = as_int(event.next)
    return free <= min(vehicle.closes, -times[LATEST, following] - vehicle.loading) + EPS


@inner_kernel(inline="always")
def _hand_over(solution: Solution, departure: int, count: int, vehicle: int, after: int) -> None:
    """Move `count` consecutive tours to the vehicle."""
    for _ in range(count):
        following = as_int(solution.events[departure].next)
        unlink(solution.events, solution.resources, departure)
        link(solution.events, solution.resources, departure, vehicle, after)
        tour = solution.tours[departure - len(solution.stops) + 1]
        tour.vehicle = vehicle
        tour.stale = True
        after = departure
        departure = following


@inner_kernel(inline="always")
def _reorder(problem: Problem, solution: Solution, workspace: Workspace, mine: int) -> bool:
    """Move a tour to a random place in its day, or swap it with the tour there.

    A batch goes along on its line.
    """
    events = solution.events
    resources = solution.resources
    vehicle = as_int(events[mine].resource)
    other = as_int(resources[vehicle].first)
    for _ in range(below(workspace.rng, as_int(resources[vehicle].count))):
        other = as_int(events[other].next)
    if other == mine or (problem.traits.produces and not problem.traits.batches):
        return False
    n = len(solution.stops) - 1
    is_later = solution.times[EARLIEST, other] > solution.times[EARLIEST, mine]
    first = mine if is_later else other
    second = other if is_later else mine
    if solution.times[EARLIEST, second] > solution.tours[first - n].latest:
        return False
    swaps = chance(workspace.rng, 0.5)
    for offset in range(0, n + 1 if problem.traits.batches else 1, n):
        one = mine - offset
        two = other - offset
        resource = as_int(events[one].resource)
        if resource == events[two].resource:
            place = as_int(events[one].previous)
            is_adjacent = place == two or events[one].next == two
            unlink(events, resources, one)
            link(
                events, resources, one, resource, two if is_later else as_int(events[two].previous)
            )
            if swaps and not is_adjacent:
                unlink(events, resources, two)
                link(events, resources, two, resource, place)
    return True
