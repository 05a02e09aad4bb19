"""The three-phase method of Moin and Yuliana (2015).

Phase 1 allocates the deliveries, phase 2 routes them in three ways, and phase 3 is a scatter search
(Glover, 1998) over those trial solutions.
"""

import enum
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np

from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.production_routing.construction import coordinates
from travis.solvers.production_routing.published import allocation
from travis.solvers.production_routing.published.combination import combine
from travis.solvers.production_routing.published.local_search import improve_routes
from travis.solvers.production_routing.published.narration import periods_of, tell_transfer
from travis.solvers.production_routing.published.steps import (
    Interrupted,
    cost_change,
    empty_incumbent,
    report,
    shown,
    stop_if_interrupted,
)
from travis.solvers.production_routing.published.transfers import (
    Transfer,
    TransferKind,
    random_transfer,
)
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.moves import Kind
from travis.solvers.routing.network import Network, fits
from travis.solvers.routing.savings import Merger
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import nearest_tour, sweep_tour

IMPROVEMENTS = (
    Kind.RELOCATE,  # 1-0 exchange
    Kind.SWAP,  # 1-1 interchange
    Kind.TAILS,  # 2-opt*
    Kind.REVERSE,  # 2-opt
)
_UPDATES_PER_VISIT = 4  # at most; more would only try a small solution's visits again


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


class _Construction(enum.Enum):
    """The ways of routing, with the paper's names."""

    SAVINGS = "savings"
    SWEEP = "sweep"
    GIANT_TOUR = "giant tour"


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    incumbent = empty_incumbent()
    with suppress(Interrupted):
        allocated = yield from allocation.first_phase(task.instance, options, control, incumbent)
        if allocated is None:
            return
        search = _ScatterSearch(coordinates(task.instance), options, control, incumbent)
        population = yield from search.diversify(allocated)
        yield from search.evolve(reference_set(population, options.best, options.diverse))


def distance(one: Solution, other: Solution) -> int:
    """The arcs that only one of the two solutions drives, period by period."""
    return len(one.arcs ^ other.arcs)


def reference_set(population: list[Solution], best: int, diverse: int) -> list[Solution]:
    """The cheapest solutions, and then one by one the farthest from those already in."""
    ranked = _distinct(population)
    members = ranked[:best]
    rest = ranked[best:]
    for _ in range(min(diverse, len(rest))):
        farthest = max(rest, key=lambda other: min(distance(other, member) for member in members))
        members.append(farthest)
        rest.remove(farthest)
    return _distinct(members)


def _distinct(solutions: list[Solution]) -> list[Solution]:
    """Cheapest first, without twins."""
    unique = {(round(solution.cost, 6), solution.arcs): solution for solution in solutions}
    return sorted(unique.values(), key=lambda solution: solution.cost)


