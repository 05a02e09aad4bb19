"""Iterated local search (Algorithm 4.5): shake out consecutive deliveries, and insert what fits.

Every result is accepted.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from travis.core.options import option
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.published.monitor import Monitor, gained, shake_step
from travis.solvers.perishable.published.priorities import by_falling_demand, ranked
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svdsp import insertion
from travis.solvers.perishable.published.svdsp.attempts import attempt_each
from travis.solvers.perishable.published.svdsp.sequences import (
    empty_sequences,
    plan_of,
    route_of,
    shake,
)
from travis.solvers.protocol import Control, Step, Table, Task

_PATIENCE_PER_CUSTOMER = 50
_MOST_PATIENCE = 5000


@dataclass(frozen=True)
class Options(insertion.Options):
    frequencies_after: int = option(
        1000,
        "From this iteration on, a customer's demand is weighted by how often its insertion"
        " succeeded.",
        minimum=0,
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    data = yield from prepare(task)
    n = task.instance.n
    criterion = options.criterion
    pair = empty_sequences(data)
    orders = pair.orders
    by_demand = by_falling_demand(data)
    patience = min(_PATIENCE_PER_CUSTOMER * n + 1, _MOST_PATIENCE)
    monitor = Monitor(task, control, lambda: plan_of(pair), patience)
    chunk = max(1, SLICE // (12 * n + 1))

    def insert_unserved(preferred: np.ndarray) -> Iterator[Step]:
        queue = preferred[~orders["served"][preferred]]
        for first in range(0, len(queue), chunk):
            attempt_each(data, pair, criterion, by_demand, queue[first : first + chunk])
            if monitor.overdue(3 * n * min(chunk, len(queue))):
                move = f"Insert customer {first + 1:,} of {len(queue):,}"
                yield monitor.heartbeat(move, float(pair.totals.value))

    def by_past_success() -> np.ndarray:
        return ranked(-data.sites["value"] * (orders["taken"] + 1) / (orders["tried"] + 1))

    yield from insert_unserved(by_demand)
    monitor.reach(float(pair.totals.value), 0)
    yield monitor.step("Insert by demand", gained(monitor.value), inserted=route_of(pair))

    position = 0
    length = 1
    while not monitor.finished:
        before = route_of(pair)
        best = monitor.best.value
        position %= max(1, len(before))
        shake(data, pair, position, length)
        kept = route_of(pair)
        learnt = monitor.iteration >= options.frequencies_after
        yield from insert_unserved(by_past_success() if learnt else by_demand)
        monitor.reach(float(pair.totals.value))
        count = int(pair.totals.count)
        position += length
        length = 1 if monitor.best.value > best or 2 * length >= count else length + 1
        if monitor.due:
            row = (position % max(1, count) + 1, length)
            next_shake = Table("Next shake", ("position", "length"), (row,))
            state = (next_shake, insertion.sequences_table(pair))
            yield shake_step(monitor, before, kept, route_of(pair), state)
