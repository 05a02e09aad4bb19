"""The repair operators: sort the pool by one of five rules, and insert its customers greedily.

As in SISR, an insertion *blinks*: it overlooks each position with a small chance.
"""

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.ruin_recreate.kernels.insertion import insert
from travis.solvers.perishable.ruin_recreate.kernels.positions import find_positions
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import Workspace, roulette

# The repair operators, by the order in which they insert, and how often each is drawn.
AT_RANDOM = 0
BY_VALUE = 1
UNSERVED_FIRST = 2
BY_RATIO = 3
BY_WINDOW = 4
_OPERATOR_SHARES = (0.2, 0.15, 0.13, 0.4, 0.12)

_WAITING_RATE = 0.3
"""The share of moves in which waiting counts against a position, by a random weight."""

_PINS_FIRST_RATE = 0.8
"""Not always, since a pinned customer may be within reach only by way of others."""

_FORCED_RATE = 0.2
"""The share of moves whose first insertion may be a loss.

A far cluster or a further vehicle pays only once somebody has borne its cost.
"""

# A key is multiplied by up to 1 plus its noise.
_VALUE_NOISE = 0.5
_RATIO_NOISE = 2

_FIRST_KEY = 1e300  # ahead of any key that an operator gives
_SKIPPED_KEY = -INF
_LEAST_TIME = 1e-9  # keeps a ratio finite


@inner_kernel(inline="source")
def recreate(problem: SearchProblem, solution: Solution, workspace: Workspace) -> int:
    """Insert what fits of the pool, and return the operator used."""
    rng = workspace.rng
    policy = workspace.policy
    operator = roulette(rng, _OPERATOR_SHARES)
    policy.waiting_weight = uniform(rng) if uniform(rng) < _WAITING_RATE else 0.0
    policy.forced = False
    _sort_pool(problem, solution, workspace, operator)

    policy.forced = uniform(rng) < _FORCED_RATE
    for k in range(workspace.counts.pooled):
        customer = workspace.pool[k]
        if k + 1 == workspace.counts.halt:
            # With no patience, `insert` only lists the positions.
            workspace.counts.positions = 0
            policy.thorough = True
            policy.blink_rate = 0.0
            policy.patience = 0
            insert(problem, solution, workspace, customer)
            break
        workspace.in_pool[customer] = False
        wanted = workspace.keys[k] > _SKIPPED_KEY and not solution.stops[customer].tour
        if wanted and insert(problem, solution, workspace, customer):
            policy.forced = False
    policy.forced = False
    return operator


@inner_kernel(inline="source")
def _sort_pool(
    problem: SearchProblem, solution: Solution, workspace: Workspace, operator: int
) -> None:
    """Sort the pool by the operator's noisy key, greatest first."""
    rng = workspace.rng
    pool = workspace.pool
    keys = workspace.keys
    direction = 1.0 if uniform(rng) < 0.5 else -1.0
    pins_first = uniform(rng) < _PINS_FIRST_RATE
    for k in range(workspace.counts.pooled):
        customer = pool[k]
        site = problem.data.sites[customer]
        was_unserved = k >= workspace.counts.removed
        noise = uniform(rng)
        key = noise
        if operator == BY_VALUE:
            key = site.value * (1 + _VALUE_NOISE * noise)
        elif operator == UNSERVED_FIRST and was_unserved:
            key = noise + 1
        elif operator == BY_WINDOW:
            key = direction * (site.opens + noise * (site.due - site.opens))
        elif operator == BY_RATIO and not solution.stops[customer].tour:
            # Value squared for the time taken, as in Vansteenwegen et al.'s orienteering.
            time = _time_taken(problem, solution, workspace, customer)
            key = (1 + _RATIO_NOISE * noise) * site.value**2 / time
            if was_unserved and not workspace.counts.positions:
                key = _SKIPPED_KEY
        if pins_first and problem.pins[customer].must_serve:
            key = _FIRST_KEY * uniform(rng)

        place = k
        while place and keys[place - 1] < key:
            pool[place] = pool[place - 1]
            keys[place] = keys[place - 1]
            place -= 1
        pool[place] = customer
        keys[place] = key


@inner_kernel(inline="source")
def _time_taken(
    problem: SearchProblem, solution: Solution, workspace: Workspace, customer: int
) -> float:
    """What the customer takes of a vehicle and of the line, at its best position, if it has one."""
    site = problem.data.sites[customer]
    find_positions(problem, solution, workspace, customer)
    score = INF
    for k in range(workspace.counts.positions):
        score = min(score, workspace.positions[k].score)
    detour = max(0.0, score / workspace.policy.detour_weight)
    return detour + site.service + site.production + _LEAST_TIME
