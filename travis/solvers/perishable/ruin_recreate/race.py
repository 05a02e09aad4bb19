"""The order of rounds, as in successive halving.

Many starts are cooled briefly, the better ones again, and the best one to the end.
"""

import enum
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, cloned
from travis.solvers.perishable.ruin_recreate.shortening import Shortening
from travis.solvers.perishable.ruin_recreate.starts import Starts
from travis.solvers.perishable.ruin_recreate.worker import Round, Worker


class _Stage(enum.Enum):
    START = enum.auto()  # construct a solution, and cool it briefly
    SEMIFINAL = enum.auto()  # cool one of the best starts again
    FINAL = enum.auto()  # cool the best solution
    POLISH = enum.auto()  # and once more, with all vehicles and with interleaved production


_HEAT = {_Stage.SEMIFINAL: 0.6, _Stage.FINAL: 0.4, _Stage.POLISH: 0.12}
"""Factors on the first temperature."""

# The progress at which each stage ends. The polish needs longer where it can interleave.
_STARTS_END = 0.4
_SEMIFINALS_END = 0.7
_FINAL_ENDS = 0.97
_FINAL_ENDS_BEFORE_INTERLEAVING = 0.9

_SHORTENING_BEGINS = 0.95
"""In a run that ends by shortening, the stages above are squeezed into this share of it."""

_STARTS_PER_SEMIFINAL = 4

LEADERS_SHOWN = 8
"""The standings keep at least this many entrants."""


class Entrant(NamedTuple):
    """The best solution of a finished round."""

    title: str
    solution: Solution


class _Span(NamedTuple):
    """The part of the run that one round takes."""

    stage: _Stage
    begins: float
    ends: float


class Race:
    """The rounds of a run, in which each worker has `starts` starts.

    `base` holds the pinned tours, and `given` the planner's start, if there is one.
    """

    def __init__(
        self,
        problem: SearchProblem,
        base: Solution,
        given: Solution | None,
        starts: int,
        seed: int,
        shorten: bool,
    ) -> None:
        self.problem = problem
        self.standings: list[Entrant] = []  # best first
        self._semifinalists: list[Entrant] = []  # those who have yet to run
        self._starts = Starts(problem, base, given, seed, alone=starts == 1)
        self._semifinals = max(1, starts // _STARTS_PER_SEMIFINAL)
        # With a travel weight, the value counts the travel already.
        shortens = shorten and not problem.data.travel_weight
        self._shortening = Shortening(problem, _SHORTENING_BEGINS) if shortens else None
        self._spans = self._schedule(starts)

    @property
    def marks(self) -> list[float]:
        """The values of progress at which a round gives way to the next."""
        marks = [span.ends for span in self._spans]
        return marks + self._shortening.marks if self._shortening else marks[:-1]

    def begin(self, number: int, workers: Sequence[Worker]) -> None:
        """Enter what the workers have found, and give each its part of that round."""
        if self._shortening and number >= len(self._spans):
            solutions = [entrant.solution for entrant in self.standings]
            self._shortening.begin(number - len(self._spans), workers, solutions)
            return
        span = self._spans[number]
        places = self._semifinals * len(workers)
        if number:
            self._enter(workers)
        if span.stage is _Stage.SEMIFINAL and not self._semifinalists:
            self._semifinalists = self._qualified(places)
        del self.standings[max(LEADERS_SHOWN, places) :]
        for worker in workers:
            worker.take_up(self._round(span, workers))

    def _schedule(self, starts: int) -> list[_Span]:
        interleaves = self.problem.switches.can_interleave
        final_ends = _FINAL_ENDS_BEFORE_INTERLEAVING if interleaves else _FINAL_ENDS
        if starts == 1:
            stages = [(_Stage.START, 1, final_ends), (_Stage.POLISH, 1, 1.0)]
        else:
            stages = [
                (_Stage.START, starts, _STARTS_END),
                (_Stage.SEMIFINAL, self._semifinals, _SEMIFINALS_END),
                (_Stage.FINAL, 1, final_ends),
                (_Stage.POLISH, 1, 1.0),
            ]
        spans = []
        begins = 0.0
        for stage, rounds, share in stages:
            ends = share * _SHORTENING_BEGINS if self._shortening else share
            cuts = np.linspace(begins, ends, rounds + 1).tolist()
            spans += [_Span(stage, *pair) for pair in pairwise(cuts)]
            begins = ends
        return spans

    def _enter(self, workers: Sequence[Worker]) -> None:
        """Put the best solution of each worker's round into the standings."""
        fleets = self._starts.fleets
        for worker in workers:
            solution = cloned(self.problem, worker.state.round_best)
            if fleets:
                solution = fleets.shrunk(solution)
            self.standings.append(Entrant(worker.title, solution))
        self.standings.sort(
            key=lambda entrant: (-entrant.solution.totals.value, entrant.solution.totals.travel)
        )

    def _qualified(self, places: int) -> list[Entrant]:
        """The best starts. A tight fleet shows its worth late, so not all have the leader's."""
        best = self.standings[:places]
        fleets = self._starts.fleets
        if fleets and places > 1:
            leader = best[0].solution
            rivals = [each for each in self.standings if not fleets.alike(each.solution, leader)]
            if rivals and all(fleets.alike(each.solution, leader) for each in best):
                best[-1] = rivals[0]
        return best

    def _round(self, span: _Span, workers: Sequence[Worker]) -> Round:
        if not self.standings:
            return self._starts.next(span.begins, span.ends, leader=None)
        entrant = self.standings[0]
        if span.stage is _Stage.START:
            return self._starts.next(span.begins, span.ends, entrant.solution)
        if span.stage is _Stage.POLISH:
            return self._polish(span, workers)
        if span.stage is _Stage.SEMIFINAL and self._semifinalists:
            entrant = self._semifinalists.pop(0)
        return Round(entrant.title, entrant.solution, span.begins, span.ends, _HEAT[span.stage])

    def _polish(self, span: _Span, workers: Sequence[Worker]) -> Round:
        """The last round for value. A worker's filled solution may be ahead of the leader."""
        leader = self.standings[0]
        candidates = [leader.solution, *(worker.state.best for worker in workers)]
        best = max(candidates, key=lambda solution: solution.totals.value)
        return Round(
            leader.title,
            best,
            span.begins,
            span.ends,
            heat=_HEAT[_Stage.POLISH],
            barred=np.zeros(len(best.days), bool),
            interleaved=True,
        )
