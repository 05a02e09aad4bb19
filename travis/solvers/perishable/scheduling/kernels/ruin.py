"""The destroy operators: take strings of stops or of jobs out, and pool customers to insert.

The strings follow Christiaens and Vanden Berghe's slack induction by string removals (SISR).
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import below, uniform
from travis.solvers.perishable.scheduling.kernels.edits import drop
from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace, chance

# The destroy operators, by what they take out.
NEAR_IN_SPACE = 0  # strings of stops near the seed; this and the next index `Problem.neighbours`
NEAR_IN_TIME = 1  # near it in space and time
RANDOM_STRINGS = 2  # at the seed, and anywhere
JOB_STRINGS = 3  # strings of jobs that are made at about the time of the seed's
WHOLE_DAY = 4  # all that a little-used vehicle delivers

_IN_TIME_RATE = 0.7
_RANDOM_RATE = 0.1
_JOB_RATE = 0.3
_DAY_RATE = 0.01
_UNSERVED_SEED_RATE = 0.5
"""Such a ruin makes room for a customer who is left out."""

_SPLIT_RATE = 0.5
"""The share of strings that spare some stops in their middle."""

_LONGEST_DAY = 4
"""A day is taken out only if it has at most this many times the usual most customers."""


@inner_kernel(inline="always")
def ruin(problem: Problem, solution: Solution, workspace: Workspace) -> int:
    """Take customers out, pool them with some of the unserved, and return the operator used."""
    rng = workspace.rng
    policy = workspace.policy
    n = len(solution.stops) - 1
    unserved = solution.totals.unserved
    seed = 1 + below(rng, n)
    policy.for_unserved = unserved > 0 and chance(rng, _UNSERVED_SEED_RATE)
    if policy.for_unserved:
        seed = _draw_unserved(problem, solution, workspace)
    wanted = 1 + below(rng, min(policy.most_removed, n - unserved))

    operator = NEAR_IN_TIME if chance(rng, _IN_TIME_RATE) else NEAR_IN_SPACE
    if chance(rng, _RANDOM_RATE):
        operator = RANDOM_STRINGS
    elif problem.traits.produces and chance(rng, _JOB_RATE):
        operator = JOB_STRINGS
    elif problem.traits.fixed_costs and unserved < n and chance(rng, _DAY_RATE):
        operator = WHOLE_DAY

    policy.pooled = 0
    if operator == JOB_STRINGS:
        _pool_jobs(problem, solution, workspace, seed, wanted)
    elif operator == WHOLE_DAY:
        _pool_day(problem, solution, workspace)
    else:
        _pool_strings(problem, solution, workspace, operator, seed, wanted)
    removed = policy.pooled
    _pool_unserved(problem, solution, workspace, seed)
    for k in range(removed):
        drop(problem, solution, as_int(workspace.pool[k]))
    return operator


@inner_kernel(inline="always")
def _draw_unserved(problem: Problem, solution: Solution, workspace: Workspace) -> int:
    """An unserved customer: a required one, if there is any."""
    count = solution.totals.unserved
    k = below(workspace.rng, count)
    while solution.totals.missing and not problem.orders[solution.absent[k]].required:
        k = (k + 1) % count
    return as_int(solution.absent[k])


@inner_kernel(inline="always")
def _pool(workspace: Workspace, customer: int) -> None:
    workspace.pool[workspace.policy.pooled] = customer
    workspace.policy.pooled += 1


@inner_kernel(inline="always")
def _pool_strings(
    problem: Problem,
    solution: Solution,
    workspace: Workspace,
    operator: int,
    seed: int,
    wanted: int,
) -> None:
    """Pool a string of the seed's tour and then one of each other tour, until there are enough."""
    rng = workspace.rng
    policy = workspace.policy
    stops = solution.stops
    for number in range(solution.totals.top + 1):
        workspace.marks[number] = number == 0
    for k in range(problem.neighbours.shape[2]):
        if operator != RANDOM_STRINGS:
            customer = as_int(problem.neighbours[operator, seed, k])
        else:
            customer = 1 + below(rng, len(stops) - 1) if k else seed
        number = stops[customer].tour
        if workspace.marks[number]:
            continue
        workspace.marks[number] = True
        size = as_int(solution.tours[number].count)
        length = 1 + below(rng, min(size, policy.longest_string, wanted))
        spared = 0
        if 1 < length < size and chance(rng, _SPLIT_RATE):
            spared = 1 + below(rng, size - length)

        # Step back by a random part of the span, and further if the tour would end too soon.
        ahead = 0
        i = as_int(stops[customer].next)
        while i and ahead < length + spared:
            ahead += 1
            i = as_int(stops[i].next)
        i = customer
        for _ in range(max(below(rng, length + spared), length + spared - 1 - ahead)):
            i = as_int(stops[i].previous or i)
        cut = 1 + below(rng, length - 1)
        for place in range(length + spared):
            if not cut <= place < cut + spared:
                _pool(workspace, i)
            i = as_int(stops[i].next)
        if policy.pooled >= wanted:
            break


