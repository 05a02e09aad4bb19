"""How every heuristic begins: with a plan at once, and a set-up that can be stopped."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from travis.core.errors import Unsupported
from travis.core.numbers import INF, pretty
from travis.problems.base import Report
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan
from travis.solvers.kit.distances import require_room
from travis.solvers.kit.setup import PROMPT, prepared
from travis.solvers.loading.data import network_of
from travis.solvers.loading.first_plan import curve_plan
from travis.solvers.loading.incumbent import BestRoutes
from travis.solvers.loading.reach import out_of_reach
from travis.solvers.protocol import Outcome, Step, Task
from travis.solvers.routing.network import Network

T = TypeVar("T")
MOST_FOR_THE_PAPERS = 3000
"""An iteration of a published method may look at every pair of customers, and must stay short."""
QUICK_PLAN = (
    f"Above {PROMPT} customers, hold our routes along a curve until the method has a plan of its"
    " own."
)


class _FirstPlan(NamedTuple):
    move: str  # how it was made
    plan: Plan
    report: Report


class SetUp:
    """The start of a run: `network = yield from setup.begin()`, or None if all is decided.

    A large instance gets routes along a curve at once. They are ours, so for a method that is
    named as `published` they only stand in, until it has a plan of its own.
    """

    def __init__(self, task: Task, quick_plan: bool, published: str = "") -> None:
        if published and (n := task.instance.n) > MOST_FOR_THE_PAPERS:
            raise Unsupported(
                f"{published} takes at most {MOST_FOR_THE_PAPERS:,} customers, not {n:,}; use auto"
            )
        self.instance: Instance = task.instance
        self.incumbent = BestRoutes(limited=task.instance.route_duration != INF)
        self._start: Plan | None = task.start
        self._published = bool(published)
        self._quick_plan = quick_plan

    def begin(self) -> Generator[Step, None, Network | None]:
        require_room(self.instance.n + 1)
        incumbent = self.incumbent
        if not self.instance.n:
            incumbent.keep(Plan(), 0)
            incumbent.bound = 0
            yield incumbent.step(
                0, "Send no vehicle", Outcome.BEST, "there is no customer", at="start"
            )
            return None
        yield replace(self._first_step(), at="start")
        if incumbent.plan is None and incumbent.limited:
            move = "Measure the quickest trips"
            if proof := (yield from self.prepare(move, lambda: out_of_reach(self.instance))):
                yield incumbent.step(0, move, Outcome.REJECTED, proof, infeasible=proof)
                return None
        network, incumbent.impassable = yield from self.prepare(
            "Measure the distances", lambda: network_of(self.instance)
        )
        return network

    def prepare(self, what: str, work: Callable[[], T]) -> Generator[Step, None, T]:
        """The result of `work`, with steps meanwhile that say `what` is being done."""
        waiting = self.incumbent.step(0, what, Outcome.ACCEPTED, "still under way", at="start")
        return prepared(self.instance.n, work, self.with_stand_in(waiting))

    def with_stand_in(self, step: Step) -> Step:
        """The step with the routes along a curve as its best, while a published method lags."""
        if not self._published or self._curve is None:
            return step
        value = float(self._curve.report.objective)
        if step.best_value is not None and value >= step.best_value:
            return step
        reason = f"{step.reason}; our routes along a curve stand in for the method's own"
        return replace(step, reason=reason, best=self._curve.plan, best_value=value)

    def _first_step(self) -> Step:
        move, plan, report = self._first_plan()
        if not report.feasible:
            return self.incumbent.step(0, move, Outcome.REJECTED, report.violations[0].message)
        value = float(report.objective)
        self.incumbent.offer(plan, value)
        reason = f"it costs {pretty(value)}"
        return self.incumbent.step(0, move, Outcome.BEST, reason, current=plan, current_value=value)

    def _first_plan(self) -> _FirstPlan:
        if self._start is not None:
            given = self._checked("Begin from the given plan", self._start)
            if given.report.feasible:
                return given
        if not self._published and self._curve:
            return self._curve
        one_each = Plan(tuple((i,) for i in self.instance.customers))
        return self._checked("Send a vehicle to each customer", one_each)

    @cached_property
    def _curve(self) -> _FirstPlan | None:
        """The routes along a curve, if the instance is large and they are feasible."""
        if self.instance.n <= PROMPT or not self._quick_plan:
            return None
        curve = self._checked("Split a tour along a space-filling curve", curve_plan(self.instance))
        return curve if curve.report.feasible else None

    def _checked(self, move: str, plan: Plan) -> _FirstPlan:
        return _FirstPlan(move, plan, check(self.instance, plan))
