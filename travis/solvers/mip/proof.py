"""What a bound from HiGHS proves.

HiGHS computes in floating point, within tolerances. Its bound is therefore weakened by a margin,
and counts as meeting a checked value only where no better plan can hide in that margin.
Everything here is worded for a maximum.
"""

import math
from dataclasses import dataclass

_ABSOLUTE_NOISE = 1e-6
_RELATIVE_NOISE = 1e-9
_ROUNDING = 1e-12
"""The relative error of a sum of floats, generously."""
_NEGLIGIBLE = 1e-4
"""Plans that differ by less in value count as equally good."""
_WIDEST_COSTS = 1e9
"""Where the costs' ratio is greater, the small ones drown in HiGHS's tolerances."""
_MARGINS_PER_GRAIN = 20


@dataclass(frozen=True)
class Precision:
    """Of an objective: its extreme coefficients, and what the optimum is a multiple of, or 0."""

    smallest_cost: float = 0.0
    largest_cost: float = 0.0
    grain: float = 0.0

    @property
    def drowns_small_costs(self) -> bool:
        return self.largest_cost > _WIDEST_COSTS * self.smallest_cost

    def proven(self, claimed: float, value: float | None) -> float:
        """The bound that follows from HiGHS's claim; infinite if the checked `value` refutes it."""
        if not math.isfinite(claimed):
            return math.inf
        margin = _ABSOLUTE_NOISE + _RELATIVE_NOISE * max(abs(claimed), self.largest_cost)
        if value is not None and value > claimed + margin:
            return math.inf
        if self.grain > _MARGINS_PER_GRAIN * margin:
            # The margin is doubled, or a value at its very edge could be lost to rounding.
            bound = round(math.floor((claimed + 2 * margin) / self.grain) * self.grain, 9)
            if value is None or bound > value + margin:
                return bound
            return value if bound >= value - margin else math.inf
        if value is not None and self._meets(claimed, value, margin):
            return value
        return claimed + 2 * margin

    def _meets(self, claimed: float, value: float, margin: float) -> bool:
        if margin > _NEGLIGIBLE and self.drowns_small_costs:
            return False
        return abs(claimed - value) <= min(margin, max(_NEGLIGIBLE, _ROUNDING * abs(value)))
