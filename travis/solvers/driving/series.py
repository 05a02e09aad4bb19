"""Searches one after another, as a sweep or a comparison of scenarios makes them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from travis.core.errors import InputError
from travis.problems.base import Report, Solution
from travis.problems.catalogue import problem_of
from travis.solvers.catalogue import find
from travis.solvers.driving.search_thread import PATIENCE_SECONDS, Policy, SearchThread
from travis.solvers.protocol import Step, Task
from travis.solvers.search import Limits, Request, share_used

SOLVER = "auto"
_POLL_SECONDS = 0.02


class Stopped(Exception):
    """The series was cancelled."""


def passing(task: Task, plans: Iterable[Any]) -> Iterator[tuple[Any, Report]]:
    """Those that pass the checker and meet the pins. The plans may be for other instances."""
    problem = problem_of(task.instance)
    for plan in plans:
        try:
            report = problem.check(task.instance, task.model, plan)
        except InputError:  # it is for other customers, or another number of periods
            continue
        if report.feasible and not problem.unmet_pins(plan, task.pins):
            yield plan, report


@dataclass(frozen=True)
class Searcher:
    """Runs `auto` within `limits` for each task, and raises `Stopped` once `stopped()`.

    `progress` gets the purpose of the search, and the share of it that is done if that is known.
    It is called on the caller's thread.
    """

    limits: Limits
    stopped: Callable[[], bool] = lambda: False
    progress: Callable[[str, float | None], None] = lambda purpose, share: None
    policy: Policy = Policy()  # noqa: RUF009

    def solve(
        self, task: Task, purpose: str = "", enough: Callable[[Step], bool] | None = None
    ) -> Solution:
        """A step that is `enough` ends the search, unless a limit on iterations is to repeat it."""
        if self.stopped():
            raise Stopped
        if not find(SOLVER, task.model).takes_start:
            task = Task(task.instance, task.model, pins=task.pins)
        thread = SearchThread(Request(task, SOLVER, limits=self.limits), self.policy)
        thread.resume()
        while not thread.wait(_POLL_SECONDS):
            if self.stopped():
                thread.cancel()
                thread.wait(PATIENCE_SECONDS)
                raise Stopped
            if enough and self.limits.iterations is None and thread.last and enough(thread.last):
                thread.stop()
            self._report(thread, purpose)
        return thread.solution()

    def _report(self, thread: SearchThread, purpose: str) -> None:
        if thread.compiled is not None:
            self.progress("Preparing the solver, once only", thread.compiled)
        elif search := thread.search:
            self.progress(
                purpose, share_used(self.limits, search.control.elapsed, search.iteration)
            )
