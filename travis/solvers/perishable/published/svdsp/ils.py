"""Iterated local search (Algorithm 4.5): shake out consecutive deliveries, and insert what fits.

Every result is accepted.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.published.monitor import Monitor, shake_step, tell_shake
from travis.solvers.perishable.published.priorities import by_falling_demand, ranked
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svdsp import insertion
from travis.solvers.perishable.published.svdsp.attempts import attempt, attempt_each
from travis.solvers.perishable.published.svdsp.narration import Attempt, sequences_table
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

    def standing() -> tuple[Plan, float]:
        return plan_of(pair), float(pair.totals.value)

    def insert_unserved(preferred: np.ndarray, parts: Parts) -> Iterator[Step]:
        queue = preferred[~orders["served"][preferred]]
        for first in range(0, len(queue), chunk):
            waiting = queue[first : first + chunk]
            while parts and len(waiting):
                customer = int(waiting[0])
                result = attempt(data, pair, criterion, by_demand, customer)
                Attempt(data, pair, customer, result).tell(parts)
                waiting = waiting[1:]
            attempt_each(data, pair, criterion, by_demand, waiting)
            if monitor.overdue(3 * n * min(chunk, len(queue))):
                move = f"Insert customers, with {len(queue) - first:,} to try"
                yield monitor.heartbeat("fill", move, float(pair.totals.value))

    def by_past_success() -> np.ndarray:
        return ranked(-data.sites["value"] * (orders["taken"] + 1) / (orders["tried"] + 1))

    parts = Parts(control, 0, standing)
    yield from insert_unserved(by_demand, parts)
    monitor.reach(float(pair.totals.value), 0)
    yield monitor.start_step("Fill the empty tour, largest demand first", route_of(pair), parts)

    position = 0
    length = 1
    while not monitor.finished:
        before = route_of(pair)
        best = monitor.best.value
        position %= max(1, len(before))
        shake(data, pair, position, length)
        kept = route_of(pair)
        shaken = (("position", position + 1), ("length", length))
        parts = Parts(control, monitor.iteration + 1, standing)
        tell_shake(parts, before, kept, shaken)
        learnt = monitor.iteration >= options.frequencies_after
        yield from insert_unserved(by_past_success() if learnt else by_demand, parts)
        monitor.reach(float(pair.totals.value))
        count = int(pair.totals.count)
        position += length
        length = 1 if monitor.best.value > best or 2 * length >= count else length + 1
        if monitor.due:
            row = (position % max(1, count) + 1, length)
            next_shake = Table("Next shake", ("position", "length"), (row,))
            state = (next_shake, sequences_table(pair))
            yield shake_step(monitor, before, kept, route_of(pair), state, shaken, parts)
