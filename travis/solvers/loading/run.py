"""What the heuristics share: the first plan, a set-up that can be stopped, and the best plan so far."""

import math
from collections.abc import Callable, Generator, Iterator
from itertools import islice
from typing import Any, TypeVar

from travis.core.errors import Unsupported
from travis.core.numbers import pretty
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan
from travis.solvers.background import in_background
from travis.solvers.distances import require_room
from travis.solvers.loading.data import network_of
from travis.solvers.protocol import Control, Outcome, Step, Task
from travis.solvers.routing.network import Network

T = TypeVar("T")
_PROMPT = 200
"""Up to this many customers, any set-up takes a moment."""
MOST_FOR_THE_PAPERS = 3000
"""One iteration of the published methods may look at every pair of customers, and must stay short."""


class Run:
    """Begin with `network = yield from run.begin()`, which is None if there is nobody to serve."""

    def __init__(self, task: Task, published: str = "") -> None:
        if published and (n := task.instance.n) > MOST_FOR_THE_PAPERS:
            raise Unsupported(f"{published} takes at most {MOST_FOR_THE_PAPERS:,} customers, not {n:,}; use auto")
        self.instance: Instance = task.instance
        self.start: Plan | None = task.start
        self.best: Plan | None = None
        self.best_value = math.inf
        self.impassable = math.inf

    def begin(self) -> Generator[Step, None, Network | None]:
        instance = self.instance
        require_room(instance.n + 1)
        if not instance.n:
            yield Step(0, "Send no vehicle", Outcome.BEST, "there is no customer", best=Plan(), best_value=0, bound=0)
            return None
        plan, move = Plan(tuple((i,) for i in instance.customers)), "Send a vehicle to each customer"
        report = check(instance, plan)
        if self.start is not None and (given := check(instance, self.start)).feasible:
            plan, move, report = self.start, "Begin from the given plan", given
        value = float(report.objective)
        if report.feasible:
            self.offer(plan, value)
            yield self.step(0, move, Outcome.BEST, f"it costs {pretty(value)}", current=plan, current_value=value)
        else:
            yield self.step(0, move, Outcome.REJECTED, report.violations[0].message)
        network, self.impassable = yield from self.prepare("Measure the distances", lambda: network_of(instance))
        return network

    def prepare(self, what: str, work: Callable[[], T]) -> Generator[Step, None, T]:
        """Do some set-up. On a large instance it runs on a thread of its own, while steps keep the run stoppable."""
        if self.instance.n <= _PROMPT:
            return work()
        return (yield from in_background(work, self.step(0, what, Outcome.ACCEPTED, "still under way")))

    def sliced(self, iterations: Iterator[Callable[[], Step]], control: Control) -> Iterator[Step]:
        """Run a method that yields, after each iteration, how to describe it. Only a slice's last one is described."""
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
        """Keep the plan if it is the best so far, and say so. With `ties`, it also replaces its equal."""
        better = self.improves(value)
        if better or (ties and self.improves(value * (1 - 1e-11) - 1e-12)):
            self.best, self.best_value = plan, value
        return better

    def step(self, iteration: int, move: str, outcome: Outcome, reason: str, **rest: Any) -> Step:
        if self.best is None and iteration:
            reason += "; every plan so far needs a missing road"
        value = None if self.best is None else self.best_value
        return Step(iteration, move, outcome, reason, best=self.best, best_value=value, **rest)


def listed(customers: tuple[int, ...], joint: str = ", ", most: int = 8) -> str:
    """A few customers for a sentence."""
    if len(customers) <= most:
        return joint.join(map(str, customers))
    return joint.join(map(str, (*customers[: most - 2], "…", customers[-1])))
