"""The perishable problem as the layers above see it."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise, starmap
from typing import Any

from travis.core.numbers import INF, Number, jsonable, pretty
from travis.problems.base import Problem, Report, Settings, Violation
from travis.problems.fields import Node
from travis.problems.identity import Identity, at, away, identity, order_number
from travis.problems.perishable import editing, explain, proposal
from travis.problems.perishable.checker import avoidable, can_be_timed, check
from travis.problems.perishable.checker.settling import settled
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.models import MODELS
from travis.problems.perishable.past.codec import decode_plan, encode_plan
from travis.problems.perishable.plan import Plan, Tour, listed_as
from travis.problems.perishable.printed_plan import printed_plan
from travis.problems.perishable.timing import TIMINGS, Timing
from travis.problems.speech import Speech

_WEIGHTS = ("travel", "fleet", "tardiness")


def travel_time(instance: Instance, plan: Plan) -> Number:
    """The time that all vehicles drive, with the ways back."""
    legs = (leg for tour in plan.tours for leg in pairwise((0, *tour.customers, 0)))
    return sum(starmap(instance.geometry.distance, legs))


class Perishable(Problem[Instance, Plan]):
    name = "perishable"
    title = "Perishable production and delivery"
    default_model = "mvmtp"
    maximises = True
    instance_type = Instance
    plan_type = Plan
    setting_names = (
        "vehicles",
        "distance_rule",
        "travel_weight",
        "fleet_weight",
        "tardiness_weight",
    )
    models = MODELS
    timings = TIMINGS

    def settings(self, instance: Instance) -> dict[str, Any]:
        weights = {f"{name}_weight": getattr(instance.weights, name) for name in _WEIGHTS}
        return {
            "vehicles": len(instance.capacities),
            "distance_rule": instance.distance_rule,
            **weights,
        }

    def with_settings(self, instance: Instance, settings: Settings) -> Instance:
        weights = Weights(*(settings[f"{name}_weight"] for name in _WEIGHTS))
        fleet = instance.with_vehicles(settings["vehicles"])
        return replace(fleet, distance_rule=settings["distance_rule"], weights=weights)

    def check(self, instance: Instance, model: str, plan: Plan) -> Report:
        return check(instance, model, plan)

    def avoidable(
        self, instance: Instance, model: str, plan: Plan, report: Report
    ) -> list[Violation]:
        return avoidable(instance, model, plan, report)

    def now(self, plan: Plan | None) -> Number | None:
        return plan.past.now if plan and plan.past else None

    def wasted(self, plan: Plan) -> frozenset[int]:
        return frozenset(job.customer for job in plan.waste)

    def maximises_on(self, instance: Instance) -> bool:
        return instance.maximises

    def hides_objective(self, instance: Instance) -> bool:
        return instance.terms.serve_most

    def objective_name(self, instance: Instance) -> str:
        return instance.objective

    def empty_plan(self, instance: Instance) -> Plan | None:
        return None if instance.required else Plan()

    def smallest_gain(self, instance: Instance) -> Number:
        if instance.minimises_makespan:
            return INF
        return min(filter(None, map(instance.prize_of, instance.customers)), default=INF)

    def complete(self, instance: Instance, model: str, plan: Plan) -> Plan:
        if plan.schedule or not can_be_timed(instance, plan):
            return plan
        if plan.past:
            timed = replace(plan, schedule=settled(instance, model, plan).plan.schedule)
            return listed_as(timed, plan.tours)
        return replace(plan, schedule=Timing(instance, model, plan).earliest)

    def timed(self, instance: Instance, model: str, plan: Plan, timing: str) -> Plan:
        return replace(plan, schedule=Timing(instance, model, plan).named(timing))

    def encode(self, plan: Plan | None, settings: Settings) -> dict[str, Any]:
        if plan is not None and plan.tours and plan.schedule is None:
            raise ValueError("complete the plan before encoding it")
        weights = {
            name: settings.get(f"{name}_weight", getattr(Weights(), name)) for name in _WEIGHTS
        }
        return {
            **{key: settings[key] for key in ("distance_rule", "vehicles") if key in settings},
            "weights": {
                name: None if weight is None else jsonable(weight)
                for name, weight in weights.items()
            },
            **encode_plan(plan or Plan()),
        }

    def decode(self, data: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
        root = Node(data)
        plan = decode_plan(root)
        settings: dict[str, Any] = {}
        if data.get("vehicles") is not None:
            settings["vehicles"] = root["vehicles"].whole()
        if data.get("distance_rule") is not None:
            settings["distance_rule"] = data["distance_rule"]
        if data.get("weights") is not None:
            weights = root["weights"]
            for name in _WEIGHTS:
                given = name in weights and weights[name].value is not None
                settings[f"{name}_weight"] = (
                    weights[name].number() if given else getattr(Weights(), name)
                )
        return plan, settings

    def decode_proposal(self, data: Mapping[str, Any]) -> Plan:
        root = Node(data)
        return self.decode(data)[0] if proposal.is_timed(root) else proposal.untimed_plan(root)

    def summary(self, instance: Instance, model: str, plan: Plan, report: Report) -> str:
        speech = Speech.of(instance)
        delivered = report.parts.get("delivered", 0)
        parts = [
            f"{pretty(delivered)} of {speech.load(instance.total_demand)} delivered",
            f"{len(plan.production):,} of {instance.n:,} customers",
        ]
        if len(report.parts) > 1:
            parts.insert(0, f"{instance.objective} {explain.stated_text(instance, report)}")
        if len(plan.tours) > 1:
            parts.append(f"{len(plan.tours):,} tours")
        if plan.tours:
            parts.append(f"travel {speech.duration(travel_time(instance, plan))}")
        return " · ".join(parts)

    def describe(self, instance: Instance, model: str, plan: Plan) -> list[str]:
        return printed_plan(instance, model, plan)

    def arcs(self, plan: Plan) -> frozenset[tuple[int, int]]:
        return frozenset(arc for tour in plan.tours for arc in pairwise((0, *tour.customers, 0)))

    def identities(self, instance: Instance) -> tuple[Identity, ...]:
        return tuple(
            identity(
                _place(instance, i),
                (site.demand, site.opens, site.closes),
                site.name,
                order_number(site.details),
            )
            for i, site in enumerate(instance.sites[1:], 1)
        )

    def renumbered(self, plan: Plan, numbers: Mapping[int, int]) -> Plan:
        return editing.renumbered(plan, numbers)

    def renumbered_tours(
        self, tours: tuple[Tour, ...], numbers: Mapping[int, int]
    ) -> tuple[Tour, ...]:
        return editing.renumbered(Plan(tours), numbers).tours

    def decode_tour(self, node: Node) -> Tour:
        return Tour(node["vehicle"].whole(), tuple(stop.whole() for stop in node["customers"]))

    def sample(self) -> Instance:
        rows = [
            (4, 20, 45, 3, 4),
            (3, 25, 60, 8, 1),
            (6, 30, 50, -5, 6),
            (2, 40, 70, -7, -2),
            (5, 45, 80, 2, -9),
        ]
        sites = (Site(0, 0, 0, 0, 0), *(Site(*row) for row in rows))  # type: ignore[arg-type]
        return Instance(sites, capacities=(8, 10), lifespan=24, rate=1)

    def later_sample(self) -> Instance:
        return replace(self.sample(), objective="cost")


def _place(instance: Instance, customer: int) -> str:
    """A table with travel times and no positions puts everybody at the plant."""
    plant = instance.sites[0]
    site = instance.sites[customer]
    if instance.travel_times and (site.x, site.y) == (plant.x, plant.y):
        return away(instance.travel(0, customer))
    return at(site.x, site.y)


PROBLEM = Perishable()