class _ScatterSearch:
    """Phases 2 and 3. An iteration makes one trial solution, or one child."""

    def __init__(
        self, points: np.ndarray, options: Options, control: Control, incumbent: Incumbent[Plan]
    ) -> None:
        self._points = points
        self._options = options
        self._control = control
        self._incumbent = incumbent
        self._rng = np.random.default_rng(control.seed)
        self._iterations = count(1)

    def diversify(self, allocated: Solution) -> Generator[Step, None, list[Solution]]:
        """The trial solutions: one by savings, which has no random start, and the rest in turns."""
        population = []
        for number in range(self._options.population):
            if number == 0:
                method = _Construction.SAVINGS
            else:
                method = _Construction.SWEEP if number % 2 else _Construction.GIANT_TOUR
            iteration = next(self._iterations)
            parts = Parts(self._control, iteration)
            trial = self._trial(allocated, method, parts)
            population.append(trial)
            yield report(
                self._incumbent,
                iteration,
                "trial",
                f"Route trial plan {number + 1} by {method.value}",
                Outcome.ACCEPTED,
                f"it costs {pretty(trial.cost)}",
                trial,
                state=(_table("Trial plans", population),),
                variables=variables(method=method.value, cost=trial.cost),
                kind=method.value,
                parts=parts.told(),
            )
        return population

    def evolve(self, members: list[Solution]) -> Iterator[Step]:
        """Replace the worse half of the reference set by the best children, while any is new."""
        size = self._options.best + self._options.diverse
        for number in range(self._options.rounds) if self._control.unlimited else count():
            children = _distinct((yield from self._combine_pairs(members, renewed=number > 0)))
            new = [child for child in children if len(_distinct([*members, child])) > len(members)]
            if not new:
                return
            kept = members[: size // 2]
            members = _distinct(kept + new[: size - len(kept)])

    def _combine_pairs(
        self, members: list[Solution], renewed: bool
    ) -> Generator[Step, None, list[Solution]]:
        """A child of each pair. A lone member is paired with itself, for its inventory updates."""
        table = _table("Reference set", members)
        children: list[Solution] = []
        for a, b in list(combinations(range(len(members)), 2)) or [(0, 0)]:
            iteration = next(self._iterations)
            parents = f"{named(sorted({a + 1, b + 1}), 'plan')} of the reference set"
            if parts := Parts(self._control, iteration):
                if not children:
                    at, verb = ("renew", "Renew") if renewed else ("members", "Build")
                    reason = f"it holds {counted(len(members), 'plan')}"
                    parts.add(
                        at, f"{verb} the reference set", reason, state=(table,), **shown(members[0])
                    )
                reason = f"the child begins as the cheaper, at {pretty(members[a].cost)}"
                used = variables(first=a + 1, second=b + 1)
                parts.add("parents", f"Take {parents}", reason, variables=used, **shown(members[a]))
            child, periods = combine(members[a], members[b], self._rng, parts)
            child = improve_routes(child, periods, IMPROVEMENTS, self._control, parts)
            child, updates = self._update_inventory(child, parts)
            children.append(child)
            gains = self._incumbent.better(child.cost, members[b].cost)
            yield report(
                self._incumbent,
                iteration,
                "child",
                f"Combine {parents}, and keep {counted(len(updates), 'transfer')} between periods",
                Outcome.ACCEPTED if gains else Outcome.REJECTED,
                f"{cost_change(child, members[b])} against plan {b + 1}",
                child,
                moved=tuple(sorted({i for update in updates for i in update.customers})),
                state=(table,),
                variables=variables(first=a + 1, second=b + 1, cost=child.cost),
                kind="combination",
                parts=parts.told(),
                periods=periods_of(updates) or tuple(t + 1 for t in periods),
            )
        return children

    def _trial(self, solution: Solution, method: _Construction, parts: Parts) -> Solution:
        """Split the method's giant tours at least cost. Routes beyond the fleet are not taken."""
        periods = range(solution.data.periods)
        routes = {}
        for t in periods:
            if served := solution.served(t):
                stop_if_interrupted(self._control)
                network = solution.network(t)
                found = split(network, self._giant_tour(network, served, method))
                if fits(network, found):
                    routes[t] = found
        routed = solution.with_routes(routes)
        if parts:
            move = f"Route every period by {method.value}"
            reason = f"the plan costs {pretty(routed.cost)}"
            parts.add(
                "route", move, reason, variables=variables(method=method.value), **shown(routed)
            )
        return improve_routes(routed, periods, IMPROVEMENTS, self._control, parts)

    def _giant_tour(self, network: Network, served: list[int], method: _Construction) -> list[int]:
        if method is _Construction.SAVINGS:
            merger = Merger(network, served)
            while merger.merge():
                stop_if_interrupted(self._control)
            return [i for route in merger.routes for i in route]
        start = served[self._rng.integers(len(served))]
        if method is _Construction.SWEEP:
            return sweep_tour(self._points, served, start, clockwise=self._rng.random() < 0.5)
        return nearest_tour(network, served, start)

    def _update_inventory(
        self, solution: Solution, parts: Parts
    ) -> tuple[Solution, list[Transfer]]:
        """The solution after those random transfers that save, and those transfers."""
        kept = []
        for number in range(min(self._options.updates, _UPDATES_PER_VISIT * len(solution.visits))):
            stop_if_interrupted(self._control)
            kind = TransferKind.FORWARD if number % 2 else TransferKind.BACKWARD
            update = random_transfer(kind, solution, self._rng)
            if update and self._incumbent.better(update.solution.cost, solution.cost):
                if parts:
                    tell_transfer(parts, update, solution)
                solution = update.solution
                kept.append(update)
        periods = sorted({t for update in kept for t in update.periods})
        return improve_routes(solution, periods, IMPROVEMENTS, self._control, parts), kept


def _table(title: str, solutions: list[Solution]) -> Table:
    rows = tuple(
        (number, round(solution.cost, 2), distance(solution, solutions[0]))
        for number, solution in enumerate(solutions, 1)
    )
    plans = tuple(solution.plan for solution in solutions)
    return Table(title, ("plan", "cost", "arcs apart from plan 1"), rows, plans)
