"""The adapter itself: it joins the views and the edits of this package."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from travis.core.numbers import Number, exact, pretty
from travis.gui.adapters.base import Adapter, Chart, Column, Dial, Fact, Insight, Offer, Parameter
from travis.gui.adapters.dials import dial_of
from travis.gui.adapters.fields import appended, parameters_of, positions
from travis.gui.adapters.production_routing import (
    calendar,
    curves,
    derived,
    fields,
    headline,
    planning,
    route_maps,
)
from travis.gui.document.state import Shown, State
from travis.gui.scene import Floats
from travis.problems.base import Report
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.obstacles import obstacle
from travis.problems.production_routing.plan import Plan

_COSTS = {
    "setups": "Cost: setups",
    "production": "Cost: units",
    "holding": "Cost: stock",
    "travel": "Cost: travel",
}


class ProductionRoutingAdapter(Adapter):
    charts = (
        Chart("map", "Map", route_maps.one_period, choices=derived.period_choice),
        Chart("calendar", "Calendar", calendar.scene, calendar.drag, "Move to another period"),
        Chart("periods", "All periods", route_maps.all_periods),
        Chart("stock", "Stock", curves.stock),
        Chart(
            "production",
            "Production",
            curves.production,
            curves.drag_production,
            "Change production",
        ),
        Chart("costs", "Costs", curves.costs),
    )

    def blank(self) -> Instance:
        return Instance((Site(50, 50, holding=1),), periods=5, capacity=100, setup_cost=200)

    def positions(self, instance: Instance) -> Floats:
        return positions(instance)

    def columns(self, instance: Instance) -> Sequence[Column]:
        return fields.columns(instance.periods)

    def parameters(self, instance: Instance) -> Sequence[Parameter]:
        return fields.parameters(instance)

    def dials(self, instance: Instance) -> Sequence[Dial]:
        declared = parameters_of(instance)
        return [dial_of(declared[name], 10) for name in ("setup_cost", "capacity", "distance_cost")]

    def unserved(self, shown: Shown) -> Sequence[int]:
        if shown.report is None:
            return shown.instance.customers
        short = (fault for fault in shown.report.violations if fault.rule == "stock-out")
        return sorted({fault.customer for fault in short if fault.customer})

    def headline(self, shown: Shown, report: Report) -> Sequence[Fact]:
        return headline.figures(shown, report)

    def facts(self, shown: Shown) -> Sequence[Fact]:
        parts = shown.report.parts if shown.report else {}
        demand = Fact(
            "Demand",
            pretty(shown.instance.total_demand),
            "What all customers consume in all periods.",
        )
        return [
            demand,
            *(
                Fact(_COSTS[name], pretty(part), "A part of the plan's cost.")
                for name, part in parts.items()
            ),
        ]

    def arcs(self, shown: Shown, plan: Plan, period: int | None) -> frozenset[tuple[int, int]]:
        return shown.problem.arcs(Plan(plan.periods[period - 1 : period]) if period else plan)

    def travel(self, shown: Shown) -> Number:
        return shown.report.parts["travel"] if shown.report else 0

    def set_cells(self, state: State, cells: Mapping[tuple[int, str], str]) -> State:
        return fields.set_cells(state, cells)

    def add_site(self, state: State, x: str, y: str) -> State:
        return appended(state, [fields.typical(state.instance, exact(x), exact(y))])

    def rearrange(self, state: State, order: Sequence[int]) -> State:
        return fields.rearrange(state, order)

    def copy(self, instance: Instance, sites: Sequence[int]) -> str:
        from travis.formats.production_routing.tables import site_rows
        from travis.formats.tables.sheets import delimited

        return delimited(site_rows([instance.sites[i] for i in sites], instance.periods), "\t")

    def paste(self, state: State, text: str, notices: list[str] | None = None) -> State:
        """Rows with positions are new customers.

        A table without them gives the demands of those that are there.
        """
        from travis.formats.production_routing import demands as prp_demands
        from travis.formats.production_routing import tables as prp_tables
        from travis.formats.text.source import Source

        if prp_tables.has_positions(text):
            return appended(state, prp_tables.read_customers(text, state.instance.periods, notices))
        reading = prp_demands.apply_demands(state.instance, Source(text, "the pasted text"))
        if notices is not None:
            notices += reading.notices
        return fields.with_instance(state, reading.instance)

    def with_demands(self, state: State, path: Path) -> tuple[State, Sequence[str]]:
        from travis.formats.production_routing.demands import with_demands

        instance, notices, *_ = with_demands(state.instance, path)
        return fields.with_instance(state, instance), notices

    def place(self, shown: Shown, customer: int, place: Any) -> State:
        return planning.dropped(shown, customer, place)

    def offers(self, shown: Shown) -> Sequence[Offer]:
        return list(planning.offers(shown))

    def inspect(self, shown: Shown, site: int) -> Insight:
        return planning.inspect(shown, site)

    def status(self, shown: Shown) -> Sequence[str]:
        if shown.step is not None or (shown.report and shown.report.feasible):
            return ()
        return shown.derived(_obstacles)


def _obstacles(shown: Shown) -> list[str]:
    return [f"no plan can exist: {found.message}"] if (found := obstacle(shown.instance)) else []
