"""The two-tier reference set of the scatter search, and its subsets (Tang, Zhang and Pan, sections
3.4 and 3.5).
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations

import numpy as np

from travis.problems.loading.plan import Plan
from travis.solvers.routing.network import unflatten


class Member:
    """A solution. `number` names it in the debugger, and `origin` says how it entered the reference
    set.
    """

    def __init__(self, number: int, flat: np.ndarray, cost: float) -> None:
        self.number = number
        self.flat = flat
        self.cost = cost
        self.origin = "combination"
        places = np.flatnonzero(flat)
        self.successor, self.predecessor = np.zeros((2, len(places) + 1), np.int64)
        self.successor[flat[places]], self.predecessor[flat[places]] = (
            flat[places + 1],
            flat[places - 1],
        )
        self.routes = len(flat) - len(places) - 1
        self.key = self.successor.tobytes()

    @cached_property
    def plan(self) -> Plan:
        return Plan(unflatten(self.flat))


def arc_distance(a: Member, b: Member) -> float:
    """1 − 2 × common arcs / all arcs: 0 for the same routes, 1 for routes that share no arc."""
    common = np.count_nonzero(a.successor[1:] == b.successor[1:])
    common += np.count_nonzero(a.predecessor[1:] + b.predecessor[1:] == 0)
    return 1 - 2 * int(common) / (2 * (len(a.successor) - 1) + a.routes + b.routes)


def ranked(members: Iterable[Member]) -> list[Member]:
    """The cheapest first. Of two with the same routes, the earlier stays."""
    distinct: dict[bytes, Member] = {}
    for member in members:
        distinct.setdefault(member.key, member)
    return sorted(distinct.values(), key=lambda member: member.cost)


def build(trials: Iterable[Member], quality: int, diverse: int) -> list[Member]:
    """The cheapest trials, and then one by one the trial that is farthest from its nearest member."""
    pool = ranked(trials)
    chosen = pool[:quality]
    rest = pool[quality:]
    for member in chosen:
        member.origin = "quality"
    nearest = {trial: min(arc_distance(trial, member) for member in chosen) for trial in rest}
    while nearest and len(chosen) < quality + diverse:
        chosen.append(farthest := max(nearest, key=nearest.__getitem__))
        farthest.origin = "diversity"
        del nearest[farthest]
        nearest = {trial: min(gap, arc_distance(trial, farthest)) for trial, gap in nearest.items()}
    return ranked(chosen)


def subsets(size: int) -> list[tuple[int, ...]]:
    """Ranks to combine: all pairs; each pair, and then each triple, with the best member not in it;
    the best 5, 6…
    """
    grown: list[tuple[int, ...]] = list(combinations(range(size), 2))
    found = list(grown)
    for count in range(3, min(size, 4) + 1):
        grown = list(
            dict.fromkeys(tuple(sorted((*old, min(set(range(count)) - set(old))))) for old in grown)
        )
        found += grown
    return found + [tuple(range(count)) for count in range(5, size + 1)]
