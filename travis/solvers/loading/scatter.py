"""The scatter search of Tang, Zhang and Pan, section 3.

An iteration makes one solution: a trial, or a child.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.solvers.kit.rng import below, seeded
from travis.solvers.loading.combination import combine, flat_cost, reorder
from travis.solvers.loading.data import points
from travis.solvers.loading.reference_set import Member, arc_distance, build, ranked, subsets
from travis.solvers.loading.repair import repair
from travis.solvers.loading.run import QUICK_PLAN, Run, listed
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, flatten
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import sweep_tour

_BY_RATIO = {"both": (False, True), "ratio": (True,), "distance": (False,)}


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
    run = Run(task, options.quick_plan, "scatter")
    if (network := (yield from run.begin())) is not None:
        yield from run.sliced(_Scatter(run, network, options).iterations(control.seed), control)


class _Birth(NamedTuple):
    """`rivals` is the next reference set as it stood before the child; `moved` are the customers
    that were repaired.
    """

    members: list[Member]
    parents: list[Member]
    child: Member
    moved: tuple[int, ...]
    rivals: list[Member]
    kept: bool


class _Scatter:
    def __init__(self, run: Run, network: Network, options: Options) -> None:
        self.run = run
        self.network = network
        self.options = options
        self.members: list[Member] = []
        self.count = 0

    def iterations(self, seed: int) -> Iterator[Callable[[], Step]]:
        options = self.options
        instance = self.run.instance
        rng = seeded(seed)
        places = points(instance)
        trials = []
        for _ in range(options.trials):
            start = 1 + below(rng, instance.n)
            flat = flatten(split(self.network, sweep_tour(places, instance.customers, start)))
            trial, best = self._member(flat, options.reorder_trials)
            trials.append(trial)
            yield partial(self._trial_step, start, trials, best)
        self.members = build(trials, options.quality, options.diverse)
        combined: set[frozenset[int]] = set()
        while fresh := [parents for parents in self._subsets() if _names(parents) not in combined]:
            following = self.members
            for parents in fresh:
                combined.add(_names(parents))
                successors = np.array([parent.successor for parent in parents])
                predecessors = np.array([parent.predecessor for parent in parents])
                flat, moved = repair(self.network, combine(self.network, successors, predecessors))
                child, best = self._member(flat, True)
                rivals = following
                following = ranked([*following, child])[: options.quality + options.diverse]
                yield partial(
                    self._child_step,
                    _Birth(self.members, parents, child, moved, rivals, child in following),
                    best,
                )
            self.members = following

    def _subsets(self) -> list[list[Member]]:
        return [[self.members[rank] for rank in ranks] for ranks in subsets(len(self.members))]

    def _member(self, flat: np.ndarray, improve: bool) -> tuple[Member, bool]:
        for by_ratio in _BY_RATIO[self.options.next_customer] if improve else ():
            reorder(self.network, flat, by_ratio)
        self.count += 1
        member = Member(self.count, flat, flat_cost(self.network, flat))
        return member, self.run.improves(member.cost) and self.run.offer(member.plan, member.cost)

    def _trial_step(self, start: int, trials: list[Member], best: bool) -> Step:
        trial = trials[-1]
        shown = ranked(trials)[:30]
        rows = tuple((member.number, round(member.cost, 2), member.routes) for member in shown)
        table = Table(
            "Trial solutions",
            ("solution", "cost", "routes"),
            rows,
            tuple(member.plan for member in shown),
        )
        return self.run.step(
            trial.number,
            f"Sweep from customer {start} and split",
            Outcome.BEST if best else Outcome.ACCEPTED,
            f"{trial.routes} routes cost {pretty(trial.cost)}",
            moved=(start,),
            current=trial.plan,
            current_value=trial.cost,
            state=(table,),
        )

    def _child_step(self, birth: _Birth, best: bool) -> Step:
        members, parents, child, moved, rivals, kept = birth
        if twin := next((member for member in rivals if member.key == child.key), None):
            reason = f"the child repeats solution {twin.number}"
        elif kept:
            reason = f"the child costs {pretty(child.cost)} and joins the next reference set"
        else:
            reason = (
                f"the child costs {pretty(child.cost)}, no less than the worst member's"
                f" {pretty(rivals[-1].cost)}"
            )
        move = f"Combine solutions {listed(tuple(parent.number for parent in parents))}"
        family = [*parents, child]
        reference = Table(
            "Reference set",
            ("solution", "entered by", "cost", "routes", "distance to the best"),
            tuple((m.number, m.origin, *_figures(m, members[0])) for m in members),
            tuple(m.plan for m in members),
        )
        relatives = Table(
            "Parents and child",
            ("solution", "role", "cost", "routes", "distance to the child"),
            tuple(
                (m.number, "child" if m is child else "parent", *_figures(m, child)) for m in family
            ),
            tuple(m.plan for m in family),
        )
        return self.run.step(
            child.number,
            move + f", and move {listed(moved)} to fit" * bool(moved),
            Outcome.BEST if best else Outcome.ACCEPTED if kept else Outcome.REJECTED,
            reason,
            moved=moved,
            current=child.plan,
            current_value=child.cost,
            state=(reference, relatives),
        )


def _names(members: list[Member]) -> frozenset[int]:
    return frozenset(member.number for member in members)


def _figures(member: Member, other: Member) -> tuple[float, int, float]:
    return round(member.cost, 2), member.routes, round(arc_distance(member, other), 3)
