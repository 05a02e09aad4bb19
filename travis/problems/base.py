"""What the three problems have in common, and what each must supply."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from travis.core.errors import InputError
from travis.core.numbers import INF, Number
from travis.problems.fields import Node
from travis.problems.identity import Identity
from travis.problems.pins import NO_PINS, Pins, unmet

InstanceT = TypeVar("InstanceT")
PlanT = TypeVar("PlanT")
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Settings = Mapping[str, Any]
"""Overrides of an instance, named like the flags of `travis solve`: `vehicles`, `distance_rule`,
`travel_weight`…
"""


@dataclass(frozen=True)
class Model:
    """A set of rules that a problem can be solved under."""

    name: str
    title: str
    help: str


@dataclass(frozen=True)
class Violation:
    """A broken rule, its size and its place.

    Tours and periods count from 1; customer 0 is the plant.
    """

    rule: str
    message: str
    size: Number = 1
    customer: int | None = None
    tour: int | None = None
    period: int | None = None


@dataclass(frozen=True)
class Report:
    """A checker's verdict: the recomputed objective, its named parts, and every violation."""

    objective: Number
    violations: tuple[Violation, ...] = ()
    parts: Mapping[str, Number] = field(default_factory=dict)

    @property
    def feasible(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Solution:
    """A plan, the rules it was made under, and how it was found: the content of a solution file.

    `plan` and `objective` are None when the status is `infeasible` or `unknown`; `note` then says
    why. `status` and `bound` hold among the plans that meet `pins`. `customers` identifies those of
    the instance that the solution was made for, where that is known.
    """

    model: str
    plan: Any
    objective: Number | None
    status: Status = "feasible"
    bound: float | None = None
    settings: Settings = field(default_factory=dict)
    solver: str = "hand"
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    threads: int = 1
    iterations: int = 0
    seconds: float = 0.0
    note: str = ""
    pins: Pins = NO_PINS  # on the class, so that a solution pickled without pins has it too
    customers: tuple[Identity, ...] = field(default=(), repr=False, compare=False)
    warning: str = ""  # what went wrong in the run: a program crashed, or a plug-in ran late


@dataclass(frozen=True)
class Assumption:
    """Defaults that nobody asked for, and the `settings` that give the likely `alternative`."""

    text: str
    alternative: str
    settings: Settings
    remedy: str  # the label of a button that applies the settings


@dataclass(frozen=True)
class Waiver:
    """A rule that a solver may ignore, because it ran on such files before the rule was read.

    `settings` switch the rule off, and `note` marks a plan that was made so.
    """

    rule: str
    settings: Settings
    note: str


class Problem(ABC, Generic[InstanceT, PlanT]):
    """A problem family. Layers above reach instances and plans through this, never through
    `if problem == …`.

    Instances are frozen dataclasses that validate themselves. Each has `name`, `distance_rule`,
    `generated` (how, or empty) and `n`, the number of customers. Weights and costs are part of the
    instance.
    """

    name: str
    title: str
    models: tuple[Model, ...]
    default_model: str
    maximises: bool  # by default; ask `maximises_on` about an instance
    instance_type: type
    plan_type: type
    setting_names: tuple[str, ...]
    timings: tuple[str, ...] = ()  # the ways to time a plan; `complete` takes the first

    @abstractmethod
    def settings(self, instance: InstanceT) -> dict[str, Any]:
        """The instance's own value for each of `setting_names`."""

    @abstractmethod
    def with_settings(self, instance: InstanceT, settings: Settings) -> InstanceT:
        """The instance under `settings`, which has a value for each of `setting_names`."""

    @abstractmethod
    def check(self, instance: InstanceT, model: str, plan: PlanT) -> Report:
        """Recompute the objective and list every violation.

        Raise `InputError` for a plan of another instance.
        """

    @abstractmethod
    def encode(self, plan: PlanT | None, settings: Settings) -> dict[str, Any]:
        """This problem's own keys of the solution file, `distance_rule` included."""

    @abstractmethod
    def decode(self, data: Mapping[str, Any]) -> tuple[PlanT, dict[str, Any]]:
        """The inverse of `encode`: a plan, and those settings that the file states."""

    def decode_proposal(self, data: Mapping[str, Any]) -> PlanT:
        """A plan that a program printed. It may leave out what `complete` fills in."""
        return self.decode(data)[0]

    @abstractmethod
    def summary(self, instance: InstanceT, model: str, plan: PlanT, report: Report) -> str:
        """One line on the plan's worth."""

    @abstractmethod
    def describe(self, instance: InstanceT, model: str, plan: PlanT) -> list[str]:
        """The plan as lines of plain text."""

    @abstractmethod
    def arcs(self, plan: PlanT) -> frozenset[tuple[int, int]]:
        """The legs that the plan drives, for comparing two plans."""

    @abstractmethod
    def sample(self) -> InstanceT:
        """A small instance that every solver of this problem accepts; solving it compiles the
        kernels.
        """

    def later_sample(self) -> InstanceT:
        """The same for the kernels that only the rules of later releases need."""
        return self.sample()

    @abstractmethod
    def identities(self, instance: InstanceT) -> tuple[Identity, ...]:
        """What tells each customer from the others, in the order of their numbers."""

    @abstractmethod
    def renumbered(self, plan: PlanT, numbers: Mapping[int, int]) -> PlanT:
        """The plan in new customer numbers. Customers that have none are dropped."""

    def renumbered_tours(
        self, tours: tuple[Any, ...], numbers: Mapping[int, int]
    ) -> tuple[Any, ...]:
        """Pinned tours in new customer numbers."""
        return tours

    def decode_tour(self, node: Node) -> object:
        """A pinned tour of the solution file."""
        raise InputError(f"{node.path}: {self.title.lower()} has no tours to pin")

    def served(self, plan: PlanT) -> frozenset[int]:
        """The customers whom the plan visits."""
        return frozenset(site for _, site in self.arcs(plan)) - {0}

    def now(self, plan: PlanT | None) -> Number | None:
        """The moment up to which the plan is frozen, if its day has begun."""
        return None

    def wasted(self, plan: PlanT) -> frozenset[int]:
        """The customers for whom something was made in vain."""
        return frozenset()

    def avoidable(
        self, instance: InstanceT, model: str, plan: PlanT, report: Report
    ) -> list[Violation]:
        """The violations for which a solver's plan is refused: all, unless its day has begun."""
        return list(report.violations)

    def unmet_pins(self, plan: PlanT, pins: Pins) -> list[str]:
        """Each pin that the plan breaks, in words."""
        return list(unmet(pins, self.served(plan), getattr(plan, "tours", ())))

    def assumption(self, instance: InstanceT) -> Assumption | None:
        """What the objective takes for granted about this instance, that its
        author may not expect.
        """
        return None

    def waiver(self, instance: InstanceT) -> Waiver | None:
        """The rule of this instance that a solver ignores, rather than refuses, if it lacks it."""
        return None

    def waived_in(self, instance: InstanceT, solution: Solution) -> Waiver | None:
        """The waiver, if the solution's settings switch its rule off."""
        waiver = self.waiver(instance)
        if waiver and waiver.note and waiver.settings.items() <= solution.settings.items():
            return waiver
        return None

    def empty_plan(self, instance: InstanceT) -> PlanT | None:
        """A plan that is feasible for free, where the problem has one."""
        return None

    def smallest_gain(self, instance: InstanceT) -> Number:
        """The least that serving a customer earns, where a plan may leave customers out."""
        return INF

    def complete(self, instance: InstanceT, model: str, plan: PlanT) -> PlanT:
        """The plan with everything filled in that follows from its decisions, ready to be saved."""
        return plan

    def timed(self, instance: InstanceT, model: str, plan: PlanT, timing: str) -> PlanT:
        """The plan at the times of one of `timings`."""
        return plan

    def adjust(self, instance: InstanceT, settings: Settings) -> InstanceT:
        """The instance with some of its settings overridden."""
        for name in settings:
            if name not in self.setting_names:
                raise InputError(f"{name.replace('_', ' ')} does not apply to {self.title.lower()}")
        own = self.settings(instance)
        return (
            instance
            if {**own, **settings} == own
            else self.with_settings(instance, {**own, **settings})
        )

    def model(self, name: str | None) -> Model:
        """The named model, or the default one."""
        for model in self.models:
            if model.name == (name or self.default_model):
                return model
        offer = ", ".join(model.name for model in self.models)
        raise InputError(f"'{name}' is not a model of {self.title.lower()}; choose from {offer}")

    def maximises_on(self, instance: InstanceT) -> bool:
        """Whether a greater objective is the better one on this instance."""
        return self.maximises

    def hides_objective(self, instance: InstanceT) -> bool:
        """Whether the objective only ranks plans: it and its bounds tell a reader nothing."""
        return False

    def objective_name(self, instance: InstanceT) -> str:
        return "value" if self.maximises_on(instance) else "cost"

    def better_on(self, instance: InstanceT, value: Number | float, than: Number | float) -> bool:
        return is_better(value, than, self.maximises_on(instance))

    def better(self, value: Number | float, than: Number | float) -> bool:
        """In the default direction. An instance may have the other: see `better_on`."""
        return is_better(value, than, self.maximises)


def is_better(value: Number | float, than: Number | float, maximises: bool) -> bool:
    margin = float(value) - float(than)
    return (margin if maximises else -margin) > 1e-9
