"""Short proofs that an order which must be served cannot be."""

import numpy as np

from travis.solvers.perishable.ruin_recreate.pins import PROOF_MARGIN, in_pinned_tours, summed_up
from travis.solvers.perishable.scheduling.kernels.problem import NO_ROAD, Problem
from travis.solvers.protocol import Task


def contradiction(task: Task, problem: Problem) -> str:
    """A proof in words that there is no plan, where one order by itself gives it."""
    pinned = {*task.pins.customers, *in_pinned_tours(task)}
    return summed_up(
        [
            f"{'pinned' if customer in pinned else 'required'} customer {customer} {obstacle}"
            for customer in np.flatnonzero(problem.orders["required"]).tolist()
            if (obstacle := obstacle_to(problem, customer))
        ]
    )


def obstacle_to(problem: Problem, customer: int) -> str:
    """Why no vehicle can serve the customer, even if it has the plant to itself."""
    order = problem.orders[customer]
    lines = problem.lines
    pin = problem.pins[customer]
    vehicles = problem.vehicles[pin.vehicle : pin.vehicle + 1] if pin.tour else problem.vehicles
    vehicles = vehicles[(vehicles["capacity"] >= order.load) & (vehicles["most_tours"] > 0)]
    if not len(vehicles):
        return "needs more than a vehicle holds"
    ends = np.maximum(lines["opens"], order.release) + problem.making[customer]
    ends = ends[ends <= lines["closes"] + PROOF_MARGIN]
    if not len(ends):
        return "cannot be made before its lines close"

    outward = _least_leg(problem, problem.inbound, problem.travel, customer)
    homeward = _least_leg(problem, problem.travel, problem.inbound, customer)
    if max(outward, homeward) >= NO_ROAD:
        return "is reached by no road"
    vehicles = vehicles[vehicles["loading"] + outward <= order.lifespan + PROOF_MARGIN]
    if not len(vehicles):
        return "is further from the plant than the lifespan allows"
    arrivals = np.maximum(vehicles["opens"], ends.min()) + vehicles["loading"] + outward
    in_time = arrivals <= order.closes + PROOF_MARGIN
    if not in_time.any():
        return "cannot be reached before its window closes"
    returns = np.maximum(arrivals, order.opens) + order.service + homeward
    if not (in_time & (returns <= vehicles["closes"] + PROOF_MARGIN)).any():
        return "cannot be served before the shifts end or the plant closes"
    return ""


def _least_leg(problem: Problem, here: np.ndarray, there: np.ndarray, customer: int) -> float:
    """A lower bound on the way between the plant and the customer.

    `here[customer]` has the legs at the customer's end of it, and `there[0]` those at the plant's.
    """
    direct = float(here[customer, 0])
    if problem.traits.metric:
        return direct
    others = np.delete(np.arange(1, len(here)), customer - 1)
    legs = here[customer, others].min(initial=NO_ROAD) + there[0, others].min(initial=NO_ROAD)
    return min(direct, float(legs))
