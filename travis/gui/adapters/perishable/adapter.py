"""The adapter itself: it joins the views and the edits of this package."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import Number, exact, pretty, signed
from travis.gui.adapters.base import (
    Adapter,
    Column,
    Dial,
    Fact,
    Finding,
    Insight,
    Offer,
    Parameter,
    Study,
)
from travis.gui.adapters.fields import positions
from travis.gui.adapters.perishable import (
    columns,
    derived,
    edits,
    headline,
    insight,
    planning,
    ratios,
    timings,
)
from travis.gui.adapters.perishable.charts.catalogue import CHARTS
from travis.gui.adapters.perishable.new_customer import new_customer
from travis.gui.adapters.perishable.resources import EXTRAS
from travis.gui.document.state import Shown, State
from travis.gui.scene import Floats
from travis.problems.base import Report
from travis.problems.perishable import aim, unserved
from travis.problems.perishable.editing import conform
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.problem import PROBLEM, travel_time

_PARTS = {
    "delivered": ("Delivered", "The demand of the served customers."),
    "prizes": ("Prizes", "What the served orders are worth."),
    "travel": ("Travel charge", "What the travel time costs."),
    "fleet": ("Fleet charge", "What the capacity in use costs, at the fleet cost."),
    "vehicles": ("Vehicle charge", "The own costs of the vehicles in use."),
    "tardiness": ("Late charge", "What lateness costs, at the late cost."),
    "unserved": ("Lost prizes", "What the unserved orders would have been worth."),
    "makespan": ("Makespan", "The time of the last return."),
}
SECONDS_PER_MODEL = 2.0


def _six_models(state: State, stopped: Callable[[], bool]) -> Iterator[Finding]:
    from travis.solvers.ladder import solve_all_models
    from travis.solvers.search import Limits

    previous: Number | None = None
    for solution in solve_all_models(state.instance, Limits(time_limit=SECONDS_PER_MODEL), stopped):
        model = PROBLEM.model(solution.model)
        value = solution.objective
        if value is None:
            yield Finding(
                (f"{model.title} ({model.name})", "", "", "", solution.note or solution.status)
            )
            continue
        gain = "" if previous is None else signed(value - previous)
        cells = (
            f"{model.title} ({model.name})",
            pretty(value),
            gain,
            str(len(solution.plan.served)),
            solution.status,
        )
        yield Finding(cells, State(state.instance, model.name, solution.plan, solution=solution))
        previous = value


def _only_serves(instance: Instance) -> bool:
    """Whether the objective is the load that is served, and so needs no figure of its own."""
    return instance.maximises and not (instance.has_prizes or aim.has_costs(instance))


class PerishableAdapter(Adapter):
    charts = CHARTS
    studies = (
        Study(
            "Solve under all six models",
            "What each freedom gains. The first four models have one tour with no capacity; the"
            " last two use the vehicles' capacities, so small vehicles can lose value there.",
            ("Model", "Value", "Gain over the row above", "Customers", "Status"),
            _six_models,
        ),
    )
    takes_travel_times = True
    extras = EXTRAS

    def blank(self) -> Instance:
        return Instance((Site(0, 0, 0, 50, 50),), lifespan=200, rate=10)

    def positions(self, instance: Instance) -> Floats:
        return positions(instance)

    def columns(self, instance: Instance) -> Sequence[Column]:
        return columns.columns(instance)

    def parameters(self, instance: Instance) -> Sequence[Parameter]:
        return edits.parameters(instance)

    def dials(self, instance: Instance) -> Sequence[Dial]:
        return ratios.dials(instance)

    def unserved(self, shown: Shown) -> Sequence[int]:
        served = set(planning.plan_of(shown).served)
        return [customer for customer in shown.instance.customers if customer not in served]

    def notes(self, shown: Shown) -> Sequence[Insight]:
        if not (shown.planning or shown.speech.has_units or shown.instance.terms.held):
            return ()
        from travis.gui.adapters.perishable import terms  # not needed to start the window

        return list(terms.notes(shown))

    def reason(self, shown: Shown, customer: int) -> str:
        return unserved.reason(shown.instance, shown.model, planning.plan_of(shown), customer)

    def headline(self, shown: Shown, report: Report) -> Sequence[Fact]:
        return headline.figures(shown, report)

    def figures(self, shown: Shown) -> Sequence[Fact]:
        instance = shown.instance
        is_day = instance.terms.serve_most or (shown.speech.has_units and _only_serves(instance))
        if not (is_day and instance.n and shown.report):
            return super().figures(shown)
        from travis.gui.adapters.perishable import day_figures  # not needed to start the window

        return day_figures.figures(shown)

    def facts(self, shown: Shown) -> Sequence[Fact]:
        facts = [
            Fact(name, "–" if value is None else f"{value:.3g}", help)
            for name, value, help in (() if shown.planning else ratios.measured(shown.instance))
        ]
        speech = shown.speech
        writers: dict[str, Callable[[Number], str]]
        writers = {"delivered": speech.load, "makespan": speech.moment}
        parts = shown.report.parts if shown.report and len(shown.report.parts) > 1 else {}
        for name, part in parts.items():
            label, help = _PARTS.get(name, (name.capitalize(), "A part of the value."))
            if name != "unserved" or not shown.instance.terms.serve_most:
                facts.append(Fact(label, writers.get(name, speech.money)(part), help))
        return facts

    def travel(self, shown: Shown) -> Number:
        return travel_time(shown.instance, shown.plan) if shown.plan else 0

    def set_cells(self, state: State, cells: Mapping[tuple[int, str], str]) -> State:
        return edits.set_cells(state, cells)

    def add_site(self, state: State, x: str, y: str) -> State:
        return edits.append(state, [new_customer(state.instance, exact(x), exact(y))])

    def rearrange(self, state: State, order: Sequence[int]) -> State:
        return edits.rearrange(state, order)

    def copy(self, instance: Instance, sites: Sequence[int]) -> str:
        from travis.formats.perishable.clipboard import sites_to_text

        return sites_to_text([instance.sites[i] for i in sites], instance.products)

    def paste(self, state: State, text: str, notices: list[str] | None = None) -> State:
        from travis.formats.perishable.clipboard import orders_from_text

        return edits.append(state, *orders_from_text(text, state.instance.products, notices))

    def place(self, shown: Shown, customer: int, place: Any) -> State:
        return planning.dropped(shown, customer, place)

    def offers(self, shown: Shown) -> Sequence[Offer]:
        return list(planning.offers(shown))

    def inspect(self, shown: Shown, site: int) -> Insight:
        return insight.inspect(shown, site)

    def insights(self, shown: Shown, site: int, stopped: Callable[[], bool]) -> Iterator[Insight]:
        return insight.stages(shown, site, stopped)

    def with_model(self, state: State, model: str) -> State:
        if state.now is not None:
            raise InputError("the day has begun, so its model cannot change")
        plan = conform(model, state.plan or Plan())
        pins = replace(
            state.pins, tours=tuple(tour for tour in state.pins.tours if tour in plan.tours)
        )
        return state.edited(model=model, plan=plan, pins=pins)

    def timed(self, shown: Shown) -> Plan:
        return replace(shown.derived(derived.timing).plan, schedule=timings.schedule(shown))

    def bound(self, instance: Instance, model: str) -> float | None:
        from travis.solvers.perishable.bounds import upper_bound

        bound = math.inf if PROBLEM.hides_objective(instance) else upper_bound(instance, model)
        return bound if math.isfinite(bound) else None

    def status(self, shown: Shown) -> Sequence[str]:
        if (now := shown.state.now) is not None:
            return (f"what began before {shown.speech.moment(now)} stays as it is",)
        window = shown.derived(derived.timing).start_window
        if window is None:
            return ()
        if shown.report and not shown.report.feasible:
            return () if shown.planning else ("no start of production is feasible",)
        first, last = map(shown.speech.moment, window)
        if first == last:
            return (f"production must start at {'' if shown.speech.clock else 'time '}{first}",)
        return (f"production may start at any time from {first} to {last}",)
