"""The departure times that are worth trying, and how an interval of them is halved."""

import math
from bisect import bisect_left, bisect_right

from travis.solvers.perishable.model.problem_data import ProblemData

Span = tuple[float, float]

_NARROWEST = 1e-10
"""An interval is not halved below this width, which is lost in rounding."""


class Departures:
    """The times at which some selection may first be able to leave. It gains nothing by waiting.

    That is when the plant opens, when production from time 0 ends, or, with shifts, at most a
    lifespan before some window opens. Such times are multiples of a step, which is 0 where they
    need not be whole.
    """

    def __init__(self, data: ProblemData) -> None:
        sites = data.sites
        opens = float(sites[0].opens)
        production = sites["production"]
        most_production = float(min(production.sum(), data.lifespan + production.max()))
        spans = [(opens, max(opens, most_production))]
        self._step = data.time_scale
        if not data.starts_at_zero and data.lifespan < math.inf:
            self._step = 1.0 if data.whole_times else 0.0
            for time in sorted(sites["opens"][1:].tolist()):
                if time - data.lifespan > spans[-1][1]:
                    spans.append((time - data.lifespan, time))
                else:
                    spans[-1] = (spans[-1][0], max(spans[-1][1], time))
        self._begins, self._ends = zip(*spans, strict=True)
        self.all = self._clip(opens, float(sites["closes"][1:].max(initial=-math.inf)))

    def middle(self, lo: float, hi: float) -> float:
        middle = (lo + hi) / 2
        return max(lo, middle // self._step * self._step) if self._step else middle

    def halves(self, lo: float, hi: float) -> list[Span]:
        """The two halves, less what is not worth trying. Empty if it cannot be divided."""
        middle = self.middle(lo, hi)
        beyond = (middle // self._step + 1) * self._step if self._step else middle
        if not lo < beyond <= hi or hi - middle < _NARROWEST:
            return []
        return self._clip(lo, middle) + self._clip(beyond, hi)

    def _clip(self, lo: float, hi: float) -> list[Span]:
        first = bisect_left(self._ends, lo)
        last = bisect_right(self._begins, hi) - 1
        if lo > hi or first > last:
            return []
        return [(max(lo, self._begins[first]), min(hi, self._ends[last]))]
