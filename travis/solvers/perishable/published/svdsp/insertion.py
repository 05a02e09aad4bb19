"""The insertion heuristic (Algorithm 4.4): largest orders first, each placed by Solomon's
criterion.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.solvers.perishable.published.run import Run, gained
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import Sites, ranked, sites_of
from travis.solvers.perishable.published.svdsp import sequences
from travis.solvers.perishable.published.svdsp.sequences import (
    Criterion,
    Sequences,
    empty_sequences,
    plan_of,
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
    data = yield from prepare(task, "insertion")
    sites = sites_of(data)
    pair = empty_sequences(sites)
    by_demand = ranked(-sites.site["value"])
    run = Run(task, control, lambda: plan_of(pair), patience=len(by_demand) + 1)
    sequences.settle(sites, pair)
    if not len(by_demand):
        yield run.step("Begin with the empty plan", "there are no customers")
    for customer in by_demand.tolist():
        event = sequences.attempt(sites, pair, options.criterion, by_demand, customer)
        run.reach(float(pair.total[0].value))
        if run.due or run.iteration == len(by_demand):
            yield _step(run, sites, pair, customer, event)


def _step(run: Run, sites: Sites, pair: Sequences, customer: int, event: int) -> Step:
    total = pair.total[0]
    move = f"Insert {customer}"
    outcome = Outcome.REJECTED
    if event != sequences.TOO_LATE:
        move += f" after {pair.stop[total.gap].customer or 'the plant'}"
    if event == sequences.TOO_LATE:
        reason = "no position keeps every time window"
    elif event == sequences.NO_GAIN:
        reason = "its detour costs more than it brings"
    elif event == sequences.EXPIRED:
        excess = pretty(float(total.excess) / sites.time_scale)
        reason = (
            f"even with the late orders made last, {total.culprit} would arrive {excess} after it"
            " expires"
        )
    else:
        move += (
            ", and make the orders that would expire last" if event == sequences.REPAIRED else ""
        )
        reason = gained(run.gain)
        outcome = Outcome.ACCEPTED
    return run.step(move, reason, outcome, inserted=(customer,), state=(sequences_table(pair),))


def sequences_table(pair: Sequences) -> Table:
    route = sequences.route_of(pair)
    rows = zip(range(1, len(route) + 1), pair.production.tolist(), route, strict=False)
    return Table("Sequences", ("place", "produced", "delivered"), tuple(rows))
