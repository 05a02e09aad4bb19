"""The record of a run, of bounded size: the request, the timed steps and the result."""

import threading
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from operator import attrgetter
from typing import Any

from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Node, Step
from travis.solvers.search import Request
from travis.solvers.trace import step_codec
from travis.solvers.trace.packing import Key as Key
from travis.solvers.trace.packing import Record as Record
from travis.solvers.trace.packing import pack, unpack, unpack_outline, unpack_part, unpack_words
from travis.solvers.trace.tree import Tree

BUDGET = 32 * 2**20
TREE_BUDGET = 48 * 2**20

_KEY = attrgetter("key")
_SECONDS = attrgetter("seconds")


class Trace:
    """A run's steps and result.

    Over its budget, it thins itself to its start, its improvements and an even sample.

    Any thread may read while others record: `records` only grows at its end, or is replaced whole.
    `options` are those in force, with the ones that the solver chose. `failure` says why a run has
    no `solution`.
    """

    def __init__(self, request: Request, budget: int = BUDGET) -> None:
        self.request = request
        self.problem = problem_of(request.task.instance)
        self.options: dict[str, Any] = dict(request.options)
        self.solution: Solution | None = None
        self.failure = ""
        self.records: list[Record] = []
        self.tree = Tree(TREE_BUDGET)
        self._budget = budget
        self._size = 0
        self._said: tuple[object, ...] = ()
        self._plan_type = step_codec.plan_type(self.problem)
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        """The bytes held, by a generous estimate."""
        return self._size + self.tree.size

    @property
    def skipped(self) -> int:
        """How many of the run's iterations have no recorded step."""
        iterations = {record.iteration for record in self.records[:]} - {0}
        return max(iterations, default=0) - len(iterations)

    def skipped_before(self, record: Record) -> int:
        """How many iterations just before this step are not recorded."""
        before = self.neighbour(record.key, -1)
        return max(0, record.iteration - before.iteration - 1) if before else 0

    def append(
        self, step: Step, seconds: float, line: bytes | None = None, detailed: bool = False
    ) -> None:
        """Record the run's next step, unless it only repeats the last.

        `line` is the step, if already encoded.
        """
        said = (
            step.iteration,
            step.sentence,
            step.current_value,
            step.best_value,
            step.bound,
            step.infeasible,
        )
        if said == self._said:
            return
        last, rank = self.records[-1].key if self.records else (-1, 0)
        key = (step.iteration, 0) if step.iteration > last else (last, rank + 1)
        record = pack(key, seconds, step, line)._replace(detailed=detailed)
        with self._lock:
            self._said = said
            self.tree.add(step.iteration, step.nodes)
            self.records.append(record)
            self._grow(record.size)

    def fill(self, steps: Sequence[Step]) -> None:
        """Put replayed steps between the recorded ones, at interpolated times."""
        with self._lock:
            # Room is made first, so that the steps that were just asked for are not thinned away.
            found = {
                step.iteration: pack((step.iteration, 0), 0.0, step) for step in reversed(steps)
            }
            if self._size + sum(record.size for record in found.values()) > self._budget:
                self._thin()
            records = self.records
            added = []
            for record in found.values():
                at = bisect_left(records, record.key, key=_KEY)
                if 0 < at < len(records) and records[at].iteration != record.iteration:
                    before = records[at - 1]
                    after = records[at]
                    share = (record.iteration - before.iteration) / (
                        after.iteration - before.iteration
                    )
                    added.append(
                        record._replace(
                            seconds=before.seconds + share * (after.seconds - before.seconds)
                        )
                    )
            for step in steps:
                self.tree.add(step.iteration, step.nodes)
            self.records = sorted(records + added, key=_KEY)
            self._grow(sum(record.size for record in added))

    def refine(self, steps: Sequence[Step]) -> None:
        """Give recorded steps the parts that a detailed replay has found."""
        with self._lock:
            records = self.records[:]
            for iteration, group in groupby(steps, attrgetter("iteration")):
                found = {step.sentence: step for step in group}
                first = bisect_left(records, (iteration, 0), key=_KEY)
                for at in range(first, bisect_left(records, (iteration + 1, 0), key=_KEY)):
                    old = records[at]
                    # An earlier release may have worded the iteration's only step differently.
                    only = next(iter(found.values())) if len(found) == 1 and at == first else None
                    step = found.get(self.words(old).sentence, only)
                    new = pack(old.key, old.seconds, step) if step and step.parts else old
                    records[at] = new._replace(detailed=True)
                    self._size += new.size - old.size
            self.records = records

    def reveal(self, iteration: int, nodes: Sequence[Node]) -> None:
        """Add a replayed step's nodes to the tree."""
        with self._lock:
            self.tree.add(iteration, nodes)

    def restore(self, records: list[Record]) -> None:
        """Take the records of a saved run."""
        with self._lock:
            self.records = records
            self._size = 0
            self._grow(sum(record.size for record in records))

    def shrink(self, budget: int) -> None:
        """Thin the steps to fit in fewer bytes. A replay may add to them again."""
        with self._lock:
            own = self._budget
            self._budget = min(self._budget, budget)
            self._grow(0)
            self._budget = own

    def step(self, record: Record) -> Step:
        return unpack(record, self._plan_type)

    def step_alone(self, record: Record) -> Step:
        """The step with only the words of its parts, each of which may hold a whole plan."""
        return unpack_outline(record, self._plan_type)

    def part(self, record: Record, index: int) -> Step:
        return unpack_part(record, index, self._plan_type)

    def words(self, record: Record) -> Step:
        """The step without its plans, tables and nodes, which take long to unpack."""
        return unpack_words(record, self._plan_type)

    def index(self, key: Key) -> int:
        """The place of the last record at or before `key`."""
        return max(0, bisect_right(self.records, key, key=_KEY) - 1)

    def at(self, iteration: int) -> Record | None:
        """The first step of an iteration, if it is recorded."""
        records = self.records
        at = bisect_left(records, (iteration, 0), key=_KEY)
        return records[at] if at < len(records) and records[at].iteration == iteration else None

    def neighbour(self, key: Key, direction: int) -> Record | None:
        """The record after (1) or before (-1) `key`."""
        records = self.records
        at = (
            bisect_right(records, key, key=_KEY)
            if direction > 0
            else bisect_left(records, key, key=_KEY) - 1
        )
        return records[at] if 0 <= at < len(records) else None

    def improvement(self, key: Key, direction: int) -> Record | None:
        """The nearest record after (1) or before (-1) `key` that shows a new best."""
        records = self.records
        if direction > 0:
            places = range(bisect_right(records, key, key=_KEY), len(records))
        else:
            places = range(bisect_left(records, key, key=_KEY) - 1, -1, -1)
        for at in places:
            if records[at].best is not None and (
                at == 0 or records[at].best != records[at - 1].best
            ):
                return records[at]
        return None

    def outline(self, points: int = 250) -> list[Record]:
        """Enough records to draw the run's curves: spread over its steps, and over its time."""
        records = self.records
        if (count := len(records)) <= 2 * points:
            return records[:count]
        times = (records[count - 1].seconds * k / points for k in range(points))
        chosen = {bisect_left(records, time, hi=count - 1, key=_SECONDS) for time in times}
        return [
            records[at]
            for at in sorted({*chosen, *range(0, count, count // points + 1), count - 1})
        ]

    def _grow(self, size: int) -> None:
        self._size += size
        if self._size > self._budget:
            self._thin()

    def _thin(self) -> None:
        if len(records := self.records) < 3:
            return
        sizes = list(accumulate(record.size for record in records[:-1]))
        opening = max(1, bisect_right(sizes, self._budget // 5))
        better = list(_improvements(records, opening))
        improving = {record.key for record in better}
        kept = records[:opening] + _spread(better, self._budget // 3)
        room = self._budget * 3 // 4 - sum(record.size for record in kept)
        kept += _spread(
            [record for record in records[opening:] if record.key not in improving], room
        )
        self.records = sorted(kept, key=_KEY)
        self._size = sum(record.size for record in kept)


def _improvements(records: list[Record], first: int = 0) -> Iterator[Record]:
    if first == 0 and records and records[0].best is not None:
        yield records[0]
    pairs = pairwise(records[max(0, first - 1) :])
    yield from (
        after for before, after in pairs if after.best != before.best and after.best is not None
    )


def _spread(records: list[Record], room: int) -> list[Record]:
    """As many records as fit, evenly spaced in time. The last always stays."""
    kept = records
    gap = max(records[-1].seconds - records[0].seconds, 1e-9) / len(records) if records else 0.0
    while len(kept) > 1 and sum(record.size for record in kept) > room:
        kept = list({record.seconds // gap: record for record in kept}.values())
        gap *= 1.5
    return kept
