"""Decomposition tabu search: swap customers in a sequence of all, and let a black box select.

Algorithms 4.1 and 4.2 differ only in their neighbourhood and its tabu rule.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from travis.core import options as base
from travis.core.errors import Unsupported
from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded
from travis.solvers.kit.wording import named, variables
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.perishable.published.explanations import tenures
from travis.solvers.perishable.published.monitor import Monitor, gained, timed_out
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.svesp.black_box import best_swap, new_black_box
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
        """The swaps that are not tabu, in blocks of rows (i, j) of places, with i < j."""

    def forbid(self, ahead: int, behind: int, iteration: int) -> None:
        """Note that these two customers are being swapped."""

    def table(self, iteration: int) -> Table:
        """What is tabu after this iteration."""

    def tabu(self, iteration: int) -> Iterator[tuple[int, int]]:
        """Each customer in that table, with the iterations that are left."""


def search(
    task: Task, options: Options, control: Control, neighbourhood: Neighbourhood
) -> Iterator[Step]:
    n = task.instance.n
    if options.selection == "exact" and n > MOST_EXACT:
        raise Unsupported(
            f"{neighbourhood.name} selects exactly among at most {MOST_EXACT} customers, not {n:,}"
        )
    data = yield from prepare(task)
    yield from _Decomposition(task, data, options, control, neighbourhood).steps()


class _Decomposition:
    def __init__(
        self,
        task: Task,
        data: ProblemData,
        options: Options,
        control: Control,
        neighbourhood: Neighbourhood,
    ) -> None:
        n = task.instance.n
        exact = options.selection == "exact"
        self._data = data
        self._control = control
        self._neighbourhood = neighbourhood
        self._tenure = options.tenure
        self._box = new_black_box(data, exact, options.inner_iterations, seeded(control.seed))
        # An estimate of the stops that one call of the black box visits.
        self._work = 2**n if exact else (n + 10) * (n // 2 + 2 * options.inner_iterations + 1)
        self._sequence = np.arange(1, n + 1)
        self._served: tuple[int, ...] = ()
        self._candidate = np.zeros(n + 1, np.int64)  # the selection of the best swap so far
        self._monitor = Monitor(task, control, lambda: plan_of(self._served), _PATIENCE)

    def steps(self) -> Iterator[Step]:
        monitor = self._monitor
        if len(self._sequence):
            no_swap = np.zeros((1, 2), np.int64)
            _, value = self._try_swaps(no_swap, -math.inf)
            self._take_candidate()
            monitor.reach(value, 0)
        yield monitor.start_step("Select from the customers in file order", self._served)

        while len(self._sequence) > 1 and not monitor.finished:
            parts = Parts(self._control, monitor.iteration + 1)
            swap, value, tried = yield from self._best_neighbour(parts)
            if swap is not None:
                yield from self._execute(swap, value, tried, parts)
            elif not tried:
                monitor.reach(monitor.value)
                if monitor.due:
                    yield monitor.step(
                        "Swap two customers",
                        "every swap is tabu",
                        Outcome.REJECTED,
                        state=(self._neighbourhood.table(monitor.iteration),),
                        at="wait",
                        kind="swap",
                        tabu=tenures(self._neighbourhood.tabu(monitor.iteration)),
                    )

    def _best_neighbour(
        self, parts: Parts
    ) -> Generator[Step, None, tuple[np.ndarray | None, float, int]]:
        """The best allowed swap, its value, and how many were tried. No swap if time runs out."""
        monitor = self._monitor
        chunk = max(1, SLICE // (2 * self._work))
        swap = None
        best = -math.inf
        tried = 0
        for block in self._neighbourhood.allowed(self._sequence, monitor.iteration + 1):
            for first in range(0, len(block), chunk):
                swaps = block[first : first + chunk]
                if parts:
                    row, best = self._tell_swaps(swaps, best, parts)
                else:
                    row, best = self._try_swaps(swaps, best)
                if row >= 0:
                    swap = swaps[row]
                tried += len(swaps)
                if monitor.overdue(self._work * len(swaps)):
                    move = f"Try the swaps, {tried:,} of them so far"
                    yield monitor.heartbeat("try", move, monitor.value)
                    if timed_out(self._control):
                        return None, best, tried
        return swap, best, tried

    def _execute(self, swap: np.ndarray, value: float, tried: int, parts: Parts) -> Iterator[Step]:
        monitor = self._monitor
        ahead, behind = self._sequence[swap].tolist()
        self._sequence[swap] = behind, ahead
        before = self._served
        self._take_candidate()
        monitor.reach(value)
        self._neighbourhood.forbid(ahead, behind, monitor.iteration)
        if monitor.due:
            yield monitor.changed_step(
                f"Swap customers {ahead} and {behind}, the best of {counted(tried, 'swap')}",
                gained(monitor.gain),
                before,
                self._served,
                moved=(ahead, behind),
                state=(self._neighbourhood.table(monitor.iteration), self._sequence_table()),
                at="swap",
                variables=variables(value=value, tenure=self._tenure, best=monitor.best.value),
                kind="swap",
                parts=parts.told(),
                tabu=tenures(self._neighbourhood.tabu(monitor.iteration)),
            )

    def _tell_swaps(self, swaps: np.ndarray, best: float, parts: Parts) -> tuple[int, float]:
        """`_try_swaps`, one at a time. Each is a try: the plan stays until the best is known."""
        chosen = -1
        selection = np.zeros_like(self._candidate)
        current = plan_of(self._served)
        for row, swap in enumerate(swaps):
            _, value = best_swap(
                self._data, self._box, self._sequence, swaps[row : row + 1], -math.inf, selection
            )
            reason = f"the black box finds a value of {pretty(value)}"
            if value > best + EPS:
                chosen = row
                best = value
                self._candidate[:] = selection
                reason += ", the most so far"
            else:
                reason += f", which does not beat an earlier swap's {pretty(best)}"
            pair = tuple(self._sequence[swap].tolist())
            parts.add(
                "try",
                f"Try swapping {named(pair)}",
                reason,
                None if chosen == row else Outcome.REJECTED,
                moved=pair,
                current=current,
                current_value=self._monitor.value,
                tried=plan_of(_customers(selection)),
                variables=variables(value=value),
            )
        return chosen, best

    def _try_swaps(self, swaps: np.ndarray, best: float) -> tuple[int, float]:
        return best_swap(self._data, self._box, self._sequence, swaps, best, self._candidate)

    def _take_candidate(self) -> None:
        self._served = _customers(self._candidate)

    def _sequence_table(self) -> Table:
        served = set(self._served)
        rows = tuple(
            (place, customer, "yes" if customer in served else "no")
            for place, customer in enumerate(self._sequence.tolist(), 1)
        )
        return Table("Sequence", ("place", "customer", "served"), rows)


def _customers(selection: np.ndarray) -> tuple[int, ...]:
    customers = selection.tolist()
    return tuple(customers[: customers.index(0)])
