"""Our own method: screen many choices of setup periods, race the best of them, and anneal the
winner.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from travis.core.numbers import pretty, signed
from travis.core.options import option
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit import annealing
from travis.solvers.kit.annealing import Stretch, cooling
from travis.solvers.kit.distances import filling
from travis.solvers.kit.rng import seeded
from travis.solvers.production_routing.data import Data, settled_at_once
from travis.solvers.production_routing.draft import just_in_time
from travis.solvers.production_routing.reinsertion.anneal import (
    ACCEPTED,
    NEW_BEST,
    PRUNED,
    Heat,
    Tuning,
)
from travis.solvers.production_routing.reinsertion.moves import NEAR, nearest
from travis.solvers.production_routing.reinsertion.screening import Estimate, Screen, Setups
from travis.solvers.production_routing.reinsertion.walker import Walker
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_SCREENING_SHARE = 0.12
_MOST_CHOICES = 400
_RACED_CELLS = 100_000
_PROMPT_CELLS = 5000
_LEGS_AT_ONCE = 500_000
_REPAIR_STEPS = 60
_REPAIR_ITERATIONS = 50


@dataclass(frozen=True)
class Options(annealing.Options):
    choices: int | None = option(
        None,
        "How many choices of setup periods to estimate. Empty: as many as the time allows.",
        minimum=0,
    )
    contenders: int = option(
        12, "How many of the best choices enter the race.", minimum=1, maximum=256
    )
    race: float = option(
        0.35, "The share of the run that goes to the race.", minimum=0.01, maximum=0.9
    )
    hot: float = option(
        0.7, "The first temperature, in mean travel costs of a visit.", minimum=1e-6
    )
    cold: float = option(
        0.03, "The last temperature, in mean travel costs of a visit.", minimum=1e-6
    )
    quick_plan: bool = option(True, "On a large instance, begin with every delivery just in time.")


class _Turn(NamedTuple):
    """The contender in this `place`, of a field of this size, runs until progress reaches `end`."""

    field: int
    place: int
    begin: float
    end: float


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    if step := settled_at_once(task.instance):
        yield step
        return
    data = Data.of(task.instance, (yield from _distances(task.instance)))
    opening = _opening(data, task.instance, options.quick_plan)
    if opening.best is not None:
        yield opening
    near = yield from _neighbours(data, opening)
    run = _Run(data, near, options, control, opening)
    yield from run.find_first_plan()
    yield from run.screen_setups()
    yield from run.race()


def _distances(instance: Instance) -> Generator[Step, None, np.ndarray]:
    """A large instance takes several steps."""
    sites = instance.n + 1
    distance = np.empty((sites, sites))
    for rows in filling(distance, instance.geometry.points, instance.distance_rule, 1):
        if rows < sites:
            yield Step(0, "Measure the distances", Outcome.ACCEPTED, f"{rows:,} of {sites:,} sites")
    return distance


def _opening(data: Data, instance: Instance, quick_plan: bool) -> Step:
    """Where the search takes long over its first plan, one with every delivery just in time."""
    draft = just_in_time(data, instance) if quick_plan and data.need.size > _PROMPT_CELLS else None
    if draft is None:
        return Step(0, "Set up", Outcome.ACCEPTED)
    move = "Begin with deliveries just in time"
    reason = f"they cost {pretty(draft.cost)}"
    return Step(0, move, Outcome.BEST, reason, best=draft.plan, best_value=draft.cost)


def _neighbours(data: Data, opening: Step) -> Generator[Step, None, np.ndarray]:
    """Each customer's nearest ones. A large instance takes several steps."""
    sites = data.n + 1
    near = np.zeros((sites, min(NEAR, data.n)), np.uint16)
    block = _LEGS_AT_ONCE // sites
    for first in range(1, sites, block):
        last = min(first + block, sites)
        near[first:last] = nearest(data.cost, range(first, last))
        if last < sites:
            reason = f"{last:,} of {sites:,} sites"
            yield replace(opening, move="Find neighbours", outcome=Outcome.ACCEPTED, reason=reason)
    return near


