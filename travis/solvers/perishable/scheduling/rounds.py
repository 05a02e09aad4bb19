"""The order of rounds: some starts are cooled one after another, and then the best one again."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from travis.solvers.kit.snapshot import snapshot
from travis.solvers.perishable.ruin_recreate.race import LEADERS_SHOWN
from travis.solvers.perishable.scheduling.cheaper_fleets import CheaperFleets, prizes_outweigh_fleet
from travis.solvers.perishable.scheduling.kernels.acceptance import rank
from travis.solvers.perishable.scheduling.kernels.problem import Problem
from travis.solvers.perishable.scheduling.kernels.solution import Solution
from travis.solvers.perishable.scheduling.worker import Round, Worker

# The progress at which the starts end: of several, and of a lone one.
_STARTS_END = 0.75
_LONE_START_ENDS = 0.95

# Factors on the first temperature: of the planner's own plan, and of the last round after several
# starts and after one.
_GIVEN_HEAT = 0.6
_FINAL_HEAT = 0.6
_POLISH_HEAT = 0.2

_FLEET_MARKS = (0.2, 0.4, 0.55, 0.7)
"""Where the first start ends, and each start on a cheaper fleet."""
_HEAT_AFTER_FLEETS = 1.0

_NOISE = 0.02
"""The share of a window by which a customer may fall behind in the queue."""


class Rounds:
    """The rounds of a run, in which each worker has `starts` starts.

    `base` holds the pinned tours, and `given` the planner's start, if there is one.
    """

    def __init__(
        self, problem: Problem, base: Solution, given: Solution | None, starts: int, seed: int
    ) -> None:
        self.problem = problem
        self.standings: list[tuple[str, Solution]] = []  # each round's title and best, best first
        self._base = base
        self._given = given
        self._starts = starts
        self._begun = 0
        self._rng = np.random.default_rng(seed % 2**64)
        ends = _STARTS_END if starts > 1 else _LONE_START_ENDS
        self.marks: list[float] = np.linspace(0, ends, starts + 1)[1:].tolist()

    def begin(self, number: int, workers: Sequence[Worker]) -> None:
        """Enter what the workers have found, and give each its part of that round."""
        if number:
            self._enter(workers)
        begins, ends = list(pairwise((0.0, *self.marks, 1.0)))[number]
        for worker in workers:
            is_final = number == self._starts and self.standings
            round = self._final() if is_final else self._start()
            worker.take_up(round._replace(begins=begins, ends=ends))

    def shorten(self, proven: Solution, _: int, workers: Sequence[Worker]) -> None:
        """Begin the round that follows a solution which meets the bound."""
        for worker in workers:
            worker.hold(proven)
            worker.take_up(Round("the best plan, to shorten its routes", proven, is_last=True))

    def _enter(self, workers: Sequence[Worker]) -> None:
        self.standings += [(each.title, snapshot(each.state.round_best)) for each in workers]
        self.standings.sort(key=lambda entry: rank(entry[1]), reverse=True)
        del self.standings[LEADERS_SHOWN:]

    def _start(self) -> Round:
        self._begun += 1
        if self._given is not None and self._begun == 1:
            return Round("the given plan", self._given, _GIVEN_HEAT, self._queue(self._given))
        return Round(f"start {self._begun}", self._base, queue=self._queue(self._base))

    def _final(self) -> Round:
        title, solution = self.standings[0]
        heat = _FINAL_HEAT if self._starts > 1 else _POLISH_HEAT
        return Round(title, solution, heat, self._queue(solution), is_last=True)

    def _queue(self, solution: Solution) -> np.ndarray:
        """The unserved: the required first, and then by their last departures, with noise."""
        customers = np.sort(solution.absent[: solution.totals.unserved])
        orders = self.problem.orders[customers]
        noise = self._rng.random(len(customers)) * self.problem.traits.mean_window * _NOISE
        moments = orders["due"] - self.problem.travel[0, customers] + noise
        return customers[np.lexsort((moments, ~orders["required"]))]


class FleetRounds(Rounds):
    """One start, then starts on ever cheaper fleets while that pays, and the best plan again."""

    def __init__(
        self, problem: Problem, base: Solution, given: Solution | None, starts: int, seed: int
    ) -> None:
        super().__init__(problem, base, given, starts, seed)
        self.marks = list(_FLEET_MARKS)
        self._fleets = CheaperFleets(problem)
        self._is_final = False

    def begin(self, number: int, workers: Sequence[Worker]) -> None:
        if self._is_final:  # it cools on through the marks that are left
            return
        leader = self.standings[0][1] if self.standings else None
        if number:
            self._enter(workers)
        has_paid = number and self.standings[0][1] is not leader
        fleet = None
        if has_paid and number < len(self.marks):
            fleet = self._fleets.strongest(self.standings[0][1])
        self._fleets.admit(fleet)
        self._is_final = bool(number) and fleet is None
        begins = (0.0, *self.marks)[number]
        ends = 1.0 if self._is_final else self.marks[number]
        for worker in workers:
            round = self._final() if self._is_final else self._start()
            if self._is_final:
                round = round._replace(heat=_HEAT_AFTER_FLEETS)
            elif fleet is not None:
                round = round._replace(title=f"{round.title}, on a cheaper fleet")
            worker.take_up(round._replace(begins=begins, ends=ends))

    def shorten(self, proven: Solution, number: int, workers: Sequence[Worker]) -> None:
        self._fleets.admit(None)
        super().shorten(proven, number, workers)


def rounds_for(
    problem: Problem, base: Solution, given: Solution | None, starts: int, seed: int
) -> Rounds:
    """Pinned tours, and changes that have a price, keep their vehicles."""
    is_free = base.totals.unserved == len(problem.orders) - 1 and not problem.traits.replans
    kind = FleetRounds if is_free and prizes_outweigh_fleet(problem) else Rounds
    return kind(problem, base, given, starts, seed)
