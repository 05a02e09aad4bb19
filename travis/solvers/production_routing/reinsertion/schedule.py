"""One customer's cheapest schedule, by dynamic programming over the periods.

A label is the quantity delivered so far, and its cost. A visit brings just enough to last until
some period, or fills the store, or fills the vehicle. Of the labels that run out in the same period
only two are kept, so this is a heuristic where vehicles are nearly full, and exact otherwise.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel

FEE, ROOM, RATE, OVER, NODE, AFTER = range(6)
LOW, HIGH, OFFERS, TAKEN, AMOUNT, _WORTH, _LEAST = range(7)
_GOT, _COST, _PARENT, _PERIOD, _OFFER, _SCORE = range(6)
MOST_OFFERS = 4
_AHEAD = 24
_SLOTS = 2 * _AHEAD


class Sheet(NamedTuple):
    """The question, the answer and scratch space.

    periods  (T + 1, 7) given: the LOW and HIGH limit of the deliveries so far, and the number of OFFERS;
             answered: the offer TAKEN, or −1, and its AMOUNT
    offers   (T, 4, 6) a visit costs its FEE, its RATE a unit, and OVER more for each unit beyond its ROOM;
             NODE and AFTER are the caller's
    """

    periods: np.ndarray
    offers: np.ndarray
    labels: np.ndarray
    slots: np.ndarray
    alive: np.ndarray

    @classmethod
    def empty(cls, periods: int) -> "Sheet":
        return cls(
            np.zeros((periods + 1, 7)),
            np.zeros((periods, MOST_OFFERS, 6)),
            np.zeros((periods * _SLOTS + 1, 5)),
            np.zeros((_SLOTS, 6)),
            np.zeros(_SLOTS, np.int64),
        )


@kernel(allocates=False)
def _propose(
    slots: np.ndarray, slot: int, got: float, cost: float, worth: float, parent: int, offer: int
) -> None:
    if cost - worth * got < slots[slot, _SCORE]:
        slots[slot, _GOT] = got
        slots[slot, _COST] = cost
        slots[slot, _SCORE] = cost - worth * got
        slots[slot, _PARENT] = parent
        slots[slot, _OFFER] = offer


@kernel(allocates=False)
def best_schedule(sheet: Sheet, first: int, last: int, start: float) -> float:
    """The cost of the periods first to last, with `start` delivered before them; infinite if
    nothing was found.
    """
    rows, offers, labels, slots, alive = sheet
    # What a unit in stock is worth: the rate at which it could be bought in a period, and in it or
    # any later one.
    rows[last + 1, _WORTH], rows[last + 1, _LEAST], worth = 0.0, np.inf, offers[first, 0, RATE]
    for t in range(first, last + 1):
        for o in range(int(rows[t, OFFERS])):
            worth = min(worth, offers[t, o, RATE]) if o else offers[t, o, RATE]
        rows[t, _WORTH] = worth if rows[t, OFFERS] or t > first else 0.0
        rows[t, TAKEN] = -1
        rows[t, AMOUNT] = 0.0
        worth = rows[t, _WORTH]
    for t in range(last, first - 1, -1):
        rows[t, _LEAST] = min(rows[t + 1, _LEAST], rows[t, _WORTH] if rows[t, OFFERS] else np.inf)
    labels[0, _GOT] = start
    labels[0, _COST] = 0.0
    alive[0] = 0
    goal = rows[last, LOW]
    made = 1
    living = 1
    for t in range(first, last + 1):
        if rows[t, OFFERS] == 0:
            while living and labels[alive[living - 1], _GOT] < rows[t, LOW]:
                living -= 1
            continue
        high = rows[t, HIGH]
        reach = 1
        if rows[t, _LEAST] >= 0:
            high = min(high, goal)
        while reach < _AHEAD and t + reach <= last and rows[t + reach, LOW] <= high:
            reach += 1
        for slot in range(2 * reach):
            slots[slot, _SCORE] = np.inf
        for a in range(living):
            parent = alive[a]
            got = labels[parent, _GOT]
            cost = labels[parent, _COST]
            lasts = 0
            while lasts < reach and rows[t + lasts, LOW] <= got:
                lasts += 1
            if lasts:
                slot = 2 * lasts - 1 - (got == rows[t + lasts - 1, LOW])
                _propose(slots, slot, got, cost, rows[t + lasts, _WORTH], parent, -1)
            for o in range(int(rows[t, OFFERS])):
                base = cost + offers[t, o, FEE]
                room = offers[t, o, ROOM]
                rate = offers[t, o, RATE]
                over = offers[t, o, OVER]
                full = got + room
                for j in range(max(lasts - 1, 0), reach):
                    target = rows[t + j, LOW]
                    worth = rows[t + j + 1, _WORTH]
                    beyond = rows[t + j + 1, LOW] if j + 1 < reach else high
                    if target > got and (beyond > target or j + 1 == reach):
                        price = base + rate * (target - got) + over * max(0.0, target - full)
                        _propose(slots, 2 * j, target, price, worth, parent, o)
                    if room > 0 and target < full < beyond:
                        _propose(slots, 2 * j + 1, full, base + rate * room, worth, parent, o)
                if high > got and high > rows[t + reach - 1, LOW]:
                    price = base + rate * (high - got) + over * max(0.0, high - full)
                    _propose(slots, 2 * reach - 1, high, price, rows[t + reach, _WORTH], parent, o)
        # From the fullest down: a label goes if a fuller one is cheaper than it could ever become.
        living = 0
        least = rows[t + 1, _LEAST]
        bar = np.inf
        for slot in range(2 * reach - 1, -1, -1):
            if slots[slot, _SCORE] == np.inf:
                continue
            if 0 <= least < np.inf:
                score = slots[slot, _COST] - least * min(slots[slot, _GOT], goal)
                if score >= bar:
                    continue
                bar = score
            if slots[slot, _OFFER] < 0:
                alive[living] = int(slots[slot, _PARENT])
            else:
                for column in range(5):
                    labels[made, column] = slots[slot, column]
                labels[made, _PERIOD] = t
                alive[living] = made
                made += 1
            living += 1
    label = 0
    cost = np.inf
    for a in range(living):
        if labels[alive[a], _COST] <= cost:
            label = alive[a]
            cost = labels[alive[a], _COST]
    while label:
        t = int(labels[label, _PERIOD])
        parent = int(labels[label, _PARENT])
        rows[t, TAKEN], rows[t, AMOUNT] = (
            labels[label, _OFFER],
            labels[label, _GOT] - labels[parent, _GOT],
        )
        label = parent
    return float(cost)
