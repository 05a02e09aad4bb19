"""How often each kind of move was tried and accepted, and what it gained."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from travis.solvers.protocol import Node, Outcome
from travis.solvers.trace.log import Log
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import single_steps

UNNAMED = "any move"


@dataclass
class Count:
    tried: int = 0
    accepted: int = 0  # with those that were a new best
    gain: float = 0.0  # of the best value


@dataclass
class Tally:
    """The counts by kind of move, from iteration 1 on.

    A gain that came during iterations that were not counted belongs to no kind, but to `unseen`.
    """

    kinds: dict[str, Count] = field(default_factory=dict)
    unseen: float = 0.0
    counted: int = 0  # iterations
    iterations: int = 0  # of the run, up to the last that was counted
    _best: float | None = None

    def add(self, iteration: int, kind: str, outcome: Outcome | None, best: float | None) -> None:
        gain = 0.0 if best is None or self._best is None else abs(float(best) - self._best)
        self._best = self._best if best is None else float(best)
        if iteration == 0:
            return
        if iteration > self.iterations + 1:
            self.unseen += gain
            gain = 0.0
        if outcome is not None or gain:  # otherwise it only tells of work in hand
            count = self.kinds.setdefault(kind or UNNAMED, Count())
            count.tried += 1
            count.accepted += outcome not in (Outcome.REJECTED, Outcome.PRUNED)
            count.gain += gain
        self.counted += iteration > self.iterations
        self.iterations = max(self.iterations, iteration)

    @property
    def complete(self) -> bool:
        return self.counted == self.iterations


def recorded_tally(log: Log) -> Tally:
    tally = Tally()
    for record, line in log:
        tally.add(record.iteration, line.kind, line.outcome, record.best)
    return tally


def survey(trace: Trace, tally: Tally, stop: threading.Event, stride: int = 1) -> Iterator[int]:
    """Run the solver again, to count every step and to complete the tree. Yield the iterations.

    With a `stride`, only a sample is seen, which sketches the tree's upper levels.
    """
    revealed: Sequence[Node] = ()
    for step in single_steps(trace, 0, trace.records[-1].iteration, stop, stride=stride):
        tally.add(step.iteration, step.kind, step.verdict, step.best_value)
        known = set(map(id, revealed))  # most of a step's nodes are those of the step before
        trace.reveal(step.iteration, [node for node in step.nodes if id(node) not in known])
        revealed = step.nodes
        yield step.iteration
