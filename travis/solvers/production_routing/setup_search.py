"""Our own method: screen many choices of setup periods, race the best, and anneal the winner."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit import annealing
from travis.solvers.kit.annealing import Stretch
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.neighbours import nearest
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded
from travis.solvers.kit.setup import prepared
from travis.solvers.kit.wording import variables
from travis.solvers.production_routing.construction import just_in_time
from travis.solvers.production_routing.presolve import presolve
from travis.solvers.production_routing.problem_data import ProblemData, problem_data
from travis.solvers.production_routing.reinsertion.annealer import Annealer
from travis.solvers.production_routing.reinsertion.annealing import (
    NEW_BEST,
    PRUNED,
    REJECTED,
    Cooling,
)
from travis.solvers.production_routing.reinsertion.rehearsal import rehearse
from travis.solvers.production_routing.reinsertion.relaxation import Estimate, Setups
from travis.solvers.production_routing.reinsertion.screening import Screening
from travis.solvers.production_routing.reinsertion.wording import (
    excess_in_words,
    kind_in_words,
    move_in_words,
    periods_in_words,
    periods_touched,
    reason_in_words,
)
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_NEIGHBOURS = 64
_PROMPT_CUSTOMERS = 700  # up to here the set-up takes milliseconds, and needs no steps of its own
_SCREENING_SHARE = 0.12  # of the time that is left
_MOST_CHOICES = 400
_REPAIR_STEPS = 60
_REPAIR_STRETCH = Stretch(first=0, last=50, origin=0, start=0.0, slope=0.0, passed=0, at_mark=False)

# A cell is a site in a period.
_QUIET_REPAIR_CELLS = 500  # up to here the first plan is repaired within one step
_QUICK_PLAN_CELLS = 5000  # beyond this the first plan takes long enough to need a stand-in
_RACED_CELLS = 100_000  # of all contenders together, so that each gets enough iterations

# The length of a run without a limit.
_LEAST_ITERATIONS = 2000
_ITERATIONS_PER_CELL = 60
_MOST_ITERATIONS = 300_000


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
    """One contender's part of a round of the race."""

    contenders: int  # how many are in this round
    place: int  # whose turn it is
    begin: float  # the run's progress when the turn begins
    end: float  # and when it ends


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    instance = task.instance
    if step := presolve(instance):
        yield step
        return
    incumbent = Incumbent[Plan](maximises=False)
    waiting = incumbent.step(0, "Measure the distances", Outcome.ACCEPTED, at="start")
    data = yield from prepared(
        instance.n, lambda: problem_data(instance), waiting, _PROMPT_CUSTOMERS
    )
    wants_quick_plan = options.quick_plan and data.cumulative_demand.size > _QUICK_PLAN_CELLS
    if wants_quick_plan and (quick := just_in_time(data, instance)):
        incumbent.keep(quick.plan, quick.cost)
        reason = f"they cost {pretty(quick.cost)}"
        yield incumbent.step(
            0, "Begin with deliveries just in time", Outcome.BEST, reason, at="start"
        )
    waiting = incumbent.step(0, "Find neighbours", Outcome.ACCEPTED, at="start")
    neighbours = yield from prepared(
        instance.n, lambda: nearest(data.travel_cost, _NEIGHBOURS), waiting, _PROMPT_CUSTOMERS
    )
    search = _SetupSearch(data, neighbours, options, control, incumbent)
    yield from search.find_first_plan()
    yield from search.screen_setups()
    yield from search.race()


