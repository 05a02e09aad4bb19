"""Production routing as the layers above see it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from travis.core.numbers import INF, jsonable, pretty
from travis.core.words import counted
from travis.problems.base import Model, Problem, Report, Settings
from travis.problems.fields import Node
from travis.problems.identity import Identity, at, identity
from travis.problems.production_routing.checker import check, route_cost, stocks
from travis.problems.production_routing.edits import renumber
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.plan import Period, Plan, Stop


class ProductionRouting(Problem[Instance, Plan]):
    name = "production_routing"
    title = "Production routing over several periods"
    default_model = "pidrp"
    maximises = False
    instance_type = Instance
    plan_type = Plan
    setting_names = ("vehicles", "distance_rule", "distance_cost")
    models = (
        Model(
            "pidrp",
            "Production, stock and routes",
            "When to produce, whom to visit in which period and by which routes, so that nobody"
            " runs out.",
        ),
    )

    def settings(self, instance: Instance) -> dict[str, Any]:
        return {name: getattr(instance, name) for name in self.setting_names}

    def with_settings(self, instance: Instance, settings: Settings) -> Instance:
        return replace(instance, **settings)

    def check(self, instance: Instance, model: str, plan: Plan) -> Report:
        return check(instance, plan)

    def encode(self, plan: Plan | None, settings: Settings) -> dict[str, Any]:
        stated = {key: settings[key] for key in ("distance_rule", "vehicles") if key in settings}
        if "distance_cost" in settings:
            stated["distance_cost"] = jsonable(settings["distance_cost"])
        periods = [
            {
                "production": jsonable(made),
                "routes": [
                    [{"customer": i, "quantity": jsonable(size)} for i, size in route]
                    for route in routes
                ],
            }
            for made, routes in (plan.periods if plan else ())
        ]
        return {**stated, "periods": periods}

    def decode(self, data: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
        root = Node(data)
        plan = Plan(tuple(map(_decode_period, root["periods"])))
        settings: dict[str, Any] = {}
        if "vehicles" in root:
            settings["vehicles"] = None if data["vehicles"] is None else root["vehicles"].whole()
        if data.get("distance_rule") is not None:
            settings["distance_rule"] = data["distance_rule"]
        if data.get("distance_cost") is not None:
            settings["distance_cost"] = root["distance_cost"].number()
        return plan, settings

    def summary(self, instance: Instance, model: str, plan: Plan, report: Report) -> str:
        split = " + ".join(f"{name} {pretty(cost)}" for name, cost in report.parts.items() if cost)
        routes = sum(bool(route) for period in plan.periods for route in period.routes)
        counts = (
            counted(len(plan.setups), "setup"),
            counted(routes, "route"),
            counted(len(plan.deliveries()), "visit"),
        )
        return " · ".join(
            (f"cost {pretty(report.objective)}{f' = {split}' if split else ''}", *counts)
        )

    def describe(self, instance: Instance, model: str, plan: Plan) -> list[str]:
        lines = []
        for t, (period, stock) in enumerate(
            zip(plan.periods, stocks(instance, plan)[0], strict=True), 1
        ):
            made = f"produce {pretty(period.production)}" if period.production else "no production"
            lines.append(
                f"Period {t}: {made}, ship {pretty(period.shipped)}, keep {pretty(stock)} at the"
                " plant"
            )
            for number, route in enumerate(period.routes, 1):
                load = pretty(sum(stop.quantity for stop in route))
                cost = pretty(route_cost(instance, route))
                stops = " → ".join(
                    f"{customer} ({pretty(quantity)})" for customer, quantity in route
                )
                lines.append(f"  Route {number}, load {load}, cost {cost}: {stops}")
        return lines

    def arcs(self, plan: Plan) -> frozenset[tuple[int, int]]:
        paths = (
            (0, *(stop.customer for stop in route), 0)
            for _, routes in plan.periods
            for route in routes
            if route
        )
        return frozenset(arc for path in paths for arc in pairwise(path))

    def identities(self, instance: Instance) -> tuple[Identity, ...]:
        return tuple(
            identity(at(site.x, site.y), site.demands, site.name) for site in instance.sites[1:]
        )

    def renumbered(self, plan: Plan, numbers: Mapping[int, int]) -> Plan:
        return renumber(plan, numbers, len(plan.periods))

    def sample(self) -> Instance:
        sites = (
            Site(0, 0, 1, INF),
            Site(8, 3, 2, 10, 4, (4, 5, 3)),
            Site(-5, 9, 0, 8, 0, (3, 2, 6)),
            Site(-7, -4, 3, 12, 2, (5, 4, 4)),
            Site(4, -8, 1, 6, 0, (2, 6, 1)),
        )
        return Instance(
            sites, periods=3, capacity=15, vehicles=2, setup_cost=30, production_capacity=40
        )


def _decode_period(period: Node) -> Period:
    routes = tuple(
        tuple(Stop(stop["customer"].whole(), stop["quantity"].number()) for stop in route)
        for route in period["routes"]
    )
    return Period(period["production"].number(), routes)


PROBLEM = ProductionRouting()
