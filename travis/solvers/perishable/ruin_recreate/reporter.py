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
    """The best plan before the search: a valid start, or the empty plan if that is allowed."""
    instance = task.instance
    bound = upper_bound(instance, task.model)
    most = float(instance.total_prize) if math.isinf(bound) else bound
    incumbent = Incumbent[Plan](
        maximises=instance.maximises, margin=_MARGIN + _RELATIVE_MARGIN * most, bound=bound
    )
    if start := valid_start(task):
        incumbent.keep(*start)
    if not task.pins and not instance.required:
        nothing = 0.0 if instance.maximises else float(instance.total_prize)
        is_worse = incumbent.value < 0 if instance.maximises else incumbent.value > nothing
        if incumbent.plan is None or is_worse:
            incumbent.keep(Plan(), nothing)
    return incumbent


def beats(initial: Incumbent[Plan], its_travel: float | None, value: float, travel: float) -> bool:
    """Whether a plan is better than the initial one. Without `its_travel`, that breaks no tie."""
    if initial.improved_by(value):
        return True
    shortfall = initial.value - value if initial.maximises else value - initial.value
    shorter = its_travel is not None and travel < its_travel * (1 - _TRAVEL_ROUNDING) - LEAST_GAIN
    return shorter and shortfall < _TIE_SHARE * initial.margin


class Reporter:
    """The writer of a race's steps. The `initial` plan stays the best until a worker beats it."""

    def __init__(self, task: Task, race: Race, initial: Incumbent[Plan], shorten: bool) -> None:
        self._task = task
        self._race = race
        self._problem = race.problem
        self._initial = initial
        self._initial_travel = travel_of(task.instance, initial.plan or Plan()) if shorten else None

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
            current=plan_of(self._problem, current),
            current_value=current_value if meets_pins(self._problem, current_value) else None,
            state=narration.tables(self._race),
            **narration.details(iteration),
        )

    def _beats_initial(self, solution: Solution) -> bool:
        initial = self._initial
        value = float(solution.totals.value)
        if initial.plan is None:
            return meets_pins(self._problem, value)
        travel = float(solution.totals.travel) / self._problem.data.time_scale
        return beats(initial, self._initial_travel, value, travel)


def travel_of(instance: Instance, plan: Plan) -> float:
    routes = [(0, *tour.customers, 0) for tour in plan.tours if tour.customers]
    return float(sum(instance.travel(i, j) for route in routes for i, j in pairwise(route)))
