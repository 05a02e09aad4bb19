"""The destroy operators: take strings of consecutive stops out, and pool customers to insert.

The strings follow Christiaens and Vanden Berghe's slack induction by string removals (SISR).
"""

import numpy as np

from travis.solvers.jit.compiler import as_bool, as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.perishable.ruin_recreate.kernels.edits import drop_unserved_orders, unlink
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem, leg
from travis.solvers.perishable.ruin_recreate.kernels.rewiring import rewire
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import Workspace, roulette

# The destroy operators, by where they take their strings, and how often each is drawn.
ADJACENT_STRINGS = 0  # near the seed in space and time
RANDOM_STRINGS = 1  # at the seed, and anywhere
END_STRING = 2  # at one end of the seed's tour
_OPERATOR_SHARES = (0.7, 0.2, 0.1)

_SERVED_SEED_RATE = 0.75
"""Other ruins begin at an unserved customer, to make room for it."""

_SPARE_RATE = 0.3
"""The share of the seed's neighbours that is passed over, so that a ruin is not always one hole."""

_MOST_REDRAWS = 8
"""Enough to find a served or an unserved customer, unless there are hardly any."""

# Shaw's relatedness: the travel time, plus this weight on the time between two windows.
_TIME_WEIGHT = 0.8
# Windows that overlap are told apart by this weight on twice the distance of their middles.
_SHIFT_WEIGHT = 0.1


@inner_kernel
def ruin(problem: SearchProblem, solution: Solution, workspace: Workspace) -> int:
    """Take customers out, pool them with some of the unserved, and return the operator used."""
    rng = workspace.rng
    counts = workspace.counts
    parameters = workspace.parameters
    counts.pooled = 0
    seed = _draw_seed(problem, solution, workspace)
    operator = roulette(rng, _OPERATOR_SHARES)
    if operator == END_STRING and not solution.stops[seed].tour:
        operator = ADJACENT_STRINGS
    wanted = 1 + below(rng, min(parameters.most_removed, solution.totals.served))
    longest = 1 + below(rng, parameters.longest_string)

    # Unserved customers are sought near the seed and near the ruin's far end. A tour that is cut
    # short at one end can grow at the other.
    far_end = seed
    if operator == END_STRING:
        tour = solution.tours[solution.stops[seed].tour]
        from_front = uniform(rng) < 0.5
        seed = tour.first if from_front else tour.last
        far_end = tour.last if from_front else tour.first
        longest = min(wanted, longest)
        wanted = longest
    _remove_strings(problem, solution, workspace, operator, seed, wanted, longest)
    counts.removed = counts.pooled
    if operator != END_STRING and counts.removed:
        far_end = workspace.pool[below(rng, counts.removed)]
    if solution.totals.served < len(solution.stops) - 1:
        _pool_unserved(problem, solution, workspace, seed, far_end)

    drop_unserved_orders(solution)
    rewire(problem, solution, workspace, seed)
    evaluate(problem, solution)
    return operator


@inner_kernel(inline="source")
def _draw_seed(problem: SearchProblem, solution: Solution, workspace: Workspace) -> int:
    """The customer at whom a ruin begins. An unmet pin comes first, if it is drawn."""
    rng = workspace.rng
    seed = _random_customer(solution, rng, uniform(rng) < _SERVED_SEED_RATE)
    if len(problem.pinned):
        pinned = problem.pinned[below(rng, len(problem.pinned))]
        if not solution.stops[pinned].tour:
            seed = pinned
    return seed


@inner_kernel(inline="always")
def _random_customer(solution: Solution, rng: np.ndarray, served: bool) -> int:
    """A random customer, served or unserved as asked if a few draws find one."""
    customers = len(solution.stops) - 1
    customer = 1 + below(rng, customers)
    for _ in range(_MOST_REDRAWS):
        if (solution.stops[customer].tour > 0) == served:
            break
        customer = 1 + below(rng, customers)
    return customer


