"""Edits of the instance: cells, parameters, and adding or rearranging customers.

The plan follows and is retimed.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from travis.core.errors import InputError
from travis.core.numbers import exact, plain
from travis.gui.adapters.base import Column, Parameter
from travis.gui.adapters.fields import parameters_of, site_columns, with_cells
from travis.gui.adapters.perishable import derived
from travis.gui.document.state import State
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.solvers.protocol import Pins

_THOUSANDS = re.compile(r"[1-9] [0-9]{3}|[1-9][0-9]{0,2}( 0[0-9]{2})+")
"""Capacities between spaces that are more likely one number."""


def with_instance(state: State, instance: Instance) -> State:
    plan: Plan = state.plan or Plan()
    return state.edited(
        instance=instance, plan=replace(plan, schedule=None) if plan.schedule else plan
    )


def _columns() -> tuple[Column, ...]:
    """The attributes, with the tour after the position and the name last."""
    declared = site_columns(Site)
    tour = Column(
        "tour",
        "Tour",
        "The tour that serves it.",
        lambda shown, i: shown.derived(derived.tour_numbers).get(i),
        editable=False,
    )
    first = [declared.pop(name) for name in ("demand", "opens", "closes", "x", "y")]
    name = declared.pop("name")
    return (*first, tour, *declared.values(), name)


COLUMNS = _columns()


def set_cells(state: State, cells: Mapping[tuple[int, str], str]) -> State:
    return with_instance(state, with_cells(state.instance, cells))


def append(state: State, sites: Sequence[Site]) -> State:
    return with_instance(state, replace(state.instance, sites=(*state.instance.sites, *sites)))


def rearrange(state: State, order: Sequence[int]) -> State:
    instance, numbers = editing.rearranged(state.instance, order)
    plan = editing.conform(state.model, editing.renumbered(state.plan or Plan(), numbers))
    tours = editing.renumbered(Plan(state.pins.tours), numbers).tours
    customers = frozenset(numbers[i] for i in state.pins.customers if i in numbers)
    pins = Pins(customers, tuple(tour for tour in tours if tour in plan.tours))
    return state.edited(instance=instance, plan=plan, pins=pins)


def parameters(instance: Instance) -> list[Parameter]:
    fleet = instance.capacities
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
    )
    lifespan, rate, *others = parameters_of(instance, adopt=with_instance).values()
    weights = parameters_of(instance, "weights", with_instance).values()
    return [lifespan, rate, vehicles, capacity, *others, *weights]


def _capacities(instance: Instance, text: str) -> Instance:
    words = text.split()
    if _THOUSANDS.fullmatch(" ".join(words)) and words != list(map(plain, instance.capacities)):
        raise InputError(
            f"'{text}' is ambiguous; write {''.join(words)}, or {'; '.join(words)} for a fleet"
        )
    given = tuple(exact(word.rstrip(",")) for word in text.replace(";", " ").split())
    if not given:
        raise InputError("give at least one capacity, or inf")
    return replace(
        instance, capacities=given * len(instance.capacities) if len(given) == 1 else given
    )
