"""VRPLIB `.sol` files for routing with a loading cost."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from travis.core.numbers import Number, exact, plain
from travis.formats.loading.vrplib_routes import read_routes
from travis.formats.text.source import Source
from travis.problems.base import Solution
from travis.problems.geometry.distances import RULES
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Instance
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM


def render_solution(solution: Solution, instance: Instance | None) -> str:
    """The settings follow the cost, because they say what it means."""
    lines = [
        f"Route #{k}: {' '.join(map(str, route))}"
        for k, route in enumerate(solution.plan.routes, 1)
    ]
    if solution.objective is not None:
        lines.append(f"Cost {plain(Decimal(f'{Decimal(exact(solution.objective)):.6f}'))}")
    for name, value in solution.settings.items():
        lines.append(
            f"{name.capitalize()} {value if isinstance(value, str) else plain(exact(value))}"
        )
    return "\n".join(lines if solution.plan.routes else ["Route #1:", *lines]) + "\n"


def read_solution(source: Source, instance: Instance | None) -> Solution:
    """A published file's `Cost` is the routes' plain length.

    It becomes a note, and the instance's costs hold.
    """
    routes, stated, values = read_routes(source, None if instance is None else instance.n)
    settings: dict[str, Any] = {}
    for at, written, value in values:
        if (key := written.lower()) == "distance_rule":
            settings[key] = value.lower()
        elif key in PROBLEM.setting_names:
            unlimited = key == "route_duration"
            settings[key] = source.number(value, at, written, minimum=0, infinite=unlimited)
    plan = Plan(tuple(routes))
    source.check()
    if (
        stated is None
        or settings
        or (instance is not None and not _is_length(instance, plan, stated))
    ):
        return Solution("vrplc", plan, stated, settings=settings, solver="file")
    return Solution(
        "vrplc",
        plan,
        None,
        solver="file",
        note=f"the file's Cost {plain(stated)} is the routes' length",
    )


def _is_length(instance: Instance, plan: Plan, stated: Number) -> bool:
    """Whether the cost is the length under some distance rule, to the digits that it has."""
    slack = 10.0 ** -len(plain(stated).partition(".")[2])
    for rule in RULES:
        length = check(replace(instance, costs=SHORTEST, distance_rule=rule), plan).objective
        if abs(float(length - stated)) < max(slack, 1e-6 * float(stated)):
            return True
    return False
