"""The kernels of Algorithm 4.3, tabu search for selection lists."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.sites import EPS, SLICE, Sites, as_int
from travis.solvers.perishable.published.svesp.selection import (
    Selection,
    best_gap,
    choose_blocker,
    choose_customer,
    insert,
    mark_blockers,
    pays,
    remove,
)

INSERTED, EXCHANGED, NO_ROOM, NO_GAIN = range(4)


class Rules(NamedTuple):
    preferred: np.ndarray  # the customers, in the order in which they are chosen
    random_customer: bool
    random_removal: bool
    any_gap: bool
    least_tenure: int
    most_tenure: int
    restart_after: int


class Memory(NamedTuple):
    until: np.ndarray  # the last iteration in which each customer is tabu
    now: np.ndarray  # one record: the search's counters and its last move


def new_memory(sites: Sites) -> Memory:
    whole = dict.fromkeys(("tenure", "stalled", "event", "customer", "removed"), np.int64)
    return Memory(
        np.zeros(len(sites.site), np.int64), records(1, **whole, peak=np.float64, gain=np.float64)
    )


@kernel
def build(sites: Sites, selection: Selection, queue: np.ndarray, any_gap: bool) -> None:
    """Lines 24 to 26: insert each customer of the queue at its best position, if it has one."""
    for customer in queue:
        gap = best_gap(sites, selection, customer, as_int(0), selection.total[0]["size"], any_gap)
        if gap >= 0 and pays(sites, selection, customer, gap):
            insert(sites, selection, customer, gap)


@kernel
def improve(
    sites: Sites,
    selection: Selection,
    rules: Rules,
    memory: Memory,
    rng: np.ndarray,
    start: int,
    budget: int,
    best: float,
) -> tuple[int, int]:
    """Lines 5 to 19, until a value above `best` or until a restart is due.

    Return the iterations and the work done.
    """
    total = selection.total[0]
    now = memory.now[0]
    until = memory.until
    gaps = np.empty(len(until) + 1, np.int64)
    first = as_int(0)
    done = work = 0
    while (
        done < budget
        and work < SLICE
        and now.stalled < rules.restart_after
        and total["size"] < len(until) - 1
    ):
        done += 1
        iteration = start + done
        value = total.value
        work += len(until) + total["size"] * (4 + total["size"] // 8)
        customer = choose_customer(
            selection, until, iteration, rules.preferred, rules.random_customer, rng
        )
        now.customer = customer
        now.removed = 0
        now.event = INSERTED
        gap = best_gap(sites, selection, customer, first, total["size"], rules.any_gap)
        if gap < 0:
            mark_blockers(sites, selection, customer, first, total["size"], gaps)
            index = choose_blocker(sites, selection, gaps, rules.random_removal, rng)
            now.event = EXCHANGED if index else NO_ROOM
            if index:
                now.removed = selection.route[index]
                remove(sites, selection, index)
                gap = best_gap(sites, selection, customer, first, total["size"], rules.any_gap)
                if gap < 0:  # only by rounding, with unrounded distances
                    gap = gaps[index] - (index <= gaps[index])
        elif not pays(sites, selection, customer, gap):
            now.event = NO_GAIN
        if now.event in (INSERTED, EXCHANGED):
            insert(sites, selection, customer, gap)
        if now.event != INSERTED:
            until[now.removed if now.removed else customer] = iteration + now.tenure

        now.gain = total.value - value
        now.tenure = max(
            rules.least_tenure, min(rules.most_tenure, now.tenure + (-1 if now.gain > EPS else 1))
        )
        now.stalled = 0 if total.value > now.peak + EPS else now.stalled + 1
        now.peak = max(now.peak, total.value)
        if total.value > best + EPS:
            break
    return done, work
