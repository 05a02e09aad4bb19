"""The score that is annealed, its prices and temperature, and which solution is better.

The better of two solutions lacks fewer required orders, then loses less, and then travels less.
The score only guides: it puts a finite penalty on a missing order, and prices the time of vehicles
and lines even where it is free, because what is saved has room for more.
"""

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.annealing import temperature
from travis.solvers.perishable.scheduling.kernels.problem import LEAST_GAIN, Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution, Totals
from travis.solvers.perishable.scheduling.kernels.state import SearchState
from travis.solvers.perishable.scheduling.kernels.workspace import Workspace

_DIGITS = 14
"""The same amounts, summed in another order, agree in this many digits."""
_ROUNDING = 10.0**-_DIGITS
_PLACES = 9  # those of LEAST_GAIN

# The first temperature is measured against so many legs' costs, plus so many prizes times the share
# of customers that are unserved.
_HEAT_OF_COSTS = 2
_HEAT_OF_UNSERVED = 4


@inner_kernel(inline="always")
def outranks(one: Totals, other: Totals, travel_breaks_ties: bool) -> bool:
    if one.missing != other.missing:
        return one.missing < other.missing
    loss = other.cost + other.forgone
    gain = loss - one.cost - one.forgone
    if abs(gain) > LEAST_GAIN + _ROUNDING * loss:
        return gain > 0
    return travel_breaks_ties and one.travel < other.travel * (1 - _ROUNDING) - LEAST_GAIN


def rank(solution: Solution) -> tuple[float, ...]:
    """The order of `outranks` as a key for Python: the better solution has the greater rank."""
    totals = solution.totals
    loss = round(float(totals.cost + totals.forgone), _PLACES)
    return -int(totals.missing), -float(f"{loss:.{_DIGITS}g}"), -float(totals.travel)


@inner_kernel(inline="always")
def score(solution: Solution, workspace: Workspace) -> float:
    totals = solution.totals
    policy = workspace.policy
    total = totals.cost + policy.travel_price * totals.travel + policy.line_price * totals.busy
    for k in range(totals.unserved):
        total += workspace.penalties[solution.absent[k]]
    return total


@inner_kernel(inline="source")
def calibrate(problem: Problem, state: SearchState, workspace: Workspace, cooled: float) -> None:
    """Measure the temperature and the prices against the round's best solution."""
    traits = problem.traits
    annealing = state.annealing
    policy = workspace.policy
    totals = state.round_best.totals
    n = len(problem.orders) - 1
    share = min(1.0, max(0.0, (cooled - annealing.begins) / (annealing.ends - annealing.begins)))
    leg = totals.travel / (n - totals.unserved) if totals.travel else traits.first_leg
    unserved = (totals.unserved - totals.missing) / n

    if traits.makespan:
        policy.travel_price = policy.t0
        time_price = policy.t1
    elif traits.mean_travel_cost:
        guided = (
            annealing.guidance * traits.mean_prize / leg * min(1.0, _HEAT_OF_UNSERVED * unserved)
        )
        policy.travel_price = max(0.0, guided - traits.mean_travel_cost) * (1 - share)
        time_price = traits.mean_travel_cost + policy.travel_price
    else:
        policy.travel_price = annealing.guidance * traits.mean_prize / leg
        time_price = policy.travel_price or traits.mean_prize / leg
    annealing.leg_cost = leg * time_price
    policy.line_price = policy.t2 * time_price * (1 - policy.t3 * share)
    policy.push_price = policy.t4 * time_price
    policy.overrun_price = 1.0 if traits.makespan else traits.mean_late_weight

    hot = _HEAT_OF_COSTS * annealing.leg_cost + _HEAT_OF_UNSERVED * traits.mean_prize * unserved
    annealing.temperature = temperature(
        annealing.first_share * hot, annealing.last_share * annealing.leg_cost, share
    )


@inner_kernel(inline="source")
def adapt_penalties(
    problem: Problem, state: SearchState, workspace: Workspace, iteration: int
) -> None:
    """Raise the penalty of each required order that is missing, and relax one order's.

    So those that are hard to place come to displace the others, as by the absence counters of
    Christiaens and Vanden Berghe.
    """
    current = state.current
    policy = workspace.policy
    penalties = workspace.penalties
    leg_cost = state.annealing.leg_cost
    if current.totals.missing:
        for k in range(current.totals.unserved):
            i = current.absent[k]
            if problem.orders[i].required:
                penalties[i] += policy.t6 * (leg_cost + penalties[i] * 0.1)
                penalties[i] = min(penalties[i], 1e15)
    i = 1 + iteration % (len(penalties) - 1)
    order = problem.orders[i]
    if order.required and current.stops[i].tour:
        least = order.prize + policy.t5 * leg_cost
        penalties[i] = max(least, penalties[i] * (1 - policy.t7))
