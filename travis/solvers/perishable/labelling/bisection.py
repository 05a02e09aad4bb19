"""Best-first bisection over the departure time."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.perishable.labelling.completion_bounds import set_pins
from travis.solvers.perishable.labelling.departures import Departures, Span
from travis.solvers.perishable.labelling.passes import Found, Passes
from travis.solvers.perishable.labelling.relaxation import Relaxation, relax
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.model.selection import round_trip, worth

_FIRST_BEAM = 8
_BEAM_GROWTH = 8
_MOST_OPEN = 200_000
_NOBODY = np.zeros(0, np.int64)
_NOTHING_FOUND = Found(_NOBODY, -math.inf, -math.inf, 0)

Verdict = Literal["pruned", "solved", "split", "widened", "abandoned"]


class Interval(NamedTuple):
    """Departures that may still hold a better plan. The least is visited first."""

    negated_bound: float
    negated_depth: int
    lo: float
    hi: float
    path: tuple[int, ...]  # from the root of the search tree: 0 for a lower half, 1 for an upper
    beam: int
    early_windows: bool  # how it is relaxed; see `relax`

    @property
    def bound(self) -> float:
        return -self.negated_bound


class Visit(NamedTuple):
    """What came of an interval."""

    interval: Interval
    verdict: Verdict
    bound: float
    found: Found  # under the interval's relaxation
    before: np.ndarray  # the best selection
    after: np.ndarray  # the same object, unless the visit improved on it
    value: float  # of `after`
    halves: tuple[Interval, ...]
    table_bound: float  # after the backward pass
    middle: tuple[float, Found] | None  # the departure that was labelled exactly, if one was

    @property
    def improved(self) -> bool:
        return self.after is not self.before


class Bisection:
    """The search for the best selection that holds all pins, from a feasible `start` or none."""

    def __init__(
        self,
        passes: Passes,
        pins: frozenset[int],
        start: np.ndarray | None = None,
        value: float = -math.inf,
    ) -> None:
        self._best = Incumbent(maximises=True, margin=EPS, plan=start, value=value)
        self._passes = passes
        self._departures = Departures(passes.data)
        self._abandoned_bound = -math.inf
        self.open = [
            Interval(-passes.ceiling, 0, lo, hi, (), _FIRST_BEAM, early_windows=False)
            for lo, hi in self._departures.all
        ]
        set_pins(passes.bounds, pins)

    @property
    def selection(self) -> np.ndarray:
        """The best so far; empty until there is one."""
        return _NOBODY if self._best.plan is None else self._best.plan

    @property
    def value(self) -> float:
        """What the best selection is worth; −∞ until there is one."""
        return self._best.value

    @property
    def bound(self) -> float:
        """A bound on the optimum, valid between two visits."""
        bound = max(self._abandoned_bound, self.open[0].bound if self.open else -math.inf)
        return bound if bound > self.value + EPS else self.value

    @property
    def finished(self) -> bool:
        return not self.open or self.open[0].bound <= self.value + EPS

    def visits(self) -> Iterator[Visit | None]:
        """Visit the intervals. None stands for a slice of work, which has changed nothing yet."""
        while not self.finished:
            yield (yield from self._visit(self.open[0]))

    def _visit(self, interval: Interval) -> Generator[None, None, Visit]:
        passes = self._passes
        before = self.selection
        best = replace(self._best)  # a copy, so that a step in between sees no half-done visit
        relaxation = relax(passes.data, interval.lo, interval.hi, interval.early_windows)
        bound = min(interval.bound, (yield from passes.backward(relaxation)))
        table_bound = bound
        found = _NOTHING_FOUND
        middle = None
        if bound > self.value + EPS:
            found = yield from passes.forward(relaxation, self.value, interval.beam)
            bound = min(bound, max(self.value, found.value, found.dropped))
            self._offer(best, found)
        if found.value > best.value + EPS:  # the relaxed tour is no plan of that value
            departure = self._departures.middle(interval.lo, interval.hi)
            exact = yield from self._try_exactly(departure, interval, relaxation, best.value)
            self._offer(best, exact)
            middle = departure, exact
        self._best = best
        heapq.heappop(self.open)
        verdict, halves = self._branch(interval._replace(negated_bound=-bound), found)
        return Visit(
            interval,
            verdict,
            bound,
            found,
            before,
            self.selection,
            self.value,
            halves,
            table_bound,
            middle,
        )

    def _try_exactly(
        self, middle: float, interval: Interval, relaxation: Relaxation, threshold: float
    ) -> Generator[None, None, Found]:
        """Label the tours that leave in the interval's middle. They need no relaxing."""
        exact = relax(self._passes.data, middle, middle)
        offset = min(relaxation.lead, middle - interval.lo)
        return self._passes.forward(exact, threshold, interval.beam, offset)

    def _offer(self, best: Incumbent[np.ndarray], found: Found) -> None:
        if found.value > -math.inf:
            value = worth(self._passes.data, found.selection, len(found.selection))
            if value > -math.inf:
                best.offer(found.selection, value)

    def _branch(self, interval: Interval, found: Found) -> tuple[Verdict, tuple[Interval, ...]]:
        """Close the interval, halve it if its relaxation is too loose, or else widen its beam."""
        if interval.bound <= self.value + EPS:
            return ("solved" if found.value > -math.inf else "pruned"), ()
        spans = []
        if len(self.open) < _MOST_OPEN:
            spans = self._departures.halves(interval.lo, interval.hi)
        widest = self._passes.widest_beam
        halving_helps = bool(spans) and found.value > self.value + EPS
        widening_helps = found.dropped > self.value + EPS and interval.beam < widest
        if widening_helps and not halving_helps:
            beam = min(widest, interval.beam * _BEAM_GROWTH)
            heapq.heappush(self.open, interval._replace(beam=beam))
            return "widened", ()
        if not spans:
            self._abandoned_bound = max(self._abandoned_bound, interval.bound)
            return "abandoned", ()
        return "split", self._split(interval, spans, found.selection)

    def _split(
        self, interval: Interval, spans: list[Span], relaxed: np.ndarray
    ) -> tuple[Interval, ...]:
        data = self._passes.data
        tour = round_trip(data, relaxed, len(relaxed))
        # A tour that is too long for the lifespan at any departure would survive in both halves,
        # unless they keep the lifespan exact and relax the windows instead.
        child = interval._replace(
            negated_depth=interval.negated_depth - 1,
            beam=max(_FIRST_BEAM, interval.beam // _BEAM_GROWTH),
            early_windows=tour.driving_age + tour.production > data.lifespan + EPS,
        )
        halves = tuple(
            child._replace(lo=lo, hi=hi, path=(*interval.path, side))
            for side, (lo, hi) in enumerate(spans)
        )
        for half in halves:
            heapq.heappush(self.open, half)
        return halves
