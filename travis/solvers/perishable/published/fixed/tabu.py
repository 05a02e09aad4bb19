"""The solver `tabu`: Algorithm 3.2 of the thesis.

An iteration tries to add one customer, or restarts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from travis.core import options as settings
from travis.core.errors import InputError
from travis.core.numbers import pretty, signed
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.published.fixed import tabu_moves as moves
from travis.solvers.perishable.published.fixed.chain import (
    EPS,
    SLICE,
    Chain,
    chain_of,
    plan_of,
    prepared,
)
from travis.solvers.perishable.published.fixed.deletion import deletions
from travis.solvers.perishable.published.fixed.opening import quick_start
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_PATIENCE = 2_000
"""Without a limit, the run ends after this many iterations per customer without a new best."""

_UNLIMITED_SECONDS = 20.0


@dataclass(frozen=True)
class Options(settings.Options):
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
    first = quick_start(task) if options.heuristic == "greedy" else None
    for step in _walk(task, options, control, first):
        if first is not None and (step.best_value or 0) < (first.best_value or 0):
            outcome = Outcome.ACCEPTED if step.outcome is Outcome.BEST else step.outcome
            step = replace(step, outcome=outcome, best=first.best, best_value=first.best_value)
        yield step


def _walk(task: Task, options: Options, control: Control, first: Step | None) -> Iterator[Step]:
    chain, bound = yield from prepared(
        task, lambda: (chain_of(task), upper_bound(task.instance, task.model)), first
    )
    rules = moves.Rules(
        options.tenure_min,
        options.tenure_max,
        options.restart_after,
        options.progress == "since-restart",
        options.choice == "largest",
    )
    walk = moves.walk_of(chain, rules, seeded(control.seed))
    state = walk.state[0]
    order = walk.pool.copy()
    n = task.instance.n
    patience = _PATIENCE * n if control.unlimited else 2**62
    moves.rebuild(chain, walk)
    for _ in _begin(chain, walk, order, options.heuristic):
        yield replace(_step(walk, bound), reason="still at work")
    yield (step := _step(walk, bound))

    def over() -> bool:
        return state["count"] == n or state["iteration"] - state["found"] >= patience

    while not over() and state["best_value"] < bound - EPS:
        due = step.iteration + min(control.budget, max(1, 4 * SLICE // n))
        while state["iteration"] < due and not over():
            if state["stalled"] < rules.restart_after:
                moves.search(chain, walk, rules, due - state["iteration"], patience)
                continue
            moves.clear(chain, walk, order)
            for _ in _fill(chain, walk, order):
                yield step
        yield (step := _step(walk, bound))
        if control.unlimited and control.elapsed > _UNLIMITED_SECONDS:
            return


def _begin(chain: Chain, walk: moves.Walk, order: np.ndarray, heuristic: str) -> Iterator[None]:
    if heuristic == "random":
        shuffle(walk.rng, order)
    if heuristic != "deletion":
        yield from _fill(chain, walk, order)
        return
    for deletion in deletions(chain):
        if deletion is not None and deletion.value > -np.inf:
            walk.selected[deletion.selection] = True
            moves.rebuild(chain, walk)
        else:
            yield None


def _fill(chain: Chain, walk: moves.Walk, order: np.ndarray) -> Iterator[None]:
    """Add customers in this order until nobody more fits.

    One who was refused may fit once others are made first.
    """
    size = max(1, SLICE // (2 * len(order) + 1))
    count = -1
    while count < walk.state[0]["count"]:
        count = walk.state[0]["count"]
        for first in range(0, len(order), size):
            if first:
                yield None
            moves.fill(chain, walk, order[first : first + size])


def _step(walk: moves.Walk, bound: float) -> Step:
    state = walk.state[0]
    iteration = int(state["iteration"])
    value = float(state["value"])
    i = int(state["tried"])
    k = int(state["removed"])
    current: Plan = plan_of(walk.route[1 : state["count"] + 1].tolist())
    gain = value - state["previous"]
    outcome = Outcome.ACCEPTED
    reason = signed(gain if abs(gain) > EPS else 0)
    inserted: tuple[int, ...] = (i,)
    removed: tuple[int, ...] = ()
    if iteration == 0 or state["move"] == moves.RESTARTED:
        move = "Restart from a random selection" if iteration else "Build the starting selection"
        inserted = current.served
        reason = f"worth {pretty(value)}"
    elif state["move"] == moves.REFUSED:
        move = f"Insert {i}"
        outcome = Outcome.REJECTED
        reason = f"no single removal makes room, so {i} becomes tabu"
    elif state["move"] == moves.EXCHANGED:
        move = f"Insert {i}, remove {k}"
        removed = (k,)
        reason += f"; {k} is the smallest order whose removal makes room, and becomes tabu"
    else:
        move = f"Insert {i}"
    if state["found"] == iteration and value > 0:
        outcome = Outcome.BEST
        reason += (
            f"; {i} was tabu, but aspiration admits it"
            if state["aspired"] and state["move"] != moves.RESTARTED
            else ""
        )
    tabu = sorted(
        (int(walk.until[j]) - iteration, int(j))
        for j in np.flatnonzero(walk.until > iteration)
        if j
    )
    tables = (
        Table("Tabu list", ("customer", "iterations left"), tuple((j, left) for left, j in tabu)),
        Table(
            "Search",
            ("tenure λ", "iterations without progress"),
            ((int(state["tenure"]), int(state["stalled"])),),
        ),
    )
    return Step(
        iteration,
        move,
        outcome,
        reason,
        inserted,
        removed,
        current=current,
        current_value=value,
        best=plan_of(walk.best[: state["best_count"]].tolist()),
        best_value=float(state["best_value"]),
        bound=bound,
        state=tables,
    )
