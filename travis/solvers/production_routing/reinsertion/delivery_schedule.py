"""One customer's cheapest delivery schedule: lot sizing by dynamic programming over the periods.

A label is the quantity delivered so far, and its cost. With f(t, q) the least cost of having
delivered q by the end of period t,

    f(t, q) = min(f(t − 1, q), min over offers and p < q of f(t − 1, p) + the price of q − p).

Wagner and Whitin (1958) deliver only what lasts exactly until some period. With bounded stock
(Love, 1973) a delivery may also fill the store, and here it may fill the vehicle as well. Of the
labels that run out in the same period only two are kept, so this is a heuristic where vehicles are
nearly full, and exact otherwise.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Struct, Structs

MOST_OFFERS = 4  # in one period
NO_VISIT = -1
_LONGEST_COVER = 24  # stocks that last longer than so many periods are not told apart
_BUCKETS = 2 * _LONGEST_COVER


class Offer(Struct):
    """A way to visit the customer in one period."""

    fee: float  # for the visit
    rate: float  # for each unit
    room: float  # in the vehicle
    overload_rate: float  # in addition, for each unit beyond the room
    route: int  # for the caller: the route that visits
    previous: int  # for the caller: the stop before the visit


class Stage(Struct):
    """One period of the dynamic programme."""

    least: float  # given: the least that must have been delivered by its end
    most: float  # given: the most that may have been
    offers: int  # given: how many there are
    taken: int  # found: the offer that is taken, or NO_VISIT
    quantity: float  # found: the delivery
    rate: float  # the lowest of its offers, or else that of the period before
    lowest_rate: float  # of all offers from this period on


class Label(Struct):
    """A partial schedule."""

    delivered: float  # so far
    cost: float  # so far
    score: float  # the cost less the worth of what is delivered; it ranks a bucket's labels
    parent: int  # the label that this one extends
    period: int  # of its last visit
    offer: int  # taken at that visit


class Schedule(NamedTuple):
    """A customer's lot-sizing problem, its answer, and the labels that lead there.

    Bucket 2j holds the best new label whose stock lasts exactly j periods beyond the present one,
    and bucket 2j + 1 the best that has some left over then.
    """

    stages: Structs[Stage]  # (T + 1,)
    offers: Structs[Structs[Offer]]  # (T, MOST_OFFERS)
    labels: Structs[Label]  # all that were kept; label 0 is the start
    buckets: Structs[Label]  # the candidates of the present period
    alive: np.ndarray  # the labels that are still extended, the fullest first


def empty_schedule(periods: int) -> Schedule:
    return Schedule(
        stages=Stage.array(periods + 1),
        offers=Offer.table(periods, MOST_OFFERS),
        labels=Label.array(periods * _BUCKETS + 1),
        buckets=Label.array(_BUCKETS),
        alive=np.zeros(_BUCKETS, np.int64),
    )


@inner_kernel
def best_schedule(schedule: Schedule, first: int, last: int, delivered: float) -> float:
    """Schedule the periods `first` to `last`, with so much `delivered` before them.

    Returns the cost, which is infinite if nothing was found.
    """
    stages, offers, labels, buckets, alive = schedule
    _begin(stages, offers, first, last)
    labels[0].delivered = delivered
    labels[0].cost = 0.0
    alive[0] = 0
    stored = as_int(1)
    living = as_int(1)
    needed = stages[last].least
    for t in range(first, last + 1):
        stage = stages[t]
        if not stage.offers:
            while living and labels[alive[living - 1]].delivered < stage.least:
                living -= 1
            continue
        # More than is needed pays only at a negative rate, as where the plant's holding is dear.
        most = min(stage.most, needed) if stage.lowest_rate >= 0 else stage.most
        reach = 1
        while reach < _LONGEST_COVER and t + reach <= last and stages[t + reach].least <= most:
            reach += 1
        for bucket in range(2 * reach):
            buckets[bucket].score = np.inf
        for rank in range(living):
            _extend(schedule, alive[rank], t, reach, most)
        living, stored = _keep_undominated(schedule, t, reach, needed, stored)
    return _trace_back(schedule, living)


@inner_kernel(inline="source")
def _begin(stages: Structs[Stage], offers: Structs[Structs[Offer]], first: int, last: int) -> None:
    """Clear the answer, and note the rates at which a unit in stock could be bought instead."""
    rate = 0.0
    for t in range(first, last + 1):
        stage = stages[t]
        for number in range(stage.offers):
            offered = offers[t][number].rate
            rate = min(rate, offered) if number else offered
        stage.rate = rate
        stage.taken = NO_VISIT
        stage.quantity = 0.0
    lowest = np.inf
    stages[last + 1].rate = 0.0
    stages[last + 1].lowest_rate = lowest
    for t in range(last, first - 1, -1):
        if stages[t].offers:
            lowest = min(lowest, stages[t].rate)
        stages[t].lowest_rate = lowest


@inner_kernel(inline="source")
def _extend(schedule: Schedule, parent: int, t: int, reach: int, most: float) -> None:
    """Propose what a label can become in period t. A stock of `most` lasts `reach` periods."""
    stages = schedule.stages
    buckets = schedule.buckets
    before = schedule.labels[parent].delivered
    cost = schedule.labels[parent].cost
    lasts = 0
    while lasts < reach and stages[t + lasts].least <= before:
        lasts += 1
    if lasts:  # it can do without a visit
        exactly = before == stages[t + lasts - 1].least
        bucket = buckets[2 * lasts - 2 if exactly else 2 * lasts - 1]
        _propose(bucket, before, cost, stages[t + lasts].rate, parent, as_int(NO_VISIT))
    for number in range(stages[t].offers):
        offer = schedule.offers[t][number]
        visited = cost + offer.fee
        full_load = before + offer.room
        for j in range(max(lasts - 1, 0), reach):
            target = stages[t + j].least
            next_target = stages[t + j + 1].least if j + 1 < reach else most
            worth = stages[t + j + 1].rate
            if target > before and (next_target > target or j + 1 == reach):  # last until t + j
                price = _price(offer, visited, before, target)
                _propose(buckets[2 * j], target, price, worth, parent, number)
            if offer.room > 0 and target < full_load < next_target:  # fill the vehicle
                price = visited + offer.rate * offer.room
                _propose(buckets[2 * j + 1], full_load, price, worth, parent, number)
        if most > before and most > stages[t + reach - 1].least:  # fill the store
            price = _price(offer, visited, before, most)
            _propose(buckets[2 * reach - 1], most, price, stages[t + reach].rate, parent, number)


@inner_kernel
def _price(offer: Offer, cost: float, before: float, after: float) -> float:
    """`cost`, and that of the units which raise the deliveries from `before` to `after`."""
    overload = max(0.0, after - (before + offer.room))
    return cost + offer.rate * (after - before) + offer.overload_rate * overload


@inner_kernel
def _propose(
    bucket: Label, delivered: float, cost: float, worth: float, parent: int, offer: int
) -> None:
    """Keep the better label. `worth` is what a unit costs in the period in which both run out."""
    score = cost - worth * delivered
    if score < bucket.score:
        bucket.delivered = delivered
        bucket.cost = cost
        bucket.score = score
        bucket.parent = parent
        bucket.offer = offer


@inner_kernel(inline="source")
def _keep_undominated(
    schedule: Schedule, t: int, reach: int, needed: float, stored: int
) -> tuple[int, int]:
    """Make the buckets' labels the living ones. Returns how many live, and how many are stored.

    A label is dominated by a fuller one that costs no more than it would itself after buying the
    difference at the lowest rate to come.
    """
    rate = schedule.stages[t + 1].lowest_rate
    living = 0
    to_beat = np.inf
    for bucket in range(2 * reach - 1, -1, -1):
        label = schedule.buckets[bucket]
        if label.score == np.inf:
            continue
        if 0 <= rate < np.inf:
            net_cost = label.cost - rate * min(label.delivered, needed)
            if net_cost >= to_beat:
                continue
            to_beat = net_cost
        if label.offer == NO_VISIT:
            schedule.alive[living] = label.parent
        else:
            label.period = t
            schedule.labels[stored] = label
            schedule.alive[living] = stored
            stored += 1
        living += 1
    return living, stored


@inner_kernel(inline="source")
def _trace_back(schedule: Schedule, living: int) -> float:
    """Write the visits of the cheapest living label into the stages, and return its cost."""
    labels = schedule.labels
    chosen = 0
    cost = np.inf
    for rank in range(living):
        if labels[schedule.alive[rank]].cost <= cost:
            chosen = schedule.alive[rank]
            cost = labels[chosen].cost
    while chosen:
        label = labels[chosen]
        stage = schedule.stages[label.period]
        stage.taken = label.offer
        stage.quantity = label.delivered - labels[label.parent].delivered
        chosen = label.parent
    return cost
