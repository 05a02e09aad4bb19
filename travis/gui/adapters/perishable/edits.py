"""Edits of the instance: cells, parameters, and adding or rearranging customers.

The plan follows and is retimed.
"""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import exact, plain
from travis.gui.adapters.base import Parameter
from travis.gui.adapters.fields import parameters_of, with_cells
from travis.gui.adapters.perishable.columns import DETAIL
from travis.gui.document.state import State
from travis.problems.attributes import later_attributes
from travis.problems.details import with_detail
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.resources import Product
from travis.problems.speech import Speech
from travis.solvers.protocol import Pins

_THOUSANDS = re.compile(r"[1-9] [0-9]{3}|[1-9][0-9]{0,2}( 0[0-9]{2})+")
"""Capacities between spaces that are more likely one number."""
_RESEARCH = ("distance_rule", "objective", "production_time", "fleet")


def with_instance(state: State, instance: Instance) -> State:
    """Where orders are required, an instance that has no plan yet does not get the empty one."""
    plan: Plan | None = state.plan or PROBLEM.empty_plan(instance)
    if plan is not None and plan.schedule:
        plan = replace(plan, schedule=None)
    return state.edited(instance=instance, plan=plan)


def _product_number(instance: Instance, text: str) -> str:
    from travis.planner.terms.orders import product_number  # not needed to start the window

    return product_number(instance, text)


def set_cells(state: State, cells: Mapping[tuple[int, str], str]) -> State:
    numbered = {
        (site, name): _product_number(state.instance, text) if name == "product" else text
        for (site, name), text in cells.items()
        if not name.startswith(DETAIL)
    }
    instance = with_cells(state.instance, numbered) if numbered else state.instance
    if len(numbered) < len(cells):
        instance = _with_details(instance, cells)
    return with_instance(state, instance)


def _with_details(instance: Instance, cells: Mapping[tuple[int, str], str]) -> Instance:
    sites = list(instance.sites)
    for (site, name), text in cells.items():
        if name.startswith(DETAIL):
            details = with_detail(sites[site].details, name.removeprefix(DETAIL), text.strip())
            sites[site] = sites[site]._replace(details=details)
    return replace(instance, sites=tuple(sites))


def append(state: State, sites: Sequence[Site], products: Sequence[Product] = ()) -> State:
    """`products` are the instance's and then new ones, if the sites bring any."""
    instance = state.instance
    listed = tuple(products) or instance.products
    return with_instance(state, replace(instance, sites=(*instance.sites, *sites), products=listed))


def rearrange(state: State, order: Sequence[int]) -> State:
    instance, numbers = editing.rearranged(state.instance, order)
    if state.plan and (past := state.plan.past):
        from travis.planner.replan.events import require_undelivered  # not needed to start

        for customer in sorted(past.loaded - numbers.keys()):
            require_undelivered(state.instance, past, customer)
    known = editing.known_of(state.instance, numbers)
    plan = editing.follow(instance, state.plan or Plan(), numbers, known)
    plan = editing.conform(state.model, plan)
    tours = editing.renumbered(Plan(state.pins.tours), numbers).tours
    customers = frozenset(numbers[i] for i in state.pins.customers if i in numbers)
    pins = Pins(customers, tuple(tour for tour in tours if tour in plan.tours))
    return state.edited(
        instance=instance, plan=plan if state.plan else PROBLEM.empty_plan(instance), pins=pins
    )


def parameters(instance: Instance) -> list[Parameter]:
    fleet = instance.capacities
    has_units = Speech.of(instance).has_units
    vehicles = Parameter(
        "Vehicles",
        "The size of the fleet. New vehicles are like the last one. Only the fleet model uses more"
        " than one.",
        str(len(fleet)),
        lambda state, text: with_instance(state, state.instance.with_vehicles(exact(text))),
    )
    capacity = Parameter(
        "Capacity",
        "One capacity for all vehicles, or one for each, between spaces; inf for no limit.",
        " ".join(map(plain, fleet[:1] if len(set(fleet)) == 1 else fleet)),
        lambda state, text: with_instance(state, _capacities(state.instance, text)),
        research=bool(instance.vehicles),  # the table of vehicles has it
    )
    research = {*_RESEARCH, *_overridden(instance)}
    own = _marked(parameters_of(instance, adopt=with_instance), research)
    own["production_time"] = own["production_time"]._replace(label="Making time")
    later = [each.name for each in later_attributes(Instance) if each.rule]
    extras = [own.pop(name)._replace(extra=True) for name in later]
    lifespan, rate, *others = own.values()
    weights = _marked(parameters_of(instance, "weights", with_instance), research).values()
    units = [each._replace(extra=not has_units) for each in _units(instance)]
    return [lifespan, rate, vehicles, capacity, *others, *weights, *extras, *units]


def _marked(fields: Mapping[str, Parameter], research: Set[str]) -> dict[str, Parameter]:
    return {name: each._replace(research=name in research) for name, each in fields.items()}


def _overridden(instance: Instance) -> Iterator[str]:
    """The fields that do nothing, since every product, line or vehicle has its own value."""
    products = instance.products
    have_own = products and None not in (product.lifespan for product in products)
    if have_own and all(site.product for site in instance.sites[1:]):
        yield "lifespan"
    if instance.lines and None not in (line.rate for line in instance.lines):
        yield "rate"
    if instance.vehicles and None not in (vehicle.travel_cost for vehicle in instance.vehicles):
        yield "travel"


def _units(instance: Instance) -> list[Parameter]:
    """They change how numbers read, and nothing else."""

    def changed(state: State, **changes: Any) -> State:
        units = replace(state.instance.units, **changes)
        return state.edited(instance=replace(state.instance, units=units))

    units = instance.units
    return [
        Parameter(
            "Clock times",
            "With yes, times are minutes after midnight, and read 10:30.",
            "yes" if units.clock else "no",
            lambda state, text: changed(state, clock=text == "yes"),
            ("no", "yes"),
        ),
        Parameter(
            "Load unit",
            "What an order's size counts, such as trays or kg.",
            units.load,
            lambda state, text: changed(state, load=" ".join(text.split())),
            is_text=True,
        ),
        Parameter(
            "Currency",
            "The sign or the code that money is shown with, such as £ or CHF.",
            units.money,
            lambda state, text: changed(state, money=" ".join(text.split())),
            is_text=True,
        ),
    ]


def _capacities(instance: Instance, text: str) -> Instance:
    words = text.split()
    if _THOUSANDS.fullmatch(" ".join(words)) and words != list(map(plain, instance.capacities)):
        raise InputError(
            f"'{text}' is ambiguous; write {''.join(words)}, or {'; '.join(words)} for a fleet"
        )
    given = tuple(exact(word.rstrip(",")) for word in text.replace(";", " ").split())
    if not given:
        raise InputError("give at least one capacity, or inf")
    if len(given) == 1:
        given *= len(instance.capacities)
    return replace(instance.with_vehicles(len(given)), capacities=given)
