"""Two changes to a ruined solution that no sequence of insertions would make.

Neither is checked here. What follows may repair them; if not, the move is rejected.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.perishable.ruin_recreate.kernels.edits import link, open_tour, swap_tails
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    NO_ROAD,
    PLANT,
    SearchProblem,
    leg,
)
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import Workspace

# The shares of moves that swap tails, and that lay a path. Given travel times can break the
# triangle inequality by much, and rounded distances only by little.
_SWAP_RATE = 0.15
_PATH_RATE_WITH_MATRIX = 0.15
_PATH_RATE_WITH_ROUNDING = 0.003

# The chances by which a path finds its place and its length.
_LATER_TOUR_RATE = 0.7
_NEW_TOUR_RATE = 0.3
_AT_END_RATE = 0.5
_STOP_RATE = 0.5


@inner_kernel(inline="source")
def rewire(problem: SearchProblem, solution: Solution, workspace: Workspace, seed: int) -> None:
    """Now and then, swap two vehicles' tails or lay a path."""
    if len(solution.days) > 1 and uniform(workspace.rng) < _SWAP_RATE:
        _swap_tails_at_gaps(problem, solution, workspace)
    if problem.switches.metric or solution.totals.interleaved:
        return
    rate = _PATH_RATE_WITH_MATRIX if problem.switches.has_matrix else _PATH_RATE_WITH_ROUNDING
    if uniform(workspace.rng) < rate:
        number, before = _place_for_path(problem, solution, workspace, seed)
        if not problem.pins[solution.tours[number].first].in_pinned_tour:
            _lay_path(problem, solution, workspace, number, before)


@inner_kernel(inline="always")
def _swap_tails_at_gaps(problem: SearchProblem, solution: Solution, workspace: Workspace) -> None:
    """2-opt*: two vehicles swap the rest of their days, from gaps that the ruin has left."""
    stops = solution.stops
    tours = solution.tours
    removed = workspace.counts.removed
    one = as_int(0)
    other = as_int(0)
    for _ in range(removed):
        before_gap = stops[workspace.pool[below(workspace.rng, removed)]].previous
        if before_gap and stops[before_gap].tour:
            if not one:
                one = before_gap
            elif tours[stops[before_gap].tour].vehicle != tours[stops[one].tour].vehicle:
                other = before_gap
    if not other or len(problem.pinned):
        return
    if _takes_tail(problem, solution, one, other) and _takes_tail(problem, solution, other, one):
        swap_tails(solution, one, other)


@inner_kernel(inline="always")
def _takes_tail(problem: SearchProblem, solution: Solution, last: int, other: int) -> bool:
    """Whether the windows let the stops after `other` follow `last`."""
    stops = solution.stops
    first = stops[other].next
    leaves = stops[last].prefix.earliest_end + problem.data.sites[last].service
    return leaves + leg(problem, last, first) <= stops[first].suffix.latest_start


@inner_kernel(inline="always")
def _place_for_path(
    problem: SearchProblem, solution: Solution, workspace: Workspace, seed: int
) -> tuple[int, int]:
    """A tour, and the stop that a path is to follow: the seed, or an end of any or a new tour."""
    rng = workspace.rng
    tours = solution.tours
    vehicle = below(rng, len(solution.days))
    number = solution.days[vehicle].first
    while number and tours[number].next and uniform(rng) < _LATER_TOUR_RATE:
        number = tours[number].next
    before = PLANT
    if solution.stops[seed].tour:
        number = solution.stops[seed].tour
        before = seed
    if not number or (problem.switches.multi_trip and uniform(rng) < _NEW_TOUR_RATE):
        number = open_tour(solution, tours[number].vehicle if number else vehicle, number)
        before = PLANT
    elif not before and uniform(rng) < _AT_END_RATE:
        before = tours[number].last
    return number, before


@inner_kernel(inline="always")
def _lay_path(
    problem: SearchProblem, solution: Solution, workspace: Workspace, number: int, before: int
) -> None:
    """Lay a path through some of the pool, by a noisy nearest-neighbour rule.

    Where the triangle inequality fails, some customers are within reach only by way of others, so
    that no order of single insertions serves them.
    """
    rng = workspace.rng
    stops = solution.stops
    after = stops[before].next if before else solution.tours[number].first
    last = before
    while True:
        nearest = as_int(0)
        shortest = NO_ROAD
        for k in range(workspace.counts.pooled):
            customer = workspace.pool[k]
            # A unit of time is added, so that the noise also acts on legs of no length.
            length = (leg(problem, last, customer) + problem.data.time_scale) / (1 - uniform(rng))
            if not stops[customer].tour and length < shortest:
                nearest = customer
                shortest = length
        if not nearest:
            break
        link(solution, nearest, number, last)
        last = nearest
        if leg(problem, last, after) < NO_ROAD and uniform(rng) < _STOP_RATE:
            break
