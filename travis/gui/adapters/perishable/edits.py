"""Edits of the instance: cells, parameters, and adding or rearranging customers. The plan follows and is retimed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from statistics import median_low
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import Number, exact, plain
from travis.formats.typed_times import typed_duration, typed_moment
from travis.gui.adapter import Column, Parameter
from travis.gui.adapters.fields import distance_rule, site_column, with_cells
from travis.gui.adapters.perishable import derived
from travis.gui.state import State
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.solvers.protocol import Pins

_TIMES = {"opens": typed_moment, "closes": typed_moment, "service": typed_duration}
_THOUSANDS = re.compile(r"[1-9] [0-9]{3}|[1-9][0-9]{0,2}( 0[0-9]{2})+")
"""Capacities between spaces that are more likely one number."""


def with_instance(state: State, instance: Instance) -> State:
    plan: Plan = state.plan or Plan()
    return state.edited(instance=instance, plan=replace(plan, schedule=None) if plan.schedule else plan)


COLUMNS = (
    site_column("demand", "Demand", "The size of the order, which is also its value (p).", plant=False),
    site_column("opens", "Opens", "The earliest start of the delivery (a). Plant: the earliest departure."),
    site_column("closes", "Closes", "The latest start of the delivery (b). Plant: the latest return; 0 is never."),
    site_column("x", "x", "The position from west to east."),
    site_column("y", "y", "The position from south to north."),
    Column(
        "tour", "Tour", "The tour that serves it.", lambda shown, i: shown.derived(derived.tour_numbers).get(i), False
    ),
    site_column("service", "Service", "The time that the vehicle stays after the delivery starts.", plant=False),
    site_column("priority", "Priority", "Multiplies the tardiness weight for this customer.", plant=False),
    site_column("name", "Name", "Any text."),
)


def set_cells(state: State, cells: Mapping[tuple[int, str], str]) -> State:
    times = {key: plain(_TIMES[key[1]](text)) for key, text in cells.items() if key[1] in _TIMES}
    return with_instance(state, with_cells(state.instance, {**cells, **times}))


def append(state: State, sites: Sequence[Site]) -> State:
    return with_instance(state, replace(state.instance, sites=(*state.instance.sites, *sites)))


def typical(instance: Instance, x: Number, y: Number) -> Site:
    """The median demand, and a window that spans everyone else's."""
    others = instance.sites[1:] or (Site(50, 0, 500, 0, 0),)
    demand, service = median_low(site.demand for site in others), median_low(site.service for site in others)
    return Site(demand, min(site.opens for site in others), max(site.closes for site in others), x, y, service)


def rearrange(state: State, order: Sequence[int]) -> State:
    instance, numbers = editing.rearranged(state.instance, order)
    plan = editing.conform(state.model, editing.renumbered(state.plan or Plan(), numbers))
    tours = editing.renumbered(Plan(state.pins.tours), numbers).tours
    customers = frozenset(numbers[i] for i in state.pins.customers if i in numbers)
    pins = Pins(customers, tuple(tour for tour in tours if tour in plan.tours))
    return state.edited(instance=instance, plan=plan, pins=pins)


def parameters(instance: Instance) -> list[Parameter]:
    fleet, weights = instance.capacities, instance.weights
    capacities = " ".join(map(plain, fleet[:1] if len(set(fleet)) == 1 else fleet))
    tardiness = "" if weights.tardiness is None else plain(weights.tardiness)
    rows: list[tuple[str, str, Callable[[Instance, str], Instance], str]] = [
        ("Lifespan", plain(instance.lifespan), lambda old, text: replace(old, lifespan=typed_duration(text)),
         "How long after its completion an order may be delivered (B); inf for no limit."),
        ("Rate", plain(instance.rate), lambda old, text: replace(old, rate=exact(text)),
         "Units that the line makes per unit of time (R); inf for instant production."),
        ("Vehicles", str(len(fleet)), lambda old, text: old.with_vehicles(exact(text)),  # type: ignore[arg-type]
         "The size of the fleet. New vehicles are like the last one. Only the fleet model uses more than one."),
        ("Capacity", capacities, _capacities,
         "One capacity for all vehicles, or one for each, between spaces; inf for no limit."),
        ("Travel cost", plain(weights.travel), _weight("travel"), "The value lost per unit of travel time."),
        ("Fleet cost", plain(weights.fleet), _weight("fleet"), "The value lost per unit of capacity in use."),
        ("Late cost", tardiness, _weight("tardiness"),
         "The value lost per unit of lateness (tardiness weight). Empty: windows are hard."),
    ]  # fmt: skip
    fields = [Parameter(label, help, text, _lifted(change)) for label, text, change, help in rows]
    return [*fields[:4], distance_rule(instance, with_instance), *fields[4:]]


def _lifted(change: Callable[[Instance, str], Instance]) -> Callable[[State, str], State]:
    return lambda state, text: with_instance(state, change(state.instance, text))


def _capacities(instance: Instance, text: str) -> Instance:
    words = text.split()
    if _THOUSANDS.fullmatch(" ".join(words)) and words != list(map(plain, instance.capacities)):
        raise InputError(f"'{text}' is ambiguous; write {''.join(words)}, or {'; '.join(words)} for a fleet")
    given = tuple(exact(word.rstrip(",")) for word in text.replace(";", " ").split())
    if not given:
        raise InputError("give at least one capacity, or inf")
    return replace(instance, capacities=given * len(instance.capacities) if len(given) == 1 else given)


def _weight(name: str) -> Callable[[Instance, str], Instance]:
    def change(instance: Instance, text: str) -> Instance:
        value: Any = exact(text) if text.strip() else None if name == "tardiness" else 0
        return replace(instance, weights=replace(instance.weights, **{name: value}))

    return change