class _SetupSearch:
    """The three phases, and the annealers that they share."""

    def __init__(
        self,
        data: ProblemData,
        neighbours: np.ndarray,
        options: Options,
        control: Control,
        incumbent: Incumbent[Plan],
    ) -> None:
        self._data = data
        self._neighbours = neighbours
        self._options = options
        self._control = control
        self._incumbent = incumbent
        self._cells = data.cumulative_demand.size
        self._screening = Screening(data, neighbours)
        self._contenders: list[Estimate] = []
        self._annealers: dict[Setups, Annealer] = {}  # by the setups that each began with
        self._iteration = 0

    def find_first_plan(self) -> Iterator[Step]:
        """Allow production in every period, which makes a feasible plan easiest to find."""
        annealer = yield from self._annealer(self._screening.estimate(self._screening.every_period))
        for _ in range(_REPAIR_STEPS):
            if annealer.has_feasible:
                break
            if self._cells > _QUIET_REPAIR_CELLS:
                reason = excess_in_words(annealer)
                yield self._step(
                    "start", "Repair the first plan", Outcome.ACCEPTED, reason, annealer
                )
            annealer.run(self._cooling(0.0, 1.0), _REPAIR_STRETCH)
        if annealer.has_feasible:
            reason = f"it costs {pretty(annealer.best_cost)}"
        else:
            reason = excess_in_words(annealer)
        move = "Insert every customer, with production in any period"
        yield self._step("start", move, Outcome.ACCEPTED, reason, annealer)

    def screen_setups(self) -> Iterator[Step]:
        """Estimate as many choices as are asked for, or as a share of the time allows."""
        control = self._control
        screening = self._screening
        asked = self._options.choices
        control.record(choices=asked or 0)
        if asked is None:
            most = _MOST_CHOICES
            deadline = control.elapsed + _SCREENING_SHARE * control.remaining
        else:
            most = asked
            deadline = math.inf
        for count, estimate in enumerate(islice(screening.explore(), most), 1):
            control.record(choices=asked or count)
            self._contenders = screening.ranking[: self._options.contenders]
            yield self._estimate_step(estimate)
            found_better = self._contenders and self._contenders[0].setups != screening.every_period
            if control.elapsed > deadline and found_better:
                break

    def race(self) -> Iterator[Step]:
        """Successive halving (Karnin, Koren and Somekh, 2013): after each round, half go on."""
        screening = self._screening
        size = min(self._options.contenders, max(2, _RACED_CELLS // self._cells))
        self._contenders = screening.ranking[:size]
        if all(estimate.setups != screening.every_period for estimate in self._contenders):
            self._contenders.append(screening.estimate(screening.every_period))
        turns = _turns(len(self._contenders), self._options.race)
        marks = [turn.end for turn in turns[:-1]]
        natural = min(_MOST_ITERATIONS, _LEAST_ITERATIONS + _ITERATIONS_PER_CELL * self._cells)
        turns_done = 0
        for stretch in annealing.cooling(self._control, self._options.cooling, natural, marks):
            turn = turns[turns_done]
            turns_done = stretch.passed
            if turn.contenders < len(self._contenders):
                self._keep_leaders(turn.contenders)
            annealer = yield from self._annealer(self._contenders[turn.place])
            cooling = self._cooling(turn.begin, turn.end)
            parts = Parts(self._control, stretch.last)
            single = stretch.last == stretch.first + 1
            rehearsal = rehearse(annealer, cooling, stretch, parts) if parts and single else None
            annealer.run(cooling, stretch)
            self._iteration = stretch.last
            step = self._move_step(annealer)
            yield step if rehearsal is None else rehearsal.added_to(step, parts)

    def _keep_leaders(self, count: int) -> None:
        """Rank by the best feasible cost, and then by how near to feasible an annealer is."""

        def standing(estimate: Estimate) -> tuple[float, float]:
            annealer = self._annealers.get(estimate.setups)
            return (annealer.best_cost, annealer.excess) if annealer else (math.inf, math.inf)

        self._contenders = sorted(self._contenders, key=standing)[:count]
        for setups in self._annealers.keys() - {estimate.setups for estimate in self._contenders}:
            del self._annealers[setups]

    def _cooling(self, begin: float, end: float) -> Cooling:
        return Cooling(self._options.hot, self._options.cold, begin, end)

    def _annealer(self, estimate: Estimate) -> Generator[Step, None, Annealer]:
        """The annealer of a choice of setups, built at its first turn."""
        setups = estimate.setups
        if setups not in self._annealers:
            rng = seeded(self._control.seed, stream=sum(1 << t for t in setups))
            annealer = Annealer(self._data, self._neighbours, estimate, rng)
            move = f"Build a plan with setups in {periods_in_words(setups)}"
            used = variables(setups=periods_in_words(setups))
            for _ in annealer.build():
                yield self._step("build", move, Outcome.ACCEPTED, "", variables=used)
            self._annealers[setups] = annealer
        return self._annealers[setups]

    def _estimate_step(self, estimate: Estimate) -> Step:
        contends = any(estimate is other for other in self._contenders)
        outcome = Outcome.ACCEPTED if contends else Outcome.PRUNED
        if estimate.cost < math.inf:
            reason = f"they would cost about {pretty(estimate.cost, 0)}"
        else:
            reason = "they cannot make enough"
        setups = periods_in_words(estimate.setups)
        used = variables(setups=setups, estimate=estimate.cost)
        periods = tuple(t + 1 for t in estimate.setups)
        move = f"Estimate setups in {setups}"
        return self._step("estimate", move, outcome, reason, variables=used, periods=periods)

    def _move_step(self, annealer: Annealer) -> Step:
        """An annealer's new best is the run's only if no other annealer has done better."""
        incumbent = self._incumbent
        trails = incumbent.plan is not None and incumbent.value < annealer.best_cost
        outcome = {
            NEW_BEST: Outcome.ACCEPTED if trails else Outcome.BEST,
            REJECTED: Outcome.REJECTED,
            PRUNED: Outcome.PRUNED,
        }.get(annealer.last_move.outcome, Outcome.ACCEPTED)
        move = annealer.last_move
        change = {} if move.outcome == PRUNED else {"change": move.change}
        return self._step(
            {REJECTED: "reject", PRUNED: "prune"}.get(move.outcome, "accept"),
            move_in_words(annealer),
            outcome,
            reason_in_words(annealer),
            annealer,
            moved=annealer.moved,
            variables=variables(**change, threshold=move.allowed, temperature=move.heat),
            kind=kind_in_words(annealer),
            periods=periods_touched(annealer),
        )

    def _step(
        self,
        at: str,
        move: str,
        outcome: Outcome,
        reason: str,
        annealer: Annealer | None = None,
        **details: object,
    ) -> Step:
        """A step that shows the annealer's current plan, or else the best plan."""
        incumbent = self._incumbent
        if annealer and annealer.has_feasible and incumbent.improved_by(annealer.best_cost):
            incumbent.keep(annealer.best_plan(), annealer.best_cost)
            if self._iteration == 0:
                outcome = Outcome.BEST
        best_cost = None if incumbent.plan is None else incumbent.value
        return incumbent.step(
            self._iteration,
            move,
            outcome,
            reason,
            current=annealer.current_plan() if annealer else incumbent.plan,
            current_value=annealer.cost if annealer else best_cost,
            state=(self._race_table(),),
            at=at,
            **{"kind": at} | details,
        )

    def _race_table(self) -> Table:
        rows = []
        for estimate in self._contenders:
            annealer = self._annealers.get(estimate.setups)
            setups = annealer.setups if annealer else estimate.setups
            reached = round(annealer.best_cost, 2) if annealer and annealer.has_feasible else ""
            rows.append((periods_in_words(setups), round(estimate.cost), reached))
        columns = ("setups in", "estimate", "best cost")
        return Table("Setup periods in the race", columns, tuple(rows))


def _turns(contenders: int, share: float) -> list[_Turn]:
    """The rounds divide the race's `share` of the run equally, and the winner gets the rest."""
    rounds = []
    while contenders > 1:
        rounds.append(contenders)
        contenders //= 2
    turns = []
    for number, size in enumerate(rounds):
        ends = (np.linspace(number, number + 1, size + 1) * share / len(rounds)).tolist()
        turns += [_Turn(size, place, ends[place], ends[place + 1]) for place in range(size)]
    return [*turns, _Turn(1, 0, share if rounds else 0.0, 1.0)]
