"""Iterated local search (Algorithm 4.5): shake out consecutive deliveries, insert what fits, and
accept the result.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from travis.core.options import option
from travis.solvers.perishable.published.run import Run, gained, shake_step
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import SLICE, ranked, sites_of
from travis.solvers.perishable.published.svdsp import insertion, sequences
from travis.solvers.perishable.published.svdsp.sequences import empty_sequences, plan_of, route_of
from travis.solvers.protocol import Control, Step, Table, Task


@dataclass(frozen=True)
class Options(insertion.Options):
    frequencies_after: int = option(
        1000,
        "From this iteration on, a customer's demand is weighted by how often its insertion"
        " succeeded.",
        minimum=0,
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    data = yield from prepare(task, "ils")
    sites = sites_of(data)
    n = task.instance.n
    criterion = options.criterion
    pair = empty_sequences(sites)
    demand = sites.site["value"]
    total = pair.total[0]
    order = pair.order
    by_demand = ranked(-demand)
    served = order["served"]
    taken = order["taken"]
    tried = order["tried"]
    run = Run(task, control, lambda: plan_of(pair), patience=min(50 * n + 1, 5000))
    chunk = max(1, SLICE // (12 * n + 1))

    def insert_unserved(preferred: np.ndarray) -> Iterator[Step]:
        queue = preferred[~served[preferred]]
        for first in range(0, len(queue), chunk):
            sequences.attempt_each(sites, pair, criterion, by_demand, queue[first : first + chunk])
            if run.overdue(3 * n * min(chunk, len(queue))):
                yield run.heartbeat(
                    f"Insert customer {first + 1:,} of {len(queue):,}", float(total.value)
                )

    sequences.settle(sites, pair)
    yield from insert_unserved(by_demand)
    run.reach(float(total.value), 0)
    yield run.step("Insert by demand", gained(run.value), inserted=route_of(pair))

    position = 0
    length = 1
    while not run.finished:
        before = route_of(pair)
        best = run.best_value
        position %= max(1, len(before))
        sequences.shake(sites, pair, position, length)
        kept = route_of(pair)
        learnt = run.iteration >= options.frequencies_after
        yield from insert_unserved(
            ranked(-demand * (taken + 1) / (tried + 1)) if learnt else by_demand
        )
        run.reach(float(total.value))
        position += length
        length = 1 if run.best_value > best or 2 * length >= total.count else length + 1
        if run.due:
            shaking = Table(
                "Next shake",
                ("position", "length"),
                ((position % max(1, int(total.count)) + 1, length),),
            )
            yield shake_step(
                run, before, kept, route_of(pair), state=(shaking, insertion.sequences_table(pair))
            )
