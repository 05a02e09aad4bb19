"""Replanning a fleet's day by ruin and recreate, with a price on every change."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from travis.problems.perishable.checker.settling import Checked, past_of, settled
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.annealing import Stretch
from travis.solvers.perishable.replanning.rest import Rest
from travis.solvers.perishable.replanning.steps import step_for
from travis.solvers.perishable.ruin_recreate import driver
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.scheduling import warm_start
from travis.solvers.perishable.scheduling.kernels.problem import INF
from travis.solvers.perishable.scheduling.worker import Round, Worker
from travis.solvers.protocol import Control, Step, Task

_GIVES_UP_AT = 0.6
"""The progress at which the begun orders that have found no tour become waste."""
_FIRST_HEAT = 0.6
_SECOND_HEAT = 0.4


def natural_iterations(n: int) -> int:
    """The length of a run without limits, with `n` customers still to plan."""
    return min(1000 + 150 * n, 30_000)


def search(
    task: Task, first: Checked, price: float, options: Options, control: Control, waiting: Step
) -> Iterator[Step]:
    """Two rounds from the mended plan `first`. Only the second may make a begun order again."""
    n = task.instance.n
    options = replace(options, shorten=False)
    prepare = partial(_Round, task, price, options, control.seed)
    work = partial(prepare, first, 0.0, _GIVES_UP_AT)
    round = yield from driver.set_up(n, work, control, waiting)
    natural = natural_iterations(round.rest.task.instance.n)
    for stretch in driver.stretches_of(control, options, natural, [_GIVES_UP_AT]):
        step = round.run(stretch)
        yield step
        if stretch.at_mark:
            work = partial(prepare, round.best, _GIVES_UP_AT, 1.0)
            round = yield from driver.set_up(n, work, control, step)


class _Round:
    """One cooling, from a sound plan. `best` is that plan until the kernels have a better one."""

    def __init__(
        self,
        task: Task,
        price: float,
        options: Options,
        seed: int,
        start: Checked,
        begins: float,
        ends: float,
    ) -> None:
        self._task = task
        self._start = self.best = start
        plan = start.plan
        # A batch that has begun has had its chance of a vehicle already.
        if begins or task.instance.ages_by_batch:
            plan = _giving_up(plan, {job.customer for job in plan.waste})
        self.rest = Rest(task, plan, price)
        if lost := (self.rest.hopeless & past_of(plan).job_of.keys()) - set(plan.served):
            self.rest = Rest(task, _giving_up(plan, lost), price)

        problem = self.rest.problem
        given = warm_start.laid_out(self.rest.task, problem)
        unserved = np.sort(given.absent[: given.totals.unserved])
        orders = problem.orders[unserved]
        queue = unserved[np.lexsort((orders["due"], orders["making"] > 0, ~orders["required"]))]
        self._worker = Worker(problem, options, -INF, seed, stream=int(bool(begins)))
        self._worker.hold(given)
        heat = _SECOND_HEAT if begins else _FIRST_HEAT
        self._worker.take_up(Round("", given, heat, queue, bool(begins), begins, ends))
        self._version = int(self._worker.state.agenda.best_version)

    def run(self, stretch: Stretch) -> Step:
        self._worker.run(stretch, detailed=False)
        version = int(self._worker.state.agenda.best_version)
        improved = version != self._version
        if improved:
            self._version = version
            self.best = self._spliced()
        return step_for(self.best, stretch.last, "Change the rest of the day", improved)

    def _spliced(self) -> Checked:
        """The kernels' best as a plan for the day. An order is made again only if it must be."""
        instance = self._task.instance
        model = self._task.model
        plan = self.rest.whole(self._worker.best_plan)
        best = settled(instance, model, plan)
        if best.faults:  # a batch that has begun lost a stop
            return self._start
        begun = past_of(self._task.start).job_of
        for job in past_of(plan).waste:
            if begun.get(job.customer) == job and job.customer in plan.served:
                past = past_of(best.plan)
                jobs = tuple(each for each in begun.values() if each == job or each in past.jobs)
                saved = replace(past, jobs=jobs, waste=tuple(w for w in past.waste if w != job))
                tried = settled(instance, model, replace(best.plan, schedule=None, past=saved))
                best = best if tried.faults else tried
        return best


def _giving_up(plan: Plan, customers: set[int]) -> Plan:
    return replace(plan, past=past_of(plan).giving_up(customers - set(plan.served)))
