"""The conditions on a step at which a search pauses."""

from dataclasses import dataclass

from travis.solvers.protocol import Outcome, Step


@dataclass(frozen=True)
class Breakpoints:
    """When to pause. While one is set, the search goes an iteration at a time to miss none."""

    new_best: bool = False
    customers: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return self.new_best or bool(self.customers)

    def hit(self, step: Step, before: Step | None) -> str:
        """Why the search should pause at this step, if it should."""
        if touched := self.customers.intersection(step.customers):
            return f"customer {min(touched)} was touched"
        return "a new best was found" if self.new_best and _improves(step, before) else ""


def _improves(step: Step, before: Step | None) -> bool:
    if step.outcome is Outcome.BEST:
        return True
    if before is None or None in (before.best_value, step.best_value):
        return False
    return step.best_value != before.best_value
