"""A production-routing instance as a table with a column for each period, both ways, and a plan as a table."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from travis.core.numbers import INF, Number
from travis.formats import columns, headers, tables
from travis.formats.base import ImportOptions
from travis.formats.numerals import quoted
from travis.formats.prp_demands import check_periods, demands_in, find_header
from travis.formats.rounding import warn_of_rounding
from travis.formats.site_table import TIMED_ROLES, read_sites
from travis.formats.tables import Cell, Row, Sheet
from travis.formats.text import Source
from travis.problems.base import Solution
from travis.problems.distances import RULES
from travis.problems.production_routing.checker import stocks
from travis.problems.production_routing.instance import Instance, Site

# A field, and the headers that it goes by. The first is the one that is written.
_STOCK = {
    "holding": ("holding", "holding cost", "h", "inventory cost", "storage cost"),
    "storage": ("storage", "storage limit", "storage capacity", "max stock", "max inventory", "l"),
    "initial": ("initial", "initial stock", "initial inventory", "opening stock", "stock", "inventory", "l0"),
}
_PLANT = {
    "setup_cost": ("setup cost", "setup"),
    "unit_cost": ("unit cost", "production cost"),
    "production_capacity": ("production capacity",),
    "first_production": ("first production",),
    "capacity": ("vehicle capacity",),
    "vehicles": ("vehicles", "fleet size"),
    "distance_cost": ("cost per distance", "distance cost"),
    "distance_rule": ("distance rule",),
}
_ASSUMED = {
    "holding": "holding is free",
    "storage": "storage is unlimited",
    "initial": "there is no initial stock",
    "setup_cost": "setups are free",
    "production_capacity": "production is unlimited",
    "capacity": "a vehicle holds everything (--capacity)",
    "vehicles": "the fleet is unlimited (--vehicles)",
}
_UNLIMITED = ("storage", "production_capacity", "capacity", "vehicles")
_PLAN = ("period", "event", "route", "stop", "customer", "name", "quantity", "load on arrival", "closing stock")


def read_table(source: Source, options: ImportOptions) -> Instance:
    """The plant's row may also give the setup cost and the other settings of the whole instance."""
    rows = tables.read_rows(source, lambda head: find_header(head) is not None)
    if (start := find_header(rows)) is None:
        source.refuse("no header names a period; give the demands in columns such as 'period 1' and 'period 2'")
    fields = _fields(rows[start].cells)
    periods = check_periods(source, rows[start], rows[start + 1 :], fields.values())
    known = {k: f"period {t}" for t, k in enumerate(periods, 1)} | {
        k: (_STOCK | _PLANT)[f][0] for f, k in fields.items()
    }
    header = rows[start]._replace(cells=[known.get(k, cell) for k, cell in enumerate(rows[start].cells)])
    source.rows = [header, *rows[start + 1 :]]  # headers such as '1' would otherwise pass for data
    table = read_sites(source, options, timed=False, needs_demand=False, more=known.values())
    plant, *customers = (
        Site(site.x, site.y, name=site.name, **_values(source, row, fields, _STOCK))
        for site, row in zip(table.sites, table.rows, strict=True)
    )
    demands = demands_in(source, rows[start], table.rows, periods)
    settings = _values(source, table.rows[0], fields, _PLANT)
    source.check()
    if lacked := [table.layout.title(k) for role, k in table.layout.mapping.items() if role in TIMED_ROLES]:
        source.notice(f"not honoured, because production routing has no times of day: {', '.join(lacked)}")
    if any(demands[0]):
        source.notice("the plant's demands are not delivered")
    settings |= {name: given for name in ("vehicles", "distance_rule") if (given := getattr(options, name))}
    if options.capacity is not None:
        settings["capacity"] = options.number("capacity")
    stated = settings.keys() | (fields.keys() & _STOCK.keys())
    if assumed := [text for name, text in _ASSUMED.items() if name not in stated]:
        source.notice(f"assumed, because the table does not say: {'; '.join(assumed)}")
    sites = (plant, *(site._replace(demands=row) for site, row in zip(customers, demands[1:], strict=True)))
    instance = Instance(sites, len(periods), **settings)
    warn_of_rounding(source, [site[:2] for site in sites], instance.distance_rule)
    return instance


