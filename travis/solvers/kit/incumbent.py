"""The best plan of a run so far, and the steps that carry it."""

import math
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from travis.solvers.protocol import Outcome, Step

PlanT = TypeVar("PlanT")


@dataclass(kw_only=True)
class Incumbent(Generic[PlanT]):
    """The best feasible plan so far, its value, and any proven bound on the optimum.

    A value is better only if it gains more than `margin`, plus the share `relative_margin` of the
    value that it would replace, so that rounding errors bring no new best.
    """

    maximises: bool
    margin: float = 0.0
    relative_margin: float = 0.0
    plan: PlanT | None = None
    value: float = math.nan  # undefined while there is no plan
    bound: float | None = None

    def better(self, value: float, than: float) -> bool:
        gain = value - than if self.maximises else than - value
        return gain > self.margin + self.relative_margin * abs(than)

    def improved_by(self, value: float) -> bool:
        """Whether a plan of this value would be a new best. Ask before building a costly plan."""
        return self.plan is None or self.better(value, self.value)

    def offer(self, plan: PlanT, value: float) -> bool:
        """Keep a feasible plan if it is a new best, and say whether it is."""
        improved = self.improved_by(value)
        if improved:
            self.keep(plan, value)
        return improved

    def keep(self, plan: PlanT, value: float) -> None:
        """Take this plan whatever its value: a kernel has ranked it, or it wins a tie."""
        self.plan = plan
        self.value = float(value)

    @property
    def meets_bound(self) -> bool:
        """Whether no plan can be better."""
        return self.bound is not None and not self.improved_by(self.bound)

    def step(
        self, iteration: int, move: str, outcome: Outcome, reason: str = "", **details: Any
    ) -> Step:
        """A step with this plan as its best. `details` are the other fields of `Step`."""
        bounded = self.bound is not None and math.isfinite(self.bound)
        return Step(
            iteration,
            move,
            outcome,
            reason,
            best=self.plan,
            best_value=None if self.plan is None else self.value,
            bound=self.bound if bounded else None,
            **details,
        )
