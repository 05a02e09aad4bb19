"""Editing the instance: the table with a demand column for each period, and the panel's fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact
from travis.formats.attribute_values import typed_amount, typed_value
from travis.gui.adapters.base import Column, Parameter
from travis.gui.adapters.fields import parameters_of, site_columns
from travis.gui.document.state import Shown, State
from travis.problems.attributes import attributes_of
from travis.problems.production_routing.edits import renumber
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.sites import site_title

_FIRST_FIELDS = (
    "periods",
    "setup_cost",
    "unit_cost",
    "production_capacity",
    "first_production",
    "vehicles",
)


@cache
def columns(periods: int) -> tuple[Column, ...]:
    """The demands come early: they are what a planner edits most."""
    declared = site_columns(Site)
    name, x, y = map(declared.pop, ("name", "x", "y"))
    demands = (
        Column(f"demand {t}", f"P{t}", f"The demand in period {t}.", partial(_demand, t))
        for t in range(1, periods + 1)
    )
    return (name, *demands, *declared.values(), x, y)


def set_cells(state: State, cells: Mapping[tuple[int, str], str]) -> State:
    """The plan stays, so that the stock-outs which an edit causes show at once."""
    sites = list(state.instance.sites)
    for (i, column), text in cells.items():
        site = sites[i]
        try:
            if not column.startswith("demand "):
                attribute = attributes_of(Site)[column]
                unlimited = attribute.infinite and not text.strip()
                sites[i] = site._replace(
                    **{column: INF if unlimited else typed_value(attribute, text)}
                )
            elif i:
                t = int(column.split()[1])
                demand = typed_amount(text) if text.strip() else 0
                sites[i] = site._replace(
                    demands=(*site.demands[: t - 1], demand, *site.demands[t:])
                )
            elif text.strip():
                raise InputError("the plant has no demand")
        except InputError as error:
            raise InputError(
                f"{site_title(i)}, {column.replace('demand', 'demand in period')}: {error}"
            ) from None
    return state.edited(instance=replace(state.instance, sites=tuple(sites)))


def parameters(instance: Instance) -> list[Parameter]:
    declared = parameters_of(instance)
    declared["periods"] = declared["periods"]._replace(change=_set_periods)
    return [declared[name] for name in dict.fromkeys([*_FIRST_FIELDS, *declared])]


def typical(instance: Instance, x: Number, y: Number) -> Site:
    """A customer like the one with the median demand."""
    if not instance.n:
        return Site(x, y, 1, INF, 0, (10,) * instance.periods)
    return sorted(instance.sites[1:], key=lambda site: sum(site.demands))[instance.n // 2]._replace(
        x=x, y=y, name=""
    )


def rearrange(state: State, order: Sequence[int]) -> State:
    sites = state.instance.sites
    numbers = {old: new for new, old in reversed(list(enumerate(order, 1)))}
    return with_instance(
        state, replace(state.instance, sites=(sites[0], *(sites[i] for i in order))), numbers
    )


def with_instance(
    state: State, instance: Instance, numbers: Mapping[int, int] | None = None
) -> State:
    """The state with the plan fitted to another horizon, or to renumbered customers."""
    numbers = {i: i for i in instance.customers} if numbers is None else numbers
    return state.edited(
        instance=instance, plan=state.plan and renumber(state.plan, numbers, instance.periods)
    )


def _set_periods(state: State, text: str) -> State:
    return with_instance(state, state.instance.with_periods(exact(text)))


def _demand(t: int, shown: Shown, site: int) -> Number | None:
    return shown.instance.sites[site].demands[t - 1] if site else None
