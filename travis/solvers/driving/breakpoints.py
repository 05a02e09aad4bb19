"""The conditions on a step at which a search pauses."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from travis.core.numbers import pretty
from travis.solvers.protocol import Outcome, Step


class Hit(NamedTuple):
    """Why a search pauses, and at which part of the step, if not at the step itself."""

    cause: str
    part: int | None = None


@dataclass(frozen=True)
class Breakpoints:
    """When to pause. For all but an iteration, the search goes step by step to miss nothing."""

    new_best: bool = False
    customers: frozenset[int] = frozenset()
    outcomes: frozenset[Outcome] = frozenset()
    lines: frozenset[int] = frozenset()  # of the pseudocode; they need the steps' parts
    value: float | None = None  # that the best value reaches or passes
    iteration: int | None = None

    def __bool__(self) -> bool:
        return self != Breakpoints()

    def most(self, done: int) -> int | None:
        """How many iterations a search that has done so many may do at once."""
        if replace(self, iteration=None):
            return 1
        if self.iteration is None or self.iteration <= done:
            return None
        return max(1, self.iteration - done - 1)  # the step before shows what the last one changed

    def hit(self, step: Step, before: Step | None, maximises: bool, first: int = 0) -> Hit | None:
        """The first pause within this step. Its parts are looked at from the `first` on."""
        for index, part in enumerate(step.parts[first:], first):
            if part.line in self.lines:
                return Hit(f"line {part.line} was reached", index)
        cause = self._cause(step, before, maximises)
        return Hit(cause) if cause else None

    def _cause(self, step: Step, before: Step | None, maximises: bool) -> str:
        if step.line in self.lines:
            return f"line {step.line} was reached"
        if touched := self.customers.intersection(step.customers):
            return f"customer {min(touched)} was touched"
        if self.new_best and _improves(step, before):
            return "a new best was found"
        if step.verdict in self.outcomes:
            return f"a move was {step.outcome.value}"
        if self._reached(step, maximises) and not self._reached(before, maximises):
            return f"the best value reached {pretty(self.value or 0)}"
        done = before.iteration if before else -1
        if self.iteration is not None and done < self.iteration <= step.iteration:
            return f"iteration {self.iteration:,} was reached"
        return ""

    def _reached(self, step: Step | None, maximises: bool) -> bool:
        if self.value is None or step is None or step.best_value is None:
            return False
        return step.best_value >= self.value if maximises else step.best_value <= self.value


def _improves(step: Step, before: Step | None) -> bool:
    if step.outcome is Outcome.BEST:
        return True
    if before is None or None in (before.best_value, step.best_value):
        return False
    return step.best_value != before.best_value
