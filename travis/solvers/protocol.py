"""The step protocol. A solver is a generator of steps; run, pause, step and stop are only ways of
consuming it.

    def solve(task: Task, options: MyOptions, control: Control) -> Iterator[Step]:
        while not done:
            iteration += kernel(data, state, control.budget)
            yield Step(iteration, "Insert customer 17", Outcome.ACCEPTED, ...)

Between two steps a solver does at most `control.budget` iterations, and its step describes the last
of them. What it does must depend on the seed, the options and the iteration count alone, never on
how the budget sliced the run.
"""

import enum
import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from travis.problems.pins import Pins as Pins
from travis.solvers.clock import SearchClock


class Outcome(enum.Enum):
    """What came of a move."""

    BEST = "new best"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    PRUNED = "pruned"


class Table(NamedTuple):
    """A piece of a method's own state, such as a tabu list.

    `plans`, if given, holds the plan behind each row.
    """

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str | int | float, ...], ...]
    plans: tuple[Any, ...] = ()


class Node(NamedTuple):
    """A node of a search tree. `path` leads to it from the root, whose path is empty."""

    path: tuple[int, ...]
    label: str
    outcome: Outcome
    reason: str = ""
    value: float | None = None
    bound: float | None = None


class Place(NamedTuple):
    """A place that an insertion passed over: `customer` between the sites `after` and `before`.

    Site 0 is the plant or depot. `cost` is None where the place breaks a rule.
    """

    customer: int
    after: int
    before: int
    cost: float | None = None
    reason: str = ""


Variables = tuple[tuple[str, str | int | float], ...]
"""The names and values of the variables that a line of pseudocode uses."""


@dataclass(frozen=True, slots=True)
class Step:
    """What a solver last tried, what came of it, and where the search stands. It holds no mutable
    array.

    `best` is feasible; `current` need not be. `bound` is a proven bound on the optimum, and a run
    is called optimal when its bound meets its checked value. `infeasible` is a proof, in words,
    that no plan exists. `nodes` are the nodes of a search tree that this step reveals: the path to
    the current node, and what was cut beside it.

    `parts` are the steps inside this iteration, in order, and are given while `Control.detailed` is
    set. Each has the iteration's number, its own line and sentence, and as `current` the plan after
    it. A part has no `best` and no parts.
    """

    iteration: int
    move: str
    outcome: Outcome
    reason: str = ""
    inserted: tuple[int, ...] = ()
    removed: tuple[int, ...] = ()
    moved: tuple[int, ...] = ()
    current: Any = None
    current_value: float | None = None
    best: Any = None
    best_value: float | None = None
    bound: float | None = None
    infeasible: str = ""
    state: tuple[Table, ...] = ()
    nodes: tuple[Node, ...] = ()
    line: int | None = None  # of the solver's pseudocode, from 1
    at: str = ""  # the name of that line, from which `Search` fills in its number
    variables: Variables = ()
    kind: str = ""  # of move, in a few words that stay the same through a run
    parts: tuple["Step", ...] = ()
    tried: Any = None  # the plan that a rejected try would have given
    places: tuple[Place, ...] = ()  # the best of those that an insertion passed over
    tabu: tuple[tuple[int, int], ...] = ()  # each tabu customer, and its remaining tenure
    periods: tuple[int, ...] = ()  # that the move touched, from 1; its destination comes last
    neutral: bool = False  # it decides nothing, so its sentence names no outcome

    @property
    def customers(self) -> tuple[int, ...]:
        """Everyone the move touched."""
        return (*self.inserted, *self.removed, *self.moved)

    @property
    def verdict(self) -> Outcome | None:
        """The outcome, unless the step decides nothing."""
        return None if self.neutral else self.outcome

    @property
    def sentence(self) -> str:
        """'Insert customer 17: accepted, value +12.'"""
        if self.neutral:
            return f"{self.move}: {self.reason}." if self.reason else f"{self.move}."
        return f"{self.move}: {self.outcome.value}{', ' + self.reason if self.reason else ''}."


@dataclass(frozen=True)
class Task:
    """What to solve. Weights and costs are in the instance.

    `start` is a plan to begin from, feasible or not.
    """

    instance: Any
    model: str
    start: Any = None
    pins: Pins = field(default_factory=Pins)


@dataclass
class Control:
    """A solver's view of whoever runs it. The runner enforces the limits between steps.

    With no limit at all, a solver must end by itself. One that blocks for long between steps polls
    `interrupted`. It may set `note` to say why its plan is not proved optimal.

    `detailed` is set while a person steps, and the budget is then 1. Only then need a solver give
    its steps `parts`. It may change between any two steps, and never changes the run.
    """

    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    iteration_limit: int | None = None
    budget: int = 1
    clock: SearchClock = field(default_factory=SearchClock)
    stop: threading.Event = field(default_factory=threading.Event)
    recorded: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    detailed: bool = False
    warning: str = ""  # what went wrong in a run that has a result all the same

    @property
    def unlimited(self) -> bool:
        return self.time_limit is None and self.iteration_limit is None

    @property
    def elapsed(self) -> float:
        """Seconds of search, without pauses and compilation."""
        return self.clock.seconds

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    @property
    def interrupted(self) -> bool:
        return self.stop.is_set() or self.remaining <= 0

    def record(self, **options: Any) -> None:
        """Note what was chosen for an option that was left open, so that the run repeats."""
        self.recorded.update(options)


Solver = Callable[[Task, Any, Control], Iterator[Step]]
