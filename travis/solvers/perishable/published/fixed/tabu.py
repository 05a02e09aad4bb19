"""The solver `tabu` (Algorithm 3.2). An iteration tries to add one customer, or restarts."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.model.first_steps import QUICK_TO_PREPARE, quick_start
from travis.solvers.perishable.model.pacing import SLICE, set_up
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import selection_data
from travis.solvers.perishable.published import selection_search
from travis.solvers.perishable.published.fixed.deletions import deletions
from travis.solvers.perishable.published.fixed.tabu_narration import TabuNarrator
from travis.solvers.perishable.published.monitor import timed_out
from travis.solvers.perishable.published.selection_list import assign
from travis.solvers.perishable.published.selection_search import Search, Settings
from travis.solvers.protocol import Control, Step, Task

_PATIENCE = 2_000
"""Without a limit, the run ends after this many iterations per customer without a new best."""

_CHOICES = {"random": selection_search.SCAN_AT_RANDOM, "largest": selection_search.SCAN_BY_DEMAND}


@dataclass(frozen=True)
class Options(base.Options):
    heuristic: Literal["greedy", "random", "deletion"] = option(
        "greedy",
        "Add customers by falling demand or at random, or run the deletion heuristic.",
        label="Starting selection",
    )
    choice: Literal["random", "largest"] = option(
        "random", "Which unselected customer an iteration tries to add."
    )
    tenure_min: int = option(
        1, "λmin: the fewest iterations for which a customer stays tabu.", minimum=0, maximum=10**9
    )
    tenure_max: int = option(
        10, "λmax: the most iterations for which a customer stays tabu.", minimum=0, maximum=10**9
    )
    restart_after: int = option(
        200, "Restart at random after this many iterations without progress.", minimum=1
    )
    progress: Literal["overall", "since-restart"] = option(
        "overall",
        "What counts as progress: a new best of the whole run, or the best value since the last"
        " restart.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tenure_min > self.tenure_max:
            raise InputError(
                f"Tenure min ({self.tenure_min}) must not be above tenure max ({self.tenure_max})"
            )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    def prepare() -> tuple[ProblemData, float]:
        return selection_data(task.instance, task.model), upper_bound(task.instance, task.model)

    first = quick_start(task) if options.heuristic == "greedy" else None
    data, bound = yield from set_up(task, prepare, QUICK_TO_PREPARE, first)
    best = Incumbent(maximises=True, plan=Plan(), value=0.0, bound=bound)
    if first is not None:
        best.keep(first.best, first.best_value or 0.0)
    settings = _settings(options)
    search = selection_search.new_search(data, settings, seeded(control.seed))
    narrator = TabuNarrator(task, data, search, best, control)
    for _ in _start(data, search, settings, options.heuristic):
        yield replace(narrator.step(), reason="still at work")
    yield (step := narrator.step())

    n = task.instance.n
    state = search.state
    patience = _PATIENCE * n if control.unlimited else sys.maxsize

    def over() -> bool:
        return search.selection.totals.count == n or state.iteration - state.improved_at >= patience

    while not over() and state.best_value < bound - EPS:
        due = step.iteration + min(control.budget, max(1, 4 * SLICE // n))
        while selection_search.iterate(data, search, settings, due, patience):
            selection_search.begin_restart(data, search)
            for _ in _fill(data, search, settings):
                yield step
        yield (step := narrator.step())
        if timed_out(control):
            return


def _settings(options: Options) -> Settings:
    return Settings(
        least_tenure=options.tenure_min,
        most_tenure=options.tenure_max,
        restart_after=options.restart_after,
        choice=_CHOICES[options.choice],
        progress_since_restart=options.progress == "since-restart",
        first_of_equals=False,
        best_while_filling=True,
    )


def _start(data: ProblemData, search: Search, settings: Settings, heuristic: str) -> Iterator[None]:
    """Build the starting selection, and yield after each slice of work."""
    if heuristic == "random":
        shuffle(search.rng, search.fill_order)
    if heuristic != "deletion":
        yield from _fill(data, search, settings)
        return
    for deletion in deletions(data):
        if deletion is not None and deletion.value > -math.inf:
            assign(data, search.selection, deletion.selection.tolist())
            # With no candidates, this only notes the selection as the best.
            selection_search.fill(data, search, settings, search.fill_order[:0])
        else:
            yield None


def _fill(data: ProblemData, search: Search, settings: Settings) -> Iterator[None]:
    """Add customers until nobody more fits. One who was refused may fit once others are made."""
    order = search.fill_order
    chunk = max(1, SLICE // (2 * len(order) + 1))
    grown = True
    while grown:
        grown = False
        for first in range(0, len(order), chunk):
            if first:
                yield None
            grown |= selection_search.fill(data, search, settings, order[first : first + chunk])
