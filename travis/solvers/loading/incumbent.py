"""The best routes of a heuristic so far."""

import math
from dataclasses import dataclass

from travis.problems.loading.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.protocol import Outcome, Step

# Values that differ by no more are the same sum, added in another order.
_RELATIVE_TIE = 1e-11
_ABSOLUTE_TIE = 1e-12


@dataclass(kw_only=True)
class BestRoutes(Incumbent[Plan]):
    """An incumbent that takes no routes which need a missing road."""

    maximises: bool = False
    relative_margin: float = 1e-12
    impassable: float = math.inf  # routes that cost this much drive where there is no road
    limited: bool = False  # whether a route's duration has a limit

    def improved_by(self, value: float) -> bool:
        return value < self.impassable and super().improved_by(value)

    def matched_by(self, value: float) -> bool:
        """Whether routes of this cost are at least as good, up to rounding."""
        return self.improved_by(value * (1 - _RELATIVE_TIE) - _ABSOLUTE_TIE)

    def step(
        self, iteration: int, move: str, outcome: Outcome, reason: str = "", **details: object
    ) -> Step:
        if self.plan is None and iteration:
            fault = "breaks a rule" if self.limited else "needs a missing road"
            reason += f"; every plan so far {fault}"
        return super().step(iteration, move, outcome, reason, **details)
