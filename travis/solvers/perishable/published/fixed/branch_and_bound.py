"""The solver `branch-and-bound`: Armstrong, Gao and Lei's, as corrected by Viergutz and Knust."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from travis.core import options as settings
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.model.first_steps import (
    QUICK_TO_PREPARE,
    quick_start,
    starting_step,
)
from travis.solvers.perishable.model.gains import Gains, ceiling, gains_of
from travis.solvers.perishable.model.pacing import set_up
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.selection import plan_of, selection_data
from travis.solvers.perishable.published.fixed.deletions import deletions
from travis.solvers.perishable.published.fixed.tree_narration import TreeNarrator
from travis.solvers.perishable.published.fixed.tree_search import branch, new_tree
from travis.solvers.protocol import Control, Node, Outcome, Step, Task

_MOST_FOR_DELETION = 200
_QUICK_TO_DELETE = 40
"""Deleting from a selection of at most this many customers needs no step in between."""


@dataclass(frozen=True)
class Options(settings.Options):
    bound: Literal["corrected", "flawed"] = option(
        "corrected",
        "How much more a selection may produce. Armstrong's flawed slack can cut off the optimum,"
        " and proves nothing.",
    )
    heuristic: Literal["deletion", "none"] = option(
        "deletion",
        f"Where the first lower bound comes from. Deletion is skipped above {_MOST_FOR_DELETION}"
        " customers.",
        label="Starting heuristic",
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    def prepare() -> tuple[ProblemData, Gains]:
        data = selection_data(task.instance, task.model)
        return data, gains_of(data)

    first = None if options.heuristic == "none" else quick_start(task)
    data, gains = yield from set_up(task, prepare, QUICK_TO_PREPARE, first)
    n = task.instance.n
    flawed = options.bound == "flawed"
    bound = None if flawed else ceiling(data, gains)
    best = Incumbent(maximises=True, plan=plan_of(()), value=0.0, bound=bound)
    move = "Start from the empty selection"
    if options.heuristic == "deletion" and n <= _MOST_FOR_DELETION:
        move = "Start from the deletion heuristic"
        yield from _run_deletion(data, best)
    elif first is not None:
        move = first.move
        best.keep(first.best, first.best_value or 0.0)
    yield (root := _root_step(move, best))

    tree = new_tree(data, root.inserted, best.value)
    narrator = TreeNarrator(data, gains, tree, flawed)
    while tree.state.next <= n:
        branch(data, gains, tree, flawed, control.budget)
        yield narrator.step()


def _run_deletion(data: ProblemData, best: Incumbent[Plan]) -> Iterator[Step]:
    for deletion in deletions(data):
        if deletion is not None and best.improved_by(deletion.value):
            best.keep(plan_of(deletion.selection.tolist()), deletion.value)
        elif deletion is None or (deletion.removed and len(deletion.selection) > _QUICK_TO_DELETE):
            move = "Run the deletion heuristic"
            yield best.step(
                0, move, Outcome.ACCEPTED, at="start", variables=variables(best=best.value)
            )


def _root_step(move: str, best: Incumbent[Plan]) -> Step:
    plan = best.plan or Plan()
    step = starting_step(move, plan, best.value, Outcome.BEST if best.value else Outcome.ACCEPTED)
    root = Node((), "nobody", Outcome.ACCEPTED, "the root", 0.0, best.bound)
    return replace(step, inserted=plan.served, bound=best.bound, nodes=(root,))
