"""The adapter itself: it joins the views and the edits of this package."""

from collections.abc import Mapping, Sequence
from typing import Any

from travis.core.numbers import Number, exact, pretty
from travis.gui.adapters.base import Adapter, Chart, Column, Dial, Fact, Insight, Offer, Parameter
from travis.gui.adapters.dials import dial_of
from travis.gui.adapters.fields import parameters_of, positions, with_cells
from travis.gui.adapters.loading import charts, comparison, derived, edits, headline, planning
from travis.gui.document.state import Shown, State
from travis.gui.scene import Floats
from travis.problems.base import Report
from travis.problems.loading import editing
from travis.problems.loading.instance import ROUTE_DURATION, Instance, Site
from travis.problems.loading.plan import Plan

_PARTS = {
    "distance": "What the driving would cost with empty vehicles.",
    "load": "What the load adds to the driving.",
    "vehicles": "What it costs to send the vehicles out.",
}


class LoadingAdapter(Adapter):
    charts = (
        Chart("map", "Map", charts.route_map),
        Chart(
            "loads",
            "Load profile",
            charts.load_profile,
            choices=lambda shown: [charts.ROUTES, charts.NUMBERS],
        ),
        Chart("costs", "Cost split", charts.cost_split, choices=lambda shown: [charts.ROUTES]),
    )
    studies = (comparison.STUDY,)
    baselines = (comparison.SHORTEST_ROUTES,)

    def blank(self) -> Instance:
        return Instance((Site(0, 50, 50),), capacity=150, distance_rule="exact")

    def positions(self, instance: Instance) -> Floats:
        return positions(instance)

    def columns(self, instance: Instance) -> Sequence[Column]:
        return edits.columns(instance)

    def parameters(self, instance: Instance) -> Sequence[Parameter]:
        return edits.parameters(instance)

    def dials(self, instance: Instance) -> Sequence[Dial]:
        costs = parameters_of(instance, "costs")
        return [
            dial_of(costs["load"], 1, comparison.LOAD_COSTS),
            dial_of(costs["vehicle"], 500, "0 to 500 by 100"),
            dial_of(parameters_of(instance)["capacity"], 10),
        ]

    def unserved(self, shown: Shown) -> Sequence[int]:
        served = {customer for route in derived.plan_of(shown).routes for customer in route}
        return [customer for customer in shown.instance.customers if customer not in served]

    def headline(self, shown: Shown, report: Report) -> Sequence[Fact]:
        return headline.figures(shown, report)

    def facts(self, shown: Shown) -> Sequence[Fact]:
        instance = shown.instance
        report = shown.report
        facts = [Fact("Demand", pretty(instance.total_demand), "The sum of all demands.")]
        if instance.matrix or instance.metric != "euclidean":
            facts.append(
                Fact("Distances", instance.distance_source, "Where the distances come from.")
            )
        if report is not None and shown.plan.routes:
            length = self.travel(shown)
            facts.append(
                Fact("Length", pretty(length), "The distance that all vehicles drive together.")
            )
            for name, part in report.parts.items():
                share = float(part / (report.objective or 1))
                facts.append(Fact(f"Cost of {name}", f"{pretty(part)} ({share:.0%})", _PARTS[name]))
        return facts

    def travel(self, shown: Shown) -> Number:
        return sum(bill.length for bill in shown.derived(derived.bills))

    def set_cells(self, state: State, cells: Mapping[tuple[int, str], str]) -> State:
        return state.edited(instance=with_cells(state.instance, cells))

    def add_site(self, state: State, x: str, y: str) -> State:
        return edits.append(state, [edits.typical(state.instance, exact(x), exact(y))])

    def rearrange(self, state: State, order: Sequence[int]) -> State:
        instance, plan = editing.rearranged(state.instance, state.plan or Plan(), order)
        return state.edited(instance=instance, plan=state.plan and plan)

    def copy(self, instance: Instance, sites: Sequence[int]) -> str:
        from travis.formats.loading.clipboard import sites_to_text

        return sites_to_text([instance.sites[i] for i in sites])

    def paste(self, state: State, text: str, notices: list[str] | None = None) -> State:
        from travis.formats.loading.clipboard import sites_from_text

        timed = ROUTE_DURATION in state.instance.rules
        return edits.append(state, sites_from_text(text, notices, timed))

    def place(self, shown: Shown, customer: int, place: Any) -> State:
        return shown.state.edited(plan=editing.placed(derived.plan_of(shown), customer, place))

    def offers(self, shown: Shown) -> Sequence[Offer]:
        return [*planning.offers(shown), *edits.plain_costs(shown.state)]

    def inspect(self, shown: Shown, site: int) -> Insight:
        return planning.inspect(shown, site)