def has_positions(text: str) -> bool:
    """Whether a table describes sites, and not only their demands."""
    roles = {"x", "latitude", *headers.PAIR_ROLES}
    return any(roles & columns.guess(cells).keys() for cells in tables.first_rows(Source(text)))


def read_customers(text: str, periods: int, notices: list[str] | None = None) -> list[Site]:
    """The rows of a pasted table, all as customers, with their demands cut or padded to the horizon."""
    source = Source(text, "the pasted text", ImportOptions(plant_at="0 0"))
    sites = read_table(source, source.options).sites[1:]
    if notices is not None:
        notices += source.notices
    return [site._replace(demands=(site.demands + (0,) * periods)[:periods]) for site in sites]


def site_rows(sites: Sequence[Site], periods: int) -> list[list[Cell]]:
    header: list[Cell] = ["name", "x", "y", *_STOCK, *(f"period {t}" for t in range(1, periods + 1))]
    return [header, *([site.name, *site[:5], *(site.demands or [None] * periods)] for site in sites)]


def customer_sheet(instance: Instance) -> Sheet:
    header, plant, *customers = site_rows(instance.sites, instance.periods)
    settings = [INF if (value := getattr(instance, name)) is None else value for name in _PLANT]
    rows = [
        ["number", *header, *(names[0] for names in _PLANT.values())],
        [0, *plant, *settings],
        *([i, *row, *[None] * len(settings)] for i, row in enumerate(customers, 1)),
    ]
    lost = instance.name or instance.notes or instance.generated
    return Sheet(rows, ("a table cannot hold the title, the notes or the generator's record",) if lost else ())


def plan_sheet(instance: Instance, solution: Solution) -> Sheet:
    """In each period a row for the plant, and then one for each delivery."""
    return Sheet([_PLAN, *_plan_rows(instance, solution)])


def _plan_rows(instance: Instance, solution: Solution) -> Iterator[Sequence[Cell]]:
    levels, sites = stocks(instance, solution.plan), instance.sites
    for t, (made, routes) in enumerate(solution.plan.periods):
        yield t + 1, "produce" if made else "idle", None, None, None, sites[0].name, made, None, levels[0][t]
        for number, route in enumerate(routes, 1):
            load: Number = sum(stop.quantity for stop in route)
            for place, (i, quantity) in enumerate(route, 1):
                yield t + 1, "deliver", number, place, i, sites[i].name, quantity, load, levels[i][t]
                load -= quantity


def _fields(header: Sequence[str]) -> dict[str, int]:
    bare = [" ".join(re.sub(r"[(\[].*|_", " ", cell[:80]).lower().split()) for cell in header]
    return {
        field: bare.index(name)
        for field, names in (_STOCK | _PLANT).items()
        if (name := next((name for name in names if name in bare), None))
    }


def _values(source: Source, row: Row, fields: dict[str, int], wanted: dict[str, Any]) -> dict[str, Any]:
    """What the row's cells say of the wanted fields."""
    values: dict[str, Any] = {}
    for name, column in fields.items():
        if name not in wanted or not (cell := row.at(column)):
            continue
        what = f"'{wanted[name][0]}'"
        if name == "distance_rule":
            values[name] = cell.lower()
            if values[name] not in RULES:
                source.fault(row.line, f"{what} is one of {', '.join(RULES)}, not {quoted(cell)}")
        elif name in ("vehicles", "first_production") and cell.lower() != "inf":
            values[name] = source.whole(cell, row.line, what, minimum=1)
        else:
            values[name] = source.number(cell, row.line, what, minimum=0, infinite=name in _UNLIMITED)
    return values
