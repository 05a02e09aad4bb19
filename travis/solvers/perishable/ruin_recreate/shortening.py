"""The rounds that end a run: they look for less travel among the solutions of the best value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from travis.solvers.perishable.ruin_recreate.kernels.acceptance import rank
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, cloned
from travis.solvers.perishable.ruin_recreate.plans import plan_of, solution_of
from travis.solvers.perishable.ruin_recreate.worker import Round, Worker


class _Stage(NamedTuple):
    ends: float  # as a share of the shortening
    heat: float  # the first temperature, as a share of a typical leg
    interleaved: bool


_STAGES = (
    _Stage(ends=0.8, heat=0.5, interleaved=False),
    _Stage(ends=1.0, heat=0.1, interleaved=True),
)


class Shortening:
    """The rounds from the progress `begins` to the end. Each starts from the best so far."""

    def __init__(self, problem: SearchProblem, begins: float = 0.0) -> None:
        self._problem = problem
        self._cuts = [begins, *(begins + (1 - begins) * stage.ends for stage in _STAGES)]

    @property
    def marks(self) -> list[float]:
        """The values of progress at which a round gives way to the next."""
        return self._cuts[1:-1]

    def begin(
        self, number: int, workers: Sequence[Worker], others: Sequence[Solution] = ()
    ) -> None:
        """Start that round from the best of the workers' solutions and the `others`."""
        stage = _STAGES[number]
        states = [worker.state for worker in workers]
        found = [solution for state in states for solution in (state.best, state.round_best)]
        best = cloned(self._problem, max([*found, *others], key=rank))
        round = Round(
            title="the best plan, to shorten its routes",
            solution=best if stage.interleaved else self._in_batches(best),
            begins=self._cuts[number],
            ends=self._cuts[number + 1],
            heat=stage.heat,
            barred=np.zeros(len(best.days), bool),
            interleaved=stage.interleaved,
            shortening=True,
        )
        for worker in workers:
            worker.take_up(round)

    def _in_batches(self, solution: Solution) -> Solution:
        """The solution with its orders made tour by tour, if that loses nothing: it is faster."""
        if not solution.totals.interleaved:
            return solution
        batched = solution_of(self._problem, plan_of(self._problem, solution))
        return batched if batched and rank(batched)[0] >= rank(solution)[0] else solution
