"""Edits of the instance: cells, coefficients and new customers. The routes stay, and are priced anew."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median_low

from travis.core.errors import InputError
from travis.core.numbers import Number, exact, plain
from travis.gui.adapter import Column, Offer, Parameter
from travis.gui.adapters.fields import appended, distance_rule, setter, site_column
from travis.gui.adapters.loading import derived
from travis.gui.state import Shown, State
from travis.problems.loading.instance import SHORTEST, Instance, Site

_COSTS = {
    "distance": "The cost of driving a unit of distance (Cd).",
    "load": "The cost of carrying a unit of load over a unit of distance (Cg). With 0, the shortest routes win.",
    "vehicle": "The cost of sending out a vehicle (Cv).",
}


def _place(name: str, part: int, help: str) -> Column:
    def value(shown: Shown, site: int) -> int | None:
        place = shown.derived(derived.places).get(site)
        return None if place is None else place[part] + 1

    return Column(name, name.capitalize(), help, value, editable=False)


def columns(instance: Instance) -> list[Column]:
    effect = " Costs come from the matrix, so it only changes the picture." * bool(instance.matrix)
    return [
        site_column("demand", "Demand", "What the vehicle brings (q).", plant=False),
        site_column("x", "x", f"The position from left to right.{effect}"),
        site_column("y", "y", f"The position from bottom to top.{effect}"),
        *[site_column("z", "z", "The third coordinate.")] * any(site.z for site in instance.sites),
        _place("route", 0, "The route that visits it."),
        _place("stop", 1, "Its place in that route."),
        site_column("name", "Name", "Any text."),
    ]


def append(state: State, sites: Sequence[Site]) -> State:
    if state.instance.matrix:
        raise InputError("a new customer would have no distances: this instance takes them from a matrix")
    return appended(state, sites)


def typical(instance: Instance, x: Number, y: Number) -> Site:
    return Site(median_low([site.demand for site in instance.sites[1:]] or [min(15, instance.capacity)]), x, y)


def parameters(instance: Instance) -> list[Parameter]:
    capacity = setter("capacity")
    fields = [Parameter("Capacity", "What a vehicle holds (Q); inf for no limit.", plain(instance.capacity), capacity)]
    for name, help in _COSTS.items():
        fields.append(Parameter(f"{name.capitalize()} cost", help, plain(getattr(instance.costs, name)), _cost(name)))
    if not instance.matrix:
        fields.append(distance_rule(instance))
    return fields


def plain_costs(state: State) -> list[Offer]:
    """The offer to make it the plain capacitated routing problem, unless it is."""
    if state.instance.costs == SHORTEST:
        return []

    def result() -> State:
        return state.edited(instance=replace(state.instance, costs=SHORTEST))

    return [Offer("Use the plain costs", result)]


def _cost(name: str) -> Callable[[State, str], State]:
    def change(state: State, text: str) -> State:
        costs = replace(state.instance.costs, **{name: exact(text)})
        return state.edited(instance=replace(state.instance, costs=costs))

    return change
