"""The bookkeeping of a run: its best plan, when a step is due, and when to stop."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from travis.core.numbers import signed
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.published.sites import EPS, SLICE
from travis.solvers.protocol import Control, Outcome, Step, Task

UNLIMITED_SECONDS = 20.0
_NAMED = 6


class Run:
    """`plan` makes the method's current plan.

    A run that was given no limit ends after `patience` iterations without a new best, or after 20
    seconds.
    """

    def __init__(
        self, task: Task, control: Control, plan: Callable[[], Plan], patience: int
    ) -> None:
        self.bound = upper_bound(task.instance, task.model)
        self.iteration = 0
        self.best = self._current = Plan()
        self.value = self.best_value = self.gain = 0.0
        self._control = control
        self._plan = plan
        self._patience = patience
        self._improved = False
        self._improved_at = self._reported_at = 0
        self._work_unreported = self._work_unfinished = 0

    @property
    def finished(self) -> bool:
        stalled = self._control.unlimited and self.iteration - self._improved_at >= self._patience
        return stalled or self.timed_out or self.best_value >= self.bound - EPS

    @property
    def timed_out(self) -> bool:
        return self._control.unlimited and self._control.elapsed > UNLIMITED_SECONDS

    @property
    def allowance(self) -> int:
        """How many iterations may pass before the next step."""
        left = self._reported_at + self._control.budget - self.iteration
        return (
            min(left, self._improved_at + self._patience - self.iteration)
            if self._control.unlimited
            else left
        )

    @property
    def due(self) -> bool:
        """Whether to yield a step, now that an iteration is complete."""
        return self.allowance <= 0 or self._work_unreported >= SLICE or self.finished

    def overdue(self, work: int) -> bool:
        """Count work, and say whether this one iteration has gone on for so long that it needs a
        heartbeat.
        """
        self._work_unreported += work
        self._work_unfinished += work
        return self._work_unfinished >= SLICE

    def reach(self, value: float, iterations: int = 1, feasible: bool = True) -> None:
        """The current plan is worth `value`, after this many more iterations."""
        self.iteration += iterations
        self.gain = value - self.value
        self.value = value
        self._work_unfinished = 0
        self._improved = False
        if feasible:
            self._offer(value)

    def step(
        self, move: str, reason: str, outcome: Outcome = Outcome.ACCEPTED, **details: Any
    ) -> Step:
        """The step for the last iteration. It is a new best if `reach` found it to be."""
        outcome = Outcome.BEST if self._improved else outcome
        self._improved, self._reported_at = False, self.iteration
        self._work_unreported = self._work_unfinished = 0
        return Step(
            self.iteration,
            move,
            outcome,
            reason,
            current=self._current_plan(),
            current_value=self.value,
            best=self.best,
            best_value=self.best_value,
            bound=self.bound,
            **details,
        )

    def heartbeat(self, move: str, value: float, feasible: bool = True) -> Step:
        """A step from within a long iteration.

        A starting plan that is not complete yet counts as the best so far.
        """
        if self.iteration == 0 and feasible:
            self._offer(value)
        return replace(self.step(move, "still at work"), current_value=value)

    def _offer(self, value: float) -> None:
        self._improved = value > self.best_value + EPS
        if self._improved:
            self.best, self.best_value, self._improved_at = (
                self._current_plan(),
                value,
                self.iteration,
            )

    def _current_plan(self) -> Plan:
        if (plan := self._plan()) != self._current:
            self._current = self.best if plan == self.best else plan
        return self._current


def gained(gain: float) -> str:
    return "no change in value" if abs(gain) <= EPS else signed(gain)


def named(customers: Sequence[int]) -> str:
    """'4, 7, 9', or the first few and how many more."""
    if len(customers) > _NAMED + 1:
        return f"{named(customers[:_NAMED])} and {len(customers) - _NAMED:,} more"
    return ", ".join(map(str, customers)) or "nobody"


def changes(before: Iterable[int], after: Iterable[int]) -> dict[str, Any]:
    """The `inserted` and `removed` of a step."""
    old = set(map(int, before))
    new = set(map(int, after))
    return {"inserted": tuple(sorted(new - old)), "removed": tuple(sorted(old - new))}


def shake_step(
    run: Run, before: Iterable[int], kept: Iterable[int], after: Iterable[int], **details: Any
) -> Step:
    """An iteration of iterated local search, from who was served before the shake, after it, and in
    the end.
    """
    out = changes(before, kept)["removed"]
    back = changes(kept, after)["inserted"]
    move = f"Shake out {named(out)}, then insert {named(back)}"
    moved = tuple(sorted(set(out) & set(back)))
    return run.step(move, gained(run.gain), moved=moved, **changes(before, after), **details)
