"""One instance under all six perishable models, to show what each freedom gains."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from travis.core.errors import Unsupported
from travis.problems.base import Solution
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.problem import PROBLEM
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search


def solve_all_models(
    instance: Instance, limits: Limits, stopped: Callable[[], bool] = lambda: False
) -> Iterator[Solution]:
    """Solve with `auto` under each model in turn, from the strictest on. The limits hold for each
    model by itself.

    Each search starts from the best earlier plan that its model allows, so it never ends below that
    one. The models are no chain: a single tour ignores the capacity, so its plan is not always one
    that `svmtp` or `mvmtp` could use. Once `stopped`, the model in hand still gives its best plan,
    and the others are left out. A model under which `auto` refuses a rule says so in its note.
    """
    solved: list[Solution] = []
    for model in PROBLEM.models:
        if stopped():
            return
        task = Task(instance, model.name, _best_usable(instance, model.name, solved))
        try:
            search = Search(Request(task, limits=limits))
        except Unsupported as refusal:
            yield Solution(model.name, None, None, "unknown", solver="auto", note=str(refusal))
            continue
        solved.append(search.run(stopped))
        yield solved[-1]


def _best_usable(instance: Instance, model: str, solved: list[Solution]) -> Plan | None:
    plans = [replace(each.plan, schedule=None) for each in solved if each.plan and each.plan.tours]
    values = {
        plan: report.objective
        for plan in plans
        if (report := PROBLEM.check(instance, model, plan)).feasible
    }
    best = max if instance.maximises else min
    return best(values, key=values.__getitem__, default=None)
