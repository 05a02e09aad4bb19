"""A solver as the catalogue lists it. Its module is imported only when it is run."""

import os
from dataclasses import dataclass, replace

from travis.core.errors import Unsupported
from travis.core.lazy import load
from travis.core.options import Options
from travis.problems.base import Waiver
from travis.problems.catalogue import problem_with
from travis.problems.rules import FIRST_RULES
from travis.solvers.method import Example, Method
from travis.solvers.protocol import Solver, Task


@dataclass(frozen=True)
class Entry:
    """`method` is `module:function` under `travis.solvers`, or the function itself.

    The options class of a named method is its module's `Options`. An exact solver proves its
    result, given time. `ours` says which part of a published method is Travis's design, for all who
    compare with it. `rules` names the rules that it honours; it is refused an instance that uses
    any other. `about` is what it says of itself to somebody who steps through it.
    """

    name: str
    models: tuple[str, ...]
    title: str
    method: str | Solver
    exact: bool = False
    takes_start: bool = False
    takes_pins: bool = False
    options: type[Options] = Options
    ours: str = ""
    rules: frozenset[str] = FIRST_RULES
    about: Method = Method()  # noqa: RUF009 (it is frozen)
    first_rules_under: tuple[str, ...] = ()  # models under which it honours no later rule
    repeats: bool = True  # a run can be made again from its seed, and so need not be recorded whole
    replans: str = ""  # the method that takes its place once the day has begun, if one does

    @property
    def description(self) -> str:
        return self.about.description

    @property
    def source(self) -> str:
        return self.about.source

    @property
    def pseudocode(self) -> tuple[str, ...]:
        return self.about.pseudocode

    @property
    def example(self) -> Example | None:
        return self.about.example

    @property
    def marked_title(self) -> str:
        return f"{self.title}, partly ours" if self.ours else self.title

    @property
    def module(self) -> str:
        return (
            f"travis.solvers.{self.method.partition(':')[0]}"
            if isinstance(self.method, str)
            else ""
        )

    def under(self, model: str | None) -> "Entry":
        """The solver with the rules that it honours under this model."""
        if model not in self.first_rules_under:
            return self
        return replace(self, rules=self.rules & FIRST_RULES)

    def solver(self) -> Solver:
        return (
            load(f"travis.solvers.{self.method}") if isinstance(self.method, str) else self.method
        )

    def solver_for(self, task: Task) -> Solver:
        return load(f"travis.solvers.{self.replans}") if has_begun(task) else self.solver()

    def options_type(self) -> type[Options]:
        return load(f"{self.module}:Options") if self.module else self.options

    def export(self, task: Task, path: str | os.PathLike[str]) -> None:
        """Write a MIP solver's model of the task as LP or MPS, by the path's ending."""
        if has_begun(task):
            raise Unsupported(f"{self.name} cannot keep the past of a day that has begun")
        load(f"{self.module}:export")(task, path)

    def waiver(self, task: Task) -> Waiver | None:
        """The rule of the task that this solver runs without, if there is one."""
        waiver = problem_with(task.model).waiver(task.instance)
        return waiver if waiver and waiver.rule not in self.rules else None


def has_begun(task: Task) -> bool:
    """Whether the start has a past, which every plan must keep."""
    return problem_with(task.model).now(task.start) is not None


def as_auto(entry: Entry) -> list[Entry]:
    """Our strongest method for its models, as `auto` and under its own name."""
    return [replace(entry, name="auto"), entry]
