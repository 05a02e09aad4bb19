"""The parts of one iteration, collected while somebody steps into it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from travis.solvers.kit.wording import named
from travis.solvers.protocol import Control, Outcome, Step

MOST_PARTS = 60
MOST_PLACES = 3
"""Of those that an insertion passed over."""

_MOST_REFUSALS = 8


class Parts:
    """The parts of an iteration. It is false once no more are wanted, and at full speed.

        parts = Parts(control, iteration, lambda: (plan_of(state), value_of(state)))
        shake(state)
        if parts:
            parts.add("shake", "Take out customer 4", removed=(4,))
        yield Step(..., parts=parts.told())

    `standing` gives the plan and its value, for a part that does not bring its own.
    """

    def __init__(
        self,
        control: Control,
        iteration: int,
        standing: Callable[[], tuple[Any, float | None]] = lambda: (None, None),
    ) -> None:
        self._wanted = control.detailed
        self._iteration = iteration
        self._standing = standing
        self._steps: list[Step] = []
        self._refusals = 0
        self._pooled: list[int] = []  # refused customers who get one part together
        self._pooled_at = ""

    def __bool__(self) -> bool:
        return self._wanted and len(self._steps) < MOST_PARTS

    def add(
        self,
        at: str,
        move: str,
        reason: str = "",
        outcome: Outcome | None = None,
        **details: Any,
    ) -> None:
        """Add a part at the line of this name. Without an outcome, it is neutral.

        `details` are the other fields of `Step`.
        """
        self._tell_pooled()
        if not self:
            return
        if "current" not in details:
            details["current"], details["current_value"] = self._standing()
        details.update(at=at, kind=at, neutral=outcome is None)
        self._steps.append(
            Step(self._iteration, move, outcome or Outcome.ACCEPTED, reason, **details)
        )

    def pools(self, at: str, refused: int) -> bool:
        """Whether this refusal needs no part of its own. The first few of an iteration do."""
        self._refusals += 1
        if self._refusals <= _MOST_REFUSALS:
            return False
        self._pooled.append(refused)
        self._pooled_at = at
        return True

    def told(self) -> tuple[Step, ...]:
        """For `Step.parts`."""
        self._tell_pooled()
        if len(self._steps) < MOST_PARTS:
            return tuple(self._steps)
        *first, last = self._steps
        reason = "; ".join(filter(None, (last.reason, "any further parts are left out")))
        return (*first, replace(last, reason=reason))

    def _tell_pooled(self) -> None:
        pooled = self._pooled
        self._pooled = []
        if pooled:
            last = self._steps[-1]
            self.add(
                self._pooled_at,
                f"Try {named(pooled)}",
                "no place will do",
                Outcome.REJECTED,
                current=last.current,
                current_value=last.current_value,
            )
