"""The scatter search of Tang, Zhang and Pan, section 3.

An iteration makes one solution: a trial, or a child.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.problems.loading.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import below, seeded
from travis.solvers.kit.wording import listed, named, variables
from travis.solvers.loading.combination import flat_cost, reorder
from travis.solvers.loading.data import points
from travis.solvers.loading.narration import shown
from travis.solvers.loading.reference_set import Member, arc_distance, build, ranked, subsets, voted
from travis.solvers.loading.repair import repair
from travis.solvers.loading.scatter_parts import tell_child, tell_trial
from travis.solvers.loading.setup import QUICK_PLAN, SetUp
from travis.solvers.loading.slices import Iterations, sliced
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, flatten
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import sweep_tour

_BY_RATIO = {"both": (False, True), "ratio": (True,), "distance": (False,)}
_TRIALS_SHOWN = 30


@dataclass(frozen=True)
class Options(base.Options):
    trials: int = option(
        20, "How many sweeps are made before any combination.", minimum=1, maximum=1000
    )
    quality: int = option(
        3, "How many of the cheapest trials enter the reference set.", minimum=1, maximum=25
    )
    diverse: int = option(
        7, "How many trials enter it for being unlike its members.", minimum=0, maximum=25
    )
    next_customer: Literal["both", "ratio", "distance"] = option(
        "both",
        "How the nearest-neighbour rule picks: the most demand per distance, the least distance, or"
        " both in turn. A route keeps a new order only if that is cheaper.",
    )
    reorder_trials: bool = option(
        True,
        "Apply that rule to the sweeps too. Without it they differ more from their children, which"
        " often pays.",
    )
    quick_plan: bool = option(True, QUICK_PLAN)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    setup = SetUp(task, options.quick_plan, "scatter")
    network = yield from setup.begin()
    if network is not None:
        yield from sliced(_ScatterSearch(setup, network, options, control).iterations(), control)


class _Combination(NamedTuple):
    """One subset's child, and what came of it."""

    reference_set: list[Member]
    parents: list[Member]
    child: Member
    moved: tuple[int, ...]  # the customers that the repair moved
    rivals: list[Member]  # the next reference set, as it stood before the child
    kept: bool  # whether the child joins that set
    is_best: bool


