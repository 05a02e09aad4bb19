"""The shortest routes against the load-aware ones, as in Tang, Zhang and Pan, section 4.5."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from travis.core.numbers import pretty
from travis.gui.adapters.base import Baseline, Finding, Study
from travis.gui.document.state import State
from travis.problems.base import Solution
from travis.problems.loading.checker import audit, bills, check
from travis.problems.loading.editing import turned
from travis.problems.loading.instance import SHORTEST, Instance
from travis.problems.loading.plan import Plan
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search

SECONDS = 3.0
ITERATIONS_PER_CUSTOMER = 5000


def _solve(task: Task, stopped: Callable[[], bool]) -> Solution:
    limits = Limits(SECONDS, ITERATIONS_PER_CUSTOMER * task.instance.n)
    return Search(Request(task, limits=limits)).run(stopped)


def _cells(instance: Instance, plan: Plan) -> tuple[str, ...]:
    report = audit(instance, plan, priced := bills(instance, plan))
    figures = (
        len(priced),
        sum(bill.length for bill in priced),
        *report.parts.values(),
        report.objective,
    )
    return tuple(map(pretty, figures))


def _compare(state: State, stopped: Callable[[], bool]) -> Iterator[Finding]:
    """Both are priced under the instance's coefficients.

    The second search starts from the first, so it is no worse.
    """
    instance = state.instance
    found = _solve(Task(replace(instance, costs=SHORTEST), state.model), stopped)
    if stopped():
        return
    if found.plan is None:
        yield Finding(("Shortest found", *[""] * 6, f"no plan: {found.note}"))
        return
    shortest = turned(instance, found.plan)
    yield Finding(
        ("Shortest found", *_cells(instance, shortest), ""), State(instance, state.model, shortest)
    )
    aware = _solve(Task(instance, state.model, shortest), stopped)
    before = check(instance, shortest).objective
    saving = before - (aware.objective or 0)
    cells = (
        "Load-aware",
        *_cells(instance, aware.plan),
        f"{pretty(saving)} ({float(saving / (before or 1)):.1%})",
    )
    yield Finding(cells, State(instance, state.model, aware.plan, solution=aware))


LOAD_COSTS = "0 0.001 0.005 0.01 0.05 0.1 0.5 1"
"""The values of their Figure 9."""
SHORTEST_ROUTES = Baseline(
    "Shortest routes found (CVRP)",
    "Routes planned for distance alone, each driven in its cheaper direction, at the real costs.",
    lambda instance: replace(instance, costs=SHORTEST),
    turned,
)
STUDY = Study(
    "Compare the shortest routes with load-aware ones",
    "What it saves to plan with the load in mind. Both plans are priced under the current"
    " coefficients, and each of the shortest routes is driven in its cheaper direction.",
    ("Plan", "Routes", "Length", "Distance cost", "Load cost", "Vehicle cost", "Total", "Saving"),
    _compare,
)
