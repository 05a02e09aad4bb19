"""The loading-cost problem as the layers above see it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from travis.core.numbers import INF, jsonable, pretty
from travis.core.words import counted
from travis.problems.base import Assumption, Model, Problem, Report, Settings, Waiver
from travis.problems.fields import Node
from travis.problems.identity import Identity, at, away, identity
from travis.problems.loading.checker import bills, check
from travis.problems.loading.instance import ROUTE_DURATION, SHORTEST, Costs, Instance, Site
from travis.problems.loading.plan import Plan

_COSTS = ("distance", "load", "vehicle")


class Loading(Problem[Instance, Plan]):
    name = "loading"
    title = "Routing with a loading cost"
    default_model = "vrplc"
    maximises = False
    instance_type = Instance
    plan_type = Plan
    setting_names = (
        "distance_rule",
        "distance_cost",
        "load_cost",
        "vehicle_cost",
        "route_duration",
    )
    models = (
        Model(
            "vrplc",
            "Routes that pay for their load",
            "Every customer once, with any number of like vehicles.",
        ),
    )

    def settings(self, instance: Instance) -> dict[str, Any]:
        costs = {f"{name}_cost": getattr(instance.costs, name) for name in _COSTS}
        settings = {"distance_rule": instance.distance_rule, **costs}
        if instance.route_duration != INF:  # so that all other solutions are written as before
            settings["route_duration"] = instance.route_duration
        return settings

    def with_settings(self, instance: Instance, settings: Settings) -> Instance:
        costs = replace(instance.costs, **{name: settings[f"{name}_cost"] for name in _COSTS})
        limit = settings.get("route_duration")
        return replace(
            instance,
            distance_rule=settings["distance_rule"],
            costs=costs,
            route_duration=INF if limit is None else limit,
        )

    def check(self, instance: Instance, model: str, plan: Plan) -> Report:
        return check(instance, plan)

    def assumption(self, instance: Instance) -> Assumption | None:
        costs = instance.costs
        if costs.stated or costs != Costs():
            return None
        text = (
            f"the instance states no costs, so loading costs apply: {costs.distance} per distance, "
            f"{costs.load} per load and distance, {costs.vehicle} per vehicle"
        )
        plain_costs = {f"{name}_cost": getattr(SHORTEST, name) for name in _COSTS}
        alternative = "the plain CVRP, in which only distance counts"
        return Assumption(text, alternative, plain_costs, "Use the plain costs")

    def waiver(self, instance: Instance) -> Waiver | None:
        if ROUTE_DURATION not in instance.rules:
            return None
        note = ""
        if instance.route_duration != INF:
            note = (
                f"This plan was made ignoring the limit of {pretty(instance.route_duration)} on a"
                " route's duration (DISTANCE); auto and mip honour it."
            )
        return Waiver(ROUTE_DURATION.name, {"route_duration": INF}, note)

    def empty_plan(self, instance: Instance) -> Plan | None:
        return None if instance.n else Plan()

    def encode(self, plan: Plan | None, settings: Settings) -> dict[str, Any]:
        costs = {
            name: jsonable(settings[f"{name}_cost"])
            for name in _COSTS
            if f"{name}_cost" in settings
        }
        limit = {}
        if (longest := settings.get("route_duration")) is not None:
            limit["route_duration"] = None if longest == INF else jsonable(longest)
        return {
            **({"distance_rule": settings["distance_rule"]} if "distance_rule" in settings else {}),
            "costs": costs,
            **limit,
            "routes": [list(route) for route in (plan or Plan()).routes],
        }

    def decode(self, data: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
        root = Node(data)
        plan = Plan(tuple(tuple(stop.whole() for stop in route) for route in root["routes"]))
        settings: dict[str, Any] = {}
        if data.get("distance_rule") is not None:
            settings["distance_rule"] = data["distance_rule"]
        if data.get("costs") is not None:
            costs = root["costs"]
            settings |= {f"{name}_cost": costs[name].number() for name in _COSTS if name in costs}
        if "route_duration" in data:
            unlimited = data["route_duration"] is None
            settings["route_duration"] = INF if unlimited else root["route_duration"].number()
        return plan, settings

    def summary(self, instance: Instance, model: str, plan: Plan, report: Report) -> str:
        split = " + ".join(f"{name} {pretty(part)}" for name, part in report.parts.items())
        count = len(plan.routes)
        return f"cost {pretty(report.objective)} = {split} · {counted(count, 'route')}"

    def describe(self, instance: Instance, model: str, plan: Plan) -> list[str]:
        costs = instance.costs
        lines = [
            (
                f"Costs: {pretty(costs.distance, 6)} per distance, {pretty(costs.load, 6)} per load"
                f" and distance, {pretty(costs.vehicle, 6)} per vehicle. Distances:"
                f" {instance.distance_source}."
            ),
            "",
        ]
        limited = instance.route_duration != INF
        if limited:
            lines[0] += f" A route may take {pretty(instance.route_duration)}."
        titles = ["load", "length", "duration"] if limited else ["load", "length"]
        lines.append(_row("route", titles, "cost", "customers"))
        for number, (route, bill) in enumerate(
            zip(plan.routes, bills(instance, plan), strict=True), 1
        ):
            stops = " ".join(
                f"{i} ({name})" if (name := instance.sites[i].name) else str(i) for i in route
            )
            sizes = [pretty(size) for size in (bill.carried, bill.length, bill.duration)]
            lines.append(_row(str(number), sizes[: len(titles)], pretty(bill.total), stops))
        return lines if plan.routes else ["Nobody is served."]

    def arcs(self, plan: Plan) -> frozenset[tuple[int, int]]:
        return frozenset(arc for route in plan.routes for arc in pairwise((0, *route, 0)))

    def identities(self, instance: Instance) -> tuple[Identity, ...]:
        return tuple(
            identity(_place(instance, i), (site.demand,), site.name)
            for i, site in enumerate(instance.sites[1:], 1)
        )

    def renumbered(self, plan: Plan, numbers: Mapping[int, int]) -> Plan:
        return Plan(
            tuple(tuple(numbers[i] for i in route if i in numbers) for route in plan.routes)
        )

    def sample(self) -> Instance:
        rows = [(4, 30, 40), (3, 80, 10), (6, -50, 60), (2, -70, -20), (5, 20, -90), (4, 45, 45)]
        return Instance(
            (Site(0, 0, 0), *(Site(demand, x, y) for demand, x, y in rows)), capacity=10
        )


def _place(instance: Instance, customer: int) -> str:
    """Positions that were fitted to a matrix all change when a customer comes or goes."""
    site = instance.sites[customer]
    return away(instance.distance(0, customer)) if instance.laid_out else at(site.x, site.y)


def _row(route: str, sizes: list[str], cost: str, stops: str) -> str:
    middle = " ".join(f"{size:>10}" for size in sizes)
    return f"{route:>6} {middle} {cost:>12}  {stops}"


PROBLEM = Loading()
