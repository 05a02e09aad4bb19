"""The best places for one customer, and the blinks that overlook some."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.problem import INF
from travis.solvers.perishable.scheduling.kernels.workspace import Place, Policy, Slot

_SLACK_STEEPNESS = 5
"""The price of slack halves where it is the mean window divided by this."""


class Position(NamedTuple):
    """A place in a tour or a new tour, and the times of that tour with the customer in it."""

    tour: int  # as in `Place`
    after: int
    vehicle: int
    cost: float
    earliest: float  # departure
    latest: float
    loading: float
    made: float  # the customer's job ends no earlier, or it would not be fresh
    duration: float  # without waiting
    finish: float  # the return is no earlier
    tail: float  # from the return on
    calm: float  # a later departure makes one of its customers later


@inner_kernel(inline="always")
def clear(policy: Policy) -> None:
    policy.listed = 0
    policy.threshold = INF


@inner_kernel(inline="always")
def needed(policy: Policy, earliest: float, latest: float) -> float:
    """When a tour with these departures needs its orders. A line does best to follow that."""
    return min(latest, earliest + policy.mean_window)


@inner_kernel
def offer(
    shortlist: Structs[Place],
    policy: Policy,
    slots: Structs[Slot],
    among: tuple[int, int],
    position: Position,
) -> None:
    """List the position with each slot `among` these that suits it, if the pair ranks well."""
    need = needed(policy, position.earliest, position.latest)
    for k in range(among[0], among[1]):
        slot = slots[k]
        if position.cost + slot.cost >= policy.threshold:
            continue
        made = max(slot.earliest, position.made)
        if made > min(slot.latest, position.latest - position.loading) + EPS:
            continue
        leaves = max(position.earliest, made + position.loading)
        cost = position.cost + slot.cost
        if policy.overrun_price:
            back = max(leaves + position.duration, position.finish)
            end = max(made + slot.tail, back + position.tail, leaves - position.calm)
            cost += policy.overrun_price * max(0.0, end - policy.level)
        push = leaves - position.earliest + max(0.0, made - slot.undisturbed)
        disorder = max(0.0, slot.needed_before - need) + max(0.0, need - slot.needed_after)
        rank = cost + policy.push_price * push + policy.disorder_price * disorder
        if policy.slack_price:
            slack = min(slot.latest, position.latest - position.loading) - made
            rank += policy.slack_price / (1 + _SLACK_STEEPNESS * slack / policy.mean_window)
        if rank >= policy.threshold:
            continue
        where = (position.tour or -1 - position.vehicle, position.after)
        if _draw(policy, where, k) < policy.blink_rate:
            continue
        if policy.wild and k and _draw(policy, where, 0) < policy.blink_rate:
            return

        policy.listed = min(policy.listed + 1, policy.width)
        at = policy.listed - 1
        while at and shortlist[at - 1].rank > rank:
            shortlist[at] = shortlist[at - 1]
            at -= 1
        place = shortlist[at]
        place.rank = rank
        place.cost = cost
        place.tour = position.tour
        place.after = position.after
        place.vehicle = position.vehicle
        place.line = slot.line
        place.previous_job = slot.previous
        if policy.listed == policy.width:
            policy.threshold = shortlist[policy.width - 1].rank


@inner_kernel(inline="always")
def _draw(policy: Policy, where: tuple[int, int], slot: int) -> float:
    """A number in [0, 1) for this place. A hash gives the same whichever places were looked at."""
    key = policy.salt + np.uint64((where[0] << 40) + (where[1] << 20) + slot)
    key = (key ^ (key >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    key = (key ^ (key >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(key >> np.uint64(11)) * 2.0**-53
