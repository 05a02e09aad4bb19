"""What the heuristics share: the first plan, a set-up that can be stopped, and the best plan so
far.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar

from travis.core.errors import Unsupported
from travis.core.numbers import pretty
from travis.problems.base import Report
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan
from travis.solvers.kit.distances import require_room
from travis.solvers.kit.setup import in_background
from travis.solvers.loading.data import network_of
from travis.solvers.loading.first_plan import curve_plan
from travis.solvers.protocol import Control, Outcome, Step, Task
from travis.solvers.routing.network import Network

T = TypeVar("T")
_PROMPT = 200
"""Up to this many customers, any set-up takes a moment."""
MOST_FOR_THE_PAPERS = 3000
"""One iteration of the published methods may look at every pair of customers, and must stay short.
"""
QUICK_PLAN = (
    f"Above {_PROMPT} customers, hold our routes along a curve until the method has a plan of its"
    " own."
)


class Run:
    """Begin with `network = yield from run.begin()`, which is None if there is nobody to serve.

    A large instance gets routes along a curve at once. They are ours, so for a published method
    they only stand in: while its set-up lasts, and while it is `building` its first plan.
    """

    def __init__(self, task: Task, quick_plan: bool, published: str = "") -> None:
        if published and (n := task.instance.n) > MOST_FOR_THE_PAPERS:
            raise Unsupported(
                f"{published} takes at most {MOST_FOR_THE_PAPERS:,} customers, not {n:,}; use auto"
            )
        self.instance: Instance = task.instance
        self.start: Plan | None = task.start
        self.best: Plan | None = None
        self.best_value = math.inf
        self.impassable = math.inf
        self.building = False
        self._published = bool(published)
        self._quick_plan = quick_plan

    @cached_property
    def _curve(self) -> tuple[Plan, Report] | None:
        """The routes along a curve and their check, if the instance is large and they are feasible."""
        if self.instance.n <= _PROMPT or not self._quick_plan:
            return None
        plan = curve_plan(self.instance)
        report = check(self.instance, plan)
        return (plan, report) if report.feasible else None

    def begin(self) -> Generator[Step, None, Network | None]:
        instance = self.instance
        require_room(instance.n + 1)
        if not instance.n:
            yield Step(
                0,
                "Send no vehicle",
                Outcome.BEST,
                "there is no customer",
                best=Plan(),
                best_value=0,
                bound=0,
            )
            return None
        plan = Plan(tuple((i,) for i in instance.customers))
        move = "Send a vehicle to each customer"
        if self.start is not None and (given := check(instance, self.start)).feasible:
            plan = self.start
            move = "Begin from the given plan"
            report = given
        elif not self._published and self._curve:
            plan, report = self._curve
            move = "Split a tour along a space-filling curve"
        else:
            report = check(instance, plan)
        value = float(report.objective)
        if report.feasible:
            self.offer(plan, value)
            yield self.step(
                0,
                move,
                Outcome.BEST,
                f"it costs {pretty(value)}",
                current=plan,
                current_value=value,
            )
        else:
            yield self.step(0, move, Outcome.REJECTED, report.violations[0].message)
        network, self.impassable = yield from self.prepare(
            "Measure the distances", lambda: network_of(instance)
        )
        return network

    def prepare(self, what: str, work: Callable[[], T]) -> Generator[Step, None, T]:
        """Do some set-up. On a large instance it runs on a thread of its own, while steps keep the
        run stoppable.
        """
        if self.instance.n <= _PROMPT:
            return work()
        waiting = self._with_stand_in(self.step(0, what, Outcome.ACCEPTED, "still under way"))
        return (yield from in_background(work, waiting))

    def sliced(self, iterations: Iterator[Callable[[], Step]], control: Control) -> Iterator[Step]:
        """Run a method that yields, after each iteration, how to describe it.

        Only a slice's last one is described.
        """
        while True:
            describe = None
            for describe in islice(iterations, control.budget):  # noqa: B007
                if control.interrupted:
                    break
            if describe is None:
                return
            yield describe()

    def improves(self, value: float) -> bool:
        """Whether routes of this cost, within the capacity, are the best so far."""
        return value < min(self.best_value * (1 - 1e-12), self.impassable)

    def offer(self, plan: Plan, value: float, ties: bool = False) -> bool:
        """Keep the plan if it is the best so far, and say so.

        With `ties`, it also replaces its equal.
        """
        better = self.improves(value)
        if better or (ties and self.improves(value * (1 - 1e-11) - 1e-12)):
            self.best = plan
            self.best_value = value
        return better

    def step(self, iteration: int, move: str, outcome: Outcome, reason: str, **rest: Any) -> Step:
        if self.best is None and iteration:
            reason += "; every plan so far needs a missing road"
        value = None if self.best is None else self.best_value
        step = Step(iteration, move, outcome, reason, best=self.best, best_value=value, **rest)
        return self._with_stand_in(step) if self.building else step

    def _with_stand_in(self, step: Step) -> Step:
        if not self._published or not self._curve:
            return step
        plan, report = self._curve
        if (value := float(report.objective)) >= self.best_value:
            return step
        reason = f"{step.reason}; our routes along a curve stand in for the method's own"
        return replace(step, reason=reason, best=plan, best_value=value)


def listed(customers: tuple[int, ...], joint: str = ", ", most: int = 8) -> str:
    """A few customers for a sentence."""
    if len(customers) <= most:
        return joint.join(map(str, customers))
    return joint.join(map(str, (*customers[: most - 2], "…", customers[-1])))
