"""VRPLIB `.sol` files: `Route #1: 3 10`, and then `Cost`.

Customer c is the c-th node that is not the depot.
"""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from travis.core.numbers import Number, exact, plain
from travis.formats.text.source import Source
from travis.problems.base import Solution
from travis.problems.geometry.distances import RULES
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Instance
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM

_ROUTE = re.compile(r"\s*Route\s*#?\s*([0-9]{1,9})\s*:(.*)", re.IGNORECASE)
_VALUE = re.compile(r"\s*(\w+)\s*[:=\s]\s*(\S+)\s*")
_HUGE = re.compile(r"[0-9]{13,60}(\.[0-9]{1,20})?")
"""A cost may be far above the limit on an instance's numbers."""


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
    routes = []
    stated = None
    settings: dict[str, Any] = {}
    for at, _, text in source.lines(comment=None):
        if route := _ROUTE.fullmatch(text):
            stops = [
                source.whole(word, at, "a customer") for word in route[2].replace(",", " ").split()
            ]
            stops = stops[1:-1] if len(stops) > 1 and stops[0] == stops[-1] == 0 else stops
            for customer in stops:
                if not customer or (instance is not None and customer > instance.n):
                    cause = (
                        "0 is the depot"
                        if not customer
                        else "it is a solution for another instance"
                    )
                    source.fault(at, f"there is no customer {customer}: {cause}")
            routes.append((at, int(route[1]), tuple(stops)))
        elif (
            text.strip().lower().startswith("route") and ":" not in text and len(text.split()) != 2
        ):
            source.fault(at, "a route is written 'Route #1: 3 10 8'")
        elif pair := _VALUE.fullmatch(text[:200]):
            key = pair[1].lower()
            value = pair[2]
            if key == "cost":
                stated = (
                    exact(value) if _HUGE.fullmatch(value) else source.number(value, at, "the cost")
                )
            elif key == "distance_rule":
                settings[key] = value.lower()
            elif key in PROBLEM.setting_names:
                settings[key] = source.number(value, at, pair[1], minimum=0)
    first = min((number for _, number, _ in routes), default=1)
    plan = Plan(tuple(source.in_order(routes, min(first, 1), None, "route")))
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