class _ScatterSearch:
    """The method, and the steps that describe it."""

    def __init__(self, setup: SetUp, network: Network, options: Options, control: Control) -> None:
        self.control = control
        self.instance = setup.instance
        self.incumbent = setup.incumbent
        self.network = network
        self.options = options
        self.solutions_made = 0

    def iterations(self) -> Iterations:
        trials: list[Member] = []
        yield from self._diversify(seeded(self.control.seed), trials)
        yield from self._combine_subsets(build(trials, self.options.quality, self.options.diverse))

    def _diversify(self, rng: np.ndarray, trials: list[Member]) -> Iterations:
        """Fill `trials` with sweeps from random customers, split at the least cost."""
        places = points(self.instance)
        for _ in range(self.options.trials):
            start = 1 + below(rng, self.instance.n)
            tour = sweep_tour(places, self.instance.customers, start)
            routes = split(self.network, tour)
            trial = self._member(flatten(routes), improve=self.options.reorder_trials)
            trials.append(trial)
            yield partial(self._trial_step, tour, trials, self._offer(trial))

    def _combine_subsets(self, members: list[Member]) -> Iterations:
        """Combine every new subset and then update the reference set, until no subset is new."""
        size = self.options.quality + self.options.diverse
        combined: set[frozenset[int]] = set()
        while fresh := [each for each in _subsets(members) if _numbers(each) not in combined]:
            following = members
            for parents in fresh:
                combined.add(_numbers(parents))
                child, moved = self._child(parents)
                rivals = following
                following = ranked([*rivals, child])[:size]
                kept = child in following
                is_best = self._offer(child)
                combination = _Combination(members, parents, child, moved, rivals, kept, is_best)
                yield partial(self._child_step, combination)
            members = following

    def _child(self, parents: list[Member]) -> tuple[Member, tuple[int, ...]]:
        """The parents' child, repaired and improved, and the customers that the repair moved."""
        flat, moved = repair(self.network, voted(self.network, parents))
        return self._member(flat, improve=True), moved

    def _member(self, flat: np.ndarray, improve: bool) -> Member:
        if improve:
            for by_ratio in _BY_RATIO[self.options.next_customer]:
                reorder(self.network, flat, by_ratio)
        self.solutions_made += 1
        return Member(self.solutions_made, flat, flat_cost(self.network, flat))

    def _offer(self, member: Member) -> bool:
        """Whether it is a new best. Only then is its plan built."""
        incumbent = self.incumbent
        return incumbent.improved_by(member.cost) and incumbent.offer(member.plan, member.cost)

    def _trial_step(self, tour: list[int], trials: list[Member], is_best: bool) -> Step:
        trial = trials[-1]
        if parts := Parts(self.control, trial.number):
            tell_trial(self.network, tour, parts)
        leaders = ranked(trials)[:_TRIALS_SHOWN]
        rows = tuple((member.number, round(member.cost, 2), member.routes) for member in leaders)
        table = Table("Trial solutions", ("solution", "cost", "routes"), rows, _plans(leaders))
        return self.incumbent.step(
            trial.number,
            f"Make solution {trial.number} by a sweep from customer {tour[0]}",
            Outcome.BEST if is_best else Outcome.ACCEPTED,
            f"the cost is {pretty(trial.cost)}, on {counted(trial.routes, 'route')}",
            moved=(tour[0],),
            current=trial.plan,
            current_value=trial.cost,
            state=(table,),
            at="trial",
            variables=variables(customer=tour[0], cost=trial.cost),
            kind="sweep",
            parts=parts.told(),
        )

    def _child_step(self, combination: _Combination) -> Step:
        child = combination.child
        members = combination.reference_set
        if parts := Parts(self.control, child.number):
            if child.number == self.options.trials + 1:
                reason = f"it holds {named((each.number for each in members), 'solution')}"
                move = "Build the reference set"
                parts.add("members", move, reason, **shown(self.network, members[0].plan.routes))
            tell_child(self.network, combination.parents, child, parts)
        parents = [parent.number for parent in combination.parents]
        move = f"Combine {named(parents, 'solution')} into solution {child.number}"
        if combination.moved:
            move += f", and move {named(combination.moved)} to make it fit"
        outcome = Outcome.ACCEPTED if combination.kept else Outcome.REJECTED
        return self.incumbent.step(
            child.number,
            move,
            Outcome.BEST if combination.is_best else outcome,
            _reason(combination),
            moved=combination.moved,
            current=child.plan,
            current_value=child.cost,
            state=(
                _reference_table(members),
                _family_table(combination.parents, child),
            ),
            at="join" if combination.kept else "drop",
            variables=variables(
                parents=listed(parents), cost=child.cost, worst=combination.rivals[-1].cost
            ),
            kind=f"combination of {len(combination.parents)}",
            parts=parts.told(),
            tried=None if combination.kept else child.plan,
        )


def _subsets(members: list[Member]) -> list[list[Member]]:
    return [[members[rank] for rank in ranks] for ranks in subsets(len(members))]


def _numbers(members: list[Member]) -> frozenset[int]:
    return frozenset(member.number for member in members)


def _reason(combination: _Combination) -> str:
    child = combination.child
    for rival in combination.rivals:
        if rival.key == child.key:
            return f"the child repeats solution {rival.number}"
    if combination.kept:
        return f"the child costs {pretty(child.cost)} and joins the next reference set"
    worst = pretty(combination.rivals[-1].cost)
    return f"the child costs {pretty(child.cost)}, no less than the worst member's {worst}"


def _reference_table(members: list[Member]) -> Table:
    columns = ("solution", "entered by", "cost", "routes", "distance to the best")
    rows = tuple((each.number, each.origin, *_figures(each, members[0])) for each in members)
    return Table("Reference set", columns, rows, _plans(members))


def _family_table(parents: list[Member], child: Member) -> Table:
    columns = ("solution", "role", "cost", "routes", "distance to the child")
    rows = [(parent.number, "parent", *_figures(parent, child)) for parent in parents]
    rows.append((child.number, "child", *_figures(child, child)))
    return Table("Parents and child", columns, tuple(rows), _plans([*parents, child]))


def _figures(member: Member, other: Member) -> tuple[float, int, float]:
    return round(member.cost, 2), member.routes, round(arc_distance(member, other), 3)


def _plans(members: list[Member]) -> tuple[Plan, ...]:
    return tuple(member.plan for member in members)
