"""Editing the instance: the table with a demand column for each period, and the panel's fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact, plain
from travis.gui.adapter import Column, Parameter
from travis.gui.adapters.fields import distance_rule, setter, site_column
from travis.gui.state import Shown, State
from travis.problems.production_routing.edits import renumber
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.sites import site_title

_SITE = (
    ("name", "Name", "What the site is called."),
    ("holding", "Holding", "The cost of a unit that is in stock at the end of a period."),
    ("storage", "Storage", "The most stock at the end of a period; inf for no limit."),
    ("initial", "Initial", "The stock before period 1."),
    ("x", "x", "The position."),
    ("y", "y", "The position."),
)
_NUMBERS = (
    ("setup_cost", "Setup cost", "What producing in a period costs, however much is made."),
    ("unit_cost", "Unit cost", "What making a unit costs."),
    ("production_capacity", "Line capacity", "The most that is made in a period; inf for no limit."),
    ("first_production", "First period", "The first period in which anything can be made."),
    ("vehicles", "Vehicles", "The most routes in a period; inf for no limit."),
    ("capacity", "Capacity", "What a vehicle holds; inf for no limit."),
    ("distance_cost", "Distance cost", "What a unit of distance costs."),
)


@cache
def columns(periods: int) -> tuple[Column, ...]:
    """The demands come early: they are what a planner edits most."""
    name, *rest = (site_column(*column) for column in _SITE)
    demands = (
        Column(f"demand {t}", f"P{t}", f"The demand in period {t}.", partial(_demand, t)) for t in range(1, periods + 1)
    )
    return (name, *demands, *rest)


def set_cells(state: State, cells: Mapping[tuple[int, str], str]) -> State:
    """The plan stays, so that the stock-outs which an edit causes show at once."""
    sites = list(state.instance.sites)
    for (i, column), text in cells.items():
        site = sites[i]
        try:
            if column == "name":
                sites[i] = site._replace(name=text.strip())
            elif not column.startswith("demand "):
                sites[i] = site._replace(**{column: _number(text, INF if column == "storage" else None)})
            elif i:
                t = int(column.split()[1])
                sites[i] = site._replace(demands=(*site.demands[: t - 1], _number(text, 0), *site.demands[t:]))
            elif text.strip():
                raise InputError("the plant has no demand")
        except InputError as error:
            raise InputError(f"{site_title(i)}, {column.replace('demand', 'demand in period')}: {error}") from None
    return state.edited(instance=replace(state.instance, sites=tuple(sites)))


def parameters(instance: Instance) -> list[Parameter]:
    horizon = "The length of the horizon. New periods repeat the demands from period 1 on."
    return [
        Parameter("Periods", horizon, str(instance.periods), _set_periods),
        *(
            Parameter(label, help, plain(INF if (now := getattr(instance, name)) is None else now), setter(name))
            for name, label, help in _NUMBERS
        ),
        distance_rule(instance),
    ]  # fmt: skip


def typical(instance: Instance, x: Number, y: Number) -> Site:
    """A customer like the one with the median demand."""
    if not instance.n:
        return Site(x, y, 1, INF, 0, (10,) * instance.periods)
    return sorted(instance.sites[1:], key=lambda site: sum(site.demands))[instance.n // 2]._replace(x=x, y=y, name="")


def rearrange(state: State, order: Sequence[int]) -> State:
    sites = state.instance.sites
    numbers = {old: new for new, old in reversed(list(enumerate(order, 1)))}
    return with_instance(state, replace(state.instance, sites=(sites[0], *(sites[i] for i in order))), numbers)


def with_instance(state: State, instance: Instance, numbers: Mapping[int, int] | None = None) -> State:
    """The state with the plan fitted to another horizon, or to renumbered customers."""
    numbers = {i: i for i in instance.customers} if numbers is None else numbers
    return state.edited(instance=instance, plan=state.plan and renumber(state.plan, numbers, instance.periods))


def _set_periods(state: State, text: str) -> State:
    return with_instance(state, state.instance.with_periods(exact(text)))


def _number(text: str, blank: Number | None) -> Any:
    return exact(text) if text.strip() or blank is None else blank


def _demand(t: int, shown: Shown, site: int) -> Number | None:
    return shown.instance.sites[site].demands[t - 1] if site else None
