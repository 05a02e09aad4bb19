"""The steps of a run, and its best plan: the leading worker's, or the one that it began with."""

import math
from dataclasses import replace
from itertools import pairwise

from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.narration import Narration
from travis.solvers.perishable.ruin_recreate.pins import unmet
from travis.solvers.perishable.ruin_recreate.plans import plan_of
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.setup import meets_pins
from travis.solvers.perishable.ruin_recreate.warm_start import valid_start
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Outcome, Step, Task

# Two values are equal if they differ by no more than this amount, plus this share of the most
# that a plan can be worth.
_MARGIN = 1e-7
_RELATIVE_MARGIN = 1e-13

_TIE_SHARE = 0.1
"""A shorter plan wins a tie only if it falls short by less than this share of the margin."""

_TRAVEL_ROUNDING = 1e-12


def initial_incumbent(task: Task) -> Incumbent[Plan]:
    """The best plan before the search: a valid start, or without pins the empty plan."""
    bound = upper_bound(task.instance, task.model)
    most = bound
    if math.isinf(bound):  # it is withheld
        most = float(sum(site.demand for site in task.instance.sites[1:]))
    incumbent = Incumbent[Plan](
        maximises=True, margin=_MARGIN + _RELATIVE_MARGIN * most, bound=bound
    )
    if start := valid_start(task):
        incumbent.keep(*start)
    if not task.pins and (incumbent.plan is None or incumbent.value < 0):
        incumbent.keep(Plan(), 0.0)
    return incumbent


class Reporter:
    """The writer of a race's steps. The `initial` plan stays the best until a worker beats it."""

    def __init__(self, task: Task, race: Race, initial: Incumbent[Plan], shorten: bool) -> None:
        self._task = task
        self._race = race
        self._problem = race.problem
        self._initial = initial
        self._initial_travel = _travel(task.instance, initial.plan or Plan())
        self._shorten = shorten

    @property
    def target(self) -> float:
        """The value from which on a plan meets the bound."""
        bound = self._initial.bound
        return math.inf if bound is None else bound - self._initial.margin

    def step(self, iteration: int, leader: Worker, shown: Worker) -> Step:
        """The step with the leader's best plan, and with what `shown` did last."""
        incumbent = replace(self._initial)
        beaten = self._beats_initial(leader.state.best)
        if beaten:
            incumbent.keep(leader.best_plan, leader.state.best.totals.value)

        log = shown.state.log
        outcome = Outcome.ACCEPTED if log.accepted or log.improved else Outcome.REJECTED
        if log.improved and beaten and shown is leader:
            outcome = Outcome.BEST
        narration = Narration(shown)
        has_plan = incumbent.plan is not None
        current = shown.state.current
        current_value = float(current.totals.value)
        return incumbent.step(
            iteration,
            narration.move(),
            outcome,
            narration.reason() if has_plan else unmet(self._task, leader.best_plan.served),
            inserted=narration.inserted,
            removed=narration.removed,
            moved=narration.moved,
            current=plan_of(self._problem, current),
            current_value=current_value if meets_pins(self._problem, current_value) else None,
            state=narration.tables(self._race),
        )

    def _beats_initial(self, solution: Solution) -> bool:
        initial = self._initial
        value = float(solution.totals.value)
        if initial.plan is None:
            return meets_pins(self._problem, value)
        if initial.improved_by(value):
            return True
        travel = float(solution.totals.travel) / self._problem.data.time_scale
        shorter = travel < self._initial_travel * (1 - _TRAVEL_ROUNDING) - LEAST_GAIN
        return self._shorten and shorter and initial.value - value < _TIE_SHARE * initial.margin


def _travel(instance: Instance, plan: Plan) -> float:
    routes = [(0, *tour.customers, 0) for tour in plan.tours if tour.customers]
    return float(sum(instance.travel(i, j) for route in routes for i, j in pairwise(route)))
