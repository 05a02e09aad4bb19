"""Decomposition tabu search: swap customers in a sequence of all, and let a black box choose whom
to serve.

Algorithms 4.1 and 4.2 differ only in their neighbourhood and its tabu rule.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from travis.core import options as base
from travis.core.errors import Unsupported
from travis.core.options import option
from travis.solvers.kit.rng import seeded
from travis.solvers.perishable.published.run import Run, changes, gained
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import SLICE, ranked, sites_of
from travis.solvers.perishable.published.svesp.black_box import BlackBox, best_swap
from travis.solvers.perishable.published.svesp.selection import empty_selection, plan_of
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

MOST_EXACT = 20
_PATIENCE = 30


@dataclass(frozen=True)
class Options(base.Options):
    tenure: int = option(
        5, "For how many iterations a swap may not be reversed.", minimum=0, maximum=10**9
    )
    selection: Literal["tabu", "exact"] = option(
        "tabu",
        f"How a sequence's customers are chosen: by tabu search, or exactly (up to {MOST_EXACT}"
        " customers).",
    )
    inner_iterations: int = option(
        200,
        "Iterations of the tabu search that chooses a sequence's customers.",
        minimum=0,
        maximum=10_000,
    )


class Neighbourhood(Protocol):
    """Which swaps there are, and which of them are tabu."""

    name: str

    def allowed(self, sequence: np.ndarray, iteration: int) -> Iterator[np.ndarray]:
        """The swaps that are not tabu, in blocks of rows (i, j) of places in the sequence, i < j."""

    def forbid(self, ahead: int, behind: int, iteration: int) -> None:
        """These two customers, of which the first was ahead, are being swapped."""

    def table(self, iteration: int) -> Table:
        """What is tabu after this iteration."""


def search(
    task: Task, options: Options, control: Control, neighbourhood: Neighbourhood
) -> Iterator[Step]:
    n = task.instance.n
    exact = options.selection == "exact"
    if exact and n > MOST_EXACT:
        raise Unsupported(
            f"{neighbourhood.name} selects exactly among at most {MOST_EXACT} customers, not {n:,}"
        )
    sites = sites_of((yield from prepare(task, neighbourhood.name)))
    box = BlackBox(ranked(-sites.site["value"]), exact, options.inner_iterations)
    scratch = empty_selection(sites)
    rng = seeded(control.seed)
    work = 2**n if exact else (n + 10) * (n // 2 + 2 * options.inner_iterations + 1)
    chunk = max(1, SLICE // (2 * work))

    sequence = np.arange(1, n + 1)
    result = np.zeros(n + 1, np.int64)
    served: tuple[int, ...] = ()
    run = Run(task, control, lambda: plan_of(served), _PATIENCE)
    if n:
        _, value = best_swap(
            sites, scratch, box, sequence, np.zeros((1, 2), np.int64), rng, -math.inf, result
        )
        served = tuple(result[1 : result[0] + 1].tolist())
        run.reach(value, 0)
    yield run.step("Select from the customers in file order", gained(run.value), inserted=served)

    while n > 1 and not run.finished:
        iteration = run.iteration + 1
        swap = None
        best = -math.inf
        tried = 0
        for block in neighbourhood.allowed(sequence, iteration):
            for first in range(0, len(block), chunk):
                swaps = block[first : first + chunk]
                row, best = best_swap(sites, scratch, box, sequence, swaps, rng, best, result)
                swap = swap if row < 0 else swaps[row]
                tried = tried + len(swaps)
                if run.overdue(work * len(swaps)):
                    yield run.heartbeat(f"Try swap {tried:,} of this iteration", run.value)
                    if run.timed_out:
                        return
        if swap is None:
            run.reach(run.value)
            if run.due:
                state = (neighbourhood.table(iteration),)
                yield run.step(
                    "Swap two customers", "every swap is tabu", Outcome.REJECTED, state=state
                )
            continue
        ahead, behind = sequence[swap].tolist()
        sequence[swap] = behind, ahead
        neighbourhood.forbid(ahead, behind, iteration)
        before = served
        served = tuple(result[1 : result[0] + 1].tolist())
        run.reach(best)
        if run.due:
            state_now = (neighbourhood.table(iteration), _sequence_table(sequence, served))
            move = f"Swap {ahead} and {behind}, the best of {tried:,}"
            yield run.step(
                move,
                gained(run.gain),
                moved=(ahead, behind),
                state=state_now,
                **changes(before, served),
            )


def _sequence_table(sequence: np.ndarray, served: tuple[int, ...]) -> Table:
    chosen = set(served)
    rows = (
        (place, i, "yes" if i in chosen else "no") for place, i in enumerate(sequence.tolist(), 1)
    )
    return Table("Sequence", ("place", "customer", "served"), tuple(rows))
