"""Which vehicles a start may use, when vehicles cost something.

A move changes a few stops, so it neither empties a busy vehicle nor fills a new one. The starts do
that instead: the first ones draw their fleets, and the later ones try those that differ from the
leader's by one vehicle.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

import numpy as np

from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.ruin_recreate.kernels.edits import drop_unserved_orders, unlink
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution, cloned
from travis.solvers.perishable.ruin_recreate.plans import tour_numbers

_MOST_SIZES = 5
"""No race has starts enough to swap more sizes than this against each other."""

_UNSERVED = -1  # in place of a customer's vehicle


class Fleets:
    """The choice of fleets for a race. A fleet is a mask of the vehicles that are barred.

    Vehicles of one capacity are of one *size*, and fleets of the same sizes count as one.
    """

    def __init__(self, problem: SearchProblem, rng: np.random.Generator) -> None:
        self._problem = problem
        self._sites = problem.data.sites
        self._vehicles = problem.data.vehicles
        self._rng = rng
        self._size = np.unique(self._vehicles["capacity"], return_inverse=True)[1]
        self._tries: Counter[tuple[int, ...]] = Counter()

    def drawn(self, number: int) -> np.ndarray:
        """The fleet of an early start.

        The first has all vehicles. Then one vehicle of each size alternates with random fleets,
        whose number of vehicles is log-uniform, since small fleets are cheap.
        """
        barred = np.ones(len(self._size), bool)
        size = self._size.max() - number // 2
        if number == 0:
            barred[:] = False
        elif number % 2 and size >= 0:
            barred[np.argmax(self._size == size)] = False
        else:
            count = int((len(barred) + 1) ** self._rng.random())
            barred[self._rng.permutation(len(barred))[:count]] = False
        return barred

    def varied(self, leader: Solution) -> tuple[np.ndarray, Solution | None]:
        """The least tried fleet next to the leader's, and what it keeps of that solution.

        It keeps None where a fresh start is the better try.
        """
        tour_of = leader.stops["tour"]
        vehicle_of = np.where(tour_of, leader.tours["vehicle"][tour_of], _UNSERVED)
        idle = _idle(leader)
        self._tries[self._sizes(idle)] += 1
        barred = min(self._neighbours(idle, vehicle_of), key=self._tries_of, default=idle)
        self._tries[self._sizes(barred)] += 1

        unserved = vehicle_of == _UNSERVED
        dropped = ~unserved & barred[vehicle_of]
        # A further vehicle would stay idle in the leader's plan unless those who are left out can
        # pay for it.
        value_left_out = self._sites["value"][dropped | unserved].sum()
        further_cost = self._vehicles["cost"][idle & ~barred].sum()
        if self._tries_of(barred) > 1 or value_left_out <= further_cost:
            return barred, None
        kept = cloned(self._problem, leader)
        for customer in np.flatnonzero(dropped).tolist():
            unlink(kept, customer)
        drop_unserved_orders(kept)
        return barred, kept if evaluate(self._problem, kept) else None

    def shrunk(self, solution: Solution) -> Solution:
        """The solution with each day on the smallest vehicle that holds it, if that gains."""
        successor = self._smallest_vehicles(solution)
        smaller = cloned(self._problem, solution)
        smaller.days[successor] = solution.days
        smaller.tours["vehicle"] = successor[solution.tours["vehicle"]]
        smaller.tours["stale"][tour_numbers(solution)] = True
        evaluate(self._problem, smaller)
        return smaller if smaller.totals.value > solution.totals.value + LEAST_GAIN else solution

    def alike(self, one: Solution, other: Solution) -> bool:
        """Whether two solutions use vehicles of the same sizes."""
        return self._sizes(_idle(one)) == self._sizes(_idle(other))

    def _smallest_vehicles(self, solution: Solution) -> np.ndarray:
        """For each vehicle, the one to take over its day: best fit, heaviest tour first."""
        tours = solution.tours[tour_numbers(solution)]
        capacity = self._vehicles["capacity"]
        heaviest = np.full(len(capacity), -1.0)
        np.maximum.at(heaviest, tours["vehicle"], tours["load"])
        pinned = tours["vehicle"][self._problem.pins["in_pinned_tour"][tours["first"]]]
        movable = np.setdiff1d(np.arange(len(capacity)), pinned)
        free = movable[np.argsort(capacity[movable], kind="stable")].tolist()
        successor = np.arange(len(capacity))
        for vehicle in movable[np.argsort(-heaviest[movable], kind="stable")]:
            smallest = bisect_left(free, heaviest[vehicle] - EPS, key=capacity.__getitem__)
            successor[vehicle] = free.pop(smallest)
        return successor

    def _sizes(self, barred: np.ndarray) -> tuple[int, ...]:
        return tuple(sorted(self._size[~barred].tolist()))

    def _tries_of(self, barred: np.ndarray) -> int:
        return self._tries[self._sizes(barred)]

    def _neighbours(self, idle: np.ndarray, vehicle_of: np.ndarray) -> Iterator[np.ndarray]:
        """One vehicle fewer, the least profitable first; one more; and one of another size."""
        served = vehicle_of != _UNSERVED
        revenue = np.bincount(vehicle_of[served], self._sites["value"][served], len(idle))
        by_profit = np.argsort(revenue - self._vehicles["cost"], kind="stable").tolist()
        pinned = set(vehicle_of[self._problem.pins["in_pinned_tour"]].tolist())
        leaving = self._one_of_each_size([k for k in by_profit if not idle[k] and k not in pinned])
        joining = self._one_of_each_size(self._rng.permutation(np.flatnonzero(idle)).tolist())
        singles = [[k] for k in leaving + joining]
        swaps = [[k, j] for k in leaving for j in joining if self._size[k] != self._size[j]]
        for vehicles in singles + swaps:
            barred = idle.copy()
            barred[vehicles] ^= True
            if not barred.all():
                yield barred

    def _one_of_each_size(self, vehicles: list[int]) -> list[int]:
        first: dict[int, int] = {}
        for vehicle in vehicles:
            first.setdefault(self._size[vehicle], vehicle)
        return list(first.values())[:_MOST_SIZES]


def _idle(solution: Solution) -> np.ndarray:
    return solution.days["first"] == 0
