"""A scenario: a name, changes against the day, and the plan found for it. It holds no instance."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from travis.core.numbers import LARGEST, Number, jsonable
from travis.problems.fields import Node
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.proposal import untimed_plan


class Change(NamedTuple):
    """More or less of something. `what_if.changes.KINDS` says what each kind does."""

    kind: str
    amount: Number
    of: str = ""  # a vehicle, line or product, by name or number; empty for the kind's default


@dataclass(frozen=True)
class Scenario:
    """One without changes is the day as it is."""

    name: str
    changes: tuple[Change, ...] = ()
    plan: Plan | None = None  # without times; it is checked again before anybody sees it
    solved_for: str = ""  # the fingerprint of the day for which it was searched; empty if never

    def to_data(self) -> dict[str, Any]:
        """As `json` can write it."""
        changes = [
            {"kind": change.kind, "amount": jsonable(change.amount), "of": change.of}
            for change in self.changes
        ]
        return {
            "name": self.name,
            "changes": changes,
            "plan": None if self.plan is None else _plan_data(self.plan),
            "solved_for": self.solved_for,
        }

    @classmethod
    def from_data(cls, node: Node) -> "Scenario":
        """The inverse of `to_data`. Bad data raises an `InputError` that names its path."""
        changes = tuple(
            Change(each["kind"].text(), each["amount"].number(LARGEST), each["of"].text())
            for each in node["changes"]
        )
        plan = None if node["plan"].value is None else untimed_plan(node["plan"])
        return cls(node["name"].text(), changes, plan, node["solved_for"].text())

    def unsolved(self) -> "Scenario":
        """The question without its answer, as another day takes it over."""
        return Scenario(self.name, self.changes)


def _plan_data(plan: Plan) -> dict[str, Any]:
    return {
        "tours": [{"vehicle": k, "customers": list(customers)} for k, customers in plan.tours],
        "production": [{"customer": i, "line": plan.line_of(i)} for i in plan.production],
    }
