"""The three-phase method of Moin and Yuliana: the allocation model, three ways of routing, and then
scatter search.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np

from travis.core.numbers import pretty
from travis.core.options import option
from travis.solvers.production_routing import allocation
from travis.solvers.production_routing.combination import combine
from travis.solvers.production_routing.draft import Draft, Interrupted, points
from travis.solvers.production_routing.progress import Progress, change, cheaper
from travis.solvers.production_routing.transfers import random_move
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.moves import Kind
from travis.solvers.routing.network import Network, fits
from travis.solvers.routing.savings import savings
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import nearest_tour, sweep_tour

IMPROVEMENTS = (Kind.RELOCATE, Kind.SWAP, Kind.TAILS, Kind.REVERSE)
"""1-0 exchange, 1-1 interchange, 2-opt* and 2-opt."""


@dataclass(frozen=True)
class Options(allocation.Options):
    population: int = option(12, "The number of trial plans.", minimum=2, maximum=1000)
    best: int = option(
        3, "The plans that enter the reference set for their cost (b1).", minimum=1, maximum=50
    )
    diverse: int = option(
        3, "The plans that enter it for being different (b2).", minimum=1, maximum=50
    )
    updates: int = option(
        200, "The forward and backward transfers tried on each combined plan.", minimum=0
    )
    rounds: int = option(
        10, "How often the reference set is renewed when the run has no limit.", minimum=0
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    progress = Progress()
    with suppress(Interrupted):
        if allocated := (
            yield from allocation.first_phase(task.instance, options, control, progress)
        ):
            yield from _Scatter(options, control, progress).search(allocated, points(task.instance))


def distance(one: Draft, other: Draft) -> int:
    """The arcs that only one of the two plans drives, period by period."""
    return len(one.arcs ^ other.arcs)


def reference_set(population: list[Draft], best: int, diverse: int) -> list[Draft]:
    """The cheapest plans, and then one by one the plan that is farthest from those already in."""
    ranked = _distinct(population)
    chosen = ranked[:best]
    rest = ranked[best:]
    for _ in range(min(diverse, len(rest))):
        chosen.append(
            farthest := max(
                rest, key=lambda draft: min(distance(draft, member) for member in chosen)
            )
        )
        rest.remove(farthest)
    return _distinct(chosen)


def _distinct(drafts: list[Draft]) -> list[Draft]:
    """Cheapest first, without twins."""
    return sorted(
        {(round(draft.cost, 6), draft.arcs): draft for draft in drafts}.values(),
        key=lambda draft: draft.cost,
    )


class _Scatter:
    def __init__(self, options: Options, control: Control, progress: Progress) -> None:
        self._options = options
        self._control = control
        self._progress = progress
        self._rng = np.random.default_rng(control.seed)

    def search(self, allocated: Draft, where: np.ndarray) -> Iterator[Step]:
        options = self._options
        progress = self._progress
        population = []
        for number in range(options.population):
            method = "savings" if number == 0 else "sweep" if number % 2 else "giant tour"
            population.append(trial := self._trial(allocated, where, method))
            progress.iteration += 1
            state = (_table("Trial plans", population),)
            yield progress.step(
                f"Route by {method}",
                Outcome.ACCEPTED,
                f"it costs {pretty(trial.cost)}",
                trial,
                (),
                state,
            )
        members = reference_set(population, options.best, options.diverse)
        size = options.best + options.diverse
        for _ in range(options.rounds) if self._control.unlimited else count():
            pool = []
            state = (_table("Reference set", members),)
            kept = members[: size // 2]
            # A lone member is paired with itself, so that it still gets its inventory updates.
            for a, b in list(combinations(range(len(members)), 2)) or [(0, 0)]:
                child, moved = self._offspring(members[a], members[b])
                pool.append(child)
                progress.iteration += 1
                outcome = Outcome.ACCEPTED if cheaper(child, members[b]) else Outcome.REJECTED
                move = (
                    f"Combine plans {a + 1} and {b + 1}, and update the stock of {len(moved)}"
                    " customers"
                )
                yield progress.step(
                    move,
                    outcome,
                    f"{change(child, members[b])} on plan {b + 1}",
                    child,
                    moved,
                    state,
                )
            fresh = [
                child
                for child in _distinct(pool)
                if len(_distinct([*members, child])) > len(members)
            ]
            if not fresh:
                return
            members = _distinct(kept + fresh[: size - len(kept)])

    def _stopped(self) -> bool:
        return self._control.interrupted

    def _trial(self, draft: Draft, where: np.ndarray, method: str) -> Draft:
        """Each method gives a giant tour, which is split at least cost.

        Routes that exceed the fleet are not taken.
        """
        routes = {}
        for t, sizes in enumerate(draft.quantity.T):
            roads = draft.network(t)
            served = np.flatnonzero(sizes).tolist()
            if served and fits(
                roads, found := split(roads, self._tour(roads, where, served, method))
            ):
                routes[t] = found
        return draft.changed(routes).improved(
            range(draft.data.periods), IMPROVEMENTS, self._stopped
        )

    def _tour(self, roads: Network, where: np.ndarray, served: list[int], method: str) -> list[int]:
        if self._stopped():
            raise Interrupted
        if method == "savings":
            return [i for route in savings(roads, served) for i in route]
        start = served[self._rng.integers(len(served))]
        if method == "sweep":
            return sweep_tour(where, served, start, clockwise=self._rng.random() < 0.5)
        return nearest_tour(roads, served, start)

    def _offspring(self, one: Draft, other: Draft) -> tuple[Draft, tuple[int, ...]]:
        child, changed = combine(one, other, self._rng)
        child = child.improved(changed, IMPROVEMENTS, self._stopped)
        moved: set[int] = set()
        affected: set[int] = set()
        for number in range(min(self._options.updates, 4 * len(child.visits))):
            if self._stopped():
                raise Interrupted
            update = random_move(
                "forward" if number % 2 else "backward", child, self._rng, lambda _: True
            )
            if update and cheaper(update.draft, child):
                child = update.draft
                moved.update(update.customers)
                affected.update(update.periods)
        return child.improved(sorted(affected), IMPROVEMENTS, self._stopped), tuple(sorted(moved))


def _table(title: str, drafts: list[Draft]) -> Table:
    rows = tuple(
        (k, round(draft.cost, 2), distance(draft, drafts[0])) for k, draft in enumerate(drafts, 1)
    )
    return Table(
        title,
        ("plan", "cost", "arcs apart from plan 1"),
        rows,
        tuple(draft.plan for draft in drafts),
    )
