"""Edits of the instance: cells, coefficients and new customers.

The routes stay, and are priced anew.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.gui.adapters.base import Column, Offer, Parameter
from travis.gui.adapters.fields import appended, parameters_of, site_columns
from travis.gui.adapters.loading import derived
from travis.gui.document.state import Shown, State
from travis.problems.loading.instance import ROUTE_DURATION, SHORTEST, Instance, Site


def _place(name: str, part: int, help: str) -> Column:
    def value(shown: Shown, site: int) -> int | None:
        place = shown.derived(derived.places).get(site)
        return None if place is None else place[part] + 1

    return Column(name, name.capitalize(), help, value, editable=False)


def columns(instance: Instance) -> list[Column]:
    declared = site_columns(Site)
    name = declared.pop("name")
    if not instance.geometry.heights:
        del declared["z"]
    if ROUTE_DURATION not in instance.rules:
        del declared["service"]
    for axis in ("x", "y") if instance.matrix and not instance.geometry.roads else ():
        effect = "Costs come from the matrix, so it only changes the picture."
        declared[axis] = declared[axis]._replace(help=f"{declared[axis].help} {effect}")
    route = _place("route", 0, "The route that visits it.")
    stop = _place("stop", 1, "Its place in that route.")
    return [*declared.values(), route, stop, name]


def append(state: State, sites: Sequence[Site]) -> State:
    if state.instance.matrix and not state.instance.geometry.roads:
        raise InputError(
            "a new customer would have no distances: this instance takes them from a matrix"
        )
    return appended(state, sites)


def typical(instance: Instance, x: Number, y: Number) -> Site:
    return Site(
        median_low([site.demand for site in instance.sites[1:]] or [min(15, instance.capacity)]),
        x,
        y,
        service=median_low([site.service for site in instance.sites[1:]] or [0]),
    )


def parameters(instance: Instance) -> list[Parameter]:
    own = parameters_of(instance)
    if instance.matrix:
        del own["distance_rule"]
    limits = [own.pop("capacity"), own.pop("route_duration")]
    return [*limits, *parameters_of(instance, "costs").values(), *own.values()]


def plain_costs(state: State) -> list[Offer]:
    """The offer to make it the plain capacitated routing problem, unless it is."""
    if state.instance.costs == SHORTEST:
        return []

    def result() -> State:
        return state.edited(instance=replace(state.instance, costs=SHORTEST))

    return [Offer("Use the plain costs", result)]
