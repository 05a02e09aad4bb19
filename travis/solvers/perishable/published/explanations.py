"""What the heuristics' steps say of the plans and places that they pass over."""

from collections.abc import Iterable, Sequence

import numpy as np

from travis.problems.perishable.checker import check
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import MOST_PLACES
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.protocol import Task


def judged(task: Task, plan: Plan) -> tuple[float, str]:
    """The plan's value, and the first rule that it breaks, in the checker's words."""
    report = check(task.instance, task.model, plan)
    return float(report.objective), report.violations[0].message if report.violations else ""


def nearest_gaps(
    data: ProblemData, stops: Sequence[int], customer: int, taken: int = -1
) -> list[tuple[float, int]]:
    """The few gaps between the stops that add least travel, but the one `taken`: (travel, gap)."""
    sites = np.asarray(stops)
    before = sites[:-1]
    after = sites[1:]
    added = data.travel[before, customer] + data.travel[customer, after]
    added = (added - data.travel[before, after]) / data.time_scale
    gaps = [gap for gap in np.argsort(added, kind="stable").tolist() if gap != taken]
    return [(float(added[gap]), gap) for gap in gaps[:MOST_PLACES]]


def with_customer(route: tuple[int, ...], customer: int, gap: int) -> tuple[int, ...]:
    return (*route[:gap], customer, *route[gap:])


def tenures(rows: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """`Step.tabu`: of several tenures of one customer, the longest."""
    return tuple(dict(sorted(rows)).items())
