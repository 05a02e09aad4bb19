"""Best-first bisection over the departure time."""

import heapq
import math
from collections.abc import Generator, Iterator
from typing import Literal, NamedTuple

import numpy as np

from travis.solvers.perishable.labelling.departures import Departures
from travis.solvers.perishable.labelling.outlook import set_pins
from travis.solvers.perishable.labelling.passes import Found, Passes
from travis.solvers.perishable.published.fixed.chain import EPS
from travis.solvers.perishable.published.fixed.selection import AGE, MADE, round_trip, worth

_FIRST_BEAM = 8
_GROWTH = 8
_MOST_OPEN = 200_000

Verdict = Literal["pruned", "solved", "split", "widened", "abandoned"]


class Interval(NamedTuple):
    """Departures that may still hold a better plan.

    The least interval has the highest bound, and then most depth.
    """

    rank: float
    height: int
    lo: float
    hi: float
    path: tuple[int, ...]
    beam: int
    relative: bool

    @property
    def bound(self) -> float:
        return -self.rank


class Visit(NamedTuple):
    """What came of an interval.

    `tried` is the relaxation's best selection, worth `relaxed` there. `before` and `after` are the
    best selection, the same object unless the visit improved on it, and `value` is what it is worth
    afterwards.
    """

    interval: Interval
    verdict: Verdict
    bound: float
    labels: int
    tried: np.ndarray
    relaxed: float
    before: np.ndarray
    after: np.ndarray
    value: float
    halves: tuple[Interval, ...]


class Bisection:
    """The search for the best selection that holds all the pins.

    `value` is minus infinity until there is one.
    """

    def __init__(
        self, passes: Passes, pins: frozenset[int], selection: np.ndarray, value: float
    ) -> None:
        self.selection = selection
        self.value = value
        self._passes = passes
        self._departures = Departures(passes.chain)
        self._abandoned = -math.inf
        self.open = [
            Interval(-passes.ceiling, 0, *span, (), _FIRST_BEAM, False)
            for span in self._departures.all
        ]
        set_pins(passes.outlook, pins)

    @property
    def bound(self) -> float:
        """Valid between two visits."""
        bound = max(self._abandoned, self.open[0].bound if self.open else -math.inf)
        return bound if bound > self.value + EPS else self.value

    @property
    def finished(self) -> bool:
        return not self.open or self.open[0].bound <= self.value + EPS

    def visits(self) -> Iterator[Visit | None]:
        """None stands for a slice of work within a visit, which has changed nothing yet."""
        while not self.finished:
            yield (yield from self._visit(self.open[0]))

    def _visit(self, interval: Interval) -> Generator[None, None, Visit]:
        passes = self._passes
        lo = interval.lo
        hi = interval.hi
        before = self.selection
        frame = passes.frame(lo, hi, interval.relative)
        bound = min(interval.bound, (yield from passes.backward(frame)))
        found = Found(before[:0], -math.inf, -math.inf, 0)
        best = (self.value, before)
        if bound > self.value + EPS:
            found = yield from passes.forward(frame, self.value, interval.beam)
            bound = min(bound, max(self.value, found.value, found.dropped))
            best = self._better(best, found)
        if (
            found.value > best[0] + EPS
        ):  # the relaxation's tour is no plan, so look for one in the middle
            middle = self._departures.middle(lo, hi)
            offset = min(frame.lead, middle - lo)
            best = self._better(
                best,
                (
                    yield from passes.forward(
                        passes.frame(middle, middle), best[0], interval.beam, offset
                    )
                ),
            )
        self.value, self.selection = best
        heapq.heappop(self.open)
        verdict, halves = self._branch(interval._replace(rank=-bound), found)
        return Visit(
            interval,
            verdict,
            bound,
            found.labels,
            found.selection,
            found.value,
            before,
            self.selection,
            self.value,
            halves,
        )

    def _better(self, best: tuple[float, np.ndarray], found: Found) -> tuple[float, np.ndarray]:
        if found.value == -math.inf:
            return best
        value = worth(self._passes.chain, found.selection, len(found.selection))
        return (value, found.selection) if value > best[0] + EPS else best

    def _branch(self, interval: Interval, found: Found) -> tuple[Verdict, tuple[Interval, ...]]:
        """Close the interval, halve it if its relaxation is too loose, or else try again with more
        labels.
        """
        if interval.bound <= self.value + EPS:
            return "solved" if found.value > -math.inf else "pruned", ()
        chain = self._passes.chain
        widest = self._passes.widest_beam
        spans = (
            self._departures.halves(interval.lo, interval.hi) if len(self.open) < _MOST_OPEN else []
        )
        loose = found.value > self.value + EPS
        if not (loose and spans) and found.dropped > self.value + EPS and interval.beam < widest:
            heapq.heappush(self.open, interval._replace(beam=min(widest, interval.beam * _GROWTH)))
            return "widened", ()
        if not spans:
            self._abandoned = max(self._abandoned, interval.bound)
            return "abandoned", ()
        # A tour that is too long for the lifespan at any departure would survive in both halves,
        # unless they measure time from the departure.
        tour = round_trip(chain, found.selection, len(found.selection))
        relative = tour[AGE] + tour[MADE] > chain.lifespan + EPS
        beam = max(_FIRST_BEAM, interval.beam // _GROWTH)
        halves = tuple(
            Interval(
                interval.rank, interval.height - 1, *span, (*interval.path, side), beam, relative
            )
            for side, span in enumerate(spans)
        )
        for half in halves:
            heapq.heappush(self.open, half)
        return "split", halves
