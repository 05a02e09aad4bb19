"""The two-tier reference set and its subsets (Tang, Zhang and Pan, sections 3.4 and 3.5)."""

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations

import numpy as np

from travis.problems.loading.plan import Plan
from travis.solvers.loading.combination import combine
from travis.solvers.routing.network import Network, unflatten


class Member:
    """A solution of the scatter search."""

    def __init__(self, number: int, flat: np.ndarray, cost: float) -> None:
        self.number = number  # its name in the debugger
        self.flat = flat
        self.cost = cost
        self.origin = "combination"  # how it entered the reference set
        places = np.flatnonzero(flat)
        customers = flat[places]
        self.successor = np.zeros(len(customers) + 1, np.int64)
        self.successor[customers] = flat[places + 1]
        self.predecessor = np.zeros(len(customers) + 1, np.int64)
        self.predecessor[customers] = flat[places - 1]
        self.routes = len(flat) - len(customers) - 1  # how many it has
        self.key = self.successor.tobytes()  # equal for the same routes in any order

    @cached_property
    def plan(self) -> Plan:
        return Plan(unflatten(self.flat))


def arc_distance(a: Member, b: Member) -> float:
    """1 − 2 × common arcs / all arcs: 0 for the same routes, 1 for routes that share no arc."""
    common = np.count_nonzero(a.successor[1:] == b.successor[1:])
    common += np.count_nonzero(a.predecessor[1:] + b.predecessor[1:] == 0)
    return 1 - 2 * int(common) / (2 * (len(a.successor) - 1) + a.routes + b.routes)


def voted(network: Network, parents: list[Member]) -> np.ndarray:
    """The parents' child, as flat routes that may be overloaded."""
    successors = np.array([parent.successor for parent in parents])
    predecessors = np.array([parent.predecessor for parent in parents])
    return combine(network, successors, predecessors)


def ranked(members: Iterable[Member]) -> list[Member]:
    """The cheapest first. Of two with the same routes, the earlier stays."""
    distinct: dict[bytes, Member] = {}
    for member in members:
        distinct.setdefault(member.key, member)
    return sorted(distinct.values(), key=lambda member: member.cost)


def build(trials: Iterable[Member], quality: int, diverse: int) -> list[Member]:
    """The cheapest trials, and then one by one the trial farthest from its nearest member."""
    pool = ranked(trials)
    chosen = pool[:quality]
    rest = pool[quality:]
    for member in chosen:
        member.origin = "quality"
    nearest = {trial: min(arc_distance(trial, member) for member in chosen) for trial in rest}
    while nearest and len(chosen) < quality + diverse:
        farthest = max(nearest, key=nearest.__getitem__)
        chosen.append(farthest)
        farthest.origin = "diversity"
        del nearest[farthest]
        nearest = {trial: min(gap, arc_distance(trial, farthest)) for trial, gap in nearest.items()}
    return ranked(chosen)


def subsets(size: int) -> list[tuple[int, ...]]:
    """The ranks to combine: Glover's four types of subset.

    They are all pairs; each pair with the best member not in it; each such triple likewise; and
    the best 5, the best 6, and so on.
    """
    pairs: list[tuple[int, ...]] = list(combinations(range(size), 2))
    triples = _with_best_outsider(pairs) if size >= 3 else []
    quadruples = _with_best_outsider(triples) if size >= 4 else []
    leaders = [tuple(range(count)) for count in range(5, size + 1)]
    return pairs + triples + quadruples + leaders


def _with_best_outsider(smaller: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """Each subset with the least rank that it lacks, without repeats."""
    grown = []
    for ranks in smaller:
        outsider = min(set(range(len(ranks) + 1)) - set(ranks))
        grown.append(tuple(sorted((*ranks, outsider))))
    return list(dict.fromkeys(grown))
