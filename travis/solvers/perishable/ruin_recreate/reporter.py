"""The steps of a run: which plan is its best, the workers' or the one that it opened with."""

from dataclasses import replace
from itertools import pairwise

from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.ruin_recreate import wishes
from travis.solvers.perishable.ruin_recreate.drafts import plan_of
from travis.solvers.perishable.ruin_recreate.narration import tell
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Step, Task

_TRAVEL_ROUNDING = 1e-12


class Reporter:
    """`ceiling` is the value from which on a plan meets the opening's bound."""

    def __init__(self, task: Task, race: Race, opening: Step, shorten: bool) -> None:
        self._shorten = shorten
        self._task = task
        self._race = race
        self._opening = opening
        bound = opening.bound or 0.0
        self._margin = 1e-7 + 1e-13 * bound
        self.ceiling = bound - self._margin
        self._pins_met = -race.world.rules.pin_price / 2
        self._opening_travel = _travel(task.instance, opening.best or Plan())

    def step(self, iteration: int, leader: Worker, shown: Worker) -> Step:
        """The leader's best plan, and what `shown` did last."""
        current = shown.desk.current
        value = float(current.totals.value)
        better = self._beats_the_opening(leader.desk.best)
        step = replace(
            self._opening,
            iteration=iteration,
            current=plan_of(self._race.world, current),
            current_value=value if value > self._pins_met else None,
            **tell(shown, self._race, best=shown is leader and better),
        )
        if better:
            return replace(step, best=leader.best, best_value=float(leader.desk.best.totals.value))
        if step.best is None:
            return replace(step, reason=wishes.unmet(self._task, leader.best.served))
        return step

    def _beats_the_opening(self, draft: Draft) -> bool:
        if self._opening.best_value is None:
            return bool(draft.totals.value > self._pins_met)
        gain = draft.totals.value - self._opening.best_value
        travel = draft.totals.travel / self._race.world.rules.scale
        shorter = self._shorten and travel < self._opening_travel * (1 - _TRAVEL_ROUNDING) - EPS
        return bool(gain > self._margin or (shorter and gain > -self._margin / 10))


def _travel(instance: Instance, plan: Plan) -> float:
    legs = (
        leg for tour in plan.tours if tour.customers for leg in pairwise((0, *tour.customers, 0))
    )
    return float(sum(instance.travel(i, j) for i, j in legs))
