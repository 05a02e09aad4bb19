"""Fleets that cost less than a solution's, to be tried by rounds of their own.

Where every prize outweighs a vehicle's cost, annealing gives up a vehicle only if one move finds
room for all its orders. On a full day none does. So a round begins without it, as in the fleet
minimisation of Christiaens and Vanden Berghe.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution

Fleet = frozenset[int]
"""Vehicles, counted from 0."""

_MOST_KINDS = 12
"""With more kinds of vehicles in use, two are not replaced by one: there are too many ways."""


def prizes_outweigh_fleet(problem: Problem) -> bool:
    costs = problem.vehicles["cost"]
    return bool(len(costs) > 1 and 0 < costs.sum() < problem.orders["prize"][1:].min())


class CheaperFleets:
    """Chooses a fleet, and keeps the problem's other vehicles at the plant meanwhile."""

    def __init__(self, problem: Problem) -> None:
        vehicles = problem.vehicles
        self._vehicles = vehicles
        self._most_tours = vehicles["most_tours"].copy()
        self._kinds: list[int] = []  # of each vehicle: the first one that equals it
        self._members: dict[int, list[int]] = {}
        for index, twin in enumerate(vehicles["twin"].tolist()):
            self._kinds.append(index if twin < 0 else self._kinds[twin])
            self._members.setdefault(self._kinds[index], []).append(index)
        orders = problem.orders[1:]
        day = np.minimum(vehicles["closes"], orders["due"].max()) - vehicles["opens"]
        room = np.minimum(vehicles["capacity"], orders["load"].sum())
        # Time and windows limit a tour too, so twice the room does less than twice the work.
        self._strengths = day.clip(0) * np.sqrt(room) * (self._most_tours > 0)

    def strongest(self, solution: Solution) -> Fleet | None:
        """Of the fleets that cost less than the solution's, the one that can do most."""
        counts = solution.resources["count"][: len(self._vehicles)]
        used = Counter(self._kinds[index] for index in np.flatnonzero(counts))
        costs = self._vehicles["cost"]
        changes = [
            (out, into)
            for out, into in self._changes(used)
            if costs[list(into)].sum() < costs[list(out)].sum()
            and len(out) - len(into) < used.total()
        ]
        if not changes:
            return None
        out, into = max(changes, key=lambda change: self._gain(*change))
        wanted = used - Counter(out) + Counter(into)
        # The kernels open the vehicles of a kind in their order.
        return frozenset(k for kind, count in wanted.items() for k in self._members[kind][:count])

    def admit(self, fleet: Fleet | None) -> None:
        """Let only these vehicles drive, or all."""
        admitted = [fleet is None or index in fleet for index in range(len(self._vehicles))]
        self._vehicles["most_tours"] = self._most_tours * admitted

    def _changes(self, used: Counter[int]) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
        """The kinds that go and those that come: one goes, or one takes the place of one or two."""
        spare = [(kind,) for kind, members in self._members.items() if used[kind] < len(members)]
        ones: list[tuple[int, ...]] = [(kind,) for kind in used]
        pairs = combinations_with_replacement(used, 2) if len(used) <= _MOST_KINDS else ()
        twos = [pair for pair in pairs if Counter(pair) <= used]
        yield from ((out, ()) for out in ones)
        yield from ((out, into) for out in (*ones, *twos) for into in spare[:_MOST_KINDS])

    def _gain(self, out: tuple[int, ...], into: tuple[int, ...]) -> float:
        return float(self._strengths[list(into)].sum() - self._strengths[list(out)].sum())
