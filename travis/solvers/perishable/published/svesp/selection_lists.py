"""Tabu search for selection lists (Algorithm 4.3), in the three variants of section 6.5.1."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.perishable.published.monitor import Monitor, gained
from travis.solvers.perishable.published.priorities import (
    by_falling_demand,
    by_width_over_squared_demand,
    ranked,
)
from travis.solvers.perishable.published.selection_list import clear, customers_of, empty_selection
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svesp import list_search
from travis.solvers.perishable.published.svesp.list_narration import ListNarrator
from travis.solvers.perishable.published.svesp.list_search import Settings
from travis.solvers.protocol import Control, Outcome, Step, Task

_PATIENCE_PER_CUSTOMER = 200
_MOST_PATIENCE = 100_000


@dataclass(frozen=True)
class Options(base.Options):
    alpha: float = option(
        0.7,
        "The start inserts customers by α × demand + (1 − α) × window width.",
        label="α",
        minimum=0,
        maximum=1,
    )
    position: Literal["shortest", "first"] = option(
        "shortest",
        "Among positions of equal value, take the one that adds least travel, or the first.",
    )
    least_tenure: int = option(
        3, "A customer stays tabu for at least this many iterations.", minimum=0, maximum=10**9
    )
    most_tenure: int | None = option(
        None, "And for at most this many. Empty: the number of customers.", minimum=0, maximum=10**9
    )
    restart_after: int | None = option(
        50,
        "Restart at random after this many iterations without improvement. Empty or 'none': never.",
        minimum=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.most_tenure is not None and self.most_tenure < self.least_tenure:
            raise InputError(f"Most tenure must be at least the least tenure, {self.least_tenure}")


def solve_1(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert the largest order; remove the smallest."""
    return _solve(task, options, control, 1)


def solve_2(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert and remove at random."""
    return _solve(task, options, control, 2)


def solve_3(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert the customer with the least window width over squared demand; remove at random."""
    return _solve(task, options, control, 3)


def _solve(task: Task, options: Options, control: Control, variant: int) -> Iterator[Step]:
    data = yield from prepare(task)
    settings = _settings(data, options, variant)
    control.record(most_tenure=settings.most_tenure)
    yield from _TabuSearch(task, data, options, control, settings).steps()


def _settings(data: ProblemData, options: Options, variant: int) -> Settings:
    most_tenure = options.most_tenure
    if most_tenure is None:
        most_tenure = max(options.least_tenure, len(data.sites) - 1)
    return Settings(
        preferred=by_width_over_squared_demand(data) if variant == 3 else by_falling_demand(data),
        random_customer=variant == 2,
        random_removal=variant != 1,
        any_gap=options.position == "first" and not data.travel_weight,
        least_tenure=options.least_tenure,
        most_tenure=most_tenure,
        restart_after=options.restart_after or sys.maxsize,
    )


class _TabuSearch:
    def __init__(
        self, task: Task, data: ProblemData, options: Options, control: Control, settings: Settings
    ) -> None:
        self._n = task.instance.n
        self._data = data
        self._control = control
        self._settings = settings
        self._restarts = options.restart_after is not None
        self._selection = empty_selection(data)
        self._memory = list_search.new_memory(self._n, seeded(control.seed))
        widths = (data.sites["closes"] - data.sites["opens"]) / data.time_scale
        self._queue = ranked(-(options.alpha * data.sites["value"] + (1 - options.alpha) * widths))
        patience = min(_PATIENCE_PER_CUSTOMER * self._n + 1, _MOST_PATIENCE)
        self._monitor = Monitor(task, control, lambda: plan_of(self._served), patience)
        self._narrator = ListNarrator(task, data, self._selection, self._memory, self._monitor)

    @property
    def _served(self) -> tuple[int, ...]:
        return customers_of(self._selection)

    @property
    def _value(self) -> float:
        return float(self._selection.totals.value)

    def steps(self) -> Iterator[Step]:
        monitor = self._monitor
        parts = self._parts(0)
        yield from self._build(parts)
        monitor.reach(self._value, 0)
        yield monitor.start_step("Build a tour by demand and window width", self._served, parts)

        while not monitor.finished:
            parts = self._parts(monitor.iteration + 1)
            before = self._served if parts else ()
            value = monitor.value
            done, work = list_search.improve(
                self._data,
                self._selection,
                self._settings,
                self._memory,
                monitor.iteration,
                monitor.allowance,
                monitor.best.value,
            )
            if done:
                monitor.overdue(work)
                monitor.reach(self._value, done)
                if monitor.due:
                    yield self._narrator.step(parts, before, value)
            elif self._restarts:
                yield from self._restart(parts)
            else:
                move = "Choose a customer to insert"
                yield monitor.step(move, "everybody is served", Outcome.REJECTED, at="restart")
                return

    def _parts(self, iteration: int) -> Parts:
        return Parts(self._control, iteration, lambda: (plan_of(self._served), self._value))

    def _build(self, parts: Parts) -> Iterator[Step]:
        """Make a new selection list from the queue, and empty the tabu list."""
        n = self._n
        clear(self._data, self._selection)
        chunk = max(1, SLICE // (8 * n + 1))
        for first in range(0, n, chunk):
            queue = self._queue[first : first + chunk]
            while parts and len(queue):
                list_search.build(self._data, self._selection, queue[:1], self._settings.any_gap)
                self._narrator.tell_built(parts, int(queue[0]))
                queue = queue[1:]
            list_search.build(self._data, self._selection, queue, self._settings.any_gap)
            if self._monitor.overdue(2 * n * min(chunk, n)):
                move = f"Build a tour, with {first:,} of the {n:,} customers tried"
                yield self._monitor.heartbeat("start", move, self._value)
        self._memory.tabu_until[:] = 0
        state = self._memory.state
        state.tenure = self._settings.least_tenure
        state.stalled = 0
        state.peak = self._value

    def _restart(self, parts: Parts) -> Iterator[Step]:
        monitor = self._monitor
        before = self._served
        why = f"No progress for {self._memory.state.stalled:,} iterations"
        if len(before) == self._n:
            why = "Everybody is served"
        shuffle(self._memory.rng, self._queue)
        if parts:
            parts.add(
                "restart", "Empty the tour", removed=before, current=Plan(), current_value=0.0
            )
        yield from self._build(parts)
        monitor.reach(self._value)
        if monitor.due:
            yield monitor.changed_step(
                f"{why}, so restart in a random order",
                gained(monitor.gain),
                before,
                self._served,
                at="restart",
                kind="restart",
                parts=parts.told(),
            )