@inner_kernel(inline="always")
def _pool_jobs(
    problem: Problem, solution: Solution, workspace: Workspace, seed: int, wanted: int
) -> None:
    """Pool a string of jobs from each of some lines, around the time of the seed's job."""
    rng = workspace.rng
    policy = workspace.policy
    events = solution.events
    batches = problem.traits.batches
    lines = len(problem.lines)
    order = problem.orders[seed]
    line = below(rng, lines)
    moment = order.opens - uniform(rng) * min(order.lifespan, order.opens - order.release)
    if solution.stops[seed].tour:
        job = as_int(solution.stops[seed].tour) if batches else seed
        line = events[job].resource - len(problem.vehicles)
        moment = solution.times[EARLIEST, job]

    strings = 1 + below(rng, min(lines, 3))
    stride = 1 + below(rng, (lines - 1) // max(1, strings - 1))
    for k in range(strings):
        job = as_int(solution.resources[len(problem.vehicles) + (line + k * stride) % lines].first)
        while job and events[job].next and solution.times[EARLIEST, job] < moment:
            job = as_int(events[job].next)
        length = 1 + (wanted - 1) // strings
        for _ in range(below(rng, 2 if batches else length)):
            job = as_int(events[job].previous or job)
        enough = policy.pooled + length
        while job and policy.pooled < enough:
            i = as_int(solution.tours[job].first) if batches else job
            while i:
                _pool(workspace, i)
                i = as_int(solution.stops[i].next) if batches else 0
            job = as_int(events[job].next)


@inner_kernel(inline="always")
def _pool_day(problem: Problem, solution: Solution, workspace: Workspace) -> None:
    n = len(solution.stops) - 1
    policy = workspace.policy
    vehicle = below(workspace.rng, len(problem.vehicles))
    for _ in range(below(workspace.rng, len(problem.vehicles))):
        other = below(workspace.rng, len(problem.vehicles))
        if solution.resources[other].slope > solution.resources[vehicle].slope:
            vehicle = other
    departure = as_int(solution.resources[vehicle].first)
    while departure and policy.pooled < _LONGEST_DAY * policy.most_removed:
        i = as_int(solution.tours[departure - n].first)
        while i:
            _pool(workspace, i)
            i = as_int(solution.stops[i].next)
        departure = as_int(solution.events[departure].next)


@inner_kernel(inline="always")
def _pool_unserved(problem: Problem, solution: Solution, workspace: Workspace, seed: int) -> None:
    """Pool some unserved customers near the seed, and some from anywhere.

    Those taken are moved to the front of the unserved, so that nobody is taken twice.
    """
    count = solution.totals.unserved
    offers = workspace.policy.offers
    absent = solution.absent
    stops = solution.stops
    at_random = min(offers, 1 + count // offers)
    k = 0
    for taken in range(min(count, 2 * offers)):
        customer = as_int(absent[taken + below(workspace.rng, count - taken)])
        is_near = False
        while k < problem.neighbours.shape[2] and taken < offers:
            neighbour = as_int(problem.neighbours[NEAR_IN_TIME, seed, k])
            k += 1
            if not stops[neighbour].tour:
                customer = neighbour
                is_near = True
                break
        at_random -= not is_near
        if at_random < 0:
            break
        other = absent[taken]
        absent[stops[customer].absence] = other
        stops[other].absence = stops[customer].absence
        absent[taken] = customer
        stops[customer].absence = taken
        _pool(workspace, customer)