@inner_kernel(inline="source")
def _remove_strings(
    problem: SearchProblem,
    solution: Solution,
    workspace: Workspace,
    operator: int,
    seed: int,
    wanted: int,
    longest: int,
) -> None:
    """Take out a string at the seed, and then others, until `wanted` customers are out."""
    rng = workspace.rng
    _find_neighbours(problem, workspace, seed)
    neighbours = workspace.neighbours[seed]
    for k in range(len(neighbours)):
        missing = wanted - workspace.counts.pooled
        if missing <= 0:
            break
        at_seed = k == 0
        customer = as_int(neighbours[k])
        if operator == RANDOM_STRINGS and not at_seed:
            customer = _random_customer(solution, rng, as_bool(True))
        if not solution.stops[customer].tour or problem.pins[customer].in_pinned_tour:
            continue
        if not at_seed and uniform(rng) < _SPARE_RATE:
            continue
        if operator == END_STRING and at_seed:
            length = wanted
        else:
            length = 1 + below(rng, min(longest, missing))
        _remove_string(solution, workspace, customer, length)


@inner_kernel(inline="always")
def _remove_string(solution: Solution, workspace: Workspace, customer: int, length: int) -> None:
    """Take out a random string that holds the customer: of that length, or the whole tour."""
    stops = solution.stops
    first = customer
    last = customer
    size = 1
    # Grow forwards by a random part of the length, backwards by the rest, and forwards again if
    # the tour began too soon.
    forwards = below(workspace.rng, length)
    while size <= forwards and stops[last].next:
        last = stops[last].next
        size += 1
    while size < length and stops[first].previous:
        first = stops[first].previous
        size += 1
    while size < length and stops[last].next:
        last = stops[last].next
        size += 1

    for _ in range(size):
        _add_to_pool(workspace, first)
        unlink(solution, first)
        first = stops[first].next


@inner_kernel(inline="always")
def _pool_unserved(
    problem: SearchProblem, solution: Solution, workspace: Workspace, seed: int, far_end: int
) -> None:
    """Pool some unserved customers near each end of the ruin, and some from anywhere."""
    offers = workspace.parameters.offers
    for centre in (seed, far_end):
        enough = workspace.counts.pooled + offers
        _find_neighbours(problem, workspace, centre)
        for neighbour in workspace.neighbours[centre]:
            if not solution.stops[neighbour].tour and not workspace.in_pool[neighbour]:
                _add_to_pool(workspace, as_int(neighbour))
                if workspace.counts.pooled == enough:
                    break
    for _ in range(offers):
        customer = 1 + below(workspace.rng, len(solution.stops) - 1)
        if not solution.stops[customer].tour and not workspace.in_pool[customer]:
            _add_to_pool(workspace, customer)


@inner_kernel(inline="always")
def _add_to_pool(workspace: Workspace, customer: int) -> None:
    workspace.pool[workspace.counts.pooled] = customer
    workspace.in_pool[customer] = True
    workspace.counts.pooled += 1


@inner_kernel(inline="always")
def _find_neighbours(problem: SearchProblem, workspace: Workspace, customer: int) -> None:
    """Fill the customer's row of neighbours, once: itself, then the most related customers."""
    row = workspace.neighbours[customer]
    keys = workspace.keys
    if row[0]:
        return
    count = 0
    for other in range(1, len(problem.data.sites)):
        key = -1.0 if other == customer else _relatedness(problem, customer, other)
        if count < len(row) or key < keys[count - 1]:
            count = min(count + 1, len(row))
            place = count - 1
            while place and keys[place - 1] > key:
                row[place] = row[place - 1]
                keys[place] = keys[place - 1]
                place -= 1
            row[place] = other
            keys[place] = key


@inner_kernel(inline="source")
def _relatedness(problem: SearchProblem, i: int, j: int) -> float:
    """How far apart two customers are in space and time. The lower, the more related."""
    one = problem.data.sites[i]
    other = problem.data.sites[j]
    travel = min(leg(problem, i, j), leg(problem, j, i))
    apart = max(0.0, other.opens - one.due, one.opens - other.due)
    shift = abs(other.opens + other.due - one.opens - one.due)
    return travel + _TIME_WEIGHT * (apart + _SHIFT_WEIGHT * shift)
