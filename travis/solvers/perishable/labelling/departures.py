"""The departure times that are worth trying, and how an interval of them is halved."""

import math
from bisect import bisect_left, bisect_right

from travis.solvers.perishable.published.fixed.chain import Chain

Span = tuple[float, float]


class Departures:
    """A selection loses nothing by leaving as early as it can.

    That is when the plant opens, when production from time 0 ends, or, with shifts, at most a
    lifespan before some window opens. Such times are multiples of `step`; it is 0 where they need
    not be whole.
    """

    def __init__(self, chain: Chain) -> None:
        site = chain.site
        lifespan = chain.lifespan
        opens = float(site["opens"][0])
        production = site["production"]
        spans = [(opens, max(opens, float(min(production.sum(), lifespan + production.max()))))]
        for time in (
            sorted(site["opens"][1:].tolist()) if chain.shifts and lifespan < math.inf else ()
        ):
            if time - lifespan > spans[-1][1]:
                spans.append((time - lifespan, time))
            else:
                spans[-1] = (spans[-1][0], max(spans[-1][1], time))
        self._begins, self._ends = zip(*spans, strict=True)
        self._step = float(chain.whole) if chain.shifts and lifespan < math.inf else chain.unit
        self.all = self._clip(opens, float(site["closes"][1:].max(initial=-math.inf)))

    def middle(self, lo: float, hi: float) -> float:
        middle = (lo + hi) / 2
        return max(lo, middle // self._step * self._step) if self._step else middle

    def halves(self, lo: float, hi: float) -> list[Span]:
        """Empty if the interval cannot be divided."""
        middle = self.middle(lo, hi)
        beyond = (middle // self._step + 1) * self._step if self._step else middle
        if not lo < beyond <= hi or hi - middle < 1e-10:
            return []
        return self._clip(lo, middle) + self._clip(beyond, hi)

    def _clip(self, lo: float, hi: float) -> list[Span]:
        first = bisect_left(self._ends, lo)
        last = bisect_right(self._begins, hi) - 1
        if lo > hi or first > last:
            return []
        return [(max(lo, self._begins[first]), min(hi, self._ends[last]))]
