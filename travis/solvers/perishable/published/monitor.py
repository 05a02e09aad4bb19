"""The bookkeeping of a heuristic's run: its best plan, when a step is due, and when to stop."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from travis.core.numbers import pretty, signed
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import changes, named, variables
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.protocol import Control, Outcome, Step, Table, Task, Variables

UNLIMITED_SECONDS = 20.0


class Monitor:
    """Follows a search, whose current plan it gets by calling `current_plan`.

    A run that was given no limit ends after `patience` iterations without a new best, or after
    `UNLIMITED_SECONDS`.
    """

    def __init__(
        self, task: Task, control: Control, current_plan: Callable[[], Plan], patience: int
    ) -> None:
        bound = upper_bound(task.instance, task.model)
        self.best = Incumbent(maximises=True, margin=EPS, plan=Plan(), value=0.0, bound=bound)
        self.iteration = 0
        self.value = 0.0  # of the current plan
        self.gain = 0.0  # by the last call of `reach`
        self._control = control
        self._make_plan = current_plan
        self._current = Plan()
        self._patience = patience
        self._improved = False
        self._improved_at = 0
        self._reported_at = 0
        self._work_since_step = 0
        self._work_in_iteration = 0

    @property
    def finished(self) -> bool:
        stalled = self._control.unlimited and self.iteration - self._improved_at >= self._patience
        return stalled or timed_out(self._control) or self.best.meets_bound

    @property
    def allowance(self) -> int:
        """How many iterations may pass before the next step."""
        last = self._reported_at + self._control.budget
        if self._control.unlimited:
            last = min(last, self._improved_at + self._patience)
        return last - self.iteration

    @property
    def due(self) -> bool:
        """Whether to yield a step, now that an iteration is complete."""
        return self.allowance <= 0 or self._work_since_step >= SLICE or self.finished

    def overdue(self, work: int) -> bool:
        """Count work, and say whether this one iteration is so long that it needs a heartbeat."""
        self._work_since_step += work
        self._work_in_iteration += work
        return self._work_in_iteration >= SLICE

    def reach(self, value: float, iterations: int = 1, feasible: bool = True) -> None:
        """Note that the current plan is worth `value`, after this many more iterations."""
        self.iteration += iterations
        self.gain = value - self.value
        self.value = value
        self._work_in_iteration = 0
        self._improved = False
        if feasible:
            self._offer(value)

    def step(
        self, move: str, reason: str, outcome: Outcome = Outcome.ACCEPTED, **details: object
    ) -> Step:
        """The step for the last iteration. It is a new best if `reach` found it to be."""
        if self._improved:
            outcome = Outcome.BEST
        self._improved = False
        self._reported_at = self.iteration
        self._work_since_step = 0
        self._work_in_iteration = 0
        return self.best.step(
            self.iteration,
            move,
            outcome,
            reason,
            current=self._current_plan(),
            current_value=self.value,
            **details,
        )

    def changed_step(
        self, move: str, reason: str, before: Iterable[int], after: Iterable[int], **details: object
    ) -> Step:
        """The step for an accepted move, from who was served before it and after it."""
        return self.step(move, reason, Outcome.ACCEPTED, **changes(before, after), **details)

    def start_step(self, move: str, served: tuple[int, ...], parts: Parts | None = None) -> Step:
        """The step for the starting plan."""
        return self.step(
            move,
            f"worth {pretty(self.value)}",
            inserted=served,
            at="start",
            kind="start",
            parts=() if parts is None else parts.told(),
        )

    def heartbeat(self, at: str, move: str, value: float, feasible: bool = True) -> Step:
        """A step from within a long iteration. An unfinished starting plan counts as the best."""
        if self.iteration == 0 and feasible:
            self._offer(value)
        return replace(self.step(move, "still at work", at=at), current_value=value)

    def _offer(self, value: float) -> None:
        self._improved = self.best.improved_by(value)
        if self._improved:
            self.best.keep(self._current_plan(), value)
            self._improved_at = self.iteration

    def _current_plan(self) -> Plan:
        """The current plan. Equal plans are one object, so that a recorded run stays small."""
        plan = self._make_plan()
        if plan != self._current:
            best = self.best.plan
            self._current = best if best is not None and plan == best else plan
        return self._current


def timed_out(control: Control) -> bool:
    """Whether a run without a limit has gone on for long enough."""
    return control.unlimited and control.elapsed > UNLIMITED_SECONDS


def gained(gain: float) -> str:
    return "no change in value" if abs(gain) <= EPS else f"value {signed(gain)}"


def shake_step(
    monitor: Monitor,
    before: Iterable[int],
    kept: Iterable[int],
    after: Iterable[int],
    state: tuple[Table, ...],
    shaken: Variables,
    parts: Parts,
) -> Step:
    """A step of iterated local search, from who was served before, in between and after.

    `shaken` are the variables of its shake.
    """
    out = changes(before, kept)["removed"]
    back = changes(kept, after)["inserted"]
    return monitor.changed_step(
        f"Shake out {named(out)}, then insert {named(back)}",
        gained(monitor.gain),
        before,
        after,
        moved=tuple(sorted(set(out) & set(back))),
        state=state,
        at="accept",
        variables=shaken + variables(value=monitor.value, best=monitor.best.value),
        kind="shake and insertion",
        parts=parts.told(),
    )


def tell_shake(parts: Parts, before: Iterable[int], kept: Iterable[int], shaken: Variables) -> None:
    if parts:
        out = changes(before, kept)["removed"]
        parts.add("shake", f"Shake out {named(out)}", removed=out, variables=shaken)
