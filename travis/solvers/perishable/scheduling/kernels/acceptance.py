"""The score that is annealed, its prices and temperature, and which solution is better.

The better of two solutions lacks fewer required orders, then loses less, and then travels less.
The score only guides: it puts a finite penalty on a missing order, and prices the time of vehicles
and lines even where it is free, because what is saved has room for more.
"""

import math

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.kit.annealing import temperature
from travis.solvers.perishable.scheduling.kernels.penalties import penalty
from travis.solvers.perishable.scheduling.kernels.problem import INF, LEAST_GAIN, Problem, Traits
from travis.solvers.perishable.scheduling.kernels.solution import Solution, Totals
from travis.solvers.perishable.scheduling.kernels.state import Annealing
from travis.solvers.perishable.scheduling.kernels.urgency import charge
from travis.solvers.perishable.scheduling.kernels.workspace import Policy, Workspace

_DIGITS = 14
"""The same amounts, summed in another order, agree in this many digits."""
_ROUNDING = 10.0**-_DIGITS
_PLACES = 9  # those of LEAST_GAIN

# The first temperature is measured against so many legs' costs, plus so many prizes times the share
# of customers that are unserved, but at most one.
_HEAT_OF_COSTS = 0.75
_HEAT_OF_UNSERVED = 5

# Under makespan: what a unit of travel adds to the score, and what it counts as for the heat.
_MAKESPAN_TRAVEL_PRICE = 0.1
_MAKESPAN_TIME_PRICE = 0.35

# The price of a unit of time, as a share of that of travel: on a line, pushed, and out of turn.
_LINE_SHARE = 0.4
_PUSH_SHARE = 0.03
_DISORDER_SHARE = 0.05
_NO_SLACK_LEGS = 0.5
"""What a slot that leaves no slack costs more than one that leaves plenty."""

_FLEET_SHARE = 0.5
"""What a vehicle with the mean travel pays on top of its cost, at the start of a round."""

_NEARLY_ALL = 0.9
_WANTED_LEGS = 4
"""Where nearly all are served, an order is wanted if its prize pays for so many legs."""

_MISSING_LEGS = 100
"""A missing required order costs so many legs more than the greatest prize."""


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


@inner_kernel
def score(problem: Problem, solution: Solution, workspace: Workspace) -> float:
    totals = solution.totals
    policy = workspace.policy
    total = totals.cost + policy.travel_price * totals.travel + policy.line_price * totals.busy
    total += policy.fleet_price * totals.spread + charge(problem, solution, workspace.urgency)
    for k in range(totals.unserved):
        total += penalty(problem, workspace, solution.absent[k])
    return total


@inner_kernel
def calibrate(
    traits: Traits, record: Totals, n: int, annealing: Annealing, policy: Policy, cooled: float
) -> None:
    """Measure the temperature and the prices against the round's `record`."""
    share = min(1.0, max(0.0, (cooled - annealing.begins) / (annealing.ends - annealing.begins)))
    leg = record.travel / (n - record.unserved) if record.travel else traits.first_leg
    unserved = (record.unserved - record.missing) / n
    scarcity = min(1.0, _HEAT_OF_UNSERVED * unserved)
    guided = annealing.guidance * traits.mean_prize / leg

    # Where there are true costs, the guidance fades, so that the search ends by them alone.
    if traits.makespan:
        policy.travel_price = _MAKESPAN_TRAVEL_PRICE * (1 - share)
        time_price = _MAKESPAN_TIME_PRICE
    elif traits.mean_travel_cost:
        policy.travel_price = max(0.0, guided * scarcity - traits.mean_travel_cost) * (1 - share)
        time_price = traits.mean_travel_cost + policy.travel_price
    else:
        fades = traits.fixed_costs or traits.late_costs
        policy.travel_price = guided * (1 - share) ** 2 if fades else guided
        time_price = guided or traits.mean_prize / leg
    leg_cost = leg * time_price
    policy.leg_cost = leg_cost
    policy.line_price = _LINE_SHARE * time_price * (1 - share * share)
    policy.push_price = _PUSH_SHARE * time_price
    policy.disorder_price = 0.0 if traits.batches else _DISORDER_SHARE * time_price
    policy.slack_price = _NO_SLACK_LEGS * leg_cost if traits.produces and traits.deadlines else 0.0
    policy.overrun_price = 1.0 if traits.makespan else traits.mean_late_weight
    root_of_mean = math.sqrt(record.travel / record.vehicles) if record.travel else INF
    policy.fleet_price = _FLEET_SHARE * (1 - share) / root_of_mean

    presses = share < annealing.presses_until and unserved < 1 - _NEARLY_ALL
    policy.wanted_from = _WANTED_LEGS * leg_cost if presses else INF
    policy.penalty = traits.greatest_prize + traits.greatest_cost + _MISSING_LEGS * leg_cost

    hot = _HEAT_OF_COSTS * leg_cost + scarcity * traits.mean_prize
    if traits.late_costs:
        # Where many are late, a move changes lateness by far more than it changes travel.
        hot = max(hot, min(record.cost, leg * traits.mean_late_weight))
    annealing.temperature = temperature(
        annealing.first_share * hot, annealing.last_share * leg_cost, share
    )
