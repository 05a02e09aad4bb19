"""The insertion heuristic (Algorithm 4.4): largest orders first, placed by Solomon's criterion."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.published.monitor import Monitor, gained
from travis.solvers.perishable.published.priorities import by_falling_demand
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svdsp import attempts
from travis.solvers.perishable.published.svdsp.attempts import Criterion
from travis.solvers.perishable.published.svdsp.sequences import (
    Sequences,
    empty_sequences,
    plan_of,
    route_of,
)
from travis.solvers.protocol import Control, Outcome, Step, Table, Task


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
        yield monitor.step("Begin with the empty plan", "there are no customers")
    for customer in by_demand.tolist():
        result = attempts.attempt(data, pair, options.criterion, by_demand, customer)
        monitor.reach(float(pair.totals.value))
        if monitor.due or monitor.iteration == n:
            yield _step(monitor, data, pair, customer, result)


def _step(monitor: Monitor, data: ProblemData, pair: Sequences, customer: int, result: int) -> Step:
    totals = pair.totals
    move = f"Insert {customer}"
    if result != attempts.TOO_LATE:
        move += f" after {pair.stops[totals.gap].customer or 'the plant'}"
    if result == attempts.REPAIRED:
        move += ", and make the orders that would expire last"
    outcome = Outcome.REJECTED
    if result == attempts.TOO_LATE:
        reason = "no position keeps every time window"
    elif result == attempts.NO_GAIN:
        reason = "its detour costs more than it brings"
    elif result == attempts.EXPIRED:
        excess = pretty(float(totals.excess_age) / data.time_scale)
        reason = (
            f"even with the late orders made last, {totals.stalest} would arrive {excess} after it"
            " expires"
        )
    else:
        outcome = Outcome.ACCEPTED
        reason = gained(monitor.gain)
    return monitor.step(move, reason, outcome, inserted=(customer,), state=(sequences_table(pair),))


def sequences_table(pair: Sequences) -> Table:
    route = route_of(pair)
    rows = zip(range(1, len(route) + 1), pair.production.tolist(), route, strict=False)
    return Table("Sequences", ("place", "produced", "delivered"), tuple(rows))
