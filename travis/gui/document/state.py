"""What the document holds, and what its views are given to draw."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, singledispatch
from typing import Any, NamedTuple, TypeVar

from travis.core.numbers import Number
from travis.problems.base import Problem, Report, Solution
from travis.problems.catalogue import problem_of
from travis.problems.speech import Speech
from travis.solvers.protocol import Pins, Step

T = TypeVar("T")

PERIOD = "period"
"""The name of the choice of a period, and the title of an axis of periods."""

PLANNING = "planning"
"""The name of the choice that says whether a planner is looking: see `Shown.planning`."""

COSTLY_SECONDS = 10
"""A plan that took this long to find is guarded like one made by hand."""


def is_costly(seconds: float) -> bool:
    return seconds >= COSTLY_SECONDS


@dataclass(frozen=True, eq=False)
class State:
    """One entry of the undo history. `plan` is None when there is none.

    `solution` says how a solver found the plan. It holds for this very instance, model and plan, so
    `edited` drops it. `costly` says that the plan comes from a long run, and `replaced` what the
    plan before it was worth, where a method put its own in that one's place.
    """

    instance: Any
    model: str
    plan: Any = None
    pins: Pins = field(default_factory=Pins)
    solution: Solution | None = None
    by_hand: bool = False
    costly: bool = False
    replaced: Number | None = None
    stale: bool = False  # an edit came after the plan was made

    @property
    def now(self) -> Number | None:
        """The moment up to which the plan is frozen. The plan holds it, and so it is saved."""
        return problem_of(self.instance).now(self.plan)

    def edited(self, **changes: Any) -> "State":
        """A copy with another `instance`, `model`, `plan` or `pins`."""
        by_hand = self.by_hand or set(changes) == {"plan"}
        return replace(self, solution=None, replaced=None, by_hand=by_hand, stale=True, **changes)

    def same_as(self, other: "State") -> bool:
        names = ("model", "plan", "pins", "instance")
        pairs = ((getattr(self, name), getattr(other, name)) for name in names)
        return all(ours is theirs or ours == theirs for ours, theirs in pairs)


class RunBest(NamedTuple):
    """The best plan of a long run, which neither the document nor a file holds."""

    run: str
    value: Number | float
    under_way: bool
    current: bool  # whether it is for the document's own instance, model and pins
    state: Callable[[], State | None]  # checks the latest best, on any thread; None if it fails


@dataclass(frozen=True, eq=False)
class Shown:
    """A state as it is on screen. While a solver's `step` is shown, the plan is that step's."""

    state: State
    selection: frozenset[int] = frozenset()
    choices: Mapping[str, Any] = field(default_factory=dict)  # each `Choice`'s value, by name
    step: Step | None = None
    before: Any = None  # the plan that the step began from
    other: Any = None  # a plan to compare with
    other_value: Number | None = None
    best: bool = False  # the plan is the run's best so far, not the one that the step worked on
    names: tuple[str, str] = ("this plan", "the other")  # where `plan` and `other` come from
    defer: Callable[["Shown", Any, int], bool] | None = None  # see `soon`
    _memo: dict[object, Any] = field(default_factory=dict, repr=False)

    @property
    def instance(self) -> Any:
        return self.state.instance

    @property
    def model(self) -> str:
        return self.state.model

    @property
    def plan(self) -> Any:
        return self.state.plan

    @cached_property
    def problem(self) -> Problem[Any, Any]:
        return problem_of(self.instance)

    @property
    def speech(self) -> Speech:
        return Speech.of(self.state.instance)

    @property
    def planning(self) -> bool:
        """Whether to show the freshest times first, and leave out what only research needs.

        In the window the arrangement decides. Elsewhere, an instance with units is a planner's.
        """
        chosen = self.choices.get(PLANNING)
        return self.speech.has_units if chosen is None else bool(chosen)

    @property
    def report(self) -> Report | None:
        """The checker's verdict on the plan."""
        return self.derived(_check)

    def better(self, value: Number | float, than: Number | float) -> bool:
        """In the direction of this instance's objective."""
        return self.problem.better_on(self.instance, value, than)

    def holds_for(self, state: State) -> bool:
        """Whether what is derived here is true of that state too."""
        ours = self.state
        return ours.instance is state.instance and ours.plan is state.plan and ours.same_as(state)

    def derived(self, compute: Callable[["Shown"], T]) -> T:
        """`compute(self)`, once per state. It must not read the selection or the choices."""
        if compute not in self._memo:
            self._memo[compute] = compute(self)
        value: T = self._memo[compute]
        return value

    def soon(self, compute: Callable[["Shown"], T], size: int) -> T | None:
        """Like `derived`, for slow work on `size` orders.

        In the window it may give None, and have the views drawn again once the work is done.
        """
        if compute not in self._memo and self.defer and self.defer(self, compute, size):
            return None
        return self.derived(compute)

    def shares_work_with(self, other: "Shown") -> bool:
        return self._memo is other._memo


@singledispatch
def check_plan(instance: object, shown: Shown) -> Report:
    """The checker's verdict on the plan shown.

    An adapter may register a quicker way to the same verdict, from what its views derive anyway.
    """
    return shown.problem.check(instance, shown.model, shown.plan)


def _check(shown: Shown) -> Report | None:
    return None if shown.plan is None else check_plan(shown.instance, shown)
