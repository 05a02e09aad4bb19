"""The insertion heuristic (Algorithm 4.4): largest orders first, placed by Solomon's criterion."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from travis.core import options as base
from travis.core.options import option
from travis.solvers.kit.parts import Parts
from travis.solvers.perishable.published.monitor import Monitor, gained
from travis.solvers.perishable.published.priorities import by_falling_demand
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svdsp import attempts
from travis.solvers.perishable.published.svdsp.attempts import Criterion
from travis.solvers.perishable.published.svdsp.narration import Attempt, sequences_table
from travis.solvers.perishable.published.svdsp.sequences import (
    empty_sequences,
    plan_of,
)
from travis.solvers.protocol import Control, Step, Task


@dataclass(frozen=True)
class Options(base.Options):
    alpha: float = option(
        0.5,
        "A position costs α × added travel + (1 − α) × the next delivery's delay.",
        label="α",
        minimum=0,
        maximum=1,
    )
    mu: float = option(
        1.0,
        "How much the leg that an insertion replaces counts against added travel.",
        label="μ",
        minimum=0,
    )
    positions: Literal["fresh-first", "windows"] = option(
        "fresh-first",
        "Prefer positions that keep every order fresh as production stands, or choose by the"
        " windows alone.",
    )

    @property
    def criterion(self) -> Criterion:
        return Criterion(self.alpha, self.mu, self.positions == "fresh-first")


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """One iteration tries one customer."""
    data = yield from prepare(task)
    n = task.instance.n
    pair = empty_sequences(data)
    by_demand = by_falling_demand(data)
    monitor = Monitor(task, control, lambda: plan_of(pair), patience=n + 1)
    if not n:
        yield monitor.step("Begin with the empty plan", "there are no customers", at="start")
    for customer in by_demand.tolist():
        production = plan_of(pair).production if control.detailed else ()
        result = attempts.attempt(data, pair, options.criterion, by_demand, customer)
        monitor.reach(float(pair.totals.value))
        if monitor.due or monitor.iteration == n:
            attempt = Attempt(data, pair, customer, result)
            parts = Parts(control, monitor.iteration)
            if parts and result in (attempts.REPAIRED, attempts.EXPIRED):
                attempt.tell_unrepaired(task, production, parts)
            yield monitor.step(
                attempt.move,
                attempt.refusal or gained(monitor.gain),
                attempt.outcome,
                state=(sequences_table(pair),),
                at=attempt.at,
                kind="insertion with repair" if result == attempts.REPAIRED else "insertion",
                parts=parts.told(),
                **attempt.details(control.detailed),
            )