class _Run:
    def __init__(
        self, data: Data, near: np.ndarray, options: Options, control: Control, opening: Step
    ) -> None:
        self._data = data
        self._options = options
        self._control = control
        self._near = near
        self._screen = Screen(data, self._near)
        self._walkers: dict[Setups, Walker] = {}
        self._field: list[Estimate] = []
        self._iteration = 0
        self._best: Plan | None = opening.best
        self._best_cost = math.inf if opening.best_value is None else opening.best_value

    def find_first_plan(self) -> Iterator[Step]:
        """With every period open for production, a feasible plan is easiest to find."""
        walker = yield from self._walker(self._screen.estimate(self._screen.allowed))
        for _ in range(_REPAIR_STEPS):
            if walker.tally["bests"]:
                break
            if self._data.need.size > 500:
                yield self._step(
                    walker, "Repair the first plan", Outcome.ACCEPTED, self._excess(walker)
                )
            walker.run(self._heat(0.0, 1.0), Stretch(0, _REPAIR_ITERATIONS, 0, 0.0, 0.0, 0, False))
        reason = (
            f"it costs {pretty(walker.tally['best'])}"
            if walker.tally["bests"]
            else self._excess(walker)
        )
        yield self._step(
            walker, "Insert every customer, with production in any period", Outcome.ACCEPTED, reason
        )

    def screen_setups(self) -> Iterator[Step]:
        control = self._control
        most = self._options.choices
        control.record(choices=most or 0)
        due = control.elapsed + _SCREENING_SHARE * control.remaining if most is None else math.inf
        for count, found in enumerate(
            islice(self._screen.explore(), _MOST_CHOICES if most is None else most), 1
        ):
            control.record(choices=count if most is None else most)
            self._field = self._screen.ranking[: self._options.contenders]
            outcome = (
                Outcome.ACCEPTED if any(found is other for other in self._field) else Outcome.PRUNED
            )
            reason = (
                f"estimated at {pretty(found.cost, 0)}"
                if found.cost < math.inf
                else "they cannot make enough"
            )
            yield self._step(None, f"Estimate setups in {_periods(found.setups)}", outcome, reason)
            if (
                control.elapsed > due
                and self._field[:1]
                and self._field[0].setups != self._screen.allowed
            ):
                break

    def race(self) -> Iterator[Step]:
        """Successive halving: each round anneals its field anew, and the better half goes on."""
        data = self._data
        size = min(self._options.contenders, max(2, _RACED_CELLS // self._data.need.size))
        self._field = self._screen.ranking[:size]
        if all(found.setups != self._screen.allowed for found in self._field):
            self._field.append(self._screen.estimate(self._screen.allowed))
        turns = _turns(len(self._field), self._options.race)
        natural = min(300_000, 2000 + 60 * data.need.size)
        passed = 0
        for stretch in cooling(
            self._control, self._options.cooling, natural, [turn.end for turn in turns[:-1]]
        ):
            turn = turns[passed]
            passed = stretch.passed
            if turn.field < len(self._field):
                self._field = sorted(self._field, key=self._standing)[: turn.field]
                self._walkers = {
                    key: w
                    for key, w in self._walkers.items()
                    if key in (f.setups for f in self._field)
                }
            walker = yield from self._walker(self._field[turn.place])
            walker.run(self._heat(turn.begin, turn.end), stretch)
            self._iteration = stretch.last
            yield self._describe(walker)

    def _heat(self, begin: float, end: float) -> Heat:
        return Heat(self._options.hot, self._options.cold, begin, end)

    def _standing(self, estimate: Estimate) -> tuple[float, float]:
        walker = self._walkers.get(estimate.setups)
        return walker.standing if walker else (math.inf, math.inf)

    def _walker(self, estimate: Estimate) -> Generator[Step, None, Walker]:
        if estimate.setups not in self._walkers:
            rng = seeded(self._control.seed, sum(1 << t for t in estimate.setups))
            walker = Walker(self._data, self._near, estimate, rng, Tuning())
            for _ in walker.build():
                yield self._step(
                    None,
                    f"Build a plan with setups in {_periods(estimate.setups)}",
                    Outcome.ACCEPTED,
                    "",
                )
            self._walkers[estimate.setups] = walker
        return self._walkers[estimate.setups]

    def _describe(self, walker: Walker) -> Step:
        tally = walker.tally
        opened, closed, verdict, change = (
            tally[name].item() for name in ("opened", "closed", "verdict", "change")
        )
        if min(opened, closed) >= 0:
            move = f"Move the setup of period {closed + 1} to period {opened + 1}"
        elif max(opened, closed) >= 0:
            move = (
                f"{'Add a' if opened >= 0 else 'Drop the'} setup in period"
                f" {max(opened, closed) + 1}"
            )
        else:
            first = tally["first"] + 1
            last = tally["last"] + 1
            span = f"period {first}" if first == last else f"periods {first} to {last}"
            move = f"Reschedule {', '.join(map(str, walker.moved)) or 'nobody'} in {span}"
        amount = signed(round(change, 6))
        if verdict == PRUNED:
            reason = (
                f"at least {amount} with the best quantities"
                if math.isfinite(change)
                else "no schedule fits"
            )
            return self._step(walker, move, Outcome.PRUNED, reason, walker.moved)
        if verdict not in (NEW_BEST, ACCEPTED):
            return self._step(
                walker,
                move,
                Outcome.REJECTED,
                f"{amount} is too much at this temperature",
                walker.moved,
            )
        record = verdict == NEW_BEST and tally["best"] <= self._best_cost
        reason = f"cost {amount}; {self._excess(walker)}" if tally["excess"] else amount
        return self._step(
            walker, move, Outcome.BEST if record else Outcome.ACCEPTED, reason, walker.moved
        )

    def _excess(self, walker: Walker) -> str:
        return f"limits are still exceeded by {pretty(walker.tally['excess'] / self._data.scale)}"

    def _step(
        self, walker: Walker | None, move: str, outcome: Outcome, reason: str, moved: Setups = ()
    ) -> Step:
        if walker and walker.tally["best"] < self._best_cost:
            outcome = Outcome.BEST if not self._iteration else outcome
            self._best = walker.best
            self._best_cost = float(walker.tally["best"])
        best_cost = None if self._best is None else self._best_cost
        return Step(
            self._iteration,
            move,
            outcome,
            reason,
            moved=moved,
            current=walker.current if walker else self._best,
            current_value=float(walker.tally["cost"]) if walker else best_cost,
            best=self._best,
            best_value=best_cost,
            state=(self._table(),),
        )

    def _table(self) -> Table:
        rows = []
        for estimate in self._field:
            walker = self._walkers.get(estimate.setups)
            reached = round(walker.standing[0], 2) if walker and walker.tally["bests"] else ""
            rows.append(
                (
                    _periods(walker.setups if walker else estimate.setups),
                    round(estimate.cost),
                    reached,
                )
            )
        return Table(
            "Setup periods in the race", ("setups in", "estimate", "best cost"), tuple(rows)
        )


def _turns(field: int, share: float) -> list[_Turn]:
    """Every round but the last takes the same time."""
    sizes = []
    while field > 1:
        sizes.append(field)
        field = max(1, field // 2)
    turns: list[_Turn] = []
    for number, size in enumerate(sizes):
        ends = np.linspace(number, number + 1, size + 1) * share / len(sizes)
        turns += [
            _Turn(size, place, float(ends[place]), float(ends[place + 1])) for place in range(size)
        ]
    return [*turns, _Turn(1, 0, share if sizes else 0.0, 1.0)]


def _periods(setups: Setups) -> str:
    return (
        f"period{'s' * (len(setups) > 1)} {', '.join(str(t + 1) for t in setups)}"
        if setups
        else "no period"
    )
