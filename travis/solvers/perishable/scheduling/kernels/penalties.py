"""What the absence of an order adds to the score.

Mostly that is its prize. An order is *wanted* if it is required, or if it pays well in a plan that
serves nearly everybody. Its penalty then has a weight that grows while it is out, so those that are
hard to place come to displace the others, as by Christiaens and Vanden Berghe's absence counters.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.perishable.scheduling.kernels.problem import INF, Order, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution
from travis.solvers.perishable.scheduling.kernels.urgency import adjust
from travis.solvers.perishable.scheduling.kernels.workspace import Policy, Workspace

# Over as many iterations as there are customers, the weight of an absent order grows by this amount
# and this share of itself. That of a served one loses this share of its excess over 1.
_GROWTH = 0.03
_COMPOUND_GROWTH = 0.003
_DECAY = 0.05

_HEAVIEST = 4.0
_HEAVIEST_REQUIRED = 1e4


@inner_kernel(inline="always")
def _is_wanted(policy: Policy, order: Order) -> bool:
    return order.required or order.prize > policy.wanted_from


@inner_kernel(inline="always")
def penalty(problem: Problem, workspace: Workspace, customer: int) -> float:
    order = problem.orders[customer]
    policy = workspace.policy
    if not _is_wanted(policy, order):
        return order.prize
    amount = policy.penalty if order.required else min(policy.penalty, order.prize)
    return amount * workspace.weights[customer]


@inner_kernel
def adapt(problem: Problem, current: Solution, workspace: Workspace, iteration: int) -> None:
    """Adapt the weights and the urgency to who is missing from the current solution."""
    policy = workspace.policy
    weights = workspace.weights
    n = len(weights) - 1
    unserved = current.totals.unserved
    wanted = 0  # one of them, in turn
    for k in range(unserved if current.totals.missing or policy.wanted_from < INF else 0):
        i = as_int(current.absent[k])
        order = problem.orders[i]
        if _is_wanted(policy, order):
            wanted = i if not wanted or k <= iteration % unserved else wanted
            grown = weights[i] + (_GROWTH + _COMPOUND_GROWTH * weights[i]) / n
            weights[i] = min(grown, _HEAVIEST_REQUIRED if order.required else _HEAVIEST)
    i = 1 + iteration % n
    if current.stops[i].tour:
        weights[i] -= (weights[i] - 1) * _DECAY
    adjust(problem, workspace.urgency, wanted, policy.leg_cost)
